"""The workbooks of Excel 97 to 2003, read with xlrd."""

import io
from datetime import date
from typing import Any

import xlrd
from xlrd import compdoc

from oppmaint_core.formats.tables.limits import Allowance
from oppmaint_core.formats.tables.sheets.number_formats import BUILT_IN, NumberFormat, number_format
from oppmaint_core.formats.tables.sheets.sheet import Merge, Sheet, SheetBuilder, Tab, locked
from oppmaint_core.formats.tables.values.cells import ERROR, Cell, tidy
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO, DAY_ZERO_1904

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")
_MISSING_TEXT = b"\x01\x00\x00\x00"  # a text of one NUL character
_unpack_texts = xlrd.book.unpack_SST_table


def _texts_present(datatab: list[bytes], nstrings: int) -> tuple[list[str], Any]:
    """Read the workbook's list of texts. Some programs overstate its length, which Excel overlooks."""
    most = min(nstrings, sum(map(len, datatab)) // 3)
    texts, runs = _unpack_texts([*datatab, _MISSING_TEXT * most], most)
    while texts and texts[-1] == "\0":
        texts.pop()
    return texts, runs


# xlrd trusts the stated length, and has no option for it.
xlrd.book.unpack_SST_table = _texts_present


def xls_tabs(data: bytes, allowance: Allowance) -> list[Tab]:
    if _ENCRYPTED_XLSX in data:
        raise locked(allowance.source)
    log = io.StringIO()  # xlrd would print its remarks on standard output
    if data.startswith(compdoc.SIGNATURE):
        _refuse_circular_chains(compdoc.CompDoc(data, logfile=log).SSAT)
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=log,
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            # PHP libraries write sound files whose container fails a check of xlrd's.
            ignore_workbook_corruption=True,
        )
    except xlrd.biffh.XLRDError as error:
        if "encrypted" in str(error):
            raise locked(allowance.source) from None
        raise
    day_zero = DAY_ZERO_1904 if book.datemode else DAY_ZERO
    codes = {key: entry.format_str for key, entry in book.format_map.items() if entry.format_str} | BUILT_IN
    # The currency of Excel's own formats depends on the PC, though xlrd gives them dollars.
    codes |= dict.fromkeys((*range(5, 9), 42, 44), "")
    formats = [number_format(codes.get(style.format_key, ""), day_zero) for style in book.xf_list]
    tabs = []
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        tabs.append(Tab.of(_sheet(sheet, formats, day_zero, allowance), hidden=bool(sheet.visibility)))
        book.unload_sheet(index)
    return tabs


def _refuse_circular_chains(next_sector: list[int]) -> None:
    """In a small file, xlrd follows the chain of sectors for ever if it runs in a circle."""
    visited_from: dict[int, int] = {}
    for start in range(len(next_sector)):
        sector = start
        while 0 <= sector < len(next_sector) and sector not in visited_from:
            visited_from[sector] = start
            sector = next_sector[sector]
        if visited_from.get(sector) == start:
            raise ValueError("a chain of sectors runs in a circle")


def _sheet(
    sheet: xlrd.sheet.Sheet, formats: list[NumberFormat], day_zero: date, allowance: Allowance
) -> Sheet:
    builder = SheetBuilder(sheet.name, allowance)
    for row in range(sheet.nrows):
        for column, kind in enumerate(sheet.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                shown = formats[sheet.cell_xf_index(row, column)]
                builder.put(column, _cell(kind, sheet.cell_value(row, column), shown))
        builder.end_row(row + 1, hidden=row in sheet.rowinfo_map and bool(sheet.rowinfo_map[row].hidden))
    for top, below, left, beyond in sheet.merged_cells:
        builder.merge(Merge(top + 1, left, below, beyond - 1))
    return builder.sheet(day_zero)


def _cell(kind: int, value: str | float, shown: NumberFormat) -> Cell:
    if isinstance(value, str):
        return shown.text(tidy(value))
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(int(value), ERROR)
    if kind == xlrd.XL_CELL_BOOLEAN:
        return "TRUE" if value else "FALSE"
    return shown.number(float(value))
