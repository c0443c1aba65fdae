"""LibreOffice's workbooks (ods, and its flat form fods)."""

import re
from collections.abc import Iterable
from datetime import date
from xml.etree.ElementTree import Element

from oppmaint_core.formats.tables.limits import Allowance
from oppmaint_core.formats.tables.sheets.number_formats import (
    DATE,
    DURATION,
    iso_duration,
    number_format,
    quoted,
)
from oppmaint_core.formats.tables.sheets.sheet import Merge, SheetBuilder, Tab
from oppmaint_core.formats.tables.sheets.xml_parts import attribute, local_name, walk
from oppmaint_core.formats.tables.values.cells import (
    ERROR,
    IMPOSSIBLE_DATE,
    UNCALCULATED,
    Cell,
    Day,
    error_in,
    tidy,
)
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO

_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CALC = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}"
_DATA_STYLES = ("number-style", "currency-style", "text-style", "date-style", "time-style")
_SHOWN_NUMBER = re.compile(r"(\D*?)(\d(?:[\d.,'\s]*\d)?)(\D*)")
_MOST_ZEROS, _MOST_SPACES = 40, 100


class OdsReader:
    """Reads the styles and then the sheets, which all lie in one stream of XML."""

    def __init__(self, allowance: Allowance) -> None:
        self._allowance, self._day_zero = allowance, DAY_ZERO
        # By the name of a style: its format code, or the style that it takes the code from.
        self._codes: dict[str, str] = {}
        self._refers_to: dict[str, str] = {}
        self._hidden_styles: set[str] = set()
        self._builders: list[tuple[SheetBuilder, bool]] = []
        self._column_styles: list[str] = []
        self._next_row = 1

    def read(self, chunks: Iterable[bytes]) -> None:
        whole = ("table-row", "table-column", "style", "null-date", *_DATA_STYLES)
        for name, element in walk(chunks, whole, ("table",)):
            if name == "table-row":
                self._row(element)
            elif name == "table":
                title = element.get(f"{_TABLE}name", "")
                hidden = not title or element.get(f"{_TABLE}style-name") in self._hidden_styles
                self._builders.append((SheetBuilder(title, self._allowance), hidden))
                self._column_styles, self._next_row = [], 1
            elif name == "table-column":
                times = min(
                    int(element.get(f"{_TABLE}number-columns-repeated", 1)), 1024 - len(self._column_styles)
                )
                self._column_styles += [element.get(f"{_TABLE}default-cell-style-name", "")] * times
            elif name == "null-date":
                self._day_zero = date.fromisoformat(attribute(element, "date-value", "1899-12-30")[:10])
            else:
                self._style(name, element)

    def tabs(self) -> list[Tab]:
        return [Tab.of(builder.sheet(self._day_zero), hidden) for builder, hidden in self._builders]

    def _style(self, kind: str, style: Element) -> None:
        name = attribute(style, "name")
        if kind == "style":
            self._refers_to[name] = attribute(style, "data-style-name") or attribute(
                style, "parent-style-name"
            )
            if any(attribute(child, "display") == "false" for child in style):
                self._hidden_styles.add(name)
        elif (first_case := style.find("{*}map")) is not None and kind != "text-style":
            self._refers_to[name] = attribute(first_case, "apply-style-name")  # the one for positive numbers
        else:
            self._codes[name] = {"date-style": DATE, "time-style": DURATION}.get(kind) or _format_code(style)

    def _code(self, style: str) -> str:
        for _ in range(10):
            if not style or style in self._codes:
                break
            style = self._refers_to.get(style, "")
        return self._codes.get(style, "")

    def _row(self, row: Element) -> None:
        builder, number, column = self._builders[-1][0], self._next_row, 0
        for cell in row:
            times = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
            if cell.tag == f"{_TABLE}table-cell":
                style = cell.get(f"{_TABLE}style-name") or "".join(self._column_styles[column : column + 1])
                builder.put(column, self._cell(cell, self._code(style)), times)
                down = int(cell.get(f"{_TABLE}number-rows-spanned", 1))
                across = int(cell.get(f"{_TABLE}number-columns-spanned", 1))
                if down > 1 or across > 1:
                    builder.merge(Merge(number, column, number + down - 1, column + across - 1))
            column += times
        times = int(row.get(f"{_TABLE}number-rows-repeated", 1))
        builder.end_row(number, times, row.get(f"{_TABLE}visibility", "visible") != "visible")
        self._next_row += times

    def _cell(self, cell: Element, code: str) -> Cell:
        kind = cell.get(f"{_OFFICE}value-type", "")
        shown = tidy("\n".join(_text(child) for child in cell if local_name(child.tag) == "p"))
        if error_in(shown) and shown.strip("#"):
            return shown
        if cell.get(f"{_CALC}value-type") == "error":
            return ERROR
        if kind in ("float", "currency", "percentage") and (value := cell.get(f"{_OFFICE}value")):
            code = "" if kind == "percentage" else code or _code_from(shown)
            return number_format(code, self._day_zero).number(float(value))
        if kind == "date" and (day := cell.get(f"{_OFFICE}date-value", "").partition("T")[0]):
            return Day(day) if re.match(r"\d{4}-", day) else IMPOSSIBLE_DATE
        if kind == "time" and (length := iso_duration(cell.get(f"{_OFFICE}time-value", ""))) is not None:
            return length
        if kind == "boolean":
            return "TRUE" if cell.get(f"{_OFFICE}boolean-value") == "true" else "FALSE"
        # A formula whose result is the empty text still has its empty paragraph.
        if f"{_TABLE}formula" in cell.attrib and kind != "string" and cell.find("{*}p") is None:
            return UNCALCULATED
        return shown or tidy(cell.get(f"{_OFFICE}string-value", ""))


def _text(element: Element) -> str:
    # A run of spaces is written as one element with their count.
    mark = {"s": " ", "tab": " ", "line-break": "\n"}.get(local_name(element.tag), "")
    parts = [mark and mark * min(int(attribute(element, "c", "1")), _MOST_SPACES), element.text or ""]
    for child in element:
        parts += [_text(child), child.tail or ""]
    return "".join(parts)


def _format_code(style: Element) -> str:
    """Write a style of numbers as the format code that Excel would have for it."""
    code = ""
    for part in style:
        name = local_name(part.tag)
        if name in ("text", "currency-symbol"):
            code += quoted(part.text or "")
        elif name == "number":
            inserts = {int(attribute(text, "position")): quoted(text.text or "") for text in part}
            zeros = min(int(attribute(part, "min-integer-digits", "1")), _MOST_ZEROS)
            for place in reversed(range(min(max(zeros, max(inserts, default=0) + 1), _MOST_ZEROS))):
                code += ("0" if place < zeros else "#") + inserts.get(place, "")
            if places := min(int(attribute(part, "decimal-places", "0")), _MOST_ZEROS):
                code += "." + (
                    "0" * min(int(attribute(part, "min-decimal-places", str(places))), places) or "#"
                )
        elif name in ("scientific-number", "fraction", "text-content"):
            code += "General"
    return code


def _code_from(shown: str) -> str:
    """Work out a format from the text that a cell shows, for a file that has no style for it."""
    if shown.isdigit():
        return "0" * len(shown) if shown.startswith("0") else ""
    if decimal := re.fullmatch(r"\d+[.,](\d{0,9}0)", shown):
        return "0." + "0" * len(decimal[1])
    if not (found := _SHOWN_NUMBER.fullmatch(shown[:100])):
        return ""
    before, digits, after = found.groups()
    before = "" if before in ("−", ".", ",", "-.", "-,") else before.removeprefix("-")
    return (
        quoted(before) + ("0" * len(digits) if digits.isdigit() and digits[0] == "0" else "0") + quoted(after)
    )
