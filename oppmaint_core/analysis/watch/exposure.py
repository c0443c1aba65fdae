"""A fleet's time at risk and its failures, as arrays.

Days of the calendar are numbered as by date.toordinal. A clock counts one unit's days in service.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields, replace
from enum import IntEnum
from typing import Any, Self

import numpy as np

from oppmaint_core.analysis.watch.log_rank import RiskSets
from oppmaint_core.arrays import Flags, Floats, Indices

NO_LOT = -1


class Origin(IntEnum):
    """This says how a part came to be in its unit. Parts are compared only with others of their origin."""

    ORIGINAL = 0
    REPLACEMENT = 1
    # The ages of these two are not to be trusted. The first may have been replaced before the log begins.
    PERHAPS_ORIGINAL = 2
    UNKNOWN = 3


@dataclass(frozen=True)
class _ParallelArrays:
    def where(self, rows: Flags | Indices) -> Self:
        return type(self)(*(getattr(self, each.name)[rows] for each in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, each.name) for part in parts]) for each in fields(cls)))


@dataclass(frozen=True)
class ServiceRuns(_ParallelArrays):
    """A run is a time in service between two visits to the workshop. They are in order, unit by unit."""

    unit: Indices
    first_day: Floats
    first_clock: Floats
    days: Floats
    after_repair: Flags
    # It ended with the unit coming back, with a fault or without. A purely preventive visit is no return.
    returned: Flags
    no_fault: Flags

    @property
    def last_day(self) -> Floats:
        return self.first_day + self.days


@dataclass(frozen=True)
class PartSpells(_ParallelArrays):
    """A spell is a time for which one part was watched, between two readings of its unit's clock."""

    unit: Indices
    # Components are numbered as in their type. One more stands for returns that name no failed part.
    component: Indices
    origin: Indices
    lot: Indices
    new_at: Floats
    since: Floats
    until: Floats
    # The share of a return with which the spell ends. If n parts failed together, each has 1/n. The first
    # counts only the pieces of its component, and the second all parts.
    share_in_component: Floats
    share_in_unit: Floats
    # The factor on its hazard that the alarms so far account for.
    multiplier: Floats

    def risk_sets(self, returns: Floats) -> RiskSets:
        """Compare parts of one component and origin at the same age."""
        strata = self.component * len(Origin) + self.origin
        return RiskSets(strata, self.since - self.new_at, self.until - self.new_at, returns, self.multiplier)

    def cut_at(self, clocks: Floats) -> tuple["PartSpells", "PartSpells"]:
        """Split the spells at one clock reading for each unit, into what came before and what came after."""
        cut = clocks[self.unit]
        ended = self.until <= cut
        before = replace(
            self,
            until=np.minimum(self.until, cut),
            share_in_component=self.share_in_component * ended,
            share_in_unit=self.share_in_unit * ended,
        )
        return before.where(self.since < cut), replace(self, since=np.maximum(self.since, cut)).where(~ended)


@dataclass(frozen=True)
class Scope:
    """This is what one test looks at: the spells of a component or, if that is None, of whole units."""

    component: str | None
    # Their rows among all spells.
    rows: Indices
    spells: PartSpells

    def returns_in(self, spells: PartSpells) -> Floats:
        """Give the share of a return with which each spell ends."""
        return spells.share_in_unit if self.component is None else spells.share_in_component


@dataclass(frozen=True)
class Exposure:
    component_ids: tuple[str, ...]
    serials: list[str]
    # The day on which each unit was new, or NaN.
    new_on: Floats
    # For each trait, each unit's value. It is empty where the files give none.
    traits: dict[str, list[str]]
    lots: list[str]
    runs: ServiceRuns
    spells: PartSpells
    last_day: int

    def scopes(self) -> list[Scope]:
        """List each component that has ever failed and, if there are several, whole units."""
        spells = self.spells
        failed = np.unique(spells.component[spells.share_in_unit > 0]).tolist()
        rows = {self.component_ids[n]: spells.component == n for n in failed if n < len(self.component_ids)}
        named: dict[str | None, Flags] = {**rows}
        if len(failed) > len(rows) or len(rows) > 1:
            named[None] = np.isin(spells.component, failed)
        return [Scope(name, np.flatnonzero(flags), spells.where(flags)) for name, flags in named.items()]

    def clocks_on(self, day: float) -> Floats:
        """Give each unit's clock at the end of a day, or -inf for one that was not being watched yet."""
        runs, clocks = self.runs, np.full(len(self.serials), -np.inf)
        begun = runs.first_day <= day
        reached = runs.first_clock + np.minimum(runs.days, day - runs.first_day)
        np.maximum.at(clocks, runs.unit[begun], reached[begun])
        return clocks

    def first_days(self, spells: PartSpells) -> Floats:
        """Give the day of the calendar on which each of these spells began."""
        # With all units laid end to end, one search finds the run in which each began.
        runs, width = self.runs, self.runs.first_clock.max() + self.runs.days.max() + 1
        starts = runs.unit * width + runs.first_clock
        run = np.searchsorted(starts, spells.unit * width + spells.since + 1e-3) - 1
        return np.asarray(runs.first_day[run] + spells.since - runs.first_clock[run])

    def known_on(self, day: int) -> "Exposure":
        """Leave out all that happened after a day."""
        runs = self.runs.where(self.runs.first_day < day)
        over = runs.last_day <= day
        runs = replace(
            runs,
            days=np.minimum(runs.days, day - runs.first_day),
            returned=runs.returned & over,
            no_fault=runs.no_fault & over,
        )
        new_on = np.where(self.new_on <= day, self.new_on, np.nan)
        spells = self.spells.cut_at(self.clocks_on(day))[0]
        return replace(self, new_on=new_on, runs=runs, spells=spells, last_day=day)

    def serials_of(self, units: Iterable[Any]) -> tuple[str, ...]:
        return tuple(sorted({self.serials[unit] for unit in units}))
