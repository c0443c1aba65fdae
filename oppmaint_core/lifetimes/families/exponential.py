"""The exponential family, whose risk is the same at every age."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Literal

from oppmaint_core.lifetimes.families.weibull import WeibullCurves
from oppmaint_core.lifetimes.family import (
    MEAN,
    Curves,
    LifetimeFamily,
    Parameter,
    Scale,
    ShapeRule,
)
from oppmaint_core.lifetimes.likelihood import (
    Optimum,
    Sample,
)

if TYPE_CHECKING:
    pass


class Exponential(LifetimeFamily):
    family: Literal["exponential"] = "exponential"
    mean: Scale

    label: ClassVar[str] = "Exponential"
    parameters: ClassVar[dict[str, Parameter]] = {"mean": MEAN}
    # It is the Weibull of shape 1.
    curves: ClassVar[type[Curves]] = WeibullCurves
    shape_rule: ClassVar[ShapeRule] = ShapeRule(1, 0)

    def shape_and_log_scale(self) -> tuple[float, float]:
        return 1.0, math.log(self.mean)

    @classmethod
    def parameters_from(cls, shape: float, log_scale: float) -> dict[str, float]:
        return {"mean": math.exp(log_scale)}

    @classmethod
    def maximise(cls, sample: Sample, tick: Callable[[], object]) -> Optimum | None:
        mean = sample.exposure / sample.failures
        return Optimum({"mean": mean}, -sample.failures * (math.log(mean) + 1))
