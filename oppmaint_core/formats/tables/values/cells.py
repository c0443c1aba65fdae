"""Single cells and column names."""

import re
import unicodedata
from functools import lru_cache
from typing import Self

from oppmaint_core.i18n import tr

# A workbook's plain numbers stay numbers, since they need no interpreting. Its dates become a Day.
Cell = str | float

# What a spreadsheet would run as a formula. In a CSV file an apostrophe in front disarms it.
FORMULA = re.compile(r"'*[=+\-@\t\r]")
# These stand for workbook cells that have no usable value. Excel itself shows hashes for an impossible date.
ERROR, UNCALCULATED, IMPOSSIBLE_DATE = "#ERROR", "#UNCALCULATED", "########"
# Excel's and LibreOffice's error values, in the languages in which they reach CSV files.
_ERROR_VALUE = re.compile(
    r"#(N/[ADB]|NV|N\.A\.|ERROR!?|GETTING_DATA|#{2,}|[¡¿]?[^\W\d_]{3,}(/0)?[!?])|Err:\d{3}", re.IGNORECASE
)
ERROR_STARTS = ("#", "Err:")
_INVISIBLE = re.compile("\x1b\\[[0-9;]*m|[\x00-\x08\x0e-\x1f\x7f\xad\u200b\u200e\u200f\u2060\ufeff]")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_IN_DAYS = re.compile(r"[(\[]\s*(d|days?)\s*[)\]]$")


class Formatted(str):
    """A workbook's number, as the text that its format makes of it: "000417", "SN-0417" or "24000 h"."""

    __slots__ = ("label", "value")
    value: float
    # The words and signs that the format adds, such as "h" or "€".
    label: str

    def __new__(cls, text: str, value: float = 0.0, label: str = "") -> Self:
        cell = super().__new__(cls, text)
        cell.value, cell.label = value, label
        return cell


class Day(str):
    """A workbook's date, as ISO text. Its type shows where Excel has made a date of a code such as 3-21."""

    __slots__ = ()


def from_text(text: str) -> str:
    """Tidy a CSV cell, and remove the escapes '= and ="…" that keep Excel from changing it."""
    text = tidy(text)
    if text.startswith("'") and FORMULA.match(text):
        return text[1:]
    return kept[1] if text.startswith('="') and (kept := _KEPT_AS_TEXT.fullmatch(text)) else text


def tidy(text: str) -> str:
    """Remove control characters and the spaces at either end, and make no-break spaces plain."""
    if text.isascii() and text.isprintable():
        return text.strip()
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).replace("\xa0", " ").strip()


def as_text(cell: Cell) -> str:
    return str(cell) if isinstance(cell, str) else f"{cell:.15g}"


def error_in(cell: Cell) -> str:
    """Say what is wrong with a cell that holds a spreadsheet's error. Any other cell gives ""."""
    if not isinstance(cell, str) or not cell.startswith(ERROR_STARTS):
        return ""
    if cell == UNCALCULATED:
        return tr("Its formula has no result yet. Open the workbook in Excel and save it.")
    if _ERROR_VALUE.fullmatch(cell):
        return tr(
            "It shows the error {error} instead of a value. Correct the cell, or empty it.", error=cell[:20]
        )
    return ""


def folded(text: str) -> str:
    """Give a word in a form that ignores case, width, spacing and a full stop after it."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")


@lru_cache(maxsize=10_000)  # every file is searched for thousands of known names
def header_key(name: str) -> str:
    """Give a column name in a form that makes "Serial_No.", "serial no" and "SerialNo" equal."""
    bare = _IN_DAYS.sub("", folded(name))
    return "".join(letter for letter in unicodedata.normalize("NFKD", bare) if letter.isalnum())


def header_words(name: str) -> list[str]:
    """Split a column name into lower-case words without accents. "ÂgeAt_entry" has three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return re.findall(r"[^\W_]+", plain)


def column_letters(column: int) -> str:
    """Name a column as a spreadsheet does: 0 is A, and 26 is AA."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
