"""This finds whether a job log begins long after the first units, so that their early repairs are missing.

The Nelson-Aalen estimate of the hazard of a first return, by the unit's age, is taken from the time that the
log covers. It gives the number of units that should have come back before the log's first job. None did.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from datetime import date
from itertools import accumulate
from typing import NamedTuple

from oppmaint_core.history.exports.claims import UnitClaims
from oppmaint_core.history.exports.index import ExportIndex
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.records.listing import LateStart
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale

# A complete log has so long a quiet start about once in a thousand times.
_MOST_EXPECTED = 7
QUIET_START_DAYS = 365


class FirstRun(NamedTuple):
    """These are the days of a unit's first shipment and of its first job, where it has them."""

    sold: date | None
    back: date | None


def first_run(unit: UnitClaims) -> FirstRun:
    sales = (claim.fact.day for claim in unit.standing if isinstance(claim.fact, Sale))
    jobs = (c.fact.day for c in unit.standing if c.subject == "jobs" and isinstance(c.fact, Repair))
    return FirstRun(min(sales, default=None), min(jobs, default=None))


def first_sale(units: Sequence[FirstRun]) -> date:
    return min((unit.sold for unit in units if unit.sold), default=date.max)


def first_job(units: Sequence[FirstRun]) -> date:
    return min((unit.back for unit in units if unit.back), default=date.max)


def find_late_start(
    index: ExportIndex, units: Sequence[FirstRun], of_another_type: date | None = None
) -> date | None:
    """Find a late start that is not on file yet. A type too small to show it takes that `of_another_type`."""
    coverage, logs = coverage_of(index), index.of_subject["jobs"] | index.of_subject["sales"]
    is_settled = coverage.watched_from or not logs & index.of_this_release
    if is_settled or not coverage.until or first_job(units) == date.max:
        return None
    begins = min([first_job(units), *(each.first for each in index.each(index.of_subject["jobs"]))])
    if of_another_type and (of_another_type - first_sale(units)).days > QUIET_START_DAYS:
        return min(begins, of_another_type)
    return begins if _lacks_jobs(units, begins, coverage.until) else None


def late_start_on(day: date, index: ExportIndex) -> LateStart:
    """Make the finding depend on the earliest job log and sales list, so that undoing either voids it."""
    of_subjects = (index.of_subject[subject] & index.of_this_release for subject in ("jobs", "sales"))
    earliest = [min(index.each(exports), key=lambda x: (x.first, x.id)) for exports in of_subjects if exports]
    return LateStart(day=day, listings=tuple(each.id for each in earliest))


def _lacks_jobs(units: Sequence[FirstRun], begins: date, until: date) -> bool:
    """Tell whether a log that has no job before `begins` must lack some."""
    runs = [(sold, back) for sold, back in units if sold and sold <= (back or until)]
    unwatched = [(begins - sold).days for sold, _ in runs if sold < begins]
    if max(unwatched, default=0) <= QUIET_START_DAYS:
        return False
    entries = sorted(max(0, (begins - sold).days) for sold, _ in runs)
    exits = sorted(((back or until) - sold).days for sold, back in runs)
    ages = sorted((back - sold).days for sold, back in runs if back and back > begins)
    at_risk = (bisect_right(entries, age) - bisect_left(exits, age) for age in ages)
    hazard = [0.0, *accumulate(1 / count for count in at_risk)]
    return sum(hazard[bisect_left(ages, age)] for age in unwatched) >= _MOST_EXPECTED
