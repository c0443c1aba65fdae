"""Maximum likelihood for the two-parameter families, with right censoring and left truncation.

    ln L = Σ ln f(t) over failures - Σ H(t) over survivors + Σ H(entry) over late entries

Ages are taken as logarithms about the failures' mean, so the unit of time makes no difference.
Callers silence NumPy's floating-point warnings: a trial step may overflow, and is then refused.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats
from oppmaint_core.fitting.newton import OUT_OF_BOUNDS, Local, Peak, Point, climb
from oppmaint_core.lifetimes.distributions import Gamma
from oppmaint_core.lifetimes.families import Family
from oppmaint_core.lifetimes.life_data import LifeData

# A search that leaves these bounds is running off toward a limit that is no distribution of its family.
_LEAST_SHAPE, _MOST_SHAPE = 1e-3, 1e6
_MOST_LOG_SCALE = 690.0
_SHAPE_STEP = 2e-4
_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
# Late entries can give the likelihood more than one peak. These are (location, slope).
_STARTS: tuple[Point, ...] = ((0.0, 1.0), (2.0, 6.0), (-2.0, 1.0))

# A function of the standard score, with its first and second derivatives.
Curve = tuple[Floats, Floats, Floats]


class Optimum(NamedTuple):
    """`shape` and `log_scale` are as in model.distributions."""

    shape: float
    log_scale: float
    loglik: float


class Sample:
    """Life data with at least one failure, in centred log ages, with tied ages counted once."""

    def __init__(self, data: LifeData) -> None:
        failure_ages, failure_counts = np.unique(data.time[data.failed], return_counts=True)
        self.failure_weights = failure_counts.astype(float)
        self.failures = data.failures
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
        self.truncated = len(late) > 0
        # When every part entered late, three families tend to a hazard c / t as their scale goes to 0.
        self.edge_loglik = -math.inf
        if len(late) == len(logs):
            exposure = float(np.log1p((data.time - late) / late).sum())
            self.edge_loglik = self.failures * (math.log(self.failures / exposure) - 1)


def _extreme_value(z: Floats, failed: bool) -> Curve:
    minus_hazard = -np.exp(z)
    return (z + minus_hazard, 1 + minus_hazard, minus_hazard) if failed else (minus_hazard,) * 3


def _normal(z: Floats, failed: bool) -> Curve:
    if failed:
        return -z * z / 2 - _LOG_ROOT_TWO_PI, -z, np.full_like(z, -1)
    hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
    return special.log_ndtr(-z), -hazard, hazard * (z - hazard)


def _logistic(z: Floats, failed: bool) -> Curve:
    log_survival = special.log_expit(-z)
    gone = -np.expm1(log_survival)
    bend = -gone * np.exp(log_survival)
    return (z + 2 * log_survival, 1 - 2 * gone, 2 * bend) if failed else (log_survival, -gone, bend)


# ln f (for failures) or ln R of the standard variable z = slope · log age - location.
_STANDARD_FORMS = {"weibull": _extreme_value, "lognormal": _normal, "loglogistic": _logistic}


def _location_scale(form: Callable[[Floats, bool], Curve], sample: Sample) -> Callable[[float, float], Local]:
    """Without late entries this is concave in (location, slope), so Newton's method cannot go astray."""
    groups = []
    for logs, weights, failed in (
        (sample.failure_logs, sample.failure_weights, True),
        (sample.survival_logs, sample.survival_weights, False),
    ):
        scaled = logs / sample.spread
        groups.append((scaled, np.array([weights, weights * scaled, weights * scaled**2]), failed))

    def loglik(location: float, slope: float) -> Local:
        if not _LEAST_SHAPE < (shape := slope / sample.spread) < _MOST_SHAPE:
            return OUT_OF_BOUNDS
        sums = sum(moments @ np.array(form(slope * y - location, failed)).T for y, moments, failed in groups)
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

    return loglik


def _gamma_at(sample: Sample, log_mean: float, log_shape: float) -> tuple[float, float, float]:
    """The log-likelihood and its first two derivatives by the log mean."""
    shape, count = math.exp(log_shape), sample.failures
    constant = shape * log_shape - shape - math.lgamma(shape)
    excess = float(np.expm1(sample.failure_logs - log_mean) @ sample.failure_weights)
    logs, weights = sample.survival_logs - log_mean, sample.survival_weights
    hazard = Gamma(np.array(shape), np.array(-log_shape)).cumulative_hazard(np.exp(logs))
    beyond = np.expm1(logs)
    rate = np.exp(shape * (logs - beyond) + constant + hazard)  # dH / d ln t
    return (
        count * constant - shape * (count * log_mean + excess) - float(hazard @ weights),
        shape * excess + float(rate @ weights),
        -shape * (excess + count) - float((rate * (rate - shape * beyond)) @ weights),
    )


def _gamma(sample: Sample, log_mean: float, log_shape: float) -> Local:
    """The incomplete gamma function has no closed derivative by its shape, so that one is a difference."""
    if not math.log(_LEAST_SHAPE) < log_shape < math.log(_MOST_SHAPE):
        return OUT_OF_BOUNDS
    below, at, above = (_gamma_at(sample, log_mean, log_shape + n * _SHAPE_STEP) for n in (-1, 0, 1))
    by_shape, cross = ((above[n] - below[n]) / (2 * _SHAPE_STEP) for n in (0, 1))
    return Local(at[0], at[1], by_shape, at[2], cross, (above[0] - 2 * at[0] + below[0]) / _SHAPE_STEP**2)


def _gamma_start(sample: Sample) -> Point:
    """A gamma near the Weibull fit, since each step of the gamma's own search is dear."""
    location, shape = 0.0, 1.0
    if weibull := climb(_location_scale(_extreme_value, sample), _STARTS[0]):
        location, shape = weibull.point[0], weibull.point[1] / sample.spread
    gone = -math.expm1(-math.exp(min(max(-location, -30), 0)))
    # The shapes agree while few parts have failed; with all failed, the gamma's is near the square.
    shape = min(max(shape ** (1 + gone), 0.1), _MOST_SHAPE / 10)
    return math.log(shape / float(special.gammaincinv(shape, gone))), math.log(shape)


def _highest_peak(family: Family, sample: Sample, tick: Callable[[], object]) -> Peak | None:
    def watched(function: Callable[[float, float], Local], x: float, y: float) -> Local:
        tick()
        return function(x, y)

    if family == "gamma":
        return climb(partial(watched, partial(_gamma, sample)), _gamma_start(sample))
    function = partial(watched, _location_scale(_STANDARD_FORMS[family], sample))
    # The Weibull's profile likelihood is concave even with late entries.
    starts = _STARTS if sample.truncated and family != "weibull" else _STARTS[:1]
    peaks = (climb(function, start) for start in starts)
    return max((peak for peak in peaks if peak and peak.value > sample.edge_loglik + 1e-7), default=None)


def maximise(family: Family, sample: Sample, tick: Callable[[], object]) -> Optimum | None:
    """None when the likelihood has no finite maximum. `tick` is called at each step, and may raise."""
    if (peak := _highest_peak(family, sample, tick)) is None:
        return None
    x, y = peak.point
    if family == "gamma":
        shape, log_scale = math.exp(y), x - y
    else:
        slope = y / sample.spread
        shape, log_scale = 1 / slope if family == "lognormal" else slope, x / slope
    log_scale += sample.centre
    if abs(log_scale) > _MOST_LOG_SCALE:
        return None
    # The search used the density of ln t; that of t is smaller by the factor t.
    return Optimum(shape, log_scale, peak.value - sample.failures * sample.centre)
