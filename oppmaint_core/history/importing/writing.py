"""This exports a type's history in the events form, so that importing the file gives the same ages."""

from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.formats.tables.values.component_names import ComponentNames
from oppmaint_core.formats.tables.writer import Value, write_table
from oppmaint_core.history.exports.circulation import circulation_among
from oppmaint_core.history.exports.versions import parts_of
from oppmaint_core.history.importing.reading.forms import FINDING_EVENTS, OUTCOME_EVENTS
from oppmaint_core.history.importing.reading.readers.events import (
    CIRCULATION_EVENTS,
    NOTES,
    SHIPPED,
    SINCE,
    SINCE_VISIT,
    TRAIT_SEPARATOR,
    VISIT,
)
from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.stay import Moment
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.account import account_without_job_log
from oppmaint_core.history.units.facts import Facts, facts_of
from oppmaint_core.history.units.time_in_service import TimeInService
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

_HEADERS = (
    *("serial", "date", "event", "component", "days", VISIT, SINCE, SINCE_VISIT),
    *("quantity", "job", SHIPPED, "fault", "technician", NOTES),
)


class _EventRow(NamedTuple):
    """These are the cells of a row after its serial, in the order of the headers."""

    day: date
    event: str
    component: str | None = None
    days: float | None = None
    visit: int | None = None
    since: date | None = None
    since_visit: int | None = None
    quantity: int | None = None
    job: str | None = None
    shipped: date | None = None
    fault: str | None = None
    technician: str | None = None
    notes: str | None = None


class _Event(NamedTuple):
    # This puts the rows in the order in which things happened.
    moment: Moment
    row: _EventRow


def export_history(
    store: Store, unit_type: UnitType, path: str | Path, progress: Progress = no_progress
) -> int:
    """Write what counts, without withdrawn records or a conflict's other side. Give the number of units."""
    expected = max(len(store.serial_keys(unit_type.part_number)), 1)
    written = 0
    names = ComponentNames(unit_type)
    # An estimate from swap lists is left out. Importing would take it as stated, and never estimate it again.
    circulation = circulation_among(store.of_type(unit_type.part_number).records)

    def rows() -> Iterator[Sequence[Value]]:
        nonlocal written
        for done, records in enumerate(store.each_unit(unit_type.part_number)):
            progress(min(1, done / expected), tr("Writing the history…"))
            events = sorted(_unit_events(records, names), key=lambda event: event.moment)
            if events and circulation and not written:
                events += _circulation_events(circulation, events[-1].row.day)
            written += bool(events)
            serial = min(record.serial for record in records)
            yield from ((serial, *row) for _, row in events)

    write_table(path, _HEADERS, rows())
    return written


def _unit_events(records: Sequence[Record], names: ComponentNames) -> Iterator[_Event]:
    """Write jobs and sales as they were imported, so that the next export of the job log finds them."""
    facts = facts_of(records)
    jobs = [entry for entry in facts.repairs if entry.repair.source is Source.JOB_LOG]
    account = account_without_job_log(facts)
    dates = {"failures recorded": account.in_service.watched_from or facts.stays_watched_from}
    if jobs or facts.sales or facts.swaps:
        dates["known until"] = facts.until
        dates["failures recorded"] = dates["failures recorded"] or facts.jobs_watched_from
    yield from _travel_events(facts)
    yield from _stay_events(account.in_service)
    for repair, _ in (*jobs, *account.repairs):
        yield from (_Event(repair.moment, row) for row in _repair_rows(repair, names))
    yield from (_Event((day, 0), _EventRow(day, event)) for event, day in dates.items() if day)


def _travel_events(facts: Facts) -> Iterator[_Event]:
    if sale := min((sale for sale, _ in facts.sales), key=lambda sale: sale.day, default=None):
        yield _Event((sale.day, 0), _EventRow(sale.day, "first shipped"))
        for trait in sale.traits.items():
            yield _Event((sale.day, 0), _EventRow(sale.day, "trait", notes=TRAIT_SEPARATOR.join(trait)))
    for swap, _ in facts.swaps:
        event = "swapped in" if swap.installed else "swapped out"
        yield _Event((swap.day, 0), _EventRow(swap.day, event, notes=swap.system or None))


def _circulation_events(circulation: Circulation, day: date) -> Iterator[_Event]:
    """These tell of the whole type, and stand among the rows of its first unit."""
    for event, field in CIRCULATION_EVENTS.items():
        if (value := getattr(circulation, field)) is not False:
            yield _Event((day, 0), _EventRow(day, event, days=None if value is True else value))


def _stay_events(in_service: TimeInService) -> Iterator[_Event]:
    for index, (stay, _) in enumerate(in_service.stays):
        begins, ends = stay.span
        visit = stay.step or None
        if not stay.from_new and (stay.open or not index):
            yield _Event(begins, _EventRow(stay.start, "used before"))
        if stay.days is None:
            event = "last seen" if stay.open else "assumed removed" if stay.end_assumed else "removed"
            yield _Event(begins, _EventRow(stay.start, "installed"))
            yield _Event(max(begins, ends), _EventRow(stay.end, event, visit=visit))
        else:
            event = "estimated run" if stay.estimated else "ran"
            since_visit = stay.start_step or None
            yield _Event(ends, _EventRow(stay.end, event, None, stay.days, visit, stay.start, since_visit))


def _repair_rows(repair: Repair, names: ComponentNames) -> list[_EventRow]:
    is_job = repair.source is Source.JOB_LOG
    visit = _EventRow(repair.day, "job received" if is_job else "visit", visit=repair.step or None)
    parts = [
        visit._replace(
            event="estimated age" if name in repair.estimated else "age", component=name, days=days
        )
        for name, days in repair.ages.items()
    ]
    failed = "part listed" if repair.causes_assumed else "failed"
    for event, listed in (
        (failed, repair.failed),
        ("replaced", repair.preventive),
        ("mended", repair.mended),
    ):
        parts += [
            visit._replace(event=event, component=name, quantity=pieces if pieces > 1 else None)
            for name, pieces in Counter(listed).items()
        ]
    parts += [
        visit._replace(event="used part", component=n, days=days) for n, days in repair.used_ages.items()
    ]
    for event, texts in (("lot", repair.lots), ("part number", repair.part_numbers)):
        parts += [visit._replace(event=event, component=name, notes=text) for name, text in texts.items()]
    rows = [row._replace(component=now) for row in parts if (now := names.find(row.component or ""))]
    rows += [
        visit._replace(event=event) for event, outcome in OUTCOME_EVENTS.items() if outcome == repair.outcome
    ]
    if repair.finding or (repair.shipped and not parts_of(repair)):
        rows += [
            visit._replace(event=event) for event, each in FINDING_EVENTS.items() if each == repair.finding
        ]
    rows += [visit._replace(event="final test")] if repair.final_test else []
    job, fault, technician, notes = (
        t or None for t in (repair.job, repair.fault, repair.technician, repair.notes)
    )
    described = visit._replace(
        job=job, shipped=repair.shipped, fault=fault, technician=technician, notes=notes
    )
    return [described, *rows] if is_job or described != visit or not rows else rows
