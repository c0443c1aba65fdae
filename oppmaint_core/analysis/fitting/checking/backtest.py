"""The back-test: would the type have predicted the returns that its history went on to show?

The history's last years are cut into periods, and each is predicted from what was known on the day before it
(rolling-origin evaluation). The prediction is the sum of the units' hazards over the time that they really
ran, which is the expected number of returns however units were sold, withdrawn or serviced meanwhile.
"""

import math
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np
from scipy import special

from oppmaint_core import formatting as fmt
from oppmaint_core.analysis.fitting.fleet_model import FleetModel
from oppmaint_core.analysis.fitting.history.tables import History
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook
from oppmaint_core.arrays import Floats
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

# "uneven" means that the total is right, but not how it is spread over units of low and of high risk.
Verdict = Literal["holds", "optimistic", "pessimistic", "uneven", "too_few"]

_MOST_PERIODS, _SHORTEST_PERIOD = 4, 30
# Periods are half a year long if that gives them this many returns, and otherwise a year.
_RETURNS_A_HALF_YEAR = 40
_MOST_GROUPS, _RETURNS_A_GROUP = 4, 12
_FEWEST_RETURNS = 8
# Up to six counts are judged. With this chance outside each range, a true model is flagged 1 time in 40.
_OUTSIDE = 0.004
# A long history makes any error significant. One under a tenth is not worth a warning.
_TOLERATED = 0.1
_NOISE_DEVIATIONS = 2.5
# A model learnt from less than this share of today's returns says little about the one in use.
_LEAST_KNOWN = 0.2
# A total that is extrapolated from n returns has about this relative variance, times n.
_EXTRAPOLATION = 4
# A bias takes so many periods to show. Its log has this spread before any is seen.
_FEWEST_FOR_A_BIAS, _USUAL_BIAS = 3, 0.15
_Z_90 = 1.645


class ReturnCount(NamedTuple):
    """Returns with a fault, as predicted and as they came, in some part of the history."""

    predicted: float
    actual: int
    # The counts that chance, and what was not known of the fleet, would allow.
    low: int
    high: int
    days_run: float

    @property
    def verdict(self) -> Verdict:
        if self.actual > max(self.high, (1 + _TOLERATED) * self.predicted):
            return "optimistic"
        return "pessimistic" if self.actual < min(self.low, (1 - _TOLERATED) * self.predicted) else "holds"

    @property
    def error(self) -> float:
        """Give the log of the returns that came over those predicted."""
        return math.log((self.actual + 1) / (self.predicted + 1))

    @property
    def is_close(self) -> bool:
        """Tell whether counting noise explains the error. An unsteady fleet's range allows far more."""
        missed_by = abs(self.actual - self.predicted)
        return missed_by <= max(
            _TOLERATED * self.predicted, _NOISE_DEVIATIONS * math.sqrt(self.predicted + 1)
        )


class TrialPeriod(NamedTuple):
    # The last day that was known, and the last that was predicted.
    known_on: date
    end: date


@dataclass(frozen=True)
class Trial:
    """How one way of predicting fared."""

    periods: tuple[TrialPeriod, ...]
    total: ReturnCount
    # From the lowest risk to the highest. It is empty when there are too few returns to divide.
    groups: tuple[ReturnCount, ...]
    by_period: tuple[ReturnCount, ...]
    # The variance of the log of a period's returns, beyond what sampling noise explains.
    excess_variance: float

    @property
    def verdict(self) -> Verdict:
        if max(self.total.predicted, self.total.actual) < _FEWEST_RETURNS:
            return "too_few"
        for count in (self.total, self.by_period[-1]):
            if count.verdict != "holds":
                return count.verdict
        return "uneven" if any(group.verdict != "holds" for group in self.groups) else "holds"

    @property
    def bias(self) -> float:
        """Give the part of the total's error that recurs from period to period, and so is likely to again.

        It is shrunk to none unless it passes what luck, or the periods' scatter, explains 9 times in 10.
        """
        errors = [count.error for count in self.by_period]
        if len(errors) < _FEWEST_FOR_A_BIAS:
            return 0.0
        variance = max(statistics.variance(errors) / len(errors), 1 / (self.total.actual + 1))
        beyond_luck = 1 - _Z_90**2 * variance / max(self.total.error**2, 1e-12)
        return self.total.error * max(beyond_luck, 0) * _USUAL_BIAS**2 / (_USUAL_BIAS**2 + variance)


class _Predictor(NamedTuple):
    unit_type: UnitType
    # The relative variances of its total that come from what was not known, and from the level's drift.
    doubt: float = 0.0
    drift: float = 0.0


class _Predicted(NamedTuple):
    """One period's predictions, with an entry for each time that a unit ran untouched."""

    expected: Floats
    # The hazard over the floor's period, by which the runs are put in groups.
    risk: Floats
    returned: Floats
    days: Floats
    doubt: float
    drift: float


def trial_as_stated(unit_type: UnitType, history: History) -> Trial | None:
    """Test a type as it stands. Give None if the history is too short. Its doubts must have been drawn."""
    return _trial(history, _periods(history), lambda _: _Predictor(unit_type), no_progress)


def trial_of_learning(
    model: FleetModel, unit_type: UnitType, progress: Progress = no_progress
) -> Trial | None:
    """Learn the type afresh for each period. Those of its lifetimes that are not learnt stay as they are."""
    history = model.history

    def known(period: TrialPeriod) -> float:
        return float(history.returns @ (history.visits.day <= period.known_on.toordinal()))

    def predictor(period: TrialPeriod) -> _Predictor:
        then = model.known_on(period.known_on.toordinal())
        pairs = zip(unit_type.components, then.weibulls(unit_type.components), strict=True)
        learnt, drift = then.with_lifetimes([fitted if own.learning else own for own, fitted in pairs])
        days = (period.end - period.known_on).days
        return _Predictor(learnt, _EXTRAPOLATION / (known(period) + 1), drift.variance_over(days))

    periods = _periods(history)
    # The early periods of a young fleet, in which wear had yet to show, are left out. The last two stay.
    earlier = (each for each in periods[:-2] if known(each) >= _LEAST_KNOWN * history.returns.sum())
    return _trial(history, (*earlier, *periods[-2:]), predictor, progress)


def _periods(history: History) -> tuple[TrialPeriod, ...]:
    """Leave at least one period's worth at the start to learn from."""
    stays, last = history.stays, int(history.known_until)
    unwatched = np.maximum(history.units.watched_from[stays.unit] - stays.clock, 0)
    span = last - int((stays.first_day + unwatched)[unwatched < stays.length].min(initial=last))
    lately = history.returns @ (history.visits.day > last - 180)
    length = min(180 if lately >= _RETURNS_A_HALF_YEAR else 365, max(span // 4, _SHORTEST_PERIOD))
    days = (last - n * length for n in range(min(_MOST_PERIODS, span // length - 1), -1, -1))
    return tuple(TrialPeriod(*pair) for pair in pairwise(map(date.fromordinal, days)))


def _predict(predictor: _Predictor, history: History, period: TrialPeriod) -> _Predicted | None:
    """Give None if no unit ran in the period."""
    first, last = (
        np.maximum(history.clocks_on(day.toordinal()), history.units.watched_from) for day in period
    )
    visits, running = history.visits, np.flatnonzero(first < last)
    visits = visits.rows((first[visits.unit] < visits.clock) & (visits.clock <= last[visits.unit]))
    # A run begins with the period or at a visit, and ends at the next visit or with the period.
    units, starts = np.append(running, visits.unit), np.append(first[running], visits.clock)
    order = np.lexsort((starts, units))
    units, starts, faulty = units[order], starts[order], np.append(0 * running, visits.faulty)[order]
    followed = np.append(units[1:], -1)[: len(units)] == units
    days = np.where(followed, np.roll(starts, -1), last[units]) - starts
    if not (ran := days > 0).any():
        return None
    unit_type = predictor.unit_type
    outlook = FleetOutlook(unit_type, history.of_units(units[ran]).until(starts[ran]))
    floor_days = np.full(ran.sum(), unit_type.policy.min_reliability_days)
    level = outlook.fleet.level_during(period.known_on, (period.end - period.known_on).days)
    expected, risk = (outlook.hazard_ahead(each, level) for each in (days[ran], floor_days))
    return _Predicted(expected, risk, (np.roll(faulty, -1) * followed)[ran], days[ran], *predictor[1:])


def count_range(mean: float, variance: float, outside: float) -> tuple[int, int]:
    """Give the range of a negative binomial count, whose rate has this relative variance."""
    mean, shape = max(mean, 1e-9), 1 / min(max(variance, 1e-8), 10)
    limits = special.nbdtrik(np.array([outside / 2, 1 - outside / 2]), shape, shape / (shape + mean))
    low, high = np.ceil(np.nan_to_num(limits, nan=mean))
    return int(low), int(high)


def _counted(expected: Floats, returned: Floats, days: Floats, variance: float) -> ReturnCount:
    mean = float(expected.sum())
    return ReturnCount(mean, round(returned.sum()), *count_range(mean, variance, _OUTSIDE), float(days.sum()))


def _trial(
    history: History,
    periods: Sequence[TrialPeriod],
    predictor: Callable[[TrialPeriod], _Predictor],
    progress: Progress,
) -> Trial | None:
    found = {}
    for done, period in enumerate(periods):
        progress(
            done / len(periods), tr("Learning from what was known on {day}", day=fmt.day(period.known_on))
        )
        if predicted := _predict(predictor(period), history, period):
            found[period] = predicted
    if not found:
        return None
    each = list(found.values())
    expected, risk, returned, days = (np.concatenate([own[column] for own in each]) for column in range(4))
    total = max(float(expected.sum()), 1e-9)
    # What was not known is much the same in every period, whereas each has a drift of its own.
    shares = [own.expected.sum() / total for own in each]
    variance = sum(share * own.doubt + share**2 * own.drift for share, own in zip(shares, each, strict=True))
    # Groups have equal shares of the predicted returns, so that each is tested about as keenly.
    count = int(min(_MOST_GROUPS, min(total, returned.sum()) // _RETURNS_A_GROUP))
    order = np.argsort(risk)
    limits = risk[order][np.searchsorted(expected[order].cumsum(), total * np.arange(1, count) / count)]
    group_of = np.searchsorted(limits, risk)
    members = [group_of == group for group in np.unique(group_of)]
    by_period = tuple(_counted(own.expected, own.returned, own.days, own.doubt + own.drift) for own in each)
    return Trial(
        tuple(found),
        _counted(expected, returned, days, variance),
        tuple(_counted(expected[x], returned[x], days[x], 2 * variance) for x in members if len(members) > 1),
        by_period,
        _excess_variance(by_period, [own.doubt for own in each]),
    )


def _excess_variance(counts: Sequence[ReturnCount], doubts: Sequence[float]) -> float:
    """Average the squared errors, less what noise explains. Later and fuller periods count for more.

    The average of so few is noisy itself, so one standard error of it is taken off. Otherwise luck alone
    would widen the ranges of every other steady fleet.
    """
    noise = np.array([1 / (max(each.predicted, each.actual) + 1) for each in counts]) + doubts
    errors = np.array([each.error for each in counts])
    weights = 0.7 ** np.arange(len(counts))[::-1] / (noise + 0.05)
    weights /= weights.sum()
    standard_error = math.sqrt(2 * ((weights * noise) ** 2).sum())
    return max(float(weights @ (errors**2 - noise)) - standard_error, 0.0)
