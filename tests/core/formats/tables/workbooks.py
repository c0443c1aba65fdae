"""Writes one small sheet as each kind of workbook, the way that the usual programs do."""

import zipfile
from datetime import date
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

import xlsxwriter
import xlwt

KINDS = ("xlsx", "xls", "ods", "xml")
ODS_ROOT = (
    "<office:document-content "
    + " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for prefix, name in {
            "office": "office",
            "table": "table",
            "text": "text",
            "style": "style",
            "number": "datastyle",
        }.items()
    )
    + ">"
)


class Shown(NamedTuple):
    """A number, its format code, and the text that a spreadsheet shows for it."""

    value: float
    code: str
    text: str


class Error(NamedTuple):
    text: str = "#N/A"


def write_workbook(folder, kind, rows, merges=(), from_1904=False, hidden_rows=()):
    """`merges` are (top, left, bottom, right), counted from 0."""
    path = folder / f"book.{kind}"
    {"xlsx": _xlsx, "xls": _xls, "ods": _ods, "xml": _xml}[kind](path, rows, merges, from_1904, hidden_rows)
    return path


def write_ods(path, tables, styles=""):
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        styles = f"<office:automatic-styles>{styles}</office:automatic-styles>"
        archive.writestr("content.xml", f"{ODS_ROOT}{styles}{body}</office:document-content>")
    return path


def rewrite(path, part, change):
    """Change one part of a zipped workbook."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part])
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return path


def _cells(rows):
    return [(r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell != ""]


def _xlsx(path, rows, merges, from_1904, hidden_rows):
    with xlsxwriter.Workbook(path, {"date_1904": from_1904, "default_date_format": "dd/mm/yy"}) as book:
        sheet = book.add_worksheet()
        for merge in merges:
            sheet.merge_range(*merge, "")
        for row in hidden_rows:
            sheet.set_row(row, options={"hidden": True})
        for row, column, cell in _cells(rows):
            if isinstance(cell, Shown):
                sheet.write(row, column, cell.value, book.add_format({"num_format": cell.code}))
            elif isinstance(cell, Error):
                sheet.write_formula(row, column, "=NA()", value=cell.text)
            else:
                sheet.write(row, column, cell)


def _xls(path, rows, merges, from_1904, hidden_rows):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet = book.add_sheet("Sheet1", cell_overwrite_ok=True)
    for top, left, bottom, right in merges:
        sheet.merge(top, bottom, left, right)
    for row in hidden_rows:
        sheet.row(row).hidden = True
    for row, column, cell in _cells(rows):
        if isinstance(cell, Shown):
            sheet.write(row, column, cell.value, xlwt.easyxf(num_format_str=cell.code))
        elif isinstance(cell, Error):
            sheet.row(row).set_cell_error(column, 0x2A)
        else:
            sheet.write(
                row, column, cell, xlwt.easyxf(num_format_str="D-MMM-YY" if isinstance(cell, date) else "")
            )
    book.save(path)


def _ods_cell(cell):
    if isinstance(cell, Error):
        return 'table:formula="of:=NA()" office:value-type="string" office:string-value=""', cell.text
    if isinstance(cell, Shown) and "[h]" in cell.code:
        return f'office:value-type="time" office:time-value="PT0H{round(cell.value * 1440)}M00S"', cell.text
    if isinstance(cell, Shown):
        return f'office:value-type="float" office:value="{cell.value}"', cell.text
    if isinstance(cell, date):
        return f'office:value-type="date" office:date-value="{cell}"', f"{cell:%d/%m/%y}"
    if isinstance(cell, str):
        return 'office:value-type="string"', cell
    return f'office:value-type="float" office:value="{cell}"', str(cell)


def _ods(path, rows, merges, from_1904, hidden_rows):
    spans = {
        (t, left): f'table:number-rows-spanned="{b - t + 1}" table:number-columns-spanned="{r - left + 1}"'
        for t, left, b, r in merges
    }
    xml = '<table:null-date table:date-value="1904-01-01"/>' * from_1904 + '<table:table table:name="Sheet1">'
    for index, row in enumerate(rows):
        xml += '<table:table-row table:visibility="filter">' if index in hidden_rows else "<table:table-row>"
        for column, cell in enumerate(row):
            kind, text = _ods_cell(cell)
            xml += f"<table:table-cell {kind} {spans.get((index, column), '')}>"
            xml += f"<text:p>{escape(text)}</text:p></table:table-cell>"
        xml += '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    # LibreOffice pads a sheet out to its full size.
    padding = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    write_ods(path, f"{xml}{padding}</table:table>")


def _xml(path, rows, merges, from_1904, hidden_rows):
    spans = {(t, left): f'ss:MergeDown="{b - t}" ss:MergeAcross="{r - left}"' for t, left, b, r in merges}
    styles, lines = "", [""] * len(rows)
    for row, column, cell in _cells(rows):
        kind, text = "String" if isinstance(cell, str) else "Number", cell
        if isinstance(cell, Shown):
            styles += (
                f'<Style ss:ID="s{row}_{column}"><NumberFormat ss:Format={quoteattr(cell.code)}/></Style>'
            )
            text = cell.value
        elif isinstance(cell, Error):
            kind, text = "Error", cell.text
        elif isinstance(cell, date):
            kind, text = "DateTime", f"{cell}T00:00:00.000"
        lines[row] += (
            f'<Cell ss:Index="{column + 1}" ss:StyleID="s{row}_{column}" {spans.get((row, column), "")}>'
        )
        lines[row] += f'<Data ss:Type="{kind}">{escape(str(text))}</Data></Cell>'
    table = "".join(
        f'<Row ss:Hidden="{int(row in hidden_rows)}">{line}</Row>' for row, line in enumerate(lines)
    )
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    path.write_text(
        f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{"<Date1904/>" * from_1904}'
        f'<Styles>{styles}</Styles><Worksheet ss:Name="Sheet1"><Table>{table}</Table></Worksheet></Workbook>',
        encoding="utf-8",
    )
