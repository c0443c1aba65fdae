"""This lists the imports on file, and undoes any one of them.

An undo deletes nothing. It is a record that takes the import's exports out of those that count.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import datetime
from typing import NamedTuple

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.history.exports.claims import Claim
from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.exports.rule import claims_that_count
from oppmaint_core.history.exports.survey import add_surveyed, survey, survey_arrivals
from oppmaint_core.history.importing.storing.counts import UNCHANGED, Counts
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.imports import IMPORT, UNDO, Import, Undo
from oppmaint_core.history.storage.records import Author, Record, TypeRecords, UnitRecords
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, no_progress, part_of

_UNITS_A_REPORT = 200


class PastImport(NamedTuple):
    id: str
    # Those of several types are parted by commas.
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
            return tr("That import stored no history, so there is nothing to undo.")
        sentences = [
            tr_count(
                "The import is undone for {count} unit.",
                "The import is undone for {count} units.",
                self.units,
            )
        ]
        if self.withdrawn:
            sentences.append(
                tr_count("Withdrawn: {count} record.", "Withdrawn: {count} records.", self.withdrawn)
            )
        if self.restored:
            sentences.append(
                tr_count("Restored: {count} record.", "Restored: {count} records.", self.restored)
            )
        if self.kept:
            sentences.append(
                tr_count(
                    "{count} record stays, because another import has it too.",
                    "{count} records stay, because other imports have them too.",
                    self.kept,
                )
            )
        if self.with_bench_records:
            sentences.append(tr("Repairs that were recorded at the bench stay."))
        if self.revision > 1:
            sentences.append(tr("Revision {number} of the type stays on file.", number=self.revision))
        return " ".join(sentences)


def _shares(store: Store, part_number: str | None = None) -> dict[str, dict[str, Record]]:
    """Give each import's record for each of its types. Of two PCs' records, every PC picks the same."""
    shares: dict[str, dict[str, Record]] = defaultdict(dict)
    for record in sorted(store.of_kind(IMPORT.name, part_number), key=lambda r: (r.part_number, r.id)):
        shares[IMPORT.body(record).import_id][record.part_number] = record
    return shares


def _undone_ids(store: Store) -> set[str]:
    return {undo.import_id for undo in UNDO.bodies(store.of_kind(UNDO.name))}


def list_imports(store: Store, part_number: str | None = None) -> list[PastImport]:
    """List the imports of one type or of all, the newest first. Release 1 kept no such list."""
    undone = _undone_ids(store)
    found = []
    for import_id, by_type in _shares(store).items():
        if part_number is None or part_number in by_type:
            record = next(iter(by_type.values()))
            bodies = IMPORT.bodies(by_type.values())
            when = datetime.fromisoformat(record.created_at).astimezone()
            made = (import_id, ", ".join(by_type), when, record.station, record.person)
            files = tuple(dict.fromkeys(name for body in bodies for name in body.files))
            # Numbers order one type's imports whatever the clocks say.
            number = IMPORT.body(by_type[part_number] if part_number else record).number
            order = (number, when) if part_number else (when, number)
            found.append(
                ((*order, import_id), PastImport(*made, files, _summary(bodies), import_id in undone))
            )
    return [each for _, each in sorted(found, reverse=True)]


def _summary(shares: Sequence[Import]) -> str:
    totals = sum((Counter(share.counts) for share in shares), Counter[str]())
    counts = Counts._make(totals[name] for name in Counts._fields)._replace(import_id="")
    return shares[0].summary or counts.sentence(done=True)


def undo_import(store: Store, import_id: str, author: Author, progress: Progress = no_progress) -> Undone:
    """Make history as it would be had this import never been made. The unit types stay as they are."""
    if (import_id := import_id.strip().lower()) == UNCHANGED:
        return Undone(import_id)
    shares = _find(store, import_id)
    survey_arrivals(store)
    totals: Counter[str] = Counter()
    undo = Undo(import_id=import_id)
    undos = {number: [UNDO.record(author, number, "", undo, id_from_content=True)] for number in shares}
    new = [*(record for (record,) in undos.values()), *survey(store, undos, author)]
    for at, part_number in enumerate(shares):
        own = (record for record in new if record.part_number == part_number)
        undone = TypeRecords((*store.of_type(part_number).records, *own))
        share = part_of(progress, at / len(shares), (at + 1) / len(shares))
        totals += _effect(store, part_number, undone, import_id, share)
    add_surveyed(store, new)
    revision = max(IMPORT.body(record).revision for record in shares.values())
    return Undone(import_id, ", ".join(shares), revision=revision, **totals)


def _effect(
    store: Store, part_number: str, undone: TypeRecords, import_id: str, progress: Progress
) -> Counter[str]:
    """Count what the undo does to one type, under the names of the fields of `Undone`."""
    index = index_of(store.of_type(part_number))
    keys = store.serial_keys(part_number)
    own = index.those(lambda each: any(made.import_id == import_id for made in index.brought_by[each.id]))
    totals: Counter[str] = Counter()
    for done, records in enumerate(store.of_units(part_number, keys)):
        if not done % _UNITS_A_REPORT:
            progress(done / len(keys), tr("Undoing the import…"))
        before, after = _counting(records), _counting(UnitRecords(records, undone))
        listed = [name for name, claim in before.items() if claim.listers & own]
        if listed or before.keys() != after.keys():
            # Count as kept only the facts of which this import had the oldest export (the lowest bit).
            brought = (name for name in listed if (before[name].listers & -before[name].listers) & own)
            totals.update(
                units=1,
                withdrawn=len(before.keys() - after.keys()),
                restored=len(after.keys() - before.keys()),
                kept=len(after.keys() & brought),
                with_bench_records=any(map(DECISION.holds, records)),
            )
    return totals


def _counting(records: UnitRecords) -> dict[str, Claim]:
    claims = claims_that_count(records).standing
    return {claim.record.id: claim for claim in claims if not isinstance(claim.fact, Cancellation)}


def _find(store: Store, import_id: str) -> dict[str, Record]:
    if not (shares := _shares(store).get(import_id)):
        known = [f"{each.id} ({listing(each.files)})" for each in list_imports(store) if not each.undone]
        cure = (
            tr("There are {imports}.", imports=listing(known, 6)) if known else tr("There is none to undo.")
        )
        raise InputError(tr('No import has the id "{id}". {cure}', id=import_id[:40], cure=cure))
    if import_id in _undone_ids(store):
        raise InputError(
            tr("The import {id} is undone already. To bring it back, import its files again.", id=import_id)
        )
    return shares
