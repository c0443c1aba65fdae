"""One unit of a log, set against its records."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from oppmaint_core.importing.against_records import StoredFacts
from oppmaint_core.importing.log import Log, UnitLog
from oppmaint_core.importing.mapping import Meaning, Unsettled
from oppmaint_core.importing.stays_and_repairs import (
    Stays,
    ended_as_of,
    pair_moves,
    repairs_of,
    without_overlaps,
)
from oppmaint_core.records.repair import Repair
from oppmaint_core.records.stay import Stay

NEVER_INSTALLED = "The unit is never installed, so its running time is unknown."


class CheckedUnit(NamedTuple):
    serial: str
    new_unit: bool
    stays: Sequence[Stay]
    repairs: Sequence[Repair]
    already_on_file: int


def check_unit(log: Log, unit: UnitLog, stored_facts: StoredFacts, meaning: Meaning) -> CheckedUnit:
    """What the log adds to one unit. Rows that cannot be used are rejected in `log`."""
    pair_moves(log, unit, stored_facts.stay_ending)
    if meaning.continuous:
        _run_continuously(log, unit, stored_facts)
    elif not unit.stays and (stored := stored_facts.stays()):
        _run_on(unit, stored[-1])
    elif not unit.stays and not any(w.step or w.event.endswith("age") for w in unit.work):
        log.reject((work.row for work in unit.work), NEVER_INSTALLED)
    stays = _completed(log, unit, meaning)
    new_stays = stored_facts.new_stays(stays)
    stored_facts.reject_omissions(unit, stays, new_stays)
    repairs = repairs_of(log, unit.work)
    new_repairs = stored_facts.new_repairs(repairs, stays, new_stays)
    usable = sum(rows[0] not in log.rejected for rows in (*stays.values(), *(rows for _, rows in repairs)))
    known = max(0, usable - len(new_stays) - len(new_repairs))
    return CheckedUnit(unit.serial, not stored_facts.records, new_stays, new_repairs, known)


def _run_on(unit: UnitLog, last: Stay) -> None:
    """In a log that comes in instalments, a later repair with no removal means that the stay goes on."""
    if last.open and (later := [work.row for work in unit.work if work.day > last.end]):
        unit.stays[replace(last, end=date.max)] = later[:1]


def _run_continuously(log: Log, unit: UnitLog, stored_facts: StoredFacts) -> None:
    if unit.stays or unit.moves:
        raise Unsettled(f"Unit {unit.serial} has installations or removals in the log.", "not continuous")
    stored = stored_facts.stays()
    if not all(stay.open for stay in stored):
        cause = "The unit has a removal on file, so it has not run without a break. Give its installations."
        for repair, rows in repairs_of(log, unit.work):
            log.reject([] if stored_facts.holds(repair) else rows, cause)
    elif unit.work:
        first = min(unit.work)
        start = min([first.day, *(stay.start for stay in stored)])
        unit.stays[Stay(start, date.max, open=True, from_new=False)] = [first.row]


def _completed(log: Log, unit: UnitLog, meaning: Meaning) -> Stays:
    """The unit's stays, with what the settings add to them."""
    stays: Stays = {}
    watched_from = unit.watched_from or meaning.failures_from
    for stay, rows in without_overlaps(log, unit.stays).items():
        whole: Stay | None = stay
        if stay.end == date.max:
            if not meaning.as_of:
                raise Unsettled(
                    f"Unit {unit.serial} is still in service ({log.row_name(rows[0])}), so the import needs "
                    "the day until which such units are known to have run. "
                    f"The log's last date is {log.last_day}.",
                    "as_of",
                )
            whole = ended_as_of(log, unit, stay, rows, meaning.as_of)
        if whole and (watched_from or unit.used_before):
            from_new = whole.from_new and whole.start not in unit.used_before
            whole = replace(whole, from_new=from_new, watched_from=watched_from)
        if whole:
            stays[whole] = rows
    return stays
