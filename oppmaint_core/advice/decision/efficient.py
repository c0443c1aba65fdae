"""The Pareto front of a unit's plans: those that no other beats on both cost and the chance of lasting."""

import numpy as np

from oppmaint_core.advice.decision.plans import priced_plans
from oppmaint_core.advice.decision.result import Decision, PricedPlan
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.enumeration import every_plan
from oppmaint_core.advice.solver.search import cheapest_above, most_reliable_plan, provable
from oppmaint_core.advice.whole_life.advice import cost_tables
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.progress import Progress, no_progress, part_of

_MOST_PLANS = 14
# Where not every plan can be checked, the search is run for this many floors.
_FLOORS_SEARCHED = 8
# A gain in the chance of lasting that is smaller than this would not show.
_LEAST_GAIN = 0.0005


def efficient_plans(decision: Decision, progress: Progress = no_progress) -> list[PricedPlan]:
    """List a spread of efficient plans, from the cheapest to the most reliable. All respect the marks.

    The advice is always among them, and none that meets the floor is cheaper than it.
    """
    tables = cost_tables(decision.unit_type, decision.state, progress)
    advice = tables.unit.plan(decision.recommended.replace)
    found = (
        _enumerated_front(tables, progress)
        if provable(tables)
        else _searched_front(tables, decision.seed, progress)
    )
    plans = np.vstack((advice, found))
    scores = tables.score(plans)
    # On a large unit, a search for another floor may chance on a plan a shade cheaper than the advice.
    rivals = scores.total < scores.total[0]
    if decision.recommended.meets_floor:
        rivals &= scores.reliability >= tables.floor
    front = _front(np.where(rivals, np.inf, scores.total), np.where(rivals, -1, scores.reliability))
    shown = {0, *_thinned(front, scores.reliability)}
    return priced_plans(tables, plans[sorted(shown, key=lambda row: scores.total[row])])


def _front(totals: Floats, reliability: Floats) -> Indices:
    """Pick the plans that are more reliable than every cheaper one, cheapest first."""
    order = np.argsort(totals, kind="stable")
    best_before = np.maximum.accumulate(np.append(-1, reliability[order]))[:-1]
    return order[reliability[order] > best_before]


def _thinned(front: Indices, reliability: Floats) -> list[int]:
    """Thin out a front to plans whose chances visibly differ from each other's and the advice's (row 0)."""
    step = max((reliability[front[-1]] - reliability[front[0]]) / _MOST_PLANS, _LEAST_GAIN)
    kept = [int(front[0])]
    for row in front[1:].tolist():
        gap = _LEAST_GAIN if row == front[-1] else step
        if min(reliability[row] - reliability[kept[-1]], 2 * abs(reliability[row] - reliability[0])) >= gap:
            kept.append(row)
    return kept


def _enumerated_front(tables: CostTables, progress: Progress) -> Flags:
    """Find the exact front, by merging each block of all plans into the front so far."""
    plans, totals, chances = np.zeros((0, len(tables.forced)), dtype=bool), np.zeros(0), np.zeros(0)
    for left, right, ranks, reliability in every_plan(tables, progress):
        to_beat = np.append(-1, chances)[np.searchsorted(totals, ranks, side="right")]
        rows, columns = np.nonzero(reliability > to_beat)
        plans = np.vstack((plans, left[rows] | right[columns]))
        totals = np.append(totals, ranks[rows, columns])
        chances = np.append(chances, reliability[rows, columns])
        front = _front(totals, chances)
        plans, totals, chances = plans[front], totals[front], chances[front]
    return plans


def _searched_front(tables: CostTables, seed: int, progress: Progress) -> Flags:
    """Approximate the front by searching for the cheapest plan at several floors (epsilon-constraint)."""

    def cheapest(floor: float, number: int) -> Flags:
        stage = part_of(progress, number / _FLOORS_SEARCHED, (number + 1) / _FLOORS_SEARCHED)
        return cheapest_above(tables, floor, "ga", seed, stage).plan

    ends = np.array([cheapest(0, 0), most_reliable_plan(tables)])
    least, most = tables.score(ends).reliability
    floors = np.linspace(least, most, _FLOORS_SEARCHED + 1)[1:-1] * (1 - 1e-9)
    return np.vstack((ends, *(cheapest(floor, number) for number, floor in enumerate(floors, 1))))
