"""The list of components: each one's age and where that comes from. One with a quantity opens into pieces."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QWidget

from oppmaint_core.advice.decision.wording import failing_soon_text
from oppmaint_core.i18n import tr
from oppmaint_core.model.api import Component
from oppmaint_core.workflows.bench.api import Readout
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.piece_menu import PieceMenu
from oppmaint_gui.widgets.check_table import CheckTable
from oppmaint_gui.widgets.table import Cell, LazyRows, Row

NAME_COLUMN, AGE_COLUMN, _RISK_COLUMN, SOURCE_COLUMN = range(4)
_OPENING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Plus, Qt.Key.Key_Minus)


class AgeRow(NamedTuple):
    """A row stands for one piece, or for all the pieces of its component."""

    component: Component
    pieces: tuple[str, ...]
    title: str


def _age_cell(readout: Readout, pieces: Sequence[str]) -> Cell:
    sheet = readout.sheet
    typed = sheet.typed_age(pieces)
    if problem := next((sheet.ages[piece].problem for piece in pieces if sheet.ages[piece].problem), ""):
        return Cell(f"{typed} ?", "error", bold=True, tip=problem, typed=typed)
    if readout.needs_age(pieces):
        return Cell(tr("age?"), "warning", bold=True, typed=typed)
    return Cell(readout.age(pieces), typed=typed)


def _row(readout: Readout, lines: Sequence[AgeRow], index: int) -> Row:
    pieces, title = lines[index].pieces, lines[index].title
    risk = readout.risk(pieces)
    return [
        Cell(title, tip=readout.describe(pieces)),
        _age_cell(readout, pieces),
        "" if risk is None else failing_soon_text(risk),
        readout.source(pieces),
    ]


class AgeTable(CheckTable):
    def __init__(self, bench: BenchController) -> None:
        headers = (tr("Part"), tr("Age"), tr("Risk"), tr("The age is from"))
        super().__init__(
            tr("Ages"),
            headers,
            ticks=[],
            editable=[AGE_COLUMN],
            numeric=[AGE_COLUMN, _RISK_COLUMN],
            stretch=SOURCE_COLUMN,
        )
        self._bench = bench
        self.lines: list[AgeRow] = []
        self._opened: set[str] = set()
        self.least_widths = {AGE_COLUMN: 84}
        self.typed.connect(self._age_typed)
        self.clicked.connect(self._clicked)
        self.row_activated.connect(self.edit_age)
        bench.leaving.connect(self._leaving)
        bench.changed.connect(self._refresh_if_shown)

    def _refresh_if_shown(self) -> None:
        # New rows would put the old text back into an age that is being typed.
        if self.isVisible() and not self.open_editor():
            self.refresh()

    def refresh(self) -> None:
        if readout := self._bench.readout:
            self.lines = [
                line for each in readout.sheet.unit_type.components for line in self._lines_of(each)
            ]
            self.set_rows(LazyRows(len(self.lines), partial(_row, readout, self.lines)))

    def _lines_of(self, component: Component) -> list[AgeRow]:
        pieces = component.piece_ids
        if len(pieces) == 1:
            return [AgeRow(component, pieces, f"{component.label} {component.mark(1)}".strip())]
        each = [
            AgeRow(component, (piece,), f"      {component.mark(n)}") for n, piece in enumerate(pieces, 1)
        ]
        opened = component.id in self._opened
        together = AgeRow(component, pieces, f"{'▾' if opened else '▸'} {len(pieces)} × {component.label}")
        return [together, *each] if opened else [together]

    def _open_or_close(self, row: int) -> None:
        self._opened ^= {self.lines[row].component.id}
        scrolled = self.verticalScrollBar().value()
        self.refresh()
        self.verticalScrollBar().setValue(scrolled)
        self.setCurrentIndex(self.model().index(row, NAME_COLUMN))

    def _leaving(self) -> None:
        self.drop_editor()
        self._opened.clear()

    def show_component(self, name: str) -> None:
        rows = [row for row, line in enumerate(self.lines) if line.component.id == name]
        if rows and self.currentIndex().row() not in rows:
            self.setCurrentIndex(self.model().index(rows[0], AGE_COLUMN))

    def edit_age(self, row: int) -> None:
        index = self.model().index(row, AGE_COLUMN)
        self.setFocus()
        self.setCurrentIndex(index)
        if self.state() != self.State.EditingState:
            self.edit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Let Space open a component into its pieces."""
        row = self.currentIndex().row()
        if event.key() not in _OPENING_KEYS:
            super().keyPressEvent(event)
        elif row >= 0 and len(self.lines[row].pieces) > 1:
            self._open_or_close(row)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        index = self.indexAt(event.pos()) if by_mouse else self.currentIndex()
        if index.isValid() and (sheet := self._bench.sheet):
            pieces = self.lines[index.row()].pieces
            menu = PieceMenu(self, self._bench, sheet, pieces)
            menu.popup(self.viewport().mapToGlobal(self.visualRect(index).bottomLeft()))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def open_editor(self) -> QLineEdit | None:
        return next((editor for editor in self.findChildren(QLineEdit) if editor.isVisible()), None)

    def drop_editor(self) -> str:
        """Close the editor without using its text. Give that text, if any was typed."""
        if (editor := self.open_editor()) is None:
            return ""
        unfinished = editor.text() if editor.isModified() else ""
        self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)
        return unfinished

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Let Enter move down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        self._refresh_if_shown()
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == AGE_COLUMN:
            self.edit_age(index.row())
        elif len(self.lines[index.row()].pieces) > 1:
            self._open_or_close(index.row())

    def _age_typed(self, row: int, _: int, text: str) -> None:
        self._bench.type_age(self.lines[row].pieces, text)
