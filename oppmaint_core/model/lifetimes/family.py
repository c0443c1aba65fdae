"""What every family of lifetimes provides. Each family is one file in `families`.

The mathematics goes through cumulative hazards H = -ln R, so that a part far beyond its life gives neither
0/0 nor overflow. Callers silence NumPy's floating-point warnings, since ln 0 and exp(huge) are expected.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, NamedTuple, Self, cast

from pydantic import Field

from oppmaint_core.i18n import N_
from oppmaint_core.model.lifetimes.deferred import np
from oppmaint_core.schema import Frozen, Number

if TYPE_CHECKING:
    from oppmaint_core.arrays import Floats

Shape = Annotated[Number, Field(ge=0.02, le=10_000)]
Scale = Annotated[Number, Field(ge=1e-6, le=1e100)]
# Below this, the incomplete gamma and beta functions lose digits and then underflow.
DEEP_TAIL = 1e-200


class Parameter(NamedTuple):
    """How a form or a table captions one key of a lifetime."""

    label: str
    # True for a length of time, which a person may also give in years or hours.
    is_days: bool = False
    # What follows its value in a sentence, where that is not simply the unit of time.
    remark: str = ""


SHAPE, SCALE, MEAN = Parameter(N_("Shape")), Parameter(N_("Scale"), True), Parameter(N_("Mean life"), True)


class Form(NamedTuple):
    """One way to type a lifetime: a family, and the keys that a person fills in."""

    label: str
    family: str
    keys: tuple[str, ...]


class ShapeRule(NamedTuple):
    """A family resembles the Weibull of shape k when its own shape is factor · k^power."""

    factor: float
    power: float


@dataclass(frozen=True)
class Curves(ABC):
    """A family's mathematics. `shape` and `log_scale` broadcast against the times given to each method."""

    shape: Floats
    log_scale: Floats

    def _log_scaled(self, days: Floats) -> Floats:
        return np.log(days) - self.log_scale

    @abstractmethod
    def cumulative_hazard(self, days: Floats) -> Floats:
        """Give -ln of the chance that a new part lasts this long."""

    @abstractmethod
    def age_at_hazard(self, hazard: Floats) -> Floats:
        """Give the inverse of `cumulative_hazard`."""

    @abstractmethod
    def mean(self) -> Floats:
        """Give the mean life, which may be infinite."""

    @abstractmethod
    def residual_share(self, age: Floats) -> Floats:
        """Give the mean residual life at `age` as a share of the mean life: MRL(a) / M."""


class LifetimeFamily(Frozen):
    """A subclass describes one family, and its instances are lifetimes as a type file states them."""

    family: str

    label: ClassVar[str]
    parameters: ClassVar[dict[str, Parameter]]
    curves: ClassVar[type[Curves]]
    shape_rule: ClassVar[ShapeRule]

    @classmethod
    def key(cls) -> str:
        """Give the family's name as a type file spells it."""
        return str(cls.model_fields["family"].default)

    @classmethod
    def forms(cls) -> tuple[Form, ...]:
        """List the ways in which a person may type such a lifetime."""
        return (Form(cls.label, cls.key(), tuple(cls.parameters)),)

    @abstractmethod
    def shape_and_log_scale(self) -> tuple[float, float]:
        """Give the two numbers that `curves` takes."""

    @classmethod
    def parameters_from(cls, shape: float, log_scale: float) -> dict[str, float]:
        """Do the reverse of `shape_and_log_scale`, naming the numbers as a type file does."""
        return {"shape": shape, "scale": math.exp(log_scale)}

    @classmethod
    def of(cls, shape: float, log_scale: float) -> Self:
        """Make a lifetime from computed numbers, without holding it to the limits of a type file."""
        parameters: dict[str, Any] = cls.parameters_from(shape, log_scale)
        return cast(Self, cls.model_construct(**parameters))

    @classmethod
    def has_shape(cls) -> bool:
        return cls.shape_rule.power != 0

    @classmethod
    def shape_for(cls, steepness: Floats) -> Floats:
        """Give the shapes at which the family resembles Weibulls of these shapes."""
        return cls.shape_rule.factor * steepness**cls.shape_rule.power

    def steepness(self) -> float:
        """Give the shape of the Weibull that this lifetime most resembles."""
        factor, power = self.shape_rule
        return float((self.shape_and_log_scale()[0] / factor) ** (1 / power)) if power else 1.0

    @property
    def tail_power(self) -> float:
        """Give p, if survival falls as t^-p at great ages. It is infinite where survival falls faster."""
        return math.inf


class ShapeScaleFamily(LifetimeFamily):
    """This is the base of the families that a type file states by a shape and a scale alone."""

    shape: Shape
    scale: Scale

    parameters: ClassVar[dict[str, Parameter]] = {"shape": SHAPE, "scale": SCALE}

    def shape_and_log_scale(self) -> tuple[float, float]:
        return self.shape, math.log(self.scale)
