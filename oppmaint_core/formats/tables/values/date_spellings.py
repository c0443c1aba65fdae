"""The ways in which one date can be written, and what each may mean."""

import re
import unicodedata
from datetime import date, timedelta
from typing import NamedTuple

from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formats.tables.values.placeholders import is_empty_date_mask, is_placeholder_date
from oppmaint_core.i18n import N_

ORDERS = {"dmy": N_("day first"), "mdy": N_("month first"), "ymd": N_("year first")}
# The days from which workbooks count. Excel for the Mac used the second.
DAY_ZERO, DAY_ZERO_1904 = date(1899, 12, 30), date(1904, 1, 1)
_FIRST_YEAR, _LAST_YEAR = 1950, 2199
_LONGEST = 100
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
_CLOCK = r"(?:[01]?\d|2[0-4])(?:[:.h][0-5]\d(?:[:.][0-6]\d(?:[.,:]\d+)?)?|(?= ?[ap]\.?m))"
_OFFSET = r"(?: ?[+-]\d\d?(?::?\d\d)?)?"
_ZONE = rf"(?: ?[ap]\.?m\.?)?(?: ?[a-z]{{1,5}}| [a-z]+/[a-z_/-]+)?{_OFFSET}(?: [a-z]{{2,5}}| ?[(\[].*)?"
# A time of day ends the text, or stands before the year, as in "Wed Jan 15 10:00:00 CET 2020".
_TIME = re.compile(rf"(?:t|,? (?:at |um |a |- )?|[,:_-]){_CLOCK}{_ZONE}(?= \d{{4}}$|$)")
_PACKED_TIME = re.compile(
    rf"(\d{{8}}|\d{{4}}-\d\d-\d\d)(?:[t _]?[0-2]\d[0-5]\d(?:[0-5]\d(?:\.\d+)?)?)?{_ZONE}"
)
_ISO_WITH_TIME = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d(\.\d+)?)?Z?", re.ASCII)
_FILLER = re.compile(
    r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b|(?<=\d)(st|nd|rd|th|er)\b|\b(of|de)\b"
    r"|^((mon|diens|donners|frei|sams|sonn)tag|mittwoch|(lun|mar|mercre|jeu|vendre|same)di|dimanche)\b"
)
_THREE_PARTS = re.compile(
    r"[ ,.]*(\d{1,4}|[a-z]+)[-/., 年년]+(\d{1,2}|[a-z]+)[-/., 月월]+(\d{1,4})[日일]?", re.ASCII
)
_RUN_TOGETHER = re.compile(r"(\d{4})(\d\d)(\d\d)|(\d\d?)([a-z]{3})(\d{4}|\d\d)", re.ASCII)
_DAY_NUMBER = re.compile(r"([2-7]\d{4})([.,]\d+)?", re.ASCII)


class Spelling(NamedTuple):
    """What one text may mean."""

    # The date under each order in which the text is a date at all.
    readings: dict[str, date]
    is_placeholder: bool = False
    # It is like "15-Jan-20", which by custom has the day first.
    has_month_name: bool = False


_NO_DATE, _PLACEHOLDER = Spelling({}), Spelling({}, is_placeholder=True)


def without_time(text: str) -> str:
    """Simplify the spelling and drop the time of day. A zone is dropped too, so the day is the local one."""
    if _ISO_WITH_TIME.fullmatch(text):
        return text[:10]
    text = folded(text[:_LONGEST])
    if not text.isascii():
        text = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", text))
        text = unicodedata.normalize("NFC", text).translate(dict.fromkeys(map(ord, "‐‑–−"), "-"))
    if packed := _PACKED_TIME.fullmatch(text):
        return packed[1]
    # In "Wed, 15.01.20", what looks like a time is the date itself.
    day = _TIME.sub("", text)
    return day if len(day) > 4 and not day.rstrip(",").isalpha() else text


def spelling_of(text: str, day_zero: date = DAY_ZERO) -> Spelling:
    """Read a text that has been through `without_time`. Plain day numbers count from `day_zero`."""
    if is_empty_date_mask(text) or re.fullmatch(r"0[0:.]*( h)?", text):
        return _PLACEHOLDER
    text = _FILLER.sub("", text)
    if number := _DAY_NUMBER.fullmatch(text):
        return _checked(Spelling(dict.fromkeys(ORDERS, day_zero + timedelta(int(number[1])))))
    if text.isascii() and text.isdigit() and is_placeholder_date([text]):
        return _PLACEHOLDER
    if not (found := _THREE_PARTS.fullmatch(text) or _RUN_TOGETHER.fullmatch(text)):
        return _NO_DATE
    first, second, third = parts = [part for part in found.groups() if part]
    digits = [part if part.isdigit() else str(_month(part)) for part in parts]
    if any(map(str.isdigit, parts)) and is_placeholder_date(digits):
        return _PLACEHOLDER
    tried = {"dmy": (third, second, first), "mdy": (third, first, second), "ymd": (first, second, third)}
    readings = {order: day for order, fields in tried.items() if (day := _date(*fields))}
    if readings and (len(first) == 4 or not first.isdigit() or (len(third) == 4 and not second.isdigit())):
        # A leading year or month name leaves no doubt, whatever the order of the other cells.
        return _checked(Spelling(dict.fromkeys(ORDERS, next(iter(readings.values())))))
    if not second.isdigit() and "dmy" in readings:
        readings["mdy"] = readings["dmy"]
    return _checked(Spelling(readings, has_month_name=not second.isdigit()))


def _checked(spelling: Spelling) -> Spelling:
    """Catch the placeholders that only show once they are read, such as "01/01/70" and the day 25569."""
    days = [day.isoformat().split("-") for day in set(spelling.readings.values())]
    return _PLACEHOLDER if days and all(map(is_placeholder_date, days)) else spelling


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
    """Give the number of the one month whose name begins with the word, or else 0."""
    found = [number for number, names in enumerate(_MONTHS, 1) if f" {word}" in f" {names}"]
    return found[0] if len(found) == 1 and len(word) >= 3 else 0
