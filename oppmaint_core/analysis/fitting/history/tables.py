"""A type's whole history as a few tables of arrays, so that a likelihood or a cut in time is quick.

A time is on its unit's running clock, which counts days in service. A day is numbered as by date.toordinal.
"""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.unit_type import UnitType


class AgeBasis(IntEnum):
    """How well a part's age is known."""

    KNOWN = 0
    ESTIMATED = 1
    # The unit's age is known, but the part may have been replaced before the log begins.
    BOUNDED = 2
    UNKNOWN = 3


@dataclass(frozen=True)
class _UnitTable:
    """Every field is an array with a row for each entry. Entries are in the order of their units."""

    unit: Indices

    def __len__(self) -> int:
        return len(self.unit)

    def rows(self, chosen: Flags | Indices) -> Self:
        return type(self)(*(getattr(self, column.name)[chosen] for column in fields(self)))

    def of_units(self, units: Indices) -> Self:
        """Give the entries of these units, which are numbered anew and may be listed more than once."""
        numbers, rows = join(units, self.unit)
        return replace(self.rows(rows), unit=numbers)


def join(wanted: Indices, sorted_keys: Indices) -> tuple[Indices, Indices]:
    """Pair each position in `wanted` with every position in `sorted_keys` that holds the same key."""
    firsts = np.searchsorted(sorted_keys, wanted)
    counts = np.searchsorted(sorted_keys, wanted, side="right") - firsts
    left = np.repeat(np.arange(len(wanted)), counts)
    return left, np.arange(len(left)) + (firsts - counts.cumsum() + counts)[left]


def split_by(groups: Indices, count: int) -> list[Indices]:
    """List the positions that belong to each of `count` groups."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.searchsorted(groups[order], np.arange(1, count)))


def sums(groups: Indices, values: Floats | Flags, count: int) -> Floats:
    """Add up the values in each of `count` groups."""
    return np.bincount(groups, values, count).astype(float, copy=False)


@dataclass(frozen=True)
class Lives(_UnitTable):
    """A row is one part's time in a unit, or that of `count` parts which fared alike."""

    component: Indices
    fitted_at: Floats
    new_at: Floats
    # From when a failure would have been recorded.
    watched_at: Floats
    ended_at: Floats
    failed: Flags
    running: Flags
    count: Floats
    age: Indices
    # True where a log did not say which of several pieces was replaced, so that its end may be another's.
    exchangeable: Flags
    # True for a part that was in the unit when its records begin.
    original: Flags
    # When it was fitted. For an original part, that is when the unit was new. It is 0 if that is unknown.
    day: Floats
    # These are places in `History.labels`.
    part_number: Indices
    lot: Indices

    def merged(self) -> "Lives":
        """Give each run of identical rows as one, since most of a component's pieces fare alike."""
        order = np.lexsort((self.ended_at, self.new_at, self.component, self.unit))
        lives = self.rows(order)
        differs = np.arange(len(lives)) == 0
        for column in fields(self):
            values = getattr(lives, column.name)
            differs[1:] |= values[1:] != values[:-1]
        firsts = np.flatnonzero(differs)
        return replace(lives.rows(firsts), count=sums(differs.cumsum() - 1, lives.count, len(firsts)))


@dataclass(frozen=True)
class Visits(_UnitTable):
    """A row is one visit to the workshop. The matrices have a column for each component."""

    clock: Floats
    day: Floats
    # The chance that a fault brought it back. It is a fraction where the unit has not been opened yet.
    faulty: Floats
    no_fault: Flags
    # True if it replaced what had failed, and nothing else.
    corrective: Flags
    # How many pieces are known to have failed, and which components may hide a failure that is not named.
    failed: Floats
    suspected: Flags
    # The pieces that came out, and the share of each component's pieces that came out and went back.
    pieces_out: Floats
    refitted: Floats


@dataclass(frozen=True)
class Stays(_UnitTable):
    """A row is one time in service. Where only its length is known, it is spread evenly between its days."""

    clock: Floats
    length: Floats
    first_day: Floats
    last_day: Floats
    # True if the unit is only taken to have run on, because no removal is on file.
    open: Flags


@dataclass(frozen=True)
class Units(_UnitTable):
    watched_from: Floats
    end: Floats
    # A column for each of `History.trait_names`, holding places in `History.labels`.
    traits: Indices
    # The day on which it was new, or 0 if that is unknown.
    day: Floats


@dataclass(frozen=True)
class History:
    unit_type: UnitType
    units: Units
    stays: Stays
    visits: Visits
    lives: Lives
    # The day up to which the history covers the units that did not come back.
    known_until: float
    trait_names: tuple[str, ...]
    # Every text that the tables refer to. The first is the empty one.
    labels: tuple[str, ...]

    @property
    def component_count(self) -> int:
        return len(self.unit_type.components)

    def by_unit(self, table: _UnitTable, values: Floats | Flags) -> Floats:
        return sums(table.unit, values, len(self.units))

    def clocks_on(self, day: float) -> Floats:
        """Give each unit's running time at the end of a day."""
        stays = self.stays
        span = stays.last_day - stays.first_day
        share = np.where(span > 0, (day - stays.first_day) / np.maximum(span, 1), day >= stays.last_day)
        return self.by_unit(stays, np.round(stays.length * np.clip(share, 0, 1), 6))

    @cached_property
    def last_seen(self) -> Floats:
        """Give the time up to which each unit is known to have run. After it, it may have been retired."""
        seen = np.zeros(len(self.units))
        np.maximum.at(seen, self.stays.unit, self.stays.clock + self.stays.length * ~self.stays.open)
        np.maximum.at(seen, self.visits.unit, self.visits.clock)
        return np.minimum(seen, self.units.end)

    @cached_property
    def watched_visits(self) -> Flags:
        """Mark the visits that end a time in which a failure would have been recorded."""
        return self.visits.clock > self.units.watched_from[self.visits.unit]

    @property
    def returns(self) -> Floats:
        """Give, for each visit, how far it counts as a return with a fault."""
        return self.visits.faulty * self.watched_visits

    def old_enough(self, days: float) -> Flags:
        """Mark the visits after which the unit has been out for long enough to have run so many days.

        Only dates decide this. Judging a repair as soon as it had failed would make failures seem commoner.
        """
        return self.clocks_on(self.known_until - days)[self.visits.unit] > self.visits.clock

    def came_back(self, repairs: Indices, days: float, counts: Floats) -> Floats:
        """Tell whether each of these visits was followed by another within so many days in service.

        `counts` says how far each visit counts as a return.
        """
        visits = self.visits
        repair, later = join(visits.unit[repairs], visits.unit)
        gaps = visits.clock[later] - visits.clock[repairs][repair]
        return np.minimum(sums(repair, counts[later] * (gaps > 0) * (gaps <= days), len(repairs)), 1)

    def of_units(self, units: Indices) -> "History":
        tables: dict[str, Any] = {
            name: getattr(self, name).of_units(units) for name in ("units", "stays", "visits", "lives")
        }
        return replace(self, **tables)

    def in_series(self) -> "History":
        """Give the history of only the components that stop the unit."""
        if (components := self.stop_the_unit).all():
            return self
        visits = self.visits
        failed, suspected = visits.failed * components, visits.suspected & components
        faulty = visits.faulty * (failed.any(axis=1) | suspected.any(axis=1))
        return replace(
            self,
            lives=self.lives.rows(components[self.lives.component]),
            visits=replace(visits, failed=failed, suspected=suspected, faulty=faulty),
        )

    @property
    def redundant(self) -> Flags:
        """Mark the components that have a spare, and so may fail without bringing their unit back."""
        names = {name for group in self.unit_type.redundancy for name in group.components}
        return np.array([not names.isdisjoint((c.id, *c.piece_ids)) for c in self.unit_type.components])

    @property
    def stop_the_unit(self) -> Flags:
        """Mark the components whose every failure is a return."""
        return ~np.logical_or(self.redundant, [each.never_fails for each in self.unit_type.components])

    @property
    def running(self) -> Flags:
        """Mark the units that are taken to be in service still."""
        running = np.zeros(len(self.units), dtype=bool)
        running[self.stays.unit] = self.stays.open
        return running

    def until(self, clocks: Floats) -> "History":
        """Give the history as it was known when each unit had run so long."""
        lives = self.lives.rows(self.lives.fitted_at <= clocks[self.lives.unit])
        later = lives.ended_at > clocks[lives.unit]
        lives = replace(
            lives,
            ended_at=np.minimum(lives.ended_at, clocks[lives.unit]),
            failed=lives.failed & ~later,
            running=lives.running | later,
        )
        stays = self.stays.rows(self.stays.clock < clocks[self.stays.unit])
        length = np.minimum(stays.length, clocks[stays.unit] - stays.clock)
        last_day = stays.first_day + (stays.last_day - stays.first_day) * length / np.fmax(stays.length, 1e-9)
        return replace(
            self,
            units=replace(self.units, end=np.minimum(self.units.end, clocks)),
            stays=replace(stays, length=length, last_day=last_day, open=stays.open | (length < stays.length)),
            visits=self.visits.rows(self.visits.clock <= clocks[self.visits.unit]),
            lives=lives,
        )

    def known_on(self, day: float) -> "History":
        """Give the history as it was known at the end of an earlier day. Units keep their numbers."""
        return replace(self.until(self.clocks_on(day)), known_until=day)
