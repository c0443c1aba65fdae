"""This lists the imports on file, and undoes any one of them."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import count, listing
from oppmaint_core.history.importing.preview import UNCHANGED
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.imports import IMPORT, IMPORT_ENTRY, UNDO, Import, Undo, short_id
from oppmaint_core.history.storage.records import Author, Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.facts import FACT_KINDS, Imports
from oppmaint_core.progress import Progress, no_progress

_UNITS_A_REPORT = 200


class PastImport(NamedTuple):
    id: str
    part_number: str
    # In this PC's time zone.
    when: datetime
    station: str
    person: str
    files: tuple[str, ...]
    summary: str
    undone: bool


class Undone(NamedTuple):
    import_id: str
    part_number: str = ""
    units: int = 0
    # The records that no longer count, those that count again, and those that another import has too.
    withdrawn: int = 0
    restored: int = 0
    kept: int = 0
    # The units of that import with a repair recorded at the bench, which stays as it is.
    with_bench_records: int = 0
    # The number of the type's revision that the import stored, if it changed the type.
    revision: int = 0

    def sentence(self) -> str:
        if not self.part_number:
            return "That import stored no history, so there is nothing to undo."
        text = f"The import is undone for {count(self.units, 'unit')}."
        figures = {
            "Withdrawn": count(self.withdrawn, "record") if self.withdrawn else "",
            "Restored": count(self.restored, "record") if self.restored else "",
            "Kept, because other imports have them too": count(self.kept, "record") if self.kept else "",
            "Repairs recorded at the bench stay": count(self.with_bench_records, "unit")
            if self.with_bench_records
            else "",
        }
        text += "".join(f" {what}: {figure}." for what, figure in figures.items() if figure)
        return text + (f" Revision {self.revision} of the type stays on file." if self.revision > 1 else "")


def _undone_ids(store: Store, part_number: str) -> set[str]:
    return {undo.import_id for undo in UNDO.bodies(store.of_kind(UNDO.name, part_number))}


def standing_imports(store: Store, part_number: str) -> list[Import]:
    """List the imports of a type that were not undone."""
    undone = _undone_ids(store, part_number)
    return [e for e in IMPORT.bodies(store.of_kind(IMPORT.name, part_number)) if e.import_id not in undone]


def next_number(store: Store, part_number: str) -> int:
    imports = IMPORT.bodies(store.of_kind(IMPORT.name, part_number))
    return 1 + max((each.number for each in imports), default=0)


def list_imports(store: Store, part_number: str | None = None) -> list[PastImport]:
    """List the imports of one type or of all, the newest first. OppMaint 1 kept no such list."""
    records = store.of_kind(IMPORT.name, part_number)
    undone = {name for each in {r.part_number for r in records} for name in _undone_ids(store, each)}
    found = {}
    for record in sorted(records, key=lambda r: (r.part_number, -IMPORT.body(r).number, r.id)):
        body, when = IMPORT.body(record), datetime.fromisoformat(record.created_at).astimezone()
        made = (body.import_id, record.part_number, when, record.station, record.person)
        found[body.import_id] = PastImport(*made, body.files, body.summary, body.import_id in undone)
    return list(found.values())


def undo_import(store: Store, import_id: str, author: Author, progress: Progress = no_progress) -> Undone:
    """Make history as it would be had this import never been made. The unit type stays as it is."""
    if (import_id := import_id.strip().lower()) == UNCHANGED:
        return Undone(import_id)
    record = _find(store, import_id)
    part_number, undo = record.part_number, Undo(import_id=import_id)
    expected = max(len(store.search_units(part_number=part_number)), 1)
    new = [UNDO.record(author, part_number, "", undo, id_from_content=True)]
    withdrawn = restored = kept = with_bench = 0
    for done, records in enumerate(store.each_unit(part_number)):
        if not done % _UNITS_A_REPORT:
            progress(min(done / expected, 1), "Undoing the import")
        entries = [entry for entry in IMPORT_ENTRY.bodies(records) if entry.import_id == import_id]
        if not entries:
            continue
        new.append(UNDO.record(author, part_number, records[0].serial, undo, id_from_content=True))
        before, after = set(_counting(records)), set(_counting([*records, new[-1]]))
        withdrawn, restored = withdrawn + len(before - after), restored + len(after - before)
        kept += len(after.intersection(name for entry in entries for name in (*entry.adds, *entry.restores)))
        with_bench += any(DECISION.holds(each) for each in records)
    store.add(new)
    revision = IMPORT.body(record).revision
    return Undone(import_id, part_number, len(new) - 1, withdrawn, restored, kept, with_bench, revision)


def _counting(records: list[Record]) -> Iterator[str]:
    imports = Imports(records)
    return (short_id(r) for r in records if r.kind in FACT_KINDS and not imports.objection(r))


def _find(store: Store, import_id: str) -> Record:
    records = store.of_kind(IMPORT.name)
    record = next((record for record in records if IMPORT.body(record).import_id == import_id), None)
    if record is None:
        known = [f"{each.id} ({listing(each.files)})" for each in list_imports(store) if not each.undone]
        cure = f"There are {listing(known, 6)}." if known else "There is none to undo."
        raise InputError(f'No import has the id "{import_id[:40]}". {cure}')
    if import_id in _undone_ids(store, record.part_number):
        raise InputError(
            f"The import {import_id} is undone already. To bring it back, import its files again."
        )
    return record
