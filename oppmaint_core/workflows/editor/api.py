"""This is what the window may use of this package, for editing a unit type."""

from oppmaint_core.workflows.editor import editing
from oppmaint_core.workflows.editor.draft import Draft
from oppmaint_core.workflows.editor.editing import (
    FIELD_LABELS,
    USUAL_HOURS,
    add_component,
    behind_its_assembly,
    blank_type,
    changed,
    checked_quantity,
    duplicate,
    group_of,
    id_from_name,
    make_component,
    make_lifetime,
    piece_count,
    possible_holders,
    replace_component,
    set_group,
    with_readings,
    with_service,
)
from oppmaint_core.workflows.editor.links import linked_pieces
from oppmaint_core.workflows.editor.positions import marks_in

__all__ = [
    "FIELD_LABELS",
    "USUAL_HOURS",
    "Draft",
    "add_component",
    "behind_its_assembly",
    "blank_type",
    "changed",
    "checked_quantity",
    "duplicate",
    "editing",
    "group_of",
    "id_from_name",
    "linked_pieces",
    "make_component",
    "make_lifetime",
    "marks_in",
    "piece_count",
    "possible_holders",
    "replace_component",
    "set_group",
    "with_readings",
    "with_service",
]
