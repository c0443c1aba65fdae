"""A table of text."""

from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import Any, NamedTuple

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelectionModel,
    QMetaMethod,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFont, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from oppmaint_gui.theme import Tone, colours
from oppmaint_gui.widgets.basics import tooltip

Index = QModelIndex | QPersistentModelIndex
ROW_HEIGHT, CELL_PADDING = 22, 16
_WIDEST_FITTED_COLUMN, _NARROWEST_STRETCHED_COLUMN = 260, 110
_ROOT = QModelIndex()


class Cell(NamedTuple):
    text: str
    tone: Tone | None = None
    bold: bool = False
    # Superseded, or otherwise not counting.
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


class TableView(QTableView):
    """Whole rows are selected. Columns fit their text, and the `stretch` column takes the rest."""

    row_selected = Signal(int)
    # Double click or Enter.
    row_activated = Signal(int)

    def __init__(
        self,
        name: str,
        headers: Sequence[str],
        *,
        numeric: Collection[int] = (),
        stretch: int = 0,
        model: TextModel | None = None,
    ) -> None:
        super().__init__()
        self.text_model, self._stretch = model or TextModel(headers, numeric), stretch
        # By column, for those whose text changes often and should not make the others jump.
        self.least_widths: dict[int, int] = {}
        self.setModel(self.text_model)
        self.setAccessibleName(name)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(ROW_HEIGHT)
        self.verticalHeader().setDefaultSectionSize(ROW_HEIGHT)
        # With a selection of its own, the header does not check every row to see if a column is selected.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.text_model, self))
        self.selectionModel().currentRowChanged.connect(self._current_row_changed)
        self.doubleClicked.connect(self._double_clicked)
        self._fit_columns()

    def set_rows(self, rows: Rows, headers: Sequence[str] | None = None) -> None:
        """With as many rows as before, the selection stays where it is."""
        self.text_model.set_rows(rows, headers)
        self._fit_columns()

    def fit_height(self, rows: int) -> None:
        self.horizontalHeader().setFixedHeight(ROW_HEIGHT + 2)
        self.setFixedHeight((rows + 1) * ROW_HEIGHT + 4)

    def texts(self) -> list[list[str]]:
        return [
            [cell.text if isinstance(cell, Cell) else cell for cell in row] for row in self.text_model.rows
        ]

    def selected_rows(self) -> list[int]:
        # By ranges, since Qt's list of selected rows asks the model about every cell.
        spans = self.selectionModel().selection().toList()
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def _fit_columns(self) -> None:
        model, header, metrics = self.text_model, self.horizontalHeader(), self.fontMetrics()
        sampled = range(0, len(model.rows), 1 + len(model.rows) // 60)
        for column, title in enumerate(model.headers):
            if column == self._stretch:
                continue
            cells = {Cell(title), *(model.cell(row, column) for row in sampled)}
            widest = max(metrics.horizontalAdvance(cell.text) * (1.16 if cell.bold else 1) for cell in cells)
            width = min(round(widest) + CELL_PADDING, _WIDEST_FITTED_COLUMN)
            header.resizeSection(column, max(width, self.least_widths.get(column, 0)))
        self._stretch_or_scroll()

    def _stretch_or_scroll(self) -> None:
        header = self.horizontalHeader()
        if not 0 <= self._stretch < header.count():
            return
        room = self.viewport().width() - header.length() + header.sectionSize(self._stretch)
        fits = room >= _NARROWEST_STRETCHED_COLUMN
        mode = QHeaderView.ResizeMode.Stretch if fits else QHeaderView.ResizeMode.Interactive
        if header.sectionResizeMode(self._stretch) != mode:  # setting it again would repaint the table
            header.setSectionResizeMode(self._stretch, mode)
        if not fits:
            header.resizeSection(self._stretch, _NARROWEST_STRETCHED_COLUMN)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._stretch_or_scroll()

    def _current_row_changed(self, current: QModelIndex) -> None:
        if current.isValid():
            self.row_selected.emit(current.row())

    def _double_clicked(self, index: QModelIndex) -> None:
        self.row_activated.emit(index.row())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if not entered or self.state() == QTableView.State.EditingState:
            super().keyPressEvent(event)
        elif self.currentIndex().isValid() and self.isSignalConnected(
            QMetaMethod.fromSignal(self.row_activated)
        ):
            self.row_activated.emit(self.currentIndex().row())
        else:
            event.ignore()  # for a dialog's default button
