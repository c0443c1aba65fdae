"""From the rows of either form of history to each unit's log."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from typing import TypeVar

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count, suggestion
from oppmaint_core.importing.log import AT_INSTALLATION, Log, Move, UnitLog, Work
from oppmaint_core.importing.mapping import EVENTS, HistoryFile, Meaning
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress
from oppmaint_core.records.stay import Stay
from oppmaint_core.scanning.barcodes import MAX_SERIAL_LENGTH
from oppmaint_core.tables.component_names import ComponentNames
from oppmaint_core.tables.units_table import age_columns

T = TypeVar("T")
# Columns that only an export has, for what was recorded on the bench.
VISIT, SINCE, SINCE_VISIT = "bench visit", "since", "since bench visit"
MOVES = ("installed", "removed", "last seen")
_RENEWALS = ("failed", "replaced")
_AGES = ("age", "estimated age")
_STILL_IN_SERVICE = ("-", "–", "—", "null", "none", "na", "n/a", "in service", "still in service")
_REPORT_EVERY = 4096
_PART_INSTALLED = 'Only a whole unit is installed. Write "replaced" for a new part, or name no component.'


def gather(log: Log, file: HistoryFile, unit_type: UnitType, meaning: Meaning, progress: Progress) -> None:
    """Add one file's rows to `log`."""
    reader = _StayRows if file.layout.form == "stays" else _EventRows
    reader(log, file, unit_type, meaning, progress).gather()


def extra_age_columns(file: HistoryFile, unit_type: UnitType) -> dict[str, int]:
    """In the stays form, the columns that give components' ages at the installation."""
    taken = {file.column(role) for role in file.layout.columns}
    found = age_columns(file.table, unit_type) if file.layout.form == "stays" else {}
    return {name: column for name, column in found.items() if column not in taken}


class _Rows:
    def __init__(
        self, log: Log, file: HistoryFile, unit_type: UnitType, meaning: Meaning, progress: Progress
    ) -> None:
        self.table = file.table.collecting()
        self.log, self.file, self.unit_type, self.meaning = log, file, unit_type, meaning
        self._progress = progress
        self._names = ComponentNames(unit_type, meaning.components)
        self.blank: Sequence[None] = [None] * len(self.table)
        self.serials = self.table.serials(file.required("serial"))

    def components(self, role: str) -> Sequence[tuple[str, ...] | None]:
        self._progress(0, "Checking the components")
        column = self.file.column(role)
        return self.blank if column is None else self.table.words(column, self._names.ids)

    def events(self) -> Sequence[str | None]:
        if self.file.layout.every_row:
            return [self.file.layout.every_row] * len(self.table)
        return self.table.words(self.file.required("event"), self._event)

    def _event(self, word: str) -> str:
        if (event := self.meaning.event_of(word)) is None:
            raise InputError(f'"{word[:60]}" is not an event. {suggestion(word, EVENTS[:5])}')
        return event

    def dates(self, *columns: int) -> list[list[date | None]]:
        self._progress(0, "Checking the dates")
        found = self.table.dates(*columns, blanks=_STILL_IN_SERVICE)
        # A day to spare for time zones.
        latest = max(date.today(), self.meaning.as_of or date.min) + timedelta(1)
        for column, days in zip(columns, found, strict=True):
            distinct = set(filter(None, days))
            self.log.last_day = max([self.log.last_day, *(day for day in distinct if day <= latest)])
            for row, day in enumerate(days) if max(distinct, default=latest) > latest else ():
                if day and day > latest:
                    self.table.fault(row, column, f"{day} is in the future. Correct it, or this PC's clock.")
        return found

    def usable(self, cells: Iterator[T]) -> Iterator[tuple[int, UnitLog, T]]:
        """Each row with a serial and no faulty cell: its count in the log, its unit and its `cells`."""
        first, rejected = self.log.add_file(self.table, self.serials), self.log.rejected
        for index, (serial, values) in enumerate(zip(self.serials, cells, strict=True)):
            if not index % _REPORT_EVERY:
                self._progress(index / len(self.serials), f"Checked {count(index, 'row')}")
            if not serial:
                self.log.reject([first + index], "It has no serial. Give one in every row.")
            elif len(serial) > MAX_SERIAL_LENGTH:
                self.log.reject([first + index], f"A serial has at most {MAX_SERIAL_LENGTH} characters.")
            elif first + index not in rejected:
                yield first + index, self.log.unit(serial), values


class _StayRows(_Rows):
    def gather(self) -> None:
        file = self.file
        starts, ends = self.dates(file.required("installed"), file.required("removed"))
        ages = self._ages()
        by_component = file.column("component") is not None and file.column("failed") is None
        if not by_component and len(self.table.headers) > 4 + len(extra_age_columns(file, self.unit_type)):
            # A column under an unknown name may hold replacements, which must not be lost unnoticed.
            for role in {"preventive"}.difference(file.layout.columns):
                file.required(role)
        if not by_component and "failed" not in file.layout.columns:
            file.required("failed")
        named = zip(self.events(), self.components("component"), strict=True) if by_component else None
        cells = zip(
            starts,
            ends,
            self.components("failed"),
            self.components("preventive"),
            named or self.blank,
            ages,
            strict=True,
        )
        for row, unit, (start, end, failed, preventive, single, stated) in self.usable(cells):
            renewals = [("failed", failed), ("replaced", preventive), *([single] if single else [])]
            renewals = [(event, names) for event, names in renewals if names and event != ""]
            if not start:
                self.log.reject([row], "It has no installation date.")
            elif end and end < start:
                self.log.reject([row], f"Removed on {end}, before its installation on {start}.")
            elif renewals and not end:
                self.log.reject([row], "Components were replaced, but it has no removal date.")
            elif any(event not in _RENEWALS for event, _ in renewals):
                self.log.reject([row], 'A component\'s event must be "failed" or "replaced".')
            else:
                unit.stays[Stay(start, end or date.max, open=not end)].append(row)
                unit.work += [Work(end or start, 0, e or "", names or (), 0, row) for e, names in renewals]
                if end and not renewals:  # it may contradict a repair on file
                    unit.work.append(Work(end, 0, "visit", (), 0, row))
                unit.work += [Work(start, 0, AT_INSTALLATION, (name,), days, row) for name, days in stated]

    def _ages(self) -> Iterator[Sequence[tuple[str, float]]]:
        columns = extra_age_columns(self.file, self.unit_type)
        ages = dict(zip(columns, self.table.ages(*columns.values()), strict=True))
        if {days for column in ages.values() for days in column} - {None, 0} == {1}:
            raise InputError(
                f"{self.table.source}: columns named after components are read as ages in days, but these "
                'hold only 0 and 1. Delete them, and list the components under "failed" or "preventive".'
            )
        return (
            [(name, days) for name, column in ages.items() if (days := column[row]) is not None]
            for row in range(len(self.table))
        )


class _EventRows(_Rows):
    def gather(self) -> None:
        file, table = self.file, self.table
        day_column, events = file.required("date"), self.events()
        kinds = set(events)
        if kinds.intersection(_RENEWALS + _AGES):
            file.required("component")
        days, *since = self.dates(day_column, *([table.require(SINCE)] if "ran" in kinds else []))
        self.since = since[0] if since else self.blank
        has_lengths = kinds.intersection(("ran", *_AGES))
        lengths = table.ages(file.required("days"))[0] if has_lengths else self.blank
        self.since_steps = self._steps(SINCE_VISIT)
        cells = zip(
            range(len(table)),
            days,
            events,
            self.components("component"),
            lengths,
            self._steps(VISIT),
            strict=True,
        )
        fitted: dict[tuple[str, date], dict[int, tuple[str, ...]]] = defaultdict(dict)
        for row, unit, (index, day, event, names, length, step) in self.usable(cells):
            if event == "":
                continue
            if not day or not event:
                self.log.reject([row], f"It has no {'event' if day else 'date'}.")
            elif event in MOVES:
                unit.moves.append(Move(day, event, row))
                if names and event == "installed":
                    fitted[unit.serial, day][row] = names
            elif event == "used before":
                unit.used_before += (day,)
            elif event == "failures recorded":
                unit.watched_from = max(day, unit.watched_from or day)
            elif length is None and event in ("ran", *_AGES):
                self.log.reject([row], f'The event "{event}" needs a number of days.')
            elif event == "ran":
                if not (start := self.since[index]) or start > day:
                    self.log.reject([row], f'"{SINCE}" must be a date on or before {day}.')
                    continue
                stay = Stay(start, day, days=length, start_step=self.since_steps[index] or 0, step=step or 0)
                unit.stays[stay].append(row)
            elif names is None and event != "visit":
                self.log.reject([row], f'The event "{event}" needs a component.')
            else:
                unit.work.append(Work(day, step or 0, event, names or (), length or 0, row))
        for rows in fitted.values():
            if not set().union(*rows.values()).issuperset(self.unit_type.ids):
                self.log.reject(rows, _PART_INSTALLED)

    def _steps(self, header: str) -> Sequence[int | None]:
        column = self.table.find(header)
        return self.blank if column is None else self.table.words(column, _step)


def _step(text: str) -> int:
    if not text.isdecimal() or len(text) > 6:
        raise InputError(f'"{text[:60]}" is not the number of a visit. Give a whole number, or nothing.')
    return int(text)
