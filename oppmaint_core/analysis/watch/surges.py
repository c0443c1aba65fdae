"""A surge is a recent stretch of time with more failures than the two years before it would predict.

The method follows Farrington's for outbreaks of disease (1996): fit a Poisson regression to the past, and
compare the latest count with its prediction, allowing for the past's own scatter. The regression here is a
penalised spline in the parts' ages. Beyond the ages seen so far it goes on as a Weibull hazard would, with
growing uncertainty, so a fleet that merely grows old together raises no alarm.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.watch.alarm import MOST_BARS, Alarm, Bar
from oppmaint_core.analysis.watch.exposure import Exposure, Origin, PartSpells, Scope
from oppmaint_core.analysis.watch.groups import Finding
from oppmaint_core.analysis.watch.significance import (
    FEWEST_UNITS,
    LEAST_RATIO,
    chance_of_count,
    evident_extra_variance,
    is_significant,
    poisson_deviance,
)
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.history.records.acknowledgement import AlarmSubject

# Time is counted back from the last day in periods of four weeks, so that each has the same working days.
PERIOD_DAYS = 28
STRETCHES = (1, 2, 3, 4, 6, 9, 12, 18)
BASELINE_PERIODS = 26
FEWEST_BASELINE_PERIODS = 6

_PERIODS = STRETCHES[-1] + BASELINE_PERIODS
# Ages are grouped in steps of 4 %, from half a period to about 50 years.
_LOG_AGES = np.log(PERIOD_DAYS / 2) + 0.04 * np.arange(180)
_KNOTS = np.log([45, 120, 240, 365, 550, 800, 1150, 1600, 2200, 3000, 4000, 5500, 7500])
# The priors of the log hazard's slope in log age, and of its change at each knot.
_SLOPE_DEVIATION, _BEND_DEVIATION = 2.0, 1.0
# Parts of uncertain age have a second curve. This is the prior of its distance from the first.
_LEVEL_DEVIATION = 3.0
# Jeffreys' prior adds half a failure, so that a part that has never failed still has a hazard.
_PRIOR_FAILURES = 0.5
_MOST_NEWTON_STEPS = 40
# A surge is over once its latest periods have no more than this ratio of observed to expected failures.
_LASTING_RATIO = 1.25
_BUSY_RETURNS = 6
_NORMAL_NODES = np.linspace(-4, 7, 111)
_NORMAL_WEIGHTS = special.softmax(-(_NORMAL_NODES**2) / 2)


def _design() -> tuple[Floats, Floats]:
    """Give the spline's design matrix and its priors' precisions. Rows for uncertain ages come second."""
    curve = np.column_stack([_LOG_AGES - _KNOTS.mean(), np.maximum(_LOG_AGES[:, None] - _KNOTS, 0)])
    levels = np.column_stack([np.ones(2 * len(curve)), np.repeat([0, 1], len(curve))])
    of_curve = [_SLOPE_DEVIATION, *[_BEND_DEVIATION] * len(_KNOTS)]
    deviations = np.array([np.inf, _LEVEL_DEVIATION, *of_curve, *of_curve])
    return np.column_stack([levels, np.kron(np.eye(2), curve)]), deviations**-2


_TERMS, _PRECISIONS = _design()


class _Prediction(NamedTuple):
    # For each period, latest first, over a stretch and its baseline.
    expected: Floats
    # The relative variance of the stretch's total that comes from the fleet's level, and the variance of its
    # logarithm that comes from going beyond the ages seen. The second has much the longer tail.
    level_variance: float
    age_variance: float

    def chance_of(self, observed: float, periods: int) -> float:
        """Give the p-value of this many failures in the stretch, averaged over the extrapolation's error."""
        means = self.expected[:periods].sum() * np.exp(np.sqrt(self.age_variance) * _NORMAL_NODES)
        return float(_NORMAL_WEIGHTS @ chance_of_count(np.array(observed), means, self.level_variance))


def period_clocks(exposure: Exposure) -> list[Floats]:
    """Give the units' clocks at the ends of the periods, latest first."""
    return [exposure.clocks_on(exposure.last_day - PERIOD_DAYS * back) for back in range(_PERIODS + 1)]


def surge_findings(exposure: Exposure, scope: Scope, scopes: int, clocks: list[Floats]) -> Iterator[Finding]:
    """Yield the most striking stretch, if it is significant among the tests of all `scopes`."""
    failed = scope.spells.where(scope.returns_in(scope.spells) > 0)
    if len(np.unique(failed.unit[failed.until > clocks[STRETCHES[-1]][failed.unit]])) < FEWEST_UNITS:
        return
    failures, days = _lexis_table(scope, clocks)
    days[_unrecorded_periods(exposure)] = 0
    counts, found = failures.sum(axis=1), []
    for periods in STRETCHES:
        observed = counts[:periods].sum()
        units = np.unique(failed.unit[failed.until > clocks[periods][failed.unit]])
        if len(units) < FEWEST_UNITS or (prediction := _predict(failures, days, periods)) is None:
            continue
        expected, latest = prediction.expected[:periods].sum(), min(periods, max(periods // 3, 3))
        if (
            is_significant("surge", prediction.chance_of(observed, periods), scopes * len(STRETCHES))
            and observed >= LEAST_RATIO * expected
            and counts[:latest].sum() > _LASTING_RATIO * prediction.expected[:latest].sum()
        ):
            found.append((float(poisson_deviance(observed, expected)), periods, prediction, units))
    if not found:
        return
    deviance, periods, prediction, units = max(found, key=lambda each: each[0])
    observed, expected = counts[:periods].sum(), prediction.expected[:periods].sum()
    first, last = (date.fromordinal(exposure.last_day - back) for back in (PERIOD_DAYS * periods - 1, 0))
    spells = scope.spells
    alarm = Alarm(
        subject=AlarmSubject(kind="surge", component=scope.component, first=first, last=last),
        observed=round(observed),
        expected=float(expected),
        serials=exposure.serials_of(spells.unit[spells.until > clocks[periods][spells.unit]]),
        came_back=exposure.serials_of(units),
        bars=period_bars(exposure.last_day, periods, counts, prediction.expected),
    )
    before, during = spells.cut_at(clocks[periods])
    during = replace(during, multiplier=during.multiplier * observed / expected)
    others = exposure.spells.where(~np.isin(np.arange(len(exposure.spells.unit)), scope.rows))
    yield Finding(alarm, deviance, PartSpells.joined([others, before, during]))


def period_bars(last_day: int, stretch: int, observed: Floats, expected: Floats) -> tuple[Bar, ...]:
    """Chart a stretch and the time before it. Both series are by period, latest first."""
    width = max(stretch // 3, 1)
    return tuple(
        Bar(
            "",
            date.fromordinal(last_day - PERIOD_DAYS * (back + width) + 1),
            float(observed[back : back + width].sum()),
            float(expected[back : back + width].sum()),
        )
        for back in reversed(range(0, min(MOST_BARS * width, len(expected) - width + 1), width))
        if expected[back : back + width].any()
    )


def _unrecorded_periods(exposure: Exposure) -> Flags:
    """Mark the periods in which a busy type had no return at all: none was being recorded then."""
    periods = (exposure.last_day - exposure.runs.last_day[exposure.runs.returned]) // PERIOD_DAYS
    counts = np.bincount(periods.astype(np.intp).clip(0), minlength=_PERIODS)[:_PERIODS]
    return np.asarray((counts == 0) & (np.median(counts[counts > 0]) >= _BUSY_RETURNS))


def _lexis_table(scope: Scope, clocks: list[Floats]) -> tuple[Floats, Floats]:
    """Give the failures and the days at risk, with a row for each period and a column for each age."""
    spells = scope.spells.where(scope.spells.until > clocks[-1][scope.spells.unit])
    returns, doubtful = scope.returns_in(spells), spells.origin >= Origin.PERHAPS_ORIGINAL
    failures, days = np.zeros((2, _PERIODS, len(_TERMS)))
    for period in range(_PERIODS):
        since, end = np.maximum(spells.since, clocks[period + 1][spells.unit]), clocks[period][spells.unit]
        lengths = np.minimum(spells.until, end) - since
        rows = np.flatnonzero(lengths > 0)
        # Take the age half a period after entry. The middle of the actual time at risk would make the parts
        # that failed look younger than the others.
        ages = np.log(np.maximum(since[rows] - spells.new_at[rows], 0) + PERIOD_DAYS / 2)
        columns = np.minimum(np.rint((ages - _LOG_AGES[0]) / np.diff(_LOG_AGES[:2])), len(_LOG_AGES) - 1)
        columns = columns.astype(np.intp) + len(_LOG_AGES) * doubtful[rows]
        failures[period] = np.bincount(columns, (returns * (spells.until <= end))[rows], len(_TERMS))
        days[period] = np.bincount(columns, (lengths * spells.multiplier)[rows], len(_TERMS))
    return failures, days


def _predict(failures: Floats, days: Floats, periods: int) -> _Prediction | None:
    """Predict the latest periods from the baseline before them, unless they plainly have no surge."""
    baseline, year = (slice(periods, periods + size) for size in (BASELINE_PERIODS, BASELINE_PERIODS // 2))
    watched = days[baseline].any(axis=1)
    # A falling trend is not extrapolated: no stretch is expected to be better than the year before it.
    as_before = days[:periods].sum(axis=1) * failures[year].sum() / max(days[year].sum(), 1)
    if watched.sum() < FEWEST_BASELINE_PERIODS or failures[:periods].sum() <= LEAST_RATIO * as_before.sum():
        return None
    log_hazards, covariance = _fit_spline(failures[baseline].sum(axis=0), days[baseline].sum(axis=0))
    cells = days[: baseline.stop] * np.exp(log_hazards)
    expected, in_stretch = cells.sum(axis=1), cells[:periods].sum(axis=0)
    scatter = evident_extra_variance(failures[baseline].sum(axis=1)[watched], expected[baseline][watched])
    expected[:periods] = np.maximum(expected[:periods], as_before)
    slope = in_stretch @ _TERMS / in_stretch.sum()
    of_count = 1 / (failures[baseline].sum() + _PRIOR_FAILURES)
    of_ages = max(float(slope @ covariance @ slope) - of_count, 0)
    # Scatter between periods also makes the fit less sure than Poisson counts would.
    dispersion = 1 + scatter * expected[baseline][watched].mean()
    return _Prediction(expected, of_count * dispersion + scatter, of_ages * dispersion)


def _fit_spline(failures: Floats, days: Floats) -> tuple[Floats, Floats]:
    """Give the log hazard at each age, and the covariance of the spline's coefficients."""
    seen = days > 0
    terms, days = _TERMS[seen], days[seen]
    failures = failures[seen] + _PRIOR_FAILURES * days / days.sum()
    coefficients = np.zeros(len(_PRECISIONS))
    coefficients[0] = np.log(failures.sum() / days.sum())
    for _ in range(_MOST_NEWTON_STEPS):
        fitted = days * np.exp(terms @ coefficients)
        information = terms.T * fitted @ terms + np.diag(_PRECISIONS)
        step = np.linalg.solve(information, terms.T @ (failures - fitted) - _PRECISIONS * coefficients)
        change = np.abs(terms @ step).max()
        coefficients += step / max(change / 2, 1)  # a long step could overshoot
        if change < 1e-3:
            break
    return np.minimum(_TERMS @ coefficients, 0), np.linalg.inv(information).astype(float)
