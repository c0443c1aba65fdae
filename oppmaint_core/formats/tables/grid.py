"""The cells of a table under their headers: finding a column, and naming the place of a fault."""

from array import array
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from itertools import chain
from pathlib import PurePath
from typing import Self, TypeVar

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import ReadOptions
from oppmaint_core.formats.tables.sheets.text_file import code_page_question
from oppmaint_core.formats.tables.typed_words import header_word
from oppmaint_core.formats.tables.values.cells import Cell, as_text, error_in, folded, header_key
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO
from oppmaint_core.formats.tables.values.time_units import TimeUnit, split_unit
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr, tr_count

T = TypeVar("T")
_DITTO_MARKS = ("", '"', "''", "〃", "ditto")


@dataclass(frozen=True)
class Grid:
    """The part of a Table that does not depend on what its cells mean. Rows and columns count from 0."""

    source: str
    headers: Sequence[str]
    columns: Sequence[Sequence[Cell]]
    # The rows' numbers, as a spreadsheet would show them.
    row_numbers: Sequence[int]
    options: ReadOptions
    from_workbook: bool = False
    code_page_unknown: bool = False
    # Rows with more cells than the header, in which cells may have slipped sideways.
    overlong: Sequence[int] = ()
    faults: dict[int, str] | None = None
    # The texts of the cells above the header.
    titles: Sequence[str] = ()
    # The cells of a last row "Total", which is not among the rows.
    total: Sequence[Cell] = ()
    day_zero: date = DAY_ZERO
    # Some cells were merged over several rows, each of which now has their value.
    has_merged_rows: bool = False
    # What the user should know about how the file was read. Reading a column may add to it.
    notes: list[str] = field(default_factory=list)
    # By column, a unit of time that overrides the header's words. "Hour meter" may be a component's name.
    known_units: dict[int, TimeUnit | None] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.row_numbers)

    def collecting(self) -> Self:
        """Give a copy that keeps the first fault of each row in `faults` and reads on."""
        return replace(self, faults={}, notes=list(self.notes))

    def only(self, rows: Sequence[int]) -> Self:
        """Give a copy that has these rows, in this order. They keep their numbers and their faults."""
        flawed = {*self.overlong, *(self.faults or ())}
        moved = [(new, old) for new, old in enumerate(rows) if old in flawed] if flawed else []
        overlong, faults = set(self.overlong), self.faults
        return replace(
            self,
            columns=[list(map(cells.__getitem__, rows)) for cells in self.columns],
            row_numbers=array("l", map(self.row_numbers.__getitem__, rows)),
            overlong=[new for new, old in moved if old in overlong],
            faults=None if faults is None else {new: faults[old] for new, old in moved if old in faults},
        )

    def place(self, row: int, column: int | None = None) -> str:
        file, number = self.source, self.row_numbers[row]
        if column is None:
            return tr("{file}, row {row}", file=file, row=number)
        return tr('{file}, row {row}, column "{header}"', file=file, row=number, header=self.headers[column])

    def fault(self, row: int, column: int | None, cause: str) -> None:
        if self.faults is None:
            raise InputError(f"{self.place(row, column)}: {cause}")
        if column is not None:
            cause = tr('Column "{header}": {cause}', header=self.headers[column], cause=cause)
        self.faults.setdefault(row, cause)

    def note(self, sentence: str) -> None:
        """Add a sentence to `notes`, once, after the file's name."""
        if (line := f"{PurePath(self.source).name}: {sentence}") not in self.notes:
            self.notes.append(line)

    def doubt(self, question: InputError, instead: str = "") -> None:
        """Ask about a suspicion in the window, or warn and return on the command line. See ReadOptions."""
        self.options.doubt(question, instead)

    @cached_property
    def ignored(self) -> frozenset[int]:
        """The columns that the user has said to leave out."""
        keys = {folded(header) for header in self.options.ignore_column}
        return frozenset(column for column, header in enumerate(self.headers) if folded(header) in keys)

    def _keys(self, key_of: Callable[[str], str]) -> list[str]:
        return ["" if column in self.ignored else key_of(name) for column, name in enumerate(self.headers)]

    @cached_property
    def _header_keys(self) -> tuple[list[str], list[str], list[str]]:
        """Each header in three ever looser forms. The last is without its unit of time."""
        return (
            self._keys(folded),
            self._keys(header_key),
            self._keys(lambda h: header_key(split_unit(h).name)),
        )

    def find(self, *names: str, timed: bool = False) -> int | None:
        """Give the column with the first of these names that the table has, ignoring case and punctuation.

        With `timed`, the header may add a unit of time. Read such a column with ages, durations or times.
        """
        exact, loose, without_unit = self._header_keys
        tries = [(name, *way) for name in names for way in ((exact, folded(name)), (loose, header_key(name)))]
        tries += [(name, without_unit, header_key(name)) for name in names if timed]
        for name, keys, key in tries:
            if key and keys.count(key) > 1:
                raise InputError(
                    tr(
                        '{file}: two columns are named "{name}". Rename or delete one.',
                        file=self.source,
                        name=name,
                    )
                )
            if key and key in keys:
                return keys.index(key)
        return None

    def find_all(self, *names: str) -> list[int]:
        """Give every column with one of these names, alone or numbered, as in "failed" and "failed 2"."""
        wanted = {header_key(name) for name in names} - {""}
        return [
            column for column, key in enumerate(self._header_keys[1]) if key.rstrip("0123456789") in wanted
        ]

    def require(self, *names: str, timed: bool = False) -> int:
        if (column := self.find(*names, timed=timed)) is not None:
            return column
        self.check_header_code_page()
        raise InputError(
            tr(
                '{file}: has no column "{name}". Its columns are {headers}. '
                "Add the column, or correct its name.",
                file=self.source,
                name=header_word(names[0]),
                headers=listing(self.headers, 12),
            )
        )

    def column_for(self, role: str, *names: str, timed: bool = False) -> int | None:
        """Give the column that the user chose for a role, or else a free one with one of the usual names."""
        chosen = dict(self.options.column)
        if role in chosen:
            return self.require(chosen[role]) if chosen[role] else None
        taken = {self.find(header) for header in chosen.values()}
        found = chain((self.find(name) for name in names), (self.find(name, timed=timed) for name in names))
        return next((column for column in found if column is not None and column not in taken), None)

    def check_code_page(self, place: str, texts: Iterable[str]) -> None:
        """Ask for the code page if it is unknown and any of these texts depends on it."""
        if self.code_page_unknown and (text := next((t for t in texts if not t.isascii()), None)):
            raise code_page_question(place, text)

    def check_header_code_page(self, headers: Sequence[str] = ()) -> None:
        """Do as `check_code_page` does, for these headers or else for all."""
        self.check_code_page(tr("{file}, header", file=self.source), headers or self.headers)

    @cached_property
    def _distinct_cells(self) -> dict[int, list[Cell]]:
        """The different values of each column that has been asked about, which happens many times."""
        return {}

    def distinct(self, *columns: int) -> list[Cell]:
        """List the different values of these columns, in their order, without the empty one."""
        known = self._distinct_cells
        for column in set(columns) - known.keys():
            cells = dict.fromkeys(self.columns[column])
            cells.pop("", None)
            known[column] = list(cells)
        values = chain.from_iterable(known[column] for column in columns)
        return list(values if len(columns) == 1 else dict.fromkeys(values))

    def read(self, column: int, parse: Callable[[Cell], T | None]) -> list[T | None]:
        """Put each cell through `parse`, which sees each value once and raises InputError for a bad one."""
        for row in self.overlong:
            self.fault(
                row, None, tr("It has more cells than the header. Quote a cell that holds the separator.")
            )
        values: dict[Cell, T | None] = {}
        causes = {}
        for cell in self.distinct(column):
            try:
                if cause := error_in(cell):
                    raise InputError(cause)
                values[cell] = parse(cell)
            except InputError as error:
                causes[cell] = str(error)
                if self.faults is None:
                    break
        for row, cell in enumerate(self.columns[column]) if causes else ():
            if cell in causes:
                self.fault(row, column, causes[cell])
        return list(map(values.get, self.columns[column]))

    def locator(self, columns: Sequence[int]) -> Callable[[Cell], str]:
        """Give a function that names the first place where a value stands in these columns."""
        return lambda cell: next(
            self.place(self.columns[column].index(cell), column)
            for column in columns
            if cell in self.columns[column]
        )

    def filled_down(self, keys: Iterable[int | None], also: Iterable[int | None] = ()) -> Self:
        """Give a copy in which a row that is empty in all the `keys` columns continues the row above.

        Such a row takes those cells from above, and likewise its empty cells in the `also` columns.
        """
        key_columns = [column for column in keys if column is not None]
        rows: Sequence[int] = range(1, len(self)) if key_columns else ()
        for cells in (self.columns[column] for column in key_columns):
            rows = [row for row in rows if cells[row] in _DITTO_MARKS]
        if not rows:
            return self
        columns = list(self.columns)
        for column in {*key_columns, *(column for column in also if column is not None)}:
            columns[column] = filled = list(columns[column])
            for row in rows:
                if filled[row] in _DITTO_MARKS:
                    filled[row] = filled[row - 1]
        table = replace(self, columns=columns, notes=list(self.notes))
        table.note(
            tr_count(
                'A row with no "{header}" was read as part of the row above it ({count} row, from row '
                "{row}).",
                'A row with no "{header}" was read as part of the row above it ({count} rows, from row '
                "{row}).",
                len(rows),
                header=self.headers[key_columns[0]],
                row=self.row_numbers[rows[0]],
            )
        )
        return table

    def preview(self, rows: int) -> list[list[str]]:
        return [[as_text(column[row]) for column in self.columns] for row in range(min(rows, len(self)))]
