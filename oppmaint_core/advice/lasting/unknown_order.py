"""Averages the chance of lasting over what a log leaves open about identical pieces (Bayesian averaging).

A job log says that one of four capacitors was replaced, but not which. That leaves two doubts:

- A piece may be older than its age, if the one that failed then was the younger.
- The ages may be known but not their places. Every order is equally likely, except that a piece which has
  failed is likelier to have been one with a high hazard.
"""

import math

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.learnt import Predictive
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet

_SMALLEST = 1e-300
# The pieces of a larger set are taken to be independent, which is then nearly exact and far quicker.
LARGEST_SET = 48


def chance_of_being_older(lifetime: Predictive, age: float, older_by: float, other_ages: Floats) -> float:
    """Give the posterior chance that an earlier failure took this piece, and left an older one in its place.

    That failure is taken to be the latest, whose replacement is the youngest of the other pieces.
    """
    since = float(np.clip(other_ages.min(), 0, age)) if len(other_ages) else 0.0
    then = np.array([age - since, age - since + older_by])
    next_day, until_now = LifetimeSet([lifetime]).hazard_ahead(then, np.array([1.0, since])).T
    # Each piece that is as old as the older one is another that could have failed in its place.
    rivals = 1 + np.count_nonzero(other_ages >= age + older_by - 1)
    failing = np.log(np.maximum(next_day, _SMALLEST))
    return float(special.expit(failing[0] - until_now[1] - (math.log(rivals) + failing[1] - until_now[0])))


def mixed_hazard(hazard: Floats, other: Floats, share_of_other: Floats) -> Floats:
    """Give the hazard of a piece that has the `other` hazard with this chance."""
    return _hazard_of((1 - share_of_other) * np.exp(-hazard) + share_of_other * np.exp(-other))


def hazards_of_keeping(hazards: Floats, failure_rates: Floats, failed: int, most: int) -> Floats:
    """Give the hazard of keeping 0 to `most` working pieces of a set whose order is unknown, by time.

    Row k of `hazards` and `failure_rates` belongs to the k-th of the set's ages. The sum over all orders is
    the coefficient of y^failed · x^kept in Π (1 + y · rate + x · survival), which is built a factor at a
    time.
    """
    rates = np.maximum(failure_rates / max(failure_rates.max(), _SMALLEST), 1e-250 ** (1 / max(failed, 1)))
    sums = np.zeros((failed + 1, most + 1, hazards.shape[1]))
    sums[0, 0] = 1
    for rate, survival in zip(rates, np.exp(-hazards), strict=True):
        before = sums.copy()
        sums[1:] += rate * before[:-1]
        sums[:, 1:] += survival * before[:, :-1]
        sums /= sums[:, 0].max()
    choices = special.comb(len(hazards) - failed, np.arange(most + 1))[:, None]
    return _hazard_of(sums[failed] / sums[failed, 0] / choices)


def _hazard_of(chance: Floats) -> Floats:
    return np.clip(-np.log(np.maximum(chance, _SMALLEST)), 0, HAZARD_CAP)
