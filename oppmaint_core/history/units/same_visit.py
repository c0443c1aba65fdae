"""These rules find the logged visit to the workshop that a better record, usually the bench's, is about.

This is record linkage by fixed rules. The job number is tried first, and then the dates. Neither links two
records between which the unit is known to have been in service.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import NamedTuple

from oppmaint_core.history.exports.versions import LONGEST_TURNAROUND, same_job_number
from oppmaint_core.history.records.repair import RecordedRepair, Repair
from oppmaint_core.history.records.stay import RecordedStay, Stay
from oppmaint_core.history.units.time_in_service import DAYS_OF_ROUNDING

# How long before a unit was booked in, or after it was booked out, its repair may have been recorded.
LATE_PAPERWORK = timedelta(days=14)


class LoggedVisit(NamedTuple):
    """This is a log's repair, with the days between which the unit was out of service for it."""

    entry: RecordedRepair
    arrived: date
    # None while the log does not have the unit back in service.
    left: date | None
    # The last day that can belong to this visit.
    latest: date
    # A job log would have any later visit that was made before this day.
    log_until: date | None = None

    def distance(self, day: date) -> timedelta:
        return max(self.arrived - day, day - self.latest, timedelta(0))


def visit_of_job(entry: RecordedRepair, until: date | None) -> LoggedVisit:
    job = entry.repair
    latest = job.shipped or max(job.day + LONGEST_TURNAROUND, until or job.day)
    return LoggedVisit(entry, job.day, job.shipped, latest, until)


def visit_between(entry: RecordedRepair, stays: Sequence[RecordedStay]) -> LoggedVisit:
    """Place a repair of the stays or events form between the stays of its log."""
    day = entry.repair.day
    if any(stay.start < day and (day < stay.end or stay.open) for stay, _ in stays):
        return LoggedVisit(entry, day, day, day)
    removed = max((stay.end for stay, _ in stays if stay.end <= day), default=day)
    left = min((stay.start for stay, _ in stays if stay.start >= day), default=None)
    return LoggedVisit(
        entry, max(removed, day - LONGEST_TURNAROUND), left, min(left or date.max, day + LONGEST_TURNAROUND)
    )


def fits_after(stay: Stay, visit: LoggedVisit) -> bool:
    """Tell whether the unit can have run this long between the logged visit and the end of the stay."""
    available = (stay.end - visit.arrived).days + DAYS_OF_ROUNDING
    return stay.start >= visit.arrived and 0 < stay.length <= available


def is_late_paperwork(repair: Repair, last_stay: Stay, visit: LoggedVisit) -> bool:
    """Tell whether the bench recorded the logged job itself, just after the log had shipped the unit.

    Nobody stated that the unit ran again, the bench has all the job's parts and no other failure, and an
    export from after that day is on file. Had the unit come back, that export would have a nearer job.
    """
    listed = _components(visit.entry.repair.replaced)
    same_work = _components(repair.failed) <= listed <= _components(repair.replaced)
    exported_since = visit.log_until is not None and visit.log_until > repair.day
    return last_stay.end_assumed and same_work and exported_since and by_dates(repair, visit)


def _components(pieces: Iterable[str]) -> set[str]:
    return {name.partition("#")[0].casefold() for name in pieces}


def ran_since(repair: Repair, last_stay: Stay | None, visit: LoggedVisit) -> bool:
    """Tell whether the bench recorded time in service after the logged visit, making this a new return."""
    if not last_stay or not fits_after(last_stay, visit) or (visit.left and repair.day <= visit.left):
        return False
    if is_late_paperwork(repair, last_stay, visit):
        return False
    # Under the same job number, only a running time that was stated for a shipped unit shows that.
    stated = bool(visit.left) and not last_stay.is_provisional
    return stated or not same_job_number(repair, visit.entry.repair)


def came_back(repair: Repair, visit: LoggedVisit, visits: Sequence[LoggedVisit]) -> bool:
    """Tell whether the repair belongs to a later return, although it has this job's number.

    The bench fills in the number of a job that the last export had open. That job may have been shipped
    since.
    """
    if not visit.left or repair.day <= visit.left or not by_job_number(repair, visit):
        return False
    since = repair.day - visit.left
    if visit.log_until and visit.log_until < repair.day:  # the log could not have the return yet
        return since > LATE_PAPERWORK
    later = (other for other in visits if other.arrived > visit.arrived)
    return any(
        other.distance(repair.day) < since
        or (_has_its_failure(other, repair) and not _has_its_failure(visit, repair))
        for other in later
        if other.distance(repair.day) <= LATE_PAPERWORK
    )


def _has_its_failure(visit: LoggedVisit, repair: Repair) -> bool:
    return _components(repair.failed) <= _components(visit.entry.repair.replaced)


def by_job_number(repair: Repair, visit: LoggedVisit) -> bool:
    return same_job_number(repair, visit.entry.repair)


def by_dates(repair: Repair, visit: LoggedVisit) -> bool:
    """Tell whether the repair lies within the logged visit or, unless both have job numbers, close to it."""
    numbered = repair.job and visit.entry.repair.job
    return visit.distance(repair.day) <= (timedelta(0) if numbered else LATE_PAPERWORK)


def same_visit(
    repair: Repair, stays: Sequence[RecordedStay], visits: Sequence[LoggedVisit]
) -> list[LoggedVisit]:
    """Find what the log has of the visit at which `repair` was made. `stays` are those recorded with it."""
    from_bench = (stay for stay, _ in stays if 0 < stay.step <= repair.step)
    last_stay = max(from_bench, key=lambda stay: stay.span[1], default=None)
    possible = [v for v in visits if not ran_since(repair, last_stay, v) and not came_back(repair, v, visits)]
    if any(came_back(repair, visit, visits) for visit in visits):
        repair = replace(repair, job="")
    for rule in (by_job_number, by_dates):
        if found := [visit for visit in possible if rule(repair, visit)]:
            nearest = min(found, key=lambda v: (v.distance(repair.day), -v.arrived.toordinal()))
            # A log may spread the parts of one visit over several days.
            return [visit for visit in found if visit.arrived == nearest.arrived]
    return []
