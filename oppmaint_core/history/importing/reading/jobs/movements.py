"""Goods movements say which parts went into each order. This reads them into a ledger by order number.

An ERP books an issue from stock with a minus and its reversal with a plus, or it signs neither and tells
them apart by the movement type. In the ledger, a part that went into the unit is positive.
"""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from datetime import date, timedelta
from functools import cache
from itertools import repeat
from typing import NamedTuple

from oppmaint_core.formats.tables.columns import ColumnSuspicion, account_for_columns
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.history.importing.reading.dividing.preparing import repeated_rows
from oppmaint_core.history.importing.reading.findings import ReadingFindings
from oppmaint_core.history.importing.reading.mapping import HistoryFile
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.readers.row_reader import (
    REPEATS,
    bad_quantity,
    described,
    pieces_in,
)
from oppmaint_core.history.importing.reading.vocabulary import meaning_in
from oppmaint_core.i18n import N_, tr

# A file does not say which period it covers. That is taken to reach beyond its first and last movement by
# five mean gaps between movements, but by at least a weekend and at most two weeks.
_USUAL_GAPS = 5
_WEEKEND = timedelta(days=3)
_LONGEST_GAP = timedelta(days=14)
_WEEK = timedelta(days=7)
_NO_ISSUE = N_("Receipts, transfers and movements with no order were passed over: {count}.")
_BY_SIGN = N_("Movements of an unknown type, which were read by their sign: {count}.")


class Booking(NamedTuple):
    part: str
    description: str
    # Negative for a part that went back to stock.
    pieces: int
    day: date | None
    lot: str
    # The word that says why the part was replaced, if there is one.
    reason: str
    # What is wrong with the row, after its place. That matters only if the part is a component.
    fault: str = ""


class Ledger:
    """Add each file of movements, and then `join` the orders. Without a file, the ledger is false."""

    def __init__(self, findings: ReadingFindings) -> None:
        self._findings = findings
        self.table: Table | None = None
        self._by_job: dict[str, list[Booking]] = {}
        self._joined: set[str] = set()
        # For an order number that several jobs share, the period of each.
        self._shared: dict[str, list[tuple[date, date]]] = {}
        self._days: set[date] = set()
        self._margin = _LONGEST_GAP
        self.sources: list[str] = []
        # With no movement, the ledger covers no day.
        self.first_day, self.last_day = date.max, date.min

    def __bool__(self) -> bool:
        return self.table is not None

    def add(self, file: HistoryFile) -> None:
        """Take in a prepared file. A movement that an earlier file has too counts once."""
        self.table = file.table
        self.sources.append(file.table.source)
        by_job = defaultdict(list)
        for job, booking in self._read(file):
            by_job[job].append(booking)
        for job, bookings in by_job.items():
            earlier = self._by_job.get(job)
            self._by_job[job] = (
                list((Counter(earlier) | Counter(bookings)).elements()) if earlier else bookings
            )
        self._days.update(day for column in file.days.values() for day in column if day)
        if len(file.table) and not file.days:  # without dates it must be taken for complete
            self._days |= {date.min, date.max}
        self.first_day, self.last_day = min(self._days, default=date.max), max(self._days, default=date.min)
        usual_gap = max(self.last_day - self.first_day, _WEEK) / max(sum(map(len, self._by_job.values())), 1)
        self._margin = timedelta(min(max(_USUAL_GAPS * usual_gap, _WEEKEND), _LONGEST_GAP).days)

    @property
    def period(self) -> tuple[date, date] | None:
        """Give the first day that the movements cover, and the day of the last of them."""
        if not self._days:
            return None
        return self.first_day - min(self._margin, self.first_day - date.min), self.last_day

    def reaches_back_to(self, day: date) -> bool:
        """Tell whether the movements of this day, and of those after it, would be here."""
        return self.first_day - day <= self._margin

    def reaches_on_to(self, day: date) -> bool:
        return day - self.last_day <= self._margin

    def _read(self, file: HistoryFile) -> Iterable[tuple[str, Booking]]:
        table = file.table
        quantity = file.column("quantity")
        account_for_columns(table, file.used_columns(), _suspects(file))
        jobs, parts = (table.texts(file.required(role)) for role in ("job", "component"))
        amounts = [""] * len(table) if quantity is None else table.texts(quantity)
        types, descriptions, lots = (
            described(table, file.column(r)) for r in ("movement", "part_name", "lot")
        )
        days: Iterable[date | None] = next(iter(file.days.values()), repeat(None))
        # Without a document number, two equal rows may well be two issues.
        repeated = set(repeated_rows(table) if file.column("document") is not None else ())
        self._findings.count_rows(table, REPEATS, repeated)
        read = cache(pieces_in)
        kind_of = cache(lambda word: meaning_in("movement", number_key(word)))
        job_key = cache(number_key)
        cells = enumerate(
            zip(jobs, parts, amounts, types, descriptions, days, lots, _reasons(file), strict=False)
        )
        used = [(row, *each) for row, each in cells if each[0] and each[1] and kind_of(each[3]) != "other"]
        self._findings.count(table, _NO_ISSUE, len(table) - len(used))
        # Far more parts are issued than are taken back, so the commoner sign is that of an issue.
        issues = [read(amount) or 0 for _, _, _, amount, word, *_ in used if kind_of(word) != "returned"]
        sign = -1 if sum(pieces < 0 for pieces in issues) > sum(pieces > 0 for pieces in issues) else 1
        for row, job, part, amount, word, description, day, lot, reason in used:
            if row in repeated:
                continue
            pieces = read(amount)
            fault = (table.faults or {}).get(row, "")
            if pieces is None:
                pieces, fault = 0, fault or bad_quantity(amount)
            elif kind := kind_of(word):
                pieces = abs(pieces) if kind == "issued" else -abs(pieces)
            else:
                pieces *= sign
                self._findings.count(table, _BY_SIGN, bool(word))
            yield (
                job_key(job),
                Booking(
                    part, description, pieces, day, lot, reason, fault and f"{table.place(row)}: {fault}"
                ),
            )

    def join(self, files: Iterable[HistoryFile]) -> None:
        """Match the bookings with jobs, and note order numbers that several jobs share, as in a batch."""
        if self.table is None:
            return
        visits: dict[str, dict[tuple[object, date], date]] = defaultdict(dict)
        for file in files:
            column, shipped = file.column("job"), file.column("shipped")
            if column is None:
                continue
            ends: Iterable[date | None] = repeat(None) if shipped is None else file.days[shipped]
            serials = file.table.columns[file.required("serial")]
            starts = file.days[file.required("received")]
            for job, serial, start, end in zip(
                described(file.table, column), serials, starts, ends, strict=False
            ):
                if start and (key := number_key(job)) in self._by_job:
                    visits[key][serial, start] = end or date.max
        self._joined = set(visits)
        self._shared = {
            job: [(start, end) for (_, start), end in each.items()]
            for job, each in visits.items()
            if len(each) > 1
        }

    def orders_missing(self, parts: Collection[str]) -> list[str]:
        """Name the orders that are not among the jobs, although one of these parts was booked on them."""
        return sorted(
            job.upper()
            for job, bookings in self._by_job.items()
            if job not in self._joined and any(number_key(each.part) in parts for each in bookings)
        )

    @property
    def joins_nothing(self) -> bool:
        return bool(self._by_job) and not self._joined

    def of_job(self, number: str, received: date) -> list[Booking] | None:
        """Give a job's movements, or None if they cannot be told from those of another job of that number."""
        key = number_key(number)
        bookings = self._by_job.get(key, [])
        if key not in self._shared:
            return bookings
        own = []
        for booking in bookings:
            day = booking.day
            starts = [start for start, end in self._shared[key] if day and start <= day <= end]
            if len(starts) != 1:
                return None
            own += [booking] if starts == [received] else []
        return own


def _suspects(file: HistoryFile) -> list[ColumnSuspicion]:
    """Ask about dates under an unknown header, which may be days of booking or, say, of expiry."""
    if file.column("date") is not None or "date" in file.layout.columns:
        return []
    finding = tr("It may hold the day on which each part was issued.")
    return [ColumnSuspicion(finding, Table.holds_dates, ["date"], is_evidence=Table.holds_dates)]


def _reasons(file: HistoryFile) -> Iterable[str]:
    if (column := file.column("failed")) is None:
        return described(file.table, file.column("event"))
    flags = file.table.flags(column)
    # A column that has only ticks says no wherever it is empty.
    unticked = "preventive" if True in flags and False not in flags else ""
    return (unticked if flag is None else "failed" if flag else "preventive" for flag in flags)
