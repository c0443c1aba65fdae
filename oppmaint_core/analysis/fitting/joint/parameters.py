"""The joint model's parameters, their priors, and where the search for them starts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import History, sums
from oppmaint_core.analysis.fitting.joint.unit_likelihood import UnitEffects
from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.prior import Prior

# The places of `UnitEffects`: their sizes, the sizes of the faults among those, and their shapes.
SIZES, FAULTS, SHAPES = slice(0, 5), slice(2, 5), slice(5, 8)
RETIRED = UnitEffects._fields.index("retired")
# The means of the sizes' exponential priors, given that there is such an effect.
USUAL_SIZES = np.array([0.4, 0.7, 0.025, 0.05, 0.05])
# The spreads of the logs of the shapes, about their defaults.
SHAPE_SPREADS = np.array([0.4, 0.6, 0.3])
_STEEPEST = math.log(50)
_LOG_LN_2 = math.log(math.log(2))


@dataclass(frozen=True)
class Parameters:
    # For each component: ln(shape), and ln(cumulative hazard at its reference age).
    log_shapes: Floats
    log_hazards: Floats
    log_references: Floats
    # The logarithm of each group's multiplier, and then of each period's.
    log_multipliers: Floats
    effects: UnitEffects

    @property
    def log_scales(self) -> Floats:
        return self.log_references - self.log_hazards / np.exp(self.log_shapes)


class LifetimePriors:
    """The priors of all components, which allow for an error that the guesses of one kind have in common."""

    def __init__(self, priors: Sequence[Prior]) -> None:
        kinds = list(dict.fromkeys(prior.trust for prior in priors))
        self._kind = np.array([kinds.index(prior.trust) for prior in priors])
        self._centres = np.array([(p.log_median, p.log_steepness) for p in priors]).T
        trust = np.array(kinds).T
        self._spreads, self._shared_spreads = trust[:2, self._kind], trust[2:4]
        self.shared_count = self._shared_spreads.size

    def log_density(self, at: Parameters, shared: Floats) -> tuple[float, Floats, Floats, Floats]:
        """Give the log density, and its derivatives by the log shapes, the log hazards and `shared`.

        As in `Prior`, the log median and the log shape have Student's t distributions, with 4 degrees of
        freedom. Lives that all end at one age would drive the shape on for ever, so a penalty stops it.
        """
        shapes = np.exp(at.log_shapes)
        beyond = (_LOG_LN_2 - at.log_hazards) / shapes
        errors = (shared.reshape(2, -1) * self._shared_spreads)[:, self._kind]
        scores = (
            np.array([at.log_references + beyond, at.log_shapes]) - self._centres - errors
        ) / self._spreads
        pull = -5 * scores / (4 + scores**2) / self._spreads
        too_steep = np.maximum(at.log_shapes - _STEEPEST, 0)
        value = -2.5 * np.log1p(scores**2 / 4).sum() - at.log_shapes.sum() - shared @ shared / 2
        by_shared = np.array([sums(self._kind, row, len(shared) // 2) for row in pull]) * self._shared_spreads
        return (
            float(value - 1000 * too_steep @ too_steep),
            pull[1] - pull[0] * beyond - 1 - 2000 * too_steep,
            -pull[0] / shapes,
            -by_shared.ravel() - shared,
        )


def first_guess(history: History, shapes: Floats, log_scales: Floats) -> Parameters:
    """Keep the stated shapes, and scale each hazard to the failures that came."""
    lives, count = history.lives, history.component_count
    lives = lives.rows(lives.ended_at > lives.watched_at)
    first, last = np.maximum(lives.watched_at - lives.new_at, 0), np.maximum(lives.ended_at - lives.new_at, 1)
    # The hazard is placed at the mean age of the failures, where it hardly depends on the shape.
    weights = lives.failed + 1 / (1 + sums(lives.component, np.ones(len(lives)), count))[lives.component]
    log_references = (sums(lives.component, weights * np.log(last), count) + 0.06) / (
        sums(lives.component, weights, count) + 0.01
    )
    shape, reference = shapes[lives.component], np.exp(log_references)[lives.component]
    at_risk = sums(lives.component, (last / reference) ** shape - (first / reference) ** shape, count)
    stated = np.exp(np.clip(shapes * (log_references - log_scales), -30, 5))
    hazards = (sums(lives.component, lives.failed, count) + 0.5) / (np.maximum(at_risk, 0) + 0.5 / stated)
    watched = np.maximum(history.units.end - history.units.watched_from, 0).sum()
    no_fault_rate = float((history.visits.no_fault & history.watched_visits).sum() / max(watched, 1))
    return Parameters(
        np.log(shapes), np.log(hazards), log_references, np.zeros(0), UnitEffects(no_fault_rate=no_fault_rate)
    )
