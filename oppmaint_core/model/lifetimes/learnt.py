"""What history has taught about one component's lifetime, as a type file stores it."""

import math
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PlainSerializer, StrictInt, model_validator

from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.lifetimes.families import FAMILIES, LIFETIME_CLASSES, Lifetime, Weibull
from oppmaint_core.schema import Frozen, Number

# "unknown" marks a lifetime that only stands in until history gives one: nobody has even guessed it.
Source = Literal["given", "assumed", "fitted", "unknown"]
GUESSED: tuple[Source, ...] = ("assumed", "unknown")
# What stands in for a lifetime whose source is "unknown".
NO_GUESS = Weibull(shape=1.5, mean=20.0 * DAYS_PER_YEAR)
_DAMAGED = N_("is damaged. Delete the learnt table, and learn again")
_MOST_FIGURES = 500
_LARGEST_LOG = 690


def _split(figures: object) -> object:
    if not isinstance(figures, str):
        return figures
    try:
        return tuple(map(float, figures.split()))
    except ValueError:
        raise ValueError(tr(_DAMAGED)) from None


def _joined(figures: tuple[float, ...]) -> str:
    return " ".join(map(repr, figures))


# A row of numbers is one string in the file, because a TOML array would be written a line to each.
_IN_ONE_STRING = (
    Field(min_length=1, max_length=_MOST_FIGURES),
    BeforeValidator(_split),
    PlainSerializer(_joined),
)
Logs = Annotated[tuple[Annotated[Number, Field(ge=-_LARGEST_LOG, le=_LARGEST_LOG)], ...], *_IN_ONE_STRING]
Shapes = Annotated[tuple[Annotated[Number, Field(ge=0.001, le=10_000)], ...], *_IN_ONE_STRING]


class Draws(Frozen):
    """The draws from the posterior that belong to one family, as its `Curves` takes them."""

    family: str
    shapes: Shapes
    log_scales: Logs

    @model_validator(mode="after")
    def _usable(self) -> Self:
        if self.family not in FAMILIES or len(self.shapes) != len(self.log_scales):
            raise ValueError(tr(_DAMAGED))
        return self

    def lifetimes(self) -> list[Lifetime]:
        cls = LIFETIME_CLASSES[self.family]
        return [cls.of(*numbers) for numbers in zip(self.shapes, self.log_scales, strict=True)]


class Learnt(Frozen):
    """A posterior: the predictive survival curve, and equally likely draws of the true lifetime."""

    # The nearest lifetime of a single family. The posterior applies only while the component has this one.
    lifetime: Lifetime
    # What was believed before any history. Learning always starts here, so no life counts twice.
    prior: Lifetime
    prior_source: Source
    failures: Annotated[StrictInt, Field(ge=0)]
    lives: Annotated[StrictInt, Field(ge=0)]
    oldest_days: Annotated[Number, Field(ge=0)]
    # How far the result is independent of the prior: 0 if it follows the prior fully, 1 if not at all.
    data_share: Annotated[Number, Field(ge=0, le=1)]
    # Points of the predictive curve: ln(age in days), and ln(-ln(the chance of lasting to that age)).
    log_days: Logs
    log_hazards: Logs
    draws: tuple[Draws, ...] = Field(min_length=1, max_length=len(FAMILIES))

    @model_validator(mode="after")
    def _curve_rises(self) -> Self:
        rising = all(b - a > 1e-9 for row in (self.log_days, self.log_hazards) for a, b in pairwise(row))
        if not rising or not 2 <= len(self.log_days) == len(self.log_hazards):
            raise ValueError(tr(_DAMAGED))
        return self

    @property
    def tail_power(self) -> float:
        """Past its last point the curve fades at least exponentially, and so faster than any power."""
        return math.inf

    def family_shares(self) -> dict[str, float]:
        """Give each family's weight in the posterior, as its share of the draws."""
        total = sum(len(draws.shapes) for draws in self.draws)
        return {draws.family: len(draws.shapes) / total for draws in self.draws}


# The distribution for predictions: a stated lifetime, or a learnt one's posterior predictive curve.
Predictive = Lifetime | Learnt


def ordinary(predictive: Predictive) -> Lifetime:
    """Give a stated lifetime itself, or the single-family lifetime that approximates a learnt one."""
    return predictive.lifetime if isinstance(predictive, Learnt) else predictive
