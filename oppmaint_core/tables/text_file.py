"""The rows of CSV files and pasted text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from oppmaint_core.decoding import decode_text, marked_encoding
from oppmaint_core.errors import InputError
from oppmaint_core.tables.cells import Cell
from oppmaint_core.tables.options import Question

Row = Sequence[Cell]
# How many of the wanted column names the best of these rows holds.
HeaderScore = Callable[[Sequence[Row]], int]

# Titles and notes may fill this many rows above the header.
HEAD_ROWS = 60
_HEAD_CHARACTERS = 500_000
_SEPARATORS = "\t;,|"
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "mac-roman": "old Mac",
    "gbk": "Simplified Chinese",
    "cp950": "Traditional Chinese",
    "cp932": "Japanese",
    "cp949": "Korean",
}
# It gives every byte a letter of its own, so the bytes can be had back.
_STAND_IN = "latin-1"


def decode_table(data: bytes, source: str, encoding: str) -> tuple[str, bool]:
    """The text, and whether its code page is unknown, so that only its ASCII can be trusted."""
    if encoding or marked_encoding(data):
        return decode_text(data, source, encoding), False
    try:
        return data.decode(), False
    except UnicodeDecodeError:
        return data.decode(_STAND_IN), True


def code_page_question(place: str, text: str) -> Question:
    """For `text` from a file of unknown code page: each choice shows how it would read."""
    readings: dict[str, str] = {}
    for code_page, region in _CODE_PAGES.items():
        reading = text.encode(_STAND_IN, "ignore").decode(code_page, "replace")
        if "\ufffd" not in reading or code_page == "cp1252":
            readings[code_page] = f"{region}: {reading[:30]}"
    return Question(
        f"{place}: the file is not saved as UTF-8. Which spelling is right?", "encoding", readings
    )


def text_rows(text: str, source: str, score: HeaderScore) -> tuple[Iterator[Row], int]:
    """The rows, split at the separator that suits the file, and about how many there are."""
    head = text[:_HEAD_CHARACTERS]
    if head.count("\0") > len(head) // 4 or head.startswith(
        ("%PDF", "\x89PNG", "\xff\xd8", "<?xml", "<html")
    ):
        raise InputError(f"{source}: is not a table. Save it as CSV or as an Excel workbook (.xlsx).")
    if stated := re.match(r'"?sep=(.)"?(?=[\r\n])', head, re.IGNORECASE):
        separator, text = stated[1], text[stated.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda separator: _fit(head, separator, score))
    return _split(text, separator, source), max(text.count("\n"), text.count("\r"))


def _fit(head: str, separator: str, score: HeaderScore) -> tuple[int, int]:
    lines = islice(io.StringIO(head, newline=""), HEAD_ROWS)
    try:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return score(rows), max(widths.values(), default=0)


def _split(text: str, separator: str, source: str) -> Iterator[Row]:
    # Strict, because a stray quote would otherwise swallow the rows after it.
    lines = (line[0] for line in re.finditer(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", text))
    padding = re.compile(f'(?<=[^"{re.escape(separator)} ]") +(?=[\r\n]|$)')
    reader = csv.reader(
        (padding.sub("", line) if '" ' in line else line for line in lines),
        delimiter=separator,
        skipinitialspace=True,
        strict=True,
    )
    done = 0
    try:
        for row in reader:
            done = reader.line_num
            yield row
    except csv.Error:
        raise InputError(
            f'{source}, line {done + 1}: a quotation mark (") is not closed at the end of its cell, '
            "or the cell is far too long. Correct that line."
        ) from None
