"""A table whose cells can be tick boxes or be typed into."""

from collections.abc import Collection, Sequence
from functools import cache
from typing import Any

from PySide6.QtCore import QAbstractItemModel, QEvent, QPoint, QRect, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QPen
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from oppmaint_gui.theme import Colours, colours
from oppmaint_gui.widgets.table import Index, TableView, TextModel

# Signs rather than words, since a tooltip or a copy shows them in any language.
TICKED, UNTICKED = "☑", "☐"
_BOX_CENTRE = QPoint(11, 11)


def tick(state: bool) -> str:
    """Make the cell for a tick box. An empty cell in such a column has no box."""
    return TICKED if state else UNTICKED


class _Model(TextModel):
    typed = Signal(int, int, str)

    def __init__(self, headers: Sequence[str], numeric: Collection[int], editable: Collection[int]) -> None:
        super().__init__(headers, numeric)
        self._editable = editable

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if index.column() in self._editable else flags

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.EditRole:
            return self.cell(index.row(), index.column()).typed
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if value != self.cell(index.row(), index.column()).typed:
            self.typed.emit(index.row(), index.column(), value)
        return True


@cache
def _box(ticked: bool, focused: bool, theme: Colours, pixel_ratio: float) -> QImage:
    image = QImage(QSize(23, 23) * pixel_ratio, QImage.Format.Format_ARGB32_Premultiplied)
    image.setDevicePixelRatio(pixel_ratio)
    image.fill(Qt.GlobalColor.transparent)
    box = QRect(5, 5, 13, 13)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if focused:
            painter.setPen(QPen(QColor(theme.text), 1.4))
            painter.drawRoundedRect(box.adjusted(-3, -3, 3, 3), 4, 4)
        painter.setPen(QColor(theme.accent if ticked else theme.strong_border))
        painter.setBrush(QColor(theme.accent if ticked else theme.surface))
        painter.drawRoundedRect(box, 2, 2)
        if ticked:
            painter.setPen(QPen(QColor(theme.on_accent), 1.8))
            painter.drawLine(8, 12, 10, 14)
            painter.drawLine(11, 14, 15, 9)
    return image


class _TickDelegate(QStyledItemDelegate):
    """Draws the box in the middle, and takes a click anywhere in the cell."""

    toggled = Signal(int, int)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        table = option.widget
        table.style().drawPrimitive(QStyle.PrimitiveElement.PE_PanelItemViewItem, option, painter, table)
        if state := index.data():
            focused = bool(option.state & QStyle.StateFlag.State_HasFocus)
            box = _box(state == TICKED, focused, colours(), table.devicePixelRatio())
            painter.drawImage(option.rect.center() - _BOX_CENTRE, box)

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        if isinstance(event, QMouseEvent) and event.type() == QEvent.Type.MouseButtonRelease and index.data():
            if event.button() == Qt.MouseButton.LeftButton:
                self.toggled.emit(index.row(), index.column())
            return True
        return False


class CheckTable(TableView):
    """The table changes nothing itself. Its owner answers `toggled` and `typed` by setting new rows."""

    toggled = Signal(int, int)
    typed = Signal(int, int, str)

    def __init__(
        self,
        name: str,
        headers: Sequence[str],
        *,
        ticks: Sequence[int],
        editable: Collection[int] = (),
        numeric: Collection[int] = (),
        stretch: int = 0,
    ) -> None:
        model = _Model(headers, numeric, editable)
        super().__init__(name, headers, stretch=stretch, model=model)
        self._ticks = ticks
        model.typed.connect(self.typed)
        delegate = _TickDelegate(self)
        delegate.toggled.connect(self._box_clicked)
        self._is_second_click = False
        for column in ticks:
            self.setItemDelegateForColumn(column, delegate)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._is_second_click = False
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        super().mouseDoubleClickEvent(event)
        self._is_second_click = True

    def _box_clicked(self, row: int, column: int) -> None:
        if not self._is_second_click:  # it would undo the first click of a double click
            self.toggled.emit(row, column)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space ticks the current box or, from any other cell, the row's first."""
        index = self.currentIndex()
        if event.key() == Qt.Key.Key_Space and index.isValid() and self._ticks:
            column = index.column() if index.column() in self._ticks else self._ticks[0]
            if index.siblingAtColumn(column).data() and not event.isAutoRepeat():
                self.toggled.emit(index.row(), column)
        else:
            super().keyPressEvent(event)
