"""The mathematics of the five lifetime families, on arrays of parameters.

All of it goes through cumulative hazards H = -ln R, so that a part far beyond its life gives neither
0/0 nor overflow. Callers silence NumPy's floating-point warnings: ln 0 and exp(huge) are expected.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats

# Below this, the regularised incomplete gamma function loses digits and then underflows.
_DEEP_TAIL = 1e-200
_FRACTION_TERMS = 40


@dataclass(frozen=True)
class Distribution(ABC):
    """One family. `shape` and `log_scale` broadcast against the times given to each method."""

    shape: Floats
    log_scale: Floats

    def _log_scaled(self, days: Floats) -> Floats:
        return np.log(days) - self.log_scale

    @abstractmethod
    def cumulative_hazard(self, days: Floats) -> Floats: ...

    @abstractmethod
    def age_at_hazard(self, hazard: Floats) -> Floats:
        """The inverse of cumulative_hazard."""

    @abstractmethod
    def mean(self) -> Floats: ...

    @abstractmethod
    def residual_share(self, age: Floats) -> Floats:
        """Mean residual life at `age` over the mean life: MRL(a) / M."""


class Weibull(Distribution):
    """Also the exponential, with shape 1."""

    def cumulative_hazard(self, days: Floats) -> Floats:
        return np.exp(self.shape * self._log_scaled(days))

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return np.exp(self.log_scale + np.log(hazard) / self.shape)

    def mean(self) -> Floats:
        return np.exp(self.log_scale + special.gammaln(1 + 1 / self.shape))

    def residual_share(self, age: Floats) -> Floats:
        # MRL/M = Q(1/k, H)·e^H
        order, hazard = 1 / self.shape, np.minimum(self.cumulative_hazard(age), 1e300)
        upper = special.gammaincc(order, hazard)
        # A steep part's H underflows while it is young, though its life is running down.
        share = np.where(hazard < _DEEP_TAIL, 1 - age / self.mean(), upper * np.exp(hazard))
        if (deep := upper < _DEEP_TAIL).any():
            share = np.where(deep, np.exp(_log_scaled_upper_gamma(order, hazard)), share)
        return share


class Gamma(Distribution):
    def cumulative_hazard(self, days: Floats) -> Floats:
        scaled = days * np.exp(-self.log_scale)
        upper = special.gammaincc(self.shape, scaled)
        hazard: Floats = -np.log(upper)
        if (deep := upper < _DEEP_TAIL).any():
            hazard = np.where(deep, scaled - _log_scaled_upper_gamma(self.shape, scaled), hazard)
        return hazard

    def age_at_hazard(self, hazard: Floats) -> Floats:
        age: Floats = np.exp(self.log_scale) * special.gammainccinv(self.shape, np.exp(-hazard))
        return age

    def mean(self) -> Floats:
        return np.asarray(self.shape * np.exp(self.log_scale))

    def residual_share(self, age: Floats) -> Floats:
        scaled = age * np.exp(-self.log_scale)
        upper = special.gammaincc(self.shape, scaled)
        share = special.gammaincc(self.shape + 1, scaled) / upper - scaled / self.shape
        if (deep := upper < _DEEP_TAIL).any():
            share = np.where(deep, (1 - _gamma_fraction(self.shape, scaled)) / self.shape, share)
        return share


class Lognormal(Distribution):
    """`shape` is sigma and `log_scale` is mu."""

    def cumulative_hazard(self, days: Floats) -> Floats:
        return -special.log_ndtr(-self._log_scaled(days) / self.shape)

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return np.exp(self.log_scale - self.shape * special.ndtri_exp(-hazard))

    def mean(self) -> Floats:
        return np.exp(self.log_scale + self.shape**2 / 2)

    def residual_share(self, age: Floats) -> Floats:
        score, used = self._log_scaled(age) / self.shape, age / self.mean()
        young = special.ndtr(self.shape - score) / special.ndtr(-score) - used
        root = np.sqrt(2)
        old = used * (special.erfcx((score - self.shape) / root) / special.erfcx(score / root) - 1)
        return np.where(score > self.shape, old, young)


class Loglogistic(Distribution):
    def cumulative_hazard(self, days: Floats) -> Floats:
        return np.logaddexp(0, self.shape * self._log_scaled(days))

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return np.exp(self.log_scale + (hazard + np.log(-np.expm1(-hazard))) / self.shape)

    def mean(self) -> Floats:
        return np.where(self.shape > 1, np.exp(self.log_scale) / np.sinc(1 / self.shape), np.inf)

    def residual_share(self, age: Floats) -> Floats:
        hazard, order = self.cumulative_hazard(age), 1 / self.shape
        survival, used = np.exp(-hazard), age / self.mean()
        # The incomplete beta function is taken from whichever end keeps its digits.
        young = special.betaincc(order, 1 - order, -np.expm1(-hazard))
        share = np.where(survival > 0.5, young, special.betainc(1 - order, order, survival)) / survival
        share = np.where(hazard < _DEEP_TAIL, 1 - used, share)
        share = np.where(survival < _DEEP_TAIL, used / (self.shape - 1), share)
        return np.where(self.shape > 1, share, 1 / survival)


def _gamma_fraction(order: Floats, x: Floats) -> Floats:
    """The tail f of Legendre's continued fraction Γ(s, x) = e^-x·x^s / (x + 1 - s - f), for x >> s."""
    tail = np.zeros_like(x)
    for term in range(_FRACTION_TERMS, 0, -1):
        tail = term * (term - order) / (x + 2 * term + 1 - order - tail)
    return tail


def _log_scaled_upper_gamma(order: Floats, x: Floats) -> Floats:
    """ln(Q(s, x)·e^x) deep in the tail."""
    return order * np.log(x) - special.gammaln(order) - np.log(x + 1 - order - _gamma_fraction(order, x))
