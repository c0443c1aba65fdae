"""This saves an edited unit type, without overwriting what the editor never saw."""

from typing import NamedTuple

from pydantic import ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.records.renumbering import RENUMBERING, Renumbering
from oppmaint_core.history.storage.records import Author, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import (
    Revision,
    current_revision,
    current_revisions,
    next_revision,
    revisions,
    rival_revisions,
)
from oppmaint_core.history.types.pictures import PicturedType, load_picture, picture_records
from oppmaint_core.i18n import tr
from oppmaint_core.model.differences import Change, describe_changes, list_changes
from oppmaint_core.model.lineage import carry_history, keep_learning
from oppmaint_core.samples import SAMPLES, is_sample


class StoredType(NamedTuple):
    """This holds what the Unit types screen shows of one type."""

    # The one in force is first.
    revisions: list[Revision]
    # For each revision, what it changed.
    changes: list[list[Change]]
    picture: bytes | None
    has_rivals: bool
    units: int

    @property
    def pictured(self) -> PicturedType:
        return PicturedType(self.revisions[0].unit_type, self.picture)


def stored_type(store: Store, part_number: str) -> StoredType:
    found = revisions(store, part_number)
    by_id = {revision.record.id: revision for revision in found}
    changes = []
    for revision in found:
        parent = next((by_id[old] for old in revision.record.supersedes if old in by_id), None)
        changes.append(list_changes(parent.unit_type, revision.unit_type) if parent else [])
    picture = load_picture(store, found[0].unit_type)
    units = len(unit_keys(store, part_number))
    return StoredType(found, changes, picture, bool(rival_revisions(store, part_number)), units)


def check_part_number_is_free(part_number: str, stored: list[str]) -> None:
    if part_number.casefold() in (sample.part_number.casefold() for sample in SAMPLES):
        raise InputError(
            tr('The part number "{number}" is reserved for a sample. Choose another.', number=part_number)
        )
    if part_number.casefold() in map(str.casefold, stored):
        raise InputError(
            tr(
                '"{number}" is already a unit type. Choose another part number, or edit that.',
                number=part_number,
            )
        )


def renumber(store: Store, part_number: str, right_number: str, author: Author) -> Revision:
    """Put a type's part number right. Its records go with it, and the old number becomes free."""
    old = current_revision(store, part_number).record.part_number
    if is_sample(old):
        raise InputError(tr("A sample keeps its part number."))
    try:
        body = Renumbering(part_number=right_number)
    except ValidationError:
        raise InputError(tr("Give a part number of one line and at most 64 characters.")) from None
    others = [each.record.part_number for each in current_revisions(store) if each.record.part_number != old]
    check_part_number_is_free(body.part_number, others)
    if body.part_number != old:
        earlier = [record.id for record in standing(store.of_kind(RENUMBERING.name, old))]
        store.add([RENUMBERING.record(author, old, "", body, earlier, id_from_content=True)])
    return current_revision(store, body.part_number)


class Overtaken(InputError):
    """The type was saved elsewhere while it was being edited."""

    def __init__(self, newer: Revision, based_on: Revision | None) -> None:
        self.newer = newer
        record = newer.record
        changes = describe_changes(based_on.unit_type, newer.unit_type, most=8) if based_on else []
        saved = tr(
            "Meanwhile {person} at {station} saved revision {number} of {type}.",
            person=record.person,
            station=record.station,
            number=newer.number,
            type=record.part_number,
        )
        super().__init__(" ".join([saved, *changes]))


def save_edit(
    store: Store, pictured: PicturedType, author: Author, note: str, based_on: Revision | None
) -> Revision:
    """Store the next revision, or raise Overtaken if `based_on` is no longer the one in force.

    For a new type, `based_on` is None.
    """
    unit_type = pictured.unit_type
    if not unit_type.components:
        raise InputError(tr("Add at least one component before saving."))
    revision = next_revision(store, unit_type, author, note)
    # Checked after the revision is made. One that a sync brings later still is then shown as a conflict.
    newest = next(iter(revisions(store, unit_type.part_number)), None)
    if newest and newest.unit_type not in (unit_type, based_on and based_on.unit_type):
        raise Overtaken(newest, based_on)
    store.add([*picture_records(pictured, author), revision.record])
    return revision


class TypeImport(NamedTuple):
    """This pairs a type from a file with what is stored under its part number."""

    pictured: PicturedType
    # The revision that it would follow.
    stored: Revision | None
    units: int

    @property
    def changes_nothing(self) -> bool:
        return self.stored is not None and self.stored.unit_type == self.pictured.unit_type

    @property
    def poses_as_sample(self) -> bool:
        """Say whether it has a sample's part number but other contents, as an adapted sample file would."""
        unit_type = self.pictured.unit_type
        namesakes = [s for s in SAMPLES if s.part_number.casefold() == unit_type.part_number.casefold()]
        return not self.changes_nothing and any(s.unit_type() != unit_type for s in namesakes)


def prepare_import(store: Store, pictured: PicturedType) -> TypeImport:
    unit_type, picture = pictured
    if stored := next(iter(revisions(store, unit_type.part_number)), None):
        unit_type = keep_learning(stored.unit_type, carry_history(stored.unit_type, unit_type))
    units = len(unit_keys(store, unit_type.part_number))
    return TypeImport(PicturedType(unit_type, picture or load_picture(store, unit_type)), stored, units)
