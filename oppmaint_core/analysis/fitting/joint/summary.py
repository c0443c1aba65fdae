"""Turns a joint fit into what a type stores, and into each component's lives as the fit weighs them."""

import math
from dataclasses import replace
from datetime import date

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import AgeBasis, split_by, sums
from oppmaint_core.analysis.fitting.joint.faults import HazardRange, fault_level
from oppmaint_core.analysis.fitting.joint.fit import JointFit
from oppmaint_core.analysis.fitting.joint.problem import JointSolution
from oppmaint_core.formatting import DAYS_PER_YEAR, rounded
from oppmaint_core.model.fleet import Difference, FleetBehaviour, LevelPeriod, RepairFault, Retirement
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lifetimes.life_data import LifeData

_DIGITS = 4
# An age that is estimated or drawn blurs how the risk changes with age, so such a life counts for less.
_DOUBTFUL_WEIGHT = 0.5
# Parts in units of unknown age only fix the level where little else does: they count as this many failures.
_MOST_BLIND_FAILURES = 10
# The part that is fitted today is the commonest among this many latest replacements.
_LATEST_REPLACEMENTS = 10


def multiplier(value: float) -> float:
    return rounded(min(max(value, 1e-6), 1e6), _DIGITS)


def centred(solution: JointSolution) -> JointSolution:
    """Give the same fit with the lifetimes of an average unit, in an average period."""
    problem, at = solution.problem, solution.parameters
    groups, lives, cells = problem.structure.groups, problem.history.lives, problem.cells
    logs, shift = at.log_multipliers.copy(), 0.0
    for trait in problem.history.trait_names:
        own = [n for n, (each, _) in enumerate(groups) if each.trait == trait and each.component is None]
        shares = [groups[n].members(problem.history) @ lives.count / lives.count.sum() for n in own]
        mean = math.log1p(np.expm1(logs[own]) @ shares)
        logs[own] -= mean
        shift += mean
    if problem.structure.period_ends:
        levels = solution.multipliers[1]
        mean = math.log(solution.cell_hazards.sum() / (solution.cell_hazards / levels[cells.period]).sum())
        logs[len(groups) :] -= mean
        shift += mean
    return JointSolution(problem, replace(at, log_multipliers=logs, log_hazards=at.log_hazards + shift))


def weibulls(solution: JointSolution) -> list[Weibull]:
    at = solution.parameters
    scales = np.clip(at.log_scales, -13, 200)
    return [Weibull.of(*each) for each in zip(np.exp(at.log_shapes).tolist(), scales.tolist(), strict=True)]


def behaviour(fit: JointFit, solution: JointSolution) -> FleetBehaviour:
    """`solution` is the fit's own, centred. The result still lacks the present level and the typical unit."""
    level = fault_level(fit.solution)
    problem, effects = solution.problem, solution.parameters.effects
    structure, multipliers = problem.structure, np.exp(solution.parameters.log_multipliers).tolist()
    delay = {
        "delay_days": rounded(effects.delay_days, _DIGITS),
        "delay_shape": rounded(effects.delay_shape, _DIGITS),
    }

    def fault(hazard: float, limits: HazardRange) -> RepairFault:
        hazards = hazard, min(limits.low, hazard), max(limits.high, hazard)
        chance, low, high = (min(round(-math.expm1(-each * level), 5), 0.9) for each in hazards)
        return RepairFault(chance=chance, low=low, high=high, **delay)

    retirement = None
    if effects.retired:
        scale = problem.units.reference_days * effects.retired ** (-1 / effects.retirement_shape)
        retirement = Retirement(
            shape=rounded(effects.retirement_shape, _DIGITS), scale_days=rounded(min(scale, 1e8), _DIGITS)
        )
    ends = [*(date.fromordinal(int(day)) for day in structure.period_ends), None]
    return FleetBehaviour(
        piece_fault=fault(effects.piece_fault, fit.faults.per_piece),
        repair_fault=fault(effects.nearby_fault + effects.remote_fault, fit.faults.per_repair),
        unit_variance=rounded(min(effects.unit_variance, 100), _DIGITS),
        retirement=retirement,
        pairs=structure.pairs,
        differences=tuple(
            _difference(solution, group.difference, value)
            for group, value in zip(structure.groups, multipliers, strict=False)
        ),
        periods=tuple(
            LevelPeriod(last=last, level=multiplier(value))
            for last, value in zip(ends, multipliers[len(structure.groups) :], strict=False)
        ),
        no_fault_returns_a_year=rounded(effects.no_fault_rate * DAYS_PER_YEAR, _DIGITS),
    )


def _difference(solution: JointSolution, found: Difference, value: float) -> Difference:
    history, current = solution.problem.history, False
    if found.by == "part_number" and found.component:
        own = history.lives.component == history.unit_type.ids.index(found.component)
        fitted = history.lives.rows(own & ~history.lives.original)
        latest = fitted.part_number[np.argsort(fitted.day)[-_LATEST_REPLACEMENTS:]]
        current = history.labels[np.bincount(latest, minlength=1).argmax()] == found.value
    return Difference.model_validate(dict(found) | {"multiplier": multiplier(value), "current": current})


def weighted_lives(solution: JointSolution) -> list[LifeData]:
    """Give each component's time at risk, times its multipliers, and its shares of the failures.

    These are the expected sufficient statistics of an EM step: given them, the components are independent.
    """
    problem, (of_lives, of_periods) = solution.problem, solution.multipliers
    lives, cells, suspects = problem.history.lives, problem.cells, problem.suspects
    count, shares = problem.history.component_count, solution.wear_shares
    blind = sums(
        lives.component[suspects.life], shares * (lives.age[suspects.life] == AgeBasis.UNKNOWN), count
    )
    trust = np.where(lives.age == AgeBasis.KNOWN, 1, _DOUBTFUL_WEIGHT)
    trust *= np.where(
        lives.age == AgeBasis.UNKNOWN, 1 / (1 + blind / _MOST_BLIND_FAILURES)[lives.component], 1
    )
    exposed = solution.posterior.exposed.ravel()[cells.stretch] * of_periods[cells.period]
    at_risk, failures = (lives.count * of_lives * trust)[cells.life] * exposed, shares * trust[suspects.life]
    of_cells, of_suspects = (split_by(lives.component[life], count) for life in (cells.life, suspects.life))
    return [
        LifeData.apart(
            cells.first_age[own], cells.last_age[own], at_risk[own], suspects.age[its], failures[its]
        )
        for own, its in zip(of_cells, of_suspects, strict=True)
    ]
