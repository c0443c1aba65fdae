"""Reports the columns that a reader did not use, and asks about any that might have changed the result."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import ColumnQuestion, Question
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import tr, tr_count

_MOST_NAMED = 40


class ColumnSuspicion(NamedTuple):
    """A kind of column that would change the result if it were read. `suspects` has the usual ones."""

    # Whole sentences that say what the column seems to hold, and how to have it read if it has no `roles`.
    finding: str
    fits: Callable[[Table, int], bool]
    # The roles that the user may give it. The reader must then honour `options.column`.
    roles: Sequence[str] = ()
    # Whether a column that fits is evidence that the result would be wrong. Only that stops a command.
    is_evidence: Callable[[Table, int], bool] = lambda table, column: False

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


def account_for_columns(
    table: Table, used: Iterable[int | None], suspects: Iterable[ColumnSuspicion] = ()
) -> None:
    """Name the unused columns in `table.notes`, and ask about those that fit one of the `suspects`."""
    unused = unused_columns(table, used)
    suspected = [(suspect, column) for suspect in suspects for column in suspect.among(table, unused)]
    for suspect, column in suspected:
        if suspect.is_evidence(table, column):
            raise column_question(table, column, suspect.finding, suspect.roles)
    for column, suspect in {column: suspect for suspect, column in reversed(suspected)}.items():
        doubt_column(table, column, suspect.finding, suspect.roles)
    if names := [f'"{table.headers[column][:60]}"' for column in unused]:
        table.note(
            tr_count(
                "The column {names} was not used.",
                "The columns {names} were not used.",
                len(names),
                names=listing(names, _MOST_NAMED),
            )
        )


def column_question(table: Table, column: int, finding: str, roles: Sequence[str] = ()) -> ColumnQuestion:
    header = table.headers[column]
    table.check_header_code_page([header])
    unread = tr('{file}: the column "{header}" was not read.', file=table.source, header=header)
    return ColumnQuestion(f"{unread} {finding}", header, roles)


def doubt_column(table: Table, column: int, finding: str, roles: Sequence[str] = ()) -> None:
    """Ask about a column that may matter. A command warns, and goes on without it."""
    try:
        question: InputError = column_question(table, column, finding, roles)
    except Question as about_code_page:
        question = about_code_page
    table.doubt(question)
