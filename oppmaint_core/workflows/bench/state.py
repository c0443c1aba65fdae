"""The states of the bench, and what a scan or an entry does in each.

Nothing here is slow. Where a unit has to be read from the store, a method says so, and the window does
that in a worker and reports back with `arrive` or `stay`.
"""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, datetime, timedelta
from enum import Enum, auto
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import UnitKey
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.workflows.bench.known_unit import KnownUnit
from oppmaint_core.workflows.bench.lookup import Lookup
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.bench.worksheet import Worksheet

# After this long without a recorded repair, someone else may well have taken over.
_LONGEST_BREAK = timedelta(hours=6)


class Shift:
    """Keeps the technician's name while they work. It is never carried over a restart or a night."""

    def __init__(self) -> None:
        self._name, self._given_at = "", datetime.min

    def give(self, name: str, now: datetime) -> None:
        self._name, self._given_at = name.strip(), now

    def name(self, now: datetime) -> str:
        return self._name if now - self._given_at <= _LONGEST_BREAK else ""


class Phase(Enum):
    # No unit has been on the bench yet.
    EMPTY = auto()
    # A unit is on the bench and takes entries.
    WORKING = auto()
    # Another unit is being fetched. The one on screen takes no more entries.
    FETCHING = auto()
    # The records changed during the fetch, so the unit must be read again once it has arrived.
    FETCHING_STALE = auto()


class UnitArrival(NamedTuple):
    # True if the records have changed since the unit was read.
    stale: bool
    # What to tell the technician about entries that came along, if any did.
    message: str = ""


class BenchState:
    def __init__(self, unrecorded: Unrecorded) -> None:
        self.unrecorded = unrecorded
        self.phase = Phase.EMPTY
        self.sheet: Worksheet | None = None
        # The last scan, if it did not name exactly one unit and has not been answered.
        self.question: Lookup | None = None

    @property
    def visit(self) -> Visit | None:
        return self.sheet.visit if self.sheet else None

    @property
    def is_paused(self) -> bool:
        """Tell whether the last scan may have been another unit's. The one on screen must then wait."""
        return bool(self.question and self.question.may_be_a_unit and self.visit and self.visit.serial)

    def edit(self, change: Callable[[Visit], Visit], today: date) -> bool:
        """Change the entries and keep them under Unfinished. Tell whether the bench took the change."""
        if self.phase is not Phase.WORKING or self.is_paused or not self.sheet:
            return False
        known_unit = self.sheet.known_unit
        visit = change(self.sheet.visit).changed(
            last_edited=today, decisions_before=known_unit.decision_count
        )
        self.sheet = Worksheet(known_unit, visit)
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

    def arrive(self, known_unit: KnownUnit, visit: Visit, scan: Lookup | None = None) -> UnitArrival:
        """Put a fetched unit on the bench, with its unrecorded work and with what its scan says.

        Entries that were made with no serial before that scan are taken to be this unit's.
        """
        stale, earlier = self.phase is Phase.FETCHING_STALE, self.visit
        visit, message = self._latest_entries(known_unit, visit)
        self.phase, self.sheet = Phase.WORKING, Worksheet(known_unit, visit)
        if scan:
            # The records know better than a work order's barcode, which may be of an earlier job.
            job = visit.job or (scan.dropped_job if known_unit.records else scan.job)
            self.sheet = Worksheet(
                known_unit, visit.changed(device_id=scan.device_id or visit.device_id, job=job)
            )
        is_its_own = earlier and not earlier.serial and earlier.unconfirmed in ("", visit.serial)
        if scan and earlier and earlier.last_edited and earlier.has_work and is_its_own:
            message = self._take_over(earlier, earlier.last_edited)
        return UnitArrival(stale, message)

    def _latest_entries(self, known_unit: KnownUnit, opened: Visit) -> tuple[Visit, str]:
        """Choose between this bench's unrecorded work on a unit and what the records say of it."""
        kept = self.unrecorded.find(opened)
        if kept and known_unit.has_overtaken(kept):
            self.unrecorded.drop(kept)
            blank = Visit(part_number=kept.part_number, serial=kept.serial)
            message = tr("The unfinished work on this unit has since been recorded elsewhere.")
            return blank if opened == kept else opened, message
        if kept is None or opened.printing not in ("", kept.printing):
            return opened, ""
        if kept.last_edited and kept.last_edited < known_unit.usual_day:
            return kept, tr("The entries of {day} are back.", day=fmt.day(kept.last_edited))
        return kept, ""

    def _take_over(self, earlier: Visit, day: date) -> str:
        """Give the unit just scanned the entries that were made before. A unit on file keeps its own ages."""
        assert self.sheet is not None
        visit, is_new = self.sheet.visit, not self.sheet.known_unit.records
        if earlier.part_number != visit.part_number:
            return tr("What you entered before the scan waits under Unfinished.")
        if is_new and not visit.has_work:
            self.edit(
                lambda _: earlier.changed(serial=visit.serial, unconfirmed="", device_id=visit.device_id), day
            )
        else:
            self.edit(lambda entries: entries.with_marks_of(earlier), day)
        if self.sheet.visit.typed_ages == earlier.typed_ages or not earlier.typed_ages:
            self.unrecorded.drop(earlier)
        failed = fmt.listing(describe_pieces(self.sheet.unit_type, earlier.failed), 4)
        return tr("Still marked as failed: {parts}.", parts=failed) if failed else ""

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

    def unit_meant(self, found: Lookup) -> UnitKey | None:
        """Give the one unit that a scan names, by its serial or else by the job that it is here for.

        Any other scan becomes the question, and leaves the bench as it is.
        """
        key = serial_key(found.serial)
        visits = [v for v in (self.visit, *self.unrecorded.visits) if v and v.serial and key]
        by_serial = [
            v for v in visits if serial_key(v.serial) == key and found.part_number in ("", v.part_number)
        ]
        units = _distinct(found.matches, [] if found.is_part_number else by_serial)
        units = units or _distinct(found.in_for_job, [v for v in visits if serial_key(v.job) == key])
        if len(units) == 1:
            return units[0]
        self.question = replace(found, matches=units)
        return None


def _distinct(stored: tuple[UnitKey, ...], unrecorded: list[Visit]) -> tuple[UnitKey, ...]:
    units = (*(UnitKey(visit.part_number, visit.serial) for visit in unrecorded), *stored)
    return tuple({(unit.part_number, serial_key(unit.serial)): unit for unit in units}.values())
