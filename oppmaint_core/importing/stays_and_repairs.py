"""From one unit's log to stays that do not overlap, and repairs."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter

from oppmaint_core.importing.log import AT_INSTALLATION, Log, Move, Rows, UnitLog, Work, describe
from oppmaint_core.records.repair import Repair
from oppmaint_core.records.stay import Moment, Stay

Stays = dict[Stay, Rows]
Repairs = list[tuple[Repair, Rows]]

_NEW_AND_OLD = (
    "{} is both replaced and given an age on {}. If a used part went in, install the unit a day later."
)


def pair_moves(log: Log, unit: UnitLog, stay_on_file: Callable[[date], Stay | None]) -> None:
    """Turn installations and removals into stays. The first removal may end a `stay_on_file`."""
    running: Stay | None = None
    rows: Rows = []
    # "removed" sorts after "last seen", and each day's moves are taken from the end.
    for index, (day, moves) in enumerate(groupby(sorted(unit.moves), attrgetter("day"))):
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
                stay = Stay(running.start, day, end.event != "removed", from_new=running.from_new)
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
    """Of two that overlap, the one with no removal is rejected, or else the one further down the file."""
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
            log.reject(stays[stay], f"{describe(stay).capitalize()} overlaps {describe(rival)} in {where}.")
    return {stay: stays[stay] for stay in kept}


def ended_as_of(log: Log, unit: UnitLog, stay: Stay, rows: Rows, as_of: date) -> Stay | None:
    """An open stay, known to have run until `as_of`. What the log has in it after that day is rejected."""
    late = [work.row for work in unit.work if work.day > as_of and work.day >= stay.start]
    late += rows if stay.start > as_of else []
    log.reject(
        late, f"It is dated after {as_of}, the day until which units in service are known to have run."
    )
    return replace(stay, end=as_of) if stay.start <= as_of else None


def repairs_of(log: Log, work: Iterable[Work]) -> Repairs:
    """One for each visit. A component listed as both failed and replaced has failed."""
    by_moment: dict[Moment, list[Work]] = defaultdict(list)
    for entry in work:
        if entry.row not in log.rejected:
            by_moment[entry.day, entry.step].append(entry)
    repairs = []
    for (day, step), entries in by_moment.items():
        named: dict[str, set[str]] = defaultdict(set)
        ages: dict[str, float] = {}
        for entry in entries:
            named[entry.event].update(entry.components)
        for entry in entries:
            for name in entry.components if entry.event.endswith("age") else ():
                if entry.event == AT_INSTALLATION and name in named["failed"] | named["replaced"]:
                    if entry.days:
                        log.reject([entry.row], _NEW_AND_OLD.format(name, day))
                elif ages.setdefault(name, entry.days) != entry.days:
                    log.reject([entry.row], f"Another row gives {name} a different age on {day}.")
        failed, preventive = tuple(named["failed"]), tuple(named["replaced"] - named["failed"])
        if failed or preventive or ages or step:
            repair = Repair(day, failed, preventive, ages, tuple(named["estimated age"]), step)
            repairs.append((repair, [entry.row for entry in entries]))
    return repairs
