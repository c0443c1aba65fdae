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

from oppmaint_core.analysis.fitting.posterior.grid import Posterior, posterior_of
from oppmaint_core.analysis.fitting.posterior.life_table import LifeTable
from oppmaint_core.analysis.fitting.posterior.mixture import (
    Weighed,
    draws_of,
    ordinary_lifetime,
    predictive_curve,
    weigh_families,
)
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lifetimes.learnt import GUESSED, Learnt
from oppmaint_core.model.lifetimes.prior import TRUST, Prior
from oppmaint_core.model.unit_type import Component
from oppmaint_core.progress import Progress, no_progress

# The shared errors that are tried, in units of their spread.
_SHARED_ERRORS = np.linspace(-4, 4, 33)
# Before any life is seen, the chance that a part lasts about as it does in the type that it borrows from.
_CHANCE_OF_AGREEING = 0.9
_NO_LIVES = LifeTable(np.ones(2), np.zeros(1), np.zeros(1))


class Observed(NamedTuple):
    """A component as it was stated, and its lives as the joint model weighs them."""

    stated: Component
    prior: Prior
    # None if no life was watched.
    table: LifeTable | None
    # As the records count them.
    lives: int
    failures: int
    oldest_days: float
    # What another type has learnt of the same part.
    loan: Prior | None = None


class _FirstLook(NamedTuple):
    """What a component's lives say when they are read alone, and as a Weibull's."""

    prior: Prior
    table: LifeTable
    posterior: Posterior


def unlearnt(component: Component) -> Component:
    """Give the component as it was stated, before any history."""
    if (learnt := component.learning) is None:
        return component
    return component.model_copy(
        update={"lifetime": learnt.prior, "lifetime_source": learnt.prior_source, "learnt": None}
    )


def update_lifetimes(observed: Sequence[Observed], progress: Progress = no_progress) -> list[Component]:
    """Update each component's lifetime. One with no life seen and nothing to borrow is left as stated."""
    updated, looks = [each.stated for each in observed], {}
    with np.errstate(all="ignore"):
        for place, each in enumerate(observed):
            progress(0.3 * place / len(observed), "")
            if table := each.table or (each.loan and _NO_LIVES):
                looks[place] = _FirstLook(each.prior, table, posterior_of(Weibull, each.prior, table))
        priors = {place: look.prior for place, look in looks.items()}
        for source in GUESSED:
            if alike := {at: look for at, look in looks.items() if look.prior.trust == TRUST[source]}:
                priors.update(zip(alike, _without_shared_error(list(alike.values())), strict=True))
        for place, look in looks.items():
            progress(0.3 + 0.7 * place / len(observed), "")
            updated[place] = _learnt(observed[place], priors[place], look)
    return updated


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
    for prior, _, posterior in looks:
        medians, steepness = posterior.log_medians, posterior.log_steepness
        of_median, of_steepness = prior.log_density_of_median, prior.log_density_of_steepness
        by_median = of_median(medians - longer[:, None, None]) - of_median(medians)
        by_steepness = of_steepness(steepness - steeper[:, None]) - of_steepness(steepness)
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


def _learnt(lives: Observed, prior: Prior, look: _FirstLook) -> Component:
    stated = lives.stated
    families, share, oldest = weigh_families(prior, look.table), _data_share(look), lives.oldest_days
    if lives.loan:
        borrowed = posterior_of(Weibull, lives.loan, look.table)
        gain = borrowed.log_evidence - posterior_of(Weibull, prior, look.table).log_evidence
        agrees = float(special.expit(gain + special.logit(_CHANCE_OF_AGREEING)))
        mixed = (
            Weighed(agrees, borrowed),
            *(Weighed((1 - agrees) * weight, each) for weight, each in families),
        )
        families = sorted((each for each in mixed if each.weight > 1e-9), key=lambda each: -each.weight)
        share += agrees * (1 - share)
        if agrees > 0.5 and lives.loan.log_pivot:
            oldest = max(oldest, math.exp(lives.loan.log_pivot))
    lifetime, draws = ordinary_lifetime(families[0].posterior), draws_of(families)
    curve = predictive_curve(families, draws, look.table)
    learnt = Learnt(
        lifetime=lifetime,
        prior=stated.lifetime,
        prior_source=stated.lifetime_source,
        failures=lives.failures,
        lives=lives.lives,
        oldest_days=round(oldest, 1),
        data_share=round(share, 2),
        log_days=curve.log_days,
        log_hazards=curve.log_hazards,
        draws=draws,
    )
    return stated.model_copy(update={"lifetime": lifetime, "lifetime_source": "fitted", "learnt": learnt})
