"""A fast way through a large xlsx sheet, for XML in the plain form that Excel and most programs write.

The XML is cut at the cells' addresses instead of being parsed. A log repeats its values, so each different
cell is parsed only once. Rows are handed on as they come, and the sheet is never in memory as a whole.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from xml.etree.ElementTree import fromstring

import numpy as np

from oppmaint_core.tables.cells import Cell
from oppmaint_core.tables.limits import MAX_CELLS, Allowance
from oppmaint_core.tables.sheets.sheet import Line, Merge, Sheet
from oppmaint_core.tables.sheets.xlsx_cells import CellReader, column_index, merged_range
from oppmaint_core.tables.sheets.xml_parts import MAX_ELEMENT_BYTES, Archive

_ROOT = re.compile(rb"<(\w+:)?worksheet\b")
_ROW_TAG = re.compile(rb"<row\b[^<>]*>")
_ADDRESS = re.compile(rb'<c r="([A-Z]+)([0-9]+)"')
_MERGE = re.compile(rb"<mergeCell\s[^<>]*?ref=[\"']([^\"'<>]*)")
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(?:1|true)"[^<>]*(?<!/)>')
# What follows the address in a usual cell: its style, its kind, and a value or a plain text.
_USUAL_CELL = re.compile(
    rb'(?: s="(\d+)")?(?: t="(\w+)")?(?:/>|>(?:<v>([^<&]*)</v>|<is><t>([^<&_]*)</t></is>)</c>)\s*'
)
_MOST_REMEMBERED = 300_000
_MOST_PLACES = 1_000_000


def large_sheet(
    name: str, archive: Archive, part: str, cells: CellReader, allowance: Allowance
) -> Sheet | None:
    """Look the sheet over and check its size. Give None if its XML is not in the plain form."""
    rows = filled = hidden = 0
    merges: list[Merge] = []
    is_plain, has_ended = True, False
    for block in _blocks(archive.chunks(part)):
        addressed = block.count(b'<c r="')
        all_cells = block.count(b"<c ") + block.count(b"<c>") + block.count(b"<c\n") + block.count(b"<c\r")
        is_plain = is_plain and addressed == all_cells and b"<!" not in block and b"\0" not in block
        has_ended = b"</worksheet>" in block
        allowance.take(rows=(new_rows := block.count(b"</row>")), cells=(new_cells := block.count(b"</c>")))
        rows, filled = rows + new_rows, filled + new_cells
        hidden += len(_HIDDEN_ROW.findall(block)) if b"hidden=" in block else 0
        if b"<mergeCell" in block:
            references = _MERGE.findall(block)
            allowance.take(cells=4 * len(references))
            merges += [merged_range(reference.decode()) for reference in references]
    if is_plain and has_ended and filled:
        return Sheet(name, _Lines(archive, part, cells, allowance), rows, merges, hidden, cells.day_zero)
    allowance.take(-rows, -filled - 4 * len(merges))  # the slow way counts them again
    return None


def _blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Regroup the XML so that no row or merged range is cut in two, and take off any namespace prefix."""
    rest, prefix = b"", None
    for chunk in chunks:
        if prefix is None:
            prefix = (root[1] if (root := _ROOT.search(chunk)) else None) or b""
        rest += chunk
        for end in (b"</%srow>" % prefix, b"<%smergeCell " % prefix, b"<%srow " % prefix):
            if (found := rest.rfind(end, max(0, len(rest) - len(chunk)))) > 0:
                cut = found + len(end) if end.endswith(b">") else found
                yield _without(prefix, rest[:cut])
                rest = rest[cut:]
                break
        if len(rest) > 5 * MAX_ELEMENT_BYTES:
            raise ValueError("a row is far too long")
    yield _without(prefix or b"", rest)


def _without(prefix: bytes, xml: bytes) -> bytes:
    return xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else xml


class _Columns(dict[bytes, int]):
    def __missing__(self, letters: bytes) -> int:
        self[letters] = column_index(letters.decode())
        return self[letters]


class _Values(dict[bytes, Cell]):
    """Gives a cell's value for the XML that follows its address."""

    def __init__(self, cells: CellReader, allowance: Allowance) -> None:
        self._cells, self._share = cells, allowance.share

    def __missing__(self, xml: bytes) -> Cell:
        if usual := _USUAL_CELL.fullmatch(xml):
            style, kind, value, text = usual.groups(b"")
            cell = self._cells.read(kind.decode(), int(style or 0), (value or text).decode())
        else:
            cell = self._cells.from_element(fromstring(b"<c" + xml))
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        # The workbook's list of texts has shared them already.
        cell = cell if b't="s"' in xml else self._share(cell)
        if len(xml) < 200:
            self[xml] = cell
        return cell


@dataclass(frozen=True)
class _Lines:
    archive: Archive
    part: str
    cells: CellReader
    allowance: Allowance

    def __iter__(self) -> Iterator[Line]:
        values, columns, places = _Values(self.cells, self.allowance), _Columns(), 0
        for block in _blocks(self.archive.chunks(self.part, again=True)):
            xml = _ROW_TAG.sub(b"", block.partition(b"</sheetData>")[0].replace(b"</row>", b""))
            pieces = _ADDRESS.split(xml)
            found = np.array(list(map(values.__getitem__, pieces[3::3])), dtype=object)
            filled = found != ""
            if not filled.any():
                continue
            across = np.array(list(map(columns.__getitem__, pieces[1::3])))[filled]
            numbers, down = np.unique(
                np.array(list(map(int, pieces[2::3])), np.int32)[filled], return_inverse=True
            )
            width = int(across.max()) + 1
            self.allowance.check_columns(width)
            if len(numbers) * width <= _MOST_PLACES:
                grid = np.full((len(numbers), width), "", dtype=object)
                grid[down, across] = found[filled]
                places += grid.size
                yield from zip(numbers.tolist(), grid.tolist(), strict=True)
            else:  # a stray cell far to the right must not widen all the rows around it
                for index, number in enumerate(numbers.tolist()):
                    row = np.full(across[down == index].max() + 1, "", dtype=object)
                    row[across[down == index]] = found[filled][down == index]
                    places += row.size
                    yield number, row.tolist()
            if places > 2 * MAX_CELLS:
                self.allowance.refuse(f"{MAX_CELLS:,} cells")
