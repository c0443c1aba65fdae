"""Drawing charts in black and grey."""

import math
from collections.abc import Iterable, Sequence
from itertools import cycle, pairwise
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import BarChart, Histogram, LineChart, Mark
from oppmaint_gui.printing.ink import (
    BLACK,
    GREY,
    NOTE,
    WHITE,
    Ink,
    InkBox,
    InkLine,
    PlacedInk,
    Strip,
    Words,
    stacked,
)
from oppmaint_gui.printing.typesetter import Typesetter

# Weight, colour and dashes.
_LINES = (
    (1.6, BLACK, ()),
    (1.1, BLACK, (4, 2.5)),
    (1.5, "#858585", ()),
    (1.1, BLACK, (1.1, 1.8)),
    (0.9, BLACK, (6, 2, 1, 2)),
    (0.5, BLACK, ()),
)
_FILLS = ("#505050", "#c4c4c4", WHITE, "#8c8c8c", BLACK)
_GRID = "#dcdcdc"
_KEY_WIDTH = 18.0
# Room on the right for half of the last number.
_OVERHANG = 12.0
_LABEL = NOTE._replace(colour=BLACK)


class Axis(NamedTuple):
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def axis_for(
    values: Iterable[float], most_steps: int, *, least_step: float = 0.0, tight: bool = False
) -> Axis:
    """Span the finite values, with ticks at round numbers. Unless `tight`, the axis ends on ticks."""
    finite = [value for value in values if math.isfinite(value)] or [0.0]
    low, high = min(finite), max(finite)
    if high - low <= 1e-9 * max(abs(low), abs(high), 1e-3):
        low, high = min(low, 0), max(high, 0) or 1
    rough = max((high - low) / most_steps, least_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough * (1 - 1e-9))
    places = max(0, -math.floor(math.log10(step) + 1e-9))
    marks = [n * step for n in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)]
    if not tight:
        low, high = marks[0], marks[-1]
    inside = (mark for mark in marks if low - step / 1000 <= mark <= high + step / 1000)
    return Axis(low, high, [(mark, fmt.number(mark, places)) for mark in inside])


class _Frame:
    """This draws the axes, the grid and the labels. `ink` takes what is drawn within them."""

    def __init__(
        self, chart: LineChart | BarChart | Histogram, x: Axis, y: Axis, setter: Typesetter, width: float
    ) -> None:
        self._x, self._y = x, y
        y_label = setter.lines(chart.y_label, NOTE, chart.height - 6)
        numbers = max(setter.width(text, NOTE) for _, text in y.ticks)
        self.left, self.right = len(y_label) * NOTE.leading + numbers + 7, width - _OVERHANG
        room = (self.right - self.left) / max(1, len(x.ticks))
        names = [stacked(setter.paragraph(text, NOTE, room, 0.5)) for _, text in x.ticks]
        x_label = stacked(setter.paragraph(chart.x_label, NOTE, self.right - self.left, 0.5))
        self.top, self.bottom = 5.0, chart.height - 2 * NOTE.leading - 2
        below = self.bottom + 2 + max((name.height for name in names), default=0)
        self._height = below + x_label.height
        self.ink: list[Ink] = [PlacedInk(self.left, below, x_label.ink)]
        for n, line in enumerate(y_label):
            foot = min(chart.height, (self.top + self.bottom + setter.width(line, NOTE)) / 2 + 6)
            self.ink.append(Words(n * NOTE.leading, foot, line, NOTE, upward=True))
        for value, text in y.ticks:
            level = self.y(value)
            self.ink.append(InkLine(((self.left, level), (self.right, level)), 0.3, _GRID))
            self.ink.append(setter.words(self.left - 3, level - NOTE.leading / 2, text, NOTE, 1))
        for (value, _), name in zip(x.ticks, names, strict=True):
            place = self.x(value)
            self.ink.append(InkLine(((place, self.bottom), (place, self.bottom + 2)), 0.5, GREY))
            self.ink.append(PlacedInk(place - room / 2, self.bottom + 2, name.ink))
        corners = (self.left, self.top), (self.left, self.bottom), (self.right, self.bottom)
        self.ink.append(InkLine(corners, 0.5, GREY))

    def strip(self) -> Strip:
        return Strip(self._height, self.ink)

    def x(self, value: float) -> float:
        return self.left + self._x.share(value) * (self.right - self.left)

    def y(self, value: float) -> float:
        return self.bottom - self._y.share(value) * (self.bottom - self.top)

    def add_bar(self, start: float, end: float, value: float, fill: str) -> None:
        if math.isfinite(value) and value:
            top, bottom = sorted((self.y(value), self.y(0)))
            self.ink.append(InkBox(self.x(start), top, self.x(end) - self.x(start), bottom - top, fill, 0.4))


def line_chart(chart: LineChart, setter: Typesetter, width: float) -> Strip:
    xs = [*(x for series in chart.series for x in series.x), *(mark.value for mark in chart.x_marks)]
    ys = [*(y for series in chart.series for y in series.y), *(mark.value for mark in chart.y_marks)]
    # The labels of marks lie outside the frame, where no curve can cross them.
    margin = max((setter.width(mark.label, _LABEL) - _OVERHANG + 3 for mark in chart.y_marks), default=0)
    x_axis = axis_for(xs, max(5, round(width / 48)), tight=True)
    frame = _Frame(chart, x_axis, axis_for(ys, 5), setter, width - min(max(0, margin), width / 3))
    for value, text in chart.y_marks:
        y = frame.y(value)
        frame.ink.append(InkLine(((frame.left, y), (frame.right, y)), 0.6, BLACK, (1.5, 1.5)))
        lines = stacked(setter.paragraph(text, _LABEL, width - frame.right - 3))
        frame.ink.append(PlacedInk(frame.right + 3, y - lines.height / 2, lines.ink))
    labels = _x_marks(frame, chart.x_marks, setter, width)
    keys: list[tuple[str, Ink]] = []
    for series, look, fill in zip(chart.series, cycle(_LINES), cycle(_FILLS)):
        pairs = zip(series.x, series.y, strict=True)
        points = [(frame.x(x), frame.y(y)) for x, y in pairs if math.isfinite(x) and math.isfinite(y)]
        middle = NOTE.leading / 2
        if series.joined and len(points) > 1:
            frame.ink.append(InkLine(points, *look))
            keys.append((series.name, InkLine(((0, middle), (_KEY_WIDTH, middle)), *look)))
        else:
            frame.ink += [_dot(x, y, fill) for x, y in points]
            keys.append((series.name, _dot(_KEY_WIDTH - 3, middle, fill)))
    return stacked([_legend(keys, setter, width), labels, frame.strip()])


def _x_marks(frame: _Frame, marks: Sequence[Mark], setter: Typesetter, width: float) -> Strip:
    """Draw the marks' lines, and give their labels. A label that would overlap goes a line higher."""
    ends: list[float] = []
    ink: list[Ink] = []
    for value, text in sorted(marks):
        x, length = frame.x(value), setter.width(text, _LABEL)
        left = max(0, min(x - length / 2, width - length))
        level = next((n for n, end in enumerate(ends) if end + 4 < left), len(ends))
        ends[level : level + 1] = [left + length]
        frame.ink.append(InkLine(((x, frame.top - 3), (x, frame.bottom)), 0.5, GREY, (1.5, 1.5)))
        ink.append(Words(left, 2 - (level + 1) * NOTE.leading, text, _LABEL))
    height = len(ends) * NOTE.leading
    return Strip(height, [PlacedInk(0, height, ink)])


def _dot(x: float, y: float, fill: str) -> InkBox:
    return InkBox(x - 1.6, y - 1.6, 3.2, 3.2, fill, 0.4, 1.6)


def bar_chart(chart: BarChart, setter: Typesetter, width: float) -> Strip:
    places = Axis(0, len(chart.categories) or 1, [(n + 0.5, name) for n, name in enumerate(chart.categories)])
    heights = axis_for([0, *(value for _, values in chart.series for value in values)], 5)
    frame = _Frame(chart, places, heights, setter, width)
    keys: list[tuple[str, Ink]] = []
    for number, ((name, values), fill) in enumerate(zip(chart.series, cycle(_FILLS))):
        breadth = 0.7 / len(chart.series)
        for category, value in enumerate(values):
            start = category + 0.15 + number * breadth
            frame.add_bar(start, start + breadth, value, fill)
        keys.append((name, InkBox(_KEY_WIDTH - 9, 1.5, 9, 6, fill, 0.4)))
    return stacked([_legend(keys, setter, width), frame.strip()])


def histogram(chart: Histogram, setter: Typesetter, width: float) -> Strip:
    heights = axis_for([0, *chart.counts], 5, least_step=1)
    frame = _Frame(chart, axis_for(chart.edges, round(width / 48)), heights, setter, width)
    for (start, end), count in zip(pairwise(chart.edges), chart.counts, strict=True):
        frame.add_bar(start, end, count, _FILLS[1])
    return frame.strip()


def _legend(keys: Sequence[tuple[str, Ink]], setter: Typesetter, width: float) -> Strip:
    """Set the names of the series, in as many lines as they need."""
    ink: list[Ink] = []
    x = top = bottom = 0.0
    for name, key in keys:
        if not name:
            continue
        room = _KEY_WIDTH + 3 + setter.width(name, _LABEL)
        if x and x + room > width:
            x, top = 0.0, bottom
        text = stacked(setter.paragraph(name, _LABEL, width - _KEY_WIDTH - 3))
        ink.append(PlacedInk(x, top, [key, PlacedInk(_KEY_WIDTH + 3, 0, text.ink)]))
        x, bottom = x + room + 10, top + text.height
    return Strip(bottom, ink)
