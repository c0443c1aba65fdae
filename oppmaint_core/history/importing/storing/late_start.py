"""This finds whether a job log begins long after the first units, so that their early repairs are missing.

The Nelson-Aalen estimate of the hazard of a first return, by the unit's age, is taken from the time that the
log covers. It gives the number of units that should have come back before the log's first job. None did.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from itertools import accumulate
from typing import NamedTuple

# A complete log has so long a quiet start about once in a thousand times.
_MOST_EXPECTED = 7
QUIET_START_DAYS = 365


class FirstRun(NamedTuple):
    sold: date
    # The day of its first job, if it has one.
    back: date | None


def begins_late(units: Sequence[FirstRun], begins: date, until: date) -> bool:
    """Tell whether a log that has no job before `begins` must lack some."""
    runs = [unit for unit in units if unit.sold <= (unit.back or until)]
    unwatched = [(begins - unit.sold).days for unit in runs if unit.sold < begins]
    if max(unwatched, default=0) <= QUIET_START_DAYS:
        return False
    entries = sorted(max(0, (begins - unit.sold).days) for unit in runs)
    exits = sorted(((unit.back or until) - unit.sold).days for unit in runs)
    ages = sorted((unit.back - unit.sold).days for unit in runs if unit.back and unit.back > begins)
    at_risk = (bisect_right(entries, age) - bisect_left(exits, age) for age in ages)
    hazard = [0.0, *accumulate(1 / count for count in at_risk)]
    return sum(hazard[bisect_left(ages, age)] for age in unwatched) >= _MOST_EXPECTED
