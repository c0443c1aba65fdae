"""A one-at-a-time sensitivity analysis: how the advice changes with each figure of the policy."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import compress, pairwise
from statistics import fmean
from typing import NamedTuple

from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.analysis.studies.simulation.advice import advise_many, with_figures
from oppmaint_core.analysis.studies.simulation.stages import Stages
from oppmaint_core.analysis.studies.simulation.workload import check_workload
from oppmaint_core.analysis.studies.subjects import Subjects
from oppmaint_core.i18n import tr
from oppmaint_core.model.policy_words import POLICY_LABELS
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

_HORIZONS = (90, 180, 365, 545, 730, 1095, 1460, 1825)
_WASTE_WEIGHTS = (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3)
_INTEREST_RATES = (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)
_LOGISTIC_MULTIPLES = (0.25, 0.5, 0.75, 1.5, 2, 3, 4)
# The steps of bisection that locate the value at which a single unit's plan changes.
_HALVINGS = 10


class SweptAdvice(NamedTuple):
    """The advice at one value of a figure. The lists have an entry for each unit."""

    plans: list[tuple[str, ...]]
    savings: list[float]
    proven_optimal: bool


class SweepPoint(NamedTuple):
    """The means per unit at one value of a figure."""

    value: float
    saving: float
    replacements: float
    # How many units get another plan than at the present value.
    changed: int


class PlanChange(NamedTuple):
    """Between `low` and `high`, a single unit's plan goes from `below` to `above`."""

    low: float
    high: float
    below: tuple[str, ...]
    above: tuple[str, ...]

    @property
    def value(self) -> float:
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Sweep:
    key: str
    present: float
    points: tuple[SweepPoint, ...]
    # These are in rising order, and are found for a single unit only.
    changes: tuple[PlanChange, ...]

    def distance_to(self, change: PlanChange) -> float:
        """Measure the way to a change as a share of the present value or, if that is 0, of the highest."""
        return abs(change.value - self.present) / (self.present or self.points[-1].value)


@dataclass(frozen=True)
class Sensitivity:
    subjects: Subjects
    present: SweptAdvice
    sweeps: tuple[Sweep, ...]

    @property
    def single(self) -> bool:
        return len(self.subjects.states) == 1

    @property
    def changes_are_located(self) -> bool:
        """Tell whether each change was narrowed down, or is only known to lie between two values tried."""
        return _can_narrow(self.subjects, self.present)


def study_sensitivity(subjects: Subjects, progress: Progress = no_progress) -> Sensitivity:
    """Sweep, one at a time, the figures that the type's objective uses. The floor has a study of its own."""
    values = _values(subjects.unit_type)
    runs = 1 + sum(map(len, values.values()))
    check_workload(subjects.unit_type, len(subjects.states), runs, together=True)
    stages = Stages(progress, runs)
    present = _advice(subjects, subjects.unit_type, stages.next(tr("As set")))
    sweeps = (_Sweeper(subjects, key, present, stages).sweep(values[key]) for key in values)
    return Sensitivity(subjects, present, tuple(sweeps))


def _values(unit_type: UnitType) -> dict[str, list[float]]:
    policy = unit_type.policy
    # If the logistic cost is 0, all its multiples are too, so the price of the parts sets the scale.
    logistic = policy.logistic_cost or sum(component.cost for component in unit_type.components) or 1.0
    values: dict[str, tuple[float, ...]] = {
        "logistic_cost": tuple(logistic * multiple for multiple in _LOGISTIC_MULTIPLES),
        "interest_rate": _INTEREST_RATES,
        "horizon_days": _HORIZONS,
        "waste_weight": _WASTE_WEIGHTS,
    }
    if policy.objective == "whole_life":
        # Each value needs the advice prepared afresh, so there are few.
        interest = policy.interest_rate or 0.1
        values = {
            "logistic_cost": (logistic / 2, logistic * 2),
            "interest_rate": (interest / 2, min(interest * 2, (1 + interest) / 2)),
            "service_years": (policy.service_years / 6, policy.service_years / 2),
        }
    return {key: sorted({getattr(policy, key), *others}) for key, others in values.items()}


def _advice(subjects: Subjects, unit_type: UnitType, progress: Progress) -> SweptAdvice:
    if len(subjects.states) == 1:
        # The unit on the bench may have marks, such as "out of stock", that only the full solver knows.
        choice = choose(unit_type, subjects.states[0], progress=progress)
        return SweptAdvice([choice.recommended.replace], [choice.net_benefit], choice.proven_optimal)
    arrivals, pieces = subjects.arrivals(), unit_type.piece_ids
    fitted, savings = advise_many(unit_type, arrivals, progress)
    plans = [tuple(compress(pieces, plan)) for plan in (fitted & ~arrivals.failed).T]
    return SweptAdvice(plans, savings.tolist(), False)


def _can_narrow(subjects: Subjects, present: SweptAdvice) -> bool:
    """Tell whether changes of plan can be located by bisection.

    That needs proven plans, or the search's noise would pass for changes. And it needs the paper's objective,
    since whole life is too slow to prepare for each step.
    """
    return present.proven_optimal and subjects.unit_type.policy.objective == "next_failure"


class _Sweeper:
    def __init__(self, subjects: Subjects, key: str, present: SweptAdvice, stages: Stages) -> None:
        self._subjects, self._key, self._present, self._stages = subjects, key, present, stages
        self._present_value: float = getattr(subjects.unit_type.policy, key)

    def sweep(self, values: list[float]) -> Sweep:
        advice = {value: self._advice_at(value, stage_length=1) for value in values}
        changes: list[PlanChange] = []
        if len(self._subjects.states) == 1:
            halvings = _HALVINGS if _can_narrow(self._subjects, self._present) else 0
            for low, high in pairwise(values):
                changes += self._changes(
                    PlanChange(low, high, advice[low].plans[0], advice[high].plans[0]), halvings
                )
        points = tuple(self._point(value, advice[value]) for value in values)
        return Sweep(self._key, self._present_value, points, tuple(changes))

    def _changes(self, gap: PlanChange, halvings: int) -> Iterator[PlanChange]:
        if gap.below == gap.above:
            return
        if not halvings:
            yield gap
            return
        (middle,) = self._advice_at(gap.value, stage_length=0).plans
        yield from self._changes(gap._replace(high=gap.value, above=middle), halvings - 1)
        yield from self._changes(gap._replace(low=gap.value, below=middle), halvings - 1)

    def _advice_at(self, value: float, stage_length: float) -> SweptAdvice:
        stage = self._stages.next(tr(POLICY_LABELS[self._key]), stage_length)
        if value == self._present_value:
            return self._present
        return _advice(self._subjects, with_figures(self._subjects.unit_type, **{self._key: value}), stage)

    def _point(self, value: float, advice: SweptAdvice) -> SweepPoint:
        changed = sum(plan != now for plan, now in zip(advice.plans, self._present.plans, strict=True))
        return SweepPoint(value, fmean(advice.savings), fmean(map(len, advice.plans)), changed)
