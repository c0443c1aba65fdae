"""Groups of units or parts that fail more than others of the same age: a build period, a trait or a lot.

Build periods are found by a scan statistic (Kulldorff, 1997) over windows of the calendar. Every group is
first screened by its counts, and the most striking get the log-rank test.
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.watch.alarm import MOST_BARS, Alarm, Bar
from oppmaint_core.analysis.watch.exposure import Exposure, Origin, PartSpells, Scope
from oppmaint_core.analysis.watch.half_years import excess_within_half_years
from oppmaint_core.analysis.watch.log_rank import Excess
from oppmaint_core.analysis.watch.significance import (
    FEWEST_UNITS,
    LEAST_RATIO,
    chance_of_deviance,
    extra_variance,
    is_significant,
    poisson_deviance,
)
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.history.records.acknowledgement import AlarmKind, AlarmSubject

# Build periods are scanned in steps of a month, in windows of these many months.
_STEP_DAYS = 30
_WINDOW_STEPS = (1, 2, 3, 4, 6, 9, 12, 18, 24, 36, 54)
_TESTED = 5
_LEAST_SCREENED_DEVIANCE = 5.0
_EDGE_ROUNDS = 3
# The log-likelihood ratio by which later units must look normal for a bad build period to count as over.
_EVIDENCE_OF_AN_END = 3.0
# The test in `half_years` allows a p-value this many times larger. Its fit adds noise, which should not undo
# a finding that only just passed the first test.
_SECOND_TEST_LENIENCY = 10


class Finding(NamedTuple):
    """This is a candidate alarm. Of several that would explain the same failures, only one is raised."""

    alarm: Alarm
    # Twice its log-likelihood ratio, by which candidates are ranked.
    deviance: float
    # All spells, with the hazard of those that it concerns raised by its ratio.
    explained: PartSpells


def group_findings(exposure: Exposure, scope: Scope, scopes: int) -> Iterator[Finding]:
    """Yield the most striking group of each kind, if it is significant among the tests of all `scopes`."""
    search = _GroupScan(exposure, scope, scopes)
    if search.has_enough_failures:
        yield from search.build_period()
        yield from search.traits()
        yield from search.lots()


class _GroupScan:
    def __init__(self, exposure: Exposure, scope: Scope, scopes: int) -> None:
        self._exposure, self._scope, self._scopes, spells = exposure, scope, scopes, scope.spells
        self._units, self._risk = spells.unit, spells.risk_sets(scope.returns_in(spells))
        self._observed, self._expected = self._risk.failures, self._risk.expected()
        self._unit_variance = extra_variance(self._by_unit(self._observed), self._by_unit(self._expected))

    @property
    def has_enough_failures(self) -> bool:
        return int(np.count_nonzero(self._observed)) >= FEWEST_UNITS

    def _by_unit(self, amounts: Floats) -> Floats:
        return np.bincount(self._units, amounts).astype(float)

    def build_period(self) -> Iterator[Finding]:
        """Test periods of manufacture. Only original parts count, since spares were made at other times."""
        exposure = self._exposure
        original = np.isin(self._scope.spells.origin, (Origin.ORIGINAL, Origin.PERHAPS_ORIGINAL))
        days = np.where(original, exposure.new_on[self._units], np.nan)
        if not (known := ~np.isnan(days)).any():
            return
        # Steps are tied to the calendar, so that the windows stay put from one look to the next.
        origin = days[known].min() // _STEP_DAYS
        steps = np.where(known, days // _STEP_DAYS - origin, -1).astype(np.intp)
        observed, expected = (np.append(0, np.cumsum(each)) for each in self._totals(steps))
        windows = _windows(np.unique(steps[known]))
        observed, expected = (each[windows[1]] - each[windows[0]] for each in (observed, expected))
        groups = ((steps >= windows[0, n]) & (steps < windows[1, n]) for n in _screened(observed, expected))
        if (group := self._most_striking("build_period", list(groups), windows.shape[1])) is None:
            return
        first, last = self._edges(days, group)
        group = (days >= first) & (days <= last)
        width = max(last - first + 1, _STEP_DAYS)
        # The chart has the period itself, and periods as long on either side.
        places = np.where(days > last, np.ceil((days - last) / width), np.floor((days - first) / width))
        shown = np.unique(places[known])
        shown = np.sort(shown[np.argsort(np.abs(shown))[:MOST_BARS]])
        labels = [Bar("", date.fromordinal(int(days[places == each].min())), 0, 0) for each in shown]
        found = self._finding(
            AlarmSubject(kind="build_period", first=date.fromordinal(first), last=date.fromordinal(last)),
            group,
            np.flatnonzero((exposure.new_on >= first) & (exposure.new_on <= last)),
            [(label, places == each) for label, each in zip(labels, shown, strict=True)],
        )
        has_ended = self._gains(group)[days > last].sum() < -_EVIDENCE_OF_AN_END
        reach = {"spares": self._bad_spares(first), "may_go_on": not has_ended}
        yield found._replace(alarm=found.alarm.model_copy(update=reach))

    def _gains(self, group: Flags) -> Floats:
        """Give each spell's log-likelihood ratio, for this group's raised hazard against the normal one."""
        ratio = self._risk.excess_of(group).ratio
        return np.asarray(self._observed * np.log(ratio) - (ratio - 1) * self._risk.expected(group, ratio))

    def _bad_spares(self, first: int) -> tuple[int, float] | None:
        """Test the spares fitted since a day against earlier ones. A change of supplier affects them too."""
        spells = self._scope.spells
        group = (spells.origin == Origin.REPLACEMENT) & (self._exposure.first_days(spells) >= first)
        if self._scope.component is None or not self._observed[group].any():
            return None
        excess = self._risk.excess_of(group)
        if not is_significant("build_period", self._chance(group, excess), 1):
            return None
        return round(self._observed[group].sum()), float(
            self._risk.expected(group, excess.ratio)[group].sum()
        )

    def _edges(self, days: Floats, group: Flags) -> tuple[int, int]:
        """Refine a period's first and last day by maximum likelihood, as two change points."""
        known = ~np.isnan(days)
        distinct, which = np.unique(days[known], return_inverse=True)
        for _ in range(_EDGE_ROUNDS):
            sums = np.append(0, np.cumsum(np.bincount(which, self._gains(group)[known])))
            failed = np.sort(days[group & (self._observed > 0)])
            middle = int(np.searchsorted(distinct, failed[len(failed) // 2]))
            first = distinct[np.argmin(sums[: middle + 1])]
            last = distinct[middle + np.argmax(sums[middle + 1 :])]
            group = (days >= first) & (days <= last)
        return int(first), int(last)

    def traits(self) -> Iterator[Finding]:
        for trait, values in self._exposure.traits.items():
            names, of_unit = np.unique(values, return_inverse=True)
            of_unit[np.array(values) == ""] = -1
            labels = of_unit[self._units]
            if (found := self._striking_label("trait", labels, len(self._exposure.traits))) is not None:
                subject = AlarmSubject(kind="trait", trait=trait, value=str(names[found]))
                bars = self._largest(labels, found, names.tolist())
                yield self._finding(subject, labels == found, np.flatnonzero(of_unit == found), bars)

    def lots(self) -> Iterator[Finding]:
        spells, names = self._scope.spells, self._exposure.lots
        labels = np.where(spells.origin == Origin.REPLACEMENT, spells.lot, -1)
        if self._scope.component and (found := self._striking_label("lot", labels, 1)) is not None:
            subject, group = AlarmSubject(kind="lot", value=names[found]), labels == found
            yield self._finding(subject, group, self._units[group], self._largest(labels, found, names))

    def _totals(self, labels: Indices) -> tuple[Floats, Floats]:
        """Add up the observed and the expected failures by label. A negative label is left out."""
        observed, expected = (np.bincount(labels + 1, each)[1:] for each in (self._observed, self._expected))
        return observed.astype(float), expected.astype(float)

    def _striking_label(self, kind: AlarmKind, labels: Indices, columns: int) -> int | None:
        observed, expected = self._totals(labels)
        groups = [labels == label for label in _screened(observed, expected)]
        group = self._most_striking(kind, groups, columns * int(np.count_nonzero(expected)))
        return None if group is None else int(labels[group][0])

    def _largest(self, labels: Indices, found: int, names: list[str]) -> list[tuple[Bar, Flags]]:
        """Choose the categories of a chart: the one that was found, and the largest of the others."""
        expected = self._totals(labels)[1]
        others = [int(n) for n in np.argsort(-expected) if n != found and expected[n] > 0]
        return [(Bar(names[n], None, 0, 0), labels == n) for n in [found, *others[: MOST_BARS - 1]]]

    def _most_striking(self, kind: AlarmKind, groups: list[Flags], comparisons: int) -> Flags | None:
        """Give the group with the largest deviance that stays significant, allowing for calendar time."""
        excesses = [(self._risk.excess_of(group), group) for group in groups]
        for excess, group in sorted(excesses, key=lambda pair: -pair[0].deviance):
            tests = comparisons * self._scopes
            if is_significant(kind, self._chance(group, excess), tests):
                left = excess_within_half_years(self._exposure, self._scope, group)
                if is_significant(kind, self._chance(group, left), tests / _SECOND_TEST_LENIENCY):
                    return group
        return None

    def _chance(self, group: Flags, excess: Excess) -> float:
        """Give a group's p-value, or 1 if its excess is too small or rests on too few units."""
        observed, expected = self._by_unit(self._observed * group), self._by_unit(self._expected * group)
        if excess.ratio < LEAST_RATIO or np.count_nonzero(observed) < FEWEST_UNITS:
            return 1.0
        # The more units share a group's time at risk, the more their differences cancel.
        variance = self._unit_variance * float((expected**2).sum() / expected.sum() ** 2)
        return chance_of_deviance(excess.deviance, observed.sum(), expected.sum(), variance)

    def _finding(
        self, subject: AlarmSubject, group: Flags, units: Indices, bars: list[tuple[Bar, Flags]]
    ) -> Finding:
        exposure, excess = self._exposure, self._risk.excess_of(group)
        observed, expected = self._observed, self._risk.expected(group, excess.ratio)
        alarm = Alarm(
            subject=subject.model_copy(update={"component": self._scope.component}),
            observed=round(observed[group].sum()),
            expected=float(expected[group].sum()),
            serials=exposure.serials_of(units),
            came_back=exposure.serials_of(self._units[group & (observed > 0)]),
            bars=tuple(
                bar._replace(observed=float(observed[rows].sum()), expected=float(expected[rows].sum()))
                for bar, rows in bars
            ),
        )
        multiplier = exposure.spells.multiplier.copy()
        multiplier[self._scope.rows[group]] *= excess.ratio
        return Finding(alarm, excess.deviance, replace(exposure.spells, multiplier=multiplier))


def _windows(occupied: Indices) -> Indices:
    """Give the first step of each window, and the step after its last. No two hold the same units."""
    spans = set()
    for width in _WINDOW_STEPS:
        starts = np.arange(1 - width, occupied[-1] + 1, max(width // 4, 1))
        places = np.searchsorted(occupied, [starts, starts + width]).T.tolist()
        spans |= {(occupied[first], occupied[stop - 1] + 1) for first, stop in places if first < stop}
    return np.array(sorted(spans)).T


def _screened(observed: Floats, expected: Floats) -> list[int]:
    """Pick the few groups whose counts are farthest above those expected."""
    deviances = np.where(observed > expected, poisson_deviance(observed, expected), 0)
    return [int(n) for n in np.argsort(-deviances)[:_TESTED] if deviances[n] > _LEAST_SCREENED_DEVIANCE]
