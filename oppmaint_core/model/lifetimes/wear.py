"""Lifetimes in plain words: wear patterns for when there is no history, and descriptions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.lifetimes.deferred import np
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, Lifetime, Weibull
from oppmaint_core.model.lifetimes.learnt import NO_GUESS as NO_GUESS
from oppmaint_core.model.lifetimes.learnt import Learnt, Predictive, Source

if TYPE_CHECKING:
    from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

# These labels, and those of the wear patterns, are passed to `tr` when they are shown.
FAMILY_LABELS = {family: cls.label for family, cls in LIFETIME_CLASSES.items()}
SOURCE_LABELS = {
    "given": N_("Given"),
    "assumed": N_("Assumed"),
    "fitted": N_("Fitted"),
    "unknown": N_("No guess"),
}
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
        "early",
        N_("Fails early"),
        N_("The risk falls with age: a part that has lasted is the safer one."),
        0.7,
    ),
    WearPattern(
        "random", N_("Fails at random"), N_("Age makes no difference, as with fuses and most boards."), 1.0
    ),
    WearPattern("slow", N_("Wears slowly"), N_("The risk creeps up with age, as with connectors."), 1.5),
    WearPattern(
        "steady", N_("Wears steadily"), N_("The risk clearly grows with age, as with relays and fans."), 2.5
    ),
    WearPattern(
        "sharp", N_("Wears out sharply"), N_("Few fail young, and most fail near the mean life."), 4.0
    ),
)


def pattern_of(lifetime: Lifetime) -> WearPattern | None:
    """Find the wear pattern that a lifetime was given as, if it was given as one."""
    if isinstance(lifetime, Weibull) and lifetime.mean is not None:
        return next((pattern for pattern in WEAR_PATTERNS if pattern.shape == lifetime.shape), None)
    return None


def kind_of(lifetime: Lifetime) -> str:
    pattern = pattern_of(lifetime)
    return tr(pattern.label if pattern else FAMILY_LABELS[lifetime.family])


def parameters_of(lifetime: Lifetime) -> dict[str, float]:
    return lifetime.model_dump(exclude={"family"}, exclude_none=True)


def life_text(days: float) -> str:
    """Write a length of life, but no figure beyond a thousand years, where it has no meaning."""
    most = _MOST_YEARS * fmt.DAYS_PER_YEAR
    return tr("over {age}", age=fmt.period(most)) if days > most else fmt.age(days)


def age_when_failed(lifetime: Predictive, share: float) -> float:
    """Give the age by which this share of new parts has failed."""
    return float(_evaluated([lifetime]).age_at_hazard(-np.log1p(-np.array([share])))[0])


def summary_of(lifetime: Predictive) -> str:
    """Sum a lifetime up in a sentence. Of a learnt one it names no age beyond those that were seen."""
    tenth, half = (age_when_failed(lifetime, share) for share in (0.1, 0.5))
    if isinstance(lifetime, Learnt) and half > lifetime.oldest_days:
        if tenth > lifetime.oldest_days:
            return tr(
                "Fewer than 1 in 10 fails by {age}, the greatest age seen.",
                age=life_text(lifetime.oldest_days),
            )
        return tr("1 in 10 fails by {age}.", age=life_text(tenth))
    return tr("1 in 10 fails by {age}, and half by {later}.", age=life_text(tenth), later=life_text(half))


def source_of(source: Source, learnt: Learnt | None) -> str:
    """Say in a word or two where a lifetime comes from."""
    if learnt is None:
        return tr(SOURCE_LABELS[source])
    return tr("Learnt") if learnt.data_share >= 0.5 else tr("Partly learnt")


def _evaluated(lifetimes: Sequence[Lifetime | Predictive]) -> "LifetimeSet":
    # This loads NumPy, which start-up must not.
    from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

    return LifetimeSet(lifetimes)
