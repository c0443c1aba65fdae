"""Telling the header from the titles and notes above it."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import islice

from oppmaint_core.formats.tables.limits import MAX_COLUMNS
from oppmaint_core.formats.tables.values.cells import Cell, as_text, header_key
from oppmaint_core.formats.tables.values.time_units import split_unit

Row = Sequence[Cell]
_LONGEST_NAME = 200


class HeaderFinder:
    def __init__(self, names: Iterable[str]) -> None:
        """`names` are the column names to expect."""
        self.names = list(names)
        self._keys = {header_key(name) for name in self.names} - {""}
        self._expected_key = cache(self._key_if_expected)

    def _key_if_expected(self, cell: Cell) -> str:
        if not isinstance(cell, str) or len(cell) > _LONGEST_NAME:
            return ""
        key = header_key(cell)
        key = key if key in self._keys else header_key(split_unit(cell).name)
        return key if key in self._keys else ""

    def _matches(self, row: Row) -> int:
        return len(set(map(self._expected_key, set(row[:MAX_COLUMNS]))) - {""})

    def score(self, rows: Sequence[Row]) -> int:
        """Count the expected names in the row that has the most."""
        return max(map(self._matches, rows), default=0)

    def index(self, rows: Sequence[Row]) -> int:
        """Find the row with the most expected names, or else the first that is as full as the data."""
        filled = [len(row) - row.count("") for row in rows]
        usual = Counter(filter(None, reversed(filled))).most_common(1)[0][0]
        matches = [self._matches(row) for row in rows]
        if max(matches) > 1:
            return matches.index(max(matches))
        first_full = next(index for index, cells in enumerate(filled) if cells >= usual)
        # A line such as "Exported, 2024-01-31" can be as wide as a narrow table, but a header holds no
        # figures.
        worded = (
            i for i, row in enumerate(rows) if filled[i] >= usual and not any(map(starts_with_digit, row))
        )
        return max(islice(worded, 3), key=lambda i: (filled[i], matches[i]), default=first_full)


def starts_with_digit(cell: Cell) -> bool:
    return as_text(cell)[:1].isdigit()
