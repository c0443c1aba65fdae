"""What has to come out to reach a component, and in which order."""

from collections.abc import Iterable
from graphlib import TopologicalSorter
from typing import Literal

from oppmaint_core.model.unit_type import UnitType

# What a repair does to a piece, in falling order of importance. For "access" it comes out and goes back. For
# "with_assembly" it is renewed because the assembly that holds it is swapped.
Action = Literal["failed", "replace", "with_assembly", "access", "keep"]


def removal_order(unit_type: UnitType) -> list[str]:
    """List every component, each after all that must come out before it."""
    sorter = TopologicalSorter[str]({component.id: () for component in unit_type.components})
    for name, earlier in unit_type.links().items():
        sorter.add(name, *earlier)
    return list(sorter.static_order())


def disassembly_order(unit_type: UnitType, replaced: Iterable[str]) -> tuple[str, ...]:
    """List the components that come out to reach those `replaced`, in the order of taking apart."""
    links, needed = unit_type.links(), set(replaced)
    order = removal_order(unit_type)
    for name in reversed(order):
        if name in needed:
            needed.update(links[name])
    return tuple(name for name in order if name in needed)
