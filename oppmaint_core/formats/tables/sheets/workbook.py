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
from oppmaint_core.formats.tables.sheets.text_file import decode_table
from oppmaint_core.formats.tables.sheets.web_page import web_page_tabs
from oppmaint_core.formats.tables.sheets.xlsx import main_part, xlsx_tabs
from oppmaint_core.formats.tables.sheets.xml_parts import Archive, in_chunks, look_over
from oppmaint_core.formats.tables.sheets.xml_spreadsheet import xml_spreadsheet_tabs
from oppmaint_core.formats.tables.values.cells import Cell
from oppmaint_core.formatting import listing, suggestion
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress

_ZIP = b"PK\x03\x04"
# The container of Excel 97, and the bare records that Excel 2 to 5 and some exporters write.
_OLD_EXCEL = (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
_MOST_SHEETS = 1000


class Workbook(NamedTuple):
    tabs: list[Tab]
    # Only a web page can have an unknown code page.
    code_page_unknown: bool = False


class ChosenSheet(NamedTuple):
    sheet: Sheet
    # What the user should know about the choice.
    note: str = ""


@contextmanager
def damage_reported(source: str) -> Iterator[None]:
    """Put into words whatever goes wrong while a workbook is read."""
    try:
        yield
    except (OppMaintError, Cancelled):
        raise
    except MemoryError:
        raise InputError(tr("{file}: is too large for this PC's memory. Split it.", file=source)) from None
    except Exception as error:  # a damaged file fails in many ways, in zipfile, zlib, the XML parser or xlrd
        raise InputError(
            tr(
                "{file}: is damaged, or is not a workbook. "
                "Open it in Excel and save it as a workbook (.xlsx) or as CSV.",
                file=source,
            )
        ) from error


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
    if main_part(archive):
        return xlsx_tabs(archive, allowance)
    manifest = "META-INF/manifest.xml"
    if manifest in archive and any(b"encryption-data" in chunk for chunk in archive.chunks(manifest)):
        raise locked(allowance.source)
    if "xl/workbook.bin" in archive:
        raise InputError(
            tr(
                "{file}: is an Excel binary workbook (.xlsb), which OppMaint cannot read. "
                'Open it in Excel, choose Save As with the type "Excel Workbook (.xlsx)", and use that copy.',
                file=allowance.source,
            )
        )
    if "content.xml" not in archive:
        raise InputError(
            tr(
                "{file}: is a zip file or a document. Save the table as a workbook (.xlsx) or as CSV.",
                file=allowance.source,
            )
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
        raise InputError(
            tr(
                "{file}: is a web page with no table in it. Save the table as a workbook (.xlsx) or as CSV.",
                file=allowance.source,
            )
        )
    return Workbook(tabs, unknown)


def choose_sheet(
    tabs: Sequence[Tab], wanted: str, score: Callable[[Sequence[Sequence[Cell]]], int], allowance: Allowance
) -> ChosenSheet:
    """Open the sheet named `wanted`, or else the only visible one whose first rows `score` as a header."""
    source = allowance.source
    if len(tabs) > _MOST_SHEETS:
        allowance.refuse(N_("{most} sheets"), _MOST_SHEETS)
    if wanted:
        if not (tab := next((tab for tab in tabs if tab.name.casefold() == wanted.casefold()), None)):
            fault = tr('{file}: has no sheet "{sheet}".', file=source, sheet=wanted)
            raise InputError(f"{fault} {suggestion(wanted, [tab.name for tab in tabs])}")
        return ChosenSheet(tab.open())

    def headers_in(sheet: Sheet) -> int:
        return score([row for _, row in islice(sheet.lines, HEAD_ROWS)])

    def filled(hidden: bool) -> list[Sheet]:
        return [sheet for tab in tabs if tab.hidden == hidden and (sheet := tab.open()).height]

    visible, hidden = filled(hidden=False), []
    if any(tab.hidden for tab in tabs) and not any(map(headers_in, visible)):
        hidden = [sheet for sheet in filled(hidden=True) if not visible or headers_in(sheet) > 1]
    sheets = visible + hidden
    # A hidden sheet may be an old copy, so the user is asked before it is preferred to a visible one.
    likely = sheets if hidden or len(sheets) < 2 else [s for s in sheets if headers_in(s) > 1] or sheets
    if len(likely) > 1:
        choices = {sheet.name: sheet.name for sheet in likely}
        choices |= {sheet.name: tr("the hidden sheet {sheet}", sheet=sheet.name) for sheet in hidden}
        raise Question(tr("{file}: which sheet holds the table?", file=source), "sheet", choices)
    if not likely:
        return ChosenSheet(Sheet("", [], 0))
    (sheet,), others = likely, listing([f'"{each.name}"' for each in sheets if each is not likely[0]])
    if hidden:
        return ChosenSheet(sheet, tr('The hidden sheet "{sheet}" was read.', sheet=sheet.name))
    return ChosenSheet(
        sheet,
        others and tr('Only the sheet "{sheet}" was read, not {others}.', sheet=sheet.name, others=others),
    )
