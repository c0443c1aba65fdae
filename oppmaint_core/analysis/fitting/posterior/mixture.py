"""The families' posteriors weighed together, and reduced to what a type file stores."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.posterior.grid import Posterior, posterior_of
from oppmaint_core.analysis.fitting.posterior.life_table import LifeTable
from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, Lifetime
from oppmaint_core.model.lifetimes.learnt import Draws
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.prior import FAMILY_QUANTILES, MEDIAN_QUANTILES, STEEPNESS_QUANTILES, Prior
from oppmaint_core.schema import MAX_DAYS

# Two failures can be fitted by any family, and so say nothing about which is right.
_FAILURES_BEFORE_RIVALS = 2
_LEAST_SAY, _LEAST_FAMILY_WEIGHT = 0.02, 0.005
_LEAST_NODE_WEIGHT = 1e-9
_CURVE_POINTS = 30
# The stored curve keeps to the hazards that are computed with enough digits, and that can matter.
_HAZARD_LIMITS = (1e-11, 500.0)
_OVERFLOW = 1e200
# Between these values of ln H, most parts fail. The curve's points lie closer together there.
_BUSY_LOG_HAZARDS = (-7.0, 2.5)


class Weighed(NamedTuple):
    weight: float
    posterior: Posterior


class Curve(NamedTuple):
    log_days: tuple[float, ...]
    log_hazards: tuple[float, ...]


def weigh_families(prior: Prior, table: LifeTable) -> list[Weighed]:
    """Give the families that matter, the heaviest first.

    The weights are Akaike's, exp(-AIC / 2), with a handicap on all but the prior's own family that fades as
    failures are seen. The posterior mean of ln L is its maximum less half the number of parameters. Using it
    gives AIC with plenty of data, and still gives a figure where ln L has no maximum.
    """
    telling = max(table.failures.sum() - _FAILURES_BEFORE_RIVALS, 0)
    rivals_say = telling**2 / (telling**2 + prior.trust.family_failures**2)
    rivals = [cls for cls in LIFETIME_CLASSES.values() if cls is not prior.family and rivals_say > _LEAST_SAY]
    posteriors = [posterior_of(family, prior, table) for family in (prior.family, *rivals)]
    scores = np.array([p.mean_loglik - (2 if p.family.has_shape() else 1) / 2 for p in posteriors])
    weights = special.softmax(scores + np.log([1.0] + [rivals_say] * len(rivals)))
    weights[weights < _LEAST_FAMILY_WEIGHT] = 0
    weighed = map(Weighed, (weights / weights.sum()).tolist(), posteriors)
    return sorted((each for each in weighed if each.weight), key=lambda each: -each.weight)


def _digits(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def ordinary_lifetime(posterior: Posterior) -> Lifetime:
    """Sum a posterior up as one lifetime of its family, within the limits of a type file."""
    shape, log_scale = posterior.typical()
    parameters = posterior.family.parameters_from(shape, min(max(log_scale, -13), 200))
    return posterior.family.model_validate({key: _digits(value, 6) for key, value in parameters.items()})


def draws_of(families: list[Weighed]) -> tuple[Draws, ...]:
    """Spread a few dozen equally likely lifetimes evenly over the mixture."""
    owners = np.searchsorted(np.cumsum([family.weight for family in families]), FAMILY_QUANTILES)
    found = defaultdict(list)
    for owner, *quantiles in zip(owners, STEEPNESS_QUANTILES, MEDIAN_QUANTILES, strict=True):
        posterior = families[owner].posterior
        found[posterior.family.key()].append(posterior.draw(*quantiles))
    return tuple(
        Draws(
            family=family,
            shapes=tuple(_digits(shape, 4) for shape, _ in draws),
            log_scales=tuple(round(log_scale, 3) for _, log_scale in draws),
        )
        for family, draws in sorted(found.items(), key=lambda item: -len(item[1]))
    )


def _mixed_hazard(weights: Floats, hazards: Floats) -> Floats:
    """Give -ln Σ w·e^-H down the rows, keeping its digits both where it is tiny and where it is huge."""
    failed, least = weights @ -np.expm1(-hazards), hazards.min(axis=0)
    if_large = least - np.log(weights @ np.exp(np.fmin(least - hazards, 0)))
    return np.where(failed < 0.5, -np.log1p(-failed), if_large)


def _curve_ages(draws: tuple[Draws, ...]) -> Floats:
    """Choose the logarithms of the curve's ages, from the rough curve that the draws give."""
    lifetimes = LifetimeSet([lifetime for each in draws for lifetime in each.lifetimes()])
    marks = np.log(np.median(lifetimes.age_at_hazard(np.tile((1e-3, 0.7, 100), (lifetimes.size, 1))), axis=0))
    early, middle, late = np.clip(marks, -600, 600)
    first, last = min(np.log(0.5), middle - 3), max(np.log(2 * MAX_DAYS), early)
    log_days = np.union1d(np.linspace(first, last, 80), np.linspace(max(early, first), min(late, last), 40))
    hazards = lifetimes.cumulative_hazard(np.tile(np.exp(log_days), (lifetimes.size, 1)))
    rough = _mixed_hazard(np.full(lifetimes.size, 1 / lifetimes.size), hazards)
    usable = (rough > _HAZARD_LIMITS[0]) & (rough < _HAZARD_LIMITS[1])
    distance = (log_days + 1.3 * np.clip(np.log(rough), *_BUSY_LOG_HAZARDS))[usable]
    evenly = np.linspace(distance[0], distance[-1], _CURVE_POINTS)
    return np.asarray(np.interp(evenly, distance, log_days[usable]))


def _predictive_hazard(weights: Floats, hazards: Floats) -> Floats:
    """Mix the rows of cumulative hazards, whose last two columns are at the least and greatest ages seen.

    That a part has reached an age favours the longer lifetimes. But the parts on file have had that say
    in the posterior already, and giving it again would make old parts look safer than they are. So over
    the ages seen the risk is averaged, and only outside them the chance of lasting.
    """
    hazards, first, last = np.split(np.minimum(hazards, _OVERFLOW), [-2, -1], axis=1)
    seen: Floats = weights @ (np.clip(hazards, first, last) - first)
    before, beyond = np.minimum(hazards, first), np.maximum(hazards - last, 0)
    return _mixed_hazard(weights, before) + seen + _mixed_hazard(weights, beyond)


def predictive_curve(families: list[Weighed], draws: tuple[Draws, ...], table: LifeTable) -> Curve:
    """Give the curve that predicts a part on file, at ages that are enough to describe it."""
    log_days = np.unique(_curve_ages(draws).round(3))
    ages = np.append(np.exp(log_days), table.edges[[0, -1]])
    weights, hazards = [], []
    for weight, posterior in families:
        likely = posterior.weights > _LEAST_NODE_WEIGHT
        shapes = np.broadcast_to(posterior.shapes, likely.shape)[likely]
        curves = posterior.family.curves(shapes[:, None], posterior.log_scales[likely][:, None])
        weights.append(weight * posterior.weights[likely])
        hazards.append(curves.cumulative_hazard(ages))
    every_weight = np.concatenate(weights)
    log_hazards = np.log(_predictive_hazard(every_weight / every_weight.sum(), np.vstack(hazards))).round(4)
    finite = np.isfinite(log_hazards)
    log_hazards, first_with_it = np.unique(log_hazards[finite], return_index=True)
    return Curve(tuple(log_days[finite][first_with_it].tolist()), tuple(log_hazards.tolist()))
