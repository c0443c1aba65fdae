"""Least-squares temporal-difference learning (LSTD), with a ridge penalty toward a first guess.

LSTD fits a value from single steps, so no unit has to be simulated to the end of its service. The penalty
acts as a normal prior, and an active set keeps coefficients from going negative. The system is not symmetric,
so SciPy's bounded least squares would solve another problem.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats

# Until a fit has measured it, the noise is taken as this share of the outcomes' spread.
_FIRST_NOISE = 0.3


class CoefficientPrior(NamedTuple):
    """Holds each coefficient's prior mean and standard deviation, and whether it is bounded at zero."""

    values: Floats
    spreads: Floats
    never_negative: Flags


def fit_steps(before: Floats, after: Floats, cash: Floats, prior: CoefficientPrior) -> Floats:
    """Find the coefficients c for which `before`·c is, on average, `cash` + `after`·c.

    Each row is one simulated step from a repair to the next. Where the steps say little about a coefficient,
    as with one part among hundreds, it stays near its prior mean.
    """
    change = before - after
    scaled = before * prior.spreads
    matrix = scaled.T @ (change * prior.spreads)
    misfit = scaled.T @ (cash - change @ prior.values)
    least_noise = 1e-6 * prior.spreads.max()
    noise = _FIRST_NOISE * cash.std()
    for _ in range(2):
        ridge = max(noise, least_noise) ** 2 * np.eye(len(misfit))
        coefficients = _within_signs(matrix + ridge, misfit, prior)
        noise = (cash - change @ coefficients).std()
    return coefficients


def _within_signs(matrix: Floats, misfit: Floats, prior: CoefficientPrior) -> Floats:
    """Solve for the departures from the prior, holding at zero each coefficient that would go negative."""
    held = np.zeros(len(misfit), dtype=bool)
    while True:
        departures = np.where(held, -prior.values / prior.spreads, 0)
        free = ~held
        departures[free] = np.linalg.solve(matrix[np.ix_(free, free)], (misfit - matrix @ departures)[free])
        coefficients = np.where(held, 0, prior.values + prior.spreads * departures)
        if not (negative := prior.never_negative & (coefficients < 0)).any():
            return coefficients
        held |= negative
