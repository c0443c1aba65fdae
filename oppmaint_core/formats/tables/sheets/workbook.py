"""Telling the kinds of workbook apart by their contents, and choosing the sheet that holds the table."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import NamedTuple

from oppmaint_core.decoding import decode_text, marked_encoding
from oppmaint_core.errors import Cancelled, InputError, OppMaintError
from oppmaint_core.formats.tables.limits import HEAD_ROWS, Allowance
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.sheets.ods import OdsReader
from oppmaint_core.formats.tables.sheets.sheet import Sheet, Tab, locked
from oppmaint_core.formats.tables.sheets.web_page import web_page_tabs
from oppmaint_core.formats.tables.sheets.xlsx import main_part, xlsx_tabs
from oppmaint_core.formats.tables.sheets.xml_parts import Archive, in_chunks, look_over
from oppmaint_core.formats.tables.sheets.xml_spreadsheet import xml_spreadsheet_tabs
from oppmaint_core.formats.tables.text_file import decode_table
from oppmaint_core.formats.tables.values.cells import Cell
from oppmaint_core.formatting import suggestion
from oppmaint_core.progress import Progress

_ZIP = b"PK\x03\x04"
# The container of Excel 97, and the bare records that Excel 2 to 5 and some exporters write.
_OLD_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_SAVE_AS = "Open it in Excel and save it as a workbook (.xlsx) or as CSV."
_MOST_SHEETS = 1000


class Workbook(NamedTuple):
    tabs: list[Tab]
    # Only a web page can leave its code page open.
    code_page_unknown: bool = False


class ChosenSheet(NamedTuple):
    sheet: Sheet
    # The names of the other visible sheets that hold something.
    others: list[str]


@contextmanager
def damage_reported(source: str) -> Iterator[None]:
    """Put into words whatever goes wrong while a workbook is read."""
    try:
        yield
    except (OppMaintError, Cancelled):
        raise
    except MemoryError:
        raise InputError(f"{source}: is too large for this PC's memory. Split it.") from None
    except Exception as error:  # a damaged file fails in many ways, in zipfile, zlib, the XML parser or xlrd
        raise InputError(f"{source}: is damaged, or is not a workbook. {_SAVE_AS}") from error


def open_workbook(data: bytes, encoding: str, allowance: Allowance, progress: Progress) -> Workbook | None:
    """List the sheets of a workbook or web page, whatever the file's name. A plain text file gives None."""
    if data.startswith(_ZIP):
        return Workbook(_zipped_tabs(Archive(data, allowance, progress), allowance))
    if data.startswith(_OLD_EXCEL):
        from oppmaint_core.formats.tables.sheets.xls import xls_tabs

        return Workbook(xls_tabs(data, allowance))
    head = data[:100_000].decode(marked_encoding(data) or "latin-1", "replace").lstrip().lower()
    if head.startswith("mime-version:"):
        Allowance(allowance.source).take(rows=max(data.count(b"\n"), data.count(b"\r")))
        return _web_page(_unwrapped(data), encoding, allowance, progress)
    if not head.startswith("<"):
        return None
    if re.search(r"<(\w+:)?workbook\b", head) and "office:spreadsheet" in head:
        look_over(partial(in_chunks, data, progress), len(data), allowance)
        return Workbook(xml_spreadsheet_tabs(in_chunks(data.lstrip(), progress), allowance))
    if "<office:document" in head:
        look_over(partial(in_chunks, data, progress), len(data), allowance)
        reader = OdsReader(allowance)
        reader.read(in_chunks(data, progress))
        return Workbook(reader.tabs())
    if re.search(r"<(!doctype html|html|table)\b", head):
        return _web_page(data, encoding, allowance, progress)
    return None


def _zipped_tabs(archive: Archive, allowance: Allowance) -> list[Tab]:
    if main_part(archive).endswith("workbook.xml"):
        return xlsx_tabs(archive, allowance)
    manifest = "META-INF/manifest.xml"
    if manifest in archive and any(b"encryption-data" in chunk for chunk in archive.chunks(manifest)):
        raise locked(allowance.source)
    if "xl/workbook.bin" in archive:
        raise InputError(
            f"{allowance.source}: is an Excel binary workbook (.xlsb), which OppMaint cannot read. "
            'Open it in Excel, choose Save As with the type "Excel Workbook (.xlsx)", and use that copy.'
        )
    if "content.xml" not in archive:
        raise InputError(
            f"{allowance.source}: is a zip file or a document. "
            "Save the table as a workbook (.xlsx) or as CSV."
        )
    reader = OdsReader(allowance)
    for part in ("styles.xml", "content.xml"):
        if part in archive:
            look_over(partial(archive.chunks, part), archive.size(part), allowance)
            reader.read(archive.chunks(part))
    return reader.tabs()


def _unwrapped(data: bytes) -> bytes:
    """Take the pages out of a web archive (.mht), which is packed like an e-mail."""
    import email

    pages = (part for part in email.message_from_bytes(data).walk() if part.get_content_type() == "text/html")
    return b"".join(page for part in pages if isinstance(page := part.get_payload(decode=True), bytes))


def _web_page(data: bytes, encoding: str, allowance: Allowance, progress: Progress) -> Workbook:
    stated = re.search(rb"""<meta[^<>]{0,200}charset=["']?([\w-]{1,30})""", data[:5000], re.IGNORECASE)
    text, unknown = decode_table(data, allowance.source, encoding)
    if unknown and stated and not stated[1].lower().startswith(b"utf"):
        text, unknown = decode_text(data, allowance.source, stated[1].decode()), False
    if not (tabs := web_page_tabs(text, allowance, progress)):
        raise InputError(f"{allowance.source}: is a web page with no table in it. {_SAVE_AS}")
    return Workbook(tabs, unknown)


def choose_sheet(
    tabs: Sequence[Tab], wanted: str, score: Callable[[Sequence[Sequence[Cell]]], int], allowance: Allowance
) -> ChosenSheet:
    """Open the sheet named `wanted`, or else the only visible one whose first rows `score` as a header."""
    source = allowance.source
    if len(tabs) > _MOST_SHEETS:
        allowance.refuse(f"{_MOST_SHEETS:,} sheets")
    if wanted:
        if not (tab := next((tab for tab in tabs if tab.name.casefold() == wanted.casefold()), None)):
            raise InputError(
                f'{source}: has no sheet "{wanted}". {suggestion(wanted, [t.name for t in tabs])}'
            )
        return ChosenSheet(tab.open(), [])
    sheets = [sheet for tab in tabs if not tab.hidden and (sheet := tab.open()).height]
    if len(sheets) < 2:
        return ChosenSheet(sheets[0] if sheets else Sheet("", [], 0), [])
    likely = [s for s in sheets if score([row for _, row in islice(s.lines, HEAD_ROWS)]) > 1] or sheets
    if len(likely) > 1:
        raise Question(f"{source}: which sheet holds the table?", "sheet", {s.name: s.name for s in likely})
    return ChosenSheet(likely[0], [sheet.name for sheet in sheets if sheet is not likely[0]])
