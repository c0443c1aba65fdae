"""Gathering the rows below a sheet's header into columns, and leaving out the rows that are no data."""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain, dropwhile, islice, zip_longest

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.layout.header import HeaderFinder
from oppmaint_core.formats.tables.limits import HEAD_ROWS, MAX_COLUMNS, Allowance
from oppmaint_core.formats.tables.sheets.sheet import Line, Sheet, with_merges_filled
from oppmaint_core.formats.tables.values.cells import Cell, as_text, folded
from oppmaint_core.formats.tables.values.time_units import split_unit, unit_named
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress

_CHUNK = 500
_RULES = "-=_+|:*~`–— " + "".join(map(chr, range(0x2500, 0x2580)))
_TOTAL = re.compile(r"(grand |report |overall )?(totals?|sum|summe|gesamt(summe)?|somme|totale) ?:?")
# A sum may have a sign, a bracket or a currency before its first digit.
_SUM = re.compile(r"\W*((eur|usd|gbp|chf|us|kr)\W*)?\d.*")
_ROW_COUNT = re.compile(r"\(?\d+ (rows?|records?|row\(s\))( affected| selected| in set.*)?\)?")
_KIND_OF_CELL = re.compile(r"[(\[]?(date|text|id|-|[dmy]+[-/.][dmy]+[-/.][dmy]+)?[)\]]?")


class TableBody:
    """The header, the columns below it, and notes on what was left out."""

    def __init__(
        self, sheet: Sheet, finder: HeaderFinder, source: str, is_text: bool, progress: Progress
    ) -> None:
        # The size is counted again, since padding short rows and filling merged cells add to it.
        self._allowance, self._is_text = Allowance(source), is_text
        self.notes: list[str] = []
        self.titles: list[str] = []
        self._header: list[Cell] = []
        lines = self._below_header(sheet, finder)
        named = [column for column, cell in enumerate(self._header) if cell != ""]
        self._allowance.check_columns(len(named), MAX_COLUMNS)
        self._first_named, self._after_named = named[0], named[-1] + 1
        self.headers = [as_text(cell) for cell in self._header]
        self.columns: list[list[Cell]] = [[] for _ in self._header]
        self.numbers = array("l")
        # For a text file's rows that are wider than the header: the width, and whether the rest is empty.
        self._wide: dict[int, tuple[int, bool]] = {}
        # A workbook's cells to the right of the header, by column and row number.
        self._margin: dict[int, dict[int, Cell]] = defaultdict(dict)
        self._outside: list[int] = []
        self._total: dict[int, Cell] = {}

        while chunk := list(islice(lines, _CHUNK)):
            self._add([line for line in chunk if self._is_data(*line)])
            progress(
                min(1, len(self.numbers) / max(sheet.height, 1)),
                tr_count("Read {count} row", "Read {count} rows", len(self.numbers)),
            )
        self._drop_footers()
        self._take_units_row()
        self._name_the_other_columns()
        if self._outside:
            rows = listing([str(number) for number in self._outside], 4)
            self.notes.append(tr("Text outside the table's columns was not read (row {rows}).", rows=rows))

    def _below_header(self, sheet: Sheet, finder: HeaderFinder) -> Iterator[Line]:
        """Find the header, and give the lines after it with their merged cells filled."""
        lines = (line for line in sheet.lines if not _is_blank_or_ruled(line[1]))
        if not (head := list(islice(lines, HEAD_ROWS))):
            raise InputError(
                tr("{file}: is empty. It needs a header and at least one row.", file=self._allowance.source)
            )
        filled = list(with_merges_filled(head, sheet.merges, (), Allowance(self._allowance.source)))
        at = finder.index([row for _, row in filled])
        # In a header of two rows, the names that need only one are merged downwards.
        bottom = max((merge.bottom for merge in sheet.merges if merge.top == filled[at][0]), default=0)
        at = max(index for index, (number, _) in enumerate(filled) if index == at or number <= bottom)
        header_number, self._header = filled[at]
        self.titles = [as_text(cell) for _, row in head[:at] for cell in row if cell != ""]
        if not sheet.merges:
            return chain(head[at + 1 :], lines)
        named = [column for column, cell in enumerate(self._header) if cell != ""]
        merged = with_merges_filled(
            chain(head, lines), sheet.merges, named, Allowance(self._allowance.source)
        )
        return dropwhile(lambda line: line[0] <= header_number, merged)

    def _is_data(self, number: int, row: list[Cell]) -> bool:
        first = self._first_named
        if len(row) <= first or row[first] == "":
            if all(cell == "" for cell in row[first : self._after_named]):
                self._outside.append(number)
                return False
        elif row[first] == self._header[first]:
            return row[: self._after_named] != self._header[: self._after_named]
        return True

    def _add(self, chunk: Sequence[Line]) -> None:
        width = len(self.headers)
        self._allowance.take(len(chunk), len(chunk) * width)
        for number, row in chunk:
            if len(row) > width:
                self._keep_surplus(number, row)
        self.numbers.extend([number for number, _ in chunk])
        # The header leads each column so that there are enough of them even if every row is short.
        by_column = zip_longest(self._header, *(row for _, row in chunk), fillvalue="")
        for column, cells in zip(self.columns, by_column, strict=False):
            column.extend(cells[1:])

    def _keep_surplus(self, number: int, row: list[Cell]) -> None:
        width = len(self.headers)
        surplus = row[width:]
        is_empty = surplus.count("") == len(surplus)
        if self._is_text:
            self._wide[number] = len(row), is_empty
        elif not is_empty:
            self._allowance.take(cells=len(surplus) - surplus.count(""))
            for column, cell in enumerate(surplus, width):
                if cell != "":
                    self._margin[column][number] = cell

    def _filled(self, row: int) -> list[str]:
        return [folded(as_text(column[row])) for column in self.columns if column and column[row] != ""]

    def _drop(self, row: int) -> None:
        self._wide.pop(self.numbers.pop(row), None)
        for column in self.columns:
            del column[row]

    def _drop_footers(self) -> None:
        if len(cells := self._filled(-1)) == 1 and _ROW_COUNT.fullmatch(cells[0]):
            self._drop(-1)
        if (cells := self._filled(-1)) and _TOTAL.fullmatch(cells[0]) and all(map(_SUM.fullmatch, cells[1:])):
            self.notes.append(
                tr_count(
                    "Row {rows} is a total, and was not read.",
                    "Rows {rows} are totals, and were not read.",
                    1,
                    rows=self.numbers[-1],
                )
            )
            self._total = {at: column[-1] for at, column in enumerate(self.columns)}
            self._drop(-1)

    def _take_units_row(self) -> None:
        """Move a row of units, such as "h" and "days", from below the header into it."""
        cells = self._filled(0)
        if not cells or not all(unit_named(cell) or _KIND_OF_CELL.fullmatch(cell) for cell in cells):
            return
        units = [unit_named(as_text(column[0])) for column in self.columns]
        stated = [split_unit(header).unit for header in self.headers]
        if any(unit and other and unit != other for unit, other in zip(units, stated, strict=True)):
            return  # the row stays, and is refused where it is read
        for column, unit in enumerate(units):
            if unit and not stated[column]:
                self.headers[column] += f" ({unit.name})"
        self._drop(0)

    def _name_the_other_columns(self) -> None:
        """Number the columns that have cells but no header, and drop those that have neither."""
        columns = dict(enumerate(self.columns))
        self._allowance.take(cells=len(self._margin) * len(self.numbers))
        for column, cells in sorted(self._margin.items()):
            columns[column] = [cells.get(number, "") for number in self.numbers]
        names = {column: header for column, header in enumerate(self.headers) if header}
        kept = [c for c, cells in columns.items() if c in names or cells.count("") < len(cells)]
        self._allowance.check_columns(len(kept), MAX_COLUMNS)
        self.headers = [names.get(column, f"Column {column + 1}") for column in kept]
        self.columns = [columns[column] for column in kept]
        self.total = [self._total.get(column, "") for column in kept] if self._total else []

    def overlong(self) -> list[int]:
        """List the rows with more cells than the header. An empty one is harmless if every row has it."""
        kinds = set(self._wide.values())
        if not kinds or (len(self._wide) == len(self.numbers) and len(kinds) == 1 and kinds.pop()[1]):
            return []
        return [row for row, number in enumerate(self.numbers) if number in self._wide]


def _is_blank_or_ruled(row: list[Cell]) -> bool:
    for cell in row:  # noqa: SIM110 (this runs for every row, and all() is several times slower)
        if cell != "" and (not isinstance(cell, str) or cell.strip(_RULES)):
            return False
    return True
