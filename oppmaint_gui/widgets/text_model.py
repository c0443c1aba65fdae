"""The rows of text behind a table."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtGui import QColor, QFont

from oppmaint_gui.theme import Tone, colours
from oppmaint_gui.widgets.basics import tooltip

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class Cell(NamedTuple):
    text: str
    tone: Tone | None = None
    bold: bool = False
    # It is struck out, because it no longer counts.
    struck: bool = False
    tip: str = ""
    # What an editor opens with, in a table that can be typed into.
    typed: str = ""


Row = Sequence[str | Cell]
Rows = Sequence[Row]


class LazyRows(Sequence[Row]):
    """Each row is made when it is first shown."""

    def __init__(self, count: int, make: Callable[[int], Row]) -> None:
        self._indices, self._make = range(count), cache(make)

    def __len__(self) -> int:
        return len(self._indices)

    def __getitem__(self, index: Any) -> Any:
        return self._make(self._indices[index])


class TextModel(QAbstractTableModel):
    def __init__(self, headers: Sequence[str], numeric: Collection[int] = ()) -> None:
        super().__init__()
        self.headers, self.numeric = headers, numeric
        self.rows: Rows = ()

    def set_rows(self, rows: Rows, headers: Sequence[str] | None = None) -> None:
        if len(rows) == len(self.rows) and headers in (None, self.headers) and rows:
            # No reset, so that the selection, the scroll position and an open editor survive.
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(self.headers) - 1))
            return
        self.beginResetModel()
        self.rows, self.headers = rows, headers or self.headers
        self.endResetModel()

    def cell(self, row: int, column: int) -> Cell:
        value = self.rows[row][column]
        return value if isinstance(value, Cell) else Cell(value)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.headers)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        return _RIGHT if column in self.numeric else _LEFT

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.headers):
            return {_TEXT: self.headers[section], _ALIGNMENT: self._alignment(section)}.get(role)
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ANSWERED:
            return None
        if role == _ALIGNMENT:
            return self._alignment(index.column())
        cell = self.cell(index.row(), index.column())
        if role == _TEXT:
            return cell.text
        if role == _TIP:
            return tooltip(cell.tip or cell.text)
        if role == _COLOUR:
            return QColor(colours().of_tone(cell.tone)) if cell.tone else None
        if cell.bold or cell.struck:
            font = QFont()
            font.setBold(cell.bold)
            font.setStrikeOut(cell.struck)
            return font
        return None


# Looked up once: data() runs thousands of times for each repaint.
_ANSWERED = _TEXT, _TIP, _COLOUR, _FONT, _ALIGNMENT = tuple(
    int(Qt.ItemDataRole[f"{name}Role"])
    for name in ("Display", "ToolTip", "Foreground", "Font", "TextAlignment")
)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
