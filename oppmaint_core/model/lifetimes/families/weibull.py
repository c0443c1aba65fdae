"""The Weibull family, whose risk rises or falls as a power of age."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from oppmaint_core.model.lifetimes.deferred import np, special
from oppmaint_core.model.lifetimes.family import (
    DEEP_TAIL,
    MEAN,
    SCALE,
    SHAPE,
    Curves,
    Form,
    LifetimeFamily,
    Parameter,
    Scale,
    Shape,
    ShapeRule,
)
from oppmaint_core.model.lifetimes.incomplete_gamma import log_scaled_upper_gamma
from oppmaint_core.model.lifetimes.likelihood import (
    STARTS,
    LogTerms,
    Optimum,
    Sample,
    log_linear_search,
)

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats


class WeibullCurves(Curves):
    def cumulative_hazard(self, days: Floats) -> Floats:
        return np.exp(self.shape * self._log_scaled(days))

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return np.exp(self.log_scale + np.log(hazard) / self.shape)

    def mean(self) -> Floats:
        return np.exp(self.log_scale + special.gammaln(1 + 1 / self.shape))

    def residual_share(self, age: Floats) -> Floats:
        # MRL/M = Q(1/k, H)·e^H
        order, hazard = 1 / self.shape, np.minimum(self.cumulative_hazard(age), 1e300)
        upper = special.gammaincc(order, hazard)
        # A steep part's H underflows while it is young, though its life is running down.
        share = np.where(hazard < DEEP_TAIL, 1 - age / self.mean(), upper * np.exp(hazard))
        if (deep := upper < DEEP_TAIL).any():
            share = np.where(deep, np.exp(log_scaled_upper_gamma(order, hazard)), share)
        return share


def extreme_value_terms(z: Floats, failed: bool) -> LogTerms:
    """The logarithm of a Weibull life follows the smallest extreme value distribution."""
    minus_hazard = -np.exp(z)
    if failed:
        return LogTerms(z + minus_hazard, 1 + minus_hazard, minus_hazard)
    return LogTerms(minus_hazard, minus_hazard, minus_hazard)


class Weibull(LifetimeFamily):
    family: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Scale | None = None
    mean: Scale | None = None

    label: ClassVar[str] = "Weibull"
    parameters: ClassVar[dict[str, Parameter]] = {"shape": SHAPE, "scale": SCALE, "mean": MEAN}
    curves: ClassVar[type[Curves]] = WeibullCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1, 1)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.scale is None) == (self.mean is None):
            raise ValueError("a weibull lifetime takes either scale or mean. Give exactly one")
        return self

    @classmethod
    def forms(cls) -> tuple[Form, ...]:
        return (
            Form(cls.label, cls.key(), ("shape", "scale")),
            Form(f"{cls.label}, by its mean", cls.key(), ("shape", "mean")),
        )

    def shape_and_log_scale(self) -> tuple[float, float]:
        if self.mean is not None:
            return self.shape, math.log(self.mean) - math.lgamma(1 + 1 / self.shape)
        assert self.scale is not None
        return self.shape, math.log(self.scale)

    @classmethod
    def maximise(cls, sample: Sample, tick: Callable[[], object]) -> Optimum | None:
        # Its profile likelihood is concave even with late entries, so one start is enough.
        return log_linear_search(extreme_value_terms, cls, sample).best(STARTS[:1], tick)
