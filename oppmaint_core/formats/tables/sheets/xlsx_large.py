"""A fast way through large xlsx files, for XML in the plain form that Excel and most programs write.

The XML is cut up by patterns instead of being parsed. A log repeats its values, so each different cell is
parsed only once. Rows are handed on as they come, and the sheet is never in memory as a whole.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from xml.etree.ElementTree import fromstring

from oppmaint_core.formats.tables.limits import MAX_VALUES, Allowance
from oppmaint_core.formats.tables.sheets.sheet import Line, Merge, Sheet
from oppmaint_core.formats.tables.sheets.xlsx_cells import CellReader, column_index, merged_range, text_of
from oppmaint_core.formats.tables.sheets.xml_parts import MAX_ELEMENT_BYTES, Archive, check_values
from oppmaint_core.formats.tables.values.cells import Cell, column_letters, tidy

_ROOT = re.compile(rb"<(\w+:)?(?:worksheet|sst)\b")
# The plain form has no comments or CDATA, and a row or cell that has an address starts with it.
_NOT_PLAIN = re.compile(rb'<(?:!|(?:c|row)(?! r=")(?=\s)[^<>]*\sr\s*=)')
_ROW = re.compile(rb'<row(?: r="([0-9]+)"|(?! r=)(?=[\s>/]))[^<>]*>')
_CELL = re.compile(rb'<c(?: r="([A-Z]+)[0-9]+"|(?! r=)(?=[\s>/]))')
_MERGE = re.compile(rb"<mergeCell\s[^<>]*?ref=[\"']([^\"'<>]*)")
_HIDDEN_ROW = re.compile(rb'<row [^<>]*hidden="(?:1|true)"[^<>]*(?<!/)>')
# What follows the address in a usual cell: its style, its kind, and a value or a plain text.
_USUAL_CELL = re.compile(
    rb'(?: s="(\d+)")?(?: t="(\w+)")?(?:/>|>(?:<v>([^<&]*)</v>|<is><t>([^<&_]*)</t></is>)</c>)\s*'
)
_REST_OF_CELL = rb"([^/]*+/(?:v></c>|>|t></is></c>|f><v>[^<]*+</v></c>))"
_USUAL_TEXT = re.compile(r"<si><t(?: [^<>/]*)?>([^<&_]*)</t></si>")
_MOST_REMEMBERED = 100_000
_WIDEST_PATTERN = 60


def large_texts(archive: Archive, part: str, allowance: Allowance) -> list[str] | None:
    """Read the workbook's list of texts. Give None if its XML is not in the plain form."""
    texts: list[str] = []
    block = b""
    for block in _blocks(archive.chunks(part), [b"</si>"]):
        if b"<!" in block or re.search(rb"<si\s*/>|\0", block):
            return None
        if len(usual := _USUAL_TEXT.findall(block.decode())) == block.count(b"</si>"):
            texts += map(tidy, usual)
        else:
            texts += map(_one_text, block.split(b"</si>")[:-1])
        if len(texts) > MAX_VALUES:
            allowance.refuse_values()
    return texts if b"</sst>" in block else None


def _one_text(item: bytes) -> str:
    xml = item[item.index(b"<si") :] + b"</si>"
    return tidy(usual[1]) if (usual := _USUAL_TEXT.fullmatch(xml.decode())) else text_of(fromstring(xml))


def large_sheet(
    name: str, archive: Archive, part: str, cells: CellReader, allowance: Allowance
) -> Sheet | None:
    """Check the sheet's size, and give it with lazy rows. Give None if its XML is not in the plain form."""
    rows = filled = hidden = 0
    merges: list[Merge] = []
    is_plain, block = True, b""
    for block in _row_blocks(archive.chunks(part)):
        is_plain = is_plain and not _NOT_PLAIN.search(block)
        new_rows, new_cells = block.count(b"</row>"), block.count(b"</c>")
        allowance.take(new_rows, new_cells)
        rows, filled = rows + new_rows, filled + new_cells
        hidden += len(_HIDDEN_ROW.findall(block)) if b"hidden=" in block else 0
        if b"<mergeCell" in block:
            references = _MERGE.findall(block)
            allowance.take(cells=4 * len(references))
            merges += [merged_range(reference.decode()) for reference in references]
    check_values(archive.chunks(part), filled, allowance)
    if is_plain and filled and b"</worksheet>" in block:
        return Sheet(name, _Lines(archive, part, cells, allowance), rows, merges, hidden, cells.day_zero)
    allowance.take(-rows, -filled - 4 * len(merges))  # the slow way counts them again
    return None


def _row_blocks(chunks: Iterable[bytes]) -> Iterator[bytes]:
    return _blocks(chunks, [b"</row>", b"<mergeCell ", b"<row "])


def _blocks(chunks: Iterable[bytes], marks: list[bytes]) -> Iterator[bytes]:
    """Regroup the XML so that it is cut only after an end tag, or before a start tag, among `marks`.

    The first mark that a chunk holds is used. A namespace prefix is taken off the tags.
    """
    rest, prefix = b"", None
    for chunk in chunks:
        if prefix is None:
            prefix = (root[1] if (root := _ROOT.search(chunk)) else None) or b""
            marks = [re.sub(rb"</?", rb"\g<0>" + prefix, mark) for mark in marks]
        if (mark := next((mark for mark in marks if mark in chunk), None)) is None:
            rest += chunk
            if len(rest) > MAX_ELEMENT_BYTES:
                yield b"<!-- too long to be plain -->"
                return
            continue
        cut = chunk.rindex(mark) + (len(mark) if mark.endswith(b">") else 0)
        yield _without(prefix, rest + chunk[:cut])
        rest = chunk[cut:]
    yield _without(prefix or b"", rest)


def _without(prefix: bytes, xml: bytes) -> bytes:
    return xml.replace(b"<" + prefix, b"<").replace(b"</" + prefix, b"</") if prefix else xml


@cache
def _row_pattern(width: int) -> re.Pattern[bytes]:
    """Match a whole row of usual cells, with a group for its number and one for each column."""
    cells = (
        b'(?:<c r="%s[0-9]++"%s|)' % (column_letters(column).encode(), _REST_OF_CELL)
        for column in range(width)
    )
    return re.compile(rb'<row r="([0-9]+)"[^<>]*>' + b"".join(cells) + b"</row>")


class _Values(dict[bytes, Cell]):
    """Gives a cell's value for the XML that follows its address."""

    def __init__(self, cells: CellReader, allowance: Allowance) -> None:
        self._cells, self._share = cells, allowance.share
        # The opening XML of cells that show a shared string unchanged. Most new values are of this kind.
        styles = [style for style, shown in enumerate(cells.formats) if shown.text("a") == "a"]
        self._text_starts = {b' s="%d" t="s">' % style for style in styles}
        self._text_starts |= {b' t="s">'} if 0 in styles else set()

    def __missing__(self, xml: bytes) -> Cell:
        start, _, rest = xml.partition(b"<v>")
        if start in self._text_starts and (index := rest.removesuffix(b"</v></c>")).isdigit():
            cell: Cell = self._cells.texts[int(index)]
        elif usual := _USUAL_CELL.fullmatch(xml):
            style, kind, value, text = usual.groups(b"")
            cell = self._share(self._cells.read(kind.decode(), int(style or 0), (value or text).decode()))
        else:
            cell = self._share(self._cells.from_element(fromstring(b"<c" + xml))) if xml else ""
        if len(self) > _MOST_REMEMBERED:
            self.clear()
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
        values, width, last = _Values(self.cells, self.allowance), 1, 0
        value_of, places = values.__getitem__, Allowance(self.allowance.source)
        for block in _row_blocks(self.archive.chunks(self.part, again=True)):
            rows = _row_pattern(width).findall(block)
            if rows and len(rows) == block.count(b"</row>"):
                yield from [(int(row[0]), list(map(value_of, row[1:]))) for row in rows]
                last = int(rows[-1][0])
                continue
            # Some row is wider than those before, lacks addresses, or has an unusual cell.
            pieces = _ROW.split(block)
            for number, xml in zip(pieces[1::2], pieces[2::2], strict=True):
                last, row = int(number or last + 1), _cell_by_cell(xml, values)
                if len(row) > _WIDEST_PATTERN:
                    places.check_columns(len(row))
                    places.take(cells=len(row))
                else:
                    width = max(width, len(row))
                yield last, row


def _cell_by_cell(xml: bytes, values: _Values) -> list[Cell]:
    """Read the cells of one row. A cell without an address follows the one before."""
    pieces = _CELL.split(xml.partition(b"</row>")[0])
    addresses, cells = pieces[1::2], list(map(values.__getitem__, pieces[2::2]))
    if not any(addresses):
        return cells
    row: list[Cell] = []
    column = -1
    for letters, cell in zip(addresses, cells, strict=True):
        column = column_index(letters.decode()) if letters else column + 1
        if column >= len(row) and (cell != "" or column < _WIDEST_PATTERN):
            row += [""] * (column + 1 - len(row))
        if cell != "":
            row[column] = cell
    return row
