"""The joint model's posterior mode, for one choice of the groups and periods that differ.

L-BFGS climbs to it, in coordinates that an estimate of the Fisher information makes round (whitening).
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize

from oppmaint_core.analysis.fitting.history.tables import History, sums
from oppmaint_core.analysis.fitting.joint.cells import Cells, Suspects, stretch_edges
from oppmaint_core.analysis.fitting.joint.design import Design
from oppmaint_core.analysis.fitting.joint.groups import RiskGroup
from oppmaint_core.analysis.fitting.joint.parameters import (
    RETIRED,
    SHAPE_SPREADS,
    SHAPES,
    SIZES,
    USUAL_SIZES,
    LifetimePriors,
    Parameters,
)
from oppmaint_core.analysis.fitting.joint.unit_likelihood import UnitEffects, UnitLikelihood, UnitPosterior
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.fleet import Pair

# The spread of the prior of the log of a period's level.
_LEVEL_SPREAD = 0.7
_MOST_STEPS = 100
# The search stops when the mode is nearer than this many standard errors.
_NEAR_ENOUGH = 0.2


class Structure(NamedTuple):
    """The choices that are made outside the optimiser."""

    groups: tuple[RiskGroup, ...] = ()
    # The last day of each period with a level of its own, except the present one.
    period_ends: tuple[float, ...] = ()
    pairs: tuple[Pair, ...] = ()


class JointProblem:
    """This holds all that stays the same while the parameters are sought."""

    def __init__(
        self, history: History, structure: Structure, priors: LifetimePriors, like: Parameters
    ) -> None:
        """Parameters must have the reference ages of `like`, and no retirement unless it has one."""
        self.history, self.structure, self.priors = history, structure, priors
        edges = stretch_edges(history, may_retire=like.effects.retired > 0)
        self.cells = Cells.of(history, edges, structure.period_ends)
        self.suspects = Suspects.of(history, structure.pairs, structure.period_ends)
        self.units = UnitLikelihood(history, self.suspects, edges)
        periods = len(structure.period_ends) + 1 if structure.period_ends else 0
        self.design = Design(
            history, self.cells, self.suspects, structure.groups, periods, like.log_references
        )
        self._failing = history.lives.component[self.suspects.life]
        self._spreads = np.array([*(group.spread for group in structure.groups), *[_LEVEL_SPREAD] * periods])
        self.usual_sizes = USUAL_SIZES.copy()
        if years := history.unit_type.policy.service_life_years:
            lives_served = self.units.reference_days / DAYS_PER_YEAR / years
            self.usual_sizes[RETIRED] = min(math.log(2) * lives_served**2, 10)

    def solve(self, start: Parameters, fixed: Collection[str] = ()) -> "JointSolution":
        """Climb from `start`. Effects of size 0 stay so, and so do those named in `fixed`."""
        effects, count = np.array(start.effects), self.history.component_count
        moving = (effects > 0) & [name not in fixed for name in UnitEffects._fields]
        moving[SHAPES] = start.effects.retired > 0, *[start.effects.faults.any()] * 2
        linear = 2 * count + len(self._spreads)
        shared = np.zeros(self.priors.shared_count)
        origin = np.concatenate(
            (start.log_shapes, start.log_hazards, start.log_multipliers, np.log(effects[moving]), shared)
        )
        first = JointSolution(self, start)
        root, scales = self._whitening(first, moving)

        def unpacked(step: Floats) -> tuple[Parameters, Floats]:
            moved = linalg.solve_triangular(root, step[:linear], check_finite=False)
            x = origin + np.concatenate((moved, step[linear:] * scales))
            logs, hazards, multipliers, log_effects, errors = np.split(
                x, np.cumsum([count, count, len(self._spreads), moving.sum()])
            )
            effects[moving] = np.exp(np.clip(log_effects, -20, 7))
            found = UnitEffects(*effects.tolist())
            return Parameters(np.clip(logs, -3, 6), hazards, start.log_references, multipliers, found), errors

        def objective(step: Floats) -> tuple[float, Floats]:
            at, errors = unpacked(step)
            solution = JointSolution(self, at) if step.any() else first
            value, by_linear, by_effects, by_shared = self.log_posterior(solution, errors, moving)
            by_step = linalg.solve_triangular(root, by_linear, trans="T", check_finite=False)
            return -value, -np.concatenate((by_step, np.append(by_effects[moving], by_shared) * scales))

        result = optimize.minimize(
            objective,
            np.zeros(len(origin)),
            jac=True,
            method="L-BFGS-B",
            options={"maxiter": _MOST_STEPS, "gtol": _NEAR_ENOUGH, "ftol": 1e-10, "maxcor": 20},
        )
        best = unpacked(result.x)[0]
        return JointSolution(
            self, best, -float(result.fun) - self._log_prior_of_sizes(best.effects, moving)[0]
        )

    def _whitening(self, at: "JointSolution", moving: Flags) -> tuple[Floats, Floats]:
        """Give a square root of the information on the linear parameters, and a scale for each other one."""
        count, shares = self.history.component_count, at.wear_shares
        shapes = np.exp(at.parameters.log_shapes)
        stretch = np.concatenate((shapes, np.ones(count + len(self._spreads))))
        events = self.design.suspects
        information = (events.T @ (events * shares[:, None])).toarray() * np.outer(stretch, stretch)
        failures = sums(self._failing, shares, count)
        information += np.diag(np.concatenate((failures + 6, np.ones(count), self._spreads**-2.0)))
        # Rough guesses at the information on each of the `UnitEffects` will do, since L-BFGS learns the rest.
        faults = at.parameters.effects.faults * self.units.fault_terms(at.parameters.effects)[1] / 2
        returns = self.units.weights.sum()
        others = (returns / 50, returns / 20, *faults, returns / 30, faults.sum(), faults.sum())
        known = np.append(others, self.units.no_fault_returns)[moving] + 2
        return linalg.cholesky(information), np.append(known, np.full(self.priors.shared_count, 4)) ** -0.5

    def hazards(self, at: Parameters) -> tuple[Floats, Floats]:
        """Give the cumulative hazard at each distinct point, and each suspect's rate of failing by wear."""
        shapes = np.exp(at.log_shapes)
        linear = np.concatenate((shapes, at.log_hazards, at.log_multipliers))
        points, events = (
            np.exp(np.clip(d @ linear, -300, 30)) for d in (self.design.points, self.design.suspects)
        )
        return points, events * shapes[self._failing] / self.suspects.age * self.suspects.count

    def posterior(self, points: Floats, rates: Floats, effects: UnitEffects) -> UnitPosterior:
        exposure = np.maximum(np.asarray(self.design.to_stretches @ points), 0).reshape(
            self.units.edges.shape
        )
        return self.units.posterior(exposure, self.suspects.by_event(rates), effects)

    def cell_hazards(self, points: Floats) -> Floats:
        # For a single cell, SciPy gives a number in place of an array.
        return np.asarray(self.design.to_cells @ points, dtype=float).ravel().clip(0)

    def log_posterior(
        self, solution: "JointSolution", shared: Floats, moving: Flags
    ) -> tuple[float, Floats, Floats, Floats]:
        """Also give its derivatives: by the linear parameters, by the effects' logs, and by `shared`."""
        at, posterior, shares = solution.parameters, solution.posterior, solution.wear_shares
        count = self.history.component_count
        expected = self.design.from_stretches @ posterior.exposed.ravel() * solution.points
        gradient = shares @ self.design.suspects - expected @ self.design.points
        value, by_shapes, by_hazards, by_shared = self.priors.log_density(at, shared)
        gradient[:count] = gradient[:count] * np.exp(at.log_shapes) + sums(self._failing, shares, count)
        gradient += np.concatenate((by_shapes, by_hazards, -at.log_multipliers / self._spreads**2))
        of_sizes, by_effects = self._log_prior_of_sizes(at.effects, moving)
        scores = np.log(np.divide(at.effects[SHAPES], UnitEffects()[SHAPES])) / SHAPE_SPREADS
        # The fourth power holds the shapes where the few stretches of a silence can resolve them.
        by_effects[SHAPES] = -(scores + scores**3) / SHAPE_SPREADS
        value += of_sizes - (scores**2 / 2 + scores**4 / 4).sum()
        value -= ((at.log_multipliers / self._spreads) ** 2).sum() / 2
        return value + posterior.loglik, gradient, by_effects + posterior.gradient, by_shared

    def _log_prior_of_sizes(self, effects: UnitEffects, moving: Flags) -> tuple[float, Floats]:
        """Give the log density of the logarithms of the sizes that are sought, and its gradient."""
        relative = np.where(moving[SIZES], np.divide(effects[SIZES], self.usual_sizes), 1)
        return float((np.log(relative) + 1 - relative).sum()), np.append(1 - relative, np.zeros(4))


@dataclass(frozen=True)
class JointSolution:
    """The model at one set of parameters, and what that says of each life and each return."""

    problem: JointProblem
    parameters: Parameters
    # The log posterior, without the prior of the effects' sizes. Only a mode has one.
    score: float = math.nan

    @cached_property
    def _hazards(self) -> tuple[Floats, Floats]:
        return self.problem.hazards(self.parameters)

    @cached_property
    def posterior(self) -> UnitPosterior:
        return self.problem.posterior(*self._hazards, self.parameters.effects)

    @property
    def points(self) -> Floats:
        return self._hazards[0]

    @property
    def rates(self) -> Floats:
        return self._hazards[1]

    @cached_property
    def wear_shares(self) -> Floats:
        """Give each suspect's chance of having failed by wear, and so having caused its return."""
        return self.rates * self.posterior.by_wear[self.problem.suspects.event]

    @cached_property
    def cell_hazards(self) -> Floats:
        """Give the failures expected in each cell, of a unit with no frailty that is surely in service."""
        return self.problem.cell_hazards(self.points)

    @cached_property
    def multipliers(self) -> tuple[Floats, Floats]:
        """Give the multiplier of each life by its groups, and that of each period."""
        logs = self.parameters.log_multipliers
        of_periods = logs[len(self.problem.structure.groups) :]
        levels = np.exp(of_periods) if len(of_periods) else np.ones(1)
        return np.exp(self.problem.design.members @ logs), levels

    def with_effects(self, effects: UnitEffects) -> Parameters:
        return replace(self.parameters, effects=effects)
