"""This merges two sources that cover the same time: the better one counts, and the log fills its gaps.

The bench goes before any log. A log of installations and removals goes before a job log, whose dates include
transport. docs/data.md sums up the rules.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.records.repair import RecordedRepair, Source
from oppmaint_core.history.records.stay import RecordedStay, Stay
from oppmaint_core.history.units.same_visit import LoggedVisit, fits_after, same_visit
from oppmaint_core.history.units.time_in_service import DAYS_OF_ROUNDING


class OverruledRepair(NamedTuple):
    """A log's repair does not count, because these better records tell of the same visit."""

    visit: LoggedVisit
    better: list[RecordedRepair]


class OverruledStay(NamedTuple):
    """A log has another running time than the bench, whose figure counts."""

    bench: RecordedStay
    logged_days: float


@dataclass
class Merged:
    stays: list[RecordedStay] = field(default_factory=list)
    overruled_repairs: list[OverruledRepair] = field(default_factory=list)
    overruled_stays: list[OverruledStay] = field(default_factory=list)


def merge(
    better_stays: Sequence[RecordedStay],
    better_repairs: Sequence[RecordedRepair],
    logged_stays: Sequence[RecordedStay],
    logged_visits: Sequence[LoggedVisit],
    *,
    trust_estimates: bool = False,
) -> Merged:
    """Merge the better records with a log. Within each source, the stays must not overlap.

    Each better repair is matched with the log's visits, and the logged stays are cut to fit around it. Each
    better stay then replaces the logged stays that it overlaps. With `trust_estimates`, even an estimated
    stay of the log goes before one that the bench only assumed.
    """
    merged = Merged()
    better = list(better_stays)
    logged = list(logged_stays)
    for stay, _ in better:
        if stay.open:
            logged = _starting_at_installation(logged, stay)
    overruled: dict[str, OverruledRepair] = {}
    for entry in (entry for entry in better_repairs if entry.repair.is_visit):
        repair = entry.repair
        visits = same_visit(repair, better_stays, logged_visits)
        for visit in visits:
            overruled.setdefault(visit.entry.record.id, OverruledRepair(visit, [])).better.append(entry)
        if visits:
            logged = _stretch_visit(logged, visits[0], repair.day)
            better = _before_visit(better, repair.step, visits[0], logged)
        elif repair.source is Source.BENCH or not any(_runs_on(stay, repair.day) for stay, _ in better):
            logged = _interrupt(logged, repair.day, logged_visits)
        if repair.outcome in ("scrapped", "returned"):
            logged = [each for each in logged if not (each.stay.open and each.stay.start >= repair.day)]
    for each in better:
        logged = _lay_over(each, logged, merged, trust_estimates)
    merged.stays += logged
    merged.overruled_repairs = list(overruled.values())
    return merged


def _with(entry: RecordedStay, stay: Stay) -> RecordedStay:
    return entry._replace(stay=stay)


def _runs_on(stay: Stay, day: date) -> bool:
    return stay.start < day and (day < stay.end or (stay.open and day == stay.end))


def _has_logged_end(stay: Stay) -> bool:
    return not stay.open and not stay.is_provisional


def _starting_at_installation(logged: list[RecordedStay], installed: Stay) -> list[RecordedStay]:
    """Let the stay after a shipment begin on the day on which the unit is known to have been installed."""
    for index, entry in enumerate(logged):
        if entry.stay.overlaps(installed):
            from_new = installed.from_new or entry.stay.from_new
            stay = replace(entry.stay, start=installed.start, from_new=from_new)
            return [*logged[:index], _with(entry, stay), *logged[index + 1 :]]
    return logged


def _stretch_visit(logged: list[RecordedStay], visit: LoggedVisit, day: date) -> list[RecordedStay]:
    """Widen the logged time in the workshop to take in the day on which the unit was on the bench."""
    stretched = []
    for entry in logged:
        stay = entry.stay
        if day < visit.arrived == stay.end:
            stay = replace(stay, end=max(stay.start, day))
        elif visit.arrived <= stay.start < day and (stay.start == visit.left or stay.estimated):
            start = day if stay.open else min(day, stay.end)
            stay = replace(stay, start=start, end=max(start, stay.end))
        stretched.append(_with(entry, stay))
    return stretched


def _before_visit(
    better: list[RecordedStay], step: int, visit: LoggedVisit, logged: Sequence[RecordedStay]
) -> list[RecordedStay]:
    """Correct a bench's stay that begins after the day on which the log has the unit received.

    If the stay was only assumed, it is dropped. If its stated days are too many to fit after that day, they
    must mean the stay before the visit, and it is moved there.
    """
    before = [stay for stay, _ in logged if stay.end == visit.arrived and not stay.open]
    kept = []
    for entry in better:
        stay = entry.stay
        if not step or stay.step != step or stay.start < visit.arrived:
            kept.append(entry)
        elif not stay.is_provisional:
            misplaced = before and stay.days and not fits_after(stay, visit)
            kept.append(_with(entry, replace(stay, start=before[0].start)) if misplaced else entry)
    return kept


def _interrupt(logged: list[RecordedStay], day: date, visits: Sequence[LoggedVisit]) -> list[RecordedStay]:
    """End a logged stay at a visit that the log lacks. Its rest is kept if the log has a later return."""
    parts = []
    for entry in logged:
        if not _runs_on(entry.stay, day):
            parts.append(entry)
            continue
        until_then, rest = _split(entry, day)
        seen_later = not entry.stay.open or any(visit.arrived > day for visit in visits)
        parts += [until_then, rest] if seen_later else [until_then]
    return parts


def _split(entry: RecordedStay, day: date) -> tuple[RecordedStay, RecordedStay]:
    first = replace(entry.stay, end=day, open=False, end_assumed=True)
    return _with(entry, first), _with(entry, replace(entry.stay, start=day, from_new=False))


def _lay_over(
    better: RecordedStay, logged: list[RecordedStay], merged: Merged, trust_estimates: bool
) -> list[RecordedStay]:
    """Add `better` to `merged` in place of the logged stays that it overlaps, and return the other ones.

    If `better` is provisional and the log has a real end for that time, the logged stays are added instead.
    """
    stay = better.stay
    if stay.days is not None:  # it gives only days run, so the log keeps the time before its start
        logged = [
            part
            for entry in logged
            for part in (_split(entry, stay.start) if _runs_on(entry.stay, stay.start) else [entry])
        ]
    covered = [] if stay.open else [entry for entry in logged if entry.stay.overlaps(stay)]
    if not covered:
        merged.stays.append(better)
        return logged
    others = [entry for entry in logged if entry not in covered]
    last = covered[-1]
    if last.stay.open:
        closed = replace(last.stay, end=max(last.stay.start, stay.end), open=False, end_assumed=True)
        covered[-1] = _with(last, closed)
    ends = (replace(each, estimated=False) if trust_estimates else each for each, _ in covered)
    if stay.is_provisional and any(map(_has_logged_end, ends)):
        merged.stays += covered
        return others
    if covered[0].stay.from_new and stay.is_from_bench:
        better = _with(better, replace(stay, from_new=True))
    counted = _dated(better, covered) if stay.days is None else _shared_out(better, covered)
    merged.stays += counted
    logged_days = sum(each.length for each, _ in covered)
    differs = abs(sum(each.length for each, _ in counted) - logged_days) > DAYS_OF_ROUNDING
    if differs and stay.is_from_bench and _has_logged_end(last.stay):
        merged.overruled_stays.append(OverruledStay(better, logged_days))
    return others


def _dated(better: RecordedStay, covered: Sequence[RecordedStay]) -> list[RecordedStay]:
    """Replace the last covered stay with `better`. Earlier ones are ended at its start, or dropped."""
    start = better.stay.start
    earlier = [_with(e, replace(e.stay, end=start)) for e in covered[:-1] if e.stay.start < start]
    return [*earlier, better]


def _shared_out(better: RecordedStay, covered: Sequence[RecordedStay]) -> list[RecordedStay]:
    """Divide the days run among the covered stays in proportion, so that repairs between them get ages."""
    *earlier, last = covered
    stay = better.stay
    total = sum(each.length for each, _ in covered)
    if not earlier or not total:
        return [better]
    final = replace(stay, start=last.stay.start, start_step=stay.step - 1 if stay.step else 0)
    if min(abs(stay.length - total), abs(stay.length - last.stay.length)) <= DAYS_OF_ROUNDING:
        # The days agree with the log, whether they were meant as all its stays or only the last.
        return [*earlier, _with(better, replace(final, days=last.stay.length))]
    share = stay.length / total
    shares = [
        _with(e, replace(e.stay, days=share * e.stay.length, start_step=stay.start_step)) for e in earlier
    ]
    return [*shares, _with(better, replace(final, days=share * last.stay.length))]
