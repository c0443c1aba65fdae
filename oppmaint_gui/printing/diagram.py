"""The structure diagram on paper. It is drawn in parts rather than too small to read."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPainter, QPen

from oppmaint_core.formats.document import Diagram, DiagramBox
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.diagram.api import Layout, Node, lay_out_nodes
from oppmaint_gui.diagram.painting import BoxLook, arrow_path, paint_assembly, paint_box
from oppmaint_gui.printing.ink import BLACK, BODY, GREY, WHITE, PlacedInk, Strip, rule
from oppmaint_gui.theme import LIGHT

_PRINT = replace(
    LIGHT,
    **dict.fromkeys(("text", "bad", "accent", "warning"), BLACK),  # type: ignore[arg-type]
    window=WHITE,
    warning_fill=WHITE,
    bad_fill="#d2d2d2",
    accent_fill="#eeeeee",
    muted=GREY,
    strong_border="#8a8a8a",
)
# Points to a unit of the layout. At the least, names are 6 points high.
_LEAST_SCALE, _MOST_SCALE = 0.46, 0.58
# A diagram is drawn larger than it must be only while it stays under this height.
_MODEST_HEIGHT = 140.0
_ASPECTS = (0.8, 1.5, 2.5, 4.0, 8.0)
# For the tags on top of boxes, and for outlines.
_MARGIN = 8.0


class _Drawing(NamedTuple):
    layout: Layout
    looks: dict[str, BoxLook]

    def paint(self, painter: QPainter) -> None:
        painter.setFont(BODY.font())
        for frame in self.layout.frames.values():
            paint_assembly(painter, frame, _PRINT)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for _, then, points, curved in self.layout.arrows:
            stays = self.looks[then].action == "keep"
            painter.setPen(QPen(QColor(_PRINT.strong_border if stays else BLACK), 1.1 if stays else 1.9))
            painter.drawPath(arrow_path(points, curved=curved))
        for name, centre in self.layout.centres.items():
            painter.save()
            painter.translate(*centre)
            paint_box(painter, self.looks[name], _PRINT)
            painter.restore()


class _Fit(NamedTuple):
    layout: Layout
    scale: float
    # In units of the layout.
    across: float
    down: float


def diagram_strips(diagram: Diagram, width: float, tallest: float) -> list[Strip]:
    """Draw the diagram in as many strips as it needs. A box that has to be repeated is tagged as such."""
    strips, scale, waiting = list[Strip](), _MOST_SCALE, list(diagram.boxes)
    while waiting:
        count = _most_that_fit(diagram, waiting, width, tallest)
        shown, waiting = waiting[:count], waiting[count:]
        fit = _best_fit(diagram, shown, width, tallest)
        scale = min(scale, fit.scale)  # a later part is never drawn larger
        looks = {
            box.id: BoxLook(
                box.title,
                box.action,
                box.status,
                box.detail,
                tag=box.tag if box in shown else tr("shown above"),
            )
            for box in diagram.boxes
            if box.id in fit.layout.centres
        }
        if strips:
            strips.append(Strip(8, [rule(width, 4)], keep_with_next=True))
        left = (width + scale * (_MARGIN - fit.across)) / 2 - scale * fit.layout.bounds.left
        drawing = PlacedInk(left, scale * _MARGIN, [_Drawing(fit.layout, looks)], scale)
        strips.append(Strip(scale * fit.down, [drawing]))
    return strips


def _most_that_fit(diagram: Diagram, boxes: Sequence[DiagramBox], width: float, tallest: float) -> int:
    def too_small(count: int) -> bool:
        return _best_fit(diagram, boxes[:count], width, tallest).scale < _LEAST_SCALE

    if not too_small(len(boxes)):
        return len(boxes)
    return max(1, bisect_left(range(1, len(boxes)), True, key=too_small))


def _nodes(diagram: Diagram, shown: Sequence[DiagramBox]) -> tuple[Node, ...]:
    """Give these boxes, and those just before them or around them."""
    wanted = {box.id for box in shown}
    drawn = wanted.union(*(box.after for box in shown), (box.inside for box in shown if box.inside))
    return tuple(
        Node(
            box.id, tuple(box.after) if box.id in wanted else (), box.inside if box.inside in drawn else None
        )
        for box in diagram.boxes
        if box.id in drawn
    )


def _best_fit(diagram: Diagram, shown: Sequence[DiagramBox], width: float, tallest: float) -> _Fit:
    """Try layouts of several shapes. Legible matters most, then short, then large."""
    nodes, fits = _nodes(diagram, shown), []
    for layout in (lay_out_nodes(nodes, aspect) for aspect in _ASPECTS):
        left, _, right, bottom = layout.bounds
        across, down = right - left + _MARGIN, bottom + 1.5 * _MARGIN
        scale = min(_MOST_SCALE, width / across, tallest / down, max(_LEAST_SCALE, _MODEST_HEIGHT / down))
        fits.append(_Fit(layout, scale, across, down))
    return min(fits, key=_awkwardness)


def _awkwardness(fit: _Fit) -> tuple[float, float, float]:
    return -min(fit.scale, _LEAST_SCALE), max(fit.scale * fit.down, _MODEST_HEIGHT + 1), -fit.scale
