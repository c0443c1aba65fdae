"""A discrete-event simulation of many units at once, through years of failing and being repaired.

Random numbers are looked up by unit, piece and renewal, so every repair rule meets the same lives (common
random numbers), and the difference between two rules is far less noisy than either. How a unit fails, and
what a repair costs, are those of `advice.lasting`. Arrays have a row for each piece and a column for each
unit.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.next_return import next_return
from oppmaint_core.advice.lasting.service_left import days_until_retired, days_until_service_ends
from oppmaint_core.advice.solver.later_cost import daily_rate
from oppmaint_core.advice.whole_life.advice import Arrivals
from oppmaint_core.analysis.studies.simulation.populations import LastRepair, Population
from oppmaint_core.analysis.studies.simulation.random_numbers import uniform_at
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import DAYS_PER_YEAR, number
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

MAX_RETURNS = 2000
# Units times pieces held at once.
_CELLS = 200_000

# A rule gives the parts to replace. It reports how many units it has decided, so that it can be cancelled.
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
    """One simulated repair of each of some units."""

    units: Indices
    days: Floats
    arrivals: Arrivals
    # The parts taken from stock. A failed part is not among them if its assembly is swapped.
    fitted: Flags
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
    """Run each unit for `run.years` or until it leaves service, repairing it by `rule` whenever it fails.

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
    # Each unit's index in the batch's outcomes.
    places: Indices
    clock: Floats
    # Each unit's days in service so far, and those at which it will retire.
    running_days: Floats
    retires_at: Floats
    last_plans: Flags
    days_since_repair: Floats
    ages: Floats
    # The age at which each piece will fail, and how often it has been renewed.
    lives: Floats
    renewals: Indices
    # What multiplies the hazard of a part that is fitted from now on.
    multipliers: Floats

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
        self._policy = unit_type.policy
        self._risks = population.risks
        self._structure = population.risks.structure
        self._rule, self._run, self._progress = rule, run, progress
        self._population, self._watch = population, watch
        self._end = min(run.years * DAYS_PER_YEAR, days_until_service_ends(self._policy))
        # For the progress bar: the share of all units' days that is simulated, before and after this round.
        self._lived = self._lived_next = 0.0

    def follow(self, units: Indices) -> Outcomes:
        """Take a batch of units to the end. Each round takes every unit on to its next return."""
        outcomes = Outcomes(*np.zeros((len(Outcomes._fields), len(units))))
        batch = self._started(units, outcomes)
        for repairs in range(MAX_RETURNS + 1):
            running, failed = self._next_return(batch, repairs)
            if repairs:
                # These count even past the end, so that the last repairs are judged like the others.
                outcomes.early_returns[batch.places] += running < self._policy.min_reliability_days
            back = (batch.clock + running <= self._end) & (batch.running_days + running < batch.retires_at)
            self._advance_progress(np.clip(self._end - batch.clock, 0, np.where(back, running, np.inf)).sum())
            if not back.any():
                return outcomes
            failed, running, batch = failed[:, back], running[back], batch.only(back)
            batch.clock += running
            batch.running_days += running
            batch.ages += running
            outcomes.returns[batch.places] += 1
            outcomes.logistics[batch.places] += self._discount(batch.clock) * self._policy.logistic_cost
            batch.last_plans = self._repair(batch, failed, outcomes, are_returns=True)
            renewed = self._structure.renewed(batch.last_plans.T).T
            batch.days_since_repair[:] = 0
            batch.renewals += renewed
            batch.ages[renewed] = 0
            new_lives = self._lives(batch, np.zeros(renewed.shape), batch.multipliers)
            batch.lives = np.where(renewed, new_lives, batch.lives)
            batch.clock += self._population.turnaround
        raise InputError(
            tr(
                "A simulated unit came back more than {limit} times. "
                "Check that the lifetimes are in days, or simulate fewer years.",
                limit=number(MAX_RETURNS),
            )
        )

    def _started(self, units: Indices, outcomes: Outcomes) -> _Batch:
        population, count = self._population, len(units)
        start = population.start(units)
        ages, on_bench = start.ages, start.on_bench
        running_days = ages.max(axis=0) if start.running_days is None else start.running_days.copy()
        last = start.last_repair or LastRepair(np.zeros(ages.shape, dtype=bool), np.full(count, np.inf))
        frailty, retiring = self._unit_uniforms(units, 0, 2).T
        kept, fitted = (
            np.broadcast_to(each, ages.shape) for each in population.true_multipliers(units, frailty)
        )
        retires_at = np.full(count, np.inf)
        if population.retirement:
            retires_at = running_days + days_until_retired(
                population.retirement, running_days, -np.log(retiring)
            )
        batch = _Batch(
            units=units,
            places=np.arange(count),
            clock=np.zeros(count),
            running_days=running_days,
            retires_at=retires_at,
            last_plans=last.plans.copy(),
            days_since_repair=np.where(on_bench, 0.0, last.days_since),
            ages=ages,
            lives=ages,
            renewals=np.zeros(ages.shape, dtype=np.intp),
            multipliers=fitted,
        )
        if on_bench.any():
            plans = self._repair(batch.only(on_bench), start.failed[:, on_bench], outcomes, are_returns=False)
            batch.last_plans[:, on_bench] = plans
            batch.renewals[:, on_bench] = self._structure.renewed(plans.T).T
        batch.ages = np.where(batch.renewals > 0, 0.0, ages)
        lives = self._lives(batch, batch.ages, np.where(batch.renewals > 0, fitted, kept))
        batch.lives = np.where(start.failed & ~on_bench, ages, lives)
        batch.clock += start.delay
        return batch

    def _next_return(self, batch: _Batch, repairs: int) -> tuple[Floats, Flags]:
        def uniforms(columns: int) -> Floats:
            return self._unit_uniforms(batch.units, 1 + repairs, columns)

        days_left = (batch.lives - batch.ages).T
        days, failed = next_return(
            self._risks, days_left, batch.last_plans.T, uniforms, batch.days_since_repair
        )
        return days, failed.T

    def _repair(self, batch: _Batch, failed: Flags, outcomes: Outcomes, *, are_returns: bool) -> Flags:
        """Decide each unit's repair, add its cost to the outcomes, and give the parts that were fitted."""

        def report(decided: int) -> None:
            share = self._lived + (self._lived_next - self._lived) * decided / len(batch.units)
            self._progress(min(1.0, share, self._lived_next), tr("Simulating"))

        report(0)
        known = self._population.known_multipliers(batch.units)
        arrivals = Arrivals(
            ages=np.where(failed, 0.0, batch.ages),
            failed=failed,
            days_left=self._end - batch.clock,
            days_ahead=batch.clock.copy(),
            running_days=batch.running_days.copy(),
            multipliers=known
            and known._replace(kept=np.where(batch.renewals > 0, known.renewed, known.kept)),
        )
        plans = self._structure.with_mates((failed | self._rule(arrivals, report)).T)
        parts, labour = self._structure.parts_and_labour(plans)
        fitted = self._structure.ordered(plans).T
        outcomes.parts[batch.places] += self._discount(batch.clock) * parts
        outcomes.labour[batch.places] += self._discount(batch.clock) * labour
        outcomes.preventive_parts[batch.places] += (fitted & ~failed).sum(axis=0)
        if self._watch:
            self._watch(Repairs(batch.units, batch.clock.copy(), arrivals, fitted, are_returns))
        self._advance_progress(0.0)
        return fitted

    def _advance_progress(self, days: float) -> None:
        self._lived = self._lived_next
        self._lived_next += days / (max(self._end, 1e-9) * self._run.units)

    def _discount(self, days: Floats) -> Floats:
        return np.exp(-daily_rate(self._policy) * days)

    def _lives(self, batch: _Batch, ages: Floats, multipliers: Floats) -> Floats:
        pieces = np.arange(self._structure.size)[:, None]
        uniforms = uniform_at(self._run.seed, self._run.stream, batch.units, pieces, batch.renewals)
        return self._population.lives(batch.units, ages, -np.log(uniforms) / multipliers)

    def _unit_uniforms(self, units: Indices, occasion: int, columns: int) -> Floats:
        """Give random numbers that concern whole units. Their keys follow on from those of the pieces."""
        keys = self._structure.size + np.arange(columns)
        return uniform_at(self._run.seed, self._run.stream, units[:, None], keys, occasion)
