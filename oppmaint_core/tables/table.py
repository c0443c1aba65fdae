"""A table that has been read, and its columns as text, numbers, dates and yes or no."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from itertools import chain
from typing import TypeVar

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing, number
from oppmaint_core.forms.typed_values import parse_age
from oppmaint_core.schema import MAX_DAYS
from oppmaint_core.tables.cells import Cell, as_text, folded, header_key
from oppmaint_core.tables.dates import date_reader, looks_half_converted
from oppmaint_core.tables.numbers import number_reader
from oppmaint_core.tables.options import ReadOptions
from oppmaint_core.tables.text_file import code_page_question
from oppmaint_core.tables.workbook import ERROR, UNCALCULATED

T = TypeVar("T")
_YES = "1 1.0 1,0 true yes y x failed failure oui vrai ja wahr si sí"
_NO = "0 0.0 0,0 false no n censored suspended working non faux nein falsch"
_FLAGS = dict.fromkeys(_YES.split(), True) | dict.fromkeys(_NO.split(), False)
_ROUNDED = re.compile(r"\d([.,]\d+)?e\+\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """Rows and columns count from 0. An empty cell reads as "" in text and as None otherwise.

    A cell that cannot be read raises InputError, unless the table is `collecting` its faults.
    """

    source: str
    headers: Sequence[str]
    columns: Sequence[Sequence[Cell]]
    # As a spreadsheet would number them.
    row_numbers: Sequence[int]
    options: ReadOptions
    from_workbook: bool
    code_page_unknown: bool
    # Rows with more cells than the header, in which cells may have slipped sideways.
    overlong: Sequence[int]
    faults: dict[int, str] | None = None

    def __len__(self) -> int:
        return len(self.row_numbers)

    def collecting(self) -> "Table":
        """A copy that notes the first fault of each row in `faults` and reads on."""
        return replace(self, faults={})

    def place(self, row: int, column: int | None = None) -> str:
        where = f"{self.source}, row {self.row_numbers[row]}"
        return where if column is None else f'{where}, column "{self.headers[column]}"'

    def fault(self, row: int, column: int | None, cause: str) -> None:
        if self.faults is None:
            raise InputError(f"{self.place(row, column)}: {cause}")
        self.faults.setdefault(row, cause if column is None else f'Column "{self.headers[column]}": {cause}')

    @cached_property
    def _header_keys(self) -> tuple[list[str], list[str]]:
        return [folded(name) for name in self.headers], [header_key(name) for name in self.headers]

    def find(self, *names: str) -> int | None:
        """The column with the first of these names that the table has. Case and punctuation are ignored."""
        for name in names:
            for keys, key in zip(self._header_keys, (folded(name), header_key(name)), strict=True):
                if keys.count(key) > 1 and key:
                    raise InputError(f'{self.source}: two columns are named "{name}". Rename or delete one.')
                if key in keys and key:
                    return keys.index(key)
        return None

    def require(self, *names: str) -> int:
        if (column := self.find(*names)) is not None:
            return column
        self.check_code_page(f"{self.source}, header", self.headers)
        raise InputError(
            f'{self.source}: has no column "{names[0]}". Its columns are {listing(self.headers, 12)}. '
            "Add the column, or correct its name."
        )

    def check_code_page(self, place: str, texts: Sequence[str]) -> None:
        """Ask for the code page if it is unknown and any of these texts depends on it."""
        if self.code_page_unknown and (text := next((t for t in texts if not t.isascii()), None)):
            raise code_page_question(place, text)

    def distinct(self, *columns: int) -> list[Cell]:
        """The different values of these columns, in their order, without the empty one."""
        cells = dict.fromkeys(chain.from_iterable(self.columns[column] for column in columns))
        return [cell for cell in cells if cell != ""]

    def read(self, column: int, parse: Callable[[Cell], T | None]) -> list[T | None]:
        """Each cell through `parse`, which is called once a value and raises InputError for a bad one."""
        for row in self.overlong:
            self.fault(row, None, "It has more cells than the header. Quote a cell that holds the separator.")
        values: dict[Cell, T | None] = {}
        causes = {}
        for cell in self.distinct(column):
            try:
                if cell == UNCALCULATED:
                    raise InputError("Its formula has no result yet. Open the workbook in Excel and save it.")
                values[cell] = parse(cell)
            except InputError as error:
                causes[cell] = str(error)
        for row, cell in enumerate(self.columns[column]) if causes else ():
            if cell in causes:
                self.fault(row, column, causes[cell])
        return list(map(values.get, self.columns[column]))

    def words(self, column: int, parse: Callable[[str], T]) -> list[T | None]:
        """As `read`, for a column of text."""
        if self.code_page_unknown:
            texts = [as_text(cell) for cell in self.distinct(column)]
            self.check_code_page(f'{self.source}, column "{self.headers[column]}"', texts)
        return self.read(column, lambda cell: parse(as_text(cell)))

    def texts(self, column: int) -> list[str]:
        return [text or "" for text in self.words(column, str)]

    def serials(self, column: int) -> list[str]:
        digits = int(self.options.serial_digits or 0)
        return [serial or "" for serial in self.words(column, lambda text: _serial(text, digits))]

    def flags(self, column: int) -> list[bool | None]:
        return self.words(column, _flag)

    def numbers(self, *columns: int) -> list[list[float | None]]:
        """A list for each column. Ask for all at once: together they settle the decimal mark."""
        parse = number_reader(self.distinct(*columns), self.options.decimal, self._locator(columns))
        return [self.read(column, parse) for column in columns]

    def ages(self, *columns: int) -> list[list[float | None]]:
        """As `numbers`, in days; a cell may name another unit, as "4.5 y" does."""
        plain = number_reader(self.distinct(*columns), self.options.decimal, self._locator(columns))

        def parse(cell: Cell) -> float:
            days = parse_age(cell) if isinstance(cell, str) and cell[-1].isalpha() else plain(cell)
            if not 0 <= days <= MAX_DAYS:
                raise InputError(f"{as_text(cell)} is not an age. Give 0 to {number(MAX_DAYS)} days.")
            return days

        return [self.read(column, parse) for column in columns]

    def dates(self, *columns: int, blanks: Sequence[str] = ()) -> list[list[date | None]]:
        """A list for each column; together they settle the order. `blanks` are words that mean no date."""
        cells = self.distinct(*columns)
        if self.from_workbook and looks_half_converted(cells):
            raise InputError(
                f"{self.source}: Excel took some dates for dates and left the others as text, so it has "
                "probably swapped day and month. Use the file that it was made from, or retype them."
            )
        parse = date_reader(cells, self.options.date_order, self._locator(columns))
        return [
            self.read(column, lambda cell: None if folded(as_text(cell)) in blanks else parse(cell))
            for column in columns
        ]

    def _locator(self, columns: Sequence[int]) -> Callable[[Cell], str]:
        return lambda cell: next(
            self.place(self.columns[column].index(cell), column)
            for column in columns
            if cell in self.columns[column]
        )

    def preview(self, rows: int) -> list[list[str]]:
        return [[as_text(column[row]) for column in self.columns] for row in range(min(rows, len(self)))]


def _flag(text: str) -> bool:
    if folded(text) not in _FLAGS:
        raise InputError(f'"{text[:60]}" is neither yes nor no. Write 1 or 0.')
    return _FLAGS[folded(text)]


def _serial(text: str, digits: int) -> str:
    if _ROUNDED.fullmatch(text):
        raise InputError(f'A spreadsheet has rounded the serial to "{text}". Enter it again, as text.')
    if text in (ERROR, "#N/A", "#REF!", "#VALUE!") or not text.isprintable():
        shown = " ".join(text[:60].split())
        raise InputError(f'"{shown}" is not a serial. Enter it again.')
    return text.zfill(digits) if text.isdigit() else text
