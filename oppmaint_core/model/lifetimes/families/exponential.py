"""The exponential family, whose risk is the same at every age."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, ClassVar, Literal

from oppmaint_core.model.lifetimes.families.weibull import Weibull, WeibullCurves, extreme_value_terms
from oppmaint_core.model.lifetimes.family import (
    MEAN,
    Curves,
    LifetimeFamily,
    Parameter,
    Scale,
    ShapeRule,
)
from oppmaint_core.model.lifetimes.likelihood import (
    Optimum,
    Sample,
    Search,
    log_linear_search,
)
from oppmaint_core.model.lifetimes.newton import Local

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
        if not len(sample.intervals):
            mean = sample.exposure / sample.failures
            return Optimum({"mean": mean}, -sample.failures * (math.log(mean) + 1))
        weibull = log_linear_search(extreme_value_terms, Weibull, sample)

        def loglik(log_mean: float, idle: float) -> Local:
            # The search takes two coordinates. The second does nothing, and has its peak at 0.
            at = weibull.loglik(log_mean, sample.spread)
            return Local(at.value - idle**2 / 2, at.x, -idle, at.xx, 0, -1)

        return Search(sample, cls, loglik, lambda log_mean, _: (1.0, log_mean)).best([(0.0, 0.0)], tick)
