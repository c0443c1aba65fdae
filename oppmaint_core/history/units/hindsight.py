"""This gives a unit's history as it stood at an earlier time, without what came to be known later."""

from dataclasses import replace
from datetime import date

from oppmaint_core.history.records.repair import RecordedRepair, Source
from oppmaint_core.history.records.stay import Moment, RecordedStay, Stay
from oppmaint_core.history.units.account import Account, account_of
from oppmaint_core.history.units.facts import Facts


def account_until(account: Account, day: date) -> Account:
    """Cut an account off at the end of a day. A stay that was then running is left open."""
    stays = [
        RecordedStay(_stay_until(stay, day), record)
        for stay, record in account.in_service.stays
        if stay.start <= day
    ]
    repairs = [_job_until(entry, day) for entry in account.repairs if entry.repair.day <= day]
    removals = [removed for removed in account.removals if removed <= day]
    return Account(replace(account.in_service, stays=stays), repairs, removals=removals)


def _stay_until(stay: Stay, day: date) -> Stay:
    if stay.end <= day:
        return stay
    if stay.days is None:
        return replace(stay, end=day, open=True, step=0, end_assumed=False)
    # Only the total is known, so the days run are spread evenly over the time in which they lay.
    share = (day - stay.start).days / (stay.end - stay.start).days
    return replace(stay, end=day, open=True, step=stay.start_step + 1, days=share * stay.days)


def _job_until(entry: RecordedRepair, day: date) -> RecordedRepair:
    shipped_later = entry.repair.shipped and entry.repair.shipped > day
    return _not_shipped(entry) if shipped_later else entry


def _not_shipped(entry: RecordedRepair) -> RecordedRepair:
    return entry._replace(repair=replace(entry.repair, shipped=None))


def still_in_workshop(facts: Facts, today: date) -> Facts:
    """Take a unit that the log ships today, or later, to be in the workshop: it is on the bench."""
    repairs = [_not_shipped(e) if (e.repair.shipped or date.min) >= today else e for e in facts.repairs]
    return replace(facts, repairs=repairs)


def facts_before_visit(facts: Facts, visit: Moment) -> Facts:
    """Leave out a bench visit and all that followed it, so that its record can be corrected."""
    day, step = visit
    logged_too = {
        each.visit.entry.record.id
        for each in account_of(facts).overruled_repairs
        if any(repair.moment == visit for repair, _ in each.better)
    }
    # If the bench had to ask for the time in service, the log did not have this visit yet.
    was_asked = any(stay.step == step for stay, _ in facts.stays)
    repairs = []
    for entry in facts.repairs:
        if entry.record.id in logged_too:
            if entry.repair.source is Source.JOB_LOG and entry.repair.day <= day and not was_asked:
                repairs.append(_not_shipped(entry))
        elif entry.repair.day <= day and entry.repair.step < step:
            repairs.append(entry)
    stays = [
        RecordedStay(stay, record)
        for stay, record in facts.stays
        if (stay.start if stay.open else stay.end) <= day and stay.step < step
    ]
    sales = [entry for entry in facts.sales if entry.sale.day <= day]
    swaps = [e for e in facts.swaps if e.swap.day < day or (e.swap.day == day and not e.swap.installed)]
    until = facts.until and min(facts.until, day)
    return replace(facts, stays=stays, repairs=repairs, sales=sales, swaps=swaps, until=until)
