"""Updating a type's lifetimes by the lives that were observed.

The result depends only on each component's prior and on the lives. A lifetime that was learnt before goes
back to its prior first, so that learning twice from one history changes nothing.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.life_table import LifeTable
from oppmaint_core.analysis.fitting.mixture import (
    draws_of,
    ordinary_lifetime,
    predictive_curve,
    weigh_families,
)
from oppmaint_core.analysis.fitting.observed import ObservedLives
from oppmaint_core.analysis.fitting.posterior import Posterior, posterior_of
from oppmaint_core.analysis.fitting.sharing import Wear
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lifetimes.learnt import GUESSED, Learnt
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.prior import Prior
from oppmaint_core.model.unit_type import Component
from oppmaint_core.progress import Progress, no_progress

_MOST_SHARINGS = 8
_SETTLED = 0.03
_UNITS_TO_SETTLE = 150
# The shared errors that are tried, in units of their spread.
_SHARED_ERRORS = np.linspace(-4, 4, 33)


class Updated(NamedTuple):
    component: Component
    # The lives as they were counted.
    data: LifeData


class _FirstLook(NamedTuple):
    """What a component's lives say when they are read alone, and as a Weibull's."""

    prior: Prior
    data: LifeData
    table: LifeTable
    posterior: Posterior


def unlearnt(component: Component) -> Component:
    """Give the component as it was stated, before any history."""
    if (learnt := component.learning) is None:
        return component
    return component.model_copy(
        update={"lifetime": learnt.prior, "lifetime_source": learnt.prior_source, "learnt": None}
    )


def update_lifetimes(observed: Sequence[ObservedLives], progress: Progress = no_progress) -> list[Updated]:
    """Update each component's lifetime. One of which no life was seen is left as it was stated."""
    stated = [unlearnt(lives.component) for lives in observed]
    updated, looks = [], {}
    with np.errstate(all="ignore"):
        for place, (component, lives) in enumerate(zip(stated, observed, strict=True)):
            progress(0.3 * place / len(stated), "Learning the lifetimes")
            if lives.lives:
                looks[place] = _first_look(component, lives)
        priors = {place: look.prior for place, look in looks.items()}
        for source in GUESSED:
            if alike := {at: look for at, look in looks.items() if stated[at].lifetime_source == source}:
                priors.update(zip(alike, _without_shared_error(list(alike.values())), strict=True))
        for place, (component, lives) in enumerate(zip(stated, observed, strict=True)):
            progress(0.3 + 0.7 * place / len(stated), "Learning the lifetimes")
            if look := looks.get(place):
                updated.append(Updated(_learnt(component, lives, priors[place], look), look.data))
            else:
                updated.append(Updated(component, lives.data))
    return updated


def _first_look(component: Component, lives: ObservedLives) -> _FirstLook:
    prior = Prior.about(component.lifetime, component.lifetime_source)
    wear = Wear(math.exp(prior.log_steepness), prior.log_median)
    data = lives.weighted(_settled_wear(prior, lives, wear) if lives.has_doubts else wear)
    table = LifeTable.of(data)
    return _FirstLook(prior, data, table, posterior_of(Weibull, prior, table))


def _settled_wear(prior: Prior, lives: ObservedLives, wear: Wear) -> Wear:
    """Share out the failures in doubt and learn from the result, in turn, until the two agree."""
    for _ in range(_MOST_SHARINGS):
        if not len((data := lives.weighted(wear, _UNITS_TO_SETTLE)).time):
            break
        before, wear = wear, Wear(*posterior_of(Weibull, prior, LifeTable.of(data)).typical())
        if (
            abs(math.log(wear.shape / before.shape)) < _SETTLED
            and abs(wear.log_scale - before.log_scale) < 10 * _SETTLED
        ):
            break
    return wear


def _without_shared_error(looks: Sequence[_FirstLook]) -> list[Prior]:
    """Estimate by how much these guesses are all too short or too steep, and move their priors by that.

    Otherwise each of a long list of parts that never fail would keep a little of its guessed risk, and
    together they would make the unit look far worse than it is.
    """
    trust = looks[0].prior.trust
    longer, steeper = (
        trust.shared_median_spread * _SHARED_ERRORS,
        trust.shared_steepness_spread * _SHARED_ERRORS,
    )
    # This has a row for each error in the median, and a column for each in the steepness.
    log_chances = -(_SHARED_ERRORS[:, None] ** 2 + _SHARED_ERRORS**2) / 2
    for prior, _, _, posterior in looks:
        medians, steepness = posterior.log_medians, posterior.log_steepness
        by_median = prior.log_density_of_median(
            medians - longer[:, None, None]
        ) - prior.log_density_of_median(medians)
        by_steepness = prior.log_density_of_steepness(
            steepness - steeper[:, None]
        ) - prior.log_density_of_steepness(steepness)
        log_chances += np.log((np.exp(by_median) * posterior.weights).sum(axis=2) @ np.exp(by_steepness).T)
    chances = special.softmax(log_chances)
    median_error, steepness_error = float(chances.sum(axis=1) @ longer), float(chances.sum(axis=0) @ steeper)
    return [
        replace(
            prior,
            log_median=prior.log_median + median_error,
            log_steepness=prior.log_steepness + steepness_error,
        )
        for prior, *_ in looks
    ]


def _data_share(look: _FirstLook) -> float:
    """Measure how little the age by which 1 in 10 fails would follow, if the prior's life were moved."""
    prior, posterior, step = look.prior, look.posterior, 0.05
    curves = posterior.family.curves(posterior.shapes, posterior.log_scales)
    log_tenths, medians = np.log(curves.age_at_hazard(np.array(-math.log(0.9)))), posterior.log_medians
    moved = posterior.weights * np.exp(
        prior.log_density_of_median(medians - step) - prior.log_density_of_median(medians)
    )
    follows = ((moved / moved.sum() - posterior.weights) * log_tenths).sum() / step
    return float(np.clip(1 - follows, 0, 1))


def _learnt(stated: Component, lives: ObservedLives, prior: Prior, look: _FirstLook) -> Component:
    families = weigh_families(prior, look.table)
    lifetime, draws = ordinary_lifetime(families[0].posterior), draws_of(families)
    curve = predictive_curve(families, draws, look.table)
    learnt = Learnt(
        lifetime=lifetime,
        prior=stated.lifetime,
        prior_source=stated.lifetime_source,
        failures=lives.failures,
        lives=lives.lives,
        oldest_days=round(lives.oldest_days, 1),
        data_share=round(_data_share(look), 2),
        log_days=curve.log_days,
        log_hazards=curve.log_hazards,
        draws=draws,
    )
    return stated.model_copy(update={"lifetime": lifetime, "lifetime_source": "fitted", "learnt": learnt})
