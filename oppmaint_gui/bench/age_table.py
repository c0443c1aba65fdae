"""The list of pieces, with each one's age and where that comes from. Ages can be typed down it."""

from functools import partial

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QWidget

from oppmaint_core.advice.decision.wording import failing_soon_text
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Readout
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.widgets.check_table import CheckTable
from oppmaint_gui.widgets.table import Cell, Index, LazyRows, Row

NAME_COLUMN, AGE_COLUMN, _RISK_COLUMN, SOURCE_COLUMN = range(4)


def _row(readout: Readout, pieces: list[str], index: int) -> Row:
    piece, sheet = pieces[index], readout.sheet
    risk, typed, problem = readout.risk([piece]), sheet.typed_age([piece]), sheet.ages[piece].problem
    age = Cell(readout.age([piece]), "warning" if readout.needs_age([piece]) else None, typed=typed)
    return [
        sheet.known_unit.pieces[piece].label,
        Cell(f"{typed} ?", "error", bold=True, tip=problem, typed=typed) if problem else age,
        "" if risk is None else failing_soon_text(risk),
        sheet.ages[piece].full_source,
    ]


class AgeTable(CheckTable):
    def __init__(self, bench: BenchController) -> None:
        headers = (tr("Part"), tr("Age"), tr("Risk"), tr("The age is from"))
        numeric = [AGE_COLUMN, _RISK_COLUMN]
        super().__init__(
            tr("Ages"), headers, ticks=[], editable=[AGE_COLUMN], numeric=numeric, stretch=SOURCE_COLUMN
        )
        self._bench = bench
        self.pieces: list[str] = []
        self.least_widths = {AGE_COLUMN: 84}
        self.typed.connect(self._age_typed)
        self.clicked.connect(self._clicked)
        self.row_activated.connect(self._edit_age)
        bench.leaving.connect(self.drop_editor)
        bench.changed.connect(self._refresh)

    def _refresh(self) -> None:
        # New rows would put the old text back into an age that is being typed.
        if (readout := self._bench.readout) and self.isVisible() and not self.open_editor():
            self.pieces = list(readout.sheet.ages)
            self.set_rows(LazyRows(len(self.pieces), partial(_row, readout, self.pieces)))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._refresh()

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
        self._refresh()
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def _clicked(self, index: Index) -> None:
        if index.column() == AGE_COLUMN:
            self._edit_age(index.row())

    def _edit_age(self, row: int) -> None:
        self.setCurrentIndex(index := self.model().index(row, AGE_COLUMN))
        if self.state() != self.State.EditingState:
            self.edit(index)

    def _age_typed(self, row: int, _: int, text: str) -> None:
        self._bench.type_age([self.pieces[row]], text)
