"""This gives what the Units screen shows: the units that a search finds, and one unit's history in words."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.scanning.barcodes import read_serial
from oppmaint_core.history.decisions.changed_ages import ages_used, recheck
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.logbook.entries import Entry, logbook
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.storage.records import Author, serial_key, standing
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.history.types.catalogue import current_revision, current_revisions
from oppmaint_core.history.units.job_numbers import units_of_job
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.timeline import Timeline, Whereabouts, build_timeline
from oppmaint_core.i18n import N_, tr, tr_count
from oppmaint_core.model.pieces import Piece
from oppmaint_core.model.unit_type import Component

# Pass a label to `tr` when it is shown.
WHEREABOUTS_LABELS: dict[Whereabouts, str] = {
    "in service": N_("in service"),
    "on its way": N_("on its way to the workshop"),
    "workshop": N_("in the workshop"),
    "repaired": N_("repaired"),
    "on the shelf": N_("on the shelf"),
    "scrapped": N_("scrapped"),
    "unrepaired": N_("returned unrepaired"),
    "unknown": N_("whereabouts unknown"),
}


class PartHistory(NamedTuple):
    """This is one line of the timeline: a component, or one of its identical pieces."""

    label: str
    age: str
    source: str
    # The lives, oldest first, of each piece that the line stands for.
    lives: list[list[Life]]
    # A line for each piece, where there are several.
    pieces: tuple["PartHistory", ...] = ()
    # How many assemblies it lies inside.
    depth: int = 0


class UnitHistory(NamedTuple):
    key: UnitKey
    summary: str
    running_days: float
    parts: list[PartHistory]
    # The newest comes first.
    entries: list[Entry]
    # What may make the ages wrong.
    doubts: list[str]
    # A supervisor has a conflict to settle.
    disputed: bool
    # What a reader should know about a record that counts, by the record's id.
    remarks: dict[str, str]


def find_units(store: Store, text: str, part_number: str, limit: int) -> list[UnitKey]:
    """Find units by part of a serial or, failing that, by a whole barcode or a job number."""
    units = store.search_units(text, part_number or None, limit)
    if not units:
        with suppress(InputError):
            units = store.search_units(read_serial(text), part_number or None, limit)
    units = units or [unit for unit in units_of_job(store, text) if part_number in ("", unit.part_number)]
    return sorted(units, key=lambda unit: serial_key(unit.serial) != serial_key(text))


def type_titles(store: Store) -> list[tuple[str, str]]:
    """List the title and the part number of each unit type."""
    return [(revision.unit_type.title, revision.record.part_number) for revision in current_revisions(store)]


def read_unit(store: Store, key: UnitKey) -> UnitHistory:
    """Read one unit's records, and word them."""
    unit_type = current_revision(store, key.part_number).unit_type
    records = store.of_unit(*key)
    timeline = build_timeline(unit_type, records)
    entries = logbook(timeline, records)[::-1]
    decisions = [RecordedDecision.of(record) for record in DECISION.among(standing(records))]
    checks = recheck(timeline, decisions, ages_used(store, decisions))
    remarks = {each.record.id: each.text for each in timeline.disagreements}
    for entry in entries:
        check = (
            checks.get(entry.decision.record.id) if entry.decision and REPAIR.holds(entry.record) else None
        )
        if check and check.ages_changed:
            remarks[entry.record.id] = check.sentence()
    doubts = timeline.doubts()
    if stale := [each.number for each in decisions if checks[each.record.id].ages_changed]:
        doubts.append(
            tr("Ages have changed since decision {numbers} was made.", numbers=fmt.listing(stale, 3))
        )
    parts = list(_lines_inside(timeline, "", 0))
    return UnitHistory(
        key, _summary(timeline), timeline.running_days(), parts, entries, doubts, timeline.disputed, remarks
    )


def withdraw_entry(store: Store, entry: Entry, author: Author, reason: str) -> None:
    """Strike out an entry's record. One made on the bench goes with its whole decision."""
    withdraw(store, entry.decision.record if entry.decision else entry.record, author, reason)


def _summary(timeline: Timeline) -> str:
    if timeline.is_empty:
        return " · ".join([timeline.unit_type.title, tr("none of its records counts")])
    guessed = any(stay.estimated for stay, _ in timeline.in_service.stays)
    facts = [
        timeline.unit_type.title,
        tr_count("{count} workshop visit", "{count} workshop visits", timeline.repair_count()),
        tr("{time} in service", time="~" * guessed + fmt.age(timeline.running_days())),
    ]
    if timeline.whereabouts == "in service" and (stay := timeline.open_stay()):
        facts.append(tr("still running on {day}", day=fmt.day(stay.end)))
    elif timeline.whereabouts not in ("repaired", "unknown"):
        facts.append(tr(WHEREABOUTS_LABELS[timeline.whereabouts]))
    if any(lives[-1].before_log for lives in timeline.lives.values()):
        facts.append(tr("older than the job log"))
    return " · ".join(facts)


def _lines_inside(timeline: Timeline, assembly: str, depth: int) -> Iterator[PartHistory]:
    """Yield a line for each component of an assembly, or of the unit itself, followed by those inside it."""
    for component in timeline.unit_type.components:
        if (component.inside or "") == assembly:
            line = _component_line(timeline, component)
            yield line._replace(
                depth=depth, pieces=tuple(piece._replace(depth=depth) for piece in line.pieces)
            )
            yield from _lines_inside(timeline, component.id, depth + 1)


def _component_line(timeline: Timeline, component: Component) -> PartHistory:
    lives = [timeline.lives[name] for name in component.piece_ids]
    if len(lives) == 1:
        return _line(component.label, lives)
    marks = (Piece(name, component, number).mark for number, name in enumerate(component.piece_ids, 1))
    pieces = tuple(_line(mark, [each]) for mark, each in zip(marks, lives, strict=True))
    return _line(f"{component.label} × {len(lives)}", lives)._replace(pieces=pieces)


def _line(label: str, lives: list[list[Life]]) -> PartHistory:
    fitted = [each[-1] for each in lives]
    ages = sorted(round(life.age) for life in fitted if life.age is not None)
    if len(ages) < len(fitted):
        age = tr("partly known") if ages else tr("unknown")
    else:
        least, most = fmt.number(ages[0]), fmt.number(ages[-1])
        age = (
            tr("{days} d", days=least) if least == most else tr("{least} to {most} d", least=least, most=most)
        )
        age = "~" * any(life.is_estimate for life in fitted) + age
    sources = {life.source() for life in fitted}
    return PartHistory(label, age, sources.pop() if len(sources) == 1 else tr("Differs by piece"), lives)
