"""A table of text."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import (
    QItemSelectionModel,
    QMetaMethod,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from oppmaint_gui.widgets.text_model import Cell, Index, LazyRows, Row, Rows, TextModel

__all__ = ["CELL_PADDING", "ROW_HEIGHT", "Cell", "Index", "LazyRows", "Row", "Rows", "TableView", "TextModel"]


ROW_HEIGHT, CELL_PADDING = 22, 16
_WIDEST_FITTED_COLUMN, _WIDEST_WHOLE_COLUMN, _NARROWEST_STRETCHED_COLUMN = 260, 320, 110
# Where room is short, a column of text gives way down to this width before the table scrolls sideways.
_NARROWEST_SQUEEZED_COLUMN = 70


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
        # Columns of text that must never be cut short. Numeric ones never are. If the stretched column is
        # among them, the others give way to it as far as they can.
        self.whole_columns: Collection[int] = ()
        # Columns that are hidden, in this order, rather than let the others be cut short.
        self.spare_columns: Sequence[int] = ()
        self._fitted_widths: dict[int, int] = {}
        self._stretch_needs = _NARROWEST_STRETCHED_COLUMN
        self._squeezed = False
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
        """Show these rows. If there are as many as before, the selection stays where it is."""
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
        self._fitted_widths = {}
        for column, title in enumerate(model.headers):
            if column == self._stretch and column not in self.whole_columns:
                self._stretch_needs = self.least_widths.get(column, _NARROWEST_STRETCHED_COLUMN)
                continue
            if self.isColumnHidden(column) and column not in self.spare_columns:
                continue
            cells = {Cell(title), *(model.cell(row, column) for row in sampled)}
            widest = max(metrics.horizontalAdvance(cell.text) * (1.16 if cell.bold else 1) for cell in cells)
            if column == self._stretch:
                self._stretch_needs = min(round(widest) + CELL_PADDING, _WIDEST_WHOLE_COLUMN)
                continue
            width = min(round(widest) + CELL_PADDING, _WIDEST_FITTED_COLUMN)
            self._fitted_widths[column] = max(width, self.least_widths.get(column, 0))
            header.resizeSection(column, self._fitted_widths[column])
        self._stretch_or_scroll()

    def _squeeze(self) -> None:
        """Hide spare columns and narrow the widest ones, if that saves the table from scrolling sideways."""
        widths, model = dict(self._fitted_widths), self.text_model
        excess = sum(widths.values()) + self._stretch_needs - self.viewport().width()
        for column in self.spare_columns:
            self.setColumnHidden(column, hidden := excess > 0)
            excess -= widths.pop(column, 0) if hidden else 0
        if excess <= 0 and not self._squeezed:
            return
        least = {
            column: max(
                _NARROWEST_SQUEEZED_COLUMN, self.fontMetrics().horizontalAdvance(title) + CELL_PADDING
            )
            for column, title in enumerate(model.headers)
            if column in widths and column not in model.numeric and column not in self.whole_columns
        }
        self._squeezed = 0 < excess <= sum(max(0, widths[column] - least[column]) for column in least)
        for _ in range(excess if self._squeezed else 0):
            widths[
                max((column for column in least if widths[column] > least[column]), key=widths.__getitem__)
            ] -= 1
        for column, width in widths.items():
            self.horizontalHeader().resizeSection(column, width)

    def _stretch_or_scroll(self) -> None:
        header = self.horizontalHeader()
        if not 0 <= self._stretch < header.count():
            return
        if self.spare_columns or not self.property("may_scroll"):
            self._squeeze()
        room = self.viewport().width() - header.length() + header.sectionSize(self._stretch)
        fits = room >= min(self._stretch_needs, _NARROWEST_STRETCHED_COLUMN)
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
