"""Where the boxes, frames and arrows of the structure diagram go.

Assemblies are laid out from the inside out: the parts of one are arranged on their own, and it then counts as
one large node of the level around it.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.diagram.geometry import (
    FRAME_PADDING,
    USUAL_BOX,
    Arrow,
    BoxSize,
    Frame,
    Layout,
    Point,
    straight_line,
)
from oppmaint_core.workflows.diagram.layers import Arrangement, Lane, Place, Size, arrange

# The name of the level that holds everything.
_UNIT = ""
_USUAL_ASPECT = 2.3


class Node(NamedTuple):
    """Says all that the layout needs to know of a component."""

    id: str
    # The components that come out before it.
    after: tuple[str, ...] = ()
    inside: str | None = None
    position: Point | None = None


def lay_out(unit_type: UnitType, aspect: float = _USUAL_ASPECT, box: BoxSize = USUAL_BOX) -> Layout:
    """Place the boxes in a space of this width over height. Positions that the type gives are kept."""
    links = unit_type.links()
    return lay_out_nodes(
        tuple(Node(c.id, links[c.id], c.inside, c.position) for c in unit_type.components), aspect, box
    )


@lru_cache(maxsize=16)
def lay_out_nodes(nodes: tuple[Node, ...], aspect: float = _USUAL_ASPECT, box: BoxSize = USUAL_BOX) -> Layout:
    """Do as `lay_out` does. Every id that a node names must be among the nodes."""
    levels = _Levels(nodes, aspect, box)
    placed = {n.id: (n.position[0] * box.spread, n.position[1] * box.spread) for n in nodes if n.position}
    centres = {node.id: placed.get(node.id) or levels.centres[node.id] for node in nodes}
    arrows = []
    for first, then in levels.links:
        if not placed and (points := levels.route(first, then)):
            arrows.append(Arrow(first, then, points, curved=True))
        else:
            arrows.append(Arrow(first, then, straight_line(centres[first], centres[then], box), curved=False))

    boxes = {
        n: Frame(x - box.width / 2, y - box.height / 2, x + box.width / 2, y + box.height / 2)
        for n, (x, y) in centres.items()
    }
    frames: dict[str, Frame] = {}
    for name in levels.inner_first:
        held = _around([shape for n in levels.members[name] for shape in (boxes[n], frames.get(n, boxes[n]))])
        left, _, right, bottom = _around([held, boxes[name]])
        # The top edge lies below the middle of the box, where arrows leave it.
        top = min(centres[name][1] + box.height / 4, held.top - FRAME_PADDING)
        frames[name] = Frame(left - FRAME_PADDING, top, right + FRAME_PADDING, bottom + FRAME_PADDING)
    corners = [Frame(x, y, x, y) for arrow in arrows for x, y in arrow.points]
    bounds = _around([*boxes.values(), *frames.values(), *corners])
    return Layout(centres, tuple(arrows), dict(reversed(frames.items())), bounds)


def _around(shapes: Sequence[Frame]) -> Frame:
    lefts, tops, rights, bottoms = zip(*shapes, strict=True)
    return Frame(min(lefts), min(tops), max(rights), max(bottoms))


class _Levels:
    """Arranges the members of the unit and of each assembly, and finds where that puts every box."""

    def __init__(self, nodes: Sequence[Node], aspect: float, box: BoxSize) -> None:
        self.members = defaultdict[str, list[str]](list)
        for node in nodes:
            self.members[node.inside or _UNIT].append(node.id)
        # For each node, the levels from the unit down to it, and then the node itself.
        waiting = [_UNIT]
        chains: dict[str, tuple[str, ...]] = {_UNIT: (_UNIT,)}
        for level in waiting:
            chains |= {name: (*chains[level], name) for name in self.members[level]}
            waiting += [name for name in self.members[level] if name in self.members]
        self._chains, self.inner_first = chains, waiting[:0:-1]
        # The frame already says that an assembly stands in the way of its parts.
        self.links = [(first, n.id) for n in nodes for first in n.after if first not in chains[n.id]]

        depth = max(map(len, chains.values())) - 2
        self._box = box = box._replace(gap=max(box.gap, 2 * depth * FRAME_PADDING + 10))
        self._arranged: dict[str, Arrangement] = {}
        for level in (*self.inner_first, _UNIT):
            sizes = {name: self._size(name) for name in self.members[level]}
            self._arranged[level] = arrange(sizes, self._links_within(level), box.column / aspect)
        self.centres: dict[str, Point] = {}
        self._corners = {_UNIT: (0, 0.0)}
        for level in waiting:
            self._place(level)

    def _size(self, name: str) -> Size:
        if name not in self._arranged:
            return Size(1, self._box.row)
        columns, height = self._arranged[name].size
        return Size(columns, self._box.row + height + FRAME_PADDING)

    def _meeting(self, first: str, then: str) -> tuple[str, str, str] | None:
        """Give two boxes' lowest common ancestor and its member for each, or None if one holds the other."""
        ones, others = self._chains[first], self._chains[then]
        for depth, (one, other) in enumerate(zip(ones, others, strict=False)):
            if one != other:
                return ones[depth - 1], one, other
        return None

    def _links_within(self, level: str) -> dict[str, list[str]]:
        """Link a level's members wherever any of their boxes are linked, except where that makes a cycle."""
        links: dict[str, list[str]] = {name: [] for name in self.members[level]}
        for link in self.links:
            if (found := self._meeting(*link)) and found[0] == level and found[1] not in links[found[2]]:
                links[found[2]].append(found[1])
        while True:
            try:
                TopologicalSorter(links).prepare()
            except CycleError as error:
                first, then = error.args[1][:2]
                links[then].remove(first)
            else:
                return links

    def _place_of(self, level: str, stop: str | Lane) -> Place:
        return self._arranged[level].places[stop].moved(*self._corners[level])

    def _place(self, level: str) -> None:
        row = self._box.row
        for name in self.members[level]:
            place = self._place_of(level, name)
            top = place.middle - self._size(name).height / 2
            self.centres[name] = place.first_column * self._box.column, top + row / 2
            self._corners[name] = place.first_column, top + row

    def route(self, first: str, then: str) -> tuple[Point, ...]:
        """Give the points of an arrow that runs rightward. There are none for one that cannot."""
        level, *members = self._meeting(first, then) or (_UNIT, "", "")
        if not (stops := self._arranged[level].routes.get((members[0], members[1]))):
            return ()
        column, half = self._box.column, self._box.width / 2
        (start_x, start_y), (end_x, end_y) = self.centres[first], self.centres[then]
        points = [
            (start_x + half, start_y),
            (self._place_of(level, members[0]).last_column * column + half, start_y),
        ]
        for lane in (self._place_of(level, stop) for stop in stops if isinstance(stop, Lane)):
            points += [
                (lane.first_column * column - half, lane.middle),
                (lane.last_column * column + half, lane.middle),
            ]
        points += [
            (self._place_of(level, members[1]).first_column * column - half, end_y),
            (end_x - half, end_y),
        ]
        return tuple(dict.fromkeys(points))
