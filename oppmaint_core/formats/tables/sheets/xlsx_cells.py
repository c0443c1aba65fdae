"""The cells of an xlsx workbook: their addresses, shared texts and formats."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from xml.etree.ElementTree import Element

from oppmaint_core.formats.tables.sheets.number_formats import NumberFormat, number_format
from oppmaint_core.formats.tables.sheets.sheet import Merge
from oppmaint_core.formats.tables.sheets.xml_parts import local_name
from oppmaint_core.formats.tables.values.cells import ERROR, UNCALCULATED, Cell, error_in, tidy

_RANGE = re.compile(r"\$?([A-Z]{1,3})\$?(\d{1,9})(?::\$?([A-Z]{1,3})\$?(\d{1,9}))?")
_ESCAPED = re.compile(r"_x(00[0-9A-Fa-f]{2})_")


@dataclass(frozen=True)
class CellReader:
    """Holds what a workbook's cells refer to."""

    texts: Sequence[str]
    # By the number of a cell's style.
    formats: Sequence[NumberFormat]
    day_zero: date
    # A script wrote the file, and gave every formula the result 0 for Excel to work out.
    never_calculated: bool

    def from_element(self, cell: Element) -> Cell:
        value, has_formula = "", False
        for child in cell:
            if (name := local_name(child.tag)) == "f":
                has_formula = True
            elif name == "v":
                value = child.text or value
            elif name == "is":
                value = text_of(child)
        return self.read(cell.get("t", ""), int(cell.get("s") or 0), value, has_formula)

    def read(self, kind: str, style: int, value: str, has_formula: bool = False) -> Cell:
        if has_formula and (value in ("", "0") if self.never_calculated else not value and kind != "str"):
            return UNCALCULATED
        if kind == "e":
            return value if error_in(value) else ERROR
        if not value:
            return ""
        shown = self.formats[style] if 0 <= style < len(self.formats) else number_format("")
        if kind == "s":
            return shown.text(self.texts[abs(int(value))])
        if kind in ("str", "inlineStr"):
            return shown.text(tidy(value))
        if kind == "b":
            return "TRUE" if value in ("1", "true") else "FALSE"
        if kind == "d":
            return shown.iso_time(value)
        try:
            return shown.number(float(value))
        except ValueError:
            return tidy(value)


def text_of(item: Element) -> str:
    """Join the runs of a text, leaving out the reading aids that Japanese Excel adds."""
    runs = (child for child in item if not child.tag.endswith("rPh"))
    text = "".join(part.text or "" for run in runs for part in run.iter() if local_name(part.tag) == "t")
    return tidy(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), text) if "_x" in text else text)


@lru_cache(maxsize=4096)
def column_index(letters: str) -> int:
    if not (0 < len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError(f"{letters[:10]} is no column")
    column = 0
    for letter in letters.upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return column - 1


def merged_range(reference: str) -> Merge:
    """Read a range such as "C2:C3"."""
    if not (found := _RANGE.fullmatch(reference)):
        raise ValueError(f"{reference[:20]} is no range")
    left, top, right, bottom = found.groups()
    return Merge(int(top), column_index(left), int(bottom or top), column_index(right or left))
