"""The bench's box. It is roomier than the editor's, to show how likely each piece is to fail soon."""

from dataclasses import replace

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from oppmaint_core.advice.decision.wording import failing_soon_text
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Action
from oppmaint_core.workflows.diagram.api import BoxSize
from oppmaint_gui.diagram.lettering import CENTRE, LEFT, RIGHT, text_width, write
from oppmaint_gui.diagram.painting import (
    BoxLook,
    BoxStyle,
    PieceLook,
    inks,
    paint_frame,
    paint_sign,
    paint_status,
    paint_tag,
)
from oppmaint_gui.theme import Colours

SIZE = BoxSize(158.0, 76.0, gap=26.0)
FRAME = QRectF(-SIZE.width / 2, -SIZE.height / 2, SIZE.width, SIZE.height)
_INSIDE = FRAME.adjusted(8, 0, -8, 0)
_TITLE = QRectF(_INSIDE.left(), FRAME.top() + 4, _INSIDE.width(), 30)
_STATUS = QRectF(_INSIDE.left(), _TITLE.bottom(), _INSIDE.width(), 16)
_BAND = QRectF(_INSIDE.left(), _STATUS.bottom() + 2, _INSIDE.width(), 19)
# More pieces than this would be too narrow to click.
MOST_CHIPS = 10
# A bar is full at the first of these chances of failing soon, and changes colour at the second.
_FULL_BAR, _HIGH_RISK = 0.25, 0.05
# Most bars are then equally long, so that they can be compared.
_LEAST_TEXT_ROOM, _SHORTEST_BAR = 86.0, 20.0


def chip_areas(pieces: int) -> list[QRectF]:
    """Give the place of each piece's chip. There are none for a single piece, or for very many."""
    if not 1 < pieces <= MOST_CHIPS:
        return []
    step = (_BAND.width() + 2) / pieces
    return [QRectF(_BAND.left() + n * step, _BAND.top(), step - 2, _BAND.height()) for n in range(pieces)]


def chip_at(point: QPointF, pieces: int) -> int | None:
    """Find the chip under a point of the box. A near miss counts, so the gaps belong to the chips."""
    areas = (area.adjusted(-1, -1, 1, 5) for area in chip_areas(pieces))
    return next((index for index, area in enumerate(areas) if area.contains(point)), None)


def paint_part(painter: QPainter, look: BoxLook, theme: Colours, *, far: bool = False) -> None:
    """Draw the box centred on the origin. From `far` away, the name takes the room of the small print."""
    renewed = look.action in ("failed", "replace")
    paint_frame(painter, FRAME, look.action, theme)
    if far:
        title = _TITLE.united(_STATUS)
        if look.action and look.action != "keep":
            _paint_scaled_sign(
                painter, QPointF(title.left() + 9, title.center().y()), 1.6, look.action, theme
            )
            title.setLeft(title.left() + 24)
        painter.setPen(QColor(theme.warning if look.alert else theme.text))
        write(painter, title, look.title, range(13, 21), LEFT)
    else:
        painter.setPen(QColor(theme.text))
        write(painter, _TITLE, look.title, range(11, 14), LEFT, bold=renewed)
        paint_status(painter, _STATUS, look, theme)
        paint_tag(painter, FRAME, look.tag, theme)
    if areas := chip_areas(len(look.pieces)):
        # Which piece is which does not matter if all of them go.
        all_go = all(piece.action == "replace" for piece in look.pieces)
        for number, (area, piece) in enumerate(zip(areas, look.pieces, strict=True), 1):
            _paint_chip(
                painter, area, number, piece._replace(position_assumed=False) if all_go else piece, theme
            )
    elif known := [piece.risk for piece in look.pieces if piece.risk is not None]:
        _paint_risk(painter, max(known), theme, far=far, words=look.risk_words)


def _risk_ink(risk: float, theme: Colours) -> str:
    return theme.warning if risk >= _HIGH_RISK else theme.muted


def _paint_bar(painter: QPainter, track: QRectF, risk: float, theme: Colours) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.border))
    painter.drawRoundedRect(track, 2, 2)
    painter.setBrush(QColor(_risk_ink(risk, theme)))
    painter.drawRoundedRect(track.adjusted(0, 0, (min(risk / _FULL_BAR, 1) - 1) * track.width(), 0), 2, 2)


def _paint_risk(painter: QPainter, risk: float, theme: Colours, *, far: bool, words: str) -> None:
    track = QRectF(_BAND.left(), _BAND.center().y() - 3, _BAND.width(), 6)
    if not far:
        text = tr(words, chance=failing_soon_text(risk))
        room = max(text_width(text, 11, painter.font().family(), False) + 6, _LEAST_TEXT_ROOM)
        track.setWidth(max(_BAND.width() - room, _SHORTEST_BAR))
        painter.setPen(QColor(_risk_ink(risk, theme)))
        write(
            painter,
            QRectF(QPointF(track.right() + 3, _BAND.top()), _BAND.bottomRight()),
            text,
            range(9, 12),
            RIGHT,
        )
    _paint_bar(painter, track, risk, theme)


def _paint_chip(painter: QPainter, area: QRectF, number: int, piece: PieceLook, theme: Colours) -> None:
    """Draw one piece: its mark, its sign if there is room, and its risk along the bottom."""
    action = piece.action if piece.action in ("failed", "replace") else None
    line = inks(piece.action, theme)[0] if action or piece.action == "with_assembly" else theme.strong_border
    outline = QPen(QColor(line), 1)
    if piece.position_assumed:
        outline.setStyle(Qt.PenStyle.DotLine)
    painter.setPen(outline)
    painter.setBrush(QColor(line if action else theme.surface))
    painter.drawRoundedRect(area, 3, 3)
    if action:  # on the solid chip, everything is drawn in reverse
        paper = theme.surface
        theme = replace(theme, surface=line, border=line, text=paper, muted=paper, warning=paper)
        theme = replace(theme, accent=paper, bad=paper)
    if piece.risk is not None:
        _paint_bar(
            painter, QRectF(area.left() + 2, area.bottom() - 5, area.width() - 4, 3), piece.risk, theme
        )
    words = area.adjusted(0, 1, 0, -5)
    mark = piece.label or f"#{number}"
    text = (mark if area.width() > 40 else mark.removeprefix("#")) + "?" * piece.position_assumed
    if action:
        roomy = area.width() > 13 + text_width(text, 8, painter.font().family(), True)
        _paint_scaled_sign(
            painter,
            QPointF(area.left() + 8 if roomy else area.center().x(), words.center().y()),
            0.75,
            action,
            theme,
        )
        words, text = words.adjusted(11, 0, 0, 0), text if roomy else ""
    painter.setPen(QColor(theme.text))
    write(painter, words, text, range(8, 12), CENTRE, bold=bool(action))


def _paint_scaled_sign(
    painter: QPainter, centre: QPointF, scale: float, action: Action, theme: Colours
) -> None:
    painter.save()
    painter.translate(centre)
    painter.scale(scale, scale)
    paint_sign(painter, QPointF(), action, theme)
    painter.restore()


PART_STYLE = BoxStyle(SIZE, paint_part, far_zoom=0.68, most_fitted_zoom=1.35, aspect=1.5)
