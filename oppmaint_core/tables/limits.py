"""How large a table may be. Readers count what they are about to keep, and stop before memory runs out."""

from typing import NoReturn

from oppmaint_core.errors import InputError
from oppmaint_core.tables.cells import Cell

MAX_MB = 200
MAX_UNPACKED_MB = 800
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
# Equal cells share their memory, so it is the different ones that take it.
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
            self.refuse(f"{MAX_ROWS:,} rows")
        if self._cells > MAX_CELLS:
            self.refuse(f"{MAX_CELLS:,} cells")

    def check_columns(self, columns: int, most: int = SHEET_COLUMNS) -> None:
        if columns > most:
            self.refuse(f"{most:,} columns")

    def share(self, cell: Cell) -> Cell:
        """Give the one copy of this value that all its cells use."""
        if type(cell) is str and len(cell) > MAX_CELL_LENGTH:
            self.refuse(f"{MAX_CELL_LENGTH:,} characters in a cell")
        if len(self._values) > MAX_VALUES:
            self.refuse(f"{MAX_VALUES:,} different values")
        shared = self._values.setdefault(cell, cell)
        # A formatted number equals its text, but holds more.
        return shared if type(shared) is type(cell) else cell

    def refuse(self, limit: str) -> NoReturn:
        raise InputError(
            f"{self.source}: is past the limit of {limit}. Split it, or copy the table alone to a new file."
        )
