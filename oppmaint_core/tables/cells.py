"""Single cells and column names."""

import re
import unicodedata
from datetime import date

# A workbook's numbers stay numbers, since they need no interpreting. Its dates become ISO text.
Cell = str | float

# What a spreadsheet would run as a formula. In a CSV file an apostrophe in front disarms it.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\u2060\ufeff]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_IN_DAYS = re.compile(r"[(\[]\s*(d|days?)\s*[)\]]$")


def from_text(text: str) -> str:
    """A CSV cell, without the disguises that keep Excel from changing it."""
    text = _tidy(text)
    if text.startswith("'") and FORMULA.match(text):
        return text[1:]
    return kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(text)) else text


def from_workbook(value: object) -> Cell:
    if isinstance(value, int | float):
        return float(value)
    return value.isoformat()[:10] if isinstance(value, date) else _tidy(str(value))


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def folded(text: str) -> str:
    """What two spellings of a word share: case, width, spacing and a full stop after it do not count."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")


def header_key(name: str) -> str:
    """What two spellings of a column name share: "Serial_No.", "serial no" and "SerialNo" are one."""
    bare = _IN_DAYS.sub("", folded(name))
    return "".join(letter for letter in unicodedata.normalize("NFKD", bare) if letter.isalnum())
