"""A `Log` holds what an import's rows say of one type, gathered by unit, and the rows that cannot be used."""

from array import array
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.writer import write_table
from oppmaint_core.history.importing.storing.export import Logged, Problem
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import tr

# A row is an index that runs on through all the files of an import. `Log.locate` gives its file and number.
Rows = list[int]
# A part's age at the unit's installation. The event "age" gives it before that day's repair, and this after.
AT_INSTALLATION = "installed at age"
# The units sold on one day share their sale.
_sale_on = lru_cache(maxsize=20_000)(Sale)


class Details(NamedTuple):
    """These are the cells of a row that describe its repair."""

    job: str = ""
    fault: str = ""
    technician: str = ""
    notes: str = ""
    shipped: date | None = None


class Move(NamedTuple):
    """This is a row that begins or ends a stay."""

    day: date
    # "installed", "removed", "assumed removed" or "last seen"
    event: str
    row: int
    step: int = 0


class Work(NamedTuple):
    """This is what one row says of a repair, such as that some components failed."""

    day: date
    step: int
    # One of forms.EVENTS that is about a repair, or AT_INSTALLATION.
    event: str
    components: tuple[str, ...]
    days: float
    row: int
    details: Details | None = None


@dataclass(slots=True, eq=False)
class UnitLog:
    serial: str
    # An open stay ends on date.max until the as-of date is applied.
    stays: dict[Stay, Rows] = field(default_factory=lambda: defaultdict(list))
    moves: list[Move] = field(default_factory=list)
    work: list[Work] = field(default_factory=list)
    # What job logs and sales lists say.
    jobs: list[Logged] = field(default_factory=list)
    sale: Logged | None = None
    # Its halves of swaps, and the jobs that the log calls cancelled. Most units share the empty tuple.
    swaps: tuple[Logged, ...] = ()
    cancelled: tuple[Logged, ...] = ()
    # Days on which it began a stay with earlier running that is not on file.
    used_before: tuple[date, ...] = ()
    # OppMaint's own export gives these for each unit. They take the place of the import's settings.
    watched_from: date | None = None
    until: date | None = None

    def sold(
        self, day: date, row: int, traits: Mapping[str, str] | None = None, retired: date | None = None
    ) -> None:
        """Keep the earliest shipment, which is the first."""
        if not self.sale or not isinstance(self.sale.fact, Sale) or day < self.sale.fact.day:
            self.sale = Logged(Sale(day, traits or {}, retired) if traits or retired else _sale_on(day), row)


class Log:
    def __init__(
        self, quantities: dict[str, int], known: Collection[str], *, only_jobs_and_sales: bool
    ) -> None:
        """`quantities` has the number of pieces of each component that has several."""
        self.quantities = quantities
        # The keys of the serials that are on file.
        self.known = known
        # Without rows of the other forms, all units can share the empty containers for them.
        self._empty = UnitLog("") if only_jobs_and_sales else None
        self.units: dict[str, UnitLog] = {}
        self.rejected: dict[int, str] = {}
        # For each row, its number in its file, its serial, and whether it tells of a failure.
        self.row_numbers = array("l")
        self.serials: list[str] = []
        self.failures = bytearray()
        self.last_day = date.min
        self.notes: list[str] = []
        # What OppMaint's own export says of how units get back to customers, by the fields of a Circulation.
        self.circulation: dict[str, int] = {}
        self.movements: tuple[date, date] | None = None
        # By number and day received, the parts on file of the jobs that began before those movements.
        self.earlier_parts: dict[tuple[str, date], tuple[str, ...]] = {}
        self._files: list[str] = []
        self._first_rows: list[int] = []

    def add_file(self, table: Table, serials: list[str], failures: Iterable[object]) -> int:
        """Add a file's rows, with the faults that `table` has collected. Give the index of its first row."""
        first = len(self.serials)
        self._files.append(table.source)
        self.row_numbers.extend(table.row_numbers)
        self._first_rows.append(first)
        self.serials += serials
        self.failures += bytes(map(bool, failures))
        self.rejected |= {first + row: cause for row, cause in (table.faults or {}).items()}
        return first

    def unit(self, serial: str) -> UnitLog:
        key = serial_key(serial)
        if (unit := self.units.get(key)) is None:
            empty = self._empty or UnitLog("")
            unit = self.units[key] = UnitLog(serial, empty.stays, empty.moves, empty.work)
        return unit

    def parts_used(self, job: Repair) -> tuple[str, ...]:
        """Name a job's parts: those in the files or, if they have none, those that are on file."""
        return job.failed + job.preventive + job.mended or self.earlier_parts.get((job.job, job.day), ())

    def reject(self, rows: Iterable[int], cause: str) -> None:
        for row in rows:
            self.rejected.setdefault(row, cause)

    def file_of(self, row: int) -> int:
        return bisect_right(self._first_rows, row) - 1

    def locate(self, row: int) -> tuple[str, int]:
        """Give a row's file, and its number there."""
        return self._files[bisect_right(self._first_rows, row) - 1], self.row_numbers[row]

    def row_name(self, row: int) -> str:
        source, number = self.locate(row)
        return tr("{file}, row {row}", file=Path(source).name, row=number)

    def problem(self, row: int, cause: str) -> Problem:
        return Problem(*self.locate(row), self.serials[row], cause)

    def problems(self) -> list[Problem]:
        return [self.problem(row, cause) for row, cause in sorted(self.rejected.items())]


def write_problems(path: str | Path, problems: Iterable[Problem]) -> None:
    write_table(path, Problem._fields, problems)
