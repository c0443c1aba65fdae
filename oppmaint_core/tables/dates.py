"""Dates in cells. The order of day and month is decided by all of them together."""

import re
import unicodedata
from collections.abc import Callable, Collection
from datetime import date, timedelta

from oppmaint_core.errors import InputError
from oppmaint_core.tables.cells import Cell, as_text, folded
from oppmaint_core.tables.options import Question

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_FIRST_YEAR, _LAST_YEAR = 1950, 2199
_EXCEL_EPOCH = date(1899, 12, 30)
# English, French, German, Spanish, Italian, Dutch and Portuguese, without accents.
_MONTHS = (
    "january janvier januar janner enero gennaio januari janeiro",
    "february fevrier februar febrero febbraio februari fevereiro",
    "march mars marz mrz marzo maart mrt marco",
    "april avril abril aprile",
    "may mai mayo maggio mei maio",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_TIME = re.compile(
    r"(?:t|,? +|, ?)\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|utc|gmt)?([+-][\d:]+)?$"
)
_FILLER = re.compile(
    r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b"
)
_THREE_PARTS = re.compile(
    r"[ ,.]*(\d{1,4}|[a-z]+)[-/., 年년]+(\d{1,2}|[a-z]+)[-/., 月월]+(\d{1,4})[日일]?", re.ASCII
)

# The date that a cell means under each order in which it is a date at all.
Readings = dict[str, date]


def date_reader(
    cells: Collection[Cell], order: str, place_of: Callable[[Cell], str]
) -> Callable[[Cell], date]:
    """A function that reads any of `cells`, or raises InputError. `order` is the user's answer, if any."""
    readings = {cell: _readings(as_text(cell)) for cell in cells}
    order = order or _only_order({cell: found for cell, found in readings.items() if found}, place_of)

    def read(cell: Cell) -> date:
        if order in readings[cell]:
            return readings[cell][order]
        cause = f"is not a date with the {ORDERS[order]}" if readings[cell] else "is not a date"
        raise InputError(f'"{as_text(cell)[:60]}" {cause}. Write it like 2024-01-31.')

    return read


def looks_half_converted(cells: Collection[Cell]) -> bool:
    """Excel, set to the other order, makes a wrong date of 05/01/2024 and leaves 31/01/2024 as text."""
    converted, left = [], []
    for cell in cells:
        if found := _readings(text := as_text(cell)):
            if text == next(iter(found.values())).isoformat():
                converted.append(found["ymd"])
            else:
                left.append(found)
    swappable = all(day.day <= 12 for day in converted) and any(day.day != day.month for day in converted)
    return swappable and bool(left) and all(("dmy" in found) != ("mdy" in found) for found in left)


def _only_order(readings: dict[Cell, Readings], place_of: Callable[[Cell], str]) -> str:
    possible = [order for order in ORDERS if all(order in found for found in readings.values())]
    if not possible:
        witnesses = {next(iter(found)): cell for cell, found in reversed(readings.items()) if len(found) < 3}
        shown = " but ".join(
            f'"{cell}" ({place_of(cell)}) has the {ORDERS[o]}' for o, cell in witnesses.items()
        )
        choices = {order: ORDERS[order] for order in witnesses}
        raise Question(f"The dates disagree: {shown}. Which order is meant?", "date_order", choices)
    for cell, found in readings.items():
        if len({found[order] for order in possible}) > 1:
            choices = {order: f"{ORDERS[order]}: {found[order]:%d %B %Y}" for order in possible}
            raise Question(f'{place_of(cell)}: which date is "{cell}"?', "date_order", choices)
    return possible[0]


def _readings(text: str) -> Readings:
    text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", folded(text)))
    text = _FILLER.sub("", _TIME.sub("", unicodedata.normalize("NFC", text)))
    if re.fullmatch(r"[2-7]\d{4}([.,]\d+)?", text, re.ASCII):
        return dict.fromkeys(ORDERS, _EXCEL_EPOCH + timedelta(int(text[:5])))
    parts = _THREE_PARTS.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text, re.ASCII)
    if not (parts := parts or re.fullmatch(r"(\d\d?)([a-z]{3})(\d{4})", text, re.ASCII)):
        return {}
    first, second, third = parts.groups()
    tried = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    found = {order: day for order, fields in tried.items() if (day := _date(*fields))}
    # A leading year or a month's name leaves no doubt, whatever the order of the other cells.
    if found and (len(first) == 4 or not (first + second).isdigit()):
        return dict.fromkeys(ORDERS, next(iter(found.values())))
    return found


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4) or not year.isdigit() or len(day) > 2 or (month.isdigit() and len(month) > 2):
        return None
    full_year = int(year)
    if len(year) == 2:
        full_year += 2000 if 2000 + full_year <= date.today().year + 1 else 1900
    try:
        found = date(full_year, int(month) if month.isdigit() else _month(month), int(day))
    except ValueError:
        return None
    return found if _FIRST_YEAR <= full_year <= _LAST_YEAR else None


def _month(word: str) -> int:
    """0 unless the word begins the name of exactly one month."""
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0
