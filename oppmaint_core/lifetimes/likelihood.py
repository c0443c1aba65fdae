"""What the families share in finding a maximum likelihood, with right censoring and left truncation.

    ln L = Σ ln f(t) over failures - Σ H(t) over survivors + Σ H(entry) over late entries

Ages are taken as logarithms about the failures' mean, so the unit of time makes no difference.
Callers silence NumPy's floating-point warnings: a trial step may overflow, and is then refused.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from oppmaint_core.lifetimes.deferred import np
from oppmaint_core.lifetimes.newton import OUT_OF_BOUNDS, Local, Point, climb

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats
    from oppmaint_core.lifetimes.family import LifetimeFamily
    from oppmaint_core.lifetimes.life_data import LifeData

# A search that leaves these bounds is running off toward a limit that is no distribution of its family.
LEAST_SHAPE, MOST_SHAPE = 1e-3, 1e6
_MOST_LOG_SCALE = 690.0
# Where a log-linear search starts, as (location, slope).
STARTS: tuple[Point, ...] = ((0.0, 1.0), (2.0, 6.0), (-2.0, 1.0))


class Optimum(NamedTuple):
    """A family's best fit, with its parameters named as in a type file."""

    parameters: dict[str, float]
    loglik: float


class LogTerms(NamedTuple):
    """The ln f of failures or the ln R of survivors, with its two derivatives by the standard score."""

    value: Floats
    first: Floats
    second: Floats


class Sample:
    """Life data with at least one failure, in centred log ages, with tied ages counted once."""

    def __init__(self, data: LifeData) -> None:
        failure_ages, failure_counts = np.unique(data.time[data.failed], return_counts=True)
        self.failure_weights = failure_counts.astype(float)
        self.failures = data.failures
        self.exposure = float((data.time - data.entry).sum())
        self.centre = float(np.log(failure_ages) @ self.failure_weights) / self.failures
        self.failure_logs: Floats = np.log(failure_ages) - self.centre
        # A survivor adds ln R(t), and a late entry takes ln R(entry) away.
        late = data.entry[data.entry > 0]
        ages, place = np.unique(np.concatenate([data.time[~data.failed], late]), return_inverse=True)
        signs = np.concatenate([np.ones(data.censored), -np.ones(len(late))])
        self.survival_weights = np.bincount(place, signs, len(ages)).astype(float)
        self.survival_logs: Floats = np.log(ages) - self.centre

        logs = np.log(data.time) - self.centre
        self.spread = max(float(logs.std()), float(np.abs(logs).max()) / 20)
        # Late entries can give the likelihood more than one peak.
        self.starts = STARTS if len(late) else STARTS[:1]
        # When every part entered late, three families tend to a hazard c / t as their scale goes to 0.
        self.edge_loglik = -math.inf
        if len(late) == len(logs):
            exposure = float(np.log1p((data.time - late) / late).sum())
            self.edge_loglik = self.failures * (math.log(self.failures / exposure) - 1)


@dataclass(frozen=True)
class Search:
    """One family's log-likelihood, in the two coordinates in which it is easiest to climb."""

    sample: Sample
    family: type[LifetimeFamily]
    loglik: Callable[[float, float], Local]
    # From the two coordinates to the shape, and the log scale of the sample's centred ages.
    shape_and_log_scale: Callable[[float, float], Point]
    # A peak that is no higher than this is beaten at the family's edge.
    edge_loglik: float = -math.inf

    def best(self, starts: Sequence[Point], tick: Callable[[], object]) -> Optimum | None:
        """Climb from each start, and give the highest peak. None means that there is no finite maximum."""

        def watched(x: float, y: float) -> Local:
            tick()
            return self.loglik(x, y)

        peaks = (climb(watched, start) for start in starts)
        peak = max((peak for peak in peaks if peak and peak.value > self.edge_loglik + 1e-7), default=None)
        if peak is None:
            return None
        shape, log_scale = self.shape_and_log_scale(*peak.point)
        log_scale += self.sample.centre
        if abs(log_scale) > _MOST_LOG_SCALE:
            return None
        # The search used the density of ln t; that of t is smaller by the factor t.
        loglik = peak.value - self.sample.failures * self.sample.centre
        return Optimum(self.family.parameters_from(shape, log_scale), loglik)


def log_linear_search(
    terms: Callable[[Floats, bool], LogTerms],
    family: type[LifetimeFamily],
    sample: Sample,
    *,
    shape_is_spread: bool = False,
) -> Search:
    """Make the search for a family in which z = slope · ln(age) - location has one standard distribution.

    `terms` describes that distribution. Without late entries the likelihood is concave in (location, slope),
    so Newton's method cannot go astray. The shape is the slope or, with `shape_is_spread`, 1 / slope.
    """
    groups = []
    for logs, weights, failed in (
        (sample.failure_logs, sample.failure_weights, True),
        (sample.survival_logs, sample.survival_weights, False),
    ):
        scaled = logs / sample.spread
        groups.append((scaled, np.array([weights, weights * scaled, weights * scaled**2]), failed))

    def loglik(location: float, slope: float) -> Local:
        if not LEAST_SHAPE < (shape := slope / sample.spread) < MOST_SHAPE:
            return OUT_OF_BOUNDS
        sums = sum(moments @ np.array(terms(slope * y - location, failed)).T for y, moments, failed in groups)
        (value, first, second), (_, first_y, second_y), (_, _, second_yy) = np.asarray(sums).tolist()
        count = sample.failures
        return Local(
            value + count * math.log(shape),
            -first,
            first_y + count / slope,
            second,
            -second_y,
            second_yy - count / slope**2,
        )

    def shape_and_log_scale(location: float, slope: float) -> Point:
        steepness = slope / sample.spread
        return 1 / steepness if shape_is_spread else steepness, location / steepness

    return Search(sample, family, loglik, shape_and_log_scale, sample.edge_loglik)
