"""What is put on a page, in points. These hold no Qt font, so one thread may make them and another paint."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen

from oppmaint_core.workflows.diagram.api import Point

BLACK, GREY, RULE, TINT, WHITE = "#000000", "#454545", "#b0b0b0", "#ebebeb", "#ffffff"
# A size in pixels is the same on every device, but must be whole: text is set this much larger, then scaled.
FONT_SCALE = 10


class Style(NamedTuple):
    size: float
    bold: bool = False
    colour: str = BLACK

    @property
    def leading(self) -> float:
        return 1.3 * self.size

    def font(self) -> QFont:
        font = QFont()
        font.setPixelSize(round(self.size * FONT_SCALE))
        font.setBold(self.bold)
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        font.setFeature(QFont.Tag("liga"), 0)  # a search of the PDF would not find "fi" in its ligature
        return font


BODY, STRONG = Style(8.5), Style(8.5, bold=True)
CELL, STRONG_CELL = Style(8), Style(8, bold=True)
NOTE = Style(7, colour=GREY)


class Ink(Protocol):
    def paint(self, painter: QPainter) -> None: ...


class Words(NamedTuple):
    """This is one line of text, placed by its top left corner."""

    x: float
    y: float
    text: str
    style: Style
    # Reading upward, as beside a chart.
    upward: bool = False

    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.translate(self.x, self.y)
        if self.upward:
            painter.rotate(-90)
        painter.scale(1 / FONT_SCALE, 1 / FONT_SCALE)
        painter.setFont(self.style.font())
        painter.setPen(QColor(self.style.colour))
        painter.drawText(QPointF(0, self.style.size * FONT_SCALE), self.text)
        painter.restore()


class InkLine(NamedTuple):
    points: Sequence[Point]
    weight: float = 0.4
    colour: str = RULE
    # Lengths of dash and gap, in points.
    dashes: Sequence[float] = ()

    def paint(self, painter: QPainter) -> None:
        pen = QPen(QColor(self.colour), self.weight, c=Qt.PenCapStyle.FlatCap)
        if self.dashes:
            pen.setDashPattern([length / self.weight for length in self.dashes])
        painter.setPen(pen)
        painter.drawPolyline([QPointF(*point) for point in self.points])


def rule(width: float, y: float, weight: float = 0.4, colour: str = RULE) -> InkLine:
    return InkLine(((0, y), (width, y)), weight, colour)


class InkBox(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str = WHITE
    outline: float = 0.0
    corner: float = 0.0

    def paint(self, painter: QPainter) -> None:
        pen = QPen(QColor(BLACK), self.outline, j=Qt.PenJoinStyle.MiterJoin)
        painter.setPen(pen if self.outline else QPen(Qt.PenStyle.NoPen))
        painter.setBrush(QColor(self.fill))
        painter.drawRoundedRect(QRectF(self.x, self.y, self.width, self.height), self.corner, self.corner)


class InkPicture(NamedTuple):
    image: QImage
    width: float
    height: float

    def paint(self, painter: QPainter) -> None:
        painter.drawImage(QRectF(0, 0, self.width, self.height), self.image)


class PlacedInk(NamedTuple):
    """This moves its ink to (x, y), and scales it there."""

    x: float
    y: float
    ink: Sequence[Ink]
    scale: float = 1.0

    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.translate(self.x, self.y)
        painter.scale(self.scale, self.scale)
        for each in self.ink:
            each.paint(painter)
        painter.restore()


class Strip(NamedTuple):
    """A strip is a slice of a document that no page break runs through."""

    height: float
    ink: Sequence[Ink] = ()
    keep_with_next: bool = False
    # Set above it when it comes first on a page: a table's headers.
    header: "Strip | None" = None

    def scaled(self, scale: float) -> "Strip":
        if scale == 1:
            return self
        header = self.header and self.header.scaled(scale)
        return Strip(self.height * scale, [PlacedInk(0, 0, self.ink, scale)], self.keep_with_next, header)


def stacked(strips: Sequence[Strip]) -> Strip:
    """Join strips into one, each below the last."""
    top, ink = 0.0, []
    for strip in strips:
        ink.append(PlacedInk(0, top, strip.ink))
        top += strip.height
    return Strip(top, ink)
