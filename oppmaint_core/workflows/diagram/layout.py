"""Where the boxes and arrows of the structure diagram go. What comes out first is on the left."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from oppmaint_core.model.structure import removal_order
from oppmaint_core.model.unit_type import UnitType

Point = tuple[float, float]

BOX_WIDTH, BOX_HEIGHT = 156.0, 48.0
# An arrow that passes a column gets a thin lane of its own there, so that it never runs behind a box.
_LANE = 12.0
_SWEEPS = 4


class BoxSize(NamedTuple):
    width: float
    height: float
    # The room for arrows between two columns.
    gap: float

    @property
    def column(self) -> float:
        return self.width + self.gap

    @property
    def row(self) -> float:
        return self.height + 10

    @property
    def spread(self) -> float:
        """Give the factor by which stored positions, made for the usual box, move apart to suit this one."""
        return max(self.width / BOX_WIDTH, self.height / BOX_HEIGHT)


USUAL_BOX = BoxSize(BOX_WIDTH, BOX_HEIGHT, gap=34.0)


class Arrow(NamedTuple):
    """An arrow says that `first` comes out before `then`."""

    first: str
    then: str
    points: tuple[Point, ...]


@dataclass(frozen=True)
class Layout:
    centres: Mapping[str, Point]
    arrows: tuple[Arrow, ...]
    # False when the type places any box itself.
    automatic: bool


class _Lane(NamedTuple):
    """The place where the arrows that leave one box pass a column."""

    first: str
    column: int


def lay_out(unit_type: UnitType, aspect: float = 2.3, box: BoxSize = USUAL_BOX) -> Layout:
    """Place the boxes in a space of this width over height. Positions that the type gives are kept."""
    columns = _columns(unit_type)
    routes: dict[tuple[str, str], list[Hashable]] = {
        (first, then): [first, *(_Lane(first, n) for n in range(columns[first] + 1, columns[then])), then]
        for then, earlier in unit_type.links().items()
        for first in earlier
    }
    blocks = [_arrange(group, columns, routes, box) for group in _linked_groups(unit_type)]
    places = _pack(blocks, aspect, box)
    placed = {
        c.id: (c.position[0] * box.spread, c.position[1] * box.spread)
        for c in unit_type.components
        if c.position
    }
    centres = {name: placed.get(name) or places[name] for name in unit_type.ids}
    arrows = tuple(
        Arrow(
            first,
            then,
            straight_line(centres[first], centres[then], box) if placed else _through(route, places, box),
        )
        for (first, then), route in routes.items()
    )
    return Layout(centres, arrows, automatic=not placed)


def straight_line(start: Point, end: Point, box: BoxSize = USUAL_BOX) -> tuple[Point, Point]:
    """Give the line from the edge of the box centred on `start` to the edge of the one on `end`."""
    across, down = end[0] - start[0], end[1] - start[1]
    inside = 1 / max(2 * abs(across) / box.width, 2 * abs(down) / box.height, 2)
    dx, dy = across * inside, down * inside
    return (start[0] + dx, start[1] + dy), (end[0] - dx, end[1] - dy)


def _through(route: list[Hashable], places: Mapping[Hashable, Point], box: BoxSize) -> tuple[Point, ...]:
    sides = [(x + side * box.width / 2, y) for x, y in (places[stop] for stop in route) for side in (-1, 1)]
    return tuple(sides[1:-1])


def _columns(unit_type: UnitType) -> dict[str, int]:
    links, columns = unit_type.links(), dict[str, int]()
    for name in removal_order(unit_type):
        columns[name] = 1 + max((columns[first] for first in links[name]), default=-1)
    return columns


def _linked_groups(unit_type: UnitType) -> list[list[str]]:
    """List the sets of components that arrows join, the largest first."""
    group_of = {name: [name] for name in unit_type.ids}
    for then, earlier in unit_type.links().items():
        for first in earlier:
            if (joined := group_of[first]) is not (other := group_of[then]):
                joined.extend(other)
                group_of.update(dict.fromkeys(other, joined))
    groups = {id(group): group for group in group_of.values()}
    return sorted(groups.values(), key=len, reverse=True)


def _arrange(
    group: list[str],
    column_of: Mapping[str, int],
    routes: Mapping[tuple[str, str], list[Hashable]],
    box: BoxSize,
) -> dict[Hashable, Point]:
    """Place one group's boxes and lanes, by drawing each toward its neighbours, column by column."""
    members = set(group)
    left: dict[Hashable, list[Hashable]] = {name: [] for name in group}
    right: dict[Hashable, list[Hashable]] = {}
    for (first, _), route in routes.items():
        if first in members:
            for before, after in pairwise(route):
                left.setdefault(after, []).append(before)
                right.setdefault(before, []).append(after)
    columns: list[list[Hashable]] = [[] for _ in range(1 + max(column_of[name] for name in group))]
    for stop in left:
        columns[stop.column if isinstance(stop, _Lane) else column_of[str(stop)]].append(stop)

    room = max(sum(_height(stop, box) for stop in column) for column in columns)
    level: dict[Hashable, float] = {}
    for column in columns:
        level.update(_stack(dict.fromkeys(column, room / 2), room, box))
    for neighbours, sweep in [(right, columns[::-1]), (left, columns)] * _SWEEPS:
        for column in sweep:
            wanted = {stop: fmean(level[n] for n in neighbours.get(stop) or [stop]) for stop in column}
            level.update(_stack(wanted, room, box))
    return {stop: (n * box.column, level[stop]) for n, column in enumerate(columns) for stop in column}


def _height(stop: Hashable, box: BoxSize) -> float:
    return _LANE if isinstance(stop, _Lane) else box.row


def _stack(wanted: Mapping[Hashable, float], room: float, box: BoxSize) -> dict[Hashable, float]:
    """Give levels as near the wanted ones as they can be, without overlap and within `room`."""
    levels, used, to_come = {}, 0.0, sum(_height(stop, box) for stop in wanted)
    for stop in sorted(wanted, key=wanted.__getitem__):
        top = min(max(used, wanted[stop] - _height(stop, box) / 2), room - to_come)
        levels[stop], used = top + _height(stop, box) / 2, top + _height(stop, box)
        to_come -= _height(stop, box)
    return levels


def _pack(blocks: list[dict[Hashable, Point]], aspect: float, box: BoxSize) -> dict[Hashable, Point]:
    """Drop each group onto the lowest run of columns, at whichever total width lets boxes be largest."""
    sizes = [
        (
            1 + round(max(x for x, _ in block.values()) / box.column),
            max(y + _height(s, box) / 2 for s, (_, y) in block.items()),
        )
        for block in blocks
    ]

    def drop(columns: int) -> tuple[float, list[Point]]:
        filled, corners = [0.0] * columns, []
        for width, height in sizes:
            top, start = min((max(filled[n : n + width]), n) for n in range(columns - width + 1))
            filled[start : start + width] = [top + height] * width
            corners.append((start * box.column, top))
        return max(columns * box.column / aspect, *filled), corners

    widest = max(width for width, _ in sizes)
    _, corners = min(
        map(drop, range(widest, widest + 2 + int(len(blocks) ** 0.5))), key=lambda tried: tried[0]
    )
    return {
        stop: (left + x, top + y)
        for block, (left, top) in zip(blocks, corners, strict=True)
        for stop, (x, y) in block.items()
    }
