"""The rows of CSV files and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, pairwise

from oppmaint_core.decoding import decode_text, marked_encoding
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.limits import HEAD_ROWS, SHEET_COLUMNS, Allowance
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.sheets.sheet import Line, Sheet
from oppmaint_core.formats.tables.values.cells import Cell, from_text
from oppmaint_core.i18n import N_, tr

# It tells how many of the wanted column names the best of these rows holds.
HeaderScore = Callable[[Sequence[Sequence[Cell]]], int]

_HEAD_CHARACTERS = 200_000
_HEADER_BYTES = 10_000
_LONGEST_LINE = 1_000_000
_SEPARATORS = "\t;,|│"
_OTHER_FORMATS = ("%PDF", "\x89PNG", "\xff\xd8", "<?xml", "{\\rtf", "\x1f\x8b", "SQLite format")
# Database consoles underline each column's name with dashes, and separate the columns only by spaces.
_UNDERLINES = re.compile(r"^ *[-=]+(?: +[-=]+)+ *\r?$", re.MULTILINE)
_CODE_PAGES = {
    "cp1252": N_("Western European"),
    "cp1250": N_("Central European"),
    "cp1251": N_("Cyrillic"),
    "cp1253": N_("Greek"),
    "cp1254": N_("Turkish"),
    "mac-roman": N_("old Mac"),
    "gbk": N_("Simplified Chinese"),
    "cp950": N_("Traditional Chinese"),
    "cp932": N_("Japanese"),
    "cp949": N_("Korean"),
}
# Used while the code page is unknown. It maps every byte to a character, so the bytes can be recovered.
_STAND_IN = "latin-1"


def decode_table(data: bytes, source: str, encoding: str, names: Iterable[str] = ()) -> tuple[str, bool]:
    """Give the text, and whether its code page is unknown, so that only its ASCII can be trusted.

    A code page is known if it spells one of the expected column `names` with its accents.
    """
    if encoding or marked_encoding(data):
        return decode_text(data, source, encoding), False
    try:
        return data.decode(), False
    except UnicodeDecodeError:
        accented = {name.casefold() for name in names if not name.isascii() and len(name) > 3}
    for code_page in _CODE_PAGES if accented else ():
        head = data[:_HEADER_BYTES].decode(code_page, "replace").casefold()
        if any(name in head for name in accented):
            with suppress(UnicodeDecodeError):
                return data.decode(code_page), False
    return data.decode(_STAND_IN), True


def code_page_question(place: str, text: str) -> Question:
    """Ask for the code page of a file. Each choice shows how `text` would read in it."""
    readings: dict[str, str] = {}
    for code_page, region in _CODE_PAGES.items():
        reading = text.encode(_STAND_IN, "ignore").decode(code_page, "replace")
        if "\ufffd" not in reading or code_page == "cp1252":
            readings[code_page] = f"{tr(region)}: {reading[:30]}"
    return Question(
        tr("{place}: the file is not saved as UTF-8. Which spelling is right?", place=place),
        "encoding",
        readings,
    )


def text_sheet(text: str, score: HeaderScore, allowance: Allowance) -> Sheet:
    """Split the text at the separator that suits it. The sheet's lines can be gone through only once."""
    source, head = allowance.source, text[:_HEAD_CHARACTERS]
    if head.count("\0") > len(head) // 4 or head.startswith(_OTHER_FORMATS):
        raise InputError(
            tr("{file}: is not a table. Save it as CSV or as an Excel workbook (.xlsx).", file=source)
        )
    height = max(text.count("\n"), text.count("\r") - text.count("\r\r\n"))
    allowance.take(rows=height)
    if stated := re.match(r'"?sep=([^"\r\n])"?(?=[\r\n])', head, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() :]
    else:
        fits = {separator: _fit(head, separator, score) for separator in _SEPARATORS}
        separator = max(fits, key=fits.__getitem__)
        if fits[separator][0] < 2 and (underlines := _UNDERLINES.search(head)):
            starts = [run.start() for run in re.finditer("[-=]+", underlines[0])]
            return _sheet(
                lambda: _cut(_lines(text, allowance), starts), height, height * len(starts), allowance
            )
    cells = text.count(separator) + height
    return _sheet(lambda: _split(_lines(text, allowance), separator, source), height, cells, allowance)


def _sheet(rows: Callable[[], Iterator[list[str]]], height: int, cells: int, allowance: Allowance) -> Sheet:
    """Check the size of a table first, and then go through its rows again for their cells."""
    allowance.take(cells=cells)
    allowance.check_values(chain.from_iterable(rows()), cells)
    return Sheet("", _tidied(rows(), allowance), height)


def _fit(head: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    """Rate a separator by the column names that it reveals, and then by the rows of equal width."""
    lines = islice(io.StringIO(head, newline=""), HEAD_ROWS)
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return score(rows), max(widths.values(), default=0)


def _lines(text: str, allowance: Allowance) -> Iterator[str]:
    """Yield the lines with their ends, without copying the whole text."""
    start = 0
    while start < len(text):
        end = start + _LONGEST_LINE
        if end < len(text):
            end = text.rfind("\n", start, end) + 1 or text.rfind("\r", start, end) + 1
            if not end:
                allowance.refuse(N_("{most} characters in a line"), _LONGEST_LINE)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _cut(lines: Iterator[str], starts: list[int]) -> Iterator[list[str]]:
    """Cut lines of fixed width at the places where their columns start. A title stays in one piece."""
    for line in lines:
        splits_a_word = any(line[start - 1 : start].strip() for start in starts[1:])
        yield (
            [line] if splits_a_word else [line[start:end] for start, end in pairwise([0, *starts[1:], None])]
        )


def _split(lines: Iterator[str], separator: str, source: str) -> Iterator[list[str]]:
    padding = re.compile(f'(?<=[^"{re.escape(separator)} ]") +(?=[\r\n{re.escape(separator)}]|$)')
    reader = csv.reader(
        (padding.sub("", line) if '" ' in line else line for line in lines),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,  # a stray quote would otherwise swallow the rows after it
    )
    done = 0
    try:
        for row in reader:
            done = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            tr(
                '{file}, line {line}: a quotation mark (") is not closed at the end of its cell, or the cell '
                "is far too long. Correct that line.",
                file=source,
                line=done + 1,
            )
        ) from None


class _TidyCells(dict[str, Cell]):
    """Tidies each different text once, so that equal cells share their memory."""

    def __missing__(self, text: str) -> Cell:
        self[text] = cell = from_text(text)
        return cell


def _tidied(rows: Iterator[list[str]], allowance: Allowance) -> Iterator[Line]:
    tidy = _TidyCells().__getitem__
    for number, row in enumerate(rows, 1):
        if len(row) > SHEET_COLUMNS:
            allowance.check_columns(len(row))
        yield number, list(map(tidy, row))
