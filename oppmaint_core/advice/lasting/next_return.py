"""Draws how simulated units come back: the first of their competing risks ends the stay.

Arrays have a row for each unit and a column for each piece. The caller supplies the random numbers, so that
it can give every repair rule the same ones.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.arrays import Flags, Floats

# Gives so many independent numbers between 0 and 1 for each unit, as columns. It is called at most once.
Chances = Callable[[int], Floats]
_FOR_THE_FAULT = 3


class NextReturn(NamedTuple):
    """Says after how many days in service each unit comes back, and which of its pieces are then dead."""

    days: Floats
    failed: Flags


def next_return(
    risks: Risks, days_left: Floats, plans: Flags, chances: Chances, days_since: Floats
) -> NextReturn:
    """Run units whose pieces have these days of life left, and whose last repairs followed these plans.

    `days_since` is each unit's time in service since that repair, and is infinite if it has had none.
    """
    structure = risks.structure
    days = structure.days_to_failure(days_left)
    if not (risks.repairs_cause_faults or risks.fleet.pairs):
        return NextReturn(days, days_left <= days[:, None])

    drawn, out = chances(_FOR_THE_FAULT + len(risks.fleet.pairs)), structure.taken_out(plans)
    until_fault = risks.days_to_repair_fault(out.sum(axis=1), days_since, -np.log(drawn[:, :2]))
    faulty = until_fault < days
    days = np.where(faulty, until_fault, days)
    failed = days_left <= days[:, None]
    # The fault is in a part that was handled or, failing that, in any part.
    handled = (out | structure.renewed(plans)) & ~structure.never_fails
    suspects = np.where(handled.any(axis=1, keepdims=True), handled, ~structure.never_fails)
    failed |= _one_of(suspects & faulty[:, None], drawn[:, 2])
    return NextReturn(days, failed | _victims(risks, failed, drawn[:, _FOR_THE_FAULT:]))


def _victims(risks: Risks, failed: Flags, drawn: Floats) -> Flags:
    """Mark the working pieces that die with one that failed."""
    structure, known = risks.structure, risks.unit_type.by_id()
    victims = np.zeros_like(failed)
    for pair, chance in zip(risks.fleet.pairs, drawn.T, strict=True):
        if pair.chance and pair.cause in known and pair.victim in known:
            hit = failed[:, structure.rows_of([pair.cause])].any(axis=1) & (chance < pair.chance)
            rows = structure.rows_of([pair.victim])
            victims[:, rows] |= _one_of(~failed[:, rows] & hit[:, None], chance / pair.chance)
    return victims


def _one_of(candidates: Flags, chances: Floats) -> Flags:
    """Pick one of each row's candidates, all being equally likely. A row may have none."""
    counted = candidates.cumsum(axis=1)
    return np.asarray(candidates & (counted == np.ceil(chances * counted[:, -1])[:, None]))
