"""These rules set the repairs of the stays and events forms against those on file.

docs/importing.md lists them. Logs date a repair by the removal or by the work, so the same repair may be on
file under another date. Repairs are therefore compared visit by visit, on the unit's running clock.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from oppmaint_core.history.importing.against_stays import OldStay
from oppmaint_core.history.importing.log import Logged, Rows, UnitLog
from oppmaint_core.history.importing.plan import Absent, Comparison
from oppmaint_core.history.importing.stays_and_repairs import Repairs, Stays
from oppmaint_core.history.importing.stored_unit import Stored, StoredUnit
from oppmaint_core.history.records.imports import short_id
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import RecordedStay
from oppmaint_core.history.units.same_visit import LONGEST_TURNAROUND
from oppmaint_core.history.units.time_in_service import reconcile

# Gives today's id for a stored name, or nothing for a component that the type no longer has.
CurrentId = Callable[[str], str | None]


class Said(NamedTuple):
    """This is what one or more reports say of a visit, under today's ids."""

    failed: Counter[str]
    replaced: Counter[str]
    mended: set[str]
    ages: dict[str, float]

    @classmethod
    def by(cls, repairs: Iterable[Repair], current_id: CurrentId) -> "Said":
        failed, replaced, mended, ages = Counter[str](), Counter[str](), set[str](), dict[str, float]()
        for repair in repairs:
            failed |= Counter(filter(None, map(current_id, repair.failed)))
            replaced |= Counter(filter(None, map(current_id, repair.failed + repair.preventive)))
            mended.update(filter(None, map(current_id, repair.mended)))
            # A workbook keeps 15 digits.
            ages |= {now: round(days, 6) for name, days in repair.ages.items() if (now := current_id(name))}
        return cls(failed, replaced, mended, ages)

    def includes(self, other: "Said") -> bool:
        parts = self.failed >= other.failed and self.replaced >= other.replaced
        return parts and self.mended >= other.mended and self.ages.items() >= other.ages.items()


class _Old(NamedTuple):
    repair: Repair
    stored: Stored
    clock: float


def omitted_part(said: Said, old: Said, day: date) -> str:
    """The file has this visit, but lacks a part, or a failure, that is on file for it."""
    for event, lost in (("failed", old.failed - said.failed), ("replaced", old.replaced - said.replaced)):
        if lost:
            return f"{min(lost)} is on file as {event} on {day}, but not here."
    return ""


def other_cause(said: Said, old: Said) -> str:
    """A part failed that is on file as working. On the same day, that would merely add the cause."""
    names = (old.replaced.keys() - old.failed.keys()) & said.failed.keys()
    return (
        f"{min(names)} failed here, but is on file as replaced while working at that repair." if names else ""
    )


def other_age(said: Said, old: Said, day: date) -> str:
    """The file and the records state different ages for one day."""
    names = [name for name, days in said.ages.items() if old.ages.get(name, days) != days]
    return f"A different age of {min(names)} is on file for {day}." if names else ""


class RepairComparison:
    def __init__(
        self,
        comparison: Comparison,
        stays: Stays,
        replaced_stays: Sequence[OldStay],
        unit: StoredUnit,
        current_id: CurrentId,
    ) -> None:
        self._comparison, self._unit, self._current_id = comparison, unit, current_id
        self._stays, self._replaced_stays = stays, replaced_stays
        gone = {name for old in replaced_stays for name in (old.stored.short_id, *old.reports)}
        recorded = [each for each in unit.facts.stays if short_id(each.record) not in gone]
        known = {stay for stay, _ in recorded}
        usable = (s for s, rows in stays.items() if s not in known and rows[0] not in comparison.log.rejected)
        self._clock = reconcile([*recorded, *(RecordedStay(s, unit.as_record(s)) for s in usable)]).days_until
        self._removals = {self._clock((stay.end, stay.step)) for stay in stays if not stay.open}
        self._on_file = [
            _Old(repair, unit.stored(repair, record), self._clock(repair.moment))
            for repair, record in unit.facts.repairs
            if not repair.from_job_log
        ]
        # The old repairs that the files replace, until one of the files' repairs has taken their place.
        self._replaced: list[_Old] = []

    def _said(self, repairs: Iterable[Repair]) -> Said:
        return Said.by(repairs, self._current_id)

    def compare(self, repairs: Repairs, logged: UnitLog | None) -> None:
        """Plan what becomes of each repair in the files, and of each imported one on file."""
        by_clock: dict[float, list[Repair]] = defaultdict(list)
        for repair, _ in repairs:
            by_clock[self._clock(repair.moment)].append(repair)
        as_they_stand = {repair.moment: repair for repair, _ in repairs}
        for old in [old for old in self._on_file if not old.repair.step]:
            if as_they_stand.get(old.repair.moment) == old.repair:
                continue
            visit = [repair for repair in by_clock.get(old.clock, ()) if self._same_visit(repair, old)]
            if not self._is_repeated(old, visit):
                self._not_repeated(old, visit, logged)
        listed_days = {repair.day for repair, _ in repairs}
        for repair, rows in repairs:
            if not self._comparison.log.rejected.keys() >= set(rows):
                self._settle(repair, rows, listed_days)
        self._comparison.plan.drops += tuple(old.stored for old in self._replaced)

    def _same_visit(self, repair: Repair, old: _Old) -> bool:
        """Only a log that has the stay before shows that no time in service is missing between two dates."""
        leeway = LONGEST_TURNAROUND if old.clock in self._removals else timedelta(0)
        return abs(old.repair.day - repair.day) <= leeway

    def _is_repeated(self, old: _Old, visit: Sequence[Repair]) -> bool:
        """A log may add to a repair on file. A correction of its own log must have it just as it stands."""
        before = self._said([old.repair])
        if self._comparison.reconcile and self._comparison.same_kind(old.stored):
            return any(repair.day == old.repair.day and self._said([repair]) == before for repair in visit)
        return bool(visit) and self._said(visit).includes(before)

    def _not_repeated(self, old: _Old, visit: Sequence[Repair], logged: UnitLog | None) -> None:
        comparison, day = self._comparison, old.repair.day
        rows = self._rows_that_should_have(old, logged) if logged else []
        cause = omitted_part(self._said(visit), self._said([old.repair]), day) if rows else ""
        of_replaced_stay = any(
            stay.start <= day <= stay.end + LONGEST_TURNAROUND for stay, _, _ in self._replaced_stays
        )
        corrected = comparison.reconcile and (visit or of_replaced_stay) and comparison.same_kind(old.stored)
        if corrected or (cause and self._counts(old) and comparison.may_overrule([old.stored], rows, cause)):
            self._replace(old)
        elif not visit and not cause:
            before = [s for s, _ in self._unit.facts.stays if s.start < day or not old.repair.is_visit]
            # It lies in a period only together with its stay, unless the files have no stays at all.
            starts = [stay.start for stay in before if stay.start <= day and comparison.log.has_stays]
            comparison.absent.append(Absent(old.stored, max(starts, default=day), day))

    def _counts(self, old: _Old) -> bool:
        overruled = self._unit.account.overruled_repairs
        return all(short_id(each.visit.entry.record) != old.stored.short_id for each in overruled)

    def _replace(self, old: _Old) -> None:
        self._on_file.remove(old)
        self._replaced.append(old)
        self._comparison.meet([old.stored])

    def _rows_that_should_have(self, old: _Old, logged: UnitLog) -> Rows:
        """Find the rows that give a full account of the time of an old repair, if there are such.

        A log is held to be complete only where it has the stays too, since others may come in parts.
        """
        log, day = self._comparison.log, old.repair.day
        if not self._stays or not log.has_repairs or day > log.last_day:
            return []
        rows = [work.row for work in logged.work if self._clock((work.day, work.step)) == old.clock]
        first_move = min((move.day for move in logged.moves), default=date.max)
        # After its last row, an earlier export cannot be told from a corrected one.
        within = first_move < day and (rows or day < max(stay.end for stay in self._stays))
        if not within and not (rows and old.clock in self._removals):
            return []
        return rows or self._stays[min(self._stays, key=lambda s: (s.start > day, abs(day - s.start)))]

    def _settle(self, repair: Repair, rows: Rows, listed_days: set[date]) -> None:
        comparison = self._comparison
        if (same := [old.stored for old in self._on_file if old.repair == repair]) or self._unit.is_withdrawn(
            repair
        ):
            comparison.keep(same)
            return
        clock, said = self._clock(repair.moment), self._said([repair])
        for old in self._visit_on_file(repair, clock):
            before, day = self._said([old.repair]), old.repair.day
            # One that this log has under its own date is another repair.
            cause = other_cause(said, before) if day not in listed_days else ""
            cause = cause or (other_age(said, before, day) if old.repair.moment == repair.moment else "")
            if cause and not comparison.may_overrule([old.stored], rows, cause):
                return
            if cause:
                self._replace(old)
        visit = self._visit_on_file(repair, clock)
        gives_way = [old for old in self._replaced if self._same_visit(repair, old) and old.clock == clock]
        gives_way = gives_way or [old for old in self._replaced if self._said([old.repair]) == said][:1]
        if visit and self._said(old.repair for old in visit).includes(said):
            comparison.keep([old.stored for old in visit if said.includes(self._said([old.repair]))])
        elif gives_way:
            comparison.change(Logged(repair, rows[0]), [old.stored for old in gives_way])
            self._replaced = [old for old in self._replaced if old not in gives_way]
        else:
            comparison.plan.adds.append(Logged(repair, rows[0]))

    def _visit_on_file(self, repair: Repair, clock: float) -> list[_Old]:
        """Find the old reports of a repair. What a bench recorded is compared only with its own export."""
        if repair.step:
            return [old for old in self._on_file if old.repair.moment == repair.moment]
        at_clock = (old for old in self._on_file if old.clock == clock and not old.repair.step)
        return [old for old in at_clock if self._same_visit(repair, old)]
