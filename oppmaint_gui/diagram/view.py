"""The diagram on screen: zoom, pan, find, and a current box that the arrow keys move."""

from collections.abc import Collection, Mapping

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
    QGraphicsItem,
    QGraphicsPathItem,
    QGraphicsRectItem,
    QGraphicsScene,
    QGraphicsView,
    QStyleOptionGraphicsItem,
    QWidget,
)

from oppmaint_core.diagram.layout import lay_out
from oppmaint_core.model.unit_type import UnitType
from oppmaint_gui.diagram.painting import BOX, BoxLook, arrow_path, paint_box
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import tooltip

# A picture lies with its top left at the origin and fits this frame. Stored positions depend on it.
PICTURE_WIDTH, PICTURE_HEIGHT = 900, 420
# Below this, boxes show only their sign and title.
FAR_ZOOM = 0.55
_MARGIN = 12
_MOST_ZOOM, _MOST_FITTED_ZOOM, _READABLE_ZOOM = 2.5, 1.2, 0.8
_DIRECTIONS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}
_ZOOM_KEYS = {Qt.Key.Key_Plus: 1.25, Qt.Key.Key_Equal: 1.25, Qt.Key.Key_Minus: 0.8}


class BoxItem(QGraphicsRectItem):
    def __init__(self, component: str, look: BoxLook) -> None:
        super().__init__(BOX.adjusted(-6, -8, 6, 6))  # with room for the tag and the focus ring
        self.setPen(Qt.PenStyle.NoPen)
        self.component, self.look, self.is_current = component, look, False
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.is_current:
            painter.setPen(QPen(QColor(colours().text), 1.6))
            painter.drawRoundedRect(BOX.adjusted(-4, -4, 4, 4), 9, 9)
        far = option.levelOfDetailFromTransform(painter.worldTransform()) < FAR_ZOOM
        paint_box(painter, self.look, colours(), far=far)


class DiagramView(QGraphicsView):
    """Shows a unit type. What a click on a box means is left to subclasses."""

    current_changed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setScene(QGraphicsScene(self))
        self.setAccessibleName("Structure diagram")
        self.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self.setDragMode(QGraphicsView.DragMode.ScrollHandDrag)
        self.boxes: dict[str, BoxItem] = {}
        self.arrows: dict[tuple[str, str], QGraphicsPathItem] = {}
        self.current = ""
        self._lit: Collection[str] = ()
        self._fitted = True
        self._out_of_date: set[str] = set()
        # A frame of its own, after the tables': in one frame, a large unit would stall the window.
        self._repaint_soon = QTimer(self, singleShot=True, interval=15)
        self._repaint_soon.timeout.connect(self._repaint)

    def show_type(self, unit_type: UnitType, picture: QImage | None = None, *, refit: bool = True) -> None:
        self.boxes, self.arrows = {}, {}
        scene = self.scene()
        scene.clear()
        if picture and not picture.isNull():
            backdrop = scene.addPixmap(QPixmap.fromImage(picture))
            backdrop.setTransformationMode(Qt.TransformationMode.SmoothTransformation)
            backdrop.setScale(min(PICTURE_WIDTH / picture.width(), PICTURE_HEIGHT / picture.height()))
            backdrop.setOpacity(0.45)
        layout = lay_out(unit_type)
        for first, then, points in layout.arrows:
            self.arrows[first, then] = scene.addPath(arrow_path(points, curved=layout.automatic))
        for component in unit_type.components:
            box = self.boxes[component.id] = BoxItem(component.id, BoxLook(component.label))
            box.setPos(*layout.centres[component.id])
            box.setToolTip(tooltip(f"{component.id} {component.name}"))
            scene.addItem(box)
        scene.setSceneRect(scene.itemsBoundingRect().adjusted(-_MARGIN, -_MARGIN / 2, _MARGIN, _MARGIN / 2))
        self._lit = ()
        self._repaint()
        self.set_current(self.current if self.current in self.boxes else "")
        if refit or self._fitted:
            self.fit()

    def set_looks(self, looks: Mapping[str, BoxLook]) -> None:
        far = self.zoom_level() < FAR_ZOOM
        for name, look in looks.items():
            box = self.boxes[name]
            # With hundreds of boxes in view, repainting those that look the same would stall the window.
            if look.from_afar() != box.look.from_afar() if far else look != box.look:
                self._out_of_date.add(name)
            box.look = look
        self._repaint_soon.start()

    def light_paths(self, taken_out: Collection[str]) -> None:
        """Draw the arrows into these components more strongly."""
        self._lit = taken_out
        self._repaint_soon.start()

    def _repaint(self) -> None:
        for name in self._out_of_date & self.boxes.keys():
            self.boxes[name].update()
        self._out_of_date.clear()
        theme = colours()
        strong, faint = QPen(QColor(theme.text), 1.8), QPen(QColor(theme.strong_border), 1.2)
        for (_, then), arrow in self.arrows.items():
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
        """Make it current, large enough to read and in the middle."""
        self.set_current(component)
        if self.zoom_level() < _READABLE_ZOOM:
            self.zoom(1 / self.zoom_level())
        self.centerOn(self.boxes[component])

    def box_at(self, position: QPoint) -> BoxItem | None:
        boxes = (item for item in self.items(position) if isinstance(item, BoxItem))
        return next((box for box in boxes if BOX.contains(box.mapFromScene(self.mapToScene(position)))), None)

    def zoom_level(self) -> float:
        return self.transform().m11()

    def _fitted_zoom(self) -> float:
        room, needed = self.maximumViewportSize(), self.sceneRect()
        across, down = (
            (room.width() - 4) / max(needed.width(), 1),
            (room.height() - 4) / max(needed.height(), 1),
        )
        return max(min(across, down, _MOST_FITTED_ZOOM), 0.01)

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
            self._out_of_date.update(self.boxes)
            self._repaint()
