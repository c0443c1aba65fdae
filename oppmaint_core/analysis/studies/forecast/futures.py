"""Many possible futures of the units on file, for a Monte Carlo forecast.

Each future draws its true lifetimes from the posterior. It also draws what is not known of each unit: its
frailty (its own hidden multiplier of the hazards), whether it has been retired, and the ages that its log
leaves open.
"""

from collections.abc import Iterator

import numpy as np
from scipy import special

from oppmaint_core.advice.lasting.risks import Multipliers
from oppmaint_core.analysis.fitting.history.tables import History
from oppmaint_core.analysis.fitting.joint.imputing import in_doubt
from oppmaint_core.analysis.fitting.predicting.outlook import FleetOutlook, with_doubts_drawn
from oppmaint_core.analysis.studies.forecast.field_units import FieldUnits
from oppmaint_core.analysis.studies.simulation.populations import LastRepair, Population, Start
from oppmaint_core.analysis.studies.simulation.random_numbers import uniform_at
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.lifetimes.families import Lifetime
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.uncertainty import is_uncertain, plausible_of
from oppmaint_core.model.unit_type import UnitType

FUTURES = 400
# Multiple imputation: units are copied, each copy with its own draw of the uncertain ages, until there are
# this many units in all or this many copies of each.
_UNITS_DRAWN, _MOST_COPIES = 3000, 20
# The simulator's own random numbers are stream 0.
_RETIRED_STREAM, _FAULT_STREAM, _FIRST_SPARE_STREAM = 2, 3, 4
_MOST_TRIES = 30


def outlook_of(unit_type: UnitType, history: History, field: FieldUnits) -> FleetOutlook:
    """Give an outlook with all units that may come back, in several copies if some ages are uncertain."""
    copies = min(_UNITS_DRAWN // field.count + 1, _MOST_COPIES) if in_doubt(history.lives).any() else 1
    return FleetOutlook(
        unit_type, with_doubts_drawn(unit_type, history.of_units(np.tile(field.numbers, copies)))
    )


class Futures(Population):
    """Simulated unit number n belongs to future n // `size`.

    Each future follows `size` of the units on file. If that is fewer than all, they take turns.
    """

    def __init__(self, outlook: FleetOutlook, field: FieldUnits, size: int, seed: int) -> None:
        super().__init__(outlook.unit_type)
        self.turnaround, self.size = field.turnaround, size
        self._outlook, self._field, self._seed, self._structure = outlook, field, seed, self.risks.structure
        random = np.random.default_rng(seed)
        copies = np.arange(0, len(outlook.history.units), field.count)
        self._order = (copies[:, None] + random.permutation(field.count)).ravel()
        # Each plausible lifetime comes up equally often. A component's pieces share the draw.
        self._drawn: list[list[Lifetime]] = []
        for component in outlook.unit_type.components:
            plausible = plausible_of(component)
            turns = np.resize(random.permutation(len(plausible)), FUTURES)
            self._drawn.append([plausible[turn] for turn in random.permutation(turns)])
        self._truths: dict[int, LifetimeSet] = {}
        self._are_alike = not any(map(is_uncertain, outlook.unit_type.components))

    def _truth(self, future: int) -> LifetimeSet:
        if future not in self._truths:
            drawn = [self._drawn[owner][future] for owner in self._structure.component_of]
            self._truths[future] = LifetimeSet(drawn)
        return self._truths[future]

    def _columns(self, units: Indices) -> Indices:
        """Give the places of simulated units in the outlook."""
        return self._order[units % len(self._order)]

    def start(self, units: Indices) -> Start:
        outlook, field, columns = self._outlook, self._field, self._columns(units)
        own = columns % field.count
        ages, days_run = outlook.ages[:, columns], field.days_run[own]
        pieces_out, since = (each[columns] for each in outlook.last_repair)
        last_repair = LastRepair(abs(ages - since) < 0.5, np.where(pieces_out > 0, since + days_run, np.inf))
        ages, failed, waiting = ages + days_run, field.failed[:, own], field.awaiting_repair[own]
        if (undiagnosed := waiting & ~failed.any(axis=0)).any():
            failed[:, undiagnosed] = self._likely_faults(units[undiagnosed], ages[:, undiagnosed])
        if self._structure.groups:
            failed |= self._dead_spares(units, ages, (since + days_run) * ~waiting)
        retired = self._uniforms(_RETIRED_STREAM, units)[0] > outlook.in_service[columns]
        delay = np.where(retired & ~waiting, np.inf, field.delay[own])
        return Start(ages, failed, waiting, delay, outlook.history.units.end[columns] + days_run, last_repair)

    def _multipliers(self, columns: Indices, frailty: Floats) -> Multipliers:
        own = frailty * self._outlook.fleet.level
        return Multipliers(self._outlook.kept[:, columns] * own, self._outlook.renewed[:, columns] * own)

    def true_multipliers(self, units: Indices, uniforms: Floats) -> Multipliers:
        columns = self._columns(units)
        frailty = self._outlook.frailty[columns]
        if self._outlook.fleet.unit_variance:
            doubt = np.maximum(self._outlook.frailty_doubt[columns], 1e-4)
            frailty = frailty * np.maximum(special.gammaincinv(1 / doubt, uniforms) * doubt, 1e-9)
        return self._multipliers(columns, frailty)

    def known_multipliers(self, units: Indices) -> Multipliers | None:
        if not (self._outlook.fleet.unit_variance or self._outlook.fleet.differences):
            return None
        # When the bench sees the unit it has failed once more, which raises its frailty's posterior mean.
        columns = self._columns(units)
        return self._multipliers(
            columns, (self._outlook.frailty * (1 + self._outlook.frailty_doubt))[columns]
        )

    def lives(self, units: Indices, ages: Floats, extra_hazard: Floats) -> Floats:
        lives = np.empty(ages.shape)
        for truth, columns in self._by_future(units):
            lives[:, columns] = self.risks.ages_at_failure(
                ages[:, columns].T, extra_hazard[:, columns].T, truth
            ).T
        return lives

    def _by_future(self, units: Indices) -> Iterator[tuple[LifetimeSet, slice]]:
        """Group the units, which are in rising order, by their future. Yield each with its true lifetimes."""
        own = np.zeros_like(units) if self._are_alike else units // self.size
        futures, firsts, counts = np.unique(own, return_index=True, return_counts=True)
        for future, first, count in zip(futures, firsts, counts, strict=True):
            yield self._truth(int(future)), slice(first, first + count)

    def _uniforms(self, stream: int, units: Indices) -> Floats:
        return uniform_at(self._seed, stream, units, np.arange(self._structure.size)[:, None])

    def _dead_spares(self, units: Indices, ages: Floats, days_unseen: Floats) -> Flags:
        """Draw the members of redundancy groups that have failed since each unit was last opened.

        The unit still works, so a draw that would have stopped it is made again (rejection sampling).
        """
        dead, earlier_ages = np.zeros(ages.shape, dtype=bool), np.maximum(ages - days_unseen, 0)
        unsettled = np.tile(days_unseen > 0, (len(self._structure.groups), 1))
        for attempt in range(_MOST_TRIES):
            if not len(columns := np.flatnonzero(unsettled.any(axis=0))):
                break
            extra_hazard = -np.log(self._uniforms(_FIRST_SPARE_STREAM + attempt, units[columns]))
            died = self.lives(units[columns], earlier_ages[:, columns], extra_hazard) < ages[:, columns]
            for group, (rows, needed) in enumerate(self._structure.groups):
                taken = unsettled[group, columns] & ((~died[rows]).sum(axis=0) >= needed)
                dead[rows[:, None], columns[taken]] = died[rows][:, taken]
                unsettled[group, columns[taken]] = False
        # If every draw was rejected, assume that just enough members still work.
        for group, (rows, needed) in enumerate(self._structure.groups):
            dead[rows[needed:]] |= unsettled[group]
        return dead

    def _likely_faults(self, units: Indices, ages: Floats) -> Flags:
        """Guess the failed pieces of units that await diagnosis: draw those that would have failed next."""
        days_left = self.lives(units, ages, -np.log(self._uniforms(_FAULT_STREAM, units))) - ages
        return days_left <= self._structure.days_to_failure(days_left.T)
