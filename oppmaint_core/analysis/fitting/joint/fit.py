"""Fits the joint model, and decides which of its effects the history supports.

The fit goes in rounds. Each draws what the log leaves open, looks for groups, periods and pairs in what the
last round could not explain, and finds the posterior mode. Then each effect on whole units is weighed against
there being none (a spike-and-slab prior), and is shrunk by the chance of that.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from oppmaint_core.analysis.fitting.history.tables import AgeBasis, History, sums
from oppmaint_core.analysis.fitting.joint.faults import FaultPosterior, FaultPrior, fault_posterior
from oppmaint_core.analysis.fitting.joint.groups import RiskGroupSearch
from oppmaint_core.analysis.fitting.joint.imputing import WeibullWear, imputed, in_doubt
from oppmaint_core.analysis.fitting.joint.level import Calendar
from oppmaint_core.analysis.fitting.joint.pairs import find_pairs
from oppmaint_core.analysis.fitting.joint.parameters import (
    FAULTS,
    USUAL_SIZES,
    LifetimePriors,
    Parameters,
    first_guess,
)
from oppmaint_core.analysis.fitting.joint.problem import JointProblem, JointSolution, Structure
from oppmaint_core.analysis.fitting.joint.unit_likelihood import UnitEffects
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.lifetimes.prior import Prior
from oppmaint_core.progress import Progress, no_progress

# Fewer returns than these cannot show any effect.
_FEWEST_RETURNS = 15
_SEARCH_ROUNDS = 2
# The chance of each effect before any history is seen, and the chance below which it is left out.
_PRIOR_CHANCE, _LEAST_CHANCE = 0.35, 0.5
_STATED_CHANCE = 0.95
# An effect that gains this much log-likelihood with nothing else refitted needs no second look.
_BEYOND_DOUBT = 150.0
_FAULTS = UnitEffects._fields[FAULTS]


@dataclass(frozen=True)
class JointFit:
    solution: JointSolution
    faults: FaultPosterior


def fit_jointly(
    history: History, priors: Sequence[Prior], faults: FaultPrior, progress: Progress = no_progress
) -> JointFit:
    with np.errstate(all="ignore"):
        return _Fitter(history, priors, faults, progress).fit()


def refit(fit: JointFit, day: float) -> JointFit:
    """Fit the lifetimes, the multipliers and the retirement again, to what was known on an earlier day.

    Searching afresh would take several times as long, so the groups and the other effects stay as they are.
    """
    problem, at = fit.solution.problem, fit.solution.parameters
    ends = tuple(end for end in problem.structure.period_ends if end < day)
    kept = len(problem.structure.groups) + (len(ends) + 1 if ends else 0)
    start = replace(at, log_multipliers=at.log_multipliers[:kept])
    with np.errstate(all="ignore"):
        earlier = JointProblem(
            problem.history.known_on(day), problem.structure._replace(period_ends=ends), problem.priors, start
        )
        return replace(fit, solution=earlier.solve(start, fixed=("unit_variance", *_FAULTS)))


class _Fitter:
    def __init__(
        self, history: History, priors: Sequence[Prior], faults: FaultPrior, progress: Progress
    ) -> None:
        self._history, self._priors, self._progress = history, LifetimePriors(priors), progress
        self._faults, self._random, self._steps = faults, np.random.default_rng(0), 0
        shapes = np.exp([min(prior.log_steepness, 3) for prior in priors])
        log_scales = np.array([prior.log_median for prior in priors]) - math.log(math.log(2)) / shapes
        self._impute(WeibullWear(shapes, log_scales))
        self._start = first_guess(self._history, shapes, log_scales)

    def _impute(self, wear: WeibullWear) -> None:
        self._wear = wear
        self._history = replace(self._history, lives=imputed(self._history.lives, wear, self._random))

    def _solve(self, start: Parameters, structure: Structure) -> JointSolution:
        self._steps += 1
        self._progress(self._steps / (self._steps + 4), "")
        history = replace(self._history, lives=self._history.lives.merged())
        return JointProblem(history, structure, self._priors, start).solve(start)

    def _reimpute(self, solution: JointSolution, overshoot: float = 0.0) -> None:
        """Draw the lives again, with the hazards of an average unit.

        Drawn ages hold a fit back near the lifetimes that drew them. To `overshoot` (over-relaxation) gets
        there in half the rounds.
        """
        at, cells = solution.parameters, solution.problem.cells
        of_lives, of_periods = solution.multipliers
        component, count = solution.problem.history.lives.component[cells.life], len(at.log_shapes)
        plain = solution.cell_hazards / of_lives[cells.life] / of_periods[cells.period]
        mean = (sums(component, solution.cell_hazards, count) + 1e-9) / (sums(component, plain, count) + 1e-9)
        shapes, fault = np.exp(at.log_shapes), at.effects.piece_fault + at.effects.nearby_fault
        log_scales, before = at.log_scales - np.log(mean) / shapes, self._wear
        log_scales += overshoot * np.clip(log_scales - before.log_scales, -0.2, 0.2)
        shapes *= np.clip(shapes / before.shapes, 0.7, 1.4) ** overshoot
        self._impute(WeibullWear(shapes, log_scales, fault, at.effects.delay_days))

    def fit(self) -> JointFit:
        """The first fit has no effects, and only finds the pairs. Then every effect starts out small."""
        history = self._history
        solution = self._solve(self._start, Structure())
        searching = history.returns.sum() >= _FEWEST_RETURNS
        structure = Structure(pairs=find_pairs(solution))
        start = solution.parameters
        if searching:
            start = solution.with_effects(
                UnitEffects(*USUAL_SIZES / 3)._replace(no_fault_rate=start.effects.no_fault_rate)
            )
        for overshoot in _rounds(history):
            self._reimpute(solution, overshoot)
            solution = self._solve(start, structure)
            start = solution.parameters
        if not searching:
            return JointFit(solution, fault_posterior(solution, self._faults, 0.0))
        for _ in range(_SEARCH_ROUNDS):
            structure, start = self._search(solution)
            if structure == solution.problem.structure:
                break
            self._reimpute(solution)
            solution = self._solve(start, structure)
        return self._shrunk(solution)

    def _search(self, solution: JointSolution) -> tuple[Structure, Parameters]:
        """Look afresh for the groups and the periods that differ, and give a start for fitting them."""
        problem, at, posterior = solution.problem, solution.parameters, solution.posterior
        history, cells, suspects = problem.history, problem.cells, problem.suspects
        lives, of_lives = history.lives, solution.multipliers[0]
        in_service, exposed = (
            sums(cells.life, solution.cell_hazards * each.ravel()[cells.stretch], len(lives)) + 1e-300
            for each in (posterior.in_service, posterior.exposed)
        )
        failures = sums(suspects.life, solution.wear_shares, len(lives))
        groups = RiskGroupSearch(
            history, failures, in_service / of_lives, exposed / in_service, at.effects.unit_variance
        ).groups()

        shapes = np.exp(at.log_shapes)

        def cumulative_hazard(component: Indices, ages: Floats) -> Floats:
            return np.exp(shapes[component] * (np.log(ages) - at.log_scales[component]))

        weights = (lives.count * of_lives)[cells.life] * posterior.exposed.ravel()[cells.stretch]
        by_visit = sums(suspects.visits[suspects.event], solution.wear_shares, len(history.visits))
        calendar = Calendar.of(history, cells, weights, cumulative_hazard, by_visit)
        period_ends = calendar.period_ends()
        period = np.searchsorted(period_ends, calendar.last_days)
        levels = (np.bincount(period, calendar.failures) + 1) / (np.bincount(period, calendar.expected) + 1)
        logs = np.log([*(group.difference.multiplier for group in groups), *(levels if period_ends else ())])
        # The sizes are for the fit to find. Without them, a search that finds nothing new is seen as such.
        groups = tuple(
            each._replace(difference=each.difference.model_copy(update={"multiplier": 1.0}))
            for each in groups
        )
        return Structure(groups, period_ends, problem.structure.pairs), replace(at, log_multipliers=logs)

    def _shrunk(self, solution: JointSolution) -> JointFit:
        sizes = {}
        for place, name in enumerate(UnitEffects._fields[:2]):
            gain, without = self._gain(solution, [name])
            relative = solution.parameters.effects[place] / solution.problem.usual_sizes[place]
            # This is Laplace's approximation of the Bayes factor.
            factor = gain + math.log(relative) - relative + math.log(2 * math.pi / (1 + 2 * max(gain, 0))) / 2
            is_stated = name == "retired" and self._history.unit_type.policy.service_life_years
            chance = float(
                special.expit(factor + special.logit(_STATED_CHANCE if is_stated else _PRIOR_CHANCE))
            )
            if chance < _LEAST_CHANCE:
                solution = without or solution.problem.solve(_without(solution, [name]))
            sizes[name] = chance * solution.parameters.effects[place]
        faults = fault_posterior(solution, self._faults, self._gain(solution, _FAULTS)[0])
        sizes |= {
            name: mean * (faults.chance >= _LEAST_CHANCE)
            for name, mean in zip(_FAULTS, faults.means, strict=True)
        }
        effects = solution.parameters.effects._replace(**sizes)
        return JointFit(solution.problem.solve(solution.with_effects(effects), fixed=sizes), faults)

    def _gain(self, solution: JointSolution, names: Sequence[str]) -> tuple[float, JointSolution | None]:
        """Give the profile log-likelihood ratio of some effects, and the fit without them if one was made."""
        start = _without(solution, names)
        at_most = solution.posterior.loglik - JointSolution(solution.problem, start).posterior.loglik
        if at_most > _BEYOND_DOUBT:
            return at_most / 2, None
        without = solution.problem.solve(start)
        return solution.score - without.score, without


def _rounds(history: History) -> list[float]:
    """Give the overshoot of each round of drawing. The more failures are of unknown age, the more rounds."""
    lives = history.lives
    unknown = (lives.failed & (lives.age >= AgeBasis.BOUNDED)).sum() / max(lives.failed.sum(), 1)
    return [0.8] * round(8 * unknown) + [0.0] * (3 if in_doubt(lives).any() else 1)


def _without(solution: JointSolution, names: Sequence[str]) -> Parameters:
    return solution.with_effects(solution.parameters.effects._replace(**dict.fromkeys(names, 0.0)))
