"""The one way in for tables: CSV files, workbooks and pasted text."""

import re
from array import array
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.files import read_bytes
from oppmaint_core.formatting import count
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.tables.cells import Cell, as_text, folded, from_text, from_workbook, header_key
from oppmaint_core.tables.options import NO_ANSWERS, Question, ReadOptions
from oppmaint_core.tables.table import Table
from oppmaint_core.tables.text_file import HEAD_ROWS, Row, decode_table, text_rows
from oppmaint_core.tables.workbook import MAX_CELLS, is_workbook, workbook_rows

__all__ = [
    "FILE_FILTER",
    "NO_ANSWERS",
    "Question",
    "ReadOptions",
    "Table",
    "folded",
    "read_pasted",
    "read_table",
]

FILE_FILTER = "Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods);;All files (*)"
MAX_MB = 200
MAX_ROWS = 2_000_000
_CHUNK = 5000
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt|somme|totale) ?:?")
# Any other unit below the header would change what the numbers mean, so its row is not passed over.
_DAYS_OR_FORMAT = re.compile(r"[(\[]?(d|days?|date|text|id|-|[dmy]+[-/.][dmy]+[-/.][dmy]+)?[)\]]?")


def read_table(
    path: str | Path,
    names: Iterable[str] = (),
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
) -> Table:
    """`names` are column names to expect, by which the header is told from titles and notes above it."""
    source, finder = str(path), _HeaderFinder(names)
    progress(0, "Opening the file")
    data = read_bytes(Path(path), MAX_MB)
    if workbook := is_workbook(data):
        (rows, height), unknown = workbook_rows(data, source, options.sheet, finder.score), False
    else:
        text, unknown = decode_table(data, source, options.encoding)
        rows, height = text_rows(text, source, finder.score)
    body = _Body(source, rows, height, finder, from_workbook if workbook else from_text, progress)
    return Table(
        source,
        body.headers,
        body.columns,
        body.numbers,
        options,
        workbook,
        unknown,
        body.overlong(),
        titles=body.titles,
    )


def read_pasted(text: str, names: Iterable[str] = (), options: ReadOptions = NO_ANSWERS) -> Table:
    """As read_table, for cells copied from a spreadsheet together with their header."""
    source, finder = "Pasted text", _HeaderFinder(names)
    body = _Body(source, *text_rows(text, source, finder.score), finder, from_text, no_progress)
    return Table(
        source,
        body.headers,
        body.columns,
        body.numbers,
        options,
        False,
        False,
        body.overlong(),
        titles=body.titles,
    )


class _HeaderFinder:
    def __init__(self, names: Iterable[str]) -> None:
        self._keys = {header_key(name) for name in names} - {""}

    def _matches(self, row: Row) -> int:
        return len(self._keys.intersection(header_key(cell) for cell in row if isinstance(cell, str)))

    def score(self, rows: Sequence[Row]) -> int:
        return max(map(self._matches, rows), default=0)

    def index(self, rows: Sequence[Row]) -> int:
        """The row with the most expected names; failing that, the first that is as full as the data."""
        filled = [sum(cell != "" for cell in row) for row in rows]
        usual = Counter(filter(None, reversed(filled))).most_common(1)[0][0]
        matches = [self._matches(row) for row in rows]
        if max(matches) > 1:
            return matches.index(max(matches))
        first_full = next(index for index, cells in enumerate(filled) if cells >= usual)
        # Details such as "Exported, 2024-01-31" can be as wide as a narrow table, but hold figures.
        worded = (i for i, row in enumerate(rows) if filled[i] >= usual and not any(map(_is_figure, row)))
        return max(islice(worded, 3), key=lambda i: (filled[i], matches[i]), default=first_full)


def _is_figure(cell: Cell) -> bool:
    return as_text(cell)[:1].isdigit()


class _Body:
    """Finds the header and gathers the rows below it by column, with equal cells sharing their memory."""

    def __init__(
        self,
        source: str,
        rows: Iterator[Row],
        height: int,
        finder: _HeaderFinder,
        tidy: Callable[[Any], Cell],
        progress: Progress,
    ) -> None:
        tidy = cache(tidy)
        tidied = (list(map(tidy, row)) for row in rows)
        numbered = ((number, row) for number, row in enumerate(tidied, 1) if row.count("") < len(row))
        if not (head := list(islice(numbered, HEAD_ROWS))):
            raise InputError(f"{source}: is empty. It needs a header and at least one row.")
        at = finder.index([row for _, row in head])
        self._header = head[at][1]
        self.titles = [as_text(cell) for _, row in head[:at] for cell in row if cell != ""]
        if height > MAX_ROWS + HEAD_ROWS or height * len(self._header) > MAX_CELLS:
            raise InputError(
                f"{source}: is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells. Split it."
            )
        self.headers = [as_text(cell) or f"Column {index}" for index, cell in enumerate(self._header, 1)]
        self.columns: list[list[Cell]] = [[] for _ in self.headers]
        self.numbers = array("l")
        # For rows wider than the header: their width, and whether the surplus is empty.
        self._wide: dict[int, tuple[int, bool]] = {}

        data = chain(head[at + 1 :], numbered)
        while chunk := list(islice(data, _CHUNK)):
            self._add([(number, row) for number, row in chunk if row != self._header])
            progress(min(1, chunk[-1][0] / max(height, 1)), f"Read {count(len(self.numbers), 'row')}")
        self._drop_if(-1, lambda cells: cells == ["```"])
        self._drop_if(-1, lambda cells: bool(_TOTAL.fullmatch(cells[0])) and all(map(_is_figure, cells[1:])))
        self._drop_if(0, lambda cells: all(map(_DAYS_OR_FORMAT.fullmatch, cells)))

    def _add(self, chunk: Collection[tuple[int, list[Cell]]]) -> None:
        width = len(self.headers)
        for number, row in chunk:
            if len(row) > width:
                self._wide[number] = len(row), all(cell == "" for cell in row[width:])
            self.numbers.append(number)
        # The header leads each column so that there are enough of them even if every row is short.
        by_column = zip_longest(self._header, *(row[:width] for _, row in chunk), fillvalue="")
        for column, cells in zip(self.columns, by_column, strict=True):
            column.extend(cells[1:])

    def _drop_if(self, row: int, is_no_data: Callable[[list[str]], bool]) -> None:
        filled = [folded(as_text(column[row])) for column in self.columns if column and column[row] != ""]
        if filled and is_no_data(filled):
            self._wide.pop(self.numbers.pop(row), None)
            for column in self.columns:
                del column[row]

    def overlong(self) -> list[int]:
        """An empty cell too many is harmless only if every row has it."""
        kinds = set(self._wide.values())
        if not kinds or (len(self._wide) == len(self.numbers) and len(kinds) == 1 and kinds.pop()[1]):
            return []
        return [row for row, number in enumerate(self.numbers) if number in self._wide]
