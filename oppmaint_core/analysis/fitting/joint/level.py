"""The fleet's level: the ratio of the failures that came to those that ages explain, as it drifts in time.

The present level comes from a local-level model, filtered on a grid. The filter averages over how fast the
level moves and how much single months burst, and one of its choices is that the level never moves at all.
"""

import cmath
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.history.tables import History, sums
from oppmaint_core.analysis.fitting.joint.cells import Cells
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.fleet import YEAR_DAYS, Season

MONTH = 30
_MOST_STEPS = 42
# More cells than this are sampled before they are split, which would otherwise be the slowest step.
_MOST_CELLS = 6000
_LOG_LEVELS = np.linspace(-4.5, 4.5, 151)
LEVELS = np.exp(_LOG_LEVELS)
# Each month the log level takes a normal step with some chance: (that chance, its spread, the prior weight).
_DRIFTS = np.array(
    [(0, 1, 0.6), (1, 0.05, 0.1), (1, 0.12, 0.08), (1, 0.3, 0.06), (0.06, 0.3, 0.08), (0.06, 1, 0.08)]
)
# The spread of a month's own multiplier, with its prior weight.
_BURSTS = np.array([(0.001, 0.55), (0.12, 0.2), (0.3, 0.15), (0.6, 0.1)])
# The level leaves 1 as the posterior chance of a drift rises between these.
_DRIFT_SHOWS = (0.55, 0.8)
_MOST_PERIODS, _LATE_STEPS = 10, 2
_FEWEST_SEASONAL_STEPS, _LARGEST_SWING = 24, 0.8
# A change of level, or a season, must be this much likelier than none, as a log.
_EVIDENCE = 5.0
# Products of chances smaller than this would be subnormal numbers, with which arithmetic is very slow.
_NEGLIGIBLE = 1e-140


class Drift(NamedTuple):
    level: float
    # These are variances of logarithms: of the present level, of a month's step, and of a month's burst.
    doubt: float
    step: float
    burst: float
    # The posterior chance that the level neither drifts nor bursts.
    steady: float
    # The log marginal likelihood of the counts, up to a constant.
    evidence: float = 0.0

    def variance_over(self, days: float) -> float:
        """Give the variance of the log of the mean level over the coming days."""
        months = days / MONTH
        return self.doubt + self.step * months / 3 + self.burst / max(months, 1)


@dataclass(frozen=True)
class Calendar:
    """The failures that came, and those expected at a level of 1, in equal steps up to the last day known."""

    last_days: Floats
    failures: Floats
    expected: Floats

    @classmethod
    def of(
        cls,
        history: History,
        cells: Cells,
        weights: Floats,
        cumulative_hazard: Callable[[Indices, Floats], Floats],
        failures: Floats,
        *,
        monthly: bool = False,
    ) -> "Calendar":
        """`weights` multiply the cells' hazards, and `failures` has a count for each visit.

        The steps cover the whole history or, if `monthly`, the latest months. The first takes in all before.
        """
        visits = history.visits
        span = history.known_until - visits.day[failures > 0].min(initial=history.known_until) + 1
        width = MONTH if monthly else max(MONTH, math.ceil(span / _MOST_STEPS))
        last_days = history.known_until - width * np.arange(min(math.ceil(span / width), _MOST_STEPS), -1, -1)
        clocks = np.array([history.clocks_on(day) for day in last_days])
        came = (visits.clock <= clocks[:, visits.unit]) @ failures
        due = _expected_until(history, clocks, cells, weights, cumulative_hazard)
        return cls(last_days, np.diff(came, prepend=0), np.maximum(np.diff(due, prepend=0), 0))

    @property
    def months(self) -> float:
        """Give the length of a step."""
        return float(self.last_days[-1] - self.last_days[-2]) / MONTH

    def _complete_steps(self) -> int:
        """Leave out the last month or two if they are far too quiet. Many exports list only finished jobs."""
        before = slice(-_LATE_STEPS - 6, -_LATE_STEPS)
        usual = self.expected * self.failures[before].sum() / max(self.expected[before].sum(), 1e-9)
        is_short = (self.failures < 0.6 * usual) & (special.pdtr(self.failures, usual) < 0.01)
        # A fleet that has had as quiet a month in the year before may well have another.
        shares = np.where(usual >= 1, self.failures / np.maximum(usual, 1), 1)
        shares[0] = 1  # this step may be the time before any failure
        is_short &= shares < shares[-_LATE_STEPS - 12 : -_LATE_STEPS].min(initial=1)
        return len(usual) - int(is_short[::-1][:_LATE_STEPS].cumprod().sum())

    @property
    def days_not_exported(self) -> float:
        """Give the days at the end whose jobs seem not to be on file yet."""
        return float(self.last_days[-1] - self.last_days[self._complete_steps() - 1])

    def drift(self) -> Drift:
        """Filter the level through the steps whose jobs are all on file."""
        return self._drift_through(self._complete_steps())

    def _drift_through(self, steps: int) -> Drift:
        """Take each step's count as negative binomial, since its burst has a gamma distribution."""
        months = self.months
        shape = (months / _BURSTS[:, 0] ** 2)[:, None]
        failures, mean = self.failures[:steps, None, None], self.expected[:steps, None, None] * LEVELS + 1e-9
        logs = special.gammaln(shape + failures) - special.gammaln(shape) - shape * np.log1p(mean / shape)
        return filtered(logs + failures * np.log(mean / (shape + mean)), months)

    def seasonal(self) -> tuple[Season | None, Drift]:
        """Give the yearly wave, if one explains the months clearly better than drift, and the drift left.

        The wave is fitted by harmonic regression, beside a cubic trend, and is shrunk as by James and Stein.
        """
        complete = self._complete_steps()
        drift, steps = self._drift_through(complete), np.arange(1, complete)
        usual = self.expected[steps] * self.failures.sum() / max(self.expected.sum(), 1e-9)
        if drift.steady > 0.5 or (usual >= 1).sum() < _FEWEST_SEASONAL_STEPS:
            return None, drift
        width = self.months * MONTH
        years = (self.last_days[steps] - width / 2 - self.last_days[-1]) / YEAR_DAYS
        terms = np.column_stack((np.cos(2 * np.pi * years), np.sin(2 * np.pi * years), np.vander(years, 4)))
        logs, weights = np.log((self.failures[steps] + 0.5) / (usual + 0.5)), np.sqrt(usual)
        wave = complex(*np.linalg.lstsq(terms * weights[:, None], logs * weights)[0][:2])
        peak = date.fromordinal(round(self.last_days[-1] + cmath.phase(wave) / (2 * np.pi) % 1 * YEAR_DAYS))

        def left_by(swing: float) -> tuple[Season, Drift]:
            season = Season(swing=round(min(swing, _LARGEST_SWING), 3), peak=peak)
            means = [1.0, *(season.mean(day, width) for day in self.last_days[:-1])]
            # Two likelihoods can be compared only if they are of the same months.
            return season, replace(self, expected=self.expected * means)._drift_through(complete)

        gain = left_by(abs(wave))[1].evidence - drift.evidence
        return left_by(abs(wave) * (1 - 1 / gain)) if gain > _EVIDENCE else (None, drift)

    def period_ends(self) -> tuple[float, ...]:
        """Find the days after which the level changed, by binary segmentation."""
        came, due = np.append(0, self.failures.cumsum()), np.append(0, self.expected.cumsum())
        cuts = [0, len(self.failures)]
        while len(cuts) <= _MOST_PERIODS and len(free := np.setdiff1d(np.arange(cuts[-1]), cuts)):
            after = np.searchsorted(cuts, free)
            start, end = np.array(cuts)[after - 1], np.array(cuts)[after]
            left, right, whole = (
                special.rel_entr(came[b] - came[a], due[b] - due[a] + 1e-3)
                for a, b in ((start, free), (free, end), (start, end))
            )
            if (gains := left + right - whole).max() < _EVIDENCE:
                break
            cuts = sorted([*cuts, int(free[gains.argmax()])])
        return tuple(float(self.last_days[cut - 1]) for cut in cuts[1:-1])


def _expected_until(
    history: History,
    clocks: Floats,
    cells: Cells,
    weights: Floats,
    cumulative_hazard: Callable[[Indices, Floats], Floats],
) -> Floats:
    """Give the failures expected until each row of `clocks`: of the cells that are over, and those begun."""
    lives, steps = history.lives, len(clocks)
    unit, component, new_at = lives.unit[cells.life], lives.component[cells.life], lives.new_at[cells.life]
    # With all units laid end to end, one search finds the ends of steps that fall within each cell.
    offsets = (history.units.end.max() + 1) * np.arange(len(history.units))
    ends, born = (clocks + offsets).T.ravel(), new_at + offsets[unit]
    first, last = (np.searchsorted(ends, born + ages - 1e-4) for ages in (cells.first_age, cells.last_age))
    at_first = cumulative_hazard(component, cells.first_age)
    whole = np.maximum(cumulative_hazard(component, cells.last_age) - at_first, 0)

    split = np.flatnonzero(last > first)
    split = split[np.lexsort((first[split] % steps, (last[split] - 1) % steps))]
    weights = weights.copy()
    weights[split] *= _sampled(weights[split] * whole[split])
    splits = (last - first) * (weights > 0)
    cell = np.repeat(np.arange(len(unit)), splits)
    end = np.arange(len(cell)) + (last - splits.cumsum())[cell]
    so_far = cumulative_hazard(component[cell], np.maximum(ends[end] - born[cell], 0)) - at_first[cell]
    over = sums(last - unit * steps, weights * whole, steps + 1)[:-1].cumsum()
    return over + sums(end % steps, weights[cell] * so_far, steps)


def _sampled(sizes: Floats) -> Floats:
    """Draw a systematic sample with chances in proportion to size. Give what each member stands for, or 0."""
    if len(sizes) <= _MOST_CELLS:
        return np.ones(len(sizes))
    chances = np.clip(sizes * _MOST_CELLS / max(sizes.sum(), 1e-300), 1e-300, 1)
    return np.asarray(np.diff(np.floor(chances.cumsum() + 0.5), prepend=0) / chances)


def filtered(logliks: Floats, months: float) -> Drift:
    """Follow a level through steps of so many months. The axes are the step, the burst, and `LEVELS`."""
    # The axes of the belief are the kind of drift, the kind of burst, and the level.
    belief = _DRIFTS[:, 2, None, None] * _BURSTS[:, 1, None] * np.exp(-(_LOG_LEVELS**2) / 2)
    evidence = 0.0
    for logs in logliks:
        belief = (belief @ _moves(months)) * np.exp(logs - logs.max()) + _NEGLIGIBLE
        total = belief.sum()
        belief /= total
        evidence += math.log(total) + logs.max()
    drifting = belief[1:].sum(axis=(0, 1))
    log_level = float(drifting @ _LOG_LEVELS)
    return Drift(
        math.exp(log_level * np.interp(drifting.sum(), _DRIFT_SHOWS, (0, 1))),
        float(drifting @ _LOG_LEVELS**2 - log_level**2),
        float(belief.sum(axis=(1, 2)) @ (_DRIFTS[:, 0] * _DRIFTS[:, 1] ** 2)),
        float(belief.sum(axis=(0, 2)) @ _BURSTS[:, 0] ** 2),
        float(belief[0, 0].sum()),
        float(evidence),
    )


@cache
def _moves(months: float) -> Floats:
    """Give, for each kind of drift, the chance of moving from each level to each other in one step."""
    rate, spread = _DRIFTS[:, 0, None, None] * months, _DRIFTS[:, 1, None, None]
    steps = np.exp(-((_LOG_LEVELS[:, None] - _LOG_LEVELS) ** 2) / (2 * spread**2 * np.maximum(rate, 1)))
    steps, chance = steps * (steps > _NEGLIGIBLE), np.minimum(rate, 1)
    return np.asarray(
        chance * steps / steps.sum(axis=2, keepdims=True) + (1 - chance) * np.eye(len(_LOG_LEVELS))
    )
