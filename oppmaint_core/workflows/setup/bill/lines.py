"""The lines of a bill of materials, and which of them are no parts, such as totals and headings."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import check_life_has_unit
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.formats.tables.values.cells import Cell, as_text, folded
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formats.tables.values.time_units import HOURS
from oppmaint_core.formatting import listing
from oppmaint_core.workflows.setup.bill.columns import Columns
from oppmaint_core.workflows.setup.bill.prices import PRICE_ROLES, without_currency

_NUMBERS = ("quantity", *PRICE_ROLES, "price_per", "shape", "scale", "mu", "sigma")
_DESCRIPTIVE = {"id", "name", "level", "model", "measure", "currency", "positions"}
_TOTAL_WORD = r"(sub-? ?|grand |sous-)?totals?|sum|(zwischen|gesamt)?summe|gesamt|somme|totale"
_TOTAL = re.compile(rf"({_TOTAL_WORD})( (cost|price|parts|materials?|qty|quantity|eur|usd|\(.*\)))* ?:?")
_HOLDS_TOTAL = re.compile(rf"({_TOTAL_WORD})\b.*|.*\b({_TOTAL_WORD}) ?:?")
_PIECE = r"x|×|pcs?|pces?|pieces?|pièces?|ea|each|off|units?|nos?|st|stk|stück|pz|uds?|u|sets?|kits?"
_COUNTED = re.compile(rf"[x×]? ?(?P<number>\d[\d.,]*) ?({_PIECE})?")
_MEASURE = r"[mck]?m|m[23]|ft|in|[mk]?g|m?l|oz|lbs?|h|hrs?|hours?|min|met(er|re)s?"
_NOT_COUNTED = re.compile(rf"a/?r|as (required|req'?d|needed)|ref|dn[pf]|n\.?b|[\d.,]+ ?({_MEASURE})")
_PRICE_UNKNOWN = ("tbd", "tba", "tbc", "poa", "on request", "auf anfrage", "?")
_RANGE = re.compile(r"([a-z]+)(\d{1,4})(?:-|–|\.\.)\1?(\d{1,4})")


@dataclass
class Line:
    # Its index among the table's rows.
    row: int
    # The value of each filled cell, by the role of its column.
    values: dict[str, Any] = field(default_factory=dict)
    # Why it is probably not a component. Empty if it is one.
    left_out: str = ""


def read_lines(table: Table, columns: Columns, model: str) -> tuple[list[Line], list[str]]:
    """Read the lines that name something, and give notes on the rows that were passed over."""
    texts = [
        {role: folded(as_text(table.columns[at][row])) for role, at in columns.items()}
        for row in range(len(table))
    ]
    totals = {row for row in range(len(table)) if _is_total(table, row, texts[row])}
    lines = [Line(row) for row in range(len(table)) if row not in totals]
    _read_cells(table, columns, lines, texts)
    named = []
    for line in lines:
        if {"id", "name"} & set(line.values):
            named.append(line)
        elif _sums_up(line, named):
            totals.add(line.row)
        elif set(line.values) - _DESCRIPTIVE:
            raise InputError(f"{table.place(line.row)}: It has neither a part number nor a name. Give one.")
        elif named and "positions" in line.values:
            above = named[-1].values
            above["positions"] = f"{above.get('positions', '')} {line.values['positions']}"
    notes = []
    if totals:
        numbers = [str(table.row_numbers[row]) for row in sorted(totals)]
        notes.append(f"Passed over as totals: {'rows' if len(numbers) > 1 else 'row'} {listing(numbers)}.")
    named = _of_one_model(table, named, model, notes)
    for line in named:
        _judge(line, columns)
    _judge_levels(named)
    return named, notes


def _is_total(table: Table, row: int, texts: dict[str, str]) -> bool:
    """A line with a part number is a part, even if it is called "Total harmonic filter"."""
    code, name = texts.get("id", ""), texts.get("name", "")
    if code:
        return bool(_TOTAL.fullmatch(code) or (" " in code and not name and _HOLDS_TOTAL.fullmatch(code)))
    if name:
        is_counted = "id" not in texts and texts.get("quantity")
        return bool((_TOTAL if is_counted else _HOLDS_TOTAL).fullmatch(name))
    return any(_HOLDS_TOTAL.fullmatch(folded(as_text(column[row]))) for column in table.columns)


def _sums_up(line: Line, above: list[Line]) -> bool:
    """Recognise a row of sums that has no caption."""
    figures = set(line.values) - _DESCRIPTIVE
    if not figures or not figures <= {"quantity", *PRICE_ROLES} or len(above) < 2:
        return False
    pieces = sum(each.values.get("quantity", 0) for each in above)
    return bool(line.values.get("quantity", pieces) == pieces)


def _read_cells(table: Table, columns: Columns, lines: list[Line], texts: list[dict[str, str]]) -> None:
    tidied = list(table.columns)
    for role, at in columns.items():
        cells: list[Cell] = [""] * len(table)
        for line in lines:
            cells[line.row] = _tidy(role, table.columns[at][line.row], texts[line.row][role], line)
        tidied[at] = cells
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
        for role in ("quantity", *PRICE_ROLES, "price_per"):
            if line.values.get(role, 0) < 0:
                raise InputError(f"{table.place(line.row, columns[role])}: It is negative. Give 0 or more.")


def _tidy(role: str, cell: Cell, text: str, line: Line) -> Cell:
    """Reduce "2 pcs" and "18.50 €" to their numbers, and empty a cell that says there is none."""
    if role == "quantity" and _NOT_COUNTED.fullmatch(text):
        line.left_out = f'Its quantity is "{cell}", not a count of pieces.'
        return ""
    if role == "quantity" and type(cell) is str and (counted := _COUNTED.fullmatch(text)):
        return counted["number"]
    if role in PRICE_ROLES:
        return "" if text in _PRICE_UNKNOWN else without_currency(cell)
    return "" if role in ("id", "level") and text and is_blank(text) and not text.isdecimal() else cell


def _mean_lives(table: Table, column: int) -> list[float | None]:
    lives = table.ages(column)[0]
    if not table.unit_of(column):
        for row, days in enumerate(lives):
            try:
                check_life_has_unit(as_text(table.columns[column][row]), days or 0)
            except InputError as error:
                raise InputError(f"{table.place(row, column)}: {error}") from None
    return lives


def _of_one_model(table: Table, lines: list[Line], model: str, notes: list[str]) -> list[Line]:
    models = {folded(line.values["model"]): line.values["model"] for line in lines if "model" in line.values}
    if len(models) < 2:
        return lines
    if (wanted := folded(model)) not in models:
        raise InputError(
            f"{table.source}: lists the parts of {listing(list(models.values()))}. Give one of these as "
            'the unit\'s part number, or set the column "Product" to "Not used".'
        )
    notes.append(f"Passed over: the parts of {listing([m for key, m in models.items() if key != wanted])}.")
    kept, current = [], wanted
    for line in lines:
        # A product is often named only on the first of its lines.
        current = folded(line.values.get("model", current))
        kept += [line] if current == wanted else []
    return kept


def _judge(line: Line, columns: Columns) -> None:
    values = line.values
    if "quantity" not in values and "positions" in values and not line.left_out:
        values["quantity"] = _count_positions(values["positions"])
    quantity = values.get("quantity", 1)
    if line.left_out:
        return
    if re.fullmatch(_MEASURE, folded(values.get("measure", ""))):
        line.left_out = f"It is measured in {values['measure']}, not counted in pieces."
    elif quantity != int(quantity) or not quantity:
        line.left_out = f"Its quantity is {quantity:g}, not a count of pieces."
    elif set(values) <= _DESCRIPTIVE and {"quantity", "cost", "line_cost"} & set(columns):
        line.left_out = "It has no quantity or price, like a heading."


def _count_positions(text: str) -> int:
    """Count "C1, C2, C5-C8" as six."""
    names = re.sub(r" ?(-|–|\.\.) ?", r"\1", folded(text))
    spans = map(_RANGE.fullmatch, re.findall(r"[^\s,;]+", names))
    return sum(abs(int(span[3]) - int(span[2])) + 1 if span else 1 for span in spans)


def _judge_levels(lines: list[Line]) -> None:
    """In an indented bill, keep the assemblies of the first level and leave out what is inside them.

    Counting both would count each failure twice. An inner line's quantity is for one of its assembly.
    """
    levelled = [line for line in lines if "level" in line.values]
    outline = any(re.search(r"\d\.\d", line.values["level"]) for line in levelled)
    depths = [_depth(line.values["level"], outline) for line in levelled]
    if len(depths) > 1 and depths[0] < min(depths[1:]):
        levelled[0].left_out = "It is the whole unit."
        levelled, depths = levelled[1:], depths[1:]
    parents: list[tuple[int, Line]] = []
    for depth, line in zip(depths, levelled, strict=True):
        parents = [(above, parent) for above, parent in parents if above < depth]
        if parents:
            parent = parents[-1][1]
            assemblies = parent.values.get("quantity") or 1
            line.values["quantity"] = line.values.get("quantity", 1) * assemblies
            if "line_cost" in line.values:
                line.values["line_cost"] *= assemblies
            if outer := next((each for _, each in parents if not each.left_out), None):
                name = outer.values.get("name") or outer.values["id"]
                line.left_out = line.left_out or f"It is inside {name}. Tick it if it is replaced alone."
        parents.append((depth, line))


def _depth(level: str, outline: bool) -> int:
    if outline:
        return len(re.findall(r"\d+", level))
    return int(digits[0]) if (digits := re.search(r"\d{1,3}", level)) else len(level)
