"""A component's box, and an assembly's frame, in the diagram's scene."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem, QStyleOptionGraphicsItem, QWidget

from oppmaint_core.workflows.diagram.api import Frame
from oppmaint_gui.diagram.painting import BoxLook, BoxStyle, paint_assembly
from oppmaint_gui.theme import colours


class FrameItem(QGraphicsRectItem):
    def __init__(self, frame: Frame) -> None:
        super().__init__(QRectF(frame.left, frame.top, frame.right - frame.left, frame.bottom - frame.top))
        self._frame = frame

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        paint_assembly(painter, self._frame, colours())


class BoxItem(QGraphicsRectItem):
    def __init__(self, component: str, look: BoxLook, style: BoxStyle) -> None:
        super().__init__(style.frame.adjusted(-6, -8, 6, 6))  # with room for the tag and the focus ring
        self.setPen(Qt.PenStyle.NoPen)
        self.component, self.look, self.is_current, self._style = component, look, False, style
        # True until its turn to be drawn for the first time.
        self.waiting = False
        # The look of which Qt holds a picture.
        self._drawn: BoxLook | None = None
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def is_out_of_date(self, *, far: bool) -> bool:
        drawn, look = self._drawn, self.look
        return drawn is None or (drawn.from_afar() != look.from_afar() if far else drawn != look)

    def redraw(self) -> None:
        self.waiting, self._drawn = False, self.look
        self.update()

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        if self.waiting:
            return
        self._drawn = self.look
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.is_current:
            painter.setPen(QPen(QColor(colours().text), 1.6))
            painter.drawRoundedRect(self._style.frame.adjusted(-4, -4, 4, 4), 9, 9)
        # The scene's own scale, without the display's, says how large the box looks.
        zoom = self.scene().views()[0].transform().m11()
        self._style.paint(painter, self.look, colours(), far=zoom < self._style.far_zoom)
