"""Excel's workbooks (xlsx and xlsm).

They are read here because the fast libraries do not tell a cell's number format and hold the whole sheet
in memory, while openpyxl takes minutes for a million rows.
"""

import posixpath
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from functools import partial
from typing import NamedTuple

from oppmaint_core.files import MEGABYTE
from oppmaint_core.formats.tables.limits import MAX_VALUES, Allowance
from oppmaint_core.formats.tables.sheets.number_formats import BUILT_IN, NumberFormat, number_format
from oppmaint_core.formats.tables.sheets.sheet import Sheet, SheetBuilder, Tab
from oppmaint_core.formats.tables.sheets.xlsx_cells import CellReader, column_index, merged_range, text_of
from oppmaint_core.formats.tables.sheets.xlsx_large import large_sheet, large_texts
from oppmaint_core.formats.tables.sheets.xml_parts import Archive, attribute, local_name, walk
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO, DAY_ZERO_1904

# From this size on, a part is worth the faster way of reading.
LARGE_SHEET_BYTES = 2 * MEGABYTE
_TRUE = ("1", "true")
_MOST_FORMATS = 5000
_WORKBOOK = re.compile(rb"<(\w+:)?workbook\b")
_FORMULA_WITH_RESULT = re.compile(rb"(?:</(?:\w+:)?f>|<(?:\w+:)?f [^<>]*/>)\s*<(?:\w+:)?v>(?!0?<)")
# The versions of Excel's own calculation, from 2007 SP2 on. Libraries write an older or an invented one.
_EXCELS_VERSIONS = range(125_725, 200_000)


class _Link(NamedTuple):
    kind: str
    part: str


def main_part(archive: Archive) -> str:
    """Name the part that lists the sheets, or give "" if there is none."""
    links = _links(archive, "").values()
    part = next((link.part for link in links if link.kind == "officeDocument"), "xl/workbook.xml")
    # A Word document has a main part too.
    head = next(archive.chunks(part), b"") if part in archive else b""
    return part if _WORKBOOK.search(head.replace(b"\0", b"")) else ""


def xlsx_tabs(archive: Archive, allowance: Allowance) -> list[Tab]:
    book = main_part(archive)
    links, day_zero, never_calculated, sheets = _links(archive, book), DAY_ZERO, False, []
    for name, element in walk(archive.chunks(book), ("workbookPr", "calcPr", "sheet")):
        if name == "sheet":
            # An old sheet of macros is listed without a part.
            sheets += [element] if attribute(element, "id") else []
        elif element.get("date1904") in _TRUE:
            day_zero = DAY_ZERO_1904
        elif element.get("fullCalcOnLoad") in _TRUE:
            never_calculated = int(element.get("calcId") or 0) not in _EXCELS_VERSIONS
    if len({links[attribute(sheet, "id")].part for sheet in sheets}) < len(sheets):
        raise ValueError("two sheets are one part")
    parts = {link.kind: link.part for link in links.values() if link.part in archive}
    texts = _texts(archive, parts["sharedStrings"], allowance) if "sharedStrings" in parts else []
    formats = _formats(archive.chunks(parts["styles"]), day_zero) if "styles" in parts else []
    cells = CellReader(texts, formats, day_zero, never_calculated)
    return [
        Tab(
            name,
            sheet.get("state", "visible") != "visible",
            partial(_sheet, name, archive, link.part, cells, allowance),
        )
        for sheet in sheets
        for name, link in [(sheet.get("name", ""), links[attribute(sheet, "id")])]
        if link.kind == "worksheet"
    ]


def _links(archive: Archive, part: str) -> dict[str, _Link]:
    """Give the parts that this part refers to, by their ids."""
    folder, name = posixpath.split(part)
    if (listing := posixpath.join(folder, "_rels", f"{name}.rels")) not in archive:
        return {}
    return {
        link.attrib["Id"]: _Link(
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"].replace("\\", "/"))).lstrip("/"),
        )
        for _, link in walk(archive.chunks(listing), ("Relationship",))
    }


def _texts(archive: Archive, part: str, allowance: Allowance) -> list[str]:
    if archive.size(part) >= LARGE_SHEET_BYTES:
        tags = sum(chunk.count(b"si>") for chunk in archive.chunks(part))
        if tags > 2 * MAX_VALUES:
            allowance.refuse_values()
        if texts := large_texts(archive, part, allowance):
            return texts
    texts = []
    for _, item in walk(archive.chunks(part), ("si",)):
        texts.append(text_of(item))
        if len(texts) > MAX_VALUES:
            allowance.refuse_values()
    return texts


def _formats(chunks: Iterable[bytes], day_zero: date) -> list[NumberFormat]:
    codes, group, styles = dict(BUILT_IN), "", []
    for name, element in walk(chunks, ("numFmt", "xf"), ("numFmts", "cellStyleXfs", "cellXfs", "dxfs")):
        if name == "numFmt" and group == "numFmts":
            codes[int(element.attrib["numFmtId"])] = element.get("formatCode", "")
        elif name == "xf" and group == "cellXfs":
            styles.append(int(element.get("numFmtId") or 0))
        elif name not in ("numFmt", "xf"):
            group = name
    if len(set(styles)) > _MOST_FORMATS:
        raise ValueError("Excel allows a few hundred number formats")
    formats = {style: number_format(codes.get(style, ""), day_zero) for style in set(styles)}
    return [formats[style] for style in styles]


def _sheet(name: str, archive: Archive, part: str, cells: CellReader, allowance: Allowance) -> Sheet:
    if cells.never_calculated and any(map(_FORMULA_WITH_RESULT.search, archive.chunks(part))):
        cells = replace(cells, never_calculated=False)
    is_large = archive.size(part) >= LARGE_SHEET_BYTES
    if is_large and (sheet := large_sheet(name, archive, part, cells, allowance)):
        return sheet
    builder, number = SheetBuilder(name, allowance), 0
    for tag, element in walk(archive.chunks(part), ("row", "mergeCell")):
        if tag == "mergeCell":
            builder.merge(merged_range(element.attrib["ref"]))
            continue
        column, number = -1, int(element.get("r") or number + 1)
        for cell in element:
            if local_name(cell.tag) == "c":
                address = cell.get("r")
                column = column_index(address.rstrip("0123456789")) if address else column + 1
                builder.put(column, cells.from_element(cell))
        builder.end_row(number, hidden=element.get("hidden") in _TRUE)
    return builder.sheet(cells.day_zero)
