"""The states of the bench, and what a scan or an entry does in each.

Nothing here is slow. Where a unit has to be read from the store, a method says so, and the window does
that in a worker and reports back with `arrive` or `stay`.
"""

from collections.abc import Callable
from datetime import date
from enum import Enum, auto
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import UnitKey
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.workflows.bench.known_unit import KnownUnit
from oppmaint_core.workflows.bench.lookup import Lookup
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.bench.worksheet import Worksheet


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
    """A scan that does not name exactly one unit has to be asked about."""

    found: Lookup
    # Entries made before the scan, which may or may not be for this serial.
    earlier_entries: Visit | None = None
    # The unit that the scan took off the bench. The scan may have been its job number.
    displaced: Visit | None = None


class Route(NamedTuple):
    """A route says what follows from a scan."""

    # The visit to fetch. With None, the bench stays as it is.
    visit: Visit | None
    question: ScanQuestion | None = None
    # Marks that were made before the scan, and now belong to its unit.
    marks: Visit | None = None


class Arrival(NamedTuple):
    # True if the records have changed since the unit was read.
    stale: bool
    # What to tell the technician about entries that came along, if any did.
    message: str = ""


class BenchState:
    def __init__(self, unrecorded: Unrecorded) -> None:
        self.unrecorded = unrecorded
        self.phase = Phase.EMPTY
        self.sheet: Worksheet | None = None
        # What has yet to be said about the last scan.
        self.question: ScanQuestion | None = None

    @property
    def visit(self) -> Visit | None:
        return self.sheet.visit if self.sheet else None

    def edit(self, change: Callable[[Visit], Visit], today: date) -> bool:
        """Change the entries and keep them under Unfinished. Tell whether the bench took the change."""
        if self.phase is not Phase.WORKING or not self.sheet:
            return False
        self.sheet = Worksheet(self.sheet.known_unit, change(self.sheet.visit).changed(last_edited=today))
        self.unrecorded.keep(self.sheet.visit)
        return True

    def leave(self) -> None:
        """Note that a fetch has begun."""
        self.question = None
        if self.phase is not Phase.FETCHING_STALE:
            self.phase = Phase.FETCHING

    def records_changed(self) -> bool:
        """Tell whether to read the unit again now. During a fetch, that waits until `arrive`."""
        if self.phase is Phase.FETCHING:
            self.phase = Phase.FETCHING_STALE
        return self.phase is Phase.WORKING

    def arrive(self, known_unit: KnownUnit, visit: Visit, marks: Visit | None = None) -> Arrival:
        """Put a fetched unit on the bench, with its unrecorded work and the marks made before its scan."""
        stale, kept = self.phase is Phase.FETCHING_STALE, self.unrecorded.find(visit)
        self.phase, self.sheet = Phase.WORKING, Worksheet(known_unit, kept or visit)
        if marks and marks.has_work and marks.last_edited:
            return Arrival(stale, self._take_over(marks, marks.last_edited))
        if kept and kept.last_edited and not kept.unconfirmed:
            return Arrival(
                stale, f"Your unrecorded entries of {kept.last_edited} are back. Clear forgets them."
            )
        return Arrival(stale)

    def _take_over(self, marks: Visit, day: date) -> str:
        assert self.sheet is not None
        if marks.part_number != self.sheet.visit.part_number:
            return f"What you entered before the scan was for {marks.part_number}. It waits under Unfinished."
        self.edit(lambda visit: visit.with_marks_of(marks), day)
        failed = fmt.listing(describe_pieces(self.sheet.unit_type, marks.failed), 4)
        said = [f"Still marked as failed: {failed}."] if failed else []
        if marks.typed_ages or marks.policy:
            said.append("The ages are this unit's own. Your other entries wait under Unfinished.")
        else:
            self.unrecorded.drop(marks)
        return " ".join(said)

    def stay(self, known_unit: KnownUnit | None = None) -> bool:
        """Go on with the unit on the bench, perhaps newly read. Tell whether it is out of date."""
        stale = self.phase is Phase.FETCHING_STALE
        self.phase = Phase.WORKING if self.sheet else Phase.EMPTY
        if self.sheet:
            self.sheet = Worksheet(known_unit or self.sheet.known_unit, self.sheet.visit)
        return stale

    def give_up(self) -> bool:
        """End a read that failed, and tell whether to read again.

        If another unit was being fetched, the last one must not stay on screen as though it were that one.
        """
        fetching, stale = self.phase is not Phase.WORKING, self.stay()
        if fetching and self.sheet and self.sheet.visit.serial:
            blank = Visit(part_number=self.sheet.visit.part_number)
            self.sheet = Worksheet(self.sheet.known_unit.without_unit(), blank)
        return stale

    def route(self, found: Lookup) -> Route:
        """Decide which visit a scan opens, and what to ask if it does not name exactly one unit."""
        visit, units = self.visit, self._units_meant(found)
        if len(units) == 1:
            # Marks made under another, unknown serial may well be for another unit.
            marks = visit if visit and not visit.serial and not visit.unconfirmed else None
            return Route(Visit(part_number=units[0].part_number, serial=units[0].serial), marks=marks)
        if found.serial and (by_job := self.unrecorded.under_job(found.serial)):
            return Route(by_job)
        asked = Lookup(found.serial, units) if units else found
        if waiting := self.unrecorded.under_unconfirmed(found.serial):
            return Route(waiting, ScanQuestion(asked))
        if visit is None:
            return Route(None, ScanQuestion(asked))
        # A part number is no serial, so it must not end up on the entries.
        serial = "" if found.is_part_number else found.serial
        blank = Visit(part_number=found.part_number or visit.part_number, unconfirmed=serial)
        if visit.serial:
            # The last unit must not stay on screen as though it were the one just scanned.
            return Route(blank, ScanQuestion(asked, displaced=visit))
        if blank.part_number != visit.part_number:
            return Route(blank, ScanQuestion(asked))
        if visit.unconfirmed and visit.has_work:
            return Route(blank, ScanQuestion(asked, earlier_entries=visit))
        named = self.rename(visit, visit.changed(unconfirmed=serial))
        return Route(named, ScanQuestion(asked, earlier_entries=self.unrecorded.find(named)))

    def _units_meant(self, found: Lookup) -> tuple[UnitKey, ...]:
        """List the units with the scanned serial, including new ones that are not recorded yet."""
        unsaved = [
            UnitKey(each.part_number, each.serial)
            for each in self.unrecorded.visits
            if each.serial
            and serial_key(each.serial) == serial_key(found.serial)
            and found.part_number in ("", each.part_number)
            and not found.is_part_number
        ]
        return tuple({unit.part_number: unit for unit in (*unsaved, *found.matches)}.values())

    def rename(self, old: Visit, new: Visit) -> Visit:
        """Keep changed entries in place of the old ones, and give them back."""
        self.unrecorded.drop(old)
        self.unrecorded.keep(new)
        return new
