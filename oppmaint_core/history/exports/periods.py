"""This gives the time that a type's job logs and swap lists cover. A failure is known only within it."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from oppmaint_core.history.exports.index import ExportIndex, Exports


class CoveredPeriod(NamedTuple):
    first: date
    last: date


class Coverage(NamedTuple):
    # A unit that was shipped is known to have run until this day.
    until: date | None
    # Whether that day comes from this release's exports. Release 2 stored one for each unit.
    is_current: bool
    # The job log records no failures before this day.
    watched_from: date | None
    swaps: CoveredPeriod | None


@lru_cache(maxsize=256)
def coverage_of(index: ExportIndex) -> Coverage:
    """Give the time that a type's exports cover. A job log sets its end, even if a sales list is newer."""
    dated = index.of_this_release | index.named(each.id for each in index.listings if each.dated)
    jobs, swaps, sales = (index.of_subject[subject] & dated for subject in ("jobs", "swaps", "sales"))
    deciding = jobs or swaps or sales
    swap_period = (
        CoveredPeriod(min(each.first for each in index.each(swaps)), index.day_of(swaps)) if swaps else None
    )
    return Coverage(
        index.day_of(deciding) if deciding else None,
        bool(deciding & index.of_this_release),
        stated_watch(index, jobs | sales) or index.fleet_facts.late_start,
        swap_period,
    )


def stated_watch(index: ExportIndex, exports: Exports) -> date | None:
    """Give the day from which failures were recorded, from the newest of these exports that states one."""
    for listing in index.each(exports & index.stating_failures_from):
        return listing.failures_from
    return None
