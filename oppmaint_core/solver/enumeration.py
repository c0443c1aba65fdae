"""Checking every plan.

The candidates are split in two halves. The reliability and the labour of a pair of half-plans are sums of
products of what each half contributes, so all pairs are scored by matrix products of two short tables.
"""

import numpy as np

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.progress import Progress
from oppmaint_core.solver.cost_tables import CostTables, tie_broken
from oppmaint_core.solver.reliability import ReliabilityTable, at_least, at_least_each, every_choice

MAX_ENUMERATED = 20
_ROWS_AT_ONCE = 32


def enumerate_best(tables: CostTables, floor: float, progress: Progress) -> Flags:
    """The cheapest plan with a reliability of `floor` or more. One must exist."""
    hazards, policy = tables.hazards, tables.unit_type.policy
    # With each redundancy group's members side by side, the cut divides one group at most.
    order = np.concatenate([np.flatnonzero(hazards.in_series), *(group.rows for group in hazards.groups)])
    order = order[tables.candidates[order]]
    left_rows, right_rows = order[: len(order) // 2], order[len(order) // 2 :]
    left, right = every_choice(tables.forced, left_rows), every_choice(tables.forced, right_rows)
    left_factors, right_factors = _reliability_factors(hazards, left, right, left_rows, right_rows)
    left_costs, right_costs = _cost_factors(tables, left, right & ~tables.forced)
    survival = -policy.logistic_cost * tables.survival_weights
    left_totals = np.hstack((left_costs, (left_factors * survival).reshape(len(left), -1)))
    right_totals = np.hstack((right_costs, right_factors.reshape(len(right), -1))).T
    left_counts, right_counts = left[:, left_rows].sum(axis=1), right[:, right_rows].sum(axis=1)

    best, best_rank = tables.forced, np.inf
    for start in range(0, len(left), _ROWS_AT_ONCE):
        progress(start / len(left), "Checking every plan")
        block = slice(start, start + _ROWS_AT_ONCE)
        ranks = tie_broken(policy, left_totals[block] @ right_totals, left_counts[block, None] + right_counts)
        ranks[left_factors[block, :, -1] @ right_factors[:, :, -1].T < floor] = np.inf
        row, column = divmod(int(ranks.argmin()), len(right))
        if ranks[row, column] < best_rank:
            best, best_rank = left[start + row] | right[column], ranks[row, column]
    return best


def _cost_factors(tables: CostTables, left: Flags, right: Flags) -> tuple[Floats, Floats]:
    """Rows whose product is a pair's parts, waste and labour, plus the whole logistic cost."""
    own = tables.prices + tables.waste + tables.step_labour * ~tables.gates
    gate_labour, right_opens = tables.step_labour[tables.gates], tables.gates_opened(right)
    left_opens, used = tables.gates_opened(left), right_opens.any(axis=0)
    left_cost = left @ own + left_opens @ gate_labour + tables.unit_type.policy.logistic_cost
    # The right half pays only for the gates that the left has not opened.
    return (
        np.column_stack((left_cost, np.ones(len(left)), (~left_opens * gate_labour)[:, used])),
        np.column_stack((np.ones(len(right)), right @ own, right_opens[:, used])),
    )


def _reliability_factors(
    hazards: ReliabilityTable, left: Flags, right: Flags, left_rows: Indices, right_rows: Indices
) -> tuple[Floats, Floats]:
    """Arrays by half-plan, term and time. A pair's R_sys is the sum over terms of their product."""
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
