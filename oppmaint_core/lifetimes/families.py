"""A component's lifetime, as a unit type file states it. Times are days in operation."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from oppmaint_core.schema import Frozen, Number

Family = Literal["exponential", "weibull", "lognormal", "gamma", "loglogistic"]
FAMILIES: tuple[Family, ...] = ("exponential", "weibull", "lognormal", "gamma", "loglogistic")

Shape = Annotated[Number, Field(ge=0.02, le=10_000)]
Scale = Annotated[Number, Field(ge=1e-6, le=1e100)]


class Exponential(Frozen):
    family: Literal["exponential"] = "exponential"
    mean: Scale

    def shape_and_log_scale(self) -> tuple[float, float]:
        return 1.0, math.log(self.mean)


class Weibull(Frozen):
    family: Literal["weibull"] = "weibull"
    shape: Shape
    scale: Scale | None = None
    mean: Scale | None = None

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        if (self.scale is None) == (self.mean is None):
            raise ValueError("a weibull lifetime takes either scale or mean. Give exactly one")
        return self

    def shape_and_log_scale(self) -> tuple[float, float]:
        if self.mean is not None:
            return self.shape, math.log(self.mean) - math.lgamma(1 + 1 / self.shape)
        assert self.scale is not None
        return self.shape, math.log(self.scale)


class Lognormal(Frozen):
    family: Literal["lognormal"] = "lognormal"
    mu: Annotated[Number, Field(ge=-20, le=200)]
    sigma: Annotated[Number, Field(ge=0.001, le=30)]

    def shape_and_log_scale(self) -> tuple[float, float]:
        return self.sigma, self.mu


class _ShapeAndScale(Frozen):
    family: str
    shape: Shape
    scale: Scale

    def shape_and_log_scale(self) -> tuple[float, float]:
        return self.shape, math.log(self.scale)


class Gamma(_ShapeAndScale):
    family: Literal["gamma"] = "gamma"


class Loglogistic(_ShapeAndScale):
    family: Literal["loglogistic"] = "loglogistic"


Lifetime = Annotated[Exponential | Weibull | Lognormal | Gamma | Loglogistic, Field(discriminator="family")]
LIFETIME_CLASSES: dict[Family, type[Lifetime]] = {
    "exponential": Exponential,
    "weibull": Weibull,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "loglogistic": Loglogistic,
}
