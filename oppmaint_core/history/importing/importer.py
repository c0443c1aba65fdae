"""This turns the rows that the readers have gathered into an export: the facts of each unit of one type."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import partial

from pydantic import ValidationError

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.importing.bias import bias_of_rows, bias_of_units
from oppmaint_core.history.importing.log import Log, UnitLog
from oppmaint_core.history.importing.pairing import (
    jobs_without_overlaps,
    lies_before,
    pair_moves,
    repairs_of,
    stays_without_overlaps,
)
from oppmaint_core.history.importing.reading.mapping import Meaning, Unsettled
from oppmaint_core.history.importing.storing.export import (
    Export,
    ExportedUnit,
    Logged,
    Problem,
    Skip,
    SourceFile,
)
from oppmaint_core.history.importing.storing.preview import Preview
from oppmaint_core.history.importing.type_change import TypeChange
from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import tr


def check_units_are_installed(preview: Preview) -> None:
    """Ask whether the units run without a break, if no unit of a log of events has any time in service."""
    # Other faults come first, since an unexplained word may be the one for "installed".
    facts = sum(len(unit.rows) for unit in preview.units.values())
    if facts and not preview.export.problems and preview.never_installed == facts:
        source = preview.problems[0].file
        raise Unsettled(tr("{file}: no unit is ever installed.", file=source), "continuous")


def export_of(log: Log, meaning: Meaning, change: TypeChange, files: Sequence[SourceFile]) -> Export:
    """Make the export of one type. This empties the log's units, so that they are not in memory twice."""
    as_of = meaning.as_of
    if as_of and as_of > max(date.today() + timedelta(1), log.last_day):
        text = tr("{day} is in the future, so no unit is known to have run until then.", day=fmt.day(as_of))
        raise Unsettled(text, "as_of")
    export = Export(
        change.unit_type,
        tuple(files),
        log.locate,
        as_of,
        meaning.reconcile,
        meaning.covers_from,
        meaning.failures_from,
        known_until=min((unit.until for unit in log.units.values() if unit.until), default=None),
        rows=len(log.serials),
        notes=list(change.notes),
        type_records=change.records,
        revision=change.revision,
        circulation=_circulation(log),
        movements=log.movements,
        bias=partial(_bias, log),
    )
    if as_of and as_of < log.last_day:
        export.notes.append(
            tr(
                "The log goes on until {last}, but units in service are counted only until {day}.",
                last=fmt.day(log.last_day),
                day=fmt.day(as_of),
            )
        )
    for key in list(log.units):
        unit = log.units.pop(key)
        if facts := _facts(log, unit, meaning, export):
            export.units[key] = ExportedUnit(unit.serial, facts)
    log.units.clear()
    export.notes += log.notes
    export.problems = log.problems()
    return export


def _circulation(log: Log) -> Circulation | None:
    try:
        return Circulation.model_validate(log.circulation) if log.circulation else None
    except ValidationError:
        raise InputError(tr("The days in transit and on the shelf must each be at most ten years.")) from None


def _facts(log: Log, unit: UnitLog, meaning: Meaning, export: Export) -> list[Logged]:
    """List the facts that a unit's rows state. Rows that cannot be used are rejected in `log`."""
    facts = [unit.sale] if unit.sale else []
    if unit.stays or unit.moves or unit.work:
        facts += pair_moves(log, unit)
        if meaning.continuous:
            _run_continuously(unit)
        facts += _stays(log, unit, meaning.as_of)
        for repair, rows in repairs_of(log, unit.work):
            (unit.jobs if repair.source is Source.JOB_LOG else facts).append(Logged(repair, rows[0]))
    jobs = jobs_without_overlaps(log, unit.jobs) if len(unit.jobs) > 1 else unit.jobs
    if last := jobs[-1] if jobs else unit.sale:
        export.failures_from = unit.watched_from or export.failures_from
        is_shipped = not isinstance(last.fact, Repair) or last.fact.shipped
        if is_shipped and not (export.known_until or export.as_of):
            raise _needs_as_of(log, unit.serial, last.row)
    return [*facts, *jobs, *unit.swaps, *unit.cancelled]


def _needs_as_of(log: Log, serial: str, row: int) -> Unsettled:
    text = tr(
        "Unit {serial} is still in service ({row}), so the import needs the day until which such units are "
        "known to have run. The log's last date is {day}.",
        serial=serial,
        row=log.row_name(row),
        day=fmt.day(log.last_day),
    )
    return Unsettled(text, "as_of")


def _run_continuously(unit: UnitLog) -> None:
    if unit.stays or unit.moves:
        text = tr("Unit {serial} has installations or removals in the log.", serial=unit.serial)
        raise Unsettled(text, "not continuous")
    first = min(unit.work)
    unit.stays[Stay(first.day, date.max, open=True, from_new=False)] = [first.row]


def _stays(log: Log, unit: UnitLog, as_of: date | None) -> Iterator[Logged]:
    for stay, rows in stays_without_overlaps(log, unit.stays).items():
        if stay.end == date.max:
            if not as_of:
                raise _needs_as_of(log, unit.serial, rows[0])
            if not lies_before(log, unit, stay, rows, as_of):
                continue
        if unit.watched_from or unit.used_before:  # only OppMaint's own export has these
            from_new = stay.from_new and stay.start not in unit.used_before
            yield Logged(replace(stay, from_new=from_new, watched_from=unit.watched_from), rows[0])
        else:
            yield Logged(stay, rows[0])


def _bias(log: Log, skip: Skip, problems: Sequence[Problem]) -> str:
    if skip == "rows":
        return bias_of_rows(log)
    return bias_of_units(log, {serial_key(problem.serial) for problem in problems if problem.serial})
