"""What has to come out to reach a component, and in which order."""

from collections.abc import Iterable
from graphlib import TopologicalSorter

import numpy as np

from oppmaint_core.model.arrays import Flags
from oppmaint_core.model.unit_type import UnitType


def removal_order(unit_type: UnitType) -> list[str]:
    """Every component, each after all that must come out before it."""
    sorter = TopologicalSorter[str]({component.id: () for component in unit_type.components})
    for component in unit_type.components:
        sorter.add(component.id, *component.remove_first)
    return list(sorter.static_order())


def path_matrix(unit_type: UnitType) -> Flags:
    """[i, j] is true when j comes out to reach i, transitively; i is on its own path."""
    row_of = {name: row for row, name in enumerate(unit_type.ids)}
    paths = np.eye(len(row_of), dtype=bool)
    for name in removal_order(unit_type):
        for earlier in unit_type.components[row_of[name]].remove_first:
            paths[row_of[name]] |= paths[row_of[earlier]]
    return paths


def disassembly_order(unit_type: UnitType, replaced: Iterable[str]) -> tuple[str, ...]:
    """The union of the paths to `replaced`, in an order in which the unit can be taken apart."""
    components, needed = unit_type.by_id(), set(replaced)
    order = removal_order(unit_type)
    for name in reversed(order):
        if name in needed:
            needed.update(components[name].remove_first)
    return tuple(name for name in order if name in needed)
