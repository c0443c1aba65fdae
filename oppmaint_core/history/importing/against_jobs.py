"""These rules set a unit's jobs and first shipment against those on file. docs/importing.md lists them."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from oppmaint_core.history.importing.log import Log, Logged
from oppmaint_core.history.importing.plan import Absent, Comparison
from oppmaint_core.history.importing.stored_unit import Stored, StoredUnit
from oppmaint_core.history.importing.wording import capital, difference, name_of
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.units.jobs import carries_on, job_keys, same_time_in_workshop, same_work

_BY_DAY = attrgetter("fact.day", "row")


class _OldJob(NamedTuple):
    job: Repair
    stored: Stored


class _OtherDays:
    """These are a unit's jobs on file for whose days the files have no job. Each may have been re-dated."""

    def __init__(self, jobs: Sequence[_OldJob]) -> None:
        """The jobs must be in the order of their days. They are indexed, since a unit may have thousands."""
        self.left = dict(enumerate(jobs))
        self._days = [job.day.toordinal() for job, _ in jobs]
        self._longest = max((((job.shipped or job.day) - job.day).days for job, _ in jobs), default=0)
        self._by_number = defaultdict(list)
        for index, (job, _) in enumerate(jobs):
            for key in job_keys(job.job):
                self._by_number[key].append(index)

    def take_versions_of(self, job: Repair) -> list[_OldJob]:
        """Take out those that have the job's number or overlap its time in the workshop."""
        if not self.left:
            return []
        first = bisect_left(self._days, job.day.toordinal() - self._longest)
        near = range(first, bisect_right(self._days, (job.shipped or job.day).toordinal()))
        found = {at for at in near if at in self.left and same_time_in_workshop(job, self.left[at].job)}
        found.update(at for key in job_keys(job.job) for at in self._by_number.pop(key, ()))
        return [self.left.pop(at) for at in sorted(found) if at in self.left]


def job_of(logged: Logged) -> Repair:
    assert isinstance(logged.fact, Repair)
    return logged.fact


def without_overlaps(log: Log, jobs: list[Logged]) -> list[Logged]:
    """Put one unit's jobs in order, and reject any that has it received while it was in the workshop."""
    kept: list[Logged] = []
    for logged in sorted(jobs, key=_BY_DAY):
        job = job_of(logged)
        if not kept or not same_time_in_workshop(before := job_of(kept[-1]), job):
            kept.append(logged)
        elif carries_on(job, before):  # two exports were given together
            kept[-1] = logged
        elif not same_work(job, before) and not carries_on(before, job):
            until = f", shipped on {before.shipped}," if before.shipped else ""
            where = log.row_name(kept[-1].row)
            log.reject([logged.row], f"{capital(name_of(job))} overlaps {name_of(before)}{until} in {where}.")
    return kept


def repeats(job: Repair, old: Repair) -> bool:
    """The job is on file as it stands, or with more of its texts."""
    if job == old:
        return True
    texts = ((job.job, old.job), (job.fault, old.fault), (job.technician, old.technician))
    return same_work(job, old) and all(new in ("", before) for new, before in texts)


def is_older_report(job: Repair, old: Repair, comparison: Comparison) -> bool:
    """The file has the job still open, and a later export has already carried it on."""
    should_know = comparison.reconcile and (old.shipped or date.min) <= comparison.as_of
    return carries_on(old, job) and not carries_on(job, old) and not should_know


def brings_up_to_date(job: Repair, old: Repair) -> bool:
    """The job was open and now has more, or only its texts differ. That needs no reconciling."""
    return carries_on(job, old) or same_work(job, old)


def compare_jobs(comparison: Comparison, jobs: Sequence[Logged], unit: StoredUnit) -> None:
    """Find each job's versions on file: by its day, else by its number or its time in the workshop."""
    if not unit.jobs and not unit.withdrawn:
        comparison.plan.adds += jobs
        return
    if [job for job, _ in unit.jobs] == [job for job, _ in jobs]:  # as in most weeks
        comparison.keep([unit.stored(job, record) for job, record in unit.jobs], facts=len(jobs))
        return
    on_file = [_OldJob(job, unit.stored(job, record)) for job, record in unit.jobs]
    by_day: dict[date, list[_OldJob]] = {job_of(logged).day: [] for logged in jobs}
    others = _OtherDays([old for old in on_file if old.job.day not in by_day])
    for old in on_file:
        if old.job.day in by_day:
            by_day[old.job.day].append(old)
    for logged in jobs:
        job = job_of(logged)
        versions = by_day.pop(job.day, []) + others.take_versions_of(job)
        _settle(comparison, logged, sorted(versions, key=lambda old: old.job.day), unit)
    absent = others.left.values()
    comparison.absent += [Absent(stored, job.day, job.shipped or date.max) for job, stored in absent]


def _settle(comparison: Comparison, logged: Logged, versions: Sequence[_OldJob], unit: StoredUnit) -> None:
    job, stored = job_of(logged), [old.stored for old in versions]
    if unit.is_withdrawn(job):
        comparison.keep([])
    elif not versions:
        comparison.plan.adds.append(logged)
    elif same := [old.stored for old in versions if repeats(job, old.job)]:
        comparison.keep(same)
        if comparison.reconcile:  # another bench may have imported another version
            comparison.plan.drops += tuple(old for old in stored if old not in same)
    elif any(is_older_report(job, old.job, comparison) for old in versions):
        comparison.meet(stored)
        comparison.keep([])
    else:
        rivals = [old.job for old in versions if not brings_up_to_date(job, old.job)]
        cause = f"It would change what is on file. {difference(rivals[0], job)}." if rivals else ""
        if not rivals or comparison.may_overrule(stored, [logged.row], cause):
            comparison.change(logged, stored)


def is_later_shipment(day: date, first: date, unit: StoredUnit) -> bool:
    """The unit has been in the workshop since the shipment on file, so this one is no correction of it."""
    return any(first <= job.day <= day for job, _ in unit.jobs)


def compare_sale(comparison: Comparison, logged: Logged | None, unit: StoredUnit) -> None:
    on_file = {sale.day: unit.stored(sale, record) for sale, record in unit.facts.sales}
    if logged is None:
        comparison.absent += [Absent(stored, day, day) for day, stored in on_file.items()]
        return
    sale = logged.fact
    assert isinstance(sale, Sale)
    if unit.is_withdrawn(sale) or (on_file and is_later_shipment(sale.day, max(on_file), unit)):
        comparison.keep([on_file[sale.day]] if sale.day in on_file else [])
    elif sale.day in on_file:
        comparison.keep([on_file.pop(sale.day)])
        comparison.plan.drops += tuple(on_file.values()) if comparison.reconcile else ()
    elif not on_file:
        comparison.plan.adds.append(logged)
    else:
        cause = f"First shipped on {sale.day}, but {min(on_file)} is on file."
        if comparison.may_overrule(list(on_file.values()), [logged.row], cause):
            comparison.change(logged, list(on_file.values()))
