"""The checks that a unit type's ids, links, assemblies and redundancy groups agree with each other."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter

from oppmaint_core.formatting import suggestion
from oppmaint_core.i18n import tr
from oppmaint_core.model.component import Component, Redundancy, links_between
from oppmaint_core.model.reading import Reading

MAX_GROUP = 100
MAX_DEPTH = 20


def check_consistent(
    components: Sequence[Component],
    redundancy: Sequence[Redundancy],
    retired_ids: Iterable[str],
    readings: Sequence[Reading],
) -> None:
    """Raise ValueError at the first fault, with its place in the file and its cure."""
    _check_ids(components, retired_ids)
    _check_links(components)
    _check_assemblies(components)
    _check_redundancy(components, redundancy)
    _check_no_repeats([reading.name.casefold() for reading in readings], "reading")


def _check_ids(components: Sequence[Component], retired_ids: Iterable[str]) -> None:
    retired = {name.casefold() for name in retired_ids}
    owners: dict[str, int] = {}
    for number, component in enumerate(components, 1):
        pieces = component.piece_ids if component.quantity > 1 else ()
        for name in (component.id, *component.former_ids, *pieces):
            if name.casefold() in retired or name.casefold() in owners:
                other = owners.get(name.casefold())
                fault = tr(
                    'the id "{name}" is repeated; {other} has it too. Give each its own id (case is ignored)',
                    name=name,
                    other=f"component {other}" if other else tr("a retired component"),
                )
                raise ValueError(f"component {number}: {fault}")
            owners[name.casefold()] = number


def _check_links(components: Sequence[Component]) -> None:
    known = dict.fromkeys(name for component in components for name in (component.id, *component.piece_ids))
    for component in components:
        _check_known(component.remove_first, known, f'component "{component.id}", remove_first')
    _check_no_cycle(links_between(components), "remove_first")


def _check_assemblies(components: Sequence[Component]) -> None:
    by_id = {component.id: component for component in components}
    holders = {component.id: (component.inside,) for component in components if component.inside}
    for name, (holder,) in holders.items():
        place = f'component "{name}", inside'
        _check_known((holder,), by_id, place)
        if by_id[name].quantity % by_id[holder].quantity:
            fault = tr(
                "its quantity of {quantity} cannot be shared among the {count} pieces of {assembly}. "
                "Give the number in the whole unit",
                quantity=by_id[name].quantity,
                count=by_id[holder].quantity,
                assembly=holder,
            )
            raise ValueError(f"{place}: {fault}")
    _check_no_cycle(holders, "inside")
    depths: dict[str, int] = {}
    for name in TopologicalSorter(holders).static_order():
        depths[name] = 1 + depths[holders[name][0]] if name in holders else 0
        if depths[name] > MAX_DEPTH:
            fault = tr("assemblies are nested more than {limit} deep. Leave out a level", limit=MAX_DEPTH)
            raise ValueError(f'component "{name}", inside: {fault}')


def _check_no_cycle(links: Mapping[str, Iterable[str]], key: str) -> None:
    try:
        TopologicalSorter(links).prepare()
    except CycleError as error:
        cycle = " → ".join(reversed(error.args[1]))
        raise ValueError(
            tr("{key} runs in a cycle: {cycle}. Delete one of these links", key=key, cycle=cycle)
        ) from None


def _check_redundancy(components: Sequence[Component], redundancy: Sequence[Redundancy]) -> None:
    grouped: set[str] = set()
    quantities = {component.id: component.quantity for component in components}
    assemblies = {component.inside for component in components}
    for number, group in enumerate(redundancy, 1):
        place = tr("redundancy group {number}", number=number)
        size = sum(quantities.get(name, 1) for name in group.components)
        if size > MAX_GROUP:
            fault = tr(
                "it has {size} components, and the limit is {limit}. "
                "List those that are replaced together as one",
                size=size,
                limit=MAX_GROUP,
            )
            raise ValueError(f"{place}: {fault}")
        _check_known(group.components, quantities, place)
        if group.needed > size:
            fault = tr("needed is {needed}, but it has {size} components", needed=group.needed, size=size)
        elif twice := sorted(grouped.intersection(group.components)):
            fault = tr('"{name}" is in an earlier group too. Keep it in one', name=twice[0])
        elif held := sorted(assemblies.intersection(group.components), key=str):
            fault = tr('"{name}" is an assembly. List parts in a group, not assemblies', name=held[0])
        else:
            grouped.update(group.components)
            continue
        raise ValueError(f"{place}: {fault}")


def _check_known(names: Sequence[str], known: Collection[str], place: str) -> None:
    for name in names:
        if name not in known:
            fault = tr('unknown component "{name}".', name=name)
            raise ValueError(f"{place}: {fault} {suggestion(name, known)}")
    _check_no_repeats(names, place)


def _check_no_repeats(names: Sequence[str], place: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name in seen:
            fault = tr('"{name}" is repeated. List it once', name=name)
            raise ValueError(f"{place}: {fault}")
        seen.add(name)
