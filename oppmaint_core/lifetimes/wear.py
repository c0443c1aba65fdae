"""Lifetimes in plain words: wear patterns for when there is no history, and descriptions."""

from typing import NamedTuple

import numpy as np

from oppmaint_core import formatting as fmt
from oppmaint_core.lifetimes.families import LIFETIME_CLASSES, Lifetime, Weibull
from oppmaint_core.lifetimes.lifetime_set import LifetimeSet

FAMILY_LABELS = {family: cls.label for family, cls in LIFETIME_CLASSES.items()}
SOURCE_LABELS = {"given": "Given", "assumed": "Assumed", "fitted": "Fitted", "unknown": "No guess"}
# What stands in for a lifetime whose source is "unknown".
NO_GUESS = Weibull(shape=1.5, mean=20.0 * fmt.DAYS_PER_YEAR)
_MOST_YEARS = 1000


class WearPattern(NamedTuple):
    # As a spreadsheet spells it.
    key: str
    label: str
    hint: str
    # Of a Weibull lifetime.
    shape: float


WEAR_PATTERNS = (
    WearPattern(
        "early", "Fails early", "The risk falls with age: a part that has lasted is the safer one.", 0.7
    ),
    WearPattern("random", "Fails at random", "Age makes no difference, as with fuses and most boards.", 1.0),
    WearPattern("slow", "Wears slowly", "The risk creeps up with age, as with connectors.", 1.5),
    WearPattern("steady", "Wears steadily", "The risk clearly grows with age, as with relays and fans.", 2.5),
    WearPattern("sharp", "Wears out sharply", "Few fail young, and most fail near the mean life.", 4.0),
)


def pattern_of(lifetime: Lifetime) -> WearPattern | None:
    """The pattern that a lifetime was given as, if it was."""
    if isinstance(lifetime, Weibull) and lifetime.mean is not None:
        return next((pattern for pattern in WEAR_PATTERNS if pattern.shape == lifetime.shape), None)
    return None


def kind_of(lifetime: Lifetime) -> str:
    pattern = pattern_of(lifetime)
    return pattern.label if pattern else FAMILY_LABELS[lifetime.family]


def parameters_of(lifetime: Lifetime) -> dict[str, float]:
    return lifetime.model_dump(exclude={"family"}, exclude_none=True)


def life_text(days: float) -> str:
    """A fit can put a part's life beyond any meaning."""
    return (
        f"over {fmt.number(_MOST_YEARS)}\u00a0y" if days > _MOST_YEARS * fmt.DAYS_PER_YEAR else fmt.age(days)
    )


def mean_lives(lifetimes: list[Lifetime]) -> list[float]:
    return [float(days) for days in LifetimeSet(lifetimes).mean()] if lifetimes else []


def age_when_failed(lifetime: Lifetime, share: float) -> float:
    """The age by which this share of new parts has failed."""
    return float(LifetimeSet([lifetime]).age_at_hazard(-np.log1p(-np.array([share])))[0])


def summary_of(lifetime: Lifetime) -> str:
    tenth, half = (life_text(age_when_failed(lifetime, share)) for share in (0.1, 0.5))
    return f"1 in 10 fails by {tenth}, and half by {half}."
