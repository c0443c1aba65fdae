"""Numbers in cells. Whether 1.234 has a fraction or a thousands mark is decided by its neighbours."""

import re
from collections.abc import Callable, Collection

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_number
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import Cell, Formatted
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formats.tables.values.time_units import unit_named

TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MARKS = {"point": ".", "comma": ","}
_LONGEST = 60


def number_reader(
    cells: Collection[Cell], decimal: str, place_of: Callable[[Cell], str]
) -> Callable[[Cell], float | None]:
    """Give a function that reads any of `cells`, or raises InputError. `decimal` is the user's answer."""
    texts = [cell for cell in cells if isinstance(cell, str) and not isinstance(cell, Formatted)]
    mark = _MARKS.get(decimal, "")
    if not mark and (doubtful := next(filter(TWO_READINGS.fullmatch, texts), None)):
        shown = {_decimal_mark(text) for text in texts} - {""}
        if len(shown) != 1:
            choices = {name: f"it is {_read(doubtful, mark):g}" for name, mark in _MARKS.items()}
            raise Question(f'{place_of(doubtful)}: "{doubtful}" can be read in two ways.', "decimal", choices)
        mark = shown.pop()
    return lambda cell: _read(cell, mark)


def _read(cell: Cell, mark: str) -> float | None:
    if not isinstance(cell, str):
        return cell
    if isinstance(cell, Formatted):
        if unit_named(cell.label):
            raise InputError(f'Its number format shows "{cell[:60]}", but a plain number is needed here.')
        return cell.value
    if len(cell) > _LONGEST:
        raise InputError(f'"{cell[:_LONGEST]}…" is not a number.')
    if not cell[-1].isdigit() and is_blank(cell) and cell.casefold() != "nan":
        return None
    if TWO_READINGS.fullmatch(cell):
        return float(cell.replace(mark, ".") if mark in cell else re.sub("[.,]", "", cell))
    return parse_number(cell.replace("’", "'"))


def _decimal_mark(text: str) -> str:
    """Give the decimal mark that this cell proves, if it proves one."""
    if not (marks := re.findall("[.,]", text)):
        return ""
    try:
        parse_number(text)
    except InputError:
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")
