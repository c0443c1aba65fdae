"""The tables of a web page, which many systems export under the name .xls."""

import html
import re
from collections.abc import Iterator

from oppmaint_core.formats.tables.limits import MAX_CELL_LENGTH, MAX_TAGS, SHEET_COLUMNS, Allowance
from oppmaint_core.formats.tables.sheets.sheet import Merge, SheetBuilder, Tab
from oppmaint_core.formats.tables.values.cells import from_text
from oppmaint_core.i18n import N_, tr
from oppmaint_core.progress import Progress

# Python's own HTML parser takes quadratic time on unclosed tags, and only a few tags matter here.
_TAG = re.compile(r"<!--|<(/?(?:table|tr|td|th|br|p|div|li|script|style))(?=[\s/>])([^<>]*)>", re.IGNORECASE)
_OTHER_TAG = re.compile(r"<[/!?a-zA-Z][^<>]*>")
_SPAN = re.compile(r"""\b(col|row)span\s{0,9}=\s{0,9}["']?(\d{1,6})""", re.IGNORECASE)
# Excel marks in this way a text that only runs over into the empty cells beside it.
_OVERFLOW = re.compile(r"mso-ignore\s{0,9}:\s{0,9}colspan", re.IGNORECASE)
_END_OF = {
    "<!--": re.compile("-->"),
    "script": re.compile("(?i)</script>"),
    "style": re.compile("(?i)</style>"),
}
_MOST_TABLES = 1000
# A line end in the source is only a space, so the breaks that show need a mark of their own.
_BREAK = "\0"


class _Table:
    """One table, while its tags are read. End tags may be missing, as HTML allows."""

    def __init__(self, name: str, allowance: Allowance) -> None:
        self.builder = SheetBuilder(name, allowance)
        self._allowance = allowance
        self._number, self._column, self._row_is_open = 0, 0, False
        # For each column, the last row that a cell from above reaches into.
        self._taken_until: dict[int, int] = {}
        self._cell: Merge | None = None
        # The cell's texts so far, with _BREAK where a line ends.
        self._texts: list[str] = []

    def add_text(self, text: str) -> None:
        if self._cell and text:
            self._texts.append(_OTHER_TAG.sub("", text))
            if max(len(self._texts), len(self._texts[-1])) > MAX_CELL_LENGTH:
                self._allowance.refuse(N_("{most} characters in a cell"), MAX_CELL_LENGTH)

    def start_row(self) -> None:
        self.end_row()
        self._number, self._column, self._row_is_open = self._number + 1, 0, True

    def start_cell(self, attributes: str) -> None:
        self.end_cell()
        if not self._row_is_open:
            self.start_row()
        spans = {way.lower(): max(1, int(size)) for way, size in _SPAN.findall(attributes)}
        start = self._column
        while self._taken_until.get(self._column, 0) >= self._number:
            self._column += 1
        left, bottom = self._column, self._number + spans.get("row", 1) - 1
        self._column += min(spans.get("col", 1), SHEET_COLUMNS)
        self._allowance.check_columns(left)
        self._allowance.take(cells=self._column - start - 1)
        if bottom > self._number:
            self._taken_until |= dict.fromkeys(range(left, self._column), bottom)
        right = left if _OVERFLOW.search(attributes) else self._column - 1
        self._cell, self._texts = Merge(self._number, left, bottom, right), []

    def end_cell(self) -> None:
        if cell := self._cell:
            lines = (" ".join(html.unescape(line).split()) for line in "".join(self._texts).split(_BREAK))
            self.builder.put(cell.left, from_text("\n".join(filter(None, lines))))
            self.builder.merge(cell)
            self._cell = None

    def end_row(self) -> None:
        self.end_cell()
        if self._row_is_open:
            self.builder.end_row(self._number)
        self._row_is_open = False


def web_page_tabs(text: str, allowance: Allowance, progress: Progress) -> list[Tab]:
    """Give each table of the page as a sheet, named "Table 1", "Table 2" and so on."""
    if text.count("<") > MAX_TAGS:
        allowance.refuse(N_("{most} tags"), MAX_TAGS)
    Allowance(allowance.source).take(rows=text.count("<tr") + text.count("<TR"))
    tables: list[_Table] = []
    open_tables: list[_Table] = []
    for count, (before, name, attributes) in enumerate(_tags(text)):
        if not count % 10_000:
            progress(0, tr("Opening the web page"))
        if open_tables:
            open_tables[-1].add_text(before)
        if name == "table":
            if len(tables) == _MOST_TABLES:
                allowance.refuse(N_("{most} tables"), _MOST_TABLES)
            tables.append(_Table(f"Table {len(tables) + 1}", allowance))
            open_tables.append(tables[-1])
        elif open_tables:
            _apply(name, attributes, open_tables[-1])
            if name == "/table":
                open_tables.pop()
    if open_tables and "</html" not in text[-1000:].lower():
        raise ValueError("the page is cut short")
    for table in open_tables:
        table.end_row()
    return [Tab.of(table.builder.sheet()) for table in tables]


def _apply(name: str, attributes: str, table: _Table) -> None:
    if name in ("td", "th"):
        table.start_cell(attributes)
    elif name in ("/td", "/th"):
        table.end_cell()
    elif name == "tr":
        table.start_row()
    elif name in ("/tr", "/table"):
        table.end_row()
    elif name not in _END_OF:
        table.add_text(_BREAK)


def _tags(text: str) -> Iterator[tuple[str, str, str]]:
    """Yield the text before each tag, its name and its attributes. Comments and scripts are skipped."""
    position = 0
    while tag := _TAG.search(text, position):
        name = (tag[1] or tag[0]).lower()
        yield text[position : tag.start()], name, tag[2] or ""
        position = tag.end()
        if name in _END_OF:
            position = end.end() if (end := _END_OF[name].search(text, position)) else len(text)
    yield text[position:], "", ""
