"""What the families share in finding a maximum likelihood, with right censoring and left truncation.

    ln L = Σ ln f(t) over failures - Σ H(t) over survivors + Σ H(entry) over late entries
           + Σ ln(R(a) - R(b)) over failures between inspections at a and b

Ages are taken as logarithms about the failures' mean, so the unit of time makes no difference.
Callers silence NumPy's floating-point warnings: a trial step may overflow, and is then refused.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import optimize

from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.family import LifetimeFamily
from oppmaint_core.model.lifetimes.life_data import LifeData

Point = tuple[float, float]

# A search that leaves these bounds is running off toward a limit that is no distribution of its family.
LEAST_SHAPE, MOST_SHAPE = 1e-3, 1e6
_MOST_LOG_SCALE = 690.0
_STEP = 1e-4
# Where a log-linear search starts, as (location, slope).
STARTS: tuple[Point, ...] = ((0.0, 1.0), (2.0, 6.0), (-2.0, 1.0))
# At a peak both the gain to come and the step are tiny. On a slope that flattens out for ever, only the
# gain is, and that must not pass for a peak.
_GAIN_AT_PEAK, _STEP_AT_PEAK = 1e-7, 1e-4


class Local(NamedTuple):
    """A function's value and derivatives at one point (x, y)."""

    value: float
    x: float
    y: float
    xx: float
    xy: float
    yy: float


OUT_OF_BOUNDS = Local(-math.inf, 0, 0, -1, 0, -1)


def climb(function: Callable[[float, float], Local], start: Point) -> tuple[float, Point] | None:
    """Give the height and place of the peak reached from `start`, or None if it only rises toward an edge."""

    @lru_cache(maxsize=4)
    def downhill(x: float, y: float) -> tuple[float, Floats, Floats]:
        found = function(x, y)
        at = found if math.isfinite(sum(found)) else OUT_OF_BOUNDS
        return -at.value, -np.array([at.x, at.y]), -np.array([[at.xx, at.xy], [at.xy, at.yy]])

    def depths(point: Floats) -> tuple[float, Floats]:
        return downhill(*point)[:2]

    def bends(point: Floats) -> Floats:
        return downhill(*point)[2]

    point = optimize.minimize(
        depths,
        np.array(start),
        jac=True,
        hess=bends,
        method="trust-exact",
        options={"gtol": 1e-7, "maxiter": 100},
    ).x
    depth, slope, bend = downhill(*point)
    if not (
        math.isfinite(depth) and bend[0, 0] > 0 and np.linalg.det(bend) > 1e-12 * bend[0, 0] * bend[1, 1]
    ):
        return None
    step = -np.linalg.solve(bend, slope)
    if -step @ slope > _GAIN_AT_PEAK or (abs(step) > _STEP_AT_PEAK * np.maximum(abs(point), 1)).any():
        return None
    return -depth, (float(point[0] + step[0]), float(point[1] + step[1]))


class Optimum(NamedTuple):
    """A family's best fit, with its parameters named as in a type file."""

    parameters: dict[str, float]
    loglik: float


class LogTerms(NamedTuple):
    """The ln f of failures or the ln R of survivors, with its two derivatives by the standard score."""

    value: Floats
    first: Floats
    second: Floats


class LogSample:
    """Life data with at least one failure, in centred log ages, with tied ages counted once."""

    def __init__(self, data: LifeData) -> None:
        inspected = data.between_inspections
        exact = data.failed & ~inspected
        failure_counts = data.count[data.failed]
        self.centre = float(np.log(data.time[data.failed]) @ failure_counts / failure_counts.sum())
        self.exposure = float((data.time - data.entry) @ data.count)
        # "Failures" are from here on only those whose age is known exactly.
        self.failures = float(data.count[exact].sum())
        self.failure_logs, self.failure_weights = self._tally(data.time[exact], data.count[exact])
        self.failure_log_sum = float(self.failure_logs @ self.failure_weights)
        # Lasting to an age adds ln R of it, and a late entry takes ln R(entry) away.
        lasted, late = ~exact & (data.last_working > 0), data.entry > 0
        self.survival_logs, self.survival_weights = self._tally(
            np.append(data.last_working[lasted], data.entry[late]),
            np.append(data.count[lasted], -data.count[late]),
        )
        # A row for each interval in which parts failed: its two ends, as multiples of the centre.
        ends, place = np.unique(
            np.column_stack((data.last_working, data.time))[inspected], axis=0, return_inverse=True
        )
        self.intervals: Floats = ends / math.exp(self.centre)
        self.interval_weights = np.bincount(place.ravel(), data.count[inspected], len(ends))

        logs = np.log(data.time) - self.centre
        deviations = logs - np.average(logs, weights=data.count)
        self.spread = (
            max(math.sqrt(np.average(deviations**2, weights=data.count)), float(np.abs(logs).max()) / 20)
            or 1.0
        )
        # Late entries can give the likelihood more than one peak.
        self.starts = STARTS if late.any() else STARTS[:1]
        # When every part entered late, three families tend to a hazard c / t as their scale goes to 0.
        self.edge_loglik = -math.inf
        if late.all() and not inspected.any():
            exposure = float(np.log1p((data.time - data.entry) / data.entry) @ data.count)
            self.edge_loglik = self.failures * (math.log(self.failures / exposure) - 1)

    def _tally(self, ages: Floats, weights: Floats) -> tuple[Floats, Floats]:
        distinct, place = np.unique(ages, return_inverse=True)
        return np.log(distinct) - self.centre, np.bincount(place, weights, len(distinct)).astype(float)


@dataclass(frozen=True)
class Search:
    """One family's log-likelihood, in the two coordinates in which it is easiest to climb."""

    sample: LogSample
    family: type[LifetimeFamily]
    # Of all but the failures between inspections.
    loglik: Callable[[float, float], Local]
    # From the two coordinates to the shape, and the log scale of the sample's centred ages.
    shape_and_log_scale: Callable[[float, float], Point]
    # A peak that is no higher than this is beaten at the family's edge.
    edge_loglik: float = -math.inf

    def whole_loglik(self, x: float, y: float) -> Local:
        """Add the failures between inspections to `loglik`. Their derivatives are taken by differences."""
        known = self.loglik(x, y)
        if not len(self.sample.intervals) or not math.isfinite(known.value):
            return known
        steps = (-_STEP, 0, _STEP)
        points = np.array([self.shape_and_log_scale(x + dx, y + dy) for dx in steps for dy in steps])
        curves = self.family.curves(points[:, :1, None], points[:, 1:, None])
        rises = np.diff(curves.cumulative_hazard(self.sample.intervals))[..., 0]
        at = (np.log(-np.expm1(-rises)) @ self.sample.interval_weights).reshape(3, 3)
        by_x, by_y = (at[2] - at[0]) / (2 * _STEP), (at[:, 2] - at[:, 0]) / (2 * _STEP)
        bends = (
            np.diff(at[:, 1], 2)[0] / _STEP**2,
            (by_x[2] - by_x[0]) / (2 * _STEP),
            np.diff(at[1], 2)[0] / _STEP**2,
        )
        return Local(*np.add(known, (at[1, 1], by_x[1], by_y[1], *bends)).tolist())

    def best(self, starts: Sequence[Point], tick: Callable[[], object]) -> Optimum | None:
        """Climb from each start, and give the highest peak. None means that there is no finite maximum."""

        def watched(x: float, y: float) -> Local:
            tick()
            return self.whole_loglik(x, y)

        peaks = (climb(watched, start) for start in starts)
        peak = max((peak for peak in peaks if peak and peak[0] > self.edge_loglik + 1e-7), default=None)
        if peak is None:
            return None
        shape, log_scale = self.shape_and_log_scale(*peak[1])
        log_scale += self.sample.centre
        if abs(log_scale) > _MOST_LOG_SCALE:
            return None
        # The search used the density of ln t; that of t is smaller by the factor t.
        loglik = peak[0] - self.sample.failures * self.sample.centre - self.sample.failure_log_sum
        return Optimum(self.family.parameters_from(shape, log_scale), loglik)


def log_linear_search(
    terms: Callable[[Floats, bool], LogTerms],
    family: type[LifetimeFamily],
    sample: LogSample,
    *,
    shape_is_spread: bool = False,
) -> Search:
    """Make the search for a family in which z = slope · ln(age) - location has one standard distribution.

    `terms` describes that distribution. Without late entries the likelihood is concave in (location, slope),
    so the search cannot go astray. The shape is the slope or, with `shape_is_spread`, 1 / slope.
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
