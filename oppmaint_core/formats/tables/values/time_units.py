"""Units of time, as headers and cells name them."""

import re
import unicodedata
from typing import NamedTuple

from oppmaint_core.formats.tables.values.cells import folded
from oppmaint_core.formatting import DAYS_PER_MONTH, DAYS_PER_YEAR
from oppmaint_core.i18n import N_


class TimeUnit(NamedTuple):
    # It is English in flags and JSON. Pass it to `tr` when it is shown.
    name: str
    days: float

    def convert(self, amount: float, into: "TimeUnit") -> float:
        # Counted in seconds, so that 24 hours are exactly one day.
        return amount if into == self else amount * round(self.days * 86400) / round(into.days * 86400)


class TimedHeader(NamedTuple):
    """A column's header, taken apart: "FAN (h)" has the name "FAN" and the unit hours."""

    name: str
    unit: TimeUnit | None


SECONDS, MINUTES, HOURS = (
    TimeUnit(N_("seconds"), 1 / 86400),
    TimeUnit(N_("minutes"), 1 / 1440),
    TimeUnit(N_("hours"), 1 / 24),
)
DAYS, WEEKS = TimeUnit(N_("days"), 1), TimeUnit(N_("weeks"), 7)
MONTHS, YEARS = TimeUnit(N_("months"), DAYS_PER_MONTH), TimeUnit(N_("years"), DAYS_PER_YEAR)
UNITS = {unit.name: unit for unit in (MINUTES, HOURS, DAYS, WEEKS, MONTHS, YEARS)}

# These mean a unit wherever they stand in a header. They are in the languages of the month names.
_PLURALS = {
    SECONDS: "seconds secs sekunden secondes",
    MINUTES: "minutes mins minuten minutos minuti",
    HOURS: "hours hrs stunden betriebsstunden heures horas uren",
    DAYS: "days tage tagen jours días dias giorni dagen",
    WEEKS: "weeks wks wochen semaines semanas settimane weken",
    MONTHS: "months mths monate monaten mois meses mesi maanden",
    YEARS: "years yrs jahre jahren années ans años anos anni jaren",
}
# These mean a unit only at the end. "m", "j" and "s" are left out, since each has several meanings.
_SHORT = {
    SECONDS: "sec",
    MINUTES: "min minute",
    HOURS: "h hr hour std heure ore uur",
    DAYS: "d day tag jour",
    WEEKS: "w wk week",
    MONTHS: "mo mos mth month monat",
    YEARS: "y yr year jahr an jaar",
}
_BY_PLURAL = {word: unit for unit, words in _PLURALS.items() for word in words.split()}
_BY_WORD = _BY_PLURAL | {word: unit for unit, words in _SHORT.items() for word in words.split()}
_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_WORD = re.compile(r"[A-Z]?[^\W\dA-Z_]+|[^\W\d_]+")
_LEADING_IN = re.compile(r"(^|[\s_])(in|en)$", re.IGNORECASE)
_OTHER_MEASURE = re.compile(
    r"\b(cycles?|zyklen|km|miles?|starts|scans|shots|kh|khrs?|thousands?)\b"
    r"|\b1[ ,.]?000 ?[a-z]|[(\[][mjs][)\]]$"
)
_TITLE_UNIT = re.compile(r"(?:\b(?:in|en|units?:|are) |[(\[]|\b(?:operating|running|run) )(\w+)")
_PUNCTUATION = " _-/,:."


def unit_named(text: str) -> TimeUnit | None:
    """Give the unit that the whole text names, with or without brackets."""
    return _BY_WORD.get(folded(text).strip("()[] .").removeprefix("in "))


def split_unit(header: str) -> TimedHeader:
    """Find the unit in a header such as "FAN (h)", "age_years", "Time in hours" or "Hours at entry"."""
    header = unicodedata.normalize("NFKC", header).strip()
    if names_another_measure(header):
        return TimedHeader(header, None)
    if (brackets := _BRACKETS.search(header)) and (unit := unit_named(brackets[1])):
        return TimedHeader(header[: brackets.start()].strip(_PUNCTUATION), unit)
    for word in reversed(list(_WORD.finditer(header))):
        before, after = header[: word.start()], header[word.end() :]
        is_last = not after.strip(" .)]")
        # A capital letter at the end is part of a name, as in "Relay D".
        is_letter_of_name = len(word[0]) == 1 and (word[0].isupper() or before[-1:] not in _PUNCTUATION)
        known = _BY_WORD if is_last and not is_letter_of_name else _BY_PLURAL
        if (unit := known.get(word[0].casefold())) and not before.casefold().endswith("per "):
            name = f"{_LEADING_IN.sub('', before.rstrip(_PUNCTUATION + '(['))} {after.lstrip(')]')}"
            return TimedHeader(" ".join(name.strip(_PUNCTUATION).split()), unit)
    return TimedHeader(header, None)


def names_another_measure(header: str) -> bool:
    """Tell whether a header gives a measure that cannot be turned into days, such as cycles or "1000 h"."""
    return bool(_OTHER_MEASURE.search(folded(header).replace("_", " ")))


def unit_in_title(title: str) -> TimeUnit | None:
    """Give the unit that a line above the header speaks of, as "All ages in hours" or "Age (h)" does."""
    words = _TITLE_UNIT.findall(folded(title))
    return next(filter(None, map(_BY_PLURAL.get, words)), None) or (
        split_unit(title).unit if _BRACKETS.search(title) else _BY_PLURAL.get(folded(title))
    )
