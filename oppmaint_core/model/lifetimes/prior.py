"""The Bayesian prior: how far a stated lifetime may be from the truth, before any history is seen.

Every family is placed by the same two numbers: the logarithm of its median life, and that of its steepness,
which is the shape of the Weibull that it most resembles. Each has a Student's t distribution about the stated
value. Its heavy tails let a few lives overrule a guess that is far out.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, Lifetime, Weibull
from oppmaint_core.model.lifetimes.learnt import Source
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

_DEGREES_OF_FREEDOM = 4
# Within these, every family's shape is one that a type file allows.
LOG_STEEPNESS_LIMITS = (math.log(0.09), math.log(300))
_LOG_MEDIAN_LIMITS = (-10.0, 190.0)

# A rank-1 lattice (quasi-Monte Carlo) spreads the draws evenly over family, median and steepness, so that a
# few dozen represent a distribution.
DRAWS = 53
_LATTICE = (np.arange(DRAWS) * np.array([[1], [20], [15]]) + np.array([[0], [26], [11]])) % DRAWS
FAMILY_QUANTILES, MEDIAN_QUANTILES, STEEPNESS_QUANTILES = (_LATTICE + 0.5) / DRAWS


class Trust(NamedTuple):
    """The width of the prior for one source of lifetimes. Spreads are scales of errors in logarithms."""

    median_spread: float
    steepness_spread: float
    # The spreads of errors that all the type's lifetimes from this source have in common.
    shared_median_spread: float
    shared_steepness_spread: float
    # Other families are handicapped against the stated one. About this many failures halve the handicap.
    family_failures: float


TRUST: dict[Source, Trust] = {
    "given": Trust(0.25, 0.15, 0.0, 0.0, 30),
    "assumed": Trust(0.7, 0.4, 0.5, 0.25, 15),
    "unknown": Trust(1.1, 0.5, 1.0, 0.4, 15),
    # A fit with no prior on record may come from the very history that is now read, so it is trusted least.
    "fitted": Trust(1.5, 0.8, 0.0, 0.0, 5),
}


def _log_student(errors: Floats, spread: Floats | float) -> Floats:
    scores = errors / spread
    return np.asarray(
        -(_DEGREES_OF_FREEDOM + 1) / 2 * np.log1p(scores**2 / _DEGREES_OF_FREEDOM) - np.log(spread)
    )


def log_median_at_unit_scale(family: type[Lifetime], shapes: Floats) -> Floats:
    """Give ln(median life) less the log scale, for each of a family's shapes."""
    return np.log(family.curves(shapes, np.zeros(1)).age_at_hazard(np.array(math.log(2))))


@dataclass(frozen=True)
class Prior:
    # The family that is assumed until there are enough failures to choose among them.
    family: type[Lifetime]
    log_median: float
    log_steepness: float
    trust: Trust
    # Set in a prior that is borrowed from another type: ln of the age at which the cumulative hazard is best
    # known. The median's prior then shifts with the steepness, so as to keep the hazard at that age.
    log_pivot: float | None = None

    @classmethod
    def about(cls, lifetime: Lifetime, source: Source) -> "Prior":
        median = LifetimeSet([lifetime]).age_at_hazard(np.array([math.log(2)]))[0]
        # The exponential has no shape that history could correct, so the Weibull takes its place.
        family = LIFETIME_CLASSES[lifetime.family] if lifetime.has_shape() else Weibull
        log_median = np.clip(math.log(max(median, 1e-300)), *_LOG_MEDIAN_LIMITS)
        log_steepness = np.clip(math.log(lifetime.steepness()), *LOG_STEEPNESS_LIMITS)
        return cls(family, float(log_median), float(log_steepness), TRUST[source])

    def log_density_of_median(self, log_medians: Floats, log_steepness: Floats | float = 0.0) -> Floats:
        if self.log_pivot is None:
            return _log_student(log_medians - self.log_median, self.trust.median_spread)
        stretch = np.exp(self.log_steepness - log_steepness)
        centre = self.log_pivot + (self.log_median - self.log_pivot) * stretch
        return _log_student(log_medians - centre, self.trust.median_spread * stretch)

    def log_density_of_steepness(self, log_steepness: Floats) -> Floats:
        return _log_student(log_steepness - self.log_steepness, self.trust.steepness_spread)

    def draws(self) -> list[Lifetime]:
        """Draw equally likely lifetimes from the prior."""
        trust = self.trust
        log_medians = self.log_median + trust.median_spread * special.stdtrit(
            _DEGREES_OF_FREEDOM, MEDIAN_QUANTILES
        )
        errors = trust.steepness_spread * special.stdtrit(_DEGREES_OF_FREEDOM, STEEPNESS_QUANTILES)
        shapes = self.family.shape_for(np.exp(np.clip(self.log_steepness + errors, *LOG_STEEPNESS_LIMITS)))
        log_scales = log_medians - log_median_at_unit_scale(self.family, shapes)
        return [
            self.family.of(*numbers) for numbers in zip(shapes.tolist(), log_scales.tolist(), strict=True)
        ]
