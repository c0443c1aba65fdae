"""This turns one unit's rows of the stays and events forms into stays that do not overlap, and repairs."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter

from oppmaint_core.history.importing.log import AT_INSTALLATION, Details, Log, Move, Rows, UnitLog, Work
from oppmaint_core.history.importing.reading.forms import OUTCOME_EVENTS
from oppmaint_core.history.importing.wording import capital, name_of
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Moment, Stay

Stays = dict[Stay, Rows]
Repairs = list[tuple[Repair, Rows]]

_NEW_AND_OLD = (
    "{} is both replaced and given an age on {}. If a used part went in, install the unit a day later."
)


def pair_moves(log: Log, unit: UnitLog, stay_on_file: Callable[[date], Stay | None]) -> None:
    """Turn installations and removals into stays. The first removal may end a `stay_on_file`."""
    running: Stay | None = None
    rows: Rows = []
    # Each day's moves are taken from the end, so that a removal goes before a "last seen".
    ordered = sorted(unit.moves, key=lambda move: (move.day, move.event != "last seen", move.row))
    for index, (day, moves) in enumerate(groupby(ordered, attrgetter("day"))):
        starts: list[Move] = []
        ends: list[Move] = []
        for move in moves:
            (starts if move.event == "installed" else ends).append(move)
        if ends and not index:
            running = stay_on_file(day)
        # Within a day they can only alternate, whatever the order of the rows.
        started = ended = False
        while ends if running else starts:
            if running:
                end, ended = ends.pop(), True
                is_open, assumed = end.event == "last seen", end.event == "assumed removed"
                stay = Stay(
                    running.start, day, is_open, from_new=running.from_new, step=end.step, end_assumed=assumed
                )
                unit.stays[stay] += [*rows, end.row]
                running = None
            else:
                running, rows, started = Stay(day, date.max, open=True), [starts.pop().row], True
        # A move left over after one of its kind on the same day is merely that row repeated.
        if starts and running and not started:
            earlier = f"{running.start} ({log.row_name(rows[0])})"
            log.reject((move.row for move in starts), f"Installed again, with no removal since {earlier}.")
        if ends and not ended:
            log.reject((move.row for move in ends), f"Removed on {day}, with no installation before it.")
    if running:
        unit.stays[running] += rows


def without_overlaps(log: Log, stays: Stays) -> Stays:
    """Of two stays that overlap, reject the one with no removal, or else the one further down the file."""
    ordered = sorted(stays, key=attrgetter("span"))
    if all(first.span[1] <= then.span[0] for first, then in pairwise(ordered)):
        return stays
    kept: list[Stay] = []
    for stay in sorted(stays, key=lambda stay: (stay.open, stays[stay][0])):
        at = bisect_left(kept, stay.span, key=attrgetter("span"))
        rival = next((other for other in kept[max(at - 1, 0) : at + 1] if other.overlaps(stay)), None)
        if not rival:
            kept.insert(at, stay)
        elif not (stay.open and rival.start == stay.start):  # that is an earlier report of the same stay
            where = log.row_name(stays[rival][0])
            log.reject(stays[stay], f"{capital(name_of(stay))} overlaps {name_of(rival)} in {where}.")
    return {stay: stays[stay] for stay in kept}


def ended_as_of(log: Log, unit: UnitLog, stay: Stay, rows: Rows, as_of: date) -> Stay | None:
    """End an open stay on `as_of`, and reject what the log has in it after that day."""
    late = [work.row for work in unit.work if work.day > as_of and work.day >= stay.start]
    late += rows if stay.start > as_of else []
    log.reject(
        late, f"It is dated after {as_of}, the day until which units in service are known to have run."
    )
    return replace(stay, end=as_of) if stay.start <= as_of else None


def repairs_of(log: Log, work: Iterable[Work]) -> Repairs:
    """Make one repair of all the rows of each visit."""
    by_moment: dict[Moment, list[Work]] = defaultdict(list)
    for entry in work:
        if entry.row not in log.rejected:
            by_moment[entry.day, entry.step].append(entry)
    repairs = ((_repair(log, entries), [entry.row for entry in entries]) for entries in by_moment.values())
    return [(repair, rows) for repair, rows in repairs if repair.is_visit or repair.ages or repair.outcome]


def _repair(log: Log, entries: Sequence[Work]) -> Repair:
    by_event: dict[str, list[Work]] = defaultdict(list)
    for entry in entries:
        by_event[entry.event].append(entry)
    events = set(by_event)
    failed, preventive = _replaced(log, by_event["failed"] + by_event["part listed"], by_event["replaced"])
    day, step = entries[0].day, entries[0].step
    if events <= {"failed", "replaced", "visit"} and not any(entry.details for entry in entries):
        return Repair(day, failed, preventive, step=step)
    stated = [*by_event["age"], *by_event["estimated age"], *by_event[AT_INSTALLATION]]
    about = [entry.details for entry in entries if entry.details and entry.event != "lot"] or [Details()]
    return Repair(
        day,
        failed,
        preventive,
        _ages(log, sorted(stated, key=attrgetter("row")), {*failed, *preventive}),
        _names(by_event["estimated age"]),
        step,
        tuple(name for name in _names(by_event["mended"]) if name not in failed),
        {name: entry.days for entry in by_event["used part"] for name in entry.components},
        {name: e.details.notes for e in by_event["lot"] for name in e.components if e.details},
        job=max(each.job for each in about),
        fault=max(each.fault for each in about),
        technician=max(each.technician for each in about),
        notes=max(each.notes for each in about),
        outcome=next((OUTCOME_EVENTS[event] for event in OUTCOME_EVENTS if event in events), ""),
        final_test="final test" in events,
        from_job_log="job received" in events,
        shipped=max((each.shipped for each in about if each.shipped and each.shipped >= day), default=None),
        causes_assumed="part listed" in events,
    )


def _names(entries: Iterable[Work]) -> tuple[str, ...]:
    return tuple(sorted({name for entry in entries for name in entry.components}))


def _replaced(
    log: Log, failures: Sequence[Work], replacements: Sequence[Work]
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Give the parts that had failed and those that had not. One that is listed as both has failed."""
    failed, every = _names(failures), _names([*failures, *replacements])
    if log.quantities.keys().isdisjoint(every):
        return failed, tuple(name for name in every if name not in failed)
    broken, replaced = _pieces(log, failures), _pieces(log, [*failures, *replacements])
    return tuple(sorted(broken.elements())), tuple(sorted((replaced - broken).elements()))


def _pieces(log: Log, entries: Iterable[Work]) -> Counter[str]:
    """Count the pieces of each component. One file's rows add up, but two files tell of the same pieces."""
    by_file: dict[int, Counter[str]] = defaultdict(Counter)
    for entry in entries:
        by_file[log.file_of(entry.row)].update(entry.components)
    most: Counter[str] = Counter()
    for listed in by_file.values():
        most |= listed
    return Counter({name: min(amount, log.quantities.get(name, 1)) for name, amount in most.items()})


def _ages(log: Log, entries: Iterable[Work], replaced: set[str]) -> dict[str, float]:
    ages: dict[str, float] = {}
    components = {name.partition("#")[0] for name in replaced if name.partition("#")[0] in log.quantities}
    for entry in entries:
        for name in entry.components:
            unsure = name in components or (name.partition("#")[0] in replaced)
            if entry.event == AT_INSTALLATION and (name in replaced or unsure):
                if entry.days:
                    log.reject([entry.row], _NEW_AND_OLD.format(name, entry.day))
            elif ages.setdefault(name, entry.days) != entry.days:
                log.reject([entry.row], f"Another row gives {name} a different age on {entry.day}.")
    return ages
