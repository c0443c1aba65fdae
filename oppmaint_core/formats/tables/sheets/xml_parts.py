"""Reading the XML in a workbook a little at a time, so that no file can fill the memory."""

import io
import re
import zipfile
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import chain
from typing import cast
from xml.etree.ElementTree import Element, XMLPullParser

from oppmaint_core.files import MEGABYTE
from oppmaint_core.formats.tables.limits import MAX_ROWS, MAX_UNPACKED_MB, Allowance
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress

CHUNK = 1 << 16
# A row with all of a sheet's 16,384 columns filled takes about 5 MB.
MAX_ELEMENT_BYTES = 10 * MEGABYTE
_MAX_DEPTH = 100
# Besides its rows, a sheet has only settings, such as its links and column widths.
_MAX_OTHER_ELEMENTS = 1_000_000
_MAX_PARTS = 20_000
# A guard against zip bombs. Real sheets compress to a fiftieth at best.
_MAX_PACKING = 200
_ROW_END = re.compile(rb"</(?:\w+:)?(?:row|Row|table-row)>")
# The text of any element except a formula. Formulas differ in each row, but are not kept.
_VALUE = re.compile(rb">([^<]++)</(?!(?:\w+:)?f>)")


class Archive:
    """The zip file that holds an xlsx or ods workbook."""

    def __init__(self, data: bytes, allowance: Allowance, progress: Progress) -> None:
        if data.count(b"PK\x01\x02") > _MAX_PARTS:
            allowance.refuse(N_("{most} parts in a workbook"), _MAX_PARTS)
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._allowance, self._progress = allowance, progress
        # Some programs write backslashes or capitals into the names.
        self._parts = {
            part.filename.replace("\\", "/").lstrip("/").lower(): part for part in self._zip.infolist()
        }
        self._unpacked: dict[str, int] = {}

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def size(self, name: str) -> int:
        return self._parts[name.lower()].file_size

    def chunks(self, name: str, again: bool = False) -> Iterator[bytes]:
        """Unpack a part. Whoever reads it `again` reports the progress itself."""
        part = self._parts[name.lower()]
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError("no spreadsheet packs its parts in this way")
        self._unpacked[name.lower()] = part.file_size
        if sum(self._unpacked.values()) > MAX_UNPACKED_MB * MEGABYTE:
            self._allowance.refuse(N_("{most} MB when unpacked"), MAX_UNPACKED_MB)
        if part.file_size > max(MAX_ELEMENT_BYTES, _MAX_PACKING * part.compress_size):
            self._allowance.refuse(N_("{most} times its own size when unpacked"), _MAX_PACKING)
        with self._zip.open(part) as file:  # it never gives more than the stated size
            while chunk := file.read(CHUNK):
                if not again:
                    self._progress(0, tr("Opening the workbook"))
                yield chunk


def look_over(chunks: Callable[[], Iterable[bytes]], size: int, allowance: Allowance) -> None:
    """Refuse XML with too many rows or values before parsing it, which is far slower."""
    if size <= len(b"<row></row>") * MAX_ROWS:
        return
    rows, ends = Allowance(allowance.source), 0
    for chunk in chunks():
        rows.take(rows=len(_ROW_END.findall(chunk)))
        ends += chunk.count(b"</")
    check_values(chunks(), ends, allowance)


def check_values(chunks: Iterable[bytes], at_most: int, allowance: Allowance) -> None:
    """Refuse XML that holds too many different values, of which it has `at_most`."""
    allowance.check_values(chain.from_iterable(map(_VALUE.findall, chunks)), at_most)


def in_chunks(data: bytes, progress: Progress) -> Iterator[bytes]:
    for start in range(0, len(data), CHUNK):
        progress(0, tr("Opening the workbook"))
        yield data[start : start + CHUNK]


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def attribute(element: Element, name: str, default: str = "") -> str:
    """Give an attribute in whatever namespace it has."""
    return next((value for key, value in element.items() if local_name(key) == name), default)


def walk(
    chunks: Iterable[bytes], whole: Collection[str], opening: Collection[str] = ()
) -> Iterator[tuple[str, Element]]:
    """Yield elements with their local names, and then forget them.

    Those named in `whole` come with all their contents; those in `opening` come first, with attributes only.
    """
    parser: XMLPullParser[Element] = XMLPullParser(("start", "end"))
    parents: list[Element] = []
    kept: Element | None = None
    pending, others, tail = 0, 0, b""
    for chunk in chunks:
        pending += len(chunk)
        if pending > MAX_ELEMENT_BYTES or b"<!ENTITY" in (tail + chunk).replace(b"\0", b""):
            raise ValueError("no spreadsheet writes XML like this")
        tail = chunk[-32:]
        parser.feed(chunk)
        for event, element in cast("Iterator[tuple[str, Element]]", parser.read_events()):
            if kept is not None and element is not kept:
                continue
            name = local_name(element.tag)
            if event == "end":
                if kept is not None:
                    yield name, element
                kept, pending = None, 0
                parents.pop()
                if parents:
                    del parents[-1][:]
                continue
            parents.append(element)
            others += name not in whole
            if len(parents) > _MAX_DEPTH or others > _MAX_OTHER_ELEMENTS:
                raise ValueError("the XML is nested too deeply, or is mostly padding")
            if name in whole:
                kept = element
            elif name in opening:
                yield name, element
    parser.close()
