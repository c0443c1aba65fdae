"""The lines of a bill of materials, and which of them are no parts, such as totals and headings."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import check_life_has_unit
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import Cell, Day, as_text, folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formats.tables.values.serials import became_a_date
from oppmaint_core.formats.tables.values.time_units import HOURS
from oppmaint_core.formatting import listing, plain_number
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.editor.positions import marks_in
from oppmaint_core.workflows.setup.bill.prices import PRICE_ROLES, without_currency
from oppmaint_core.workflows.setup.bill.vocabulary import CELLS

_NUMBERS = ("quantity", *PRICE_ROLES, "price_per", "shape", "scale", "mu", "sigma")
_NAMING = {"id", "name", "value"}
_DESCRIPTIVE = {*_NAMING, "level", "model", "parent", "parent_name", "measure", "currency", "positions"}
_DESCRIPTIVE |= {"footprint", "fitted", "not_fitted", "category"}
_BLANKABLE = ("id", "parent", "value", "footprint", "positions", "not_fitted")
_TOTAL_WORD = r"(sub-? ?|grand |sous-)?totals?|sum|(zwischen|gesamt)?summe|gesamt|somme|totale"
_TOTAL = re.compile(rf"({_TOTAL_WORD})( (cost|price|parts|materials?|qty|quantity|eur|usd|\(.*\)))* ?:?")
_HOLDS_TOTAL = re.compile(rf"({_TOTAL_WORD})\b.*|.*\b({_TOTAL_WORD}) ?:?")
_PIECE = r"x|×|pcs?|pces?|pieces?|pièces?|ea|each|off|units?|nos?|st|stk|stück|pz|uds?|u|sets?|kits?"
_COUNTED = re.compile(rf"[x×]? ?(?P<number>\d[\d.,]*) ?({_PIECE})?")
_MEASURE = r"[mck]?m|m[23]|ft|in|[mk]?g|m?l|oz|lbs?|h|hrs?|hours?|min|met(er|re)s?"
_NOT_COUNTED = re.compile(rf"a/?r|as (required|req'?d|needed)|ref|.*\bdn[pf]\W*|n\.?b|[\d.,]+ ?({_MEASURE})")
_THREE_PLACES = re.compile(r"(\d{1,3})[.,](\d{3})(-?)")
# A program that keeps part numbers as decimal numbers writes 2100201.0.
_NUMBER_WITH_POINT = re.compile(r"\d{4,}\.0")
_LEVEL = re.compile(r"((level|lvl|niveau|stufe|l) ?)?[-\d.,*+>_| ]*")


@dataclass
class BillLine:
    # Its index among the table's rows.
    row: int
    # The value of each filled cell, by the role of its column.
    values: dict[str, Any] = field(default_factory=dict)
    # Why it is probably not a component. Empty if it is one.
    left_out: str = ""
    # The cells of the title rows just above it, where several bills are printed below each other.
    titles: list[str] = field(default_factory=list)

    @property
    def key(self) -> str:
        """Give the key shared by all lines of one part: its number, or else its name, value and footprint."""
        if "id" in self.values:
            return folded(self.values["id"])
        # A resistor of 1M is not one of 1m.
        value = re.sub(r"(?<=\d)M", "meg", self.values.get("value", ""))
        texts = (self.values.get("name", ""), value, self.values.get("footprint", ""))
        return "\n".join(map(folded, texts)).strip()

    @property
    def has_price(self) -> bool:
        return bool(self.values.get("cost") or self.values.get("line_cost"))


def read_lines(table: Table, columns: Mapping[str, int]) -> tuple[list[BillLine], list[str]]:
    """Read the lines that name something, and give notes on the rows that were passed over."""
    texts = _folded_rows(table, columns)
    totals = {row for row in range(len(table)) if _is_total(table, row, texts[row])}
    lines = _without_titles(table, [BillLine(row) for row in range(len(table)) if row not in totals], texts)
    _read_cells(table, columns, lines, texts)
    named: list[BillLine] = []
    for line in _with_products_filled(lines, columns):
        if line.values.keys() & _NAMING:
            named.append(line)
        elif _sums_up(line, named):
            totals.add(line.row)
        elif line.values.keys() - _DESCRIPTIVE:
            table.fault(line.row, None, tr("It has neither a part number nor a name. Give one."))
        elif named and "positions" in line.values:
            above = named[-1].values
            above["positions"] = f"{above.get('positions', '')}, {line.values['positions']}"
    for line in named:
        if "quantity" not in line.values and "positions" in line.values and not line.left_out:
            line.values["quantity"] = len(marks_in(line.values["positions"]))
        line.left_out = line.left_out or _reason_to_leave_out(line.values, columns)
    numbers = [str(table.row_numbers[row]) for row in sorted(totals)]
    note = tr_count(
        "Row {rows} is a total, and was not read.",
        "Rows {rows} are totals, and were not read.",
        len(numbers),
        rows=listing(numbers),
    )
    return named, [note] if totals else []


def total_is_sum_of_prices(table: Table, columns: Mapping[str, int]) -> bool:
    """Tell whether the last total adds up the column of prices, without regard to the quantities.

    A row that adds up the quantities too proves nothing: someone has summed every column.
    """
    if table.total:
        with_total = [[*cells, total] for cells, total in zip(table.columns, table.total, strict=True)]
        table = replace(table, columns=with_total, row_numbers=[*table.row_numbers, 0])
    last_rows = range(len(table) - 1, max(len(table) - 6, 0), -1)
    totals = [BillLine(row) for row in last_rows if _is_total(table, row, _folded_row(table, columns, row))]
    if not totals:
        return False
    lines = [line for line in read_lines(table, columns)[0] if "cost" in line.values]
    figures = {role: columns[role] for role in ("quantity", "cost")}
    _read_cells(table, figures, [*lines, *totals], _folded_rows(table, figures))
    plain = sum(line.values["cost"] for line in lines)
    extended = sum(line.values["cost"] * line.values.get("quantity", 1) for line in lines)
    stated = [total.values.get("cost", math.nan) for total in totals if "quantity" not in total.values]
    return any(abs(total - plain) < 0.011 < abs(total - extended) for total in stated)


def _folded_row(table: Table, columns: Mapping[str, int], row: int) -> dict[str, str]:
    return {role: folded(as_text(table.columns[at][row])) for role, at in columns.items()}


def _folded_rows(table: Table, columns: Mapping[str, int]) -> list[dict[str, str]]:
    return [_folded_row(table, columns, row) for row in range(len(table))]


def _without_titles(table: Table, lines: list[BillLine], texts: list[dict[str, str]]) -> list[BillLine]:
    """Take out the rows with words in place of a level, and keep their cells as the next line's titles."""
    is_title = [not _LEVEL.fullmatch(texts[line.row].get("level", "")) for line in lines]
    if all(is_title):
        return lines
    kept, titles = [], list[str]()
    for line, title in zip(lines, is_title, strict=True):
        if title:
            titles += [as_text(column[line.row]) for column in table.columns if column[line.row] != ""]
        else:
            kept.append(replace(line, titles=titles))
            titles = []
    return kept


def _with_products_filled(lines: list[BillLine], columns: Mapping[str, int]) -> list[BillLine]:
    """Repeat a product or parent that is named only on the first of its lines.

    If the first line has no parent, an empty cell means the top level instead.
    """
    for role in ("model", "parent"):
        if role == "model" or (lines and role in lines[0].values and "level" not in columns):
            for above, line in pairwise(lines):
                if role in above.values:
                    line.values.setdefault(role, above.values[role])
    return lines


def _is_total(table: Table, row: int, texts: dict[str, str]) -> bool:
    """Recognise a total by its caption. With a number or a quantity, "Total harmonic filter" is a part."""
    code, name = texts.get("id", ""), texts.get("name") or texts.get("value", "")
    if code:
        return bool(_TOTAL.fullmatch(code) or (" " in code and not name and _HOLDS_TOTAL.fullmatch(code)))
    if name:
        is_counted = "id" not in texts and texts.get("quantity")
        return bool((_TOTAL if is_counted else _HOLDS_TOTAL).fullmatch(name))
    return any(_HOLDS_TOTAL.fullmatch(folded(as_text(column[row]))) for column in table.columns)


def _sums_up(line: BillLine, above: list[BillLine]) -> bool:
    """Recognise a row of sums that has no caption."""
    figures = set(line.values) - _DESCRIPTIVE
    if not figures or not figures <= {"quantity", *PRICE_ROLES} or len(above) < 2:
        return False
    pieces = sum(each.values.get("quantity", 0) for each in above)
    return bool(line.values.get("quantity", pieces) == pieces)


def _read_cells(
    table: Table, columns: Mapping[str, int], lines: list[BillLine], texts: list[dict[str, str]]
) -> None:
    tidied = list(table.columns)
    for role, at in columns.items():
        cells: list[Cell] = [""] * len(table)
        for line in lines:
            cells[line.row] = _tidy(role, table.columns[at][line.row], texts[line.row][role], line)
        tidied[at] = _without_three_places(cells) if role == "quantity" else cells
    table = replace(table, columns=tidied)
    numeric = [role for role in _NUMBERS if role in columns]
    read: dict[str, list[Any]] = dict(
        zip(numeric, table.numbers(*map(columns.__getitem__, numeric)), strict=True)
    )
    for role, at in columns.items():
        if role == "mean":
            read[role] = _mean_lives(table, at)
        elif role == "disassembly_hours":
            read[role] = table.durations(at, unit=HOURS)[0]
        elif role == "replace_together":
            read[role] = table.flags(at)
        elif role not in read:
            read[role] = [" ".join(text.split()) for text in table.texts(at)]
    for line in lines:
        line.values = {
            role: each[line.row] for role, each in read.items() if each[line.row] not in (None, "")
        }
        for at in (columns[role] for role in ("id", "parent") if role in line.values):
            if isinstance(code := table.columns[at][line.row], Day):
                table.fault(line.row, at, became_a_date(code))
        for role in (*PRICE_ROLES, "price_per"):
            if line.values.get(role, 0) < 0:
                table.fault(line.row, columns[role], tr("It is negative. Give 0 or more."))


def _tidy(role: str, cell: Cell, text: str, line: BillLine) -> Cell:
    """Reduce "2 pcs" and "18.50 €" to their numbers, and empty a cell that says there is none."""
    if role == "quantity" and _NOT_COUNTED.fullmatch(text):
        line.left_out = _not_counted(as_text(cell))
        return ""
    if role == "quantity" and type(cell) is str and (counted := _COUNTED.fullmatch(text)):
        return counted["number"]
    if role in PRICE_ROLES:
        return "" if text in CELLS["price_unknown"] else without_currency(cell)
    if role in ("id", "parent", "model") and _NUMBER_WITH_POINT.fullmatch(text):
        return text.removesuffix(".0")
    # KiCad writes ~ in an empty field.
    return "" if role in _BLANKABLE and (is_blank(text) or text == "~") else cell


def _without_three_places(cells: list[Cell]) -> list[Cell]:
    """Read SAP's 2,000 as two, if every quantity has three decimal places and one is 1,000 or 2,000."""
    found = {cell: _THREE_PLACES.fullmatch(as_text(cell)) for cell in set(cells) - {""}}
    if not all(found.values()) or not found.keys() & {"1,000", "1.000", "2,000", "2.000"}:
        return cells
    values = {cell: float(f"{each[3]}{each[1]}.{each[2]}") for cell, each in found.items() if each}
    return [values.get(cell, cell) for cell in cells]


def _mean_lives(table: Table, column: int) -> list[float | None]:
    lives = table.ages(column)[0]
    if not table.unit_of(column):
        for row, days in enumerate(lives):
            try:
                check_life_has_unit(as_text(table.columns[column][row]), days or 0)
            except InputError as error:
                raise InputError(f"{table.place(row, column)}: {error}") from None
    return lives


def _reason_to_leave_out(values: Mapping[str, Any], columns: Mapping[str, int]) -> str:
    word = {
        role: folded(values.get(role, ""))
        for role in ("measure", "value", "fitted", "not_fitted", "category")
    }
    quantity = values.get("quantity", 1)
    if (
        word["not_fitted"] not in ("", *CELLS["no"])
        or word["fitted"] in (*CELLS["no"], *CELLS["not_fitted"])
        or word["value"] in CELLS["not_fitted"]
    ):
        return tr("It is not fitted.")
    if word["category"] in CELLS["no_part"]:
        return tr("It is a document or a text.")
    if re.fullmatch(_MEASURE, word["measure"]):
        return tr("It is measured in {measure}, not counted in pieces.", measure=values["measure"])
    if quantity != int(quantity) or quantity <= 0:
        return _not_counted(plain_number(quantity))
    if values.keys() <= _DESCRIPTIVE and columns.keys() & {"quantity", "cost", "line_cost"}:
        return tr("It has no quantity or price, like a heading.")
    return ""


def _not_counted(quantity: str) -> str:
    return tr('Its quantity is "{quantity}", not a count of pieces.', quantity=quantity)
