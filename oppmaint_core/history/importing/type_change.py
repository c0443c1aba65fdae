"""An import stores the unit type too. This works out whether that makes a new revision."""

from datetime import date
from typing import NamedTuple

from oppmaint_core.formatting import listing
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.records.own_notes import IMPORTED_WITH_HISTORY
from oppmaint_core.history.storage.records import Author, Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import next_revision, revisions
from oppmaint_core.history.types.pictures import PicturedType, picture_records
from oppmaint_core.i18n import tr
from oppmaint_core.model.differences import describe_changes
from oppmaint_core.model.lineage import carry_history, keep_learning, tracked_from, untracked_newcomers
from oppmaint_core.model.unit_type import UnitType


class TypeChange(NamedTuple):
    # The type that will be in force.
    unit_type: UnitType
    notes: list[str]
    # The records and the number of its new revision, if there is one.
    records: list[Record]
    revision: int = 0


def type_change(store: Store, pictured: PicturedType, author: Author) -> TypeChange:
    earlier = revisions(store, pictured.unit_type.part_number)
    # An old type file must not undo what has been fitted or edited since.
    matches = [carry_history(old.unit_type, pictured.unit_type) == old.unit_type for old in earlier]
    if any(matches):
        note = tr(
            "The type file is an earlier revision. Revision {number} stays in force.",
            number=earlier[0].number,
        )
        return TypeChange(earlier[0].unit_type, [] if matches[0] else [note], [])
    notes = []
    unit_type = pictured.unit_type
    if earlier:
        stored = earlier[0].unit_type
        unit_type = keep_learning(stored, carry_history(stored, unit_type))
        if unit_type == stored:
            return TypeChange(stored, [], [])
        changes = " ".join(describe_changes(stored, unit_type))
        becomes = tr("The type file becomes revision {number}.", number=earlier[0].number + 1)
        notes.append(f"{becomes} {changes}".strip())
        added = untracked_newcomers(stored, unit_type)
        if added and unit_keys(store, unit_type.part_number):
            unit_type = tracked_from(unit_type, added, date.today())
            notes.append(
                tr(
                    "The history on file may not cover {parts}, so older units have no age for that until "
                    "it is replaced. If it does, say so in the editor; for a renamed component, give "
                    '"former_ids" in the type file.',
                    parts=listing([component.label for component in added]),
                )
            )
    revision = next_revision(store, unit_type, author, IMPORTED_WITH_HISTORY)
    return TypeChange(
        unit_type, notes, [*picture_records(pictured, author), revision.record], revision.number
    )
