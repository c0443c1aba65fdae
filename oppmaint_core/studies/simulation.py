"""Many units through years of failing, being repaired and going back, all at once.

Arrays have a row for each component and a column for each unit.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import DAYS_PER_YEAR, number
from oppmaint_core.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.solver.cost_tables import path_matrix, step_labour
from oppmaint_core.solver.reliability import redundancy_groups

MAX_RETURNS = 2000
# Units times components held at once.
_CELLS = 200_000

# From the ages and the failed parts of returned units to all the parts renewed. It reports each unit or
# batch that it has decided, so that a slow rule can be cancelled.
Rule = Callable[[Floats, Flags, Callable[[int], None]], Flags]


class Run(NamedTuple):
    """Runs that differ only in their rule have common random numbers."""

    years: float
    units: int
    seed: int = 0
    # Independent sets of random numbers under one seed.
    stream: int = 0


class Outcomes(NamedTuple):
    """One entry for each unit. Cash is discounted to the first installation."""

    logistics: Floats
    parts: Floats
    labour: Floats
    returns: Floats
    # Repairs after which the unit failed again within the floor's period.
    early_returns: Floats
    preventive_parts: Floats

    @property
    def cost(self) -> Floats:
        return self.logistics + self.parts + self.labour


def simulate(unit_type: UnitType, rule: Rule, run: Run, progress: Progress = no_progress) -> Outcomes:
    """New units, each run for `run.years` and repaired by `rule` whenever it fails."""
    simulator = _Simulator(unit_type, rule, run, progress)
    size = max(1, _CELLS // len(unit_type.components))
    batches = [np.arange(first, min(first + size, run.units)) for first in range(0, run.units, size)]
    return Outcomes(*np.hstack([simulator.follow(units) for units in batches]))


class _Simulator:
    def __init__(self, unit_type: UnitType, rule: Rule, run: Run, progress: Progress) -> None:
        self._unit_type, self._rule, self._run, self._progress = unit_type, rule, run, progress
        self._lifetimes = LifetimeSet([component.lifetime for component in unit_type.components])
        self._prices = np.array([component.cost for component in unit_type.components])
        self._step_labour = step_labour(unit_type)
        self._paths = path_matrix(unit_type).astype(float)
        self._groups = redundancy_groups(unit_type)
        self._end = run.years * DAYS_PER_YEAR
        self._days_done = 0.0

    def follow(self, units: Indices) -> Floats:
        """The fields of Outcomes, a row each. Each round takes every unit on to its next return."""
        policy = self._unit_type.policy
        rate = math.log1p(policy.interest_rate) / DAYS_PER_YEAR
        totals = np.zeros((len(Outcomes._fields), len(units)))
        logistics, parts, labour, returns, early_returns, preventive_parts = totals
        running, clock = np.arange(len(units)), np.zeros(len(units))
        renewals = np.zeros((len(self._prices), len(units)), dtype=np.intp)
        ages, lives = np.zeros(renewals.shape), self._lives(units, renewals)
        for repairs in range(MAX_RETURNS + 1):
            left = lives - ages
            stay = self._days_to_failure(left)
            if repairs:
                # Counted even past the end, so that the last repairs are judged like the others.
                early_returns[running] += stay < policy.min_reliability_days
            back = clock + stay <= self._end
            steps = np.minimum(stay, self._end - clock)
            self._days_done += steps[~back].sum()
            if not back.any():
                return totals
            running, clock, failed = running[back], (clock + stay)[back], (left <= stay)[:, back]
            ages, lives, renewals = (ages + stay)[:, back], lives[:, back], renewals[:, back]

            renewed = self._decide(np.where(failed, 0, ages), failed, steps[back])
            worth = np.exp(-rate * clock)
            logistics[running] += worth * policy.logistic_cost
            parts[running] += worth * (self._prices @ renewed)
            labour[running] += worth * (self._step_labour @ (self._paths.T @ renewed > 0))
            returns[running] += 1
            preventive_parts[running] += (renewed & ~failed).sum(axis=0)
            renewals += renewed
            ages[renewed] = 0
            lives = np.where(renewed, self._lives(units[running], renewals), lives)
        raise InputError(
            f"A simulated unit came back more than {number(MAX_RETURNS)} times. "
            "Check that the lifetimes are in days, or simulate fewer years."
        )

    def _decide(self, ages: Floats, failed: Flags, steps: Floats) -> Flags:
        """Progress is the share of all units' days that has been lived."""
        reached = self._days_done + np.append(0, steps.cumsum())
        self._days_done, all_days = reached[-1], self._end * self._run.units

        def report(decided: int) -> None:
            self._progress(min(1, reached[decided] / all_days), "Simulating")

        report(0)
        return self._rule(ages, failed, report)

    def _days_to_failure(self, left: Floats) -> Floats:
        """A group lasts as long as the weakest of its `needed` strongest parts."""
        lasting = left.copy()
        for rows, needed in self._groups:
            lasting[rows] = np.sort(left[rows], axis=0)[-needed]
        return np.asarray(lasting.min(axis=0))

    def _lives(self, units: Indices, renewals: Indices) -> Floats:
        components = np.arange(len(renewals))[:, None]
        chances = uniform_at(self._run.seed, self._run.stream, units, components, renewals)
        return self._lifetimes.age_at_hazard(-np.log(chances))


def uniform_at(*keys: int | Indices) -> Floats:
    """A random number strictly between 0 and 1 that depends only on the keys, which broadcast.

    NumPy's generators give numbers in turn, and the turn would depend on the policy. This chains
    SplitMix64's mixing function instead.
    """
    state: NDArray[Any] = np.zeros(1, dtype=np.uint64)
    for key in keys:
        state = state + (np.atleast_1d(key).astype(np.uint64) + 1) * 0x9E3779B97F4A7C15
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB
        state ^= state >> 31
    return np.asarray(((state >> 12) + 0.5) / 2.0**52)
