"""The shapes of which the structure diagram is made."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

Point = tuple[float, float]

BOX_WIDTH, BOX_HEIGHT = 156.0, 48.0
# The room between an assembly's frame and what it holds.
FRAME_PADDING = 8.0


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
    # False for one that runs straight from box to box.
    curved: bool


class Frame(NamedTuple):
    """A frame surrounds the parts of an assembly. The assembly's own box sits on its top edge."""

    left: float
    top: float
    right: float
    bottom: float


@dataclass(frozen=True)
class Layout:
    centres: Mapping[str, Point]
    arrows: tuple[Arrow, ...]
    # By assembly. Outer ones come first, which is the order in which to paint them.
    frames: Mapping[str, Frame]
    # What holds every box, arrow and frame.
    bounds: Frame


def straight_line(start: Point, end: Point, box: BoxSize = USUAL_BOX) -> tuple[Point, Point]:
    """Give the line from the edge of the box centred on `start` to the edge of the one on `end`."""
    across, down = end[0] - start[0], end[1] - start[1]
    inside = 1 / max(2 * abs(across) / box.width, 2 * abs(down) / box.height, 2)
    dx, dy = across * inside, down * inside
    return (start[0] + dx, start[1] + dy), (end[0] - dx, end[1] - dy)
