"""Numbers, ages and dates are read here as a person writes them.

`parse_number`, `parse_age` and `parse_date` serve files and flags. They ignore the user's language, and
refuse what is ambiguous, such as 1,649. Their `parse_typed_` forms serve the window's fields, where the
language's notation decides, so that whatever the window shows can be typed back.
"""

import re
import unicodedata
from collections.abc import Mapping
from contextlib import suppress
from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import DAYS_PER_MONTH, DAYS_PER_YEAR
from oppmaint_core.i18n import ENGLISH, N_, notation, speaking, tr
from oppmaint_core.notation import INTERNATIONAL, Notation
from oppmaint_core.schema import MAX_DAYS

# Translators: This lists every word that may be typed after a number of days. The first is also shown.
_DAY_WORDS = N_("d day days")
# Translators: This lists every word that may be typed after a number of hours.
_HOUR_WORDS = N_("h hr hrs hour hours")
# Translators: This lists every word that may be typed after a number of weeks.
_WEEK_WORDS = N_("w wk week weeks")
# Translators: This lists every word that may be typed after a number of months. The first is also shown.
_MONTH_WORDS = N_("mo mos month months")
# Translators: This lists every word that may be typed after a number of years. The first is also shown.
_YEAR_WORDS = N_("y yr yrs year years")
_DAYS_IN = {
    _DAY_WORDS: 1.0,
    _HOUR_WORDS: 1 / 24,
    _WEEK_WORDS: 7.0,
    _MONTH_WORDS: DAYS_PER_MONTH,
    _YEAR_WORDS: float(DAYS_PER_YEAR),
}
_ENGLISH_UNITS = {"": 1.0} | {word: days for words, days in _DAYS_IN.items() for word in words.split()}

_MOST_BARE_LIFE = 100
_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}(?P<mark>[ '.,])\d{3}((?P=mark)\d{3})*(?P<part>(?!(?P=mark))[.,]\d+)?"
)
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}(?P<mark>[.,])\d{3}")
_NUMBER_AND_UNIT = re.compile(r"(?P<number>.*\d[.,]?)\s*(?:(?P<unit>[^\W\d]+)\.?)?")


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFKC", text).replace("−", "-").strip().lower()


def parse_number(text: str, *, three_places: bool = False, marks: Notation = INTERNATIONAL) -> float:
    """Read 4.5, 4,5 or 12 000. "1,649" has two readings, unless `three_places` or the notation settles it."""
    typed = _tidy(text)
    if (doubt := _TWO_READINGS.fullmatch(typed)) and not three_places:
        mark = doubt["mark"]
        if mark == marks.thousands_mark:
            typed = typed.replace(mark, "")
        elif marks == INTERNATIONAL or mark != marks.decimal_mark:
            raise InputError(
                tr(
                    '"{text}" can be read in two ways. Type {whole}, or {fraction} for the fraction.',
                    text=typed,
                    whole=typed.replace(mark, ""),
                    fraction=f"{typed.replace(mark, marks.decimal_mark)}0",
                )
            )
    if not _DECIMAL.fullmatch(typed):
        if not typed:
            raise InputError(tr("Type a number."))
        if not (grouped := _GROUPED.fullmatch(typed)):
            raise InputError(tr('"{text}" is not a number.', text=text.strip()))
        typed = typed.replace(grouped["mark"], "")
    return float(typed.replace(",", "."))


def parse_typed_number(text: str) -> float:
    """Read a number from a field of the window."""
    return parse_number(text, marks=notation())


def number_text(value: float) -> str:
    """Give text that is read back as `value` in every language."""
    text = fmt.plain_number(value)
    return f"{text}0" if _TWO_READINGS.fullmatch(text) else text


def parse_age(text: str, limit: float = MAX_DAYS) -> float:
    """Read days in operation from "1649", "4.5 y", "4,5 y", "18 mo" or "12000 h"."""
    return _parse_age(text, limit, _ENGLISH_UNITS, INTERNATIONAL)


def parse_typed_age(text: str, limit: float = MAX_DAYS) -> float:
    """Read an age from a field of the window. A number with leading zeros is refused as a stray scan."""
    if re.fullmatch(r"0\d+", _tidy(text)):
        raise InputError(
            tr('"{text}" looks like a serial. For a time, add its unit, as in 143 d.', text=text.strip())
        )
    units = {word.rstrip("."): days for words, days in _DAYS_IN.items() for word in _tidy(tr(words)).split()}
    units, match = _ENGLISH_UNITS | units, _NUMBER_AND_UNIT.fullmatch(_tidy(text))
    if not match or (match["unit"] or "") not in units or re.search(r"[^\W\d]", match["number"]):
        raise InputError(
            tr(
                '"{text}" is not a time. Type one number and its unit, as in 4.5 y or 18 mo.',
                text=text.strip(),
            )
        )
    return _parse_age(text, limit, units, notation())


def _parse_age(text: str, limit: float, days_per_unit: Mapping[str, float], marks: Notation) -> float:
    text, match = text.strip(), _NUMBER_AND_UNIT.fullmatch(_tidy(text))
    if not match or not (unit := days_per_unit.get(match["unit"] or "")):
        raise InputError(
            # Translators: Flags and files take only the English units, so keep them in this message.
            tr('"{text}" is not an age. Type days (1649), or 4.5 y, 18 mo or 12000 h.', text=text)
        )
    # No unit is thousands of years or months old, so 4.125 y has one reading. A mean life can be.
    three_places = unit >= DAYS_PER_MONTH and (limit <= MAX_DAYS or marks == INTERNATIONAL)
    days = parse_number(match["number"], three_places=three_places, marks=marks) * unit
    if days < 0:
        raise InputError(tr('"{text}" is negative. An age is 0 or more.', text=text))
    if days > limit:
        most = fmt.period(DAYS_PER_YEAR * round(limit / DAYS_PER_YEAR))
        raise InputError(tr('"{text}" is more than {most}. For hours, add h.', text=text, most=most))
    return days


def has_unit(text: str) -> bool:
    """Tell whether a time says what it counts, as "5 y" does and "5" does not."""
    return text.strip().rstrip(".")[-1:].isalpha()


def check_life_has_unit(text: str, days: float) -> None:
    """Refuse a small bare number, which is far likelier to mean years than days."""
    if 0 < days <= _MOST_BARE_LIFE and not has_unit(text):
        raise InputError(
            tr(
                '"{text}" has no unit. Write {figure} y, or {figure} d if it is days.',
                text=text.strip(),
                figure=number_text(days),
            )
        )


def age_text(days: float) -> str:
    """Give text with its unit that `parse_typed_age` reads back as `days`."""
    years, months = round(days / DAYS_PER_YEAR, 1), round(days / DAYS_PER_MONTH)
    if years >= 1 and years * DAYS_PER_YEAR == days:
        amount, words = years, _YEAR_WORDS
    elif months and months * DAYS_PER_MONTH == days:
        amount, words = months, _MONTH_WORDS
    else:
        amount, words = days, _DAY_WORDS
    return f"{number_text(amount)} {tr(words).split()[0]}"


def stored_age_text(days: float) -> str:
    """Give an age as text that every language reads alike. "4 j" is days in French, but years in German."""
    with speaking(ENGLISH):
        return age_text(days)


def parse_date(text: str, *, day_before_month: bool = False) -> date:
    """Read 2026-03-15 or 15.03.2026. Read 15/03/2026 too, where day and month cannot be confused."""
    typed = _tidy(text)
    readings: list[tuple[str, ...]] = []
    if match := re.fullmatch(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)", typed):
        readings = [match.groups()]
    elif match := re.fullmatch(r"(\d\d?)([-/.])(\d\d?)\2(\d{4})", typed):
        first, mark, second, year = match.groups()
        readings = [(year, second, first)]
        if mark != "." and not day_before_month:
            readings.append((year, first, second))
    days = set()
    for reading in readings:
        with suppress(ValueError):
            days.add(date(*map(int, reading)))
    if len(days) > 1:
        earlier, later = (day.isoformat() for day in sorted(days))
        raise InputError(
            tr(
                '"{text}" can be read in two ways. Type {one} or {other}.',
                text=typed,
                one=earlier,
                other=later,
            )
        )
    if not days:
        example = fmt.day(date(2026, 3, 15))
        if not typed:
            raise InputError(tr("Type a date, as in {example}.", example=example))
        raise InputError(
            tr('"{text}" is not a date. Type it as in {example}.', text=text.strip(), example=example)
        )
    return days.pop()


def parse_typed_date(text: str) -> date:
    """Read a date from a field of the window."""
    return parse_date(text, day_before_month=notation().day_before_month)
