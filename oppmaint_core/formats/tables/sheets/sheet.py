"""One sheet of any kind of file, before its header has been found."""

from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.limits import Allowance
from oppmaint_core.formats.tables.values.cells import Cell
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO
from oppmaint_core.i18n import tr

# A row's number, from 1, and its cells. It is a plain pair because a file may have millions.
Line = tuple[int, list[Cell]]


class Merge(NamedTuple):
    """A merged range, with both ends included. Rows count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str
    # A workbook's lines can be gone through more than once. Empty rows may be missing.
    lines: Iterable[Line]
    # About how many lines there are, for showing progress.
    height: int
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: int = 0
    day_zero: date = DAY_ZERO


class Tab(NamedTuple):
    """A sheet as its workbook lists it. Opening it may be slow, so it is left until the sheet is wanted."""

    name: str
    hidden: bool
    open: Callable[[], Sheet]

    @classmethod
    def of(cls, sheet: Sheet, hidden: bool = False) -> "Tab":
        return cls(sheet.name, hidden, lambda: sheet)


def locked(source: str) -> InputError:
    return InputError(tr("{file}: is protected by a password. Save a copy without one.", file=source))


class SheetBuilder:
    """Collects a sheet's cells in memory, and counts them first. Empty cells take no room."""

    def __init__(self, name: str, allowance: Allowance) -> None:
        self.name, self._allowance = name, allowance
        self.hidden_rows = 0
        self._lines: list[Line] = []
        self._merges: list[Merge] = []
        self._row: list[Cell] = []

    def put(self, column: int, cell: Cell, times: int = 1) -> None:
        """Set a cell of the present row, or several side by side."""
        if cell == "":
            return
        if column < 0 or times < 1:
            raise ValueError("a cell lies outside the sheet")
        if (missing := column + times - len(self._row)) > 0:
            self._allowance.check_columns(column + times)
            self._allowance.take(cells=missing)
            self._row += [""] * missing
        self._row[column : column + times] = [self._allowance.share(cell)] * times

    def end_row(self, number: int, times: int = 1, hidden: bool = False) -> None:
        """Keep the present row under this number, and under the next ones if it is repeated."""
        row, self._row = self._row, []
        if not 0 < number < 2**31 - times or times < 1:
            raise ValueError("a row lies outside the sheet")
        self._allowance.take(rows=times if row else 1, cells=len(row) * (times - 1))
        if row:
            self._lines += [(number + repeat, row) for repeat in range(times)]
            self.hidden_rows += times if hidden else 0

    def merge(self, merge: Merge) -> None:
        if merge.bottom > merge.top or merge.right > merge.left:
            self._allowance.take(cells=4)  # a range takes the room of a few cells
            self._merges.append(merge)

    def sheet(self, day_zero: date = DAY_ZERO) -> Sheet:
        return Sheet(self.name, self._lines, len(self._lines), self._merges, self.hidden_rows, day_zero)


def with_merges_filled(
    lines: Iterable[Line], merges: Iterable[Merge], across: Sequence[int], allowance: Allowance
) -> Iterator[Line]:
    """Give a merged cell's value to each row that it covers, and to its columns in the sorted `across`."""
    waiting = sorted(merges, reverse=True)
    running: list[tuple[Merge, Cell]] = []
    for number, row in lines:
        while waiting and waiting[-1].top <= number:
            merge = waiting.pop()
            if merge.top == number and merge.left < len(row) and row[merge.left] != "":
                running.append((merge, row[merge.left]))
        if not (running := [(merge, cell) for merge, cell in running if merge.bottom >= number]):
            yield number, row
            continue
        filled = list(row)
        for merge, cell in running:
            covered = across[bisect(across, merge.left) : bisect(across, merge.right)]
            missing = max([merge.left, *covered]) + 1 - len(filled)
            allowance.take(cells=1 + max(missing, len(covered)))
            filled += [""] * missing
            for column in (merge.left, *covered):
                filled[column] = cell
        yield number, filled
