"""Changes to a unit type. Each gives a new, valid type, or raises InputError and changes nothing.

A type that is being edited may have no components yet.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.policy_entry import STARTING_POLICY
from oppmaint_core.formatting import listing
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.lifetimes.families import LIFETIME_CLASSES, PARAMETERS, Exponential, Lifetime
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.model.lineage import fleet_after_renaming, names_of
from oppmaint_core.model.policy_words import POLICY_LABELS
from oppmaint_core.model.structure import disassembly_order
from oppmaint_core.model.type_file import describe_faults
from oppmaint_core.model.unit_type import (
    MAX_COMPONENTS,
    MAX_PIECES,
    Component,
    Policy,
    Reading,
    Redundancy,
    UnitType,
)
from oppmaint_core.workflows.editor import links

_Model = TypeVar("_Model", bound=BaseModel)

# The time to take a part out where nobody has given one. It is always marked as assumed.
USUAL_HOURS = 0.25
FIELD_LABELS = {
    "part_number": N_("Part number"),
    "name": N_("Name"),
    "currency": N_("Currency"),
    "id": N_("Part number"),
    "quantity": N_("Quantity"),
    "positions": N_("Positions"),
    "inside": N_("Inside"),
    "cost": N_("Price"),
    "access_cost": N_("Access cost"),
    "disassembly_hours": N_("Hours to take out"),
    "lifetime": N_("Lifetime"),
    "mean": N_("Mean life"),
    "unit": N_("Unit of measure"),
    "low": N_("Low limit"),
    "high": N_("High limit"),
    "service_life_years": POLICY_LABELS["service_life_years"],
}


def _worded(error: ValidationError, fields: Mapping[str, Any]) -> InputError:
    """Word the faults as for a type file, but with the form's labels in place of the file's keys."""
    labels = {key: parameter.label for key, parameter in PARAMETERS.items()} | FIELD_LABELS
    lines = describe_faults(error, fields)
    return InputError(re.sub(r"(?m)^\w+(?=[:,])", lambda key: tr(labels.get(key[0], key[0].title())), lines))


def _validated(model: type[_Model], fields: Mapping[str, Any]) -> _Model:
    try:
        return model.model_validate(fields)
    except ValidationError as error:
        raise _worded(error, fields) from None


def make_component(fields: Mapping[str, Any]) -> Component:
    return _validated(Component, fields)


def make_lifetime(fields: Mapping[str, Any]) -> Lifetime:
    return _validated(LIFETIME_CLASSES[fields["family"]], fields)


def checked_quantity(typed: float) -> int:
    if typed != int(typed) or not 1 <= typed <= MAX_PIECES:
        raise InputError(tr("Quantity: give a whole number from 1 to {most}.", most=MAX_PIECES))
    return int(typed)


def id_from_name(name: str) -> str:
    """Make a usable id from any text, by replacing the characters that separate ids in a list."""
    return re.sub(r"[\s,;|=]+", "_", name.strip())[:64]


def changed(unit_type: UnitType, **changes: Any) -> UnitType:
    """Give the type with these fields changed, after checking it as a whole."""
    fields = {**dict(unit_type), **changes}
    emptied = unit_type.assembly_ids - {component.inside for component in fields["components"]}
    components = tuple(_as_plain_part(c) if c.id in emptied else c for c in fields["components"])
    if len(components) > MAX_COMPONENTS:
        raise InputError(tr("A type can have {most} components at most.", most=MAX_COMPONENTS))
    # A stand-in lets the other fields of a type without components be checked.
    stand_in = Component(id="stand-in", cost=0, disassembly_hours=0, lifetime=Exponential(mean=1))
    checked = _validated(UnitType, {**fields, "components": components or (stand_in,)})
    return checked if components else checked.model_copy(update={"components": ()})


def _as_plain_part(assembly: Component) -> Component:
    """Give an unknown lifetime to an assembly that has lost the last part through which it could fail."""
    unknown = {"lifetime": NO_GUESS, "lifetime_source": "unknown"}
    return assembly.model_copy(update=unknown) if assembly.never_fails else assembly


def with_service(policy: Policy, life_years: float | None, ends: date | None) -> Policy:
    """State the typical service life of a unit, and the day on which all leave service, or clear them."""
    return _validated(Policy, dict(policy) | {"service_life_years": life_years, "service_ends": ends})


def with_readings(unit_type: UnitType, rows: Iterable[Mapping[str, Any]]) -> UnitType:
    """Set what the final test may record. Each row has the keys of a reading."""
    return changed(unit_type, readings=tuple(_validated(Reading, row) for row in rows))


def possible_holders(unit_type: UnitType, name: str | None) -> list[Component]:
    """List the components that may hold this one, or a new one: all but itself and what is inside it."""
    own = unit_type.by_id()[name].piece_ids if name else ()
    within = unit_type.nesting().with_contents(own)
    return [component for component in unit_type.components if component.piece_ids[0] not in within]


def behind_its_assembly(unit_type: UnitType, before: Component | None, component: Component) -> Component:
    """Update the links of a part that changes assembly: it comes out after the new one, not the old.

    The diagram draws that link as the assembly's frame, so nobody would see that it was missing.
    """
    left, entered, by_id = before.inside if before else None, component.inside, unit_type.by_id()
    if entered == left:
        return component
    earlier = links.without(component.remove_first, by_id[left]) if left else component.remove_first
    if entered and not links.linked_pieces(earlier, by_id[entered]):
        would_make_a_cycle = before is not None and before.id in disassembly_order(unit_type, [entered])
        earlier += () if would_make_a_cycle else (entered,)
    return component.model_copy(update={"remove_first": earlier})


def blank_type() -> UnitType:
    return UnitType.model_construct(part_number="", policy=STARTING_POLICY, components=())


def duplicate(unit_type: UnitType, *, of_sample: bool) -> UnitType:
    """Copy a type as the start of another. Learnt and synthetic lifetimes become assumptions there."""
    components = []
    for component in unit_type.components:
        borrowed = (of_sample or component.lifetime_source == "fitted") and not component.never_fails
        source = "assumed" if borrowed else component.lifetime_source
        update = {"former_ids": (), "tracked_since": None, "lifetime_source": source, "learnt": None}
        components.append(component.model_copy(update=update))
    return unit_type.model_copy(
        update={
            "part_number": "",
            "name": "",
            "retired_ids": (),
            "fleet": None,
            "components": tuple(components),
        }
    )


def _refuse_taken_id(unit_type: UnitType, name: str, own: Collection[str] = ()) -> None:
    owner = unit_type.current_ids().get(name.casefold())
    if owner and owner not in own:
        refusal = (
            N_('"{name}" is the part number of {part}. Choose another (case is ignored).')
            if owner.casefold() == name.casefold()
            else N_('"{name}" used to be the part number of {part}. Choose another (case is ignored).')
        )
        raise InputError(tr(refusal, name=name, part=unit_type.by_id()[owner].label))
    if name.casefold() in map(str.casefold, unit_type.retired_ids):
        raise InputError(
            tr(
                '"{name}" is the part number of a retired component, which records may name. Choose another.',
                name=name,
            )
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
        else c.model_copy(
            update={
                "remove_first": links.following(c, before, component),
                "inside": component.id if c.inside == name else c.inside,
            }
        )
        for c in unit_type.components
    )
    groups = []
    for group in unit_type.redundancy:
        size = piece_count(unit_type, group.components) - before.quantity + component.quantity
        if name in group.components and component.quantity < before.quantity and size <= group.needed:
            raise InputError(
                tr(
                    "Quantity: its redundancy group needs {needed} to work, and would have none to spare. "
                    "Change or dissolve that group first.",
                    needed=group.needed,
                )
            )
        members = tuple(component.id if member == name else member for member in group.components)
        groups.append(group.model_copy(update={"components": members}))
    fleet = unit_type.fleet and fleet_after_renaming(unit_type.fleet, before, component)
    return changed(unit_type, components=tuple(components), redundancy=tuple(groups), fleet=fleet)


def _recorded_names(component: Component, saved: UnitType | None) -> tuple[str, ...]:
    """Give the component's ids that records may use, which excludes any only tried out in the editor."""
    known = saved.current_ids() if saved else {}
    return tuple(name for name in names_of(component) if name.casefold() in known)


def remove_component(unit_type: UnitType, name: str, saved: UnitType | None) -> UnitType:
    """Remove a component. Those that came out after it now come out after its predecessors.

    The parts of a removed assembly stay, in whatever held the assembly.
    """
    gone = unit_type.by_id()[name]
    groups = []
    for group in unit_type.redundancy:
        members = tuple(member for member in group.components if member != name)
        if name not in group.components or piece_count(unit_type, members) > group.needed:
            groups.append(group.model_copy(update={"components": members}))
    components = (
        c.model_copy(
            update={
                "remove_first": links.bridging(c.remove_first, gone),
                "inside": gone.inside if c.inside == name else c.inside,
            }
        )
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
            tr(
                "{first} cannot come out before {then}, which has to come out to reach it. "
                "Delete a link on that path first.",
                first=owner.label,
                then=components[then].label,
            )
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
        raise InputError(tr("Tick at least two components, or one with a quantity of two or more."))
    if taken := [name for group in others for name in group.components if name in members]:
        raise InputError(tr("Already in another group: {parts}.", parts=listing(unit_type.labels(taken))))
    if needed not in range(1, size):
        cure = (
            tr("Needed: give 1.")
            if size == 2
            else tr("Needed: give a whole number from 1 to {most}.", most=size - 1)
        )
        why = tr("If all {size} are needed, there is no redundancy.", size=size)
        raise InputError(f"{cure} {why}")
    return changed(unit_type, redundancy=(*others, Redundancy(components=tuple(members), needed=int(needed))))
