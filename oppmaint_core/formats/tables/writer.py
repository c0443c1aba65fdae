"""Writing tables whose text no spreadsheet takes for a formula."""

import csv
import math
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import chain
from pathlib import Path

from oppmaint_core.errors import InputError
from oppmaint_core.files import replacing
from oppmaint_core.formats.tables.values.cells import FORMULA
from oppmaint_core.formats.tables.values.numbers import TWO_READINGS
from oppmaint_core.formatting import number
from oppmaint_core.i18n import N_, tr

SAVE_FILTER = N_("Excel workbook (*.xlsx);;CSV (*.csv)")
Value = str | float | date | None
Rows = Iterable[Sequence[Value]]
# The headers and rows of each sheet, by its title.
Sheets = Mapping[str, tuple[Sequence[str], Rows]]

_NOT_IN_TITLES = str.maketrans(dict.fromkeys("[]:*?/\\'", " "))
_NARROWEST, _WIDEST = 11, 50


def write_table(path: str | Path, headers: Sequence[str], rows: Rows) -> None:
    """Write a workbook or CSV, by the suffix. The file is written whole or left as it was."""
    write_sheets(path, {"Table": (headers, rows)})


def write_sheets(path: str | Path, sheets: Sheets) -> None:
    """Do as `write_table` does. In CSV, several sheets follow one another, each under its title."""
    path = Path(path)
    write = {".xlsx": _write_workbook, ".csv": _write_csv}.get(path.suffix.lower())
    if not write:
        raise InputError(tr("{file}: the name must end in .xlsx or .csv.", file=path))
    with replacing(path) as scratch:
        write(scratch, sheets)


def _write_csv(path: Path, sheets: Sheets) -> None:
    # Excel needs the byte-order mark to recognise UTF-8.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        # Quoted, so that an Excel that splits at semicolons finds no formula in the middle of a cell.
        quoting = csv.writer(file, quoting=csv.QUOTE_ALL)
        for index, (title, (headers, rows)) in enumerate(sheets.items()):
            above: Rows = [] if len(sheets) == 1 else [[], [title]] if index else [[title]]
            for row in chain(above, [headers], rows):
                cells = [_csv_cell(value) for value in row]
                (quoting if any(";" in cell or "\t" in cell for cell in cells) else writer).writerow(cells)


def _csv_cell(value: Value) -> str:
    if isinstance(value, str):
        return f"'{value}" if FORMULA.match(value) else value
    if isinstance(value, float):
        text = repr(float(value)).removesuffix(".0")
        return f"{text}0" if TWO_READINGS.fullmatch(text) else text
    return "" if value is None else str(value)


def _write_workbook(path: Path, sheets: Sheets) -> None:
    import xlsxwriter

    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd", "remove_timezone": True}
    try:
        with path.open("wb") as file, xlsxwriter.Workbook(file, options) as book:
            bold = book.add_format({"bold": True})
            for title, (headers, rows) in sheets.items():
                sheet = book.add_worksheet(title.translate(_NOT_IN_TITLES)[:31].strip())
                sheet.freeze_panes(1, 0)
                widths: dict[int, int] = {}
                for index, row in enumerate(chain([headers], rows)):
                    if index >= sheet.xls_rowmax:
                        raise InputError(
                            tr(
                                "A workbook holds {most} rows at most. Save as CSV.",
                                most=number(sheet.xls_rowmax),
                            )
                        )
                    for column, value in enumerate(row):
                        if isinstance(value, float) and not math.isfinite(value):
                            sheet.write_string(index, column, str(value))
                        elif not isinstance(value, str):
                            sheet.write(index, column, value)
                        elif value:
                            sheet.write_string(index, column, value, None if index else bold)
                            widths[column] = max(widths.get(column, _NARROWEST), len(value))
                for column, width in widths.items():
                    sheet.set_column(column, column, min(width + 2, _WIDEST))
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None  # the OSError that it wraps
