"""Numbers in cells. Whether 1.234 has a fraction or a thousands mark is decided by its neighbours."""

import re
from collections.abc import Callable, Collection

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_number
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import Cell, Formatted
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formats.tables.values.time_units import unit_named
from oppmaint_core.formatting import plain_number
from oppmaint_core.i18n import tr

TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_MINUS_LAST = re.compile(r"(\d(?:[\d.,'’ \u202f]*\d)?) ?[-−]")
_MARKS = {"point": ".", "comma": ","}
_LONGEST = 60


def number_reader(
    cells: Collection[Cell], decimal: str, place_of: Callable[[Cell], str]
) -> Callable[[Cell], float | None]:
    """Give a function that reads any of `cells`, or raises InputError. `decimal` is the user's answer."""
    texts = {_sign_first(cell): cell for cell in cells if type(cell) is str}
    mark = _MARKS.get(decimal, "")
    if not mark and (doubtful := next(filter(TWO_READINGS.fullmatch, texts), None)):
        shown = {_decimal_mark(text) for text in texts} - {""}
        if len(shown) != 1:
            choices = {
                name: tr("it is {number}", number=plain_number(_read(doubtful, mark) or 0))
                for name, mark in _MARKS.items()
            }
            cell = texts[doubtful]
            question = tr('{place}: "{text}" can be read in two ways.', place=place_of(cell), text=cell)
            raise Question(question, "decimal", choices)
        mark = shown.pop()
    return lambda cell: _read(cell, mark)


def _read(cell: Cell, mark: str) -> float | None:
    if not isinstance(cell, str):
        return cell
    if isinstance(cell, Formatted):
        if unit_named(cell.label):
            raise InputError(
                tr('Its number format shows "{text}", but a plain number is needed here.', text=cell[:60])
            )
        return cell.value
    if len(cell) > _LONGEST:
        raise InputError(tr('"{text}" is not a number.', text=f"{cell[:_LONGEST]}…"))
    cell = _sign_first(cell)
    if not cell[-1].isdigit() and is_blank(cell) and cell.casefold() != "nan":
        return None
    if TWO_READINGS.fullmatch(cell):
        return float(cell.replace(mark, ".") if mark in cell else re.sub("[.,]", "", cell))
    return parse_number(cell.replace("’", "'"))


def _sign_first(text: str) -> str:
    """Move a minus that follows its number to the front. SAP writes -1 as "1-"."""
    if text[-1:] in "-−" and (found := _MINUS_LAST.fullmatch(text)):
        return f"-{found[1]}"
    return text.replace("−", "-")


def _decimal_mark(text: str) -> str:
    """Give the decimal mark that this cell proves, if it proves one."""
    if not (marks := re.findall("[.,]", text)):
        return ""
    try:
        parse_number(text)
    except InputError:
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")
