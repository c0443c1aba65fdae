"""Before a file is divided among the unit types, each of its rows is made complete in itself."""

import re
from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import Cell, as_text, folded, header_key
from oppmaint_core.formats.tables.values.date_spellings import ORDERS, spelling_of, without_time
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.history.importing.reading.forms import DATE_ROLES
from oppmaint_core.history.importing.reading.mapping import HistoryFile
from oppmaint_core.history.importing.reading.part_names import number_key
from oppmaint_core.history.importing.reading.vocabulary import header_keys, spellings
from oppmaint_core.i18n import tr

# An empty cell under one of these roles means that it has not happened yet.
_OPEN_ENDED = ("shipped", "removed")


def prepared(file: HistoryFile) -> HistoryFile:
    """Complete the rows that continue another, and read the dates. From here on, faults are collected."""
    for role in file.missing_roles():
        file.required(role)
    file = file._replace(table=file.table.collecting())
    if file.layout.form == "sales":
        file = file._replace(table=file.table.one_serial_a_row(file.required("serial")))
    elif file.layout.form in ("jobs", "stays", "events"):
        file = file._replace(table=_continued(file))
    columns = [column for role in DATE_ROLES for column in file.columns(role)]
    open_ended = [file.column(role) for role in _OPEN_ENDED]
    file = file._replace(days=dict(zip(columns, read_dates(file.table, columns, open_ended), strict=True)))
    if (retired := file.column("retired")) is not None:
        file = file._replace(days={**file.days, retired: _days_of_retirement(file.table, retired, columns)})
    return _half_swaps(file) if file.layout.form == "swaps" else file


def _days_of_retirement(table: Table, column: int, others: Sequence[int]) -> list[date | None]:
    """Read the days of retirement. No age depends on them, so an unreadable one only gets a note."""
    try:
        days = read_dates(table.collecting(), [column, *others])[0]
    except InputError:
        days = [None] * len(table)
    unread = dict.fromkeys(cell for cell, day in zip(table.columns[column], days, strict=True) if not day)
    table.note_unread_dates(column, [text for text in map(as_text, unread) if not is_blank(text)])
    return days


def prepared_among(file: HistoryFile, files: Sequence[HistoryFile]) -> HistoryFile:
    """Prepare one of an import's files. An ERP's other exports may settle the order of day and month.

    A week's few dates often fit either order, and a watched folder has nobody to ask.
    """
    try:
        return prepared(file)
    except Question as question:
        is_from_erp = any(each.layout.form in ("movements", "swaps") for each in files)
        if question.option != "date_order" or not is_from_erp:
            raise
        own = {marks for marks, _ in _date_spellings(file)}
        others = (spelling for each in files for spelling in _date_spellings(each))
        proven = {orders for marks, orders in others if marks in own and len(orders) == 1}
        if len(proven) != 1 or (order := proven.pop()[0]) not in question.choices:
            raise
        table = replace(file.table.collecting(), options=question.answered(file.table.options, order))
        table.note(tr("Its dates were read as in the other files: {order}.", order=tr(ORDERS[order])))
        return prepared(file._replace(table=table))


def _date_spellings(file: HistoryFile) -> set[tuple[str, tuple[str, ...]]]:
    """Give each way in which a file writes dates: the marks between the numbers, and the orders that fit."""
    columns = [column for role in DATE_ROLES for column in file.columns(role)]
    texts = {without_time(as_text(cell)) for cell in file.table.distinct(*columns)}
    return {(re.sub(r"\d", "", text), tuple(spelling_of(text).readings)) for text in texts}


def read_dates(
    table: Table, columns: Sequence[int], open_ended: Sequence[int | None] = ()
) -> list[list[date | None]]:
    """Read columns of dates, in which a word such as "open" stands for no date."""
    blanks = [folded(word) for word in spellings("status", "open")]
    return table.dates(*columns, blanks=blanks, open_ended=open_ended) if columns else []


def _continued(file: HistoryFile) -> Table:
    """Fill in the serial and the dates on rows that only list further parts of the repair above them."""
    table = file.table
    serial = file.required("serial")
    job = file.column("job")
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
    shared = ("model", "outcome", "order_type", *(("event",) if file.layout.form != "jobs" else ()))
    return table.filled_down([serial, *dates, job], map(file.column, shared))


def _half_swaps(file: HistoryFile) -> HistoryFile:
    """Give each unit of a swap a row of its own, since the two may be of different types.

    The column of the serial removed then holds each row's own unit. That of the serial installed is empty
    unless that unit was installed.
    """
    table, removed, installed = file.table, file.required("serial_out"), file.required("serial_in")
    halves = [
        (row, side)
        for row in range(len(table))
        for side in (removed, installed)
        if not is_blank(as_text(table.columns[side][row]))
    ]
    split = only_rows(file, [row for row, _ in halves])
    columns = list(split.table.columns)
    columns[removed] = [table.columns[side][row] for row, side in halves]
    columns[installed] = [table.columns[side][row] if side == installed else "" for row, side in halves]
    if (model := file.column("model")) is not None and (other := file.column("model_in")) is not None:
        columns[model] = [table.columns[other if side == installed else model][row] for row, side in halves]
    return split._replace(table=replace(split.table, columns=columns))


def serial_column(file: HistoryFile) -> int:
    """Give the column that names the unit of each prepared row."""
    return file.required("serial_out" if file.layout.form == "swaps" else "serial")


def with_serials_for_equipment(
    files: Sequence[HistoryFile], on_file: Callable[[], Mapping[str, str]]
) -> list[HistoryFile]:
    """Put serials in place of an ERP's equipment numbers, where an installed base has listed both."""
    if not any(map(_names_equipment, files)):
        return list(files)
    serials: dict[str, Cell] = dict(on_file())
    for file in files:
        if (column := file.column("equipment")) is not None:
            pairs = zip(file.table.columns[column], file.table.columns[serial_column(file)], strict=True)
            serials |= {number_key(as_text(one)): serial for one, serial in pairs if "" not in (one, serial)}
    return [_with_serials(file, serials) if serials and _names_equipment(file) else file for file in files]


def _names_equipment(file: HistoryFile) -> bool:
    column = file.column("serial")
    return column is not None and header_key(file.table.headers[column]) in header_keys("equipment")


def _with_serials(file: HistoryFile, serials: Mapping[str, Cell]) -> HistoryFile:
    table, column = file.table, file.required("serial")
    columns = list(table.columns)
    columns[column] = [serials.get(number_key(as_text(cell)), cell) for cell in columns[column]]
    table.note(tr("Equipment numbers were turned into the serials that the installed base gives for them."))
    return file._replace(table=replace(table, columns=columns))


def only_rows(file: HistoryFile, rows: Sequence[int]) -> HistoryFile:
    """Give a file of these rows, which keep their numbers, faults and dates. The notes stay shared."""
    days = {column: [each[row] for row in rows] for column, each in file.days.items()}
    return file._replace(table=file.table.only(rows), days=days)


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
