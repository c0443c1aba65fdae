"""Each piece's age on the bench, where it comes from, and why it may be wrong."""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import lru_cache
from statistics import median
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import (
    age_text,
    has_unit,
    parse_typed_age,
    parse_typed_date,
    stored_age_text,
)
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.timeline import Timeline, build_timeline
from oppmaint_core.i18n import language, tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.bench.known_unit import KnownUnit
from oppmaint_core.workflows.bench.visit import Visit

# A bare number up to this may have been meant as years.
_MOST_YEARS = 30
# A bare number from this up to the present year is a year, and no count of days.
_FIRST_YEAR = 1980
# A stored build date is this, and then the date in ISO 8601 to the year, the month or the day.
_BUILT = "@"
_UNITS_SAMPLED = 100
# After a dot a month has two digits, since 2000.5 is a number.
_YEAR_AND_MONTH = re.compile(
    r"((?P<before>\d\d?)[-/.])?(?P<year>\d{4})(([-/]|\.(?=\d\d))(?P<after>\d\d?))?", re.ASCII
)


class BenchAge(NamedTuple):
    days: float | None
    source: str
    estimated: bool = False
    # Why the typed text cannot be read.
    problem: str = ""
    # True if one of the component's pieces has this age, but no record says that it is this one.
    position_assumed: bool = False
    # The days by which it may be older, because no record says which of several pieces was replaced.
    maybe_older: float = 0.0
    is_from_build_date: bool = False

    @property
    def full_source(self) -> str:
        return (
            tr("{source}; not sure which one it is", source=self.source)
            if self.position_assumed
            else self.source
        )


def entered_age(text: str, today: date) -> str:
    """Give a typed time or build date in the form that a visit keeps, which every language reads alike.

    Text that cannot be read is given back as it is, so that the slip can be shown and put right.
    """
    guess, typed = "~" * text.lstrip().startswith("~"), text.strip(" ~")
    if built := build_date(typed, today):
        return _BUILT + built
    with suppress(InputError):
        days = parse_typed_age(typed)
        return guess + (stored_age_text(days) if has_unit(typed) else f"{days:.2f}".removesuffix(".00"))
    return text.strip()


def build_date(text: str, today: date) -> str:
    """Read "2016", "03/2016" or a whole date as ISO 8601. The result is empty if the text is no such date."""
    if parts := _YEAR_AND_MONTH.fullmatch(text):
        month = parts["before"] or parts["after"]
        if _FIRST_YEAR <= int(parts["year"]) <= today.year and 1 <= int(month or 1) <= 12:
            return f"{parts['year']}-{int(month):02}" if month else parts["year"]
    with suppress(InputError):
        return parse_typed_date(text).isoformat()
    return ""


def editable_age(stored: str) -> str:
    """Give a kept age as text that can be typed back."""
    if stored.startswith(_BUILT):
        return stored.removeprefix(_BUILT)
    try:
        return age_text(parse_typed_age(stored))
    except InputError:
        return stored


def read_age(stored: str, today: date) -> BenchAge:
    """Read a kept age. All the time since a build date counts as running, so that age is an estimate."""
    return _read_age(stored, today, language())


# Every entry reads all the ages again, on the window's thread.
@lru_cache(maxsize=4096)
def _read_age(stored: str, today: date, _language: str) -> BenchAge:
    try:
        if not (built := re.fullmatch(rf"{_BUILT}(\d{{4}})(?:-(\d\d))?(?:-(\d\d))?", stored)):
            return BenchAge(parse_typed_age(stored), tr("Entered"))
        year, month, day = (int(part or 0) for part in built.groups())
        since_start = (today - date(year, month or 1, day or 1)).days
        if since_start < 0 or year < _FIRST_YEAR:
            raise InputError(tr("It cannot have been built in {date}.", date=editable_age(stored)))
    except (InputError, ValueError) as error:
        return BenchAge(None, tr("Entered"), problem=str(error))
    # Of a year or a month, the middle is taken.
    span = 0 if day else fmt.DAYS_PER_MONTH if month else fmt.DAYS_PER_YEAR
    days = round(since_start - min(span, since_start) / 2)
    return BenchAge(
        float(days), tr("Built {date}", date=editable_age(stored)), estimated=True, is_from_build_date=True
    )


def usual_age(store: Store, unit_type: UnitType, pieces: Sequence[str]) -> float | None:
    """Give the median age of these pieces in a sample of the units on file, in whole years or months."""
    serials = store.serial_keys(unit_type.part_number)
    sample = store.of_units(unit_type.part_number, serials[:: 1 + len(serials) // _UNITS_SAMPLED])
    ages = (build_timeline(unit_type, records).ages() for records in sample)
    if not (known := [days for each in ages for piece in pieces if (days := each[piece])]):
        return None
    usual = median(known)
    step = fmt.DAYS_PER_YEAR if usual > 2 * fmt.DAYS_PER_YEAR else fmt.DAYS_PER_MONTH
    return step * max(1, round(usual / step))


def ages_on_bench(known_unit: KnownUnit, timeline: Timeline, visit: Visit) -> dict[str, BenchAge]:
    """Give each piece's age. One that was typed goes before the one from history."""
    ages = {}
    for name in known_unit.pieces:
        typed = visit.typed_ages.get(name)
        age = read_age(typed, known_unit.day) if typed else _age_on_file(timeline.lives[name][-1])
        if name in visit.estimated and age.days is not None and not age.estimated:
            age = age._replace(estimated=True, source=tr("Estimated") if typed else age.source)
        ages[name] = age
    for component in known_unit.unit_type.components:
        assumed = [name for name in component.piece_ids if ages[name].position_assumed]
        if len({ages[name].days for name in assumed}) < 2:  # pieces of one age may be anywhere
            ages.update({name: ages[name]._replace(position_assumed=False) for name in assumed})
    return ages


def _age_on_file(life: Life) -> BenchAge:
    return BenchAge(
        life.age,
        life.source(),
        estimated=life.age is not None and life.is_estimate,
        position_assumed=life.position_assumed,
        maybe_older=life.maybe_older if math.isfinite(life.maybe_older) else 0.0,
    )


def typing_doubts(
    known_unit: KnownUnit, visit: Visit, ages: Mapping[str, BenchAge], on_file: Mapping[str, float | None]
) -> list[str]:
    """Point out typed ages that may be slips, since a wrong age looks like any other."""
    overruled, bare = [], []
    for name, piece in known_unit.pieces.items():
        if name not in visit.typed_ages or (days := ages[name].days) is None:
            continue
        if (known := on_file.get(name)) is not None:
            if abs(days - known) > 1:
                overruled.append(f"{piece.label} ({fmt.age(known)} → {fmt.age(days)})")
        elif 0 < days <= _MOST_YEARS and visit.typed_ages[name].replace(".", "").isdigit():
            bare.append(f"{piece.label} ({fmt.plain_number(days)})")
    doubts = (
        overruled and tr("Age changed by hand: {parts}.", parts=fmt.listing(overruled, 3)),
        bare and tr("Taken as days, not years: {parts}.", parts=fmt.listing(bare, 3)),
    )
    return [doubt for doubt in doubts if doubt]
