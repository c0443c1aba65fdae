"""Lengths of time in cells: "1649", "4.5 y", "252:30", or a number whose format shows a unit."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import parse_number
from oppmaint_core.formats.tables.values.cells import Cell, Formatted, as_text
from oppmaint_core.formats.tables.values.numbers import TWO_READINGS, number_reader
from oppmaint_core.formats.tables.values.placeholders import is_blank
from oppmaint_core.formats.tables.values.time_units import (
    HOURS,
    MINUTES,
    MONTHS,
    SECONDS,
    TimeUnit,
    unit_named,
)
from oppmaint_core.i18n import tr

_WITH_UNIT = re.compile(r"(.{0,40}[\d.,])\s*([^\W\d_]{1,20}\.?)")
_CLOCK = re.compile(r"(?:(\d{1,6}) days?,? )?(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", re.ASCII)


class Span(NamedTuple):
    amount: float
    # None for a bare number, which takes its column's unit.
    unit: TimeUnit | None


def span_reader(
    cells: Collection[Cell], decimal: str, place_of: Callable[[Cell], str], any_measure: bool = False
) -> Callable[[Cell, TimeUnit | None], Span | None]:
    """Give a function that reads any of `cells`, given its column's unit, or raises InputError.

    With `any_measure`, the number formats may show something other than time, such as "km", if they agree.
    """
    labels = {cell.label for cell in cells if isinstance(cell, Formatted)} - {""}
    has_own_measure = any_measure and len(labels) == 1 and not any(map(stated_unit, cells))
    # The figures without their units, each with a cell that holds it. Together they settle the decimal mark.
    figures: dict[Cell, Cell] = {}
    for cell in cells:
        figure, unit = _take_apart(cell)
        if not _is_fraction(figure, unit):
            figures.setdefault(figure, cell)
    read_number = number_reader(figures, decimal, lambda figure: place_of(figures[figure]))

    def read(cell: Cell, column_unit: TimeUnit | None) -> Span | None:
        figure, unit = _take_apart(cell)
        if isinstance(cell, Formatted) and cell.label and not (unit or has_own_measure):
            raise InputError(
                tr(
                    'Its number format shows "{text}", which is no length of time. Correct it.',
                    text=cell[:60],
                )
            )
        if isinstance(figure, str) and (clock := _CLOCK.fullmatch(figure)):
            if column_unit in (MINUTES, SECONDS) and not clock[4]:
                raise InputError(tr('"{text}" may be hours or minutes. Write a plain number.', text=figure))
            days, hours, minutes, seconds = (float(part or 0) for part in clock.groups())
            return Span(24 * days + hours + minutes / 60 + seconds / 3600, HOURS)
        if _is_fraction(figure, unit):
            return Span(parse_number(as_text(figure), three_places=True), unit)
        if isinstance(figure, str) and figure[-1].isalpha() and not is_blank(figure):
            raise InputError(
                tr(
                    '"{text}" is not a length of time. Write a number, or 4.5 y, 18 mo or 12000 h.',
                    text=figure[:60],
                )
            )
        amount = read_number(figure)
        return None if amount is None else Span(amount, unit)

    return read


def stated_unit(cell: Cell) -> TimeUnit | None:
    """Give the unit that a cell names itself, if it does."""
    return HOURS if isinstance(cell, str) and _CLOCK.fullmatch(cell) else _take_apart(cell)[1]


def _take_apart(cell: Cell) -> tuple[Cell, TimeUnit | None]:
    if isinstance(cell, Formatted):
        return cell.value, unit_named(cell.label)
    if isinstance(cell, str) and (found := _WITH_UNIT.fullmatch(cell)) and (unit := unit_named(found[2])):
        return found[1], unit
    return cell, None


def _is_fraction(figure: Cell, unit: TimeUnit | None) -> bool:
    """Nothing is thousands of months or years old, so "4.125 y" has only one reading."""
    is_long = unit is not None and unit.days >= MONTHS.days
    return is_long and isinstance(figure, str) and bool(TWO_READINGS.fullmatch(figure))
