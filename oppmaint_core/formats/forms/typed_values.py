"""Numbers, ages and dates as a person types them, whatever the locale."""

import re
import unicodedata
from contextlib import suppress
from datetime import date

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import DAYS_PER_MONTH, DAYS_PER_YEAR, plain_number
from oppmaint_core.schema import MAX_DAYS

_DAYS_PER_UNIT = {
    **dict.fromkeys(("", "d", "day", "days"), 1.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 1 / 24),
    **dict.fromkeys(("w", "wk", "week", "weeks"), 7.0),
    **dict.fromkeys(("mo", "mos", "month", "months"), DAYS_PER_MONTH),
    **dict.fromkeys(("y", "yr", "yrs", "year", "years"), float(DAYS_PER_YEAR)),
}
_MOST_BARE_LIFE = 100
_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ '.,])\d{3}((?P=mark)\d{3})*(?P<part>(?!(?P=mark))[.,]\d+)?"
)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().lower()


def parse_number(text: str, *, three_places: bool = False) -> float:
    """Read 4.5, 4,5 or 12 000. "1,649" has two readings and is refused, unless `three_places` settles it."""
    typed = _tidy(text)
    if _TWO_READINGS.fullmatch(typed) and not three_places:
        whole, decimal = re.sub("[.,]", "", typed), typed.replace(",", ".")
        raise InputError(f'"{typed}" can be read in two ways. Type {whole}, or {decimal}0 for the fraction.')
    if not _DECIMAL.fullmatch(typed):
        if not (grouped := _GROUPED.fullmatch(typed)):
            raise InputError(f'"{text.strip()}" is not a number.' if typed else "Type a number.")
        typed = typed.replace(grouped["mark"], "")
    return float(typed.replace(",", "."))


def number_text(value: float) -> str:
    """Give text that parse_number reads back as `value`."""
    text = plain_number(value)
    return f"{text}0" if _TWO_READINGS.fullmatch(text) else text


def parse_age(text: str, limit: float = MAX_DAYS) -> float:
    """Read days in operation from "1649", "4.5 y", "4,5 y", "18 mo" or "12000 h"."""
    match = re.fullmatch(r"(.*[\d.,])\s*([a-z]*)", _tidy(text))
    if not match or match[2] not in _DAYS_PER_UNIT:
        raise InputError(f'"{text.strip()}" is not an age. Type days (1649), or 4.5 y, 18 mo or 12000 h.')
    unit = _DAYS_PER_UNIT[match[2]]
    # Nothing is thousands of years or months old, so 4.125 y has one reading.
    days = parse_number(match[1], three_places=unit >= DAYS_PER_MONTH) * unit
    if days < 0:
        raise InputError(f'"{text.strip()}" is negative. An age is 0 or more.')
    if days > limit:
        raise InputError(
            f'"{text.strip()}" is more than {limit / DAYS_PER_YEAR:.0f} years. For hours, add h.'
        )
    return days


def parse_typed_age(text: str) -> float:
    """Do as `parse_age` does, where a scanner is at hand: a number padded with zeros is a serial."""
    if re.fullmatch(r"0\d+", _tidy(text)):
        raise InputError(f'"{text.strip()}" looks like a serial. For a time, add its unit, as in 143 d.')
    if re.search(r"[a-z].*\d", _tidy(text)):
        raise InputError(
            f'"{text.strip()}" is not a time. Type one number and its unit, as in 4.5 y or 18 mo.'
        )
    return parse_age(text)


def has_unit(text: str) -> bool:
    """Tell whether a time says what it counts, as "5 y" does and "5" does not."""
    return text.strip()[-1:].isalpha()


def check_life_has_unit(text: str, days: float) -> None:
    """Refuse a small bare number, which is far likelier to mean years than days."""
    if 0 < days <= _MOST_BARE_LIFE and not has_unit(text):
        raise InputError(f'"{text.strip()}" has no unit. Write {days:g} y, or {days:g} d if it is days.')


def age_text(days: float) -> str:
    """Give text with its unit that parse_age reads back as `days`."""
    years, months = round(days / DAYS_PER_YEAR, 1), round(days / DAYS_PER_MONTH)
    if years >= 1 and years * DAYS_PER_YEAR == days:
        return f"{number_text(years)} y"
    return f"{months} mo" if months and months * DAYS_PER_MONTH == days else f"{number_text(days)} d"


def parse_date(text: str) -> date:
    """Read 2026-03-15 or 15.03.2026. Read 15/03/2026 too, where day and month cannot be confused."""
    typed = _tidy(text)
    readings: list[tuple[str, ...]] = []
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", typed):
        readings = [match.groups()]
    elif match := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", typed):
        first, mark, second, year = match.groups()
        readings = [(year, second, first)] if mark == "." else [(year, second, first), (year, first, second)]
    days = set()
    for reading in readings:
        with suppress(ValueError):
            days.add(date(*map(int, reading)))
    if len(days) > 1:
        raise InputError(f'"{typed}" can be read in two ways. Type {" or ".join(map(str, sorted(days)))}.')
    if not days:
        fault = f'"{text.strip()}" is not a date. ' if typed else ""
        raise InputError(f"{fault}Type the year, month and day, as in 2026-03-15.")
    return days.pop()
