"""The rows of Excel and OpenDocument workbooks."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from oppmaint_core.errors import InputError
from oppmaint_core.files import MEGABYTE
from oppmaint_core.formatting import suggestion
from oppmaint_core.tables.options import Question
from oppmaint_core.tables.text_file import HEAD_ROWS, HeaderScore, Row

MAX_CELLS = 20_000_000
_MAX_UNPACKED_MB = 600
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_EXTENT = re.compile(rb'<(?:\w+:)?dimension ref="(\w+):(\w+)"')
_ERROR_CELL = re.compile(rb' r="([A-Z]+\d+)"[^<>]* t="e"')
_FORMULA_CELL = re.compile(rb' r="([A-Z]+\d+)"([^<>]*)><f(?: [^<>]*)?(?:/>|>[^<]*</f>)(?:<v>([^<]*)</v>)?')
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
ERROR, UNCALCULATED = "#ERROR", "#UNCALCULATED"

# By sheet name, row and column, which count from 0: the text that stands for a cell with no usable value.
ErrorCells = dict[str, dict[int, dict[int, str]]]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def workbook_rows(data: bytes, source: str, wanted: str, score: HeaderScore) -> tuple[Iterator[Row], int]:
    """The rows of the sheet named `wanted`, or else of the only likely one, and how many there are."""
    import python_calamine as calamine

    try:
        errors = _inspect_xlsx(data, source) if data.startswith(_ZIP) else {}
        book = calamine.CalamineWorkbook.from_filelike(io.BytesIO(data))
        shown = calamine.SheetVisibleEnum.Visible
        names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == shown]
        if wanted:
            names = [name for name in book.sheet_names if name.casefold() == wanted.casefold()]
            if not names:
                raise InputError(f'{source}: has no sheet "{wanted}". {suggestion(wanted, book.sheet_names)}')
        sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.height]
    except calamine.PasswordError:
        raise InputError(f"{source}: is protected by a password. Save a copy without one.") from None
    except InputError:
        raise
    except Exception:  # a damaged archive fails in many ways, in zipfile, zlib, the XML parser or calamine
        raise InputError(
            f"{source}: is damaged, or is not a workbook. Open it in Excel and save it again."
        ) from None

    sheets = [s for s in sheets if score(list(islice(_rows(s, {}), HEAD_ROWS))) > 1] or sheets
    if len(sheets) > 1:
        raise Question(f"{source}: which sheet holds the table?", "sheet", {s.name: s.name for s in sheets})
    if not sheets:
        return iter(()), 0
    return _rows(sheets[0], errors.get(sheets[0].name, {})), sheets[0].height


def _rows(sheet: Any, errors: dict[int, dict[int, str]]) -> Iterator[Row]:
    # Calamine yields the empty rows above the first cell, but not the empty columns before it.
    margin = [""] * sheet.start[1]
    for index, cells in enumerate(sheet.iter_rows()):
        row = margin + cells
        for column, text in errors.get(index, {}).items():
            row += [""] * (column + 1 - len(row))
            row[column] = text
        yield row


def _inspect_xlsx(data: bytes, source: str) -> ErrorCells:
    """Calamine reads an error cell as empty, and aborts the program on a sheet too large for memory."""
    errors: ErrorCells = defaultdict(lambda: defaultdict(dict))
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_MB * MEGABYTE:
            raise InputError(f"{source}: unpacks to more than the limit of {_MAX_UNPACKED_MB} MB. Split it.")
        for name, part in _sheet_parts(archive).items():
            xml = archive.read(part)
            if (extent := _EXTENT.search(xml, 0, 4096)) and _area(*extent.groups()) > MAX_CELLS:
                raise InputError(
                    f'{source}: sheet "{name}" reaches to cell {extent[2].decode()}, past the limit of '
                    f"{MAX_CELLS:,} cells. Copy the table alone to a new workbook."
                )
            scripted = bool(_NEVER_CALCULATED.search(archive.read("xl/workbook.xml")))
            for address, text in _unusable_cells(xml, scripted):
                row, column = _position(address)
                errors[name][row][column] = text
    return errors


def _unusable_cells(xml: bytes, scripted: bool) -> Iterator[tuple[bytes, str]]:
    """A script that writes a formula leaves its result empty, or 0, for Excel to work out."""
    for address in _ERROR_CELL.findall(xml) if b' t="e"' in xml else ():
        yield address, ERROR
    for address, attributes, value in _FORMULA_CELL.findall(xml) if b"</f>" in xml else ():
        if value in (b"", b"0") if scripted else not value and b't="str"' not in attributes:
            yield address, UNCALCULATED


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    return {
        sheet.attrib["name"]: "xl/" + targets[link].removeprefix("/xl/")
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and link
    }


def _position(address: bytes) -> tuple[int, int]:
    letters, column = address.rstrip(b"0123456789"), 0
    for letter in letters:
        column = 26 * column + letter - ord("A") + 1
    return int(address[len(letters) :]) - 1, column - 1


def _area(first: bytes, last: bytes) -> int:
    (top, left), (bottom, right) = _position(first), _position(last)
    return (bottom - top + 1) * (right - left + 1)
