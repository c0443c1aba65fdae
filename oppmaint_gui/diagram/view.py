"""The diagram on screen: zoom, pan, find, and a current box that the arrow keys move."""

from collections.abc import Collection, Mapping
from itertools import islice

from PySide6.QtCore import QEvent, QPoint, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import (
    QGraphicsPathItem,
    QGraphicsScene,
    QGraphicsView,
)

from oppmaint_core.i18n import tr
from oppmaint_core.model.api import UnitType
from oppmaint_core.workflows.diagram.api import Point, lay_out
from oppmaint_gui.diagram.box_item import BoxItem as BoxItem
from oppmaint_gui.diagram.box_item import FrameItem
from oppmaint_gui.diagram.painting import USUAL_STYLE, BoxLook, BoxStyle, arrow_path
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import tooltip

# A picture lies with its top left at the origin and fits this frame. Stored positions depend on it.
PICTURE_WIDTH, PICTURE_HEIGHT = 900, 420
_MARGIN = 12
_BOXES_A_FRAME, _MOST_DRAWN_AT_ONCE = 12, 24
# The pause between two frames, and how long a look may wait that is about to be replaced.
_FRAME_MS, _PASSING_MS = 15, 300
_MOST_ZOOM, _READABLE_ZOOM = 2.5, 0.8
_DIRECTIONS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


def _arrow_pen(*, lit: bool) -> QPen:
    return QPen(QColor(colours().text), 1.8) if lit else QPen(QColor(colours().strong_border), 1.2)


class DiagramView(QGraphicsView):
    """Shows a unit type. What a click on a box means is left to subclasses."""

    current_changed = Signal(str)

    def __init__(self, box_style: BoxStyle = USUAL_STYLE) -> None:
        super().__init__()
        self.box_style = box_style
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName(tr("Structure diagram"))
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.boxes: dict[str, BoxItem] = {}
        self.arrows: dict[tuple[str, str], QGraphicsPathItem] = {}
        self.current = ""
        # The components whose arrows should be strong, and those whose arrows are.
        self._lit: Collection[str] = ()
        self._drawn_lit: Collection[str] = ()
        self._fitted = True
        self._next_frame = QTimer(self, singleShot=True)
        self._next_frame.timeout.connect(self._repaint)
        # The pause begins once the rest of the window has been drawn, so that the two never share a frame.
        self._repaint_soon = QTimer(self, singleShot=True, interval=0)
        self._repaint_soon.timeout.connect(self._next_frame.start)

    def show_type(self, unit_type: UnitType, picture: QImage | None = None, *, refit: bool = True) -> None:
        """Show every component, with the arrows between them and any picture behind them."""
        scene, size = self._cleared_scene(), self.box_style.size
        if picture and not picture.isNull():
            backdrop = scene.addPixmap(QPixmap.fromImage(picture))
            backdrop.setTransformationMode(Qt.TransformationMode.SmoothTransformation)
            scale = min(PICTURE_WIDTH / picture.width(), PICTURE_HEIGHT / picture.height())
            backdrop.setScale(scale * size.spread)
            backdrop.setOpacity(0.45)
        layout, faint = lay_out(unit_type, self.box_style.aspect, size), _arrow_pen(lit=False)
        for frame in layout.frames.values():
            scene.addItem(FrameItem(frame))
        for first, then, points, curved in layout.arrows:
            self.arrows[first, then] = scene.addPath(arrow_path(points, curved=curved), faint)
        for component in unit_type.components:
            box = self._add_box(component.id, component.label, layout.centres[component.id])
            box.setToolTip(tooltip(f"{component.id} {component.name}"))
            box.waiting = refit and len(self.boxes) > _MOST_DRAWN_AT_ONCE
        self._repaint_in(_FRAME_MS)
        self._frame_scene(refit=refit)

    def show_boxes(self, centres: Mapping[str, Point]) -> None:
        """Show only these components, without arrows. A box that is already in its place is not redrawn."""
        if self.arrows or len(self.scene().items()) != len(centres):
            self._cleared_scene()
        for name in self.boxes.keys() - centres.keys():
            self.scene().removeItem(self.boxes.pop(name))
        for name, centre in centres.items():
            if name not in self.boxes:
                self._add_box(name, "", centre).waiting = True
            self.boxes[name].setPos(*centre)
        self._repaint_in(_FRAME_MS)
        self._frame_scene(refit=True)

    def _cleared_scene(self) -> QGraphicsScene:
        self.boxes, self.arrows, self._lit, self._drawn_lit = {}, {}, (), ()
        self.scene().clear()
        return self.scene()

    def _add_box(self, component: str, title: str, centre: Point) -> BoxItem:
        box = self.boxes[component] = BoxItem(component, BoxLook(title), self.box_style)
        box.setPos(*centre)
        self.scene().addItem(box)
        return box

    def _frame_scene(self, *, refit: bool) -> None:
        scene = self.scene()
        scene.setSceneRect(scene.itemsBoundingRect().adjusted(-_MARGIN, -_MARGIN / 2, _MARGIN, _MARGIN / 2))
        self.set_current(self.current if self.current in self.boxes else "")
        if refit or self._fitted:
            self.fit()

    @property
    def is_far(self) -> bool:
        """Tell whether the boxes are too small for their small print."""
        return self.zoom_level() < self.box_style.far_zoom

    def set_looks(self, looks: Mapping[str, BoxLook], *, passing: bool = False) -> None:
        """Change what boxes say. Only those that then look different are drawn again.

        `passing` looks are about to be replaced, so all but the current box wait a moment and do not flicker.
        """
        for name, look in looks.items():
            self.boxes[name].look = look
        if (box := self.boxes.get(self.current)) and box.is_out_of_date(far=self.is_far):
            box.redraw()
        is_whole = not any(box.waiting for box in self.boxes.values())
        self._repaint_in(_PASSING_MS if passing and is_whole else _FRAME_MS)

    def light_paths(self, taken_out: Collection[str]) -> None:
        """Draw the arrows into these components more strongly, along with the next looks."""
        self._lit = taken_out

    def _repaint_in(self, milliseconds: int) -> None:
        self._next_frame.stop()
        self._next_frame.setInterval(milliseconds)
        self._repaint_soon.start()

    def _repaint(self) -> None:
        """Redraw what is out of date, a few boxes at a time, so that a large unit never stalls the window."""
        far = self.is_far
        stale = (box for box in self.boxes.values() if box.is_out_of_date(far=far))
        due = list(islice(stale, _BOXES_A_FRAME + 1))
        for box in due[:_BOXES_A_FRAME]:
            box.redraw()
        if len(due) > _BOXES_A_FRAME:
            self._repaint_in(_FRAME_MS)
        changed, self._drawn_lit = set(self._lit) ^ set(self._drawn_lit), self._lit
        self._ink_arrows(changed)

    def _ink_arrows(self, into: Collection[str]) -> None:
        strong, faint = _arrow_pen(lit=True), _arrow_pen(lit=False)
        for (_, then), arrow in self.arrows.items():
            if then in into:
                arrow.setPen(strong if then in self._lit else faint)

    def set_current(self, component: str) -> None:
        before, self.current = self.current, component
        for name in (before, component):
            if box := self.boxes.get(name):
                box.is_current = name == component
                box.update()
        if component and component != before:
            self.ensureVisible(self.boxes[component], 8, 8)
            self.current_changed.emit(component)

    def reveal(self, component: str) -> None:
        """Make a box current, large enough to read and in the middle."""
        self.set_current(component)
        if self.zoom_level() < _READABLE_ZOOM:
            self.zoom(1 / self.zoom_level())
        self.centerOn(self.boxes[component])

    def box_at(self, position: QPoint) -> BoxItem | None:
        boxes = (item for item in self.items(position) if isinstance(item, BoxItem))
        return next(
            (
                box
                for box in boxes
                if self.box_style.frame.contains(box.mapFromScene(self.mapToScene(position)))
            ),
            None,
        )

    def zoom_level(self) -> float:
        return self.transform().m11()

    def _fitted_zoom(self) -> float:
        room, needed = self.maximumViewportSize(), self.sceneRect()
        across = (room.width() - 4) / max(needed.width(), 1)
        down = (room.height() - 4) / max(needed.height(), 1)
        return max(min(across, down, self.box_style.most_fitted_zoom), 0.01)

    def fit(self) -> None:
        self._fitted = True
        factor = self._fitted_zoom() / self.zoom_level()
        self.scale(factor, factor)

    def zoom(self, factor: float) -> None:
        level = min(self.zoom_level() * factor, _MOST_ZOOM)
        if level <= self._fitted_zoom():
            self.fit()
        else:
            self._fitted = False
            self.scale(level / self.zoom_level(), level / self.zoom_level())

    def _step(self, across: int, down: int) -> None:
        """Move to the nearest box in a direction, preferring those in line."""
        here = self.boxes[self.current].pos()

        def ahead(box: BoxItem) -> float:
            return QPointF.dotProduct(box.pos() - here, QPointF(across, down))

        def effort(box: BoxItem) -> float:
            return ahead(box) + 3 * abs(QPointF.dotProduct(box.pos() - here, QPointF(down, across)))

        if candidates := [box for box in self.boxes.values() if ahead(box) > 1]:
            self.set_current(min(candidates, key=effort).component)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _DIRECTIONS and self.current:
            self._step(*_DIRECTIONS[key])
        elif key in _DIRECTIONS and self.boxes:
            self.set_current(next(iter(self.boxes)))
        elif key in _ZOOM_KEYS:
            self.zoom(_ZOOM_KEYS[key])
        elif key == Qt.Key.Key_Home:
            self.fit()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if box := self.box_at(event.position().toPoint()):
            self.set_current(box.component)
        super().mousePressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorUnderMouse)
        self.zoom(1.0015 ** event.angleDelta().y())
        self.setTransformationAnchor(QGraphicsView.ViewportAnchor.AnchorViewCenter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._fitted:
            self.fit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and hasattr(self, "boxes"):
            self._ink_arrows(self.boxes)
            for box in self.boxes.values():
                box.update()
