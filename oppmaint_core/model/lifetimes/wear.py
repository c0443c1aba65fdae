"""Lifetimes in plain words: wear patterns for when there is no history, and descriptions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.model.lifetimes.deferred import np
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, Lifetime, Weibull
from oppmaint_core.model.lifetimes.learnt import NO_GUESS as NO_GUESS
from oppmaint_core.model.lifetimes.learnt import Learnt, Predictive, Source

if TYPE_CHECKING:
    from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

FAMILY_LABELS = {family: cls.label for family, cls in LIFETIME_CLASSES.items()}
SOURCE_LABELS = {"given": "Given", "assumed": "Assumed", "fitted": "Fitted", "unknown": "No guess"}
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
    """Find the wear pattern that a lifetime was given as, if it was given as one."""
    if isinstance(lifetime, Weibull) and lifetime.mean is not None:
        return next((pattern for pattern in WEAR_PATTERNS if pattern.shape == lifetime.shape), None)
    return None


def kind_of(lifetime: Lifetime) -> str:
    pattern = pattern_of(lifetime)
    return pattern.label if pattern else FAMILY_LABELS[lifetime.family]


def parameters_of(lifetime: Lifetime) -> dict[str, float]:
    return lifetime.model_dump(exclude={"family"}, exclude_none=True)


def life_text(days: float) -> str:
    """Write a length of life, but no figure beyond a thousand years, where it has no meaning."""
    return (
        f"over {fmt.number(_MOST_YEARS)}\u00a0y" if days > _MOST_YEARS * fmt.DAYS_PER_YEAR else fmt.age(days)
    )


def age_when_failed(lifetime: Predictive, share: float) -> float:
    """Give the age by which this share of new parts has failed."""
    return float(_evaluated([lifetime]).age_at_hazard(-np.log1p(-np.array([share])))[0])


def summary_of(lifetime: Predictive) -> str:
    """Sum a lifetime up in a sentence. Of a learnt one it names no age beyond those that were seen."""
    tenth, half = (age_when_failed(lifetime, share) for share in (0.1, 0.5))
    if isinstance(lifetime, Learnt) and half > lifetime.oldest_days:
        if tenth > lifetime.oldest_days:
            return f"Fewer than 1 in 10 fails by {life_text(lifetime.oldest_days)}, the greatest age seen."
        return f"1 in 10 fails by {life_text(tenth)}."
    return f"1 in 10 fails by {life_text(tenth)}, and half by {life_text(half)}."


def source_of(source: Source, learnt: Learnt | None) -> str:
    """Say in a word or two where a lifetime comes from."""
    if learnt is None:
        return SOURCE_LABELS[source]
    return "Learnt" if learnt.data_share >= 0.5 else "Partly learnt"


def _evaluated(lifetimes: Sequence[Lifetime | Predictive]) -> "LifetimeSet":
    from oppmaint_core.model.lifetimes.lifetime_set import (
        LifetimeSet,  # it loads NumPy, which start-up must not
    )

    return LifetimeSet(lifetimes)
