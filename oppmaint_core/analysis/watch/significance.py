"""P-values for an excess of failures, and the thresholds at which they raise an alarm.

Each kind of alarm has its own significance level, and divides it among its comparisons (Bonferroni's method).
Counts are taken to be negative binomial, not Poisson, because sound units differ from each other and sound
fleets have better and worse months (overdispersion).
"""

import math

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats
from oppmaint_core.history.records.acknowledgement import AlarmKind

# The significance levels: the chance of a false alarm at one look at a sound type. Weekly looks see much the
# same data, so two years of them stay under one alarm. tests/benchmarks/early_warning.py counts them.
RISK_OF_A_LOOK: dict[AlarmKind, float] = {
    "build_period": 0.006,
    "lot": 0.002,
    "trait": 0.002,
    "surge": 0.004,
    "quick_returns": 0.003,
    "rogue": 0.008,
}
# However sure, a smaller difference is not worth an alarm, and neither is one that rests on fewer units.
LEAST_RATIO = 1.5
FEWEST_UNITS = 3

_NO_VARIANCE = 1e-6


def is_significant(kind: AlarmKind, chance: float, comparisons: float) -> bool:
    return chance * comparisons < RISK_OF_A_LOOK[kind]


def extra_variance(observed: Floats, expected: Floats) -> float:
    """Estimate the variance of a hidden multiplier on the expected counts, by the method of moments."""
    return max(float(((observed - expected) ** 2 - observed).sum() / max((expected**2).sum(), 1e-12)), 0.0)


def evident_extra_variance(observed: Floats, expected: Floats) -> float:
    """Estimate the overdispersion less its standard error, so that a few noisy counts show none."""
    squares = max(float((expected**2).sum()), 1e-12)
    noise = math.sqrt(2 * squares + float(expected.sum())) / squares
    return max(float(((observed - expected) ** 2 - expected).sum()) / squares - noise, 0.0)


def chance_of_count(observed: Floats, expected: Floats, variance: float) -> Floats:
    """Give the negative binomial's upper tail: a Poisson count with a gamma multiplier of this variance."""
    shape = 1 / max(variance, _NO_VARIANCE)
    return np.asarray(special.betainc(np.maximum(observed, 1e-9), shape, expected / (expected + shape)))


def poisson_deviance(observed: Floats, expected: Floats) -> Floats:
    return np.asarray(2 * special.kl_div(observed, np.maximum(expected, 1e-12)))


def chance_of_deviance(deviance: float, observed: float, expected: float, variance: float) -> float:
    """Give a deviance's one-sided p-value, allowing for overdispersion.

    The deviance is first scaled by the ratio of the counts' negative binomial deviance to their Poisson one.
    """
    shape, expected = 1 / max(variance, _NO_VARIANCE), max(expected, 1e-12)
    plain = float(poisson_deviance(np.array(observed), np.array(expected)))
    spread = plain - float(poisson_deviance(np.array(observed + shape), np.array(expected + shape)))
    return float(special.ndtr(-math.sqrt(deviance * max(spread, 0.0) / plain))) if plain > 0 else 1.0
