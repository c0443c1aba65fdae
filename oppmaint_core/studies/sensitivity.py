"""How the advice moves when one figure of the policy does."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from oppmaint_core.decision.decide import choose
from oppmaint_core.decision.result import Choice
from oppmaint_core.decision.wording import POLICY_LABELS
from oppmaint_core.model.unit_type import Policy
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.studies.fleet import each_state
from oppmaint_core.studies.subjects import Subjects
from oppmaint_core.studies.workload import check_workload

_VALUES = {
    "horizon_days": (90, 180, 365, 545, 730, 1095, 1460, 1825),
    "waste_weight": (0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3),
    "interest_rate": (0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5),
    # Multiples of the present cost.
    "logistic_cost": (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4),
}
# How often the gap around a change of a single unit's plan is halved.
_HALVINGS = 10


class Point(NamedTuple):
    """Means per unit at one value of the figure."""

    value: float
    cost: float
    corrective_cost: float
    replacements: float
    # Units whose plan is not the one that they get at the present value.
    changed: int

    @property
    def benefit(self) -> float:
        return self.corrective_cost - self.cost


class Change(NamedTuple):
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
    points: tuple[Point, ...]
    # In rising order; found for a single unit only.
    changes: tuple[Change, ...]

    def distance_to(self, change: Change) -> float:
        """As a share of the present value or, if that is 0, of the highest tried."""
        return abs(change.value - self.present) / (self.present or self.points[-1].value)

    def steady_range(self) -> tuple[float, float]:
        """The values between which a single unit keeps its present plan, as far as the sweep goes."""
        below = [change.value for change in self.changes if change.value < self.present]
        above = [change.value for change in self.changes if change.value > self.present]
        return max(below, default=self.points[0].value), min(above, default=self.points[-1].value)


@dataclass(frozen=True)
class Sensitivity:
    subjects: Subjects
    # At the present policy, for each unit.
    choices: tuple[Choice, ...]
    sweeps: tuple[Sweep, ...]


def study_sensitivity(subjects: Subjects, progress: Progress = no_progress) -> Sensitivity:
    """Sweep horizon, waste weight, interest rate and logistic cost, one at a time."""
    values = {key: _values(subjects, key) for key in _VALUES}
    check_workload(subjects.unit_type, len(subjects.states), sum(map(len, values.values())))
    first = 1 / sum(map(len, values.values()))
    present = _choices(subjects, subjects.unit_type.policy, part_of(progress, 0, first))
    rest, sweeps = part_of(progress, first, 1), []
    for done, key in enumerate(values):
        stage = part_of(rest, done / len(values), (done + 1) / len(values))
        sweeps.append(_Sweeper(subjects, key, present, stage).sweep(values[key]))
    return Sensitivity(subjects, present, tuple(sweeps))


def _values(subjects: Subjects, key: str) -> list[float]:
    present: float = getattr(subjects.unit_type.policy, key)
    scale = 1.0
    if key == "logistic_cost":
        # Multiples of nothing would sweep nothing.
        scale = present or sum(component.cost for component in subjects.unit_type.components) or 1.0
    return sorted({present, *(scale * value for value in _VALUES[key])})


def _choices(subjects: Subjects, policy: Policy, progress: Progress) -> tuple[Choice, ...]:
    unit_type = subjects.unit_type.with_policy(policy)
    return tuple(
        choose(unit_type, state, progress=report) for state, report in each_state(subjects, progress)
    )


class _Sweeper:
    def __init__(self, subjects: Subjects, key: str, present: tuple[Choice, ...], progress: Progress) -> None:
        self._subjects, self._key, self._present, self._progress = subjects, key, present, progress
        self._present_value: float = getattr(subjects.unit_type.policy, key)
        self._share = 0.0

    def sweep(self, values: list[float]) -> Sweep:
        points, plans = [], {}
        for done, value in enumerate(values):
            self._share = done / len(values)
            choices = self._choices_at(value)
            points.append(self._point(value, choices))
            plans[value] = choices[0].recommended.replace
        changes: list[Change] = []
        if len(self._present) == 1:
            # Where the best plan is not proven, the search's own noise would pass for changes.
            halvings = _HALVINGS if self._present[0].proven_optimal else 0
            for low, high in pairwise(values):
                changes += self._changes(Change(low, high, plans[low], plans[high]), halvings)
        return Sweep(self._key, self._present_value, tuple(points), tuple(changes))

    def _changes(self, gap: Change, halvings: int) -> Iterator[Change]:
        if gap.below == gap.above:
            return
        if not halvings:
            yield gap
            return
        middle = self._choices_at(gap.value)[0].recommended.replace
        yield from self._changes(gap._replace(high=gap.value, above=middle), halvings - 1)
        yield from self._changes(gap._replace(low=gap.value, below=middle), halvings - 1)

    def _choices_at(self, value: float) -> tuple[Choice, ...]:
        if value == self._present_value:
            return self._present
        policy = self._subjects.unit_type.policy.model_copy(update={self._key: value})
        return _choices(
            self._subjects, policy, lambda *_: self._progress(self._share, POLICY_LABELS[self._key])
        )

    def _point(self, value: float, choices: tuple[Choice, ...]) -> Point:
        plans = [choice.recommended for choice in choices]
        return Point(
            value,
            fmean(plan.cost.total for plan in plans),
            fmean(choice.corrective.cost.total for choice in choices),
            fmean(len(plan.replace) for plan in plans),
            sum(
                plan.replace != now.recommended.replace
                for plan, now in zip(plans, self._present, strict=True)
            ),
        )
