"""Follows many units at once through years of failing, being repaired and going back into service.

Arrays have a row for each piece and a column for each unit.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.studies.simulation.populations import Population
from oppmaint_core.analysis.studies.simulation.random_numbers import uniform_at
from oppmaint_core.analysis.studies.simulation.structure import Assembly
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import DAYS_PER_YEAR, number
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

MAX_RETURNS = 2000
# Units times pieces held at once.
_CELLS = 200_000


class Arrivals(NamedTuple):
    """Units that await a decision. A failed piece's age is given as 0."""

    ages: Floats
    failed: Flags
    # For each unit, the days until the run ends.
    days_left: Floats


# A rule gives all the pieces to renew. It reports how many units it has decided, so that it can be cancelled.
Rule = Callable[[Arrivals, Callable[[int], None]], Flags]


class Run(NamedTuple):
    """The size of a simulation. The same run gives every rule the same lives of parts."""

    years: float
    units: int
    seed: int = 0
    # Each stream is an independent set of random numbers under the same seed.
    stream: int = 0


class Outcomes(NamedTuple):
    """Each field has an entry for each unit. Cash is discounted to the first day."""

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


class Repairs(NamedTuple):
    """One simulated repair of each of some units, with their ages as in `Arrivals`."""

    units: Indices
    days: Floats
    ages: Floats
    failed: Flags
    renewed: Flags
    # False for units that were already on a bench at the start.
    are_returns: bool


def simulate(
    unit_type: UnitType,
    rule: Rule,
    run: Run,
    progress: Progress = no_progress,
    *,
    population: Population | None = None,
    watch: Callable[[Repairs], None] | None = None,
) -> Outcomes:
    """Run each unit for `run.years`, repairing it by `rule` whenever it fails.

    The units are new unless a `population` is given. `watch` is shown every repair.
    """
    simulator = _Simulator(unit_type, rule, run, progress, population or Population(unit_type), watch)
    size = max(1, _CELLS // len(unit_type.piece_ids))
    batches = [np.arange(first, min(first + size, run.units)) for first in range(0, run.units, size)]
    return Outcomes(*np.hstack([simulator.follow(units) for units in batches]))


@dataclass
class _Batch:
    """The units of a batch that have not yet reached the end of the run."""

    units: Indices
    # Where each stands in the batch's outcomes.
    places: Indices
    clock: Floats
    ages: Floats
    # The age at which each piece will fail, and how many pieces have had its place before.
    lives: Floats
    renewals: Indices

    def only(self, kept: Flags) -> "_Batch":
        return _Batch(*(values[..., kept] for values in vars(self).values()))


class _Simulator:
    def __init__(
        self,
        unit_type: UnitType,
        rule: Rule,
        run: Run,
        progress: Progress,
        population: Population,
        watch: Callable[[Repairs], None] | None,
    ) -> None:
        self._policy, self._assembly = unit_type.policy, Assembly(unit_type)
        self._rule, self._run, self._progress = rule, run, progress
        self._population, self._watch = population, watch
        self._end = run.years * DAYS_PER_YEAR
        # The share of all units' days that has been lived, before and after the present round.
        self._lived = self._lived_next = 0.0

    def follow(self, units: Indices) -> Outcomes:
        """Take a batch of units to the end. Each round takes every unit on to its next return."""
        outcomes = Outcomes(*np.zeros((len(Outcomes._fields), len(units))))
        batch = self._started(units, outcomes)
        for repairs in range(MAX_RETURNS + 1):
            days_left = batch.lives - batch.ages
            running = self._assembly.days_to_failure(days_left)
            if repairs:
                # These count even past the end, so that the last repairs are judged like the others.
                outcomes.early_returns[batch.places] += running < self._policy.min_reliability_days
            back = batch.clock + running <= self._end
            self._advance(np.clip(self._end - batch.clock, 0, running).sum())
            if not back.any():
                return outcomes
            failed, running, batch = (days_left <= running)[:, back], running[back], batch.only(back)
            batch.clock += running
            batch.ages += running
            outcomes.returns[batch.places] += 1
            outcomes.logistics[batch.places] += self._worth(batch.clock) * self._policy.logistic_cost
            renewed = self._repair(batch, failed, outcomes, are_returns=True)
            batch.renewals += renewed
            batch.ages[renewed] = 0
            batch.lives = np.where(renewed, self._lives(batch, np.zeros(renewed.shape)), batch.lives)
            batch.clock += self._population.turnaround
        raise InputError(
            f"A simulated unit came back more than {number(MAX_RETURNS)} times. "
            "Check that the lifetimes are in days, or simulate fewer years."
        )

    def _started(self, units: Indices, outcomes: Outcomes) -> _Batch:
        ages, failed, on_bench, delay = self._population.start(units)
        renewals = np.zeros(ages.shape, dtype=np.intp)
        batch = _Batch(units, np.arange(len(units)), np.zeros(len(units)), ages, ages, renewals)
        if on_bench.any():
            waiting = batch.only(on_bench)
            renewals[:, on_bench] = self._repair(waiting, failed[:, on_bench], outcomes, are_returns=False)
        batch.ages = np.where(renewals > 0, 0.0, ages)
        batch.lives = np.where(failed & ~on_bench, ages, self._lives(batch, batch.ages))
        batch.clock += delay
        return batch

    def _repair(self, batch: _Batch, failed: Flags, outcomes: Outcomes, *, are_returns: bool) -> Flags:
        """Decide each unit's repair, and add its cost to the outcomes."""

        def report(decided: int) -> None:
            share = self._lived + (self._lived_next - self._lived) * decided / len(batch.units)
            self._progress(min(1.0, share, self._lived_next), "Simulating")

        report(0)
        ages = np.where(failed, 0.0, batch.ages)
        chosen = self._rule(Arrivals(ages, failed, self._end - batch.clock), report)
        renewed = self._assembly.with_whole_sets(failed | chosen)
        parts, labour = self._assembly.parts_and_labour(renewed)
        outcomes.parts[batch.places] += self._worth(batch.clock) * parts
        outcomes.labour[batch.places] += self._worth(batch.clock) * labour
        outcomes.preventive_parts[batch.places] += (renewed & ~failed).sum(axis=0)
        if self._watch:
            self._watch(Repairs(batch.units, batch.clock.copy(), ages, failed, renewed, are_returns))
        self._advance(0.0)
        return renewed

    def _advance(self, days: float) -> None:
        self._lived = self._lived_next
        self._lived_next += days / (self._end * self._run.units)

    def _worth(self, days: Floats) -> Floats:
        return np.exp(-math.log1p(self._policy.interest_rate) / DAYS_PER_YEAR * days)

    def _lives(self, batch: _Batch, ages: Floats) -> Floats:
        pieces = np.arange(self._assembly.size)[:, None]
        chances = uniform_at(self._run.seed, self._run.stream, batch.units, pieces, batch.renewals)
        return self._population.lives(batch.units, ages, -np.log(chances))
