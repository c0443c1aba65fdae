"""Draws from a component's posterior, or from its prior if its lifetime is only a guess."""

from functools import lru_cache

from oppmaint_core.model.component import Component
from oppmaint_core.model.lifetimes.families import Lifetime
from oppmaint_core.model.lifetimes.learnt import GUESSED, Learnt, Predictive, Source
from oppmaint_core.model.lifetimes.prior import Prior


def is_uncertain(component: Component) -> bool:
    """Tell whether its lifetime is learnt or guessed. A given one is taken as it stands."""
    return component.lifetime_source in GUESSED or component.learning is not None


def plausible_of(component: Component) -> tuple[Lifetime, ...]:
    """Give equally likely lifetimes: many for a learnt or guessed one, and itself alone for a given one."""
    return _plausible(component.predictive, component.lifetime_source)


@lru_cache(maxsize=1024)
def _plausible(predictive: Predictive, source: Source) -> tuple[Lifetime, ...]:
    if isinstance(predictive, Learnt):
        return tuple(lifetime for draws in predictive.draws for lifetime in draws.lifetimes())
    return tuple(Prior.about(predictive, source).draws()) if source in GUESSED else (predictive,)
