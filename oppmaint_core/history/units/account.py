"""This merges a unit's facts into one account, in which each day in service and each repair counts once.

The bench and several logs may all report one visit. The sources are merged in order of precedence: the bench,
then logs of stays and events, then job logs.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from oppmaint_core.history.exports.claims import is_from_bench
from oppmaint_core.history.exports.versions import LONGEST_TURNAROUND
from oppmaint_core.history.records.repair import RecordedRepair, Source
from oppmaint_core.history.records.stay import RecordedStay
from oppmaint_core.history.units.facts import Facts
from oppmaint_core.history.units.precedence import Merged, OverruledRepair, OverruledStay, merge
from oppmaint_core.history.units.same_visit import same_visit, visit_between, visit_of_job
from oppmaint_core.history.units.time_in_service import TimeInService, reconcile
from oppmaint_core.history.units.travels import after_removals, less_idle_days, stays_between


@dataclass(frozen=True)
class Account:
    in_service: TimeInService
    # Those that count, in the order in which they happened.
    repairs: list[RecordedRepair]
    overruled_repairs: list[OverruledRepair] = field(default_factory=list)
    overruled_stays: list[OverruledStay] = field(default_factory=list)
    # The days on which a swap list has the unit taken out of a system.
    removals: list[date] = field(default_factory=list)


def account_of(facts: Facts) -> Account:
    """Merge the bench's records with the logs of stays and events, and the result with the job logs."""
    account = account_without_job_log(facts)
    if watched := facts.stays_watched_from:
        account = replace(account, in_service=replace(account.in_service, watched_from=watched))
    jobs = [entry for entry in facts.repairs if entry.repair.source is Source.JOB_LOG]
    circulation = facts.circulation
    if not jobs and not facts.sales and not facts.swaps:
        return account
    if account.repairs:
        jobs = _redated(jobs, account, facts)
    if facts.swaps:
        jobs = after_removals(jobs, facts)
    stays = _until_first_job(account, jobs, facts) + stays_between(facts, jobs)
    merged = Merged(stays)
    if account.in_service.stays or account.repairs:
        visits = [visit_of_job(job, facts.until) for job in jobs]
        better = [less_idle_days(entry, stays, circulation) for entry in account.in_service.stays]
        allows_for_travel = bool(circulation.transit_days or circulation.shelf_days)
        merged = merge(better, account.repairs, stays, visits, trust_estimates=allows_for_travel)
    account = _joined(account, merged, [*account.repairs, *jobs])
    watched = max(filter(None, (account.in_service.watched_from, facts.jobs_watched_from)), default=None)
    counted = account.in_service
    in_service = TimeInService(counted.stays, counted.conflicts, watched, facts.jobs_watched_from)
    removals = sorted(swap.day for swap, _ in facts.swaps if not swap.installed)
    return Account(in_service, account.repairs, account.overruled_repairs, account.overruled_stays, removals)


def account_without_job_log(facts: Facts) -> Account:
    """Merge the bench's records with the logs of stays and events."""
    repairs = [entry for entry in facts.repairs if entry.repair.source is not Source.JOB_LOG]

    def gives_way(entry: RecordedStay | RecordedRepair) -> bool:
        # What release 1 imported ranks with the bench, so that its ages stay as that release gave them.
        return not is_from_bench(entry[0]) and not facts.is_from_release_1(entry.record)

    from_bench = [entry for entry in repairs if entry.repair.source is Source.BENCH]
    bench_stays = [entry for entry in facts.stays if entry.stay.is_from_bench]
    has_bench = from_bench or bench_stays
    if not has_bench or not (any(map(gives_way, facts.stays)) or any(map(gives_way, repairs))):
        return Account(reconcile(facts.stays), repairs)
    bench = reconcile(bench_stays)
    logs = reconcile([entry for entry in facts.stays if not entry.stay.is_from_bench])
    logged = [entry for entry in logs.stays if gives_way(entry) and entry.stay.days is None]
    visits = [visit_between(e, logs.stays) for e in repairs if gives_way(e) and e.repair.is_visit]
    merged = merge(bench.stays, from_bench, logged, visits)
    merged.stays += [entry for entry in logs.stays if entry not in logged]
    watched = [day for day in (bench.watched_from, logs.watched_from) if day]
    so_far = TimeInService([], bench.conflicts + logs.conflicts, max(watched, default=None))
    return _joined(Account(so_far, []), merged, repairs)


def _joined(so_far: Account, merged: Merged, repairs: Sequence[RecordedRepair]) -> Account:
    """Give the account after a merge. A repair that overrules a job takes over its number and fault."""
    by_id = {entry.record.id: entry for entry in repairs}
    for visit, better in merged.overruled_repairs:
        logged, record = visit.entry
        del by_id[record.id]
        if logged.ages:  # keep the ages that the log states, since the bench may have stated none
            by_id[record.id] = RecordedRepair(replace(logged, failed=(), preventive=(), mended=()), record)
        for repair, own_record in better:
            filled = replace(repair, job=repair.job or logged.job, fault=repair.fault or logged.fault)
            filled.part_numbers = logged.part_numbers
            by_id[own_record.id] = RecordedRepair(filled, own_record)
    counted = reconcile(merged.stays)
    return Account(
        TimeInService(
            counted.stays, so_far.in_service.conflicts + counted.conflicts, so_far.in_service.watched_from
        ),
        sorted(by_id.values(), key=lambda entry: (entry.repair.moment, entry.record.id)),
        so_far.overruled_repairs + merged.overruled_repairs,
        so_far.overruled_stays + merged.overruled_stays,
    )


def _redated(jobs: list[RecordedRepair], account: Account, facts: Facts) -> list[RecordedRepair]:
    """Move a job to the bench's day if their numbers match but their dates are far apart, as by a typo."""
    visits = [visit_of_job(job, facts.until) for job in jobs]
    by_id = {job.record.id: job for job in jobs}
    for repair, _ in account.repairs:
        for visit in (
            same_visit(repair, account.in_service.stays, visits) if repair.source is Source.BENCH else ()
        ):
            job, record = visit.entry
            if visit.distance(repair.day) > LONGEST_TURNAROUND and (job.shipped or repair.day < job.day):
                moved = replace(job, day=repair.day, shipped=job.shipped and repair.day)
                by_id[record.id] = RecordedRepair(moved, record)
    return sorted(by_id.values(), key=lambda job: job.repair.day)


def _until_first_job(account: Account, jobs: Sequence[RecordedRepair], facts: Facts) -> list[RecordedStay]:
    """Close another log's open stay on the day of the first job, unless sales or swaps give that time."""
    if facts.sales or facts.swaps:
        return []
    received = jobs[0].repair.day
    earlier = [entry for entry in account.in_service.stays if entry.stay.start < received]
    if not earlier or not (last := earlier[-1]).stay.open:
        return []
    return [last._replace(stay=replace(last.stay, end=received, open=False))]
