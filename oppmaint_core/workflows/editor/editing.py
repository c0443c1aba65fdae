"""Changes to a unit type. Each gives a new, valid type, or raises InputError and changes nothing.

A type that is being edited may have no components yet.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from pydantic import ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.policy_entry import STARTING_POLICY
from oppmaint_core.formatting import listing
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, Exponential, Lifetime
from oppmaint_core.model.lineage import names_of
from oppmaint_core.model.structure import disassembly_order
from oppmaint_core.model.type_file import describe_faults
from oppmaint_core.model.unit_type import MAX_COMPONENTS, MAX_PIECES, Component, Redundancy, UnitType
from oppmaint_core.workflows.editor import links

# The time to take a part out where nobody has given one. It is always marked as assumed.
USUAL_HOURS = 0.25
FIELD_LABELS = {
    "part_number": "Part number",
    "name": "Name",
    "currency": "Currency",
    "id": "Part number",
    "quantity": "Quantity",
    "cost": "Price",
    "access_cost": "Access cost",
    "disassembly_hours": "Hours to take out",
    "lifetime": "Lifetime",
    "mean": "Mean life",
}


def _worded(error: ValidationError, fields: Mapping[str, Any]) -> InputError:
    """Word the faults as for a type file, but with the form's labels in place of the file's keys."""
    lines = describe_faults(error, fields)
    return InputError(
        re.sub(r"(?m)^\w+(?=[:,])", lambda key: FIELD_LABELS.get(key[0], key[0].title()), lines)
    )


def make_component(fields: Mapping[str, Any]) -> Component:
    try:
        return Component.model_validate(fields)
    except ValidationError as error:
        raise _worded(error, fields) from None


def make_lifetime(fields: Mapping[str, Any]) -> Lifetime:
    try:
        return LIFETIME_CLASSES[fields["family"]].model_validate(fields)
    except ValidationError as error:
        raise _worded(error, fields) from None


def checked_quantity(typed: float) -> int:
    if typed != int(typed) or not 1 <= typed <= MAX_PIECES:
        raise InputError(f"Quantity: give a whole number from 1 to {MAX_PIECES}.")
    return int(typed)


def id_from_name(name: str) -> str:
    """Make a usable id from any text, by replacing the characters that part the ids of a list."""
    return re.sub(r"[\s,;|=]+", "_", name.strip())[:64]


def changed(unit_type: UnitType, **changes: Any) -> UnitType:
    """Give the type with these fields changed, after checking it as a whole."""
    fields = {**dict(unit_type), **changes}
    components = tuple(fields["components"])
    if len(components) > MAX_COMPONENTS:
        raise InputError(f"A type can have {MAX_COMPONENTS} components at most.")
    # A stand-in lets the other fields of a type without components be checked.
    stand_in = Component(id="stand-in", cost=0, disassembly_hours=0, lifetime=Exponential(mean=1))
    try:
        checked = UnitType.model_validate({**fields, "components": components or (stand_in,)})
    except ValidationError as error:
        raise _worded(error, fields) from None
    return checked.model_copy(update={"components": components})


def blank_type() -> UnitType:
    return UnitType.model_construct(part_number="", policy=STARTING_POLICY, components=())


def duplicate(unit_type: UnitType, *, of_sample: bool) -> UnitType:
    """Copy a type as the start of another. Learnt and synthetic lifetimes become assumptions there."""
    components = []
    for component in unit_type.components:
        borrowed = of_sample or component.lifetime_source == "fitted"
        source = "assumed" if borrowed else component.lifetime_source
        update = {"former_ids": (), "tracked_since": None, "lifetime_source": source, "learnt": None}
        components.append(component.model_copy(update=update))
    return unit_type.model_copy(
        update={"part_number": "", "name": "", "retired_ids": (), "components": tuple(components)}
    )


def _refuse_taken_id(unit_type: UnitType, name: str, own: Collection[str] = ()) -> None:
    owner = unit_type.current_ids().get(name.casefold())
    if owner and owner not in own:
        verb = "is" if owner.casefold() == name.casefold() else "used to be"
        label = unit_type.by_id()[owner].label
        raise InputError(f'"{name}" {verb} the part number of {label}. Choose another (case is ignored).')
    if name.casefold() in map(str.casefold, unit_type.retired_ids):
        raise InputError(
            f'"{name}" is the part number of a retired component, which records may name. Choose another.'
        )


def add_component(unit_type: UnitType, component: Component, saved: UnitType | None) -> UnitType:
    """Add a component. One that was removed from `saved`, the stored revision, gets its history back."""
    return changed(with_component(unit_type, component, saved))


def with_component(unit_type: UnitType, component: Component, saved: UnitType | None) -> UnitType:
    """Add one of many components. The caller checks the whole type once at the end, with `changed`."""
    key = component.id.casefold()
    if saved and key in saved.current_ids() and key not in unit_type.current_ids():
        before = saved.by_id()[saved.current_ids()[key]]
        returning = {name.casefold(): name for name in names_of(before)}
        retired = tuple(name for name in unit_type.retired_ids if name.casefold() not in returning)
        unit_type = unit_type.model_copy(update={"retired_ids": retired})
        del returning[key]
        history = {"former_ids": tuple(returning.values()), "tracked_since": before.tracked_since}
        component = component.model_copy(update=history)
    _refuse_taken_id(unit_type, component.id)
    return unit_type.model_copy(update={"components": (*unit_type.components, component)})


def replace_component(
    unit_type: UnitType, name: str, component: Component, saved: UnitType | None
) -> UnitType:
    """Put `component` in the place of `name`. Under a new id, its links, group and history follow it."""
    _refuse_taken_id(unit_type, component.id, own=[name])
    known = _recorded_names(unit_type.by_id()[name], saved)
    former = tuple(old for old in known if old.casefold() != component.id.casefold())
    component = component.model_copy(update={"former_ids": former})

    before = unit_type.by_id()[name]
    components = (
        component
        if c.id == name
        else c.model_copy(update={"remove_first": links.following(c, before, component)})
        for c in unit_type.components
    )
    groups = []
    for group in unit_type.redundancy:
        size = piece_count(unit_type, group.components) - before.quantity + component.quantity
        if name in group.components and component.quantity < before.quantity and size <= group.needed:
            raise InputError(
                f"Quantity: its redundancy group needs {group.needed} to work, and would have none to spare. "
                "Change or dissolve that group first."
            )
        members = tuple(component.id if member == name else member for member in group.components)
        groups.append(group.model_copy(update={"components": members}))
    return changed(unit_type, components=tuple(components), redundancy=tuple(groups))


def _recorded_names(component: Component, saved: UnitType | None) -> tuple[str, ...]:
    """Give the component's ids that records may use, which excludes any only tried out in the editor."""
    known = saved.current_ids() if saved else {}
    return tuple(name for name in names_of(component) if name.casefold() in known)


def remove_component(unit_type: UnitType, name: str, saved: UnitType | None) -> UnitType:
    """Remove a component. Whatever it hid stays hidden by the components that came out before it."""
    gone = unit_type.by_id()[name]
    groups = []
    for group in unit_type.redundancy:
        members = tuple(member for member in group.components if member != name)
        if name not in group.components or piece_count(unit_type, members) > group.needed:
            groups.append(group.model_copy(update={"components": members}))
    components = (
        c.model_copy(update={"remove_first": links.bridging(c.remove_first, gone)})
        for c in unit_type.components
        if c is not gone
    )
    return changed(
        unit_type,
        components=tuple(components),
        redundancy=tuple(groups),
        retired_ids=unit_type.retired_ids + _recorded_names(gone, saved),
    )


def toggle_link(unit_type: UnitType, first: str, then: str) -> UnitType:
    """Make `first`, a component or one piece, come out before `then`, or delete that link if it is there."""
    components = unit_type.by_id()
    owner = components.get(first) or next(c for c in unit_type.components if first in c.piece_ids)
    if then in disassembly_order(unit_type, [owner.id]):
        raise InputError(
            f"{owner.label} cannot come out before {components[then].label}, which has to come "
            "out to reach it. Delete a link on that path first."
        )
    toggled = links.toggled(components[then].remove_first, owner, first)
    components[then] = components[then].model_copy(update={"remove_first": toggled})
    return changed(unit_type, components=tuple(components.values()))


def group_of(unit_type: UnitType, name: str) -> Redundancy | None:
    return next((group for group in unit_type.redundancy if name in group.components), None)


def piece_count(unit_type: UnitType, ids: Collection[str]) -> int:
    return sum(component.quantity for component in unit_type.components if component.id in ids)


def set_group(unit_type: UnitType, old: Redundancy | None, members: Sequence[str], needed: float) -> UnitType:
    """Add a redundancy group, or change `old`. With no members, `old` is dissolved."""
    others = tuple(group for group in unit_type.redundancy if group != old)
    if old and not members:
        return changed(unit_type, redundancy=others)
    if (size := piece_count(unit_type, members)) < 2:
        raise InputError("Tick at least two components, or one with a quantity of two or more.")
    if taken := [name for group in others for name in group.components if name in members]:
        raise InputError(f"Already in another group: {listing(unit_type.labels(taken))}.")
    if needed not in range(1, size):
        choice = "1" if size == 2 else f"a whole number from 1 to {size - 1}"
        raise InputError(f"Needed: give {choice}. If all {size} are needed, there is no redundancy.")
    return changed(unit_type, redundancy=(*others, Redundancy(components=tuple(members), needed=int(needed))))
