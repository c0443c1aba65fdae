"""Numbers in cells. Whether 1.234 has a fraction or a thousands mark is decided by its neighbours."""

import re
from collections.abc import Callable, Collection

from oppmaint_core.errors import InputError
from oppmaint_core.forms.typed_values import parse_number
from oppmaint_core.tables.cells import Cell
from oppmaint_core.tables.options import Question

TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MARKS = {"point": ".", "comma": ","}


def number_reader(
    cells: Collection[Cell], decimal: str, place_of: Callable[[Cell], str]
) -> Callable[[Cell], float]:
    """A function that reads any of `cells`, or raises InputError. `decimal` is the user's answer, if any."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    mark = _MARKS.get(decimal, "")
    if not mark and (doubtful := next(filter(TWO_READINGS.fullmatch, texts), None)):
        shown = {_decimal_mark(text) for text in texts} - {""}
        if len(shown) != 1:
            choices = {name: f"it is {_read(doubtful, mark):g}" for name, mark in _MARKS.items()}
            raise Question(f'{place_of(doubtful)}: "{doubtful}" can be read in two ways.', "decimal", choices)
        mark = shown.pop()
    return lambda cell: _read(cell, mark)


def _read(cell: Cell, mark: str) -> float:
    if not isinstance(cell, str):
        return cell
    if TWO_READINGS.fullmatch(cell):
        return float(cell.replace(mark, ".") if mark in cell else re.sub("[.,]", "", cell))
    return parse_number(cell.replace("’", "'"))


def _decimal_mark(text: str) -> str:
    """The decimal mark that this cell proves, if it proves one."""
    if not (marks := re.findall("[.,]", text)):
        return ""
    try:
        parse_number(text)
    except InputError:
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")
