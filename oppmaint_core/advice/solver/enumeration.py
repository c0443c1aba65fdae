"""Checks every plan, by meeting in the middle, so that the best is proven to be the best.

The choices of parts are split in two halves. The reliability and the labour of a pair of half-plans are sums
of products of what each half contributes, so all pairs are scored by matrix products of two short tables.
This is repeated for each way of swapping assemblies, with the parts that are then still open to choice.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.k_out_of_n import at_least, at_least_each
from oppmaint_core.advice.lasting.reliability_table import ReliabilityTable
from oppmaint_core.advice.solver.cost_tables import CostTables, tie_broken
from oppmaint_core.advice.solver.ladders import Ladder
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, part_of

_PLANS_AT_ONCE = 32_768
# Each way of swapping assemblies takes its own tables. With more ways than this, not every plan is checked.
_MOST_SWAP_CHOICES = 1024


class ScoredBlock(NamedTuple):
    """Holds the scores of some plans. Entry [i, j] belongs to the plan `left[i] | right[j]`."""

    left: Flags
    right: Flags
    # The totals, with ties going to fewer replacements.
    ranks: Floats
    reliability: Floats


def enumerate_best(tables: CostTables, floor: float, progress: Progress) -> Flags:
    """Find the cheapest plan with a reliability of `floor` or more. One must exist."""
    best, best_rank = tables.forced, np.inf
    for left, right, ranks, reliability in every_plan(tables, progress):
        ranks[reliability < floor] = np.inf
        row, column = divmod(int(ranks.argmin()), len(right))
        if ranks[row, column] < best_rank:
            best, best_rank = left[row] | right[column], ranks[row, column]
    return best


def enumerate_most_reliable(tables: CostTables, progress: Progress) -> Flags:
    """Find the plan that is likeliest to last the floor's period or, of several, the cheapest."""
    best, best_key = tables.forced, (-np.inf, -np.inf)
    for left, right, ranks, reliability in every_plan(tables, progress):
        rounded = reliability.round(13)
        row, column = divmod(int(np.where(rounded == rounded.max(), ranks, np.inf).argmin()), len(right))
        if (key := (rounded[row, column], -ranks[row, column])) > best_key:
            best, best_key = left[row] | right[column], key
    return best


def plans_to_check(tables: CostTables) -> float:
    """Count the plans that `every_plan` scores. It is infinite if the assemblies alone give too many."""
    if not (choices := _swap_choices(tables)):
        return math.inf
    return sum(_count(_open_ladders(tables, forced)) for forced in choices)


def every_plan(tables: CostTables, progress: Progress) -> Iterator[ScoredBlock]:
    """Score every plan that could be the best under some floor, a block at a time."""
    choices = _swap_choices(tables)
    for done, forced in enumerate(choices):
        yield from _plans_beyond(
            tables, forced, part_of(progress, done / len(choices), (done + 1) / len(choices))
        )


def _swap_choices(tables: CostTables) -> list[Flags]:
    """Add each way of swapping assemblies to what is forced. Give none if there are too many."""
    structure, choices = tables.structure, [tables.forced]
    for row in structure.assemblies[::-1].tolist():
        if tables.candidates[row]:
            swap = structure.leaders == structure.leaders[row]
            choices += [plan | swap for plan in choices if not structure.contents(plan)[row]]
            if len(choices) > _MOST_SWAP_CHOICES:
                return []
    return choices


def _open_ladders(tables: CostTables, forced: Flags) -> list[Ladder]:
    gone = tables.structure.contents(forced)
    return [ladder for ladder in tables.ladders if not gone[ladder.rows[0]]]


def _count(ladders: Sequence[Ladder]) -> int:
    return math.prod(len(ladder.counts) for ladder in ladders)


def _plans_beyond(tables: CostTables, forced: Flags, progress: Progress) -> Iterator[ScoredBlock]:
    """Score every choice of parts that can be added to `forced`."""
    structure, hazards = tables.structure, tables.hazards
    left_ladders, right_ladders = _halves(hazards, _open_ladders(tables, forced))
    left, left_rows = _half_plans(forced, left_ladders)
    right, right_rows = _half_plans(forced, right_ladders)
    left_factors, right_factors = _reliability_factors(hazards, left, right, left_rows, right_rows)
    left_costs, right_costs = _cost_factors(tables, structure.ordered(left), right & ~forced)
    left_totals = np.hstack((left_costs, (left_factors * -tables.later.weights).reshape(len(left), -1)))
    left_counts, right_counts = (left & ~tables.forced).sum(axis=1), right[:, right_rows].sum(axis=1)

    step, done = max(1, _PLANS_AT_ONCE // len(right)), 0
    for alike, no_fault in _by_shared_gates(hazards, left, right & ~forced):
        factors = right_factors * no_fault
        right_totals = np.hstack((right_costs, factors.reshape(len(right), -1))).T
        for start in range(0, len(alike), step):
            progress((done + start) / len(left), tr("Checking every plan"))
            block = alike[start : start + step]
            counts = left_counts[block, None] + right_counts
            ranks = tie_broken(tables.unit_type.policy, left_totals[block] @ right_totals, counts)
            yield ScoredBlock(left[block], right, ranks, left_factors[block, :, -1] @ factors[:, :, -1].T)
        done += len(alike)


def _halves(hazards: ReliabilityTable, ladders: Sequence[Ladder]) -> tuple[list[Ladder], list[Ladder]]:
    """Cut the ladders into two lists with about as many plans each."""
    group_of, set_of = np.zeros((2, hazards.structure.size), dtype=int)
    for number, group in enumerate(hazards.structure.groups, 1):
        group_of[group.rows] = number
    for number, unordered in enumerate(hazards.unordered, 1):
        set_of[unordered.rows] = number
    # With each redundancy group's members side by side, the cut divides one group at most.
    ladders = sorted(ladders, key=lambda ladder: (group_of[ladder.rows[0]], set_of[ladder.rows].max()))
    # The cut must not divide a set of pieces whose ages are exchangeable.
    sets = [0, *(set_of[ladder.rows].max() for ladder in ladders), 0]
    cuts = (at for at in range(len(ladders) + 1) if not sets[at] or sets[at] != sets[at + 1])
    cut = min(cuts, key=lambda at: max(_count(ladders[:at]), _count(ladders[at:])))
    return ladders[:cut], ladders[cut:]


def _half_plans(forced: Flags, ladders: Sequence[Ladder]) -> tuple[Flags, Indices]:
    """Give every way of choosing a count from each ladder, and the rows in which those plans differ."""
    plans = forced[None]
    for rows, counts in ladders:
        size = len(plans)
        plans = np.concatenate([plans] * len(counts))
        for rung, count in enumerate(counts[1:].tolist(), 1):
            plans[rung * size : (rung + 1) * size, rows[:count]] = True
    return plans, np.array([row for ladder in ladders for row in ladder.rows], dtype=np.intp)


def _cost_factors(tables: CostTables, left: Flags, right: Flags) -> tuple[Floats, Floats]:
    """Give two tables whose rows' dot product is a pair's total, less the terms in its reliability."""
    structure, own = tables.structure, tables.own_costs
    gate_costs, right_opens = structure.gate_costs, structure.gates_opened(right)
    left_opens, used = structure.gates_opened(left), right_opens.any(axis=0)
    left_cost = left @ own + left_opens @ gate_costs + tables.later.constant
    # The right half pays only for the gates that the left has not opened.
    return (
        np.column_stack((left_cost, np.ones(len(left)), (~left_opens * gate_costs)[:, used])),
        np.column_stack((np.ones(len(right)), right @ own, right_opens[:, used])),
    )


def _by_shared_gates(
    hazards: ReliabilityTable, left: Flags, right: Flags
) -> Iterator[tuple[Indices, Floats]]:
    """Sort the left half-plans by which of the right's gates they open.

    A piece that both halves take out risks one fault, not two. So each kind of left half-plan comes with the
    chance of no fault from the further pieces that each right half-plan takes out, by term and time.
    """
    if hazards.piece_fault is None:
        yield np.arange(len(left)), np.ones(1)
        return
    left_out, right_out = hazards.structure.taken_out(left), hazards.structure.taken_out(right)
    no_fault = np.exp(-np.arange(right_out.sum(axis=1).max() + 1)[:, None, None] * hazards.piece_fault)
    patterns, kinds = np.unique(left_out & right_out.any(axis=0), axis=0, return_inverse=True)
    for kind, pattern in enumerate(patterns):
        yield np.flatnonzero(kinds == kind), no_fault[(right_out & ~pattern).sum(axis=1)]


def _reliability_factors(
    hazards: ReliabilityTable, left: Flags, right: Flags, left_rows: Indices, right_rows: Indices
) -> tuple[Floats, Floats]:
    """Give two arrays by half-plan, term and time. Their product, summed over terms, is the reliability."""
    on_right = np.zeros(left.shape[1], dtype=bool)
    on_right[right_rows] = True
    for rows, _ in hazards.unordered:
        on_right[rows] = on_right[rows].any()
    left_factors = (hazards.series_reliability(left, ~on_right) * hazards.no_repair_fault(left))[:, None]
    right_factors = hazards.series_reliability(right, on_right)[:, None]
    for rows, needed in hazards.structure.groups:
        here = on_right[rows]
        if not here.any():
            left_factors = left_factors * at_least(needed, hazards.chances(left, rows))[:, None]
        elif not np.isin(rows, left_rows).any():
            right_factors = right_factors * at_least(needed, hazards.chances(right, rows))[:, None]
        else:
            # A term for each j: exactly j of the right's members work, and the left's make up the rest.
            most = min(needed, int(here.sum()))
            exactly = -np.diff(at_least_each(0, most, hazards.chances(right, rows[here])), axis=0, append=0)
            rest = at_least_each(needed - most, needed, hazards.chances(left, rows[~here]))[::-1]
            left_factors = left_factors * rest.swapaxes(0, 1)
            right_factors = right_factors * exactly.swapaxes(0, 1)
    return left_factors, right_factors
