"""Each family's maximum likelihood, with the analytic derivatives that make it quick and exact."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.life_data.likelihood import (
    LEAST_SHAPE,
    MOST_SHAPE,
    OUT_OF_BOUNDS,
    STARTS,
    Local,
    LogSample,
    LogTerms,
    Optimum,
    Point,
    Search,
    climb,
    log_linear_search,
)
from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.families import Exponential, Family, Gamma, Loglogistic, Lognormal, Weibull
from oppmaint_core.model.lifetimes.families.gamma import GammaCurves

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
_SHAPE_STEP = 2e-4


def maximise(family: Family, sample: LogSample, tick: Callable[[], object]) -> Optimum | None:
    """Find the likelihood's maximum, if it has a finite one. `tick` is called often, and may raise."""
    match family:
        case "exponential":
            return _exponential(sample, tick)
        case "weibull":
            # Its profile likelihood is concave even with late entries, so one start is enough.
            return log_linear_search(_extreme_value_terms, Weibull, sample).best(STARTS[:1], tick)
        case "lognormal":
            return log_linear_search(_normal_terms, Lognormal, sample, shape_is_spread=True).best(
                sample.starts, tick
            )
        case "loglogistic":
            return log_linear_search(_logistic_terms, Loglogistic, sample).best(sample.starts, tick)
        case "gamma":
            search = Search(sample, Gamma, partial(_gamma_loglik, sample), lambda x, y: (math.exp(y), x - y))
            return search.best([_gamma_start(sample)], tick)
    raise ValueError(f"No search is written for the family {family}")


def _exponential(sample: LogSample, tick: Callable[[], object]) -> Optimum | None:
    if not len(sample.intervals):
        mean = sample.exposure / sample.failures
        return Optimum({"mean": mean}, -sample.failures * (math.log(mean) + 1))
    weibull = log_linear_search(_extreme_value_terms, Weibull, sample)

    def loglik(log_mean: float, idle: float) -> Local:
        # The search takes two coordinates. The second does nothing, and has its peak at 0.
        at = weibull.loglik(log_mean, sample.spread)
        return Local(at.value - idle**2 / 2, at.x, -idle, at.xx, 0, -1)

    return Search(sample, Exponential, loglik, lambda log_mean, _: (1.0, log_mean)).best([(0.0, 0.0)], tick)


def _extreme_value_terms(z: Floats, failed: bool) -> LogTerms:
    """The logarithm of a Weibull life follows the smallest extreme value distribution."""
    minus_hazard = -np.exp(z)
    if failed:
        return LogTerms(z + minus_hazard, 1 + minus_hazard, minus_hazard)
    return LogTerms(minus_hazard, minus_hazard, minus_hazard)


def _normal_terms(z: Floats, failed: bool) -> LogTerms:
    if failed:
        return LogTerms(-z * z / 2 - _LOG_ROOT_TWO_PI, -z, np.full_like(z, -1))
    hazard = math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2))
    return LogTerms(special.log_ndtr(-z), -hazard, hazard * (z - hazard))


def _logistic_terms(z: Floats, failed: bool) -> LogTerms:
    log_survival = special.log_expit(-z)
    gone = -np.expm1(log_survival)
    bend = -gone * np.exp(log_survival)
    if failed:
        return LogTerms(z + 2 * log_survival, 1 - 2 * gone, 2 * bend)
    return LogTerms(log_survival, -gone, bend)


def _gamma_along_mean(sample: LogSample, log_mean: float, log_shape: float) -> tuple[float, float, float]:
    """Give the log-likelihood and its first two derivatives by the log mean."""
    shape, count = math.exp(log_shape), sample.failures
    constant = shape * log_shape - shape - math.lgamma(shape)
    excess = float(np.expm1(sample.failure_logs - log_mean) @ sample.failure_weights)
    logs, weights = sample.survival_logs - log_mean, sample.survival_weights
    hazard = GammaCurves(np.array(shape), np.array(-log_shape)).cumulative_hazard(np.exp(logs))
    beyond = np.expm1(logs)
    rate = np.exp(shape * (logs - beyond) + constant + hazard)  # dH / d ln t
    return (
        count * constant
        + shape * (sample.failure_log_sum - count * log_mean - excess)
        - float(hazard @ weights),
        shape * excess + float(rate @ weights),
        -shape * (excess + count) - float((rate * (rate - shape * beyond)) @ weights),
    )


def _gamma_loglik(sample: LogSample, log_mean: float, log_shape: float) -> Local:
    """The incomplete gamma function has no closed derivative by its shape, so that one is a difference."""
    if not math.log(LEAST_SHAPE) < log_shape < math.log(MOST_SHAPE):
        return OUT_OF_BOUNDS
    below, at, above = (_gamma_along_mean(sample, log_mean, log_shape + n * _SHAPE_STEP) for n in (-1, 0, 1))
    by_shape, cross = ((above[n] - below[n]) / (2 * _SHAPE_STEP) for n in (0, 1))
    return Local(at[0], at[1], by_shape, at[2], cross, (above[0] - 2 * at[0] + below[0]) / _SHAPE_STEP**2)


def _gamma_start(sample: LogSample) -> Point:
    """Find a gamma near the Weibull fit, since each step of the gamma's own search is dear."""
    location, shape = 0.0, 1.0
    if weibull := climb(log_linear_search(_extreme_value_terms, Weibull, sample).whole_loglik, STARTS[0]):
        location, shape = weibull[1][0], weibull[1][1] / sample.spread
    gone = -math.expm1(-math.exp(min(max(-location, -30), 0)))
    # The shapes agree while few parts have failed; with all failed, the gamma's is near the square.
    shape = min(max(shape ** (1 + gone), 0.1), MOST_SHAPE / 10)
    return math.log(shape / float(special.gammaincinv(shape, gone))), math.log(shape)
