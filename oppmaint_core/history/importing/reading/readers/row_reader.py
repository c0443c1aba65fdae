"""This holds what the readers of all forms have in common."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import cache
from itertools import repeat
from typing import NamedTuple, TypeVar

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_number
from oppmaint_core.formats.scanning.barcodes import MAX_SERIAL_LENGTH
from oppmaint_core.formats.tables import suspects
from oppmaint_core.formats.tables.columns import ColumnSuspicion, account_for_columns
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.typed_words import cell_word
from oppmaint_core.formats.tables.values.cells import Cell, as_text, folded
from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.log import Details, Log, UnitLog
from oppmaint_core.history.importing.reading.dividing.preparing import (
    read_dates,
    repeated_rows,
    serial_column,
)
from oppmaint_core.history.importing.reading.findings import ForeignName, ReadingFindings
from oppmaint_core.history.importing.reading.forms import EVENTS, LIST_ROLES, ROLES
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning
from oppmaint_core.history.importing.reading.part_names import Names
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import MAX_PIECES, UnitType
from oppmaint_core.progress import Progress

T = TypeVar("T")
REPEATS = N_("Rows that repeat an earlier one, and were counted once: {count}, from row {row}.")
_FURTHER_PIECES = N_("Repeated rows, each of which was read as one more piece: {count}, from row {row}.")
_REPORT_EVERY = 4096
_LONGEST_TEXT = 1000
# A longer text is no "N/A" or "(blank)".
_LONGEST_BLANK = 7
# "1,000" is one piece, written with three decimals: no repair uses a thousand of a component.
_WHOLE_PIECES = re.compile(
    r"x? ?([+-]?\d{1,4})(?:[.,]0*)? ?(?:x|pcs?|pieces?|ea|each|st|stk|stück|u|off)?(-?)"
)


def pieces_in(text: str) -> int | None:
    """Read a quantity, or give None if it is no whole number of pieces. A part booked back is negative."""
    if is_blank(text) and folded(text) != "nan":
        return 1
    found = _WHOLE_PIECES.fullmatch(folded(text).replace("−", "-"))
    if found:
        return int(found[1]) * (-1 if found[2] else 1)
    with suppress(InputError):
        if (amount := parse_number(text)) % 1 == 0 and abs(amount) <= MAX_PIECES:
            return int(amount)
    return None


def bad_quantity(text: str) -> str:
    return tr('"{text}" is not a number of pieces. Give a whole number.', text=text[:60])


def described(table: Table, column: int | None) -> Iterable[str]:
    """Read a column of free text, such as remarks. It never makes a row faulty, and long texts are cut."""
    if column is None:
        return repeat("", len(table))
    cells = table.columns[column]
    place = tr('{file}, column "{header}"', file=table.source, header=table.headers[column])
    try:
        table.check_code_page(place, map(as_text, cells))
    except Question as question:
        table.doubt(question, tr("It was read as Western European."))
    short = cache(lambda text: "" if text.startswith("#N") or is_blank(text) else text)
    texts = (cell if type(cell) is str else as_text(cell) for cell in cells)
    return (text[:_LONGEST_TEXT] if len(text) > _LONGEST_BLANK else short(text) for text in texts)


class Gathering(NamedTuple):
    """This is what the readers of one type's rows share."""

    log: Log
    unit_type: UnitType
    # It has the type's glossary in it.
    meaning: Meaning
    findings: ReadingFindings


class RowReader:
    """A subclass reads one form, and adds the rows of one file to the log in `gather`."""

    def __init__(self, gathering: Gathering, file: HistoryFile, progress: Progress) -> None:
        """The file must have been prepared, and have only this type's rows."""
        self.log, self.unit_type, self.meaning, self.findings = gathering
        self.file, self.table, self.progress = file, file.table, progress
        self.names = ComponentNames(self.unit_type, self.meaning.components)
        self.blank: Sequence[None] = [None] * len(self.table)
        self.serials = self.table.serials(serial_column(file), self.log.known)
        self._repeated: set[int] = set()

    def gather(self) -> None:
        raise NotImplementedError

    def components(self, role: str) -> Sequence[Names | None]:
        """Read the parts that each row lists under a role, a component once for each of its pieces."""
        columns, numbered = self.file.columns(role), self.file.numbered_columns(role)
        self._meet_unknown_parts(columns)
        lists = [self.table.words(column, self.names.mentions) for column in columns]
        if role == "component":
            lists = [self._times_quantity(names, c) for names, c in zip(lists, columns, strict=True)]
        if len(lists) < 2:
            return lists[0] if lists else self.blank

        @cache
        def joined(*cells: Names | None) -> Names:
            # Numbered columns add up. Any other may name the same parts in other words.
            listed = Counter(name for names in cells[: len(numbered)] for name in names or ())
            for names in cells[len(numbered) :]:
                listed |= Counter(names)
            return tuple(listed.elements())

        return list(map(joined, *lists))

    def meet(self, name: ForeignName) -> None:
        """Report a foreign name in this type's rows."""
        explained = self.meaning.events if name.kind == "event" else self.meaning.components
        name.types = {self.unit_type.part_number}
        name.is_new = folded(name.text) not in explained
        self.findings.meet(name)

    def assume_event(self, word: str, rows: int, meant: str) -> None:
        """Report an unknown order type or reason, and what it is taken to mean until it is explained."""
        name = ForeignName("event", word, rows)
        if folded(word) not in self.meaning.events:
            name.proposed, name.is_assumed = {self.unit_type.part_number: meant}, True
        self.meet(name)

    def _meet_unknown_parts(self, columns: Iterable[int]) -> None:
        unexplained = ComponentNames(self.unit_type)
        for cell, rows in Counter(cell for column in columns for cell in self.table.columns[column]).items():
            for word in self.names.split(as_text(cell)):
                if unexplained.find(word) is None:
                    self.meet(ForeignName("part", word, rows, is_needed=True))

    def quantity_column(self, parts_column: int) -> int | None:
        """Find the quantity that goes with a column of parts: "Qty 2" goes with "Part 2"."""
        parts, quantities = self.file.numbered_columns("component"), self.file.columns("quantity")
        if parts_column not in parts:
            return next(iter(quantities), None)
        return dict(zip(parts, quantities, strict=False)).get(parts_column)

    def _times_quantity(self, lists: list[Names | None], parts_column: int) -> list[Names | None]:
        if (column := self.quantity_column(parts_column)) is None:
            return lists
        read = cache(lambda cell: pieces_in(as_text(cell)))
        for row, (names, cell) in enumerate(zip(lists, self.table.columns[column], strict=True)):
            if names and (pieces := read(cell)) != 1:
                if pieces is None or pieces < 0:
                    self.table.fault(row, column, bad_quantity(as_text(cell)))
                else:
                    lists[row] = names * pieces
        return lists

    def events(self) -> Sequence[str | None]:
        if self.file.layout.every_row:
            return [self.file.layout.every_row] * len(self.table)
        column = self.file.required("event")
        for word, rows in Counter(map(as_text, self.table.columns[column])).items():
            if word and Meaning().event_of(word) is None:
                self.meet(ForeignName("event", word, rows, is_needed=True))
        return self.table.words(column, self._event)

    def _event(self, word: str) -> str:
        if (event := self.meaning.event_of(word)) is None:
            cure = fmt.suggestion(word, map(cell_word, EVENTS[:5]))
            raise InputError(tr('"{word}" is not an event. {cure}', word=word[:60], cure=cure))
        return event

    def dates(self, *columns: int) -> list[Sequence[date | None]]:
        """Give the dates of these columns. One that lies in the future is a fault of its row."""
        further = [column for column in columns if column not in self.file.days]
        by_column = {**self.file.days, **dict(zip(further, read_dates(self.table, further), strict=True))}
        found = [by_column[column] for column in columns]
        # A day to spare for time zones.
        latest = max(date.today(), self.meaning.as_of or date.min) + timedelta(1)
        for column, days in zip(columns, found, strict=True):
            distinct = set(filter(None, days))
            self.log.last_day = max([self.log.last_day, *(day for day in distinct if day <= latest)])
            for row, day in enumerate(days) if max(distinct, default=latest) > latest else ():
                if day and day > latest:
                    cause = tr("{day} is in the future. Correct it, or this PC's clock.", day=fmt.day(day))
                    self.table.fault(row, column, cause)
        return found

    def details(
        self, notes: int | None = None, shipped: Sequence[date | None] = ()
    ) -> Iterable[Details | None]:
        columns = [*map(self.file.column, ("job", "fault", "technician")), notes]
        if not shipped and all(column is None for column in columns):
            return self.blank
        return map(
            Details._make,
            zip(*(described(self.table, at) for at in columns), shipped or self.blank, strict=True),
        )

    def account_for_columns(
        self,
        also_used: Iterable[int | None] = (),
        further: Sequence[ColumnSuspicion] = (),
        unread: Sequence[str] = (),
    ) -> None:
        """Name the unused columns in the notes, and ask about any that would change the meaning.

        `unread` are the roles that this file has no use for, even if a column has one.
        """
        roles = [role for role in ROLES[self.file.layout.form] if role not in unread]
        used = [column for role in roles for column in self.file.columns(role)]
        account_for_columns(self.table, [*used, *also_used], [*self.usual_suspects(unread), *further])

    def usual_suspects(self, unread: Sequence[str] = ()) -> list[ColumnSuspicion]:
        """List the kinds of unused column that would change the meaning of any history."""
        roles = [role for role in ROLES[self.file.layout.form] if role not in unread]
        part_roles = [role for role in LIST_ROLES if role in roles]
        read = [column for role in part_roles for column in self.file.columns(role)]
        doubts = [suspects.parts(self.unit_type, read, part_roles, self.meaning.components)]
        doubts.append(suspects.component_headers(self.unit_type))
        if self.file.column("model") is None and "model" not in self.file.layout.columns:
            doubts.append(self._other_models())
        if read and self.log.quantities and (self.file.column("quantity") is None or "quantity" in unread):
            doubts.append(suspects.counts(*(["quantity"] if "quantity" in roles else [])))
        return doubts

    def _other_models(self) -> ColumnSuspicion:
        suspect = suspects.other_models(self.unit_type.part_number, "model")

        def fits(cells: Iterable[Cell]) -> bool:
            return not any(self.names.find(as_text(cell)) for cell in cells)

        # A column "Part No" that names components is about the parts, not about the unit.
        return suspect._replace(fits=lambda t, c: suspect.fits(t, c) and fits(t.distinct(c)[:_REPORT_EVERY]))

    def count_repeats_once(
        self, parts_of: Callable[[int], Iterable[str]], may_repeat: Callable[[int], bool] = lambda row: False
    ) -> None:
        """Pass over rows that repeat another in every cell, and say so.

        A file without quantities can list two capacitors only as two equal rows. Those count, unless other
        rows are repeated too, which shows that rows were copied.
        """
        rows = [row for row in repeated_rows(self.table) if not may_repeat(row)]
        if not rows:
            return
        each_a_piece = self.file.columns("component") and not self.file.columns("quantity")
        if each_a_piece and all(set() < set(parts_of(row)) <= self.log.quantities.keys() for row in rows):
            self.findings.count_rows(self.table, _FURTHER_PIECES, rows)
        else:
            self._repeated = set(rows)
            self.findings.count_rows(self.table, REPEATS, rows)

    def count(self, note: str, amount: int = 1) -> None:
        """Count towards a note on this file, which is marked with N_."""
        self.findings.count(self.table, note, amount)

    def usable(self, cells: Iterable[T], failures: Iterable[object]) -> Iterator[tuple[int, UnitLog, T]]:
        """Yield each row that has a serial and no faulty cell: its index in the log, its unit and its cells.

        `failures` says of each row whether it tells of a failure.
        """
        first = self.log.add_file(self.table, self.serials, failures)
        rejected = self.log.rejected
        units: dict[str, UnitLog] = {}
        for index, (serial, values) in enumerate(zip(self.serials, cells, strict=True)):
            if not index % _REPORT_EVERY:
                self.progress(index / len(self.serials), tr("Checking the rows"))
            if not serial:
                self.log.reject([first + index], tr("It has no serial. Give one in every row."))
            elif len(serial) > MAX_SERIAL_LENGTH:
                cause = tr("A serial has at most {count} characters.", count=MAX_SERIAL_LENGTH)
                self.log.reject([first + index], cause)
            elif first + index not in rejected and index not in self._repeated:
                unit = units.get(serial) or units.setdefault(serial, self.log.unit(serial))
                yield first + index, unit, values
