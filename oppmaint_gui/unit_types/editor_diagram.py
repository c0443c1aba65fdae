"""The diagram in the editor. It turns gestures into requests, and changes nothing itself."""

from PySide6.QtCore import QLineF, QPoint, QPointF, QRect, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPainterPathStroker, QPen
from PySide6.QtWidgets import QApplication, QGraphicsView

from oppmaint_core.model.api import UnitType
from oppmaint_core.workflows.diagram.api import straight_line
from oppmaint_gui.diagram.painting import BOX, arrow_path
from oppmaint_gui.diagram.view import BoxItem, DiagramView
from oppmaint_gui.theme import colours
from oppmaint_gui.unit_types.looks import draw_type

# A link is drawn out of this dot on a box's right edge.
HANDLE = QPointF(BOX.right(), 0)
_HANDLE_RADIUS, _HANDLE_REACH = 4.5, 11
_NUDGE = 12
_NUDGES = {
    Qt.Key.Key_Left: QPointF(-_NUDGE, 0),
    Qt.Key.Key_Right: QPointF(_NUDGE, 0),
    Qt.Key.Key_Up: QPointF(0, -_NUDGE),
    Qt.Key.Key_Down: QPointF(0, _NUDGE),
}
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2)


class EditorDiagram(DiagramView):
    # The component that comes out first, and the other.
    link_toggled = Signal(str, str)
    box_moved = Signal(str, float, float)
    edit_requested = Signal()
    remove_requested = Signal()
    group_requested = Signal()
    # `link_from`, `arrow` or `marked` has changed.
    gesture_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setMouseTracking(True)
        self.setViewportUpdateMode(QGraphicsView.ViewportUpdateMode.FullViewportUpdate)
        # The box from which a link is being drawn.
        self.link_from = ""
        # The selected link.
        self.arrow: tuple[str, str] | None = None
        # Boxes picked for a redundancy group.
        self.marked: set[str] = set()
        self._pointer: QPointF | None = None
        self._pressed_at = QPoint()
        # The box under the mouse button, and where it was then.
        self._held: tuple[BoxItem, QPointF] | None = None
        self.current_changed.connect(self._follow_current)

    def show_draft(self, unit_type: UnitType, picture: QImage | None) -> None:
        self._held = None
        draw_type(self, unit_type, picture, refit=False)
        self._set_gesture()

    def _set_gesture(
        self, link_from: str = "", arrow: tuple[str, str] | None = None, marked: set[str] | None = None
    ) -> None:
        self.link_from, self.arrow, self.marked, self._pointer = link_from, arrow, marked or set(), None
        self.viewport().update()
        self.gesture_changed.emit()

    def _follow_current(self) -> None:
        self._set_gesture(self.link_from, marked=self.marked)

    def start_link(self) -> None:
        self._set_gesture(link_from=self.current)
        self.setFocus()

    def _finish_link(self, then: str) -> None:
        first = self.link_from
        self._set_gesture()
        if then and then != first:
            self.set_current(then)
            self.link_toggled.emit(first, then)

    def _toggle_mark(self) -> None:
        self._set_gesture(marked=self.marked ^ {self.current})

    def _handle_at(self, point: QPointF) -> BoxItem | None:
        near = (
            box for box in self.boxes.values() if QLineF(box.pos() + HANDLE, point).length() <= _HANDLE_REACH
        )
        return next(near, None)

    def _arrow_at(self, point: QPointF) -> tuple[str, str] | None:
        stroker = QPainterPathStroker()
        stroker.setWidth(10 / self.zoom_level())
        hit = (
            link for link, item in self.arrows.items() if stroker.createStroke(item.path()).contains(point)
        )
        return next(hit, None)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._pressed_at = event.position().toPoint()
        point, box = self.mapToScene(self._pressed_at), self.box_at(self._pressed_at)
        if self.link_from:
            self._finish_link(box.component if box else "")
        elif source := self._handle_at(point):
            self.set_current(source.component)
            self.start_link()
        elif box and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            # As in any list, the box that was already selected stays so.
            marked = self.marked or {self.current} - {"", box.component}
            self.set_current(box.component)
            self._set_gesture(marked=marked ^ {box.component})
        elif box:
            self.set_current(box.component)
            self._set_gesture()
            self._held = box, box.pos()
        else:
            self._set_gesture(arrow=self._arrow_at(point))
            super().mousePressEvent(event)

    def _has_travelled(self, event: QMouseEvent) -> bool:
        distance = (event.position().toPoint() - self._pressed_at).manhattanLength()
        return distance >= QApplication.startDragDistance()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = self.mapToScene(event.position().toPoint())
        if self.link_from:
            self._pointer = point
            self.viewport().update()
        elif not self._held:
            super().mouseMoveEvent(event)
        elif self._has_travelled(event) or self._held[0].pos() != self._held[1]:
            box, home = self._held
            box.setPos(home + point - self.mapToScene(self._pressed_at))
            for (first, then), item in self.arrows.items():
                if box.component in (first, then):
                    start, end = self.boxes[first].pos(), self.boxes[then].pos()
                    line = straight_line((start.x(), start.y()), (end.x(), end.y()))
                    item.setPath(arrow_path(line, curved=False))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        held, self._held = self._held, None
        if self.link_from and self._has_travelled(event):
            box = self.box_at(event.position().toPoint())
            self._finish_link(box.component if box else "")
        elif held and (centre := held[0].pos()) != held[1]:
            self.box_moved.emit(held[0].component, centre.x(), centre.y())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        box = self.box_at(event.position().toPoint())
        if box and box.component == self.current and not self.link_from and not event.modifiers():
            self.edit_requested.emit()
        else:
            self.mousePressEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key == Qt.Key.Key_Escape:
            self._set_gesture()
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and not event.isAutoRepeat():
            self.remove_requested.emit()
        elif not self.current:
            super().keyPressEvent(event)
        elif self.link_from and key in (*_ENTER, Qt.Key.Key_L, Qt.Key.Key_Space):
            self._finish_link(self.current)
        elif key in _NUDGES and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            centre = self.boxes[self.current].pos() + _NUDGES[key]
            self.box_moved.emit(self.current, centre.x(), centre.y())
        elif key in _ENTER:
            self.edit_requested.emit()
        elif key == Qt.Key.Key_L:
            self.start_link()
        elif key == Qt.Key.Key_G:
            self.group_requested.emit()
        elif key == Qt.Key.Key_Space:
            self._toggle_mark()
        else:
            super().keyPressEvent(event)

    def drawForeground(self, painter: QPainter, rect: QRectF | QRect) -> None:
        accent = QColor(colours().accent)
        painter.setPen(QPen(accent, 2.6))
        if self.arrow:
            painter.drawPath(self.arrows[self.arrow].path())
        for name in self.marked:
            painter.drawRoundedRect(BOX.translated(self.boxes[name].pos()), 6, 6)
        if self.link_from:
            start = self.boxes[self.link_from].pos() + HANDLE
            end = self._pointer or self.boxes[self.current].pos() - HANDLE
            if self._pointer or self.current != self.link_from:
                painter.setPen(QPen(accent, 2, Qt.PenStyle.DashLine))
                painter.drawPath(arrow_path([(start.x(), start.y()), (end.x(), end.y())], curved=False))
        painter.setPen(QPen(accent, 1.4))
        for name, box in self.boxes.items():
            painter.setBrush(accent if name == self.link_from else QColor(colours().surface))
            painter.drawEllipse(box.pos() + HANDLE, _HANDLE_RADIUS, _HANDLE_RADIUS)
