"""This turns all the rows of one unit into facts, before they are compared with its records."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.importing import against_jobs
from oppmaint_core.history.importing.log import Log, Logged, UnitLog
from oppmaint_core.history.importing.reading.mapping import Meaning, Unsettled
from oppmaint_core.history.importing.stays_and_repairs import (
    Repairs,
    Stays,
    ended_as_of,
    pair_moves,
    repairs_of,
    without_overlaps,
)
from oppmaint_core.history.importing.stored_unit import StoredUnit
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.time_in_service import reconcile

NEVER_INSTALLED = "The unit is never installed, so its running time is unknown."


class UnitFacts(NamedTuple):
    stays: Stays
    repairs: Repairs
    jobs: list[Logged]
    sale: Logged | None

    def logged(self) -> list[Logged]:
        """List them all, each with its first row."""
        listed = [Logged(stay, rows[0]) for stay, rows in self.stays.items()]
        listed += [Logged(repair, rows[0]) for repair, rows in self.repairs]
        return [*([self.sale] if self.sale else []), *listed, *self.jobs]


def unit_facts(log: Log, unit: UnitLog, on_file: StoredUnit | None, meaning: Meaning) -> UnitFacts:
    """Give the facts that a unit's rows state. Rows that cannot be used are rejected in `log`."""
    stays, repairs = Stays(), Repairs()
    if unit.stays or unit.moves or unit.work:
        stays = _stays(log, unit, on_file, meaning)
        for repair, rows in repairs_of(log, unit.work):
            if repair.from_job_log:
                unit.jobs.append(Logged(repair, rows[0]))
            else:
                repairs.append((repair, rows))
    jobs = against_jobs.without_overlaps(log, unit.jobs) if len(unit.jobs) > 1 else unit.jobs
    return UnitFacts(stays, repairs, jobs, unit.sale)


def needs_as_of(log: Log, serial: str, row: int) -> Unsettled:
    return Unsettled(
        f"Unit {serial} is still in service ({log.row_name(row)}), so the import needs the day until which "
        f"such units are known to have run. The log's last date is {log.last_day}.",
        "as_of",
    )


def _stays(log: Log, unit: UnitLog, on_file: StoredUnit | None, meaning: Meaning) -> Stays:
    stored = [stay for stay, _ in reconcile(on_file.facts.stays).stays] if on_file else []
    pair_moves(log, unit, lambda day: _stay_ending(stored, day))
    if meaning.continuous:
        _run_continuously(log, unit, stored, on_file)
    elif not unit.stays and stored:
        _run_on(unit, stored[-1])
    elif not unit.stays and not _time_is_known_otherwise(unit, on_file):
        log.reject((work.row for work in unit.work), NEVER_INSTALLED)
    return _completed(log, unit, meaning)


def _time_is_known_otherwise(unit: UnitLog, on_file: StoredUnit | None) -> bool:
    stated = any(
        work.step or work.event.endswith("age") or work.event == "job received" for work in unit.work
    )
    return stated or bool(unit.sale or unit.jobs or (on_file and (on_file.facts.sales or on_file.jobs)))


def _stay_ending(stored: Sequence[Stay], day: date) -> Stay | None:
    """Find the stay on file that a removal on this day would end."""
    earlier = [stay for stay in stored if stay.days is None and stay.start < day]
    return earlier[-1] if earlier and (earlier[-1].open or earlier[-1].end == day) else None


def _run_on(unit: UnitLog, last: Stay) -> None:
    """In a log that comes in instalments, a later repair with no removal means that the stay goes on."""
    if last.open and (later := [work.row for work in unit.work if work.day > last.end]):
        unit.stays[replace(last, end=date.max)] = later[:1]


def _run_continuously(log: Log, unit: UnitLog, stored: Sequence[Stay], on_file: StoredUnit | None) -> None:
    if unit.stays or unit.moves:
        raise Unsettled(f"Unit {unit.serial} has installations or removals in the log.", "not continuous")
    if not all(stay.open for stay in stored):
        cause = "The unit has a removal on file, so it has not run without a break. Give its installations."
        for repair, rows in repairs_of(log, unit.work):
            is_known = on_file and any(repair == old for old, _ in on_file.facts.repairs)
            log.reject([] if is_known else rows, cause)
    elif unit.work:
        first = min(unit.work)
        start = min([first.day, *(stay.start for stay in stored)])
        unit.stays[Stay(start, date.max, open=True, from_new=False)] = [first.row]


def _completed(log: Log, unit: UnitLog, meaning: Meaning) -> Stays:
    """Give the unit's stays, with what the settings add to them."""
    stays: Stays = {}
    watched_from = unit.watched_from or meaning.failures_from
    for stay, rows in without_overlaps(log, unit.stays).items():
        whole: Stay | None = stay
        if stay.end == date.max:
            if not meaning.as_of:
                raise needs_as_of(log, unit.serial, rows[0])
            whole = ended_as_of(log, unit, stay, rows, meaning.as_of)
        if whole and (watched_from or unit.used_before):
            from_new = whole.from_new and whole.start not in unit.used_before
            whole = replace(whole, from_new=from_new, watched_from=watched_from)
        if whole:
            stays[whole] = rows
    return stays
