"""The back-test: would the lifetimes have predicted the returns that the history went on to show?

The history's last years are cut into periods. Each is predicted from what was known on the day before it.
The prediction is the sum of the units' hazards over the time that they really ran, which is the expected
number of failures however units were sold, withdrawn or serviced meanwhile.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.life_table import LifeTable
from oppmaint_core.analysis.fitting.running import Runs, known_until
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

# "uneven" means that the total is right, but not how it is spread over units of low and of high risk.
Verdict = Literal["holds", "optimistic", "pessimistic", "uneven", "too_few"]

_MOST_PERIODS, _SHORTEST_PERIOD = 5, 30
_MOST_GROUPS, _RETURNS_A_GROUP = 4, 12
_FEWEST_RETURNS = 8
# Up to six counts are judged. With this chance outside each range, a true model is flagged 1 time in 40.
_OUTSIDE = 0.004
# A long history makes any error significant. One under a tenth is not worth a warning.
_TOLERATED = 0.1
# Lifetimes learnt from less than this share of today's failures say little about those in use.
_LEAST_KNOWN = 0.25


class Tally(NamedTuple):
    """Returns with a failure, as predicted and as they came, in some part of the history."""

    predicted: float
    actual: int
    # The counts that chance, and what was not known of the lifetimes, would allow.
    low: int
    high: int
    days_run: float

    @property
    def verdict(self) -> Verdict:
        if self.actual > max(self.high, (1 + _TOLERATED) * self.predicted):
            return "optimistic"
        return "pessimistic" if self.actual < min(self.low, (1 - _TOLERATED) * self.predicted) else "holds"


class Period(NamedTuple):
    # The last day that was known, and the last that was predicted.
    known_on: date
    end: date


@dataclass(frozen=True)
class Trial:
    """How one set of lifetimes fared."""

    total: Tally
    # From the lowest risk to the highest. It is empty when there are too few returns to divide.
    groups: tuple[Tally, ...]
    periods: tuple[Tally, ...]

    @property
    def verdict(self) -> Verdict:
        if max(self.total.predicted, self.total.actual) < _FEWEST_RETURNS:
            return "too_few"
        for tally in (self.total, self.periods[-1]):
            if tally.verdict != "holds":
                return tally.verdict
        return "uneven" if any(group.verdict != "holds" for group in self.groups) else "holds"


class Backtest(NamedTuple):
    periods: tuple[Period, ...]
    # Learnt lifetimes are learnt afresh for each period. Stated ones are taken as they are.
    in_use: Trial
    # With every lifetime learnt. It is None when all of them are already.
    if_learnt: Trial | None


class _Predicted(NamedTuple):
    """One period's predictions, with an entry for each run."""

    expected: Floats
    # The hazard over the floor's period, by which runs are put in groups.
    risk: Floats
    failed: Flags
    days: Floats
    # The variance of the period's total that comes from the learnt lifetimes' uncertainty.
    doubt: float


def backtest(
    unit_type: UnitType, timelines: Sequence[Timeline], progress: Progress = no_progress
) -> Backtest | None:
    """Give None if the history is too short, or has no dated time in service with every age known."""
    runs, end = Runs.of(unit_type, timelines), known_until(timelines)
    if end is None or not len(runs.start):
        return None
    periods = _periods(date.fromordinal(int((runs.start + runs.since).min())), end)
    periods = tuple(period for period in periods if len(runs.between(*period).start))
    if any(component.learning for component in unit_type.components):
        periods = _well_informed(periods, runs)
    in_use, if_learnt = [], []
    for done, period in enumerate(periods):

        def report(share: float, status: str, done: int = done, day: date = period.known_on) -> None:
            progress((done + share) / len(periods), f"Learning from what was known on {day}")

        report(0, "")
        learning = learn_from_timelines(
            unit_type, (each.known_on(period.known_on) for each in timelines), report
        )
        relearnt = learning.revised(c.id for c in unit_type.components if c.learning)
        in_use.append(_predict(relearnt, runs.between(*period)))
        if_learnt.append(_predict(learning.learnt_type, runs.between(*period)))
    if not periods:
        return None
    all_learnt = all(component.learning for component in unit_type.components)
    return Backtest(periods, _trial(in_use), None if all_learnt else _trial(if_learnt))


def _periods(first: date, last: date) -> tuple[Period, ...]:
    """Leave at least one period's worth at the start to learn from."""
    span = (last - first).days
    length = min(DAYS_PER_YEAR, max(span // 4, _SHORTEST_PERIOD))
    count = min(_MOST_PERIODS, span // length - 1)
    return tuple(
        Period(*days) for days in pairwise(last - timedelta(n * length) for n in range(count, -1, -1))
    )


def _well_informed(periods: tuple[Period, ...], runs: Runs) -> tuple[Period, ...]:
    """Leave out the early periods of a young fleet, in which wear had yet to show. The last two stay."""
    least = _LEAST_KNOWN * runs.failed.sum()
    earlier = (each for each in periods[:-2] if runs.between(date.min, each.known_on).failed.sum() >= least)
    return (*earlier, *periods[-2:])


def _predict(unit_type: UnitType, runs: Runs) -> _Predicted:
    expected = runs.hazard_until(unit_type, runs.until)
    risk = runs.hazard_until(unit_type, runs.since + unit_type.policy.min_reliability_days)
    doubt, first = 0.0, 0
    for component in unit_type.components:
        ages, first = runs.ages[first : first + component.quantity], first + component.quantity
        if component.learning:
            table = LifeTable.of(
                LifeData.of((ages + runs.until).ravel(), np.zeros(ages.size), (ages + runs.since).ravel())
            )
            lifetimes = LifetimeSet(plausible_of(component))
            with np.errstate(all="ignore"):
                totals = table.expected_failures(
                    lifetimes.cumulative_hazard(np.tile(table.edges, (lifetimes.size, 1)))
                )
            # Quantiles give the spread, since one wild draw would make a variance excuse anything.
            low, high = np.quantile(totals, (0.1, 0.9))
            doubt += float(min(high - low, 1e6) / (2 * special.ndtri(0.9))) ** 2
    return _Predicted(expected, risk, runs.failed, runs.until - runs.since, doubt)


def _tally(expected: Floats, failed: Flags, days: Floats, excess: float) -> Tally:
    """The count is negative binomial, with a variance that passes its mean by the share `excess`."""
    mean, excess = max(float(expected.sum()), 1e-9), max(excess, 1e-6)
    limits = special.nbdtrik(np.array([_OUTSIDE / 2, 1 - _OUTSIDE / 2]), mean / excess, 1 / (1 + excess))
    low, high = np.ceil(np.nan_to_num(limits, nan=mean))
    return Tally(mean, int(failed.sum()), int(low), int(high), float(days.sum()))


def _trial(periods: Sequence[_Predicted]) -> Trial:
    expected, risk, days = (
        np.concatenate([getattr(p, name) for p in periods]) for name in ("expected", "risk", "days")
    )
    failed = np.concatenate([period.failed for period in periods])
    total = max(float(expected.sum()), 1e-9)
    excess = sum(period.doubt for period in periods) / total
    # Groups have equal shares of the predicted returns, so that each is tested about as keenly.
    count = int(min(_MOST_GROUPS, min(total, failed.sum()) // _RETURNS_A_GROUP))
    order = np.argsort(risk)
    limits = risk[order][np.searchsorted(expected[order].cumsum(), total * np.arange(1, count) / count)]
    group_of = np.searchsorted(limits, risk)
    members = [group_of == group for group in np.unique(group_of)]
    return Trial(
        _tally(expected, failed, days, excess),
        tuple(_tally(expected[own], failed[own], days[own], excess) for own in members if len(members) > 1),
        tuple(_tally(p.expected, p.failed, p.days, p.doubt / max(p.expected.sum(), 1e-9)) for p in periods),
    )
