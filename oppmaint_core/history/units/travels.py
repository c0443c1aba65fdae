"""A unit's times in service are worked out here from its sale, its jobs and its swaps.

They are never stored, so sales lists and exports may arrive, and be undone, in any order. A swap list gives
the days of installation and removal. Where it does not, the type's typical days on the shelf and in transit
are taken off the time between two jobs, and the stay is marked as an estimate.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby
from typing import NamedTuple

from oppmaint_core.history.exports.periods import CoveredPeriod
from oppmaint_core.history.records.circulation import Circulation, RecordedSwap
from oppmaint_core.history.records.repair import RecordedRepair
from oppmaint_core.history.records.stay import RecordedStay, Stay
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.units.facts import Facts
from oppmaint_core.history.units.same_visit import LATE_PAPERWORK


class _Departure(NamedTuple):
    """This is the latest sale, installation or shipment: the event from which the unit's next stay begins."""

    day: date
    record: Record
    # It was installed on that day. Otherwise it left the workshop, perhaps for the shelf.
    installed: bool
    from_new: bool = False
    # False for a job with no date of shipping. `day` is then the day on which it was received.
    is_dated: bool = True


def after_removals(jobs: Sequence[RecordedRepair], facts: Facts) -> list[RecordedRepair]:
    """Move a job to the day of removal if its order was opened while the unit was still at the customer's."""
    moved = {}
    events = list(_in_order(jobs, facts.swaps))
    for before, job, then in zip([None, *events], events, events[1:], strict=False):
        was_running = before.swap.installed if isinstance(before, RecordedSwap) else before is None
        if was_running and isinstance(job, RecordedRepair) and isinstance(then, RecordedSwap):
            day, shipped, removed = job.repair.day, job.repair.shipped, then.swap.day
            if not then.swap.installed and removed <= max(shipped or date.max, day + LATE_PAPERWORK):
                later = replace(job.repair, day=removed, shipped=shipped and max(shipped, removed))
                moved[job.record.id] = job._replace(repair=later)
    return [moved.get(job.record.id, job) for job in jobs]


def _in_order(
    jobs: Sequence[RecordedRepair], swaps: Sequence[RecordedSwap]
) -> Iterator[RecordedRepair | RecordedSwap]:
    """Put jobs and swaps in order. Within a day, a running unit is removed, repaired and installed."""
    if not swaps:
        yield from jobs
        return
    events: list[RecordedRepair | RecordedSwap] = [*jobs, *swaps]
    is_idle = False
    for _, of_one_day in groupby(sorted(events, key=lambda event: event[0].day), lambda event: event[0].day):
        today = sorted(of_one_day, key=lambda event: (_order_in_day(event), event.record.id))
        if is_idle and _order_in_day(today[0]) < 0 < _order_in_day(today[-1]):
            # It failed on the day of its installation, so that came first.
            today.insert(0, today.pop())
        is_idle = _order_in_day(today[-1]) <= 0
        yield from today


def _order_in_day(event: RecordedRepair | RecordedSwap) -> int:
    return 0 if isinstance(event, RecordedRepair) else 1 if event.swap.installed else -1


def stays_between(facts: Facts, jobs: Sequence[RecordedRepair]) -> list[RecordedStay]:
    """Give the unit's stays, each with the record that began it. The jobs must be sorted by day."""
    stays = []
    events = list(_in_order(jobs, facts.swaps))
    away: _Departure | None = None
    if facts.sales:
        sale, record = min(facts.sales, key=lambda entry: (entry.sale.day, entry.record.id))
        # A sale after a job or a swap cannot be the first shipment, so the unit's beginning stays unknown.
        if not events or sale.day <= events[0][0].day:
            away = _Departure(sale.day, record, installed=True, from_new=True)
            events = _first_day_from_new(events, sale.day)
    for event in events:
        if isinstance(event, RecordedRepair):
            job = event.repair
            stays += (
                [_closed(away, job.day, facts.circulation, facts.circulation.transit_days)] if away else []
            )
            left = _Departure(
                job.shipped or job.day, event.record, installed=False, is_dated=bool(job.shipped)
            )
            away = None if job.outcome else left
        elif event.swap.installed:
            unused = away is not None and _waited_as_new(away, facts)
            if away and away.installed and not unused:
                stays.append(_removed_unnoted(away, event.swap.day, facts))
            away = _Departure(event.swap.day, event.record, installed=True, from_new=unused)
        elif away:
            stays.append(_closed(away, event.swap.day, facts.circulation, 0))
            away = None
    return stays + (_still_open(away, facts) if away and away.is_dated else [])


def _first_day_from_new(
    events: list[RecordedRepair | RecordedSwap], sold: date
) -> list[RecordedRepair | RecordedSwap]:
    """Leave out the installation that the sale itself stands for."""
    first = next((e for e in events if _order_in_day(e) > 0 and e[0].day == sold), None)
    return [event for event in events if event is not first]


def _waited_as_new(away: _Departure, facts: Facts) -> bool:
    """Tell whether a sold unit lay unused until now, since the swap list would show an earlier stay."""
    listed = facts.swap_period is not None and facts.swap_period.first <= away.day
    return away.from_new and listed and not any(swap.day == away.day for swap, _ in facts.swaps)


def within(start: date, end: date, idle_first: int, idle_last: int) -> tuple[date, date]:
    """Take the typical idle days off both ends of a period, scaled down if need be to leave half of it."""
    if not (idle := idle_first + idle_last):
        return start, max(start, end)
    days = max(0, (end - start).days)
    share = min(1, days / (2 * idle))
    first, last = int(share * idle_first), int(share * idle_last)
    return start + timedelta(first), start + timedelta(days - last)


def _closed(away: _Departure, back: date, circulation: Circulation, in_transit: int) -> RecordedStay:
    """Make the stay from a departure to the day `back`, less the days on the shelf and in transit."""
    on_shelf = 0 if away.installed else circulation.shelf_days
    guessed = bool(on_shelf or in_transit) or not away.is_dated
    start, end = within(away.day, back, on_shelf, in_transit)
    return RecordedStay(Stay(start, end, from_new=away.from_new, estimated=guessed), away.record)


def _removed_unnoted(away: _Departure, installed_again: date, facts: Facts) -> RecordedStay:
    """Estimate a stay whose removal and repair are not on file, as when they came before the logs begin."""
    idle = facts.circulation.transit_days + facts.circulation.shelf_days
    start, end = within(away.day, installed_again, 0, idle)
    if facts.swap_period and start < facts.swap_period.first:
        end = min(end, facts.swap_period.first)
    return RecordedStay(Stay(start, end, from_new=away.from_new, estimated=True), away.record)


def back_in_service(
    shipped: date, until: date, circulation: Circulation, swaps: CoveredPeriod | None
) -> date | None:
    """Estimate when a repaired unit that no swap list has installed left the shelf, if it did by `until`."""
    start = shipped
    if circulation.exchange and swaps and swaps.first <= start:
        start = max(start, swaps.last)  # the swap list would have had its installation
    start += timedelta(circulation.shelf_days)
    return None if start >= until and (circulation.exchange or start > shipped) else start


def _still_open(away: _Departure, facts: Facts) -> list[RecordedStay]:
    until = facts.until or away.day
    start = (
        away.day if away.installed else back_in_service(away.day, until, facts.circulation, facts.swap_period)
    )
    if start is None:
        return []
    stay = Stay(start, max(start, until), open=True, from_new=away.from_new, estimated=start > away.day)
    return [RecordedStay(stay, away.record)]


def less_idle_days(
    bench: RecordedStay, logged: Sequence[RecordedStay], circulation: Circulation
) -> RecordedStay:
    """Take the typical days on the shelf and in transit off a bench's stay whose end was only assumed."""
    stay = bench.stay
    if (
        not stay.end_assumed
        or stay.days is not None
        or not (circulation.transit_days or circulation.shelf_days)
    ):
        return bench
    was_installed = stay.from_new or any(other.start == stay.start for other, _ in logged)
    start, end = within(
        stay.start, stay.end, 0 if was_installed else circulation.shelf_days, circulation.transit_days
    )
    return bench._replace(stay=replace(stay, start=start, end=end, estimated=True))
