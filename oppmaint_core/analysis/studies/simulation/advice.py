"""The bench's advice, in the forms that the studies need."""

from collections.abc import Callable

from oppmaint_core.advice.whole_life.advice import Arrivals, ManyUnits
from oppmaint_core.analysis.studies.simulation.engine import Rule
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress


def with_figures(unit_type: UnitType, **figures: object) -> UnitType:
    """Give the same type with some figures of its policy changed."""
    return unit_type.with_policy(unit_type.policy.model_copy(update=figures))


def advice_rule(unit_type: UnitType, progress: Progress = no_progress, *, retiring: bool = True) -> Rule:
    """Make the rule that follows the bench's advice for this type.

    If the units are `retiring` at the end of the run, the service left counts down to that day. Otherwise
    whole-life advice would pay for years that the run never counts.
    """
    adviser = ManyUnits(unit_type, progress)

    def rule(arrivals: Arrivals, report: Callable[[int], None]) -> Flags:
        return adviser.best_plans(arrivals if retiring else arrivals._replace(days_left=None), report)

    return rule


def advise_many(unit_type: UnitType, arrivals: Arrivals, progress: Progress) -> tuple[Flags, Floats]:
    """Give the parts that are fitted in each unit, and the saving that the bench would state for it."""
    adviser, count = ManyUnits(unit_type, lambda _, status: progress(0, status)), arrivals.ages.shape[1]
    structure = adviser.risks.structure
    plans = adviser.best_plans(arrivals, lambda done: progress(done / count, tr("Deciding")))
    corrective = structure.with_mates(arrivals.failed.T).T
    savings = adviser.totals(arrivals, corrective).total - adviser.totals(arrivals, plans).total
    return structure.ordered(plans.T).T, savings
