"""How large a table may be. Readers count what they are about to keep, and stop before memory runs out."""

from collections.abc import Hashable, Iterable
from itertools import islice
from typing import NoReturn

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.values.cells import Cell
from oppmaint_core.formatting import number
from oppmaint_core.i18n import N_, tr

MAX_MB = 200
MAX_UNPACKED_MB = 800
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
# Equal cells share one object, so memory depends on the number of different values.
MAX_VALUES = 6_000_000
# A units table has a column for each of up to 2,000 pieces.
MAX_COLUMNS = 2500
# The columns of a sheet in Excel and LibreOffice, empty ones included.
SHEET_COLUMNS = 16_384
MAX_CELL_LENGTH = 131_072
# A web page of 200,000 rows and ten columns has about this many.
MAX_TAGS = 5_000_000
# Titles and notes may fill this many rows above the header.
HEAD_ROWS = 60
_VALUES_A_STEP = 50_000


class Allowance:
    """Counts the rows, cells and different values of one file against the limits."""

    def __init__(self, source: str) -> None:
        self.source = source
        self._rows = self._cells = 0
        self._values: dict[Cell, Cell] = {}

    def take(self, rows: int = 0, cells: int = 0) -> None:
        self._rows += rows
        self._cells += cells
        if self._rows > MAX_ROWS + HEAD_ROWS:
            self.refuse(N_("{most} rows"), MAX_ROWS)
        if self._cells > MAX_CELLS:
            self.refuse(N_("{most} cells"), MAX_CELLS)

    def check_columns(self, columns: int, most: int = SHEET_COLUMNS) -> None:
        if columns > most:
            self.refuse(N_("{most} columns"), most)

    def check_values(self, values: Iterable[Hashable], at_most: int) -> None:
        """Refuse too many different values, among `at_most`. Only their hashes are kept, to save memory.

        Counting stops as soon as so many have been repeats that the rest cannot pass the limit.
        """
        if at_most <= MAX_VALUES:
            return
        import numpy as np  # loading it would delay the start of the window

        pending, hashes, waiting = iter(values), [], 0
        while at_most > MAX_VALUES:
            step = list(islice(pending, _VALUES_A_STEP))
            different = set(step)
            hashes.append(np.fromiter(map(hash, different), np.int64, len(different)))
            at_most -= len(step) - len(different)
            waiting += len(different)
            if not step or waiting > MAX_VALUES:
                ordered = np.sort(np.concatenate(hashes))
                if np.count_nonzero(ordered[1:] != ordered[:-1]) >= MAX_VALUES:
                    self.refuse_values()
                if not step:
                    return
                waiting = 0

    def share(self, cell: Cell) -> Cell:
        """Give the one copy of this value that all its cells use."""
        if type(cell) is str and len(cell) > MAX_CELL_LENGTH:
            self.refuse(N_("{most} characters in a cell"), MAX_CELL_LENGTH)
        if len(self._values) > MAX_VALUES:
            self.refuse_values()
        shared = self._values.setdefault(cell, cell)
        # A formatted number equals its text, but holds more.
        return shared if type(shared) is type(cell) else cell

    def refuse_values(self) -> NoReturn:
        self.refuse(N_("{most} different values"), MAX_VALUES)

    def refuse(self, limit: str, most: int) -> NoReturn:
        """`limit` says what is counted, with the placeholder {most}."""
        raise InputError(
            tr(
                "{file}: is past the limit of {limit}. Split it, or copy the table alone to a new file.",
                file=self.source,
                limit=tr(limit, most=number(most)),
            )
        )
