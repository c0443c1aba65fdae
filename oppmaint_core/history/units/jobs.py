"""A job log gives times in the workshop. The times in service between them are worked out here.

They are never stored, so sales lists and exports may arrive, and be undone, in any order.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.records.repair import RecordedRepair, Repair
from oppmaint_core.history.records.sale import RecordedSale
from oppmaint_core.history.records.stay import RecordedStay, Stay
from oppmaint_core.history.units.facts import Imports

# Between the numbers of several jobs that a unit had at one visit.
JOB_SEPARATOR = ", "


def same_job_number(first: Repair, second: Repair) -> bool:
    """Tell whether both have a job number and it is the same, whatever its case and punctuation."""
    return bool(first.job and second.job and job_keys(first.job) & job_keys(second.job))


def job_keys(numbers: str) -> set[str]:
    """Give the job numbers of one visit in the form in which they are compared."""
    keys = ("".join(filter(str.isalnum, each)) for each in numbers.casefold().split(JOB_SEPARATOR))
    return {key.lstrip("0") for key in keys} - {""}


def same_time_in_workshop(first: Repair, second: Repair) -> bool:
    """Tell whether two jobs overlap. One that was never shipped is known only for its first day."""
    earlier, later = (first, second) if first.day <= second.day else (second, first)
    return later.day == earlier.day or later.day < (earlier.shipped or earlier.day)


def carries_on(later: Repair, earlier: Repair) -> bool:
    """Tell whether `later` has all that `earlier` had while the unit was still in the workshop."""
    parts = Counter(later.failed + later.preventive)
    still_open = not earlier.shipped and not earlier.outcome
    return still_open and later.day == earlier.day and parts >= Counter(earlier.failed + earlier.preventive)


def same_work(first: Repair, second: Repair) -> bool:
    """Tell whether two versions of a job give the same ages and failures. Their texts may differ."""
    return all(getattr(first, key) == getattr(second, key) for key in ("day", "shipped", "outcome")) and (
        sorted(first.failed),
        sorted(first.preventive),
    ) == (
        sorted(second.failed),
        sorted(second.preventive),
    )


class RivalJobs(NamedTuple):
    counted: RecordedRepair
    rival: RecordedRepair

    @property
    def disagree(self) -> bool:
        counted, rival = self.counted.repair, self.rival.repair
        return not (same_work(counted, rival) or carries_on(counted, rival))


def one_of_each_job(
    jobs: Sequence[RecordedRepair], imports: Imports
) -> tuple[list[RecordedRepair], list[RivalJobs]]:
    """Count each job once, where benches imported different exports. A shipped and later version wins."""
    listed = {job.record.id: {(e.number, e.import_id) for e in imports.listing(job.record)} for job in jobs}
    if len(jobs) < 2 or set.intersection(*listed.values()):
        return list(jobs), []

    def rank(job: RecordedRepair) -> tuple[object, ...]:
        return bool(job.repair.shipped), max(listed[job.record.id], default=(0, "")), job.record.id

    def are_one(first: RecordedRepair, second: RecordedRepair) -> bool:
        # One export may well use a job number again when a unit comes back.
        return not listed[first.record.id] & listed[second.record.id] and (
            same_job_number(first.repair, second.repair) or same_time_in_workshop(first.repair, second.repair)
        )

    counted: list[RecordedRepair] = []
    rivals = []
    for job in sorted(jobs, key=rank, reverse=True):
        if kept := next((other for other in counted if are_one(other, job)), None):
            rivals.append(RivalJobs(kept, job))
        else:
            counted.append(job)
    return sorted(counted, key=lambda job: job.repair.day), rivals


def stays_between(
    sales: Sequence[RecordedSale], jobs: Sequence[RecordedRepair], until: date | None
) -> list[RecordedStay]:
    """Give a stay from each shipment to the next job, and an open one after the last shipment.

    Each goes with the record of the sale or job that began it. The jobs must be in the order of their days.
    """
    stays = []
    received = [job.day for job, _ in jobs]
    if sales:
        sale, record = min(sales, key=lambda entry: entry.sale.day)
        # A sale after a job cannot be the first shipment, so the unit's beginning stays unknown.
        if not received or sale.day <= received[0]:
            stays.append(RecordedStay(_stay(sale.day, received[:1], until, from_new=True), record))
    for index, (job, record) in enumerate(jobs):
        back = received[index + 1 : index + 2]
        if job.outcome:
            continue
        if job.shipped:
            stays.append(RecordedStay(_stay(job.shipped, back, until, from_new=False), record))
        elif back:  # it came back, so it had left, on a day that nobody noted
            stays.append(RecordedStay(Stay(job.day, back[0], from_new=False, estimated=True), record))
    return stays


def _stay(shipped: date, back: Sequence[date], until: date | None, *, from_new: bool) -> Stay:
    end = back[0] if back else until or shipped
    return Stay(shipped, max(shipped, end), open=not back, from_new=from_new)
