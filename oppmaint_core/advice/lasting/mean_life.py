"""A repaired unit's mean residual life: its chance of lasting, integrated over all time.

The integral is taken over ln(days) by adaptive quadrature, which resolves lives of any length alike.
"""

import math

import numpy as np

from oppmaint_core.advice.lasting.opened_unit import OpenedUnit
from oppmaint_core.advice.lasting.quadrature import lobatto_rule, refined
from oppmaint_core.arrays import Flags, Floats

# Panel edges in ln(days): even from a few microseconds to a million years, then wider for heavy tails.
_LOG_DAYS = np.append(np.arange(-24.0, 20, 2), np.geomspace(20, 500, 12))
_NEGLIGIBLE = 1e-10
_TOLERANCE = 1e-6


def mean_residual_lives(unit: OpenedUnit, plans: Flags) -> Floats:
    """Give the mean days to the next fault under each plan. They are infinite where the tail is heavy."""
    power = _tail_power(unit)
    if power <= 1:
        return np.full(len(plans), np.inf)

    def integrand(log_days: Floats) -> Floats:
        days = np.exp(log_days)
        return unit.table(days).reliability(plans) * days

    # The chance never rises, so these samples bound the integral from below, and each panel's from above.
    samples = integrand(_LOG_DAYS)
    size = np.maximum(samples.max(axis=1, keepdims=True), math.exp(_LOG_DAYS[0]))
    matters = (samples[:, :-1] * np.exp(np.diff(_LOG_DAYS)) > _NEGLIGIBLE * size).any(axis=0)
    edges = _LOG_DAYS[: np.flatnonzero(matters).max(initial=0) + 2]
    nodes, weights = lobatto_rule(refined(edges, lambda points: integrand(points) / size, _TOLERANCE))
    values = integrand(nodes)
    before, beyond = values[:, 0], values[:, -1] / (power - 1)
    return before + values @ weights + beyond


def _tail_power(unit: OpenedUnit) -> float:
    """Find the p with which the chance ends as t^-p. Only log-logistic parts fade as slowly as a power."""
    structure = unit.structure
    powers = np.array([piece.component.predictive.tail_power for piece in structure.pieces])
    powers = np.where(structure.never_fails, 0, powers * np.minimum(*unit.multipliers))
    for rows, needed in structure.groups:
        # A group lasts through its `needed` slowest-fading members.
        powers[rows[np.argsort(powers[rows])[needed:]]] = 0
    return math.fsum(powers)
