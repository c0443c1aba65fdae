"""A component's box, opened to show each of its pieces."""

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from oppmaint_core.model.api import Component
from oppmaint_gui.bench.age_table import AGE_COLUMN, AgeTable
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import colours
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, row

_WIDTH, _MOST_ROWS, _MARGIN = 660, 6, 6


class PiecesCard(QWidget):
    """It lies over the diagram, and is no window of its own, so that scans and clicks work as ever."""

    def __init__(self, diagram: QWidget, bench: BenchController) -> None:
        super().__init__(diagram)
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._diagram = diagram
        self._title, self.table = ElidedLabel(role="heading"), AgeTable(bench, "Pieces")
        self.table.spare_columns = ()  # the card covers the diagram, so it must show the plan itself
        heading = row((self._title, 1), button("Close", self.put_away, tip="Esc"))
        self.setLayout(column(heading, self.table, margin=8, spacing=6))
        self.hide()
        bench.leaving.connect(self.put_away)

    def open(self, component: Component, box: QRect) -> None:
        """Show the component's pieces under its box or, where there is no room, over it."""
        matched = ", a matched set" if component.replace_together else ""
        self._title.setText(f"{component.label}: {component.quantity} pieces{matched}")
        self.table.only = component.id
        self.table.refresh()
        self.table.fit_height(min(component.quantity, _MOST_ROWS))
        room = self._diagram.rect().adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        self.adjustSize()
        width, height = min(_WIDTH, room.width()), min(self.sizeHint().height(), room.height())
        left = max(room.left(), min(box.left(), room.right() - width))
        below = box.bottom() + _MARGIN
        top = below if below + height <= room.bottom() else max(room.top(), box.top() - _MARGIN - height)
        self.setGeometry(left, top, width, height)
        self.show()
        self.table.setFocus()
        self.table.setCurrentIndex(self.table.model().index(0, AGE_COLUMN))

    def put_away(self) -> None:
        if self.isVisible():
            self._diagram.setFocus()
            self.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Draw a stronger outline than a card's, to stand out from the boxes under it."""
        painter, theme = QPainter(self), colours()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(QColor(theme.muted), 2))
        painter.setBrush(QColor(theme.window))
        painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 6, 6)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.put_away()
        event.accept()  # no key that was meant for the card may mark a box under it
