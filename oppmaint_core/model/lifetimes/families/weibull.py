"""The Weibull family, whose hazard rises or falls as a power of age."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, ClassVar, Literal, Self

from pydantic import model_validator

from oppmaint_core.i18n import N_, tr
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
        # With a large shape, H underflows at young ages. Failure is negligible there, so MRL = M - age.
        share = np.where(hazard < DEEP_TAIL, 1 - age / self.mean(), upper * np.exp(hazard))
        if (deep := upper < DEEP_TAIL).any():
            share = np.where(deep, np.exp(log_scaled_upper_gamma(order, hazard)), share)
        return share


class Weibull(LifetimeFamily):
    family: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Scale | None = None
    mean: Scale | None = None

    label: ClassVar[str] = N_("Weibull")
    parameters: ClassVar[dict[str, Parameter]] = {"shape": SHAPE, "scale": SCALE, "mean": MEAN}
    curves: ClassVar[type[Curves]] = WeibullCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1, 1)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.scale is None) == (self.mean is None):
            raise ValueError(tr("a weibull lifetime takes either scale or mean. Give exactly one"))
        return self

    @classmethod
    def forms(cls) -> tuple[Form, ...]:
        return (
            Form(cls.label, cls.key(), ("shape", "scale")),
            Form(N_("Weibull, by its mean"), cls.key(), ("shape", "mean")),
        )

    def shape_and_log_scale(self) -> tuple[float, float]:
        if self.mean is not None:
            return self.shape, math.log(self.mean) - math.lgamma(1 + 1 / self.shape)
        assert self.scale is not None
        return self.shape, math.log(self.scale)
