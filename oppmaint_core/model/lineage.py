"""Keeping records attached to their components when one version of a type replaces another."""

from oppmaint_core.model.unit_type import Component, UnitType


def names_of(component: Component) -> tuple[str, ...]:
    return (component.id, *component.former_ids)


def namesake(component: Component, other: UnitType) -> Component | None:
    """The component of `other` that shares an id with this one, present or former."""
    ids, components = other.current_ids(), other.by_id()
    found = (ids.get(name.casefold()) for name in names_of(component))
    return next((components[name] for name in found if name), None)


def newcomers(stored: UnitType, incoming: UnitType) -> list[Component]:
    """The components of `incoming` that `stored` does not have under any id."""
    known = stored.current_ids()
    return [c for c in incoming.components if not any(name.casefold() in known for name in names_of(c))]


def carry_history(stored: UnitType, incoming: UnitType) -> UnitType:
    """`incoming`, told of the renamings, retirements and late starts that `stored` knows.

    A file written before a component was renamed would otherwise cut it off from its repairs, and its
    ages would come out too high.
    """
    claimed = set(incoming.current_ids())

    def claim(names: tuple[str, ...]) -> tuple[str, ...]:
        free = {name.casefold(): name for name in names if name.casefold() not in claimed}
        claimed.update(free)
        return tuple(free.values())

    retired = claim(incoming.retired_ids)
    components = []
    for component in incoming.components:
        inherited = {}
        if before := namesake(component, stored):
            inherited = {
                "former_ids": component.former_ids + claim(names_of(before)),
                "tracked_since": component.tracked_since or before.tracked_since,
            }
        components.append(component.model_copy(update=inherited))
    retired += claim((*stored.retired_ids, *(name for c in stored.components for name in names_of(c))))
    return incoming.model_copy(update={"components": tuple(components), "retired_ids": retired})
