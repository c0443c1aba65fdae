"""A rise in quick returns: recent repairs come back soon more often than earlier repairs did.

The log-rank test compares them by the days since the repair, so a repair of last week counts for as long as
it has been out. Returns that come long after a repair are the control: if they rose as much, the cause is
not in the repairs.
"""

from dataclasses import replace
from datetime import date

import numpy as np

from oppmaint_core.analysis.watch.alarm import QUICK_DAYS, Alarm
from oppmaint_core.analysis.watch.exposure import Exposure, PartSpells, ServiceRuns
from oppmaint_core.analysis.watch.groups import Finding
from oppmaint_core.analysis.watch.log_rank import RiskSets
from oppmaint_core.analysis.watch.significance import (
    FEWEST_UNITS,
    LEAST_RATIO,
    chance_of_deviance,
    evident_extra_variance,
    is_significant,
)
from oppmaint_core.analysis.watch.surges import (
    BASELINE_PERIODS,
    FEWEST_BASELINE_PERIODS,
    PERIOD_DAYS,
    STRETCHES,
    period_bars,
)
from oppmaint_core.history.records.acknowledgement import AlarmSubject


def quick_return_finding(exposure: Exposure) -> Finding | None:
    """Give the most striking recent stretch of repairs, if any is significant."""
    runs = exposure.runs.where(exposure.runs.after_repair)
    findings = filter(None, (_finding(exposure, runs, periods) for periods in STRETCHES))
    return max(findings, key=lambda finding: finding.deviance, default=None)


def _finding(exposure: Exposure, repairs: ServiceRuns, periods: int) -> Finding | None:
    last_day, size = exposure.last_day, periods + BASELINE_PERIODS
    runs = repairs.where(repairs.first_day > last_day - size * PERIOD_DAYS)
    period = ((last_day - runs.first_day) // PERIOD_DAYS).astype(np.intp)
    recent, quick = period < periods, runs.returned & (runs.days <= QUICK_DAYS)
    times_back = np.bincount(runs.unit[recent & quick])
    if np.count_nonzero(times_back) < FEWEST_UNITS or len(set(period[~recent])) < FEWEST_BASELINE_PERIODS:
        return None
    weights = np.where(recent, _rise_of_later_returns(repairs, last_day, periods), 1.0)
    risk = RiskSets(
        0 * period, 0 * runs.days, np.minimum(runs.days, QUICK_DAYS), quick.astype(float), weights
    )
    excess = risk.excess_of(recent)
    observed = np.bincount(period, risk.failures, size).astype(float)
    expected = np.bincount(period, risk.expected(recent, excess.ratio), size).astype(float)
    total, usual = float(observed[:periods].sum()), float(expected[:periods].sum())
    # Several returns of one unit are less evidence than as many of different units.
    deviance = excess.deviance * int(np.count_nonzero(times_back)) / total
    scatter = evident_extra_variance(observed[periods:], expected[periods:])
    chance = chance_of_deviance(deviance, total, float(risk.expected()[recent].sum()), scatter)
    if excess.ratio < LEAST_RATIO or not is_significant("quick_returns", chance, len(STRETCHES)):
        return None
    first = date.fromordinal(last_day - periods * PERIOD_DAYS + 1)
    alarm = Alarm(
        subject=AlarmSubject(kind="quick_returns", first=first, last=date.fromordinal(last_day)),
        observed=round(total),
        expected=usual,
        serials=exposure.serials_of(runs.unit[recent]),
        came_back=exposure.serials_of(runs.unit[recent & quick]),
        bars=period_bars(last_day, periods, observed, expected),
    )
    return Finding(alarm, excess.deviance, _allowed_for(exposure, runs.where(recent), excess.ratio))


def _rise_of_later_returns(repairs: ServiceRuns, last_day: int, periods: int) -> float:
    """Give the factor by which returns long after a repair have risen in the stretch, or else 1."""
    rates = []
    for first, last in ((periods, 0), (periods + BASELINE_PERIODS, periods)):
        start = np.maximum(repairs.first_day + QUICK_DAYS, last_day - first * PERIOD_DAYS)
        end = last_day - last * PERIOD_DAYS
        days = np.maximum(np.minimum(repairs.last_day, end) - start, 0)
        rates.append(((repairs.returned & (days > 0) & (repairs.last_day <= end)).sum(), days.sum()))
    (returns, days), (returns_before, days_before) = rates
    # One is added to both, so that a handful of returns makes no great factor.
    return max(float((returns + 1) / (returns_before * days / max(days_before, 1) + 1)), 1.0)


def _allowed_for(exposure: Exposure, repairs: ServiceRuns, ratio: float) -> PartSpells:
    """Raise the hazard in the first days after these repairs, so that their returns make no surge too."""
    rest, parts = exposure.spells, []
    # Each round takes every unit's earliest repair that is left.
    while len(repairs.unit):
        earliest = np.diff(repairs.unit, prepend=-1) != 0
        now, repairs = repairs.where(earliest), repairs.where(~earliest)
        start, end = np.full((2, len(exposure.serials)), np.inf)
        start[now.unit], end[now.unit] = now.first_clock, now.first_clock + np.minimum(now.days, QUICK_DAYS)
        before, rest = rest.cut_at(start)
        during, rest = rest.cut_at(end)
        parts += [before, replace(during, multiplier=during.multiplier * ratio)]
    return PartSpells.joined([*parts, rest])
