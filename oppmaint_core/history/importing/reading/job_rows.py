"""This reads job logs, in which a row is a part used in a job, and sales lists."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cache
from operator import attrgetter
from typing import cast

from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formatting import count
from oppmaint_core.history.importing.log import Logged, UnitLog
from oppmaint_core.history.importing.reading.forms import OPEN_STATUSES, STATUS_OF
from oppmaint_core.history.importing.reading.parts_used import Line, Parts, PartsReader
from oppmaint_core.history.importing.reading.rows import RowReader
from oppmaint_core.history.importing.reading.traits import trait_columns
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.units.jobs import JOB_SEPARATOR

_PARTS_LIST = (
    "It does not say which parts had failed, so each part used counts as failed unless the bench recorded "
    "that repair."
)
_NOTES = {
    "cancelled": "Cancelled jobs were passed over ({}).",
    "not received": "Jobs with no dates and no parts were passed over, as not yet received ({}).",
    "sold": "A row with only a date of shipping was read as the unit's first shipment ({}).",
}


class SaleRows(RowReader):
    def gather(self) -> None:
        column = self.file.required("shipped")
        (days,) = self.dates(column, open_ended=[column])
        used, kinds = self.file.used_columns(), (suspects.ages(), *self.usual_suspects())
        grouping = trait_columns(
            self.table, [*used, *(c for each in kinds for c in each.columns(self.table, used))]
        )
        self.account_for_columns(grouping, further=[suspects.ages()])
        self.count_repeats_once(lambda row: ())
        in_stock = again = 0
        for row, unit, (day, traits) in self.usable(
            zip(days, self._traits(grouping), strict=True), self.blank
        ):
            in_stock += not day
            if day:
                again += bool(unit.sale)
                unit.sold(day, row, traits)
        if in_stock:
            self.table.note(f"Units with no date of shipping were passed over ({count(in_stock, 'row')}).")
        if again:
            self.table.note(f"Of a unit's shipments only the first was read ({count(again, 'row')} more).")

    def _traits(self, columns: Sequence[int]) -> Iterable[Mapping[str, str]]:
        """Give each row's traits by their headers. Rows with the same values share one mapping."""
        headers = [self.table.headers[column] for column in columns]
        shared = cache(
            lambda _, *texts: {name: text for name, text in zip(headers, texts, strict=True) if text}
        )
        return map(shared, self.blank, *map(self.texts, columns))


class JobRows(RowReader):
    def gather(self) -> None:
        received, shipped = self.file.required("received"), self.file.column("shipped")
        if shipped is None:
            self._received = self._shipped = self.dates(received)[0]
            self.table.note("It has no dates of shipping, so time in the workshop counts as time in service.")
        else:
            self._received, self._shipped = self.dates(received, shipped, open_ended=[shipped])
        self.account_for_columns()
        # It refers to this reader. Kept as an attribute, it would keep the whole table in memory with it.
        parts = PartsReader(self)
        self._lines = lines = parts.lines()
        self._jobs, self._faults, self._technicians = map(self._listed, ("job", "fault", "technician"))
        column = self.file.column("outcome")
        self._statuses = self.blank if column is None else self.table.words(column, _status)
        if shipped is None and column is not None:
            still_open = self.table.words(column, lambda word: folded(word) in OPEN_STATUSES)
            days = zip(self._received, still_open, strict=True)
            self._shipped = [None if is_open else day for day, is_open in days]
        self.count_repeats_once(lambda row: (line.name for line in lines[row]))

        self._tally: Counter[str] = Counter()
        self._first = len(self.log.serials)
        failures = map(cache(lambda each: any(line.cause != "replaced" for line in each)), lines)
        rows_of: dict[UnitLog, list[int]] = defaultdict(list)
        for _, unit, index in self.usable(range(len(self.table)), failures):
            if self._is_job(unit, index):
                rows_of[unit].append(index)
        parts_of = cache(parts.parts_of)
        # Later steps go through the units in this order, and are faster if their jobs lie so in memory.
        for done, unit in enumerate(sorted(rows_of, key=attrgetter("serial"))):
            if not done % 4096:
                self.progress(1, "Putting the jobs together")
            by_day: dict[date | None, list[int]] = {}
            for index in rows_of.pop(unit):
                by_day.setdefault(self._received[index], []).append(index)
            for day, of_one_job in by_day.items():
                self._add_job(unit, day or date.min, of_one_job, parts_of)
        self._say_how_it_was_read()

    def _listed(self, role: str) -> Sequence[str]:
        """Give a column's texts. Usually they are its cells as they stand, and then no copy is kept."""
        column = self.file.column(role)
        texts = list(self.texts(column))
        cells = () if column is None else self.table.columns[column]
        return cast("Sequence[str]", cells) if texts == cells else texts

    def _is_job(self, unit: UnitLog, index: int) -> bool:
        """Tell whether a row is part of a job. Any other row is dealt with here."""
        received, shipped, row = self._received[index], self._shipped[index], self._first + index
        if self._statuses[index] == "cancelled":
            self._tally["cancelled"] += 1
        elif received and shipped and shipped < received:
            self.log.reject([row], f"Shipped on {shipped}, before it was received on {received}.")
        elif received:
            return True
        elif self._lines[index] or (shipped and self._jobs[index]):
            self.log.reject([row], "It has no date received.")
        elif shipped:
            self._tally["sold"] += 1
            unit.sold(shipped, row)
        else:
            self._tally["not received"] += 1
        return False

    def _add_job(
        self, unit: UnitLog, day: date, rows: Sequence[int], parts_of: Callable[[tuple[Line, ...]], Parts]
    ) -> None:
        """Make one job of all the rows that have a unit received on one day."""
        first = rows[0]
        lines, shipped, status = self._lines[first], self._shipped[first], self._statuses[first]
        number, fault, technician = self._jobs[first], self._faults[first], self._technicians[first]
        if len(rows) > 1:
            dates = {(self._jobs[row], sent) for row in rows if (sent := self._shipped[row])}
            if len(dates) > len(dict(dates)):
                cause = f"The rows of the job received on {day} have different dates of shipping."
                self.log.reject((self._first + row for row in rows), cause)
                return
            lines = tuple(sorted(line for row in rows for line in self._lines[row]))
            # A unit that left and came back on the same day is still here if its second job is open.
            all_shipped = {self._jobs[row] for row in rows} <= {"", *dict(dates)}
            shipped = max((sent for _, sent in dates), default=None) if all_shipped else None
            status = max(self._statuses[row] or "" for row in rows)
            number = JOB_SEPARATOR.join(sorted({self._jobs[row] for row in rows} - {""}))
            fault = "; ".join(sorted({self._faults[row] for row in rows} - {""}))
            technician = ", ".join(sorted({self._technicians[row] for row in rows} - {""}))
        parts = parts_of(lines)
        job = Repair(
            day,
            parts.failed,
            () if status else parts.preventive,
            mended=parts.mended,
            job=number,
            fault=fault,
            technician=technician,
            outcome="scrapped" if status == "scrapped" else "returned" if status else "",
            from_job_log=True,
            shipped=shipped,
            causes_assumed=parts.causes_assumed,
        )
        unit.jobs.append(Logged(job, self._first + first))
        if parts.causes_assumed:
            self._tally["several parts" if len(parts.failed) > 1 else "one part"] += 1
        if parts.too_many:
            self._tally["too many"] += 1

    def _say_how_it_was_read(self) -> None:
        tally, note = self._tally, self.table.note
        if tally["one part"] or tally["several parts"]:
            text = _PARTS_LIST
            if several := tally["several parts"]:
                text += f" Several parts were used in {count(several, 'job')}: if some were still working, "
                text += 'lifetimes will look too short. A column "Failed" with yes or no settles it.'
            note(text)
        if too_many := tally["too many"]:
            note(f"More pieces were used than the unit has in {count(too_many, 'job')}. Each counts once.")
        for key, text in _NOTES.items():
            if tally[key]:
                note(text.format(count(tally[key], "row")))


def _status(word: str) -> str:
    return STATUS_OF.get(folded(word), "")
