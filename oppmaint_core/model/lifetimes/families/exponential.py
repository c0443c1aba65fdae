"""The exponential family, whose hazard is the same at every age."""

from __future__ import annotations

import math
from typing import ClassVar, Literal

from oppmaint_core.i18n import N_
from oppmaint_core.model.lifetimes.families.weibull import WeibullCurves
from oppmaint_core.model.lifetimes.family import (
    MEAN,
    Curves,
    LifetimeFamily,
    Parameter,
    Scale,
    ShapeRule,
)


class Exponential(LifetimeFamily):
    family: Literal["exponential"] = "exponential"
    mean: Scale

    label: ClassVar[str] = N_("Exponential")
    parameters: ClassVar[dict[str, Parameter]] = {"mean": MEAN}
    # It is the Weibull of shape 1.
    curves: ClassVar[type[Curves]] = WeibullCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1, 0)

    def shape_and_log_scale(self) -> tuple[float, float]:
        return 1.0, math.log(self.mean)

    @classmethod
    def parameters_from(cls, shape: float, log_scale: float) -> dict[str, float]:
        return {"mean": math.exp(log_scale)}
