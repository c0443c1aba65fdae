"""Layered graph drawing (Sugiyama's method) for the boxes of one level: the unit, or one assembly.

What comes out first is on the left. Each set of linked nodes is put in layers, and ordered within them by the
barycentre heuristic. The sets are then packed side by side. A node is one box, or an assembly with its frame.
"""

from collections.abc import Hashable, Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import accumulate, pairwise
from statistics import fmean
from typing import NamedTuple

# An arrow that passes a layer gets a thin lane of its own there, so that it never runs behind a box.
_LANE_HEIGHT = 12.0
_SWEEPS = 4

Links = Mapping[str, Sequence[str]]


class Size(NamedTuple):
    columns: int
    height: float


class Place(NamedTuple):
    """Says where a node or a lane lies: in a layer that takes these columns, at this middle height."""

    first_column: int
    last_column: int
    middle: float

    def moved(self, columns: int, down: float) -> "Place":
        return Place(self.first_column + columns, self.last_column + columns, self.middle + down)


class Lane(NamedTuple):
    """A dummy node: the place where the arrows that leave one node pass a layer."""

    first: str
    layer: int


class Arrangement(NamedTuple):
    size: Size
    places: dict[Hashable, Place]
    # For each link, the node that comes out first, the lanes, and the other node.
    routes: dict[tuple[str, str], list[Hashable]]


def arrange(sizes: Mapping[str, Size], links: Links, column_height: float) -> Arrangement:
    """Place these nodes. `links` has no cycle. The ideal shape is `column_height` high per column."""
    layer_of: dict[str, int] = {}
    for name in TopologicalSorter(links).static_order():
        layer_of[name] = 1 + max((layer_of[first] for first in links[name]), default=-1)
    routes: dict[tuple[str, str], list[Hashable]] = {
        (first, then): [first, *(Lane(first, n) for n in range(layer_of[first] + 1, layer_of[then])), then]
        for then, earlier in links.items()
        for first in earlier
    }
    blocks = [_layered({n: sizes[n] for n in group}, layer_of, routes) for group in _linked_groups(links)]
    blocks.sort(key=lambda block: -block[0].columns * block[0].height)
    return Arrangement(*_packed(blocks, column_height), routes)


def _linked_groups(links: Links) -> list[list[str]]:
    """List the sets of nodes that arrows join."""
    group_of = {name: [name] for name in links}
    for then, earlier in links.items():
        for first in earlier:
            if (joined := group_of[first]) is not (other := group_of[then]):
                joined.extend(other)
                group_of.update(dict.fromkeys(other, joined))
    return list({id(group): group for group in group_of.values()}.values())


_Block = tuple[Size, dict[Hashable, Place]]


def _layered(
    sizes: Mapping[str, Size], layer_of: Mapping[str, int], routes: Mapping[tuple[str, str], list[Hashable]]
) -> _Block:
    """Place one group's nodes and lanes, by drawing each toward its neighbours, layer by layer."""
    left: dict[Hashable, list[Hashable]] = {name: [] for name in sizes}
    right: dict[Hashable, list[Hashable]] = {}
    for (first, _), route in routes.items():
        if first in sizes:
            for before, after in pairwise(route):
                left.setdefault(after, []).append(before)
                right.setdefault(before, []).append(after)
    size_of = {stop: Size(1, _LANE_HEIGHT) if isinstance(stop, Lane) else sizes[str(stop)] for stop in left}
    layers: list[list[Hashable]] = [[] for _ in range(1 + max(layer_of[name] for name in sizes))]
    for stop in left:
        layers[stop.layer if isinstance(stop, Lane) else layer_of[str(stop)]].append(stop)

    room = max(sum(size_of[stop].height for stop in layer) for layer in layers)
    middles: dict[Hashable, float] = {}
    for layer in layers:
        middles.update(_stacked(dict.fromkeys(layer, room / 2), room, size_of))
    for neighbours, sweep in [(right, layers[::-1]), (left, layers)] * _SWEEPS:
        for layer in sweep:
            wanted = {stop: fmean(middles[n] for n in neighbours.get(stop) or [stop]) for stop in layer}
            middles.update(_stacked(wanted, room, size_of))
    starts = [0, *accumulate(max(size_of[stop].columns for stop in layer) for layer in layers)]
    places = {
        stop: Place(starts[n], starts[n + 1] - 1, middles[stop])
        for n, layer in enumerate(layers)
        for stop in layer
    }
    return Size(starts[-1], room), places


def _stacked(
    wanted: Mapping[Hashable, float], room: float, size_of: Mapping[Hashable, Size]
) -> dict[Hashable, float]:
    """Give middles as near the wanted ones as they can be, without overlap and within `room`."""
    middles, used, to_come = {}, 0.0, sum(size_of[stop].height for stop in wanted)
    for stop in sorted(wanted, key=wanted.__getitem__):
        height = size_of[stop].height
        top = min(max(used, wanted[stop] - height / 2), room - to_come)
        middles[stop], used, to_come = top + height / 2, top + height, to_come - height
    return middles


def _packed(blocks: Sequence[_Block], column_height: float) -> _Block:
    """Pack the blocks by the skyline heuristic, at whichever total width lets the boxes be largest."""

    def dropped(columns: int) -> tuple[Size, list[tuple[int, float]]]:
        filled, corners = [0.0] * columns, []
        for (width, height), _ in blocks:
            top, start = min((max(filled[n : n + width]), n) for n in range(columns - width + 1))
            filled[start : start + width] = [top + height] * width
            corners.append((start, top))
        return Size(sum(map(bool, filled)), max(filled)), corners

    widest = max(size.columns for size, _ in blocks)
    tries = map(dropped, range(widest, widest + 2 + int(len(blocks) ** 0.5)))
    size, corners = min(tries, key=lambda tried: max(tried[0].columns * column_height, tried[0].height))
    return size, {
        stop: place.moved(*corner)
        for (_, places), corner in zip(blocks, corners, strict=True)
        for stop, place in places.items()
    }
