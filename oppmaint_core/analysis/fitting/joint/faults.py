"""The faults that repairs cause: their posterior, and their present level.

A log of corrective repairs, which all take out a piece or two, hardly tells a fault of the repair from a
fault of each piece. So their sizes are integrated by importance sampling, under a spike-and-slab prior, and
the ranges say how little is known of large repairs.
"""

import math
from collections.abc import Iterable
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.history.tables import sums
from oppmaint_core.analysis.fitting.joint.level import LEVELS, MONTH, filtered
from oppmaint_core.analysis.fitting.joint.parameters import FAULTS, USUAL_SIZES
from oppmaint_core.analysis.fitting.joint.problem import JointSolution
from oppmaint_core.arrays import Floats
from oppmaint_core.model.unit_type import UnitType

# The chance of each kind of fault, given that repairs cause any.
_CHANCES = np.array([0.6, 0.25, 0.35])
# A Kronecker sequence spreads points evenly over the unit cube.
_POINTS = (np.arange(1, 201)[:, None] * 1.1673 ** -np.arange(1, 5) + 0.5) % 1
_QUARTER = 90
_CHANCE_IF_OTHERS_DO, _LEAST_SIZE = 0.85, 0.003
# The sizes are integrated with the delay and the lifetimes held fixed. This allows for the doubt in those.
_WIDER = np.array([0.85, 1.15])


class HazardRange(NamedTuple):
    low: float
    high: float


class FaultPrior(NamedTuple):
    # The chance that repairs cause faults at all, and the mean size of each kind if it is there.
    chance: float = 0.35
    sizes: tuple[float, ...] = tuple(USUAL_SIZES[FAULTS])

    @classmethod
    def like(cls, returns: float, others: Iterable[UnitType]) -> "FaultPrior":
        """Expect what the workshop's other types have shown, if one of them has seen more returns."""
        fleets = (other.fleet for other in others if other.fleet and (other.fleet.returns or 0) > returns)
        richest = max(fleets, key=lambda fleet: fleet.returns or 0, default=None)
        if richest is None or not (richest.piece_fault.chance or richest.repair_fault.chance):
            return cls()
        piece, repair = (
            max(each.hazard, _LEAST_SIZE) for each in (richest.piece_fault, richest.repair_fault)
        )
        return cls(_CHANCE_IF_OTHERS_DO, (piece, repair, repair))


class FaultPosterior(NamedTuple):
    # The chance that repairs cause faults at all, and the mean cumulative hazard of each kind.
    chance: float
    means: list[float]
    # The 90 % ranges of the hazard for each piece, and of that for the repair.
    per_piece: HazardRange
    per_repair: HazardRange


def _strikes(solution: JointSolution) -> tuple[Floats, Floats]:
    """Give each kind's share of each event, and the faults that it leads one to expect, at a size of 1."""
    units = solution.problem.units
    rates, expected = units.fault_terms(solution.parameters.effects)
    return rates * solution.posterior.by_fault / units.weights, np.maximum(expected, 1e-3)


def _proposals(usual: Floats, expected: Floats, fewest: float, most: float) -> tuple[Floats, Floats]:
    """Give sizes that lead to between so many faults in all, each with its weight under the prior."""
    sizes, weights = [], []
    totals = fewest + (most - fewest) * _POINTS[:, :1]
    for present in map(np.array, list(product((False, True), repeat=3))[1:]):
        split, kinds = -np.log(_POINTS[:, 1:]) * present, int(present.sum())
        sizes.append(totals * split / split.sum(axis=1, keepdims=True) / expected)
        volume = (most - fewest) * totals[:, 0] ** (kinds - 1) / math.factorial(kinds - 1) / len(_POINTS)
        slab = np.exp(-sizes[-1] / usual) / usual / expected * _CHANCES
        weights.append(volume * np.where(present, slab, 1 - _CHANCES).prod(axis=1))
    return np.vstack(sizes), np.concatenate(weights) / (1 - (1 - _CHANCES).prod())


def fault_posterior(solution: JointSolution, belief: FaultPrior, gain: float) -> FaultPosterior:
    """`gain` is the log-likelihood that the solution's faults gain over a refit with none."""
    (strikes, expected), weights = _strikes(solution), solution.problem.units.weights
    fitted = solution.parameters.effects.faults
    soon = strikes.sum(axis=0) > 1e-2
    found, spread = float(fitted @ expected), 4 * math.sqrt(weights @ soon + 1)
    most = min(found + spread, 2 * found + 6 * float((USUAL_SIZES[FAULTS] * expected).max()))
    sizes, prior = _proposals(np.array(belief.sizes), expected, max(found - spread, 0), most)
    sizes, prior = np.vstack((np.zeros(3), sizes)), np.append(1 - belief.chance, belief.chance * prior)
    # Other sizes multiply an event's likelihood by 1 + change · strikes. For late events that is nearly 1.
    change = sizes - fitted
    logs = np.log(np.maximum(1 + change @ strikes[:, soon], 1e-300)) @ weights[soon]
    logs += change @ (strikes[:, ~soon] @ weights[~soon] - expected)
    logs[0] = max(logs[0], -gain)
    chances = special.softmax(logs + np.log(prior))
    per_piece, per_repair = (
        HazardRange(
            *(np.quantile(each, (0.05, 0.95), weights=chances, method="inverted_cdf") * _WIDER).tolist()
        )
        for each in (sizes[:, 0], sizes[:, 1:].sum(axis=1))
    )
    return FaultPosterior(float(1 - chances[0]), (chances @ sizes).tolist(), per_piece, per_repair)


def fault_level(solution: JointSolution) -> float:
    """Give how often the latest repairs cause faults, against the whole history's. Workshops change too."""
    problem, effects = solution.problem, solution.parameters.effects
    units, days = problem.units, problem.history.visits.day
    if not effects.faults.any() or not len(units.repairs):
        return 1.0
    steps = np.ceil((days - problem.history.known_until) / _QUARTER).astype(np.intp)
    steps -= steps.min()
    logs = -np.outer(sums(steps[units.repairs], units.faults_expected(effects), steps.max() + 1), LEVELS)
    shares = np.minimum(effects.faults @ _strikes(solution)[0], 1)
    soon = shares > 1e-3
    gains = units.weights[soon, None] * np.log1p(np.outer(shares[soon], LEVELS - 1))
    logs += (np.arange(len(logs))[:, None] == steps[problem.suspects.previous[soon]]) @ gains
    return filtered(logs[:, None], _QUARTER / MONTH).level
