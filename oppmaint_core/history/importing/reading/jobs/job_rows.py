"""This reads a job log, in which a row is a job or a part used in one, or an ERP's list of orders."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date
from functools import cache
from operator import attrgetter, or_
from typing import cast

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.columns import ColumnSuspicion
from oppmaint_core.formats.tables.values.cells import as_text, folded
from oppmaint_core.history.importing.log import UnitLog
from oppmaint_core.history.importing.reading.columns.recognising import may_give_causes
from oppmaint_core.history.importing.reading.jobs.movements import Ledger
from oppmaint_core.history.importing.reading.jobs.parts_used import PartsReader
from oppmaint_core.history.importing.reading.jobs.repairs import JobCells, RepairMaker
from oppmaint_core.history.importing.reading.jobs.statuses import NO_STATUS, Status, read_status
from oppmaint_core.history.importing.reading.mapping import HistoryFile
from oppmaint_core.history.importing.reading.readers.row_reader import Gathering, RowReader, described
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.importing.reading.vocabulary import meaning_in
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress

_CANCELLED = N_("Rows of cancelled jobs, which were passed over: {count}.")
_NOT_RECEIVED = N_("Jobs with no dates and no parts, which were passed over: {count}.")
_SOLD = N_("Rows with only a date of shipping, which were read as first shipments: {count}.")
_REPORT_EVERY = 4096


class JobRows(RowReader):
    def __init__(
        self,
        gathering: Gathering,
        file: HistoryFile,
        progress: Progress,
        ledger: Ledger,
        target: ImportTarget,
    ) -> None:
        super().__init__(gathering, file, progress)
        self._ledger, self._target = ledger, target

    def gather(self) -> None:
        self._read_columns()
        jobs = set(zip(self._numbers, self._received, strict=True)) if self._ledger else ()
        bookings = [self._ledger.of_job(number, day) or () for number, day in jobs if day]
        # The parts reader refers to this reader. Keeping it as an attribute would make a reference cycle,
        # which would keep the table in memory.
        parts = PartsReader(self, self._received, bookings)
        maker = RepairMaker(self, parts, self._ledger, self._target)
        self._lines = lines = parts.lines()
        # In a job with a reversal, two equal rows are no duplicates: the part was issued, taken back and
        # issued again.
        reversed_in = {
            self._unit_and_day(row) for row, each in enumerate(lines) if each and each[0].pieces < 0
        }
        self.count_repeats_once(
            lambda row: (line.name for line in lines[row]), lambda row: self._unit_and_day(row) in reversed_in
        )
        self._first = len(self.log.serials)
        failures = map(cache(lambda each: any(line.cause != "replaced" for line in each)), lines)
        rows_of: dict[UnitLog, list[int]] = defaultdict(list)
        for _, unit, index in self.usable(range(len(self.table)), map(or_, failures, self._has_movements())):
            if self._is_job(unit, index):
                rows_of[unit].append(index)
        # Later steps go through the units by serial, and are faster if the jobs were allocated in that order.
        for done, unit in enumerate(sorted(rows_of, key=attrgetter("serial"))):
            if not done % _REPORT_EVERY:
                self.progress(1, tr("Putting the jobs together"))
            by_day: dict[date | None, list[int]] = {}
            for index in rows_of.pop(unit):
                by_day.setdefault(self._received[index], []).append(index)
            # Where two exports overlap, the later one is read last, and its version of a job counts.
            if unit.jobs:
                unit.jobs = [each for each in unit.jobs if cast("Repair", each.fact).day not in by_day]
            for rows in by_day.values():
                try:
                    cells = self._visit_of(rows) if len(rows) > 1 else self._cells_of(rows[0])
                    unit.jobs.append(Logged(maker.repair(unit.serial, cells), self._first + rows[0]))
                except InputError as error:
                    self.log.reject((self._first + row for row in rows), str(error))

    def _read_columns(self) -> None:
        received, shipped = self.file.required("received"), self.file.column("shipped")
        self._statuses = self._read_statuses()
        if shipped is None:
            (self._received,) = self.dates(received)
            days = zip(self._received, self._statuses, strict=True)
            self._shipped: Sequence[date | None] = [None if status.is_open else day for day, status in days]
            self.table.note(
                tr("It has no dates of shipping, so time in the workshop counts as time in service.")
            )
        else:
            self._received, self._shipped = self.dates(received, shipped)
        self.account_for_columns(further=self._unread_causes())
        roles = ("job", "fault", "work", "technician")
        self._numbers, self._faults, self._work, self._technicians = map(self._texts_of, roles)
        self._order_types = self._read_order_types()

    def _read_statuses(self) -> list[Status]:
        if not (columns := self.file.columns("outcome")):
            return [NO_STATUS] * len(self.table)
        joined = cache(lambda *texts: read_status(*(text or "" for text in texts)))
        further = (described(self.table, column) for column in columns[1:])
        return list(map(joined, self.table.words(columns[0], str), *further))

    def _unread_causes(self) -> list[ColumnSuspicion]:
        if self.file.column("event") is not None or "event" in self.file.layout.columns:
            return []
        finding = tr("It may say which parts were replaced while working.")
        return [ColumnSuspicion(finding, may_give_causes, ["event"])]

    def _texts_of(self, role: str) -> Sequence[str]:
        """Give a column's texts. Usually they are its cells as they stand, and then no copy is kept."""
        column = self.file.column(role)
        texts = list(described(self.table, column))
        cells = () if column is None else self.table.columns[column]
        return cast("Sequence[str]", cells) if texts == cells else texts

    def _read_order_types(self) -> Sequence[str]:
        """Classify each row's order: "planned" if preventive, "passed over" if the user said so, or ""."""
        words = self._texts_of("order_type")
        kinds = {}
        for word, rows in Counter(words).items():
            known, explained = meaning_in("order_type", word), self.meaning.events.get(folded(word))
            if explained is None:
                kinds[word] = known if known == "planned" else ""
            else:
                kinds[word] = {"replaced": "planned", "": "passed over"}.get(explained, "")
            if word and not known:
                self.assume_event(word, rows, "failed")
        return [kinds[word] for word in words]

    def _unit_and_day(self, row: int) -> tuple[str, date | None]:
        return self.serials[row], self._received[row]

    def _has_movements(self) -> list[bool]:
        if not self._ledger:
            return [False] * len(self.table)
        return [
            bool(day and self._ledger.of_job(job, day))
            for job, day in zip(self._numbers, self._received, strict=True)
        ]

    def _is_job(self, unit: UnitLog, index: int) -> bool:
        """Tell whether a row is part of a job. Any other row is dealt with here."""
        received = self._received[index]
        shipped = self._shipped[index]
        row = self._first + index
        status = self._statuses[index]
        is_cancelled = status is not NO_STATUS and status.never_took_place(has_end=bool(shipped))
        if is_cancelled or self._order_types[index] == "passed over":
            self.count(_CANCELLED)
            if received:
                unit.cancelled += (Logged(Cancellation(received, self._numbers[index]), row),)
        elif received and shipped and shipped < received:
            days = {"shipped": fmt.day(shipped), "received": fmt.day(received)}
            self.log.reject([row], tr("Shipped on {shipped}, before it was received on {received}.", **days))
        elif received:
            return True
        elif self._lines[index] or (shipped and self._numbers[index]):
            self.log.reject([row], tr("It has no date received."))
        elif shipped:
            self.count(_SOLD)
            unit.sold(shipped, row)
        else:
            self.count(_NOT_RECEIVED)
        return False

    def _cells_of(self, row: int) -> JobCells:
        number = self._numbers[row]
        return JobCells(
            self._received[row] or date.min,
            self._shipped[row],
            (number,) if number else (),
            self._lines[row],
            self._faults[row],
            self._work[row],
            self._technicians[row],
            bool(self._order_types[row]),
            self._statuses[row],
        )

    def _visit_of(self, rows: Sequence[int]) -> JobCells:
        """Make one job of several rows that have a unit received on one day."""
        columns = (self._numbers, self._faults, self._work, self._technicians)
        day = self._received[rows[0]] or date.min
        is_planned = all(self._order_types[row] for row in rows)
        # Without job numbers, the time of day tells two jobs apart.
        times = self.table.columns[self.file.required("received")]
        jobs = {row: self._numbers[row] or as_text(times[row]) for row in rows}
        ends = {(jobs[row], sent) for row in rows if (sent := self._shipped[row])}
        if len(ends) > len(dict(ends)):
            text = tr(
                "The rows of the job received on {day} have different dates of shipping.", day=fmt.day(day)
            )
            raise InputError(text)
        # A unit that left and came back on the same day is still here if its second job is open.
        is_here = any(self._numbers[row] and jobs[row] not in dict(ends) for row in rows)
        shipped = None if is_here else max((sent for _, sent in ends), default=None)
        statuses = [self._statuses[row] for row in rows]
        status = Status(
            max(each.outcome for each in statuses),
            is_open=all(each.is_open for each in statuses),
            is_done=all(each.is_done for each in statuses),
            says_no_fault=all(each.says_no_fault for each in statuses),
        )
        lines = tuple(sorted(line for row in rows for line in self._lines[row]))
        numbers, faults, works, technicians = (
            sorted({column[row] for row in rows} - {""}) for column in columns
        )
        return JobCells(
            day,
            shipped,
            numbers,
            lines,
            "; ".join(faults),
            "; ".join(works),
            ", ".join(technicians),
            is_planned,
            status,
        )
