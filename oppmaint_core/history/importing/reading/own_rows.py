"""This picks out the rows of a file that are about the unit type, each complete in itself."""

from array import array
from collections import Counter
from dataclasses import replace
from itertools import compress

from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import Cell, as_text, error_in, header_key
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formatting import count, listing
from oppmaint_core.history.importing.reading.mapping import DATE_ROLES, HistoryFile, Meaning, Unsettled
from oppmaint_core.model.unit_type import UnitType


def own_rows(file: HistoryFile, unit_type: UnitType, meaning: Meaning) -> HistoryFile:
    """Complete the rows that continue another, and leave out other models. Faults are then collected."""
    for role in file.missing_roles():
        file.required(role)
    file = file._replace(table=file.table.collecting())
    if file.layout.form != "sales":
        file = file._replace(table=_continued(file))
    return file._replace(table=_without_other_models(file, unit_type, meaning))


def _continued(file: HistoryFile) -> Table:
    """Let further parts of a repair stand on rows with no serial and no dates."""
    table, serial, job = file.table, file.required("serial"), file.column("job")
    dates = [column for role in DATE_ROLES for column in file.columns(role)]
    if "" not in table.columns[dates[0]] and "" not in table.columns[serial]:
        return table.filled_down([serial, *dates], [])  # only ditto marks are left to fill
    if job is not None:
        # Such a row may repeat the job's number and the serial. They are emptied, to be filled again.
        columns = list(table.columns)
        jobs, serials = columns[job], columns[serial] = list(columns[job]), list(columns[serial])
        above: tuple[Cell, Cell] = ("", "")
        for row, (number, unit) in enumerate(zip(table.columns[job], table.columns[serial], strict=True)):
            undated = all(columns[column][row] == "" for column in dates)
            if undated and number == above[0] != "" and unit in ("", above[1]):
                jobs[row] = serials[row] = ""
            elif number != "" or unit != "":
                above = number, unit
        table = replace(table, columns=columns)
    shared = ("model", "outcome", *(("event",) if file.layout.form != "jobs" else ()))
    return table.filled_down([serial, *dates, job], map(file.column, shared))


def _without_other_models(file: HistoryFile, unit_type: UnitType, meaning: Meaning) -> Table:
    table, column = file.table, file.column("model")
    if column is None:
        return table
    own = {header_key(name) for name in (unit_type.part_number, unit_type.name, unit_type.title)} - {""}
    own |= set(map(header_key, meaning.models))
    table.read(column, as_text)  # an error in this cell must not pass for another model
    named = [cell for cell in table.distinct(column) if not is_blank(as_text(cell)) and not error_in(cell)]
    others = {cell for cell in named if header_key(as_text(cell)) not in own}
    if not others:
        return table
    models, serials = table.columns[column], table.columns[file.required("serial")]
    rows = Counter(model for model in models if model in others)
    found = listing([f"{as_text(name)[:40]} ({count(n, 'row')})" for name, n in rows.most_common()], 6)
    if len(others) == len(named):
        raise Unsettled(
            f'{table.source}: no row has {unit_type.part_number} in the column "{table.headers[column]}", '
            f"which has {found}.",
            "models",
        )
    # A row that names no model goes with the other rows of its serial.
    ours = set(named) - others
    theirs = {serial for serial, model in zip(serials, models, strict=True) if model in others}
    theirs -= {serial for serial, model in zip(serials, models, strict=True) if model in ours}
    keep = [
        model in ours or (model not in others and serial not in theirs)
        for serial, model in zip(serials, models, strict=True)
    ]
    table = _only(table, keep)
    table.note(f"Other models were left out: {found}.")
    return table


def _only(table: Table, keep: list[bool]) -> Table:
    flawed = {*table.overlong, *(table.faults or ())}
    kept = enumerate(compress(range(len(keep)), keep)) if flawed else ()
    moved = {old: new for new, old in kept if old in flawed}
    return replace(
        table,
        columns=[list(compress(cells, keep)) for cells in table.columns],
        row_numbers=array("l", compress(table.row_numbers, keep)),
        overlong=[moved[row] for row in table.overlong if row in moved],
        faults={moved[row]: cause for row, cause in (table.faults or {}).items() if row in moved},
    )


def repeated_rows(table: Table) -> list[int]:
    """List the rows that are equal in every cell to an earlier one."""
    hashes = array("q", map(hash, zip(*table.columns, strict=True)))
    if len(set(hashes)) == len(hashes):
        return []
    first_with: dict[int, int] = {}
    earlier = (first_with.setdefault(value, row) for row, value in enumerate(hashes))
    return [
        row
        for row, first in enumerate(earlier)
        if first != row and all(cells[row] == cells[first] for cells in table.columns)
    ]
