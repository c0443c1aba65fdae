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
_COLUMN = BOX_WIDTH + 34
_ROW = BOX_HEIGHT + 10
# An arrow that passes a column gets a thin lane of its own there, so that it never runs behind a box.
_LANE = 12.0
_SWEEPS = 4


class Arrow(NamedTuple):
    """`first` comes out before `then`."""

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
    """Shared by all the arrows that leave one box."""

    first: str
    column: int


def lay_out(unit_type: UnitType, aspect: float = 2.3) -> Layout:
    """Automatic positions for a space of this width over height, except where the type gives its own."""
    columns = _columns(unit_type)
    routes: dict[tuple[str, str], list[Hashable]] = {
        (first, then): [first, *(_Lane(first, n) for n in range(columns[first] + 1, columns[then])), then]
        for then, earlier in unit_type.links().items()
        for first in earlier
    }
    blocks = [_arrange(group, columns, routes) for group in _linked_groups(unit_type)]
    places = _pack(blocks, aspect)
    placed = {c.id: c.position for c in unit_type.components if c.position}
    centres = {name: placed.get(name) or places[name] for name in unit_type.ids}
    arrows = tuple(
        Arrow(
            first, then, straight_line(centres[first], centres[then]) if placed else _through(route, places)
        )
        for (first, then), route in routes.items()
    )
    return Layout(centres, arrows, automatic=not placed)


def straight_line(start: Point, end: Point) -> tuple[Point, Point]:
    """From the edge of the box centred on `start` to the edge of the one on `end`."""
    across, down = end[0] - start[0], end[1] - start[1]
    inside = 1 / max(2 * abs(across) / BOX_WIDTH, 2 * abs(down) / BOX_HEIGHT, 2)
    dx, dy = across * inside, down * inside
    return (start[0] + dx, start[1] + dy), (end[0] - dx, end[1] - dy)


def _through(route: list[Hashable], places: Mapping[Hashable, Point]) -> tuple[Point, ...]:
    sides = [(x + side * BOX_WIDTH / 2, y) for x, y in (places[stop] for stop in route) for side in (-1, 1)]
    return tuple(sides[1:-1])


def _columns(unit_type: UnitType) -> dict[str, int]:
    links, columns = unit_type.links(), dict[str, int]()
    for name in removal_order(unit_type):
        columns[name] = 1 + max((columns[first] for first in links[name]), default=-1)
    return columns


def _linked_groups(unit_type: UnitType) -> list[list[str]]:
    """Sets of components that arrows join, the largest first."""
    group_of = {name: [name] for name in unit_type.ids}
    for then, earlier in unit_type.links().items():
        for first in earlier:
            if (joined := group_of[first]) is not (other := group_of[then]):
                joined.extend(other)
                group_of.update(dict.fromkeys(other, joined))
    groups = {id(group): group for group in group_of.values()}
    return sorted(groups.values(), key=len, reverse=True)


def _arrange(
    group: list[str], column_of: Mapping[str, int], routes: Mapping[tuple[str, str], list[Hashable]]
) -> dict[Hashable, Point]:
    """Centres within one group: each stop is drawn toward its neighbours, column by column."""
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

    room = max(sum(map(_height, column)) for column in columns)
    level: dict[Hashable, float] = {}
    for column in columns:
        level.update(_stack(dict.fromkeys(column, room / 2), room))
    for neighbours, sweep in [(right, columns[::-1]), (left, columns)] * _SWEEPS:
        for column in sweep:
            wanted = {stop: fmean(level[n] for n in neighbours.get(stop) or [stop]) for stop in column}
            level.update(_stack(wanted, room))
    return {stop: (n * _COLUMN, level[stop]) for n, column in enumerate(columns) for stop in column}


def _height(stop: Hashable) -> float:
    return _LANE if isinstance(stop, _Lane) else _ROW


def _stack(wanted: Mapping[Hashable, float], room: float) -> dict[Hashable, float]:
    """Levels as near the wanted ones as they can be, without overlap and within `room`."""
    levels, used, to_come = {}, 0.0, sum(map(_height, wanted))
    for stop in sorted(wanted, key=wanted.__getitem__):
        top = min(max(used, wanted[stop] - _height(stop) / 2), room - to_come)
        levels[stop], used = top + _height(stop) / 2, top + _height(stop)
        to_come -= _height(stop)
    return levels


def _pack(blocks: list[dict[Hashable, Point]], aspect: float) -> dict[Hashable, Point]:
    """Drop each group onto the lowest run of columns, at whichever total width lets boxes be largest."""
    sizes = [
        (
            1 + round(max(x for x, _ in block.values()) / _COLUMN),
            max(y + _height(s) / 2 for s, (_, y) in block.items()),
        )
        for block in blocks
    ]

    def drop(columns: int) -> tuple[float, list[Point]]:
        filled, corners = [0.0] * columns, []
        for width, height in sizes:
            top, start = min((max(filled[n : n + width]), n) for n in range(columns - width + 1))
            filled[start : start + width] = [top + height] * width
            corners.append((start * _COLUMN, top))
        return max(columns * _COLUMN / aspect, *filled), corners

    widest = max(width for width, _ in sizes)
    _, corners = min(
        map(drop, range(widest, widest + 2 + int(len(blocks) ** 0.5))), key=lambda tried: tried[0]
    )
    return {
        stop: (left + x, top + y)
        for block, (left, top) in zip(blocks, corners, strict=True)
        for stop, (x, y) in block.items()
    }
