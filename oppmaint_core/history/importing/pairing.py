"""This joins one unit's rows into stays, repairs and jobs, and rejects those that contradict each other."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby, pairwise
from operator import attrgetter

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.versions import (
    brings_up_to_date,
    carries_on,
    parts_of,
    same_time_in_workshop,
)
from oppmaint_core.history.importing.log import AT_INSTALLATION, Details, Log, Move, Rows, UnitLog, Work
from oppmaint_core.history.importing.reading.forms import FINDING_EVENTS, OUTCOME_EVENTS
from oppmaint_core.history.importing.storing.export import Logged
from oppmaint_core.history.importing.storing.objections import NO_INSTALLATION
from oppmaint_core.history.importing.storing.wording import name_of
from oppmaint_core.history.records.listing import Fact
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Moment, Removal, Stay
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import tr

Stays = dict[Stay, Rows]
Repairs = list[tuple[Repair, Rows]]
# The notes of these events are about one part, and not about the repair.
_NOTED = ("lot", "part number")
_BY_DAY_AND_ROW = attrgetter("fact.day", "row")


def pair_moves(log: Log, unit: UnitLog) -> list[Logged]:
    """Pair installations with removals into `unit.stays`. Give a removal that ends a stay on file, if any."""
    running: Stay | None = None
    rows: Rows = []
    # Each day's moves are taken from the end, so that a removal goes before a "last seen".
    ordered = sorted(unit.moves, key=lambda move: (move.day, move.event != "last seen", move.row))
    leading = _leading_removals(ordered, serial_key(unit.serial) in log.known)
    for day, moves in groupby((move for move in ordered if move not in leading), attrgetter("day")):
        starts: list[Move] = []
        ends: list[Move] = []
        for move in moves:
            (starts if move.event == "installed" else ends).append(move)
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
            cause = tr(
                "Installed again, with no removal since {day} ({row}).",
                day=fmt.day(running.start),
                row=log.row_name(rows[0]),
            )
            log.reject((move.row for move in starts), cause)
        if ends and not ended:
            log.reject((move.row for move in ends), tr(NO_INSTALLATION, day=fmt.day(day)))
    if running:
        unit.stays[running] += rows
    return [Logged(Removal(move.day), move.row) for move in leading[:1]]


def _leading_removals(ordered: Sequence[Move], is_on_file: bool) -> list[Move]:
    """Find a removal, on a unit's first day in the files, that ends an earlier instalment's stay."""
    that_day = [move for move in ordered if move.day == ordered[0].day]
    removals = [move for move in that_day if move.event == "removed"]
    installations = sum(move.event == "installed" for move in that_day)
    if not installations:
        return removals
    later = ordered[len(that_day) :]
    runs_on = later[0].event != "installed" if later else is_on_file
    return removals[:1] if len(removals) + runs_on > installations and is_on_file else []


def _overlap(log: Log, fact: Fact, other: Fact, row: int) -> str:
    return tr(
        '"{fact}" overlaps "{other}" in {row}.',
        fact=name_of(fact),
        other=name_of(other),
        row=log.row_name(row),
    )


def jobs_without_overlaps(log: Log, jobs: list[Logged]) -> list[Logged]:
    """Put one unit's jobs in order, and reject any that has it received while it was in the workshop."""
    kept: list[Logged] = []
    for logged in sorted(jobs, key=_BY_DAY_AND_ROW):
        job = logged.fact
        before = kept[-1].fact if kept else None
        if not (
            isinstance(job, Repair) and isinstance(before, Repair) and same_time_in_workshop(before, job)
        ):
            kept.append(logged)
        elif carries_on(job, before):  # two exports were given together
            kept[-1] = logged
        elif not brings_up_to_date(before, job):
            log.reject([logged.row], _overlap(log, job, before, kept[-1].row))
    return kept


def stays_without_overlaps(log: Log, stays: Stays) -> Stays:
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
            log.reject(stays[stay], _overlap(log, stay, rival, stays[rival][0]))
    return {stay: stays[stay] for stay in kept}


def lies_before(log: Log, unit: UnitLog, stay: Stay, rows: Rows, as_of: date) -> bool:
    """Tell whether an open stay began by `as_of`, and reject what the log has in it after that day."""
    late = [work.row for work in unit.work if work.day > as_of and work.day >= stay.start]
    if late := late + (rows if stay.start > as_of else []):
        day = fmt.day(as_of)
        log.reject(
            late, tr("It is dated after {day}, until which units in service are known to have run.", day=day)
        )
    return stay.start <= as_of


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
    about = [entry.details for entry in entries if entry.details and entry.event not in _NOTED] or [Details()]
    repair = Repair(
        day,
        failed,
        preventive,
        _ages(log, sorted(stated, key=attrgetter("row")), {*failed, *preventive}),
        _names(by_event["estimated age"]),
        step,
        tuple(name for name in _names(by_event["mended"]) if name not in failed),
        {name: entry.days for entry in by_event["used part"] for name in entry.components},
        _noted(by_event["lot"]),
        job=max(each.job for each in about),
        fault=max(each.fault for each in about),
        technician=max(each.technician for each in about),
        notes=max(each.notes for each in about),
        outcome=next((OUTCOME_EVENTS[event] for event in OUTCOME_EVENTS if event in events), ""),
        final_test="final test" in events,
        from_job_log="job received" in events,
        shipped=max((each.shipped for each in about if each.shipped and each.shipped >= day), default=None),
        causes_assumed="part listed" in events,
        part_numbers=_noted(by_event["part number"]),
    )
    # Release 2 wrote no findings, and read a finished job with no parts as having no fault.
    is_blank = repair.shipped and not (parts_of(repair) or repair.outcome)
    findings = (finding for event, finding in FINDING_EVENTS.items() if event in events)
    repair.finding = next(findings, "no fault" if is_blank else "")
    return repair


def _noted(entries: Iterable[Work]) -> dict[str, str]:
    return {name: entry.details.notes for entry in entries for name in entry.components if entry.details}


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
    """Count each component's pieces. Rows of one file add up, but of two files the larger count is taken."""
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
                    cause = tr(
                        "{part} is both replaced and given an age on {day}. If a used part went in, install "
                        "the unit a day later.",
                        part=name,
                        day=fmt.day(entry.day),
                    )
                    log.reject([entry.row], cause)
            elif ages.setdefault(name, entry.days) != entry.days:
                cause = tr(
                    "Another row gives {part} a different age on {day}.", part=name, day=fmt.day(entry.day)
                )
                log.reject([entry.row], cause)
    return ages
