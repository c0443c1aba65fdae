"""What the rows of an import say, gathered by unit, and the rows that cannot be used."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.records.stay import Stay
from oppmaint_core.storage.records import serial_key
from oppmaint_core.tables.table import Table
from oppmaint_core.tables.writer import write_table

# Rows are counted on through all the files of an import. Each fact keeps the rows that it came from.
Rows = list[int]
# Unlike the event "age", it holds after any repair of the same day.
AT_INSTALLATION = "installed at age"


class Problem(NamedTuple):
    file: str
    row: int
    serial: str
    cause: str


class Move(NamedTuple):
    day: date
    # "installed", "removed" or "last seen"
    event: str
    row: int


class Work(NamedTuple):
    day: date
    step: int
    # "failed", "replaced", "age", "estimated age", AT_INSTALLATION or "visit"
    event: str
    components: tuple[str, ...]
    days: float
    row: int


@dataclass(slots=True)
class UnitLog:
    serial: str
    # An open stay ends on date.max until the as-of date is applied.
    stays: dict[Stay, Rows] = field(default_factory=lambda: defaultdict(list))
    moves: list[Move] = field(default_factory=list)
    work: list[Work] = field(default_factory=list)
    # Days on which it began a stay with earlier running that is not on file.
    used_before: tuple[date, ...] = ()
    watched_from: date | None = None


class Log:
    def __init__(self) -> None:
        self.units: dict[str, UnitLog] = {}
        self.rejected: dict[int, str] = {}
        self.serials: list[str] = []
        self.last_day = date.min
        self.has_repairs = False
        self._tables: list[Table] = []
        self._first_rows: list[int] = []
        self._by_spelling: dict[str, UnitLog] = {}

    def add_file(self, table: Table, serials: list[str]) -> int:
        """Take over the faults that `table` has collected. Returns the count of its first row."""
        first = len(self.serials)
        self._tables.append(table)
        self._first_rows.append(first)
        self.serials += serials
        self.rejected |= {first + row: cause for row, cause in (table.faults or {}).items()}
        return first

    def unit(self, serial: str) -> UnitLog:
        if serial not in self._by_spelling:
            self._by_spelling[serial] = self.units.setdefault(serial_key(serial), UnitLog(serial))
        return self._by_spelling[serial]

    def reject(self, rows: Iterable[int], cause: str) -> None:
        for row in rows:
            self.rejected.setdefault(row, cause)

    def _locate(self, row: int) -> tuple[str, int]:
        index = bisect_right(self._first_rows, row) - 1
        table = self._tables[index]
        return table.source, table.row_numbers[row - self._first_rows[index]]

    def row_name(self, row: int) -> str:
        source, number = self._locate(row)
        return f"row {number}" if len(self._tables) == 1 else f"row {number} of {Path(source).name}"

    def problems(self) -> list[Problem]:
        return [
            Problem(*self._locate(row), self.serials[row], cause)
            for row, cause in sorted(self.rejected.items())
        ]


def write_problems(path: str | Path, problems: Iterable[Problem]) -> None:
    write_table(path, Problem._fields, problems)


def describe(stay: Stay) -> str:
    if stay.open:
        return f"the stay from {stay.start} with no removal"
    return f"the stay from {stay.start} to {stay.end}" if stay.days is None else f"the stay before {stay.end}"
