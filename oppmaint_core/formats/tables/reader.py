"""The one way in for tables: CSV files, workbooks, web pages and pasted text."""

from collections.abc import Iterable
from pathlib import Path

from oppmaint_core.files import read_bytes
from oppmaint_core.formats.tables.layout.body import TableBody
from oppmaint_core.formats.tables.layout.header import HeaderFinder
from oppmaint_core.formats.tables.limits import MAX_MB, Allowance
from oppmaint_core.formats.tables.options import NO_ANSWERS, Question, ReadOptions
from oppmaint_core.formats.tables.sheets.sheet import Sheet
from oppmaint_core.formats.tables.sheets.text_file import decode_table, text_sheet
from oppmaint_core.formats.tables.sheets.workbook import choose_sheet, damage_reported, open_workbook
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.progress import Progress, no_progress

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

FILE_FILTER = N_("Tables (*.csv *.tsv *.txt *.xlsx *.xlsm *.xls *.ods *.htm *.html *.xml);;All files (*)")


def read_table(
    path: str | Path,
    names: Iterable[str] = (),
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
) -> Table:
    """Read a file. `names` are column names to expect, by which the header is told from titles above it."""
    source, finder = str(path), _finder(names, options)
    progress(0, tr("Opening the file"))
    data, allowance = read_bytes(Path(path), MAX_MB), Allowance(source)
    with damage_reported(source):
        if workbook := open_workbook(data, options.encoding, allowance, progress):
            sheet, note = choose_sheet(workbook.tabs, options.sheet, finder.score, allowance)
            body = TableBody(sheet, finder, source, False, progress)
    if workbook:
        if sheet.hidden_rows:
            body.notes.append(
                tr_count(
                    "{count} hidden row was read like the others.",
                    "{count} hidden rows were read like the others.",
                    sheet.hidden_rows,
                )
            )
        body.notes += [note] if note else []
        return _table(source, sheet, body, options, True, workbook.code_page_unknown)
    text, code_page_unknown = decode_table(data, source, options.encoding, finder.names)
    del data
    sheet = text_sheet(text, finder.score, allowance)
    return _table(
        source, sheet, TableBody(sheet, finder, source, True, progress), options, False, code_page_unknown
    )


def read_pasted(text: str, names: Iterable[str] = (), options: ReadOptions = NO_ANSWERS) -> Table:
    """Do as `read_table` does, for cells copied from a spreadsheet together with their header."""
    source, finder = tr("Pasted text"), _finder(names, options)
    sheet = text_sheet(text, finder.score, Allowance(source))
    return _table(source, sheet, TableBody(sheet, finder, source, True, no_progress), options, False, False)


def _finder(names: Iterable[str], options: ReadOptions) -> HeaderFinder:
    return HeaderFinder([*names, *(header for _, header in options.column)])


def _table(
    source: str,
    sheet: Sheet,
    body: TableBody,
    options: ReadOptions,
    from_workbook: bool,
    code_page_unknown: bool,
) -> Table:
    table = Table(
        source,
        body.headers,
        body.columns,
        body.numbers,
        options,
        from_workbook=from_workbook,
        code_page_unknown=code_page_unknown,
        overlong=body.overlong(),
        titles=body.titles,
        total=body.total,
        day_zero=sheet.day_zero,
        has_merged_rows=bool(body.numbers) and any(m.bottom > m.top >= body.numbers[0] for m in sheet.merges),
    )
    for note in body.notes:
        table.note(note)
    return table
