"""The gamma family, whose risk levels off in old age."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, ClassVar, Literal

from oppmaint_core.model.lifetimes.deferred import np, special
from oppmaint_core.model.lifetimes.families.weibull import Weibull, extreme_value_terms
from oppmaint_core.model.lifetimes.family import (
    DEEP_TAIL,
    Curves,
    ShapeRule,
    ShapeScaleFamily,
)
from oppmaint_core.model.lifetimes.incomplete_gamma import gamma_fraction, log_scaled_upper_gamma
from oppmaint_core.model.lifetimes.likelihood import (
    LEAST_SHAPE,
    MOST_SHAPE,
    STARTS,
    Optimum,
    Sample,
    Search,
    log_linear_search,
)
from oppmaint_core.model.lifetimes.newton import OUT_OF_BOUNDS, Local, Point, climb

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats


_SHAPE_STEP = 2e-4


class GammaCurves(Curves):
    def cumulative_hazard(self, days: Floats) -> Floats:
        scaled = days * np.exp(-self.log_scale)
        upper = special.gammaincc(self.shape, scaled)
        hazard: Floats = -np.log(upper)
        if (deep := upper < DEEP_TAIL).any():
            hazard = np.where(deep, scaled - log_scaled_upper_gamma(self.shape, scaled), hazard)
        return hazard

    def age_at_hazard(self, hazard: Floats) -> Floats:
        age: Floats = np.exp(self.log_scale) * special.gammainccinv(self.shape, np.exp(-hazard))
        return age

    def mean(self) -> Floats:
        return np.asarray(self.shape * np.exp(self.log_scale))

    def residual_share(self, age: Floats) -> Floats:
        scaled = age * np.exp(-self.log_scale)
        upper = special.gammaincc(self.shape, scaled)
        share = special.gammaincc(self.shape + 1, scaled) / upper - scaled / self.shape
        if (deep := upper < DEEP_TAIL).any():
            share = np.where(deep, (1 - gamma_fraction(self.shape, scaled)) / self.shape, share)
        return share


def _along_mean(sample: Sample, log_mean: float, log_shape: float) -> tuple[float, float, float]:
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


def _loglik(sample: Sample, log_mean: float, log_shape: float) -> Local:
    """The incomplete gamma function has no closed derivative by its shape, so that one is a difference."""
    if not math.log(LEAST_SHAPE) < log_shape < math.log(MOST_SHAPE):
        return OUT_OF_BOUNDS
    below, at, above = (_along_mean(sample, log_mean, log_shape + n * _SHAPE_STEP) for n in (-1, 0, 1))
    by_shape, cross = ((above[n] - below[n]) / (2 * _SHAPE_STEP) for n in (0, 1))
    return Local(at[0], at[1], by_shape, at[2], cross, (above[0] - 2 * at[0] + below[0]) / _SHAPE_STEP**2)


def _start(sample: Sample) -> Point:
    """Find a gamma near the Weibull fit, since each step of the gamma's own search is dear."""
    location, shape = 0.0, 1.0
    if weibull := climb(log_linear_search(extreme_value_terms, Weibull, sample).whole_loglik, STARTS[0]):
        location, shape = weibull.point[0], weibull.point[1] / sample.spread
    gone = -math.expm1(-math.exp(min(max(-location, -30), 0)))
    # The shapes agree while few parts have failed; with all failed, the gamma's is near the square.
    shape = min(max(shape ** (1 + gone), 0.1), MOST_SHAPE / 10)
    return math.log(shape / float(special.gammaincinv(shape, gone))), math.log(shape)


class Gamma(ShapeScaleFamily):
    family: Literal["gamma"] = "gamma"

    label: ClassVar[str] = "Gamma"
    curves: ClassVar[type[Curves]] = GammaCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1, 1.6)

    @classmethod
    def maximise(cls, sample: Sample, tick: Callable[[], object]) -> Optimum | None:
        def shape_and_log_scale(log_mean: float, log_shape: float) -> Point:
            return math.exp(log_shape), log_mean - log_shape

        search = Search(sample, cls, partial(_loglik, sample), shape_and_log_scale)
        return search.best([_start(sample)], tick)
