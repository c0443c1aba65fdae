"""Many possible futures of the units on file. Each has its own true lifetimes, unknown ages and luck."""

from collections.abc import Iterator, Sequence

import numpy as np

from oppmaint_core.analysis.studies.forecast.field_units import FieldUnits
from oppmaint_core.analysis.studies.simulation.populations import Population, Start
from oppmaint_core.analysis.studies.simulation.random_numbers import uniform_at
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import UnitType

FUTURES = 400
# A piece of unknown age may have run for up to this long before its unit's records begin.
UNKNOWN_YEARS = 15
_AGE_STEPS = 30
# The simulator's own random numbers are stream 0.
_AGE_STREAM, _FAULT_STREAM, _FIRST_SPARE_STREAM = 2, 3, 4
_MOST_TRIES = 30


class Futures(Population):
    """Simulated unit number n belongs to future n // `size`.

    Each future follows `size` of the units on file. If that is fewer than all, they take turns.
    """

    def __init__(self, unit_type: UnitType, field: FieldUnits, size: int, seed: int) -> None:
        super().__init__(unit_type)
        self.turnaround, self.size = field.turnaround, size
        self._field, self._seed, self._structure = field, seed, self.risks.structure
        random = np.random.default_rng(seed)
        self._order = random.permutation(field.count)
        # Each plausible lifetime comes up equally often. A component's pieces share the draw.
        drawn = []
        for component in unit_type.components:
            plausible = plausible_of(component)
            turns = np.resize(random.permutation(len(plausible)), FUTURES)
            drawn.append([plausible[turn] for turn in random.permutation(turns)])
        self._truths: Sequence[LifetimeSet] = [
            LifetimeSet([drawn[owner][future] for owner in self._structure.component_of])
            for future in range(FUTURES)
        ]

    def start(self, units: Indices) -> Start:
        field, columns = self._field, self._order[units % self._field.count]
        ages, failed, waiting = (
            field.ages[:, columns],
            field.failed[:, columns],
            field.awaiting_repair[columns],
        )
        if (vague := field.unknown[:, columns].any(axis=0)).any():
            ages[:, vague] += field.unknown[:, columns[vague]] * self._earlier_days(
                units[vague], ages[:, vague]
            )
        if (undiagnosed := waiting & ~failed.any(axis=0)).any():
            failed[:, undiagnosed] = self._likely_faults(units[undiagnosed], ages[:, undiagnosed])
        if self._structure.groups:
            failed |= self._dead_spares(units, ages, field.days_since_opened[columns] * ~waiting)
        return Start(ages, failed, waiting, field.delay[columns])

    def lives(self, units: Indices, ages: Floats, luck: Floats) -> Floats:
        lives = np.empty(ages.shape)
        for truth, columns in self._by_future(units):
            lives[:, columns] = self.risks.ages_at_failure(ages[:, columns].T, luck[:, columns].T, truth).T
        return lives

    def _by_future(self, units: Indices) -> Iterator[tuple[LifetimeSet, slice]]:
        """Part the units, which are in rising order, by the future that they belong to."""
        futures, firsts, counts = np.unique(units // self.size, return_index=True, return_counts=True)
        for future, first, count in zip(futures, firsts, counts, strict=True):
            yield self._truths[future], slice(first, first + count)

    def _chances(self, stream: int, units: Indices) -> Floats:
        return uniform_at(self._seed, stream, units, np.arange(self._structure.size)[:, None])

    def _earlier_days(self, units: Indices, least_ages: Floats) -> Floats:
        """Draw the time that each piece ran before the records begin.

        Among units of mixed ages, a part is found at an age in proportion to its chance of reaching it.
        """
        days = (np.arange(_AGE_STEPS) + 0.5) * UNKNOWN_YEARS * DAYS_PER_YEAR / _AGE_STEPS
        _, firsts, alike = np.unique(units % self._field.count, return_index=True, return_inverse=True)
        hazard = self.risks.lifetimes.hazard_ahead(least_ages[:, firsts].ravel(), days)
        weights = np.exp(hazard[:, :1] - hazard).cumsum(axis=1).reshape(self._structure.size, len(firsts), -1)
        drawn = self._chances(_AGE_STREAM, units) * weights[:, alike, -1]
        steps = sum(weights[:, alike, step] < drawn for step in range(_AGE_STEPS))
        return np.asarray(days[steps])

    def _dead_spares(self, units: Indices, ages: Floats, days_unseen: Floats) -> Flags:
        """Draw the members of redundancy groups that have failed since each unit was last opened.

        The unit still works, so a draw that would have stopped it is made again.
        """
        dead, earlier_ages = np.zeros(ages.shape, dtype=bool), np.maximum(ages - days_unseen, 0)
        unsettled = np.tile(days_unseen > 0, (len(self._structure.groups), 1))
        for attempt in range(_MOST_TRIES):
            if not len(columns := np.flatnonzero(unsettled.any(axis=0))):
                break
            luck = -np.log(self._chances(_FIRST_SPARE_STREAM + attempt, units[columns]))
            died = self.lives(units[columns], earlier_ages[:, columns], luck) < ages[:, columns]
            for group, (rows, needed) in enumerate(self._structure.groups):
                taken = unsettled[group, columns] & ((~died[rows]).sum(axis=0) >= needed)
                dead[rows[:, None], columns[taken]] = died[rows][:, taken]
                unsettled[group, columns[taken]] = False
        # Where the group's survival was that unlikely, it is hanging by its last members.
        for group, (rows, needed) in enumerate(self._structure.groups):
            dead[rows[needed:]] |= unsettled[group]
        return dead

    def _likely_faults(self, units: Indices, ages: Floats) -> Flags:
        """Stand in for a diagnosis not yet made, with the pieces that would have stopped the unit next."""
        days_left = self.lives(units, ages, -np.log(self._chances(_FAULT_STREAM, units))) - ages
        return days_left <= self._structure.days_to_failure(days_left.T)
