"""Accounting for the columns that a reader did not use, so that none changes the meaning unnoticed."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from oppmaint_core.formats.tables.options import ColumnQuestion
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formatting import listing

_MOST_NAMED = 40


class Suspect(NamedTuple):
    """A kind of column that would change the result if it were read. `suspects` has the usual ones."""

    # What such a column holds, to follow the words "seems to hold".
    holds: str
    fits: Callable[[Table, int], bool]
    # The roles that the user may give it. The reader must then honour `options.column`.
    roles: Sequence[str] = ()
    # How to change the file so that the column is read, for a suspect without roles.
    cure: str = "If it does, correct the file."

    def columns(self, table: Table, used: Iterable[int | None]) -> list[int]:
        """List the unused columns of this kind, except those that the user has said to leave out."""
        return self.among(table, unused_columns(table, used))

    def among(self, table: Table, columns: Iterable[int]) -> list[int]:
        return [column for column in columns if column not in table.ignored and self.fits(table, column)]


def unused_columns(table: Table, used: Iterable[int | None]) -> list[int]:
    """List the columns that hold something, but are not among those used."""
    taken = set(used)
    return [
        column
        for column, cells in enumerate(table.columns)
        if column not in taken and cells.count("") < len(cells)
    ]


def account_for_columns(table: Table, used: Iterable[int | None], suspects: Iterable[Suspect] = ()) -> None:
    """Name the unused columns in `table.notes`. Raise a ColumnQuestion for one that a suspect recognises."""
    unused = unused_columns(table, used)
    for suspect in suspects:
        for column in suspect.among(table, unused):
            header = table.headers[column]
            table.check_code_page(f"{table.source}, header", [header])
            question = (
                f'{table.source}: the column "{header}" was not read, but seems to hold {suspect.holds}.'
            )
            raise ColumnQuestion(
                question if suspect.roles else f"{question} {suspect.cure}", header, suspect.roles
            )
    if names := [f'"{table.headers[column][:60]}"' for column in unused]:
        start = "The column {} was" if len(names) == 1 else "The columns {} were"
        table.note(f"{start.format(listing(names, _MOST_NAMED))} not used.")
