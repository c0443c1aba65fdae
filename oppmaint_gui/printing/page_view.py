"""Pages on screen. Only those in sight are painted, so their number does not matter."""

from PySide6.QtCore import QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea

from oppmaint_core.i18n import tr
from oppmaint_gui.printing.ink import WHITE
from oppmaint_gui.printing.pages import PrintedPages
from oppmaint_gui.theme import colours

_GAP = 12
# In pixels to a point.
_LEAST_ZOOM, _MOST_ZOOM, _MOST_FITTED_ZOOM = 0.4, 4.0, 1.6
ZOOM_STEP = 1.25


class PreviewArea(QAbstractScrollArea):
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(tr("Pages"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.pages = PrintedPages("", QSizeF(1, 1), ())
        self.zoom = 1.0
        self._fits_width = True
        self.verticalScrollBar().valueChanged.connect(self.moved)

    def show_pages(self, pages: PrintedPages) -> None:
        self.pages = pages
        self._arrange(self.zoom)

    def page_in_sight(self) -> int:
        """Give the number of the page in sight, counted from 1."""
        middle = self.verticalScrollBar().value() + min(self.viewport().height(), self._pitch()) / 2
        return min(len(self.pages.sheets), int(middle // self._pitch()) + 1)

    def zoom_by(self, factor: float) -> None:
        self._fits_width = False
        self._arrange(self.zoom * factor)

    def fit_page(self) -> None:
        page = self.page_in_sight()
        self.zoom_by((self.viewport().height() - 2 * _GAP) / self.pages.size.height() / self.zoom)
        self.verticalScrollBar().setValue(round((page - 1) * self._pitch()))

    def fit_width(self) -> None:
        self._fits_width = True
        self._arrange(self.zoom)

    def _pitch(self) -> float:
        return self.pages.size.height() * self.zoom + _GAP

    def _arrange(self, zoom: float) -> None:
        down, across, room = self.verticalScrollBar(), self.horizontalScrollBar(), self.viewport().size()
        place = down.value() / self._pitch()
        if self._fits_width:
            zoom = min(_MOST_FITTED_ZOOM, (room.width() - 2 * _GAP) / self.pages.size.width())
        self.zoom = min(_MOST_ZOOM, max(_LEAST_ZOOM, zoom))
        for bar, length, seen in (
            (down, len(self.pages.sheets) * self._pitch() + _GAP, room.height()),
            (across, self.pages.size.width() * self.zoom + 2 * _GAP, room.width()),
        ):
            bar.setRange(0, max(0, round(length) - seen))
            bar.setPageStep(seen - _GAP)
            bar.setSingleStep(40)
        down.setValue(round(place * self._pitch()))
        self.viewport().update()
        self.moved.emit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange(self.zoom)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(ZOOM_STEP ** (event.angleDelta().y() / 120))
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        down = self.verticalScrollBar()
        if event.key() in (Qt.Key.Key_Home, Qt.Key.Key_End):
            down.setValue(0 if event.key() == Qt.Key.Key_Home else down.maximum())
        elif event.key() in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom_by(1 / ZOOM_STEP if event.key() == Qt.Key.Key_Minus else ZOOM_STEP)
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        room, size, pitch = self.viewport().rect(), self.pages.size * self.zoom, self._pitch()
        left = max(_GAP, (room.width() - size.width()) / 2) - self.horizontalScrollBar().value()
        top = self.verticalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(room, QColor(colours().border))
            painter.setRenderHints(painter.RenderHint.Antialiasing | painter.RenderHint.SmoothPixmapTransform)
            last = min(len(self.pages.sheets), int((top + room.height()) // pitch) + 1)
            for number in range(int(top // pitch), last):
                painter.save()
                painter.translate(round(left), round(_GAP + number * pitch - top))
                painter.fillRect(QRectF(0, 0, size.width(), size.height()), QColor(WHITE))
                painter.scale(self.zoom, self.zoom)
                self.pages.sheets[number].paint(painter)
                painter.restore()
