"""An import in two steps: check everything, then store it in one transaction."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from typing import Literal, NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count, listing
from oppmaint_core.history.catalogue import next_revision, revisions
from oppmaint_core.history.pictures import PicturedType, picture_records
from oppmaint_core.importing.against_records import StoredFacts
from oppmaint_core.importing.log import Log, Problem
from oppmaint_core.importing.mapping import HistoryFile, Meaning, Unsettled
from oppmaint_core.importing.rows import gather
from oppmaint_core.importing.serials import check_leading_zeros
from oppmaint_core.importing.unit_check import NEVER_INSTALLED, CheckedUnit, check_unit
from oppmaint_core.model.differences import describe_changes
from oppmaint_core.model.lineage import carry_history, tracked_from, untracked_newcomers
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.records.repair import REPAIR, Repair
from oppmaint_core.records.stay import STAY, Stay
from oppmaint_core.storage.records import Author, Record, serial_key
from oppmaint_core.storage.store import Store
from oppmaint_core.tables.options import Question

# What to leave out when rows have problems: nothing (so refuse), those rows, or all rows of their units.
Skip = Literal["", "rows", "units"]
_UNITS_A_STEP = 200
_NO_PREVENTIVE = 'There is no column "preventive", so only failed components count as replaced.'

_UNTRACKED = (
    "The history on file may not cover {}, so older units have no age for that until it is replaced. "
    'If it does, say so in the editor; for a renamed component, give "former_ids" in the type file.'
)


class Counts(NamedTuple):
    """`stays` and `repairs` are those added."""

    rows: int
    units: int
    new_units: int
    stays: int
    repairs: int
    already_on_file: int
    skipped_rows: int
    skipped_units: int

    def sentence(self, done: bool) -> str:
        if not self.stays and not self.repairs:
            text = f"Nothing new: {count(self.units, 'unit')} in {count(self.rows, 'row')}."
        else:
            text = f"{'Added' if done else 'This adds'} {count(self.stays, 'stay')} and "
            text += f"{count(self.repairs, 'repair')} for {count(self.units, 'unit')}"
            text += "." if self.new_units == self.units else f" ({self.new_units or 'none'} of them new)."
        if self.already_on_file:
            text += f" Already on file: {count(self.already_on_file, 'record')}."
        if self.skipped_units or self.skipped_rows:
            units = f" and the rest of {count(self.skipped_units, 'unit')}" if self.skipped_units else ""
            text += f" Left out: {count(self.skipped_rows, 'row')}{units}."
        return text


@dataclass
class CheckedImport:
    unit_type: UnitType
    author: Author
    # The type's own records, if it is new or changed.
    type_records: list[Record]
    rows: int = 0
    units: list[CheckedUnit] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Worth knowing, but no obstacle.
    notes: list[str] = field(default_factory=list)

    def record(self, serial: str, fact: Stay | Repair) -> Record:
        if isinstance(fact, Stay):
            return STAY.record(self.author, self.unit_type.part_number, serial, fact, id_from_content=True)
        return REPAIR.record(self.author, self.unit_type.part_number, serial, fact, id_from_content=True)

    def _left_out(self, skip: Skip) -> set[str]:
        return {serial_key(p.serial) for p in self.problems if p.serial} if skip == "units" else set()

    def kept(self, skip: Skip) -> list[CheckedUnit]:
        left_out = self._left_out(skip)
        return [unit for unit in self.units if not left_out or serial_key(unit.serial) not in left_out]

    def counts(self, skip: Skip) -> Counts:
        units = self.kept(skip)
        return Counts(
            self.rows,
            len(units),
            sum(unit.new_unit for unit in units),
            sum(len(unit.stays) for unit in units),
            sum(len(unit.repairs) for unit in units),
            sum(unit.already_on_file for unit in units),
            len(self.problems),
            len(self._left_out(skip)),
        )


def check_import(
    store: Store,
    pictured: PicturedType,
    files: Sequence[HistoryFile],
    meaning: Meaning,
    author: Author,
    progress: Progress = no_progress,
) -> CheckedImport:
    """What importing would add, and the rows that stand in its way. Nothing is stored yet."""
    checked = _with_type(store, pictured, author)
    unit_type, log = checked.unit_type, Log()
    known = {serial_key(unit.serial) for unit in store.search_units(part_number=unit_type.part_number)}
    for index, file in enumerate(files):
        share = 0.4 / len(files)
        try:
            check_leading_zeros(file, known)
            gather(log, file, unit_type, meaning, part_of(progress, index * share, (index + 1) * share))
        except Question as question:
            question.file_index = index
            raise
    checked.notes += [_NO_PREVENTIVE] if all(map(_lists_only_failures, files)) else []
    checked.notes += _as_of_notes(meaning.as_of, log.last_day)

    keys, log.has_repairs = list(log.units), any(unit.work for unit in log.units.values())
    for done in range(0, len(keys), _UNITS_A_STEP):
        progress(0.4 + 0.6 * done / len(keys), f"Checked {count(done, 'unit')}")
        batch = keys[done : done + _UNITS_A_STEP]
        found = store.of_units(unit_type.part_number, known.intersection(batch))
        stored = {serial_key(records[0].serial): records for records in found}
        for key in batch:
            unit = log.units[key]
            stored_facts = StoredFacts(
                log, unit_type, stored.get(key, []), partial(checked.record, unit.serial)
            )
            facts = check_unit(log, unit, stored_facts, meaning)
            unit.work.clear()  # no longer needed, and most of the memory
            if facts.stays or facts.repairs or facts.already_on_file:
                checked.units.append(facts)
    # Other faults come first, since an unexplained word may be the one for "installed".
    if not checked.units and set(log.rejected.values()) == {NEVER_INSTALLED}:
        raise Unsettled(f"{files[0].table.source}: no unit is ever installed.", "continuous")
    checked.rows, checked.problems = len(log.serials), log.problems()
    return checked


def store_import(
    store: Store, checked: CheckedImport, skip: Skip = "", progress: Progress = no_progress
) -> Counts:
    """All or nothing. Cancelling through `progress` stores nothing."""
    if checked.problems and not skip:
        raise InputError(f"{count(len(checked.problems), 'row')} cannot be used. Nothing was imported.")
    units = checked.kept(skip)

    def records() -> Iterator[Record]:
        yield from checked.type_records
        for done, unit in enumerate(units):
            if not done % _UNITS_A_STEP:
                progress(done / len(units), f"Storing unit {done + 1} of {len(units)}")
            for facts in (unit.stays, unit.repairs):
                yield from (checked.record(unit.serial, fact) for fact in facts)

    store.add(records())
    return checked.counts(skip)


def _with_type(store: Store, pictured: PicturedType, author: Author) -> CheckedImport:
    earlier = revisions(store, pictured.unit_type.part_number)
    # An old type file must not undo what has been fitted or edited since.
    matches = [carry_history(old.unit_type, pictured.unit_type) == old.unit_type for old in earlier]
    if any(matches):
        note = f"The type file is an earlier revision. Revision {earlier[0].number} stays in force."
        return CheckedImport(earlier[0].unit_type, author, [], notes=[] if matches[0] else [note])
    notes, unit_type = [], pictured.unit_type
    if earlier:
        stored = earlier[0].unit_type
        unit_type = carry_history(stored, unit_type)
        changes = " ".join(describe_changes(stored, unit_type))
        notes.append(f"The type file becomes revision {earlier[0].number + 1}. {changes}".strip())
        added = untracked_newcomers(stored, unit_type)
        if added and store.search_units(part_number=unit_type.part_number, limit=1):
            unit_type = tracked_from(unit_type, added, date.today())
            notes.append(_UNTRACKED.format(listing([component.label for component in added])))
    revision = next_revision(store, unit_type, author, "Imported with history")
    return CheckedImport(
        unit_type, author, [*picture_records(pictured, author), revision.record], notes=notes
    )


def _lists_only_failures(file: HistoryFile) -> bool:
    return file.layout.form == "stays" and file.column("preventive") is None and file.column("event") is None


def _as_of_notes(as_of: date | None, last_day: date) -> list[str]:
    if as_of and as_of > max(date.today() + timedelta(1), last_day):
        raise Unsettled(f"{as_of} is in the future, so no unit is known to have run until then.", "as_of")
    if as_of and as_of < last_day:
        return [f"The log goes on until {last_day}, but units in service are counted only until {as_of}."]
    return []
