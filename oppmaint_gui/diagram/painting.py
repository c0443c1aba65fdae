"""Drawing the diagram's boxes and arrows, on screen or on paper."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from oppmaint_core.decision.result import Action
from oppmaint_core.decision.wording import ACTION_LABELS
from oppmaint_core.diagram.layout import BOX_HEIGHT, BOX_WIDTH, Point
from oppmaint_gui.theme import Colours

BOX = QRectF(-BOX_WIDTH / 2, -BOX_HEIGHT / 2, BOX_WIDTH, BOX_HEIGHT)
# The corner that holds the age; a click there edits it.
DETAIL_AREA = QRectF(BOX.right() - 52, 1, 47, BOX_HEIGHT / 2 - 5)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_HEAD = 7.0
_SHORT_LABELS: dict[Action, str] = {**ACTION_LABELS, "access": "For access"}  # to leave room for the age


class BoxLook(NamedTuple):
    title: str
    # None while there is no plan.
    action: Action | None = None
    # In place of the action's own label.
    status: str = ""
    detail: str = ""
    # Marks the detail as needing attention.
    alert: bool = False
    # A short tag on the top edge, such as a redundancy group or "no stock".
    tag: str = ""

    def from_afar(self) -> "BoxLook":
        """Only what paint_box draws of a `far` box."""
        return BoxLook(self.title, None if self.action == "keep" else self.action, alert=self.alert)


def _inks(action: Action | None, theme: Colours) -> tuple[str, str]:
    """Line and fill."""
    if action == "failed":
        return theme.bad, theme.bad_fill
    if action == "replace":
        return theme.accent, theme.accent_fill
    return (theme.text, theme.window) if action == "access" else (theme.muted, theme.surface)


def _write(
    painter: QPainter, area: QRectF, text: str, size: int, align: Qt.AlignmentFlag, bold: bool = False
) -> None:
    """Text that is too long shrinks a little, then is cut short."""
    font = QFont(painter.font())
    font.setBold(bold)
    for pixels in range(size, size - 3, -1):
        font.setPixelSize(pixels)
        if (metrics := QFontMetricsF(font, painter.device())).horizontalAdvance(text) <= area.width():
            break
    painter.setFont(font)
    painter.drawText(area, align, metrics.elidedText(text, Qt.TextElideMode.ElideMiddle, area.width() + 1))


def paint_box(painter: QPainter, look: BoxLook, theme: Colours, *, far: bool = False) -> None:
    """Centred on the origin. Sign, label and outline each tell the action without colour.

    From `far` away only the sign and the title can be read, so they are drawn large and alone.
    """
    line, fill = _inks(look.action, theme)
    renewed = look.action in ("failed", "replace")
    outline = QPen(
        QColor(line if look.action not in ("keep", None) else theme.strong_border), 2.4 if renewed else 1.2
    )
    if look.action == "access":
        outline.setStyle(Qt.PenStyle.DashLine)
    painter.setPen(outline)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(BOX, 6, 6)
    if far:
        painter.setPen(QColor(theme.warning if look.alert else theme.text))
        _write(painter, BOX.adjusted(42, 0, -4, 0), look.title, 26, _LEFT, bold=renewed)
        if look.action and look.action != "keep":
            painter.scale(2, 2)
            paint_sign(painter, QPointF(BOX.left() / 2 + 11, 0), look.action, theme)
        return

    painter.setPen(QColor(theme.text))
    _write(
        painter,
        QRectF(BOX.left() + 8, BOX.top() + 4, BOX_WIDTH - 14, 21),
        look.title,
        13,
        _LEFT,
        bold=renewed,
    )
    painter.setPen(QColor(theme.warning if look.alert else theme.text))
    _write(painter, DETAIL_AREA, look.detail, 12, _RIGHT, bold=look.alert)
    status = QRectF(QPointF(BOX.left() + 8, DETAIL_AREA.top()), DETAIL_AREA.bottomLeft() + QPointF(6, 0))
    if look.action:
        paint_sign(painter, QPointF(status.left() + 6, status.center().y()), look.action, theme)
        status.setLeft(status.left() + 16)
    painter.setPen(QColor(line))
    _write(
        painter,
        status,
        look.status or (_SHORT_LABELS[look.action] if look.action else ""),
        12,
        _LEFT,
        renewed,
    )
    if look.tag:
        width = min(BOX_WIDTH - 12, 10 + 5.8 * len(look.tag))
        area = QRectF(BOX.right() - 6 - width, BOX.top() - 7, width, 13)
        painter.setPen(QPen(QColor(theme.warning), 0.8))
        painter.setBrush(QColor(theme.warning_fill))
        painter.drawRoundedRect(area, 4, 4)
        _write(painter, area, look.tag, 10, Qt.AlignmentFlag.AlignCenter)


_STROKES: dict[Action, tuple[tuple[float, float, float, float], ...]] = {
    "failed": ((-2.6, -2.6, 2.6, 2.6), (-2.6, 2.6, 2.6, -2.6)),
    "replace": ((-3.2, 0, 3.2, 0), (0, -3.2, 0, 3.2)),
    "access": ((0, 5, 0, -5), (-4, -1, 0, -5), (4, -1, 0, -5)),
    "keep": ((-4, 0, -1, 3.5), (-1, 3.5, 4.5, -3.5)),
}


def paint_sign(painter: QPainter, centre: QPointF, action: Action, theme: Colours) -> None:
    """A cross in a square, a plus in a circle, an arrow or a tick; drawn, so as to need no font."""
    ink = QColor(_inks(action, theme)[0])
    if action in ("failed", "replace"):
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(ink)
        corner = 1.5 if action == "failed" else 6.5
        painter.drawRoundedRect(QRectF(-6.5, -6.5, 13, 13).translated(centre), corner, corner)
        ink = QColor(theme.surface)
    painter.setPen(QPen(ink, 1.7, Qt.PenStyle.SolidLine, Qt.PenCapStyle.RoundCap))
    for stroke in _STROKES[action]:
        painter.drawLine(QLineF(*stroke).translated(centre))


def arrow_path(points: Sequence[Point], *, curved: bool) -> QPainterPath:
    """The line with an open head: curved in automatic layouts, straight between dragged boxes."""
    path = QPainterPath(QPointF(*points[0]))
    for (x, y), (next_x, next_y) in pairwise(points):
        if curved:
            path.cubicTo((x + next_x) / 2, y, (x + next_x) / 2 - 6, next_y, next_x - _HEAD, next_y)
        path.lineTo(next_x, next_y)
    (x, y), (tip_x, tip_y) = points[-2:]
    angle = 0.0 if curved else math.atan2(tip_y - y, tip_x - x)
    left, right = (
        QPointF(tip_x - _HEAD * math.cos(angle + t), tip_y - _HEAD * math.sin(angle + t)) for t in (-0.5, 0.5)
    )
    path.addPolygon(QPolygonF([left, QPointF(tip_x, tip_y), right]))
    return path
