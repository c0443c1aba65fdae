"""The states of the bench, and what a scan or an entry does in each.

Nothing here is slow. Where a unit has to be read from the store, a method says so, and the window does
that in a worker and reports back with `arrive` or `stay`.
"""

from collections.abc import Callable
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from oppmaint_core.bench.known_unit import KnownUnit
from oppmaint_core.bench.lookup import Lookup
from oppmaint_core.bench.unrecorded import Unrecorded
from oppmaint_core.bench.visit import Visit
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.storage.records import serial_key
from oppmaint_core.storage.store import UnitKey


class Phase(Enum):
    # No unit has been on the bench yet.
    EMPTY = auto()
    # A unit is on the bench and takes entries.
    WORKING = auto()
    # Another unit is being fetched. The one on screen takes no more entries.
    FETCHING = auto()
    # The records changed during the fetch, so the unit must be read again once it has arrived.
    FETCHING_STALE = auto()


class ScanQuestion(NamedTuple):
    """A scan that does not name exactly one unit."""

    found: Lookup
    # Entries made before the scan, which may or may not be for this serial.
    earlier_entries: Visit | None = None


class Route(NamedTuple):
    """What follows from a scan."""

    # The visit to fetch. With None, the bench stays as it is.
    visit: Visit | None
    question: ScanQuestion | None = None


class BenchState:
    def __init__(self, unrecorded: Unrecorded) -> None:
        self.unrecorded = unrecorded
        self.phase = Phase.EMPTY
        self.sheet: Worksheet | None = None

    @property
    def visit(self) -> Visit | None:
        return self.sheet.visit if self.sheet else None

    def edit(self, change: Callable[[Visit], Visit], today: date) -> bool:
        """Change the entries and keep them under Unrecorded. Tell whether the bench took the change."""
        if self.phase is not Phase.WORKING or not self.sheet:
            return False
        self.sheet = Worksheet(self.sheet.known_unit, change(self.sheet.visit).changed(last_edited=today))
        self.unrecorded.keep(self.sheet.visit)
        return True

    def leave(self) -> None:
        """Note that a fetch has begun."""
        if self.phase is not Phase.FETCHING_STALE:
            self.phase = Phase.FETCHING

    def records_changed(self) -> bool:
        """Tell whether to read the unit again now. During a fetch, that waits until `arrive`."""
        if self.phase is Phase.FETCHING:
            self.phase = Phase.FETCHING_STALE
        return self.phase is Phase.WORKING

    def arrive(self, known_unit: KnownUnit, visit: Visit) -> bool:
        """Put a fetched unit on the bench. Tell whether it is out of date already."""
        stale = self.phase is Phase.FETCHING_STALE
        self.phase, self.sheet = Phase.WORKING, Worksheet(known_unit, visit)
        return stale

    def stay(self) -> bool:
        """End a fetch that brought no unit. Tell whether the one on the bench is out of date."""
        if self.sheet:
            return self.arrive(self.sheet.known_unit, self.sheet.visit)
        self.phase = Phase.EMPTY
        return False

    def route(self, found: Lookup) -> Route:
        """Decide which visit a scan opens, and what to ask if it does not name exactly one unit."""
        units = self._units_meant(found)
        if len(units) == 1:
            return Route(Visit(part_number=units[0].part_number, serial=units[0].serial))
        asked = Lookup(found.serial, units) if units else found
        visit = self.visit
        if waiting := self.unrecorded.under_unconfirmed(found.serial):
            return Route(waiting, ScanQuestion(asked))
        if visit is None:
            return Route(None, ScanQuestion(asked))
        if visit.serial or (visit.unconfirmed and visit.has_work):
            # The last unit must not stay on screen as though it were the one just scanned.
            blank = Visit(part_number=visit.part_number, unconfirmed=found.serial)
            return Route(blank, ScanQuestion(asked, None if visit.serial else visit))
        named = self.rename(visit, visit.changed(unconfirmed=found.serial))
        return Route(named, ScanQuestion(asked, self.unrecorded.find(named)))

    def _units_meant(self, found: Lookup) -> tuple[UnitKey, ...]:
        """List the units with the scanned serial, including new ones that are not recorded yet."""
        unsaved = [
            UnitKey(each.part_number, each.serial)
            for each in self.unrecorded.visits
            if each.serial and serial_key(each.serial) == serial_key(found.serial)
        ]
        return tuple({unit.part_number: unit for unit in (*unsaved, *found.matches)}.values())

    def rename(self, old: Visit, new: Visit) -> Visit:
        """Keep entries under another serial, and give them back."""
        self.unrecorded.drop(old)
        self.unrecorded.keep(new)
        return new
