"""The bench's advice, in the forms that the studies need."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.decision.plans import detailed_plans
from oppmaint_core.advice.decision.result import Plan
from oppmaint_core.advice.solver.search import quickest, solve
from oppmaint_core.advice.whole_life.advice import ManyUnits, cost_tables
from oppmaint_core.analysis.studies.simulation.engine import Arrivals, Rule
from oppmaint_core.analysis.studies.simulation.structure import Assembly
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


class BenchPlans(NamedTuple):
    advised: Plan
    corrective: Plan
    proven_optimal: bool


def with_figures(unit_type: UnitType, **figures: object) -> UnitType:
    """Give the same type with some figures of its policy changed."""
    return unit_type.with_policy(unit_type.policy.model_copy(update=figures))


def advice_rule(unit_type: UnitType, progress: Progress = no_progress, *, retiring: bool = True) -> Rule:
    """Make the rule that follows the bench's advice for this type.

    If the units are `retiring` at the end of the run, the service left counts down to that day. Otherwise
    whole-life advice would pay for years that the run never counts.
    """
    adviser, service_days = ManyUnits(unit_type, progress), unit_type.policy.service_years * DAYS_PER_YEAR

    def rule(arrivals: Arrivals, report: Callable[[int], None]) -> Flags:
        days_left = np.minimum(arrivals.days_left, service_days) if retiring else None
        return adviser.best_plans(arrivals.ages, arrivals.failed, report, days_left=days_left)

    return rule


def advise_many(unit_type: UnitType, ages: Floats, failed: Flags, progress: Progress) -> tuple[Flags, Floats]:
    """Give the pieces that each unit has renewed, and the saving that the bench would state for it."""
    adviser = ManyUnits(unit_type, lambda _, status: progress(0, status))
    renewed = adviser.best_plans(ages, failed, lambda done: progress(done / ages.shape[1], "Deciding"))
    corrective = Assembly(unit_type).with_whole_sets(failed)
    return renewed, adviser.totals(ages, failed, corrective).total - adviser.totals(
        ages, failed, renewed
    ).total


def bench_plans(unit_type: UnitType, state: UnitState, progress: Progress) -> BenchPlans:
    """Decide one unit exactly as the bench does, but without its explanations."""
    tables = cost_tables(unit_type, state, progress)
    solution = solve(tables, quickest(tables), progress=progress)
    advised, corrective = detailed_plans(tables, np.array([solution.plan, tables.corrective]))
    return BenchPlans(advised, corrective, solution.proven_optimal)
