"""Dates in cells. The order of day and month is decided by all of them together."""

from collections.abc import Callable, Collection
from datetime import date
from functools import cache, partial

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import Question
from oppmaint_core.formats.tables.values.cells import Cell, as_text
from oppmaint_core.formats.tables.values.date_spellings import (
    DAY_ZERO,
    ORDERS,
    Spelling,
    spelling_of,
    without_time,
)
from oppmaint_core.i18n import language, tr

__all__ = ["ORDERS", "DateReader"]


class DateReader:
    """Reads the dates of one table."""

    def __init__(self, cells: Collection[Cell], day_zero: date = DAY_ZERO) -> None:
        # A million timestamps fall on a few thousand days, so each day is worked out only once.
        spell = cache(partial(spelling_of, day_zero=day_zero))
        self._spellings = {cell: spell(without_time(as_text(cell))) for cell in cells}
        # For each different spelling that is a date, one cell that has it.
        examples = {id(s): cell for cell, s in reversed(self._spellings.items()) if s.readings}
        self._examples = {cell: self._spellings[cell] for cell in reversed(examples.values())}
        self._order = ""

    def settle_order(self, answer: str, place_of: Callable[[Cell], str]) -> None:
        """Take the user's `answer`, or else the only order that fits. Raise a Question if there is none."""
        self._order = answer or _only_order(self._examples, place_of)

    def assumed_day_first(self) -> Cell | None:
        """Give a cell such as "15-Jan-20", if nothing but custom says that its first number is the day."""
        if not all("ymd" in spelling.readings for spelling in self._examples.values()):
            return None
        return next(
            (cell for cell, s in self._examples.items() if s.readings["ymd"] != s.readings.get(self._order)),
            None,
        )

    def is_placeholder(self, cell: Cell) -> bool:
        return self._spellings[cell].is_placeholder

    def read(self, cell: Cell) -> date:
        spelling = self._spellings[cell]
        if day := spelling.readings.get(self._order):
            return day
        shown = as_text(cell)[:60]
        if spelling.is_placeholder:
            raise InputError(tr('"{text}" is not a date, but a placeholder. Give the real date.', text=shown))
        if spelling.readings:
            raise InputError(
                tr(
                    '"{text}" is not a date in the order "{order}". Write it like 2024-01-31.',
                    text=shown,
                    order=tr(ORDERS[self._order]),
                )
            )
        raise InputError(tr('"{text}" is not a date. Write it like 2024-01-31.', text=shown))

    def look_half_converted(self) -> bool:
        """Tell whether Excel seems to have swapped day and month in some of the cells.

        Set to the other order, it makes a wrong date of 05/01/2024 and leaves 31/01/2024 as text.
        """
        converted, left = [], []
        for cell, spelling in self._examples.items():
            if cell == next(iter(spelling.readings.values())).isoformat():
                converted.append(spelling.readings["ymd"])
            else:
                left.append(spelling.readings)
        swappable = all(day.day <= 12 for day in converted) and any(day.day != day.month for day in converted)
        return swappable and bool(left) and all(("dmy" in found) != ("mdy" in found) for found in left)


def _only_order(examples: dict[Cell, Spelling], place_of: Callable[[Cell], str]) -> str:
    possible = [order for order in ORDERS if all(order in s.readings for s in examples.values())]
    if not possible:
        witnesses = {
            next(iter(s.readings)): cell for cell, s in reversed(examples.items()) if len(s.readings) < 3
        }
        shown = "; ".join(
            f'"{cell}" ({place_of(cell)}): {tr(ORDERS[order])}' for order, cell in witnesses.items()
        )
        question = tr("The dates disagree. {examples}. Which order is meant?", examples=shown)
        raise Question(question, "date_order", {order: tr(ORDERS[order]) for order in witnesses})
    for cell, spelling in examples.items():
        if len({spelling.readings[order] for order in possible}) > 1 and not spelling.has_month_name:
            choices = {
                order: f"{tr(ORDERS[order])}: {_spelt(spelling.readings[order])}" for order in possible
            }
            question = tr('{place}: which date is "{text}"?', place=place_of(cell), text=cell)
            raise Question(question, "date_order", choices)
    return possible[0]


def _spelt(day: date) -> str:
    """Write a date with its month's name, so that day and month cannot be confused."""
    from babel.dates import format_date

    return format_date(day, "dd MMMM y", locale=language())
