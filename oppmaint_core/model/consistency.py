"""The checks that a unit type's ids, links and redundancy groups agree with each other."""

from collections.abc import Iterable
from graphlib import CycleError, TopologicalSorter
from typing import TYPE_CHECKING

from oppmaint_core.formatting import suggestion

if TYPE_CHECKING:
    from oppmaint_core.model.unit_type import UnitType

MAX_GROUP = 100


def check_consistent(unit_type: "UnitType") -> None:
    """Raise ValueError at the first fault, with its place and its cure."""
    _check_ids(unit_type)
    _check_links(unit_type)
    _check_redundancy(unit_type)


def _check_ids(unit_type: "UnitType") -> None:
    owners = {retired.casefold(): "a retired component" for retired in unit_type.retired_ids}
    for number, component in enumerate(unit_type.components, 1):
        pieces = component.piece_ids if component.quantity > 1 else ()
        for name in (component.id, *component.former_ids, *pieces):
            if owner := owners.get(name.casefold()):
                raise ValueError(
                    f'component {number}: the id "{name}" is repeated; {owner} has it too. '
                    "Give each its own id (case is ignored)"
                )
            owners[name.casefold()] = f"component {number}"


def _check_links(unit_type: "UnitType") -> None:
    known = dict.fromkeys((*unit_type.ids, *unit_type.piece_ids))
    for component in unit_type.components:
        _check_known(component.remove_first, known, f'component "{component.id}", remove_first')
    try:
        TopologicalSorter(unit_type.links()).prepare()
    except CycleError as error:
        circle = " → ".join(reversed(error.args[1]))
        raise ValueError(f"remove_first runs in a cycle: {circle}. Delete one of these links") from None


def _check_redundancy(unit_type: "UnitType") -> None:
    grouped: set[str] = set()
    quantities = {component.id: component.quantity for component in unit_type.components}
    for number, group in enumerate(unit_type.redundancy, 1):
        place = f"redundancy group {number}"
        size = sum(quantities.get(name, 1) for name in group.components)
        if size > MAX_GROUP:
            raise ValueError(
                f"{place}: it has {size} components, and the limit is {MAX_GROUP}. "
                "List those that are replaced together as one"
            )
        _check_known(group.components, unit_type.ids, place)
        if group.needed > size:
            raise ValueError(f"{place}: needed is {group.needed}, but it has {size} components")
        if twice := sorted(grouped.intersection(group.components)):
            raise ValueError(f'{place}: "{twice[0]}" is in an earlier group too. Keep it in one')
        grouped.update(group.components)


def _check_known(names: tuple[str, ...], known: Iterable[str], place: str) -> None:
    for position, name in enumerate(names):
        if name not in known:
            raise ValueError(f'{place}: unknown component "{name}". {suggestion(name, known)}')
        if name in names[:position]:
            raise ValueError(f'{place}: "{name}" is repeated. List it once')
