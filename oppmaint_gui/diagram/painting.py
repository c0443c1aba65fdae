"""Drawing the diagram's boxes and arrows, on screen or on paper."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple, Protocol

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from oppmaint_core.advice.decision.wording import ACTION_LABELS
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.api import Action
from oppmaint_core.workflows.diagram.api import BOX_HEIGHT, BOX_WIDTH, USUAL_BOX, BoxSize, Frame, Point
from oppmaint_gui.diagram.lettering import CENTRE, LEFT, RIGHT, text_width, write
from oppmaint_gui.theme import Colours

BOX = QRectF(-BOX_WIDTH / 2, -BOX_HEIGHT / 2, BOX_WIDTH, BOX_HEIGHT)
_HEAD = 7.0
_STATUS_SIZES = range(9, 13)
# Any closer, "Replace 3" and "248 d" would read as one number.
_STATUS_GAP = 9.0
# These leave room for the age.
_SHORT_LABELS: dict[Action, str] = {
    **ACTION_LABELS,
    "access": N_("Out, put back"),
    "with_assembly": N_("In new assembly"),
}


class PieceLook(NamedTuple):
    action: Action | None = None
    # Its chance of failing soon if it is kept, where that is known.
    risk: float | None = None
    # True if no record says that this position holds the piece of this age.
    position_assumed: bool = False
    # Its mark on the board, such as "C3". Without one it goes by its number.
    label: str = ""


class BoxLook(NamedTuple):
    title: str
    # None while there is no plan.
    action: Action | None = None
    # Shown in place of the action's own label.
    status: str = ""
    detail: str = ""
    # Marks the detail as needing attention.
    alert: bool = False
    # A short tag on the top edge, such as a redundancy group or "out of stock".
    tag: str = ""
    # Only the bench's box shows these.
    pieces: tuple[PieceLook, ...] = ()
    # The words around the risk, with a place for {chance}. They are translated when drawn.
    risk_words: str = ""

    def from_afar(self) -> "BoxLook":
        """Keep only what is drawn of a box that is far away."""
        action = None if self.action == "keep" else self.action
        return BoxLook(self.title, action, alert=self.alert, pieces=self.pieces)


class PaintsBox(Protocol):
    def __call__(self, painter: QPainter, look: BoxLook, theme: Colours, *, far: bool = False) -> None: ...


class BoxStyle(NamedTuple):
    """How a view draws its boxes."""

    size: BoxSize
    paint: PaintsBox
    # Below this zoom, a box leaves out its small print.
    far_zoom: float
    # A small unit is not enlarged beyond this to fill the view.
    most_fitted_zoom: float
    # The width over the height of the room that the view usually has.
    aspect: float

    @property
    def frame(self) -> QRectF:
        return QRectF(-self.size.width / 2, -self.size.height / 2, self.size.width, self.size.height)


def inks(action: Action | None, theme: Colours) -> tuple[str, str]:
    """Give the colours of an action's line and fill."""
    if action == "failed":
        return theme.bad, theme.bad_fill
    if action == "replace":
        return theme.accent, theme.accent_fill
    if action == "with_assembly":
        return theme.accent, theme.surface
    return (theme.text, theme.window) if action == "access" else (theme.muted, theme.surface)


def paint_frame(painter: QPainter, frame: QRectF, action: Action | None, theme: Colours) -> None:
    line, fill = inks(action, theme)
    outline = QPen(QColor(theme.strong_border if action in ("keep", None) else line))
    outline.setWidthF(2.4 if action in ("failed", "replace") else 1.2)
    if action == "access":
        outline.setStyle(Qt.PenStyle.DashLine)
    painter.setPen(outline)
    painter.setBrush(QColor(fill))
    painter.drawRoundedRect(frame, 6, 6)


def paint_assembly(painter: QPainter, frame: Frame, theme: Colours) -> None:
    """Draw the frame around an assembly's parts. Its tint is translucent, so nested frames get darker."""
    tint = QColor(theme.strong_border)
    painter.setPen(QPen(tint, 1))
    tint.setAlphaF(0.16)
    painter.setBrush(tint)
    painter.drawRoundedRect(QRectF(QPointF(frame.left, frame.top), QPointF(frame.right, frame.bottom)), 9, 9)


def paint_status(painter: QPainter, area: QRectF, look: BoxLook, theme: Colours) -> None:
    """Draw the action's sign and label on the left of the area, and the detail on its right."""
    if look.action:
        paint_sign(painter, QPointF(area.left() + 6, area.center().y()), look.action, theme)
        area = area.adjusted(16, 0, 0, 0)
    text = look.status or (tr(_SHORT_LABELS[look.action]) if look.action else "")
    family, bold = painter.font().family(), look.action in ("failed", "replace")
    gap = _STATUS_GAP if text and look.detail else 0
    # Both shrink together until they fit. At the smallest size, the label gives way to the detail.
    for pixels in reversed(_STATUS_SIZES):
        detail_width = min(area.width(), text_width(look.detail, pixels, family, look.alert) + 0.1)
        if text_width(text, pixels, family, bold) + gap + detail_width <= area.width():
            break
    size = range(pixels, pixels + 1)
    painter.setPen(QColor(theme.warning if look.alert else theme.text))
    write(painter, area.adjusted(area.width() - detail_width, 0, 0, 0), look.detail, size, RIGHT, look.alert)
    painter.setPen(QColor(inks(look.action, theme)[0]))
    write(painter, area.adjusted(0, 0, -detail_width - gap, 0), text, size, LEFT, bold)


def paint_tag(painter: QPainter, frame: QRectF, tag: str, theme: Colours) -> None:
    if tag:
        width = min(frame.width() - 12, 10 + text_width(tag, 10, painter.font().family(), False))
        area = QRectF(frame.right() - 6 - width, frame.top() - 7, width, 13)
        painter.setPen(QPen(QColor(theme.warning), 0.8))
        painter.setBrush(QColor(theme.warning_fill))
        painter.drawRoundedRect(area, 4, 4)
        write(painter, area, tag, range(8, 11), CENTRE)


def paint_box(painter: QPainter, look: BoxLook, theme: Colours, *, far: bool = False) -> None:
    """Draw a box centred on the origin. Its sign, label and outline each tell the action without colour.

    From `far` away only the sign and the title can be read, so they are drawn large and alone.
    """
    paint_frame(painter, BOX, look.action, theme)
    if far:
        signed = look.action not in (None, "keep")
        painter.setPen(QColor(theme.warning if look.alert else theme.text))
        write(painter, BOX.adjusted(42 if signed else 6, 1, -4, -1), look.title, range(13, 25), LEFT)
        if signed and look.action:
            painter.scale(2, 2)
            paint_sign(painter, QPointF(BOX.left() / 2 + 11, 0), look.action, theme)
        return
    painter.setPen(QColor(theme.text))
    title = QRectF(BOX.left() + 8, BOX.top() + 3, BOX_WIDTH - 14, 24)
    write(painter, title, look.title, range(10, 14), LEFT, bold=look.action in ("failed", "replace"))
    paint_status(painter, QRectF(BOX.left() + 8, 3, BOX_WIDTH - 14, 17), look, theme)
    paint_tag(painter, BOX, look.tag, theme)


USUAL_STYLE = BoxStyle(USUAL_BOX, paint_box, far_zoom=0.55, most_fitted_zoom=1.2, aspect=2.3)

_STROKES: dict[Action, tuple[tuple[float, float, float, float], ...]] = {
    "failed": ((-2.6, -2.6, 2.6, 2.6), (-2.6, 2.6, 2.6, -2.6)),
    "replace": ((-3.2, 0, 3.2, 0), (0, -3.2, 0, 3.2)),
    "with_assembly": ((-4, 0, 4, 0), (0, -4, 0, 4)),
    "access": ((0, 5, 0, -5), (-4, -1, 0, -5), (4, -1, 0, -5)),
    "keep": ((-4, 0, -1, 3.5), (-1, 3.5, 4.5, -3.5)),
}


def paint_sign(painter: QPainter, centre: QPointF, action: Action, theme: Colours) -> None:
    """Draw a cross, a plus, an arrow or a tick, without relying on a font."""
    ink = QColor(inks(action, theme)[0])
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
    """Make an arrow's line and head: curved in automatic layouts, and straight between dragged boxes."""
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
