"""Checking every plan.

The choices are split in two halves. The reliability and the labour of a pair of half-plans are sums of
products of what each half contributes, so all pairs are scored by matrix products of two short tables.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.cost_tables import CostTables, tie_broken
from oppmaint_core.advice.solver.reliability import ReliabilityTable, at_least, at_least_each
from oppmaint_core.advice.solver.symmetry import Ladder
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.progress import Progress

_PLANS_AT_ONCE = 32_768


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


def every_plan(tables: CostTables, progress: Progress) -> Iterator[ScoredBlock]:
    """Score every plan that could be the best under some floor, a block at a time."""
    left_ladders, right_ladders = _halves(tables)
    left, left_rows = _half_plans(tables.forced, left_ladders)
    right, right_rows = _half_plans(tables.forced, right_ladders)
    left_factors, right_factors = _reliability_factors(tables.hazards, left, right, left_rows, right_rows)
    left_costs, right_costs = _cost_factors(tables, left, right & ~tables.forced)
    left_totals = np.hstack((left_costs, (left_factors * -tables.later.weights).reshape(len(left), -1)))
    right_totals = np.hstack((right_costs, right_factors.reshape(len(right), -1))).T
    left_counts, right_counts = left[:, left_rows].sum(axis=1), right[:, right_rows].sum(axis=1)

    step = max(1, _PLANS_AT_ONCE // len(right))
    for start in range(0, len(left), step):
        progress(start / len(left), "Checking every plan")
        block = slice(start, start + step)
        counts = left_counts[block, None] + right_counts
        ranks = tie_broken(tables.unit_type.policy, left_totals[block] @ right_totals, counts)
        yield ScoredBlock(left[block], right, ranks, left_factors[block, :, -1] @ right_factors[:, :, -1].T)


def _halves(tables: CostTables) -> tuple[list[Ladder], list[Ladder]]:
    """Cut the ladders into two lists with about as many plans each."""
    group_of = np.zeros(len(tables.forced), dtype=int)
    for number, group in enumerate(tables.assembly.groups, 1):
        group_of[group.rows] = number
    # With each redundancy group's members side by side, the cut divides one group at most.
    ladders = sorted(tables.ladders, key=lambda ladder: group_of[ladder.rows[0]])
    sizes = [len(ladder.counts) for ladder in ladders]
    cut = min(range(len(sizes) + 1), key=lambda at: max(math.prod(sizes[:at]), math.prod(sizes[at:])))
    return ladders[:cut], ladders[cut:]


def _half_plans(forced: Flags, ladders: Sequence[Ladder]) -> tuple[Flags, Indices]:
    """Give every way of choosing a rung on each ladder, and the rows that those ways differ in."""
    plans = forced[None]
    for rows, counts in ladders:
        size = len(plans)
        plans = np.concatenate([plans] * len(counts))
        for rung, count in enumerate(counts[1:].tolist(), 1):
            plans[rung * size : (rung + 1) * size, rows[:count]] = True
    return plans, np.array([row for ladder in ladders for row in ladder.rows], dtype=np.intp)


def _cost_factors(tables: CostTables, left: Flags, right: Flags) -> tuple[Floats, Floats]:
    """Give rows whose product is a pair's total, but for the part that depends on its reliability."""
    assembly, own = tables.assembly, tables.own_costs
    gate_costs, right_opens = assembly.gate_costs, assembly.gates_opened(right)
    left_opens, used = assembly.gates_opened(left), right_opens.any(axis=0)
    left_cost = left @ own + left_opens @ gate_costs + tables.later.constant
    # The right half pays only for the gates that the left has not opened.
    return (
        np.column_stack((left_cost, np.ones(len(left)), (~left_opens * gate_costs)[:, used])),
        np.column_stack((np.ones(len(right)), right @ own, right_opens[:, used])),
    )


def _reliability_factors(
    hazards: ReliabilityTable, left: Flags, right: Flags, left_rows: Indices, right_rows: Indices
) -> tuple[Floats, Floats]:
    """Give arrays by half-plan, term and time. A pair's R_sys is the sum over terms of their product."""
    on_right = np.zeros(left.shape[1], dtype=bool)
    on_right[right_rows] = True
    left_factors = hazards.series_reliability(left, ~on_right)[:, None]
    right_factors = hazards.series_reliability(right, on_right)[:, None]
    for rows, needed in hazards.groups:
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
