"""Comparing a unit's imported facts with its stored records, to find what is new and what contradicts."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from functools import cached_property

from oppmaint_core.history.time_in_service import TimeInService, reconcile
from oppmaint_core.importing.log import Log, UnitLog, Work, describe
from oppmaint_core.importing.stays_and_repairs import Repairs, Stays
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.records.repair import REPAIR, Repair
from oppmaint_core.records.stay import RecordedStay, Stay, recorded_stays
from oppmaint_core.storage.records import Record, standing

_CURE = (
    "If the file is right, withdraw that record on the Units screen; if not, correct or leave out the row."
)
_LONGEST_TURNAROUND = timedelta(days=90)


class StoredFacts:
    def __init__(
        self,
        log: Log,
        unit_type: UnitType,
        records: Sequence[Record],
        as_record: Callable[[Stay | Repair], Record],
    ) -> None:
        self._log, self._unit_type, self._as_record = log, unit_type, as_record
        self.records = records
        # Withdrawn records too: importing a row again does not bring it back.
        self._ids = {record.id for record in records}

    @cached_property
    def _stays(self) -> list[RecordedStay]:
        return recorded_stays(standing(self.records))

    @cached_property
    def _repairs(self) -> list[Repair]:
        return REPAIR.bodies(standing(self.records))

    @cached_property
    def _service(self) -> TimeInService:
        return reconcile(self._stays)

    def stays(self) -> list[Stay]:
        """Those that count, oldest first."""
        return [stay for stay, _ in self._service.stays] if self.records else []

    def stay_ending(self, day: date) -> Stay | None:
        """The stay that a removal on `day` would end."""
        earlier = [stay for stay in self.stays() if stay.days is None and stay.start < day]
        return earlier[-1] if earlier and (earlier[-1].open or earlier[-1].end == day) else None

    def holds(self, fact: Stay | Repair) -> bool:
        return bool(self._ids) and self._as_record(fact).id in self._ids

    def _with(self, stays: Iterable[Stay]) -> TimeInService:
        return reconcile([*self._stays, *(RecordedStay(stay, self._as_record(stay)) for stay in stays)])

    def new_stays(self, stays: Stays) -> list[Stay]:
        """Those that change the unit's time in service. Those that contradict it are rejected."""
        fresh = [stay for stay in stays if not self.holds(stay)]
        if not fresh or not self._stays:
            return fresh
        before = {_extent(stay) for stay in self.stays()}
        rewatched = [
            s for s in fresh if (s.watched_from or date.min) > (self._service.watched_from or date.min)
        ]
        fresh = [stay for stay in fresh if _extent(stay) not in before]
        for stay in list(fresh):
            if rival := next((old for old in self.stays() if _contradicts(stay, old, stays)), None):
                cause = f"{describe(stay).capitalize()} overlaps {describe(rival)}, which is on file."
                self._log.reject(stays[stay], f"{cause} {_CURE}")
                fresh.remove(stay)
        changed = [stay for stay, _ in self._with(fresh).stays if _extent(stay) not in before]
        new = [s for s in fresh if any(s == other or s.overlaps(other) for other in changed)]
        return new or [stay for stay in rewatched if stays[stay][0] not in self._log.rejected][:1]

    def reject_omissions(self, unit: UnitLog, stays: Stays, new_stays: Sequence[Stay]) -> None:
        """Where a corrected log has less than the one imported earlier, merely adding would hide that.

        A log is held to be complete only where it has the stays too, since others may come in parts.
        """
        logged = [repair for repair in self._repairs if not repair.step and repair.day <= self._log.last_day]
        if not (logged and stays and self._log.has_repairs):
            return
        clock, now = self._with(new_stays).days_until, defaultdict(list)
        for entry in unit.work:
            now[clock((entry.day, entry.step))].append(entry)
        removals = {clock((stay.end, stay.step)) for stay in stays if not stay.open}
        first_move = min((move.day for move in unit.moves), default=date.max)
        # After its last row, an earlier export cannot be told from a corrected one.
        last_day = max(stay.end for stay in stays)
        for old in logged:
            work = now.get(visit := clock(old.moment), [])
            within = first_move < old.day and (old.day < last_day or work)
            if (within or (work and visit in removals)) and (cause := self._omission(old, work)):
                stay = min(stays, key=lambda stay: (stay.start > old.day, abs(old.day - stay.start)))
                self._log.reject([entry.row for entry in work] or stays[stay], f"{cause} {_CURE}")

    def _omission(self, old: Repair, work: Sequence[Work]) -> str:
        failed = self._named(entry.components for entry in work if entry.event == "failed")
        renewed = failed | self._named(entry.components for entry in work if entry.event == "replaced")
        for event, names, kept in (("failed", old.failed, failed), ("replaced", old.preventive, renewed)):
            if lost := (self._named([names]) - kept).intersection(self._current_ids.values()):
                return f"{min(lost)} is on file as {event} on {old.day}, but not here."
        return ""

    def new_repairs(self, repairs: Repairs, stays: Stays, new_stays: Sequence[Stay]) -> list[Repair]:
        """Those that say more than the records do.

        Logs date a repair by the removal or by the work, so one on file may be the same under another date.
        That is certain only if this log has the stay before it; else time in service may be missing between.
        """
        fresh = [(repair, rows) for repair, rows in repairs if not self.holds(repair)]
        if not fresh or not self.records:
            return [repair for repair, _ in fresh]
        clock = self._with(new_stays).days_until
        removals = {clock((stay.end, stay.step)) for stay in stays if not stay.open}
        by_clock: dict[float, list[Repair]] = {}
        for repair in self._repairs:
            by_clock.setdefault(clock(repair.moment), []).append(repair)
        listed_days, new = {repair.day for repair, _ in repairs}, []
        for repair, rows in fresh:
            visit = clock(repair.moment)
            leeway = _LONGEST_TURNAROUND if visit in removals else timedelta(0)
            same_visit = [old for old in by_clock.get(visit, ()) if abs(old.day - repair.day) <= leeway]
            # One that this log has under its own date is another repair.
            rivals = [old for old in same_visit if old.day == repair.day or old.day not in listed_days]
            if cause := self._contradiction(repair, rivals):
                self._log.reject(rows, f"{cause} {_CURE}")
            elif self._adds_to(repair, same_visit):
                new.append(repair)
        return new

    @cached_property
    def _current_ids(self) -> dict[str, str]:
        return self._unit_type.current_ids()

    def _current(self, name: str) -> str:
        return self._current_ids.get(name.casefold(), name)

    def _named(self, lists: Iterable[Iterable[str]]) -> set[str]:
        return {self._current(name) for names in lists for name in names}

    def _stated_ages(self, repair: Repair, visit: Sequence[Repair]) -> dict[str, set[float]]:
        stated: dict[str, set[float]] = {}
        for old in visit:
            for name, days in old.ages.items() if old.moment == repair.moment else ():
                # A workbook keeps 15 digits.
                stated.setdefault(self._current(name), set()).add(round(days, 6))
        return stated

    def _contradiction(self, repair: Repair, visit: Sequence[Repair]) -> str:
        # On one day, a list of failures may well add the cause to a list of replacements.
        worked = self._named(old.preventive for old in visit if old.day != repair.day)
        if names := worked.intersection(repair.failed) - self._named(old.failed for old in visit):
            return f"{min(names)} failed here, but is on file as replaced while working at that repair."
        for name, stated in self._stated_ages(repair, visit).items():
            if name in repair.ages and round(repair.ages[name], 6) not in stated:
                return f"A different age of {name} is on file for {repair.day}."
        return ""

    def _adds_to(self, repair: Repair, visit: Sequence[Repair]) -> bool:
        failed = self._named(old.failed for old in visit)
        return not (
            failed.issuperset(repair.failed)
            and (failed | self._named(old.preventive for old in visit)).issuperset(repair.preventive)
            and self._stated_ages(repair, visit).keys() >= repair.ages.keys()
            and (not repair.step or any(old.moment == repair.moment for old in visit))
        )


def _extent(stay: Stay) -> tuple[object, ...]:
    return stay.span, stay.open, round(stay.length, 6)


def _contradicts(stay: Stay, old: Stay, imported: Iterable[Stay]) -> bool:
    """A later or more exact report of a stay is no contradiction, nor is an earlier or vaguer one."""
    if not stay.overlaps(old):
        return False
    if stay.days is not None:
        return not old.open and abs(stay.length - old.length) > 1
    if old.days is not None:
        return False
    if old.open:
        ended = any(other.start == old.start for other in imported)
        return not (ended or not old.from_new or (stay.start < old.start and not stay.open))
    return not (stay.open and stay.start == old.start)
