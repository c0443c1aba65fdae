"""What the fitting charts draw: the Kaplan-Meier estimate, and lifetimes on the same footing."""

from dataclasses import dataclass

import numpy as np

from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.learnt import Predictive
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

_Z_95 = 1.959964
_MOST_STEPS = 400
_CURVE_POINTS = 120


@dataclass(frozen=True)
class KaplanMeier:
    """Survival just after each of `ages`, given survival to `start`, with pointwise 95 % limits."""

    # The youngest and the oldest age at which any part was watched.
    start: float
    end: float
    ages: Floats
    survival: Floats
    lower: Floats
    upper: Floats
    # The share failed halfway down each step: where a probability plot puts its point.
    plotting_share: Floats

    def steps(self, values: Floats) -> tuple[Floats, Floats]:
        """Give the corners of the staircase through `survival`, `lower` or `upper`."""
        corners = np.concatenate([[self.start], np.repeat(self.ages, 2), [self.end]])
        return corners, np.repeat(np.append(1.0, values), 2)

    def curve_of(self, lifetime: Predictive, ages: Floats) -> Floats:
        """Give the lifetime's survival at these ages, also given survival to `start`."""
        ahead = LifetimeSet([lifetime]).hazard_ahead(np.array([self.start]), ages - self.start)
        return np.exp(-ahead).ravel()

    def even_ages(self) -> Floats:
        return np.linspace(self.start, self.end, _CURVE_POINTS)

    def paper_ages(self) -> Floats:
        """Give ages that are evenly spread on probability paper, from a little before the first failure."""
        first = self.ages[0] if len(self.ages) else self.end
        return np.geomspace(self.start + 0.7 * (first - self.start), self.end, _CURVE_POINTS)


def _count_below(values: Floats, counts: Floats, limits: Floats) -> Floats:
    order = np.argsort(values)
    return np.asarray(np.append(0, counts[order].cumsum())[np.searchsorted(values[order], limits)])


def kaplan_meier(data: LifeData, *, failures_apart: bool = False) -> KaplanMeier:
    """Make the product-limit estimate with late entry, and Greenwood's limits on the log-log scale.

    `data` holds at least one life. Long estimates are thinned to as many steps as a chart can show.
    `failures_apart` is for lives made by `LifeData.apart`, whose failures are not at risk a second time.
    """
    ages, place = np.unique(data.time[data.failed], return_inverse=True)
    failures = np.bincount(place, data.count[data.failed], len(ages))
    counts = data.count * ~(data.failed & failures_apart)
    at_risk = np.maximum(
        _count_below(data.entry, counts, ages) - _count_below(data.time, counts, ages), failures
    )
    survival = np.cumprod(1 - failures / at_risk)
    with np.errstate(all="ignore"):
        error = np.sqrt(np.cumsum(failures / (at_risk * (at_risk - failures)))) / -np.log(survival)
        lower, upper = (survival ** np.exp(sign * _Z_95 * error) for sign in (1, -1))
    # The formula has no limits once the estimate is 0: the last upper one still holds.
    lower, upper = (
        np.where(survival > 0, lower, 0),
        np.where(survival > 0, upper, upper[survival > 0].min(initial=1)),
    )
    share = 1 - (np.append(1.0, survival[:-1]) + survival) / 2
    # Slivers of shared failures, before they add up to a whole one, would draw an enormous band.
    first = int(np.searchsorted(failures.cumsum(), 0.5))
    kept = np.unique(
        np.linspace(first, len(ages) - 1, min(len(ages) - first, _MOST_STEPS)).round().astype(int)
    )
    columns = (values[kept] for values in (ages, survival, lower, upper, share))
    return KaplanMeier(float(data.entry.min()), float(data.time.max()), *columns)


def on_weibull_paper(ages: Floats, share_failed: Floats) -> tuple[Floats, Floats]:
    """Give the coordinates in which a Weibull lifetime is a straight line. Shares of 0 and 1 have none."""
    drawable = (share_failed > 0) & (share_failed < 1)
    return np.log10(ages[drawable]), np.log(-np.log1p(-share_failed[drawable]))
