"""This reads and writes the stored unit types and their revisions."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from oppmaint_core.errors import InputError
from oppmaint_core.formatting import suggestion
from oppmaint_core.history.records.own_notes import IMPORTED_FROM, REVISION_KEPT, shown_note
from oppmaint_core.history.records.type_revision import TYPE, TypeRevision
from oppmaint_core.history.storage.records import Author, Record, standing, superseded_ids
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.model.lineage import carry_history, names_of
from oppmaint_core.model.type_file import as_document
from oppmaint_core.model.unit_type import UnitType


@dataclass(frozen=True)
class Revision:
    record: Record
    number: int
    note: str
    # Set on the revision in force: what other benches saved meanwhile, until that conflict is settled.
    rivals: tuple["Revision", ...] = ()

    @classmethod
    def of(cls, record: Record, rivals: Iterable[Record] = ()) -> "Revision":
        body = TYPE.body(record)
        return cls(
            record,
            body.number,
            shown_note(body.note, IMPORTED_FROM, REVISION_KEPT),
            tuple(map(cls.of, rivals)),
        )

    @cached_property
    def unit_type(self) -> UnitType:
        unit_type = TYPE.body(self.record).unit_type(self.record)
        for rival in self.rivals:  # repairs may have been recorded under its component ids
            unit_type = carry_history(rival.unit_type, unit_type)
        return unit_type

    @property
    def label(self) -> str:
        """Give the number, with enough of the id to tell apart two benches' revisions of the same number."""
        return f"{self.number} ({self.record.id[:6]})"


def _newest_first(records: Sequence[Record]) -> list[Revision]:
    # No clock takes part, so every bench picks the same one.
    found = sorted(map(Revision.of, records), key=lambda r: (r.number, r.record.id), reverse=True)
    gone = superseded_ids(records)
    rivals = tuple(revision for revision in found[1:] if revision.record.id not in gone)
    return [replace(found[0], rivals=rivals), *found[1:]] if rivals else found


def revisions(store: Store, part_number: str) -> list[Revision]:
    """List all revisions of a type, beginning with the one in force."""
    return _newest_first(store.of_kind(TYPE.name, part_number))


def rival_revisions(store: Store, part_number: str) -> list[Revision]:
    """List each bench's latest revision if they changed a type independently, and otherwise nothing."""
    heads = _newest_first(standing(store.of_kind(TYPE.name, part_number)))
    return heads if any(head.unit_type != heads[0].unit_type for head in heads[1:]) else []


def current_revisions(store: Store) -> list[Revision]:
    """List the revision in force of every type, sorted by part number."""
    by_type = defaultdict(list)
    for record in standing(store.of_kind(TYPE.name)):
        by_type[record.part_number].append(record)
    return [_newest_first(by_type[name])[0] for name in sorted(by_type, key=str.casefold)]


def current_revision(store: Store, part_number: str) -> Revision:
    """Find the revision in force of one type. Case is ignored."""
    known = {revision.record.part_number: revision for revision in current_revisions(store)}
    for name in sorted(known, key=lambda name: name != part_number):
        if name.casefold() == part_number.strip().casefold():
            return known[name]
    cure = suggestion(part_number, known) if known else tr("Import its type file first.")
    raise InputError(
        tr(
            'No unit type "{type}" is stored in {folder}. {cure}',
            type=part_number,
            folder=store.folder,
            cure=cure,
        )
    )


def component_labels(store: Store, part_number: str) -> dict[str, str]:
    """Give the latest name for each case-folded id that a component of this type has ever had."""
    return {
        name.casefold(): component.label
        for revision in reversed(revisions(store, part_number))
        for component in revision.unit_type.components
        for name in names_of(component)
    }


def next_revision(
    store: Store, unit_type: UnitType, author: Author, note: str = "", *, settle: bool = False
) -> Revision:
    """Make the revision that would put `unit_type` in force. The caller stores its record.

    A rival revision from another bench stays open for the supervisor unless `settle` is given.
    """
    part_number = unit_type.part_number
    for other in (revision.record.part_number for revision in current_revisions(store)):
        if other != part_number and other.casefold() == part_number.casefold():
            raise InputError(
                tr(
                    'The part number "{given}" is stored as "{stored}". Spell it that way.',
                    given=part_number,
                    stored=other,
                )
            )
    heads = _newest_first(standing(store.of_kind(TYPE.name, part_number)))
    if heads and heads[0].unit_type == unit_type and not settle:
        return heads[0]
    parents = [head.record.id for head in heads if settle or head.unit_type == heads[0].unit_type]
    number = heads[0].number + 1 if heads else 1
    body = TypeRevision(number=number, note=note, type=as_document(unit_type, "json"))
    return Revision.of(TYPE.record(author, part_number, "", body, parents, id_from_content=True))


def save_revision(
    store: Store, unit_type: UnitType, author: Author, note: str = "", *, settle: bool = False
) -> Revision:
    """Make `unit_type` the one in force. Saving it unchanged adds nothing."""
    revision = next_revision(store, unit_type, author, note, settle=settle)
    store.add([revision.record])
    return revision
