"""What a number means under a spreadsheet's format: a date, a duration, a code, an amount with a unit.

Nothing is rounded. A format changes a cell only where it adds something, such as zeros or words.
"""

import math
import operator
import re
from collections.abc import Callable
from datetime import date, timedelta
from functools import lru_cache, partial
from typing import NamedTuple

from oppmaint_core.formats.tables.values.cells import (
    ERROR,
    IMPOSSIBLE_DATE,
    Cell,
    Day,
    Formatted,
    as_text,
    tidy,
)
from oppmaint_core.formats.tables.values.date_spellings import DAY_ZERO

DATE, DURATION = "yyyy-mm-dd", "[h]:mm"
# A workbook names Excel's own formats by number only. Those not listed add nothing to a number.
BUILT_IN = dict.fromkeys((*range(14, 18), 22, *range(27, 32), *range(34, 37), *range(50, 59)), DATE)
BUILT_IN |= dict.fromkeys((*range(18, 22), 32, 33, 45, 47), "h:mm") | {2: "0.00", 46: DURATION}

_LONGEST_CODE = 255
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|general|e[+-]|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=)(-?\d+(?:\.\d+)?)\]")
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">": operator.gt,
    ">=": operator.ge,
}
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]")
_DIGITS = ("0", "#", "?", "general", "@")
# Under a format that shows only the time of day, a number this large is still a date (from 1950).
_FIRST_DAY_NUMBER = 18_264
# Excel counts a 29 February 1900 that never was, so its earlier day numbers are one short.
_FALSE_LEAP_DAY = 60
_PERIOD = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_ISO_MOMENT = re.compile(r"(\d{4}-\d\d-\d\d)?T?(?:(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?.*)?")
_HALF_A_SECOND = 0.5 / 86400


class _Section(NamedTuple):
    applies: Callable[[float], bool]
    read: Callable[[float], Cell]


class NumberFormat:
    """One format code, such as `000000`, `0 "h"` or `dd/mm/yyyy`."""

    def __init__(self, code: str, day_zero: date) -> None:
        sections: list[list[str]] = [[]]
        for token in _TOKEN.findall(code[:_LONGEST_CODE]):
            if token == ";":
                sections.append([])
            else:
                sections[-1].append(token)
        self._sections = [_Section(_condition(tokens), _reader(tokens, day_zero)) for tokens in sections]
        around_text = sections[-1] if "@" in sections[-1] else ["@"]
        at = around_text.index("@")
        self._before, self._after = _literal(around_text[:at]), _literal(around_text[at + 1 :])

    def number(self, value: float) -> Cell:
        if not math.isfinite(value):
            return ERROR
        for section in self._sections:
            if section.applies(value):
                return section.read(value)
        return value

    def iso_time(self, text: str) -> Cell:
        """Read a date, a time of day or a duration that the file writes as ISO 8601 in place of a number."""
        if (length := iso_duration(text)) is not None:
            return length
        if not (moment := _ISO_MOMENT.fullmatch(text)):
            return tidy(text)
        day, *clock = moment.groups("")
        shows_hours = isinstance(one := self.number(1), Formatted) and one.label == "h"
        if day and (day >= "1950" or not shows_hours):
            return Day(day)
        days = (date.fromisoformat(day) - DAY_ZERO).days if day else 0
        hours, minutes, seconds = (float(part or 0) for part in clock)
        return duration(24 * (days - (0 < days <= _FALSE_LEAP_DAY)) + hours + minutes / 60 + seconds / 3600)

    def text(self, text: str) -> str:
        return (self._before + text + self._after).strip() if text and (self._before or self._after) else text


@lru_cache(maxsize=1000)
def number_format(code: str, day_zero: date = DAY_ZERO) -> NumberFormat:
    return NumberFormat(code, day_zero)


def quoted(text: str) -> str:
    """Write text so that a format code shows it as it is."""
    return '"' + text.replace('"', "") + '"'


def duration(hours: float) -> Cell:
    hours = round(hours, 9)
    return Formatted(f"{as_text(hours)} h", hours, "h") if math.isfinite(hours) else ERROR


def iso_duration(text: str) -> Cell | None:
    """Read a duration such as PT252H30M. Any other text gives None."""
    if not (period := _PERIOD.fullmatch(text)):
        return None
    days, hours, minutes, seconds = (float(part or 0) for part in period.groups()[1:])
    return duration((24 * days + hours + minutes / 60 + seconds / 3600) * (-1 if period[1] else 1))


def _condition(tokens: list[str]) -> Callable[[float], bool]:
    """Give the test of whether a section applies. Without conditions, the first is used for all numbers."""
    if found := next(filter(None, map(_CONDITION.fullmatch, tokens)), None):
        compare, bound = _COMPARISONS[found[1]], float(found[2])
        return lambda value: bool(compare(value, bound))
    return lambda _: True


def _reader(tokens: list[str], day_zero: date) -> Callable[[float], Cell]:
    lower = [token.lower() for token in tokens]
    if any(map(_ELAPSED.fullmatch, lower)):
        return lambda value: duration(24 * value)
    if {"[$-f800]", "[$-x-sysdate]"}.intersection(lower):
        return partial(_date, day_zero)
    # The zeros of "ss.000" are part of a time.
    bare = re.sub(r"s[.,]0+", "s", "".join(token for token in lower if len(token) == 1))
    if re.search("[ydmhs]", bare) and not re.search("[0#?@]", bare) and "general" not in lower:
        if re.search("y|mmm", bare) or ("d" in bare and "m" in bare and "h" not in bare):
            return partial(_date, day_zero)
        return lambda value: _date(day_zero, value) if value >= _FIRST_DAY_NUMBER else duration(24 * value)
    places = [index for index, token in enumerate(lower) if token in _DIGITS]
    if not places or "%" in lower or re.search(r"\?/", bare):
        return float
    middle = lower[places[0] : places[-1] + 1]
    is_scientific = "e+" in middle or "e-" in middle
    pattern = (
        [] if is_scientific or "." in middle else [t for t in tokens[places[0] : places[-1] + 1] if t != ","]
    )
    before, after = _literal(tokens[: places[0]]), _literal(tokens[places[-1] + 1 :])
    if not (before + after).strip() and (decimal := re.fullmatch(r"#*(0*)\.(0+)#*", "".join(middle))):
        return partial(_with_places, len(decimal[1]), len(decimal[2]))
    inside = _literal([token for token in pattern if token.lower() not in _DIGITS])
    if not inside.strip():  # spaces only group the thousands
        pattern = [token for token in pattern if token in ("0", "#", "?")]
    if not (before + inside + after).strip(" ()+-") and not inside.strip() and pattern.count("0") < 2:
        return float
    return partial(_formatted, before, pattern, after, tidy(before + after))


def _literal(tokens: list[str]) -> str:
    """Give the text that these tokens show, without colours, padding and the number's own marks."""
    shown = []
    for token in tokens:
        if token.startswith("[$"):
            shown.append(token[2:-1].partition("-")[0])
        elif token[0] in '"\\':
            shown.append(token[1:].removesuffix('"'))
        elif token[0] not in "[_*,.":
            shown.append(token)
    return "".join(shown)


def _formatted(before: str, pattern: list[str], after: str, label: str, value: float) -> Cell:
    digits = as_text(abs(value))
    if digits.isdigit():
        # Digits fill the pattern from the right. Those left over stand in front.
        shown, left = [], list(digits)
        for token in reversed(pattern):
            if token.lower() not in _DIGITS:
                shown.append(_literal([token]))
            elif left or token == "0":
                shown.append(left.pop() if left else "0")
        digits = "".join(left + shown[::-1])
    return Formatted(tidy(f"{before}{'-' if value < 0 else ''}{digits}{after}"), value, label)


def _with_places(least_before: int, least_after: int, value: float) -> Cell:
    """Keep the zeros of a code such as 1904.10. A whole number stays a number: see Table.words."""
    whole, _, fraction = as_text(value).partition(".")
    if not (whole.isdigit() and fraction.isdigit()):
        return value
    return Formatted(f"{whole.zfill(least_before)}.{fraction.ljust(least_after, '0')}", value)


def _date(day_zero: date, value: float) -> Cell:
    days = math.floor(value + _HALF_A_SECOND)
    if day_zero == DAY_ZERO and 0 < days <= _FALSE_LEAP_DAY:
        return (
            Day((day_zero + timedelta(days + 1)).isoformat()) if days < _FALSE_LEAP_DAY else IMPOSSIBLE_DATE
        )
    if not (date.min - day_zero).days <= days <= (date.max - day_zero).days:
        return IMPOSSIBLE_DATE
    return Day((day_zero + timedelta(days)).isoformat())
