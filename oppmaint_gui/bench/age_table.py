"""The table beside the diagram: each component's age, its source and its marks."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.bench.visit import MARK_LABELS
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.decision.result import Action
from oppmaint_core.decision.wording import ACTION_LABELS
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.table import CELL_PADDING, Cell, LazyRows, Row

AGE_COLUMN = 1
_MARK_COLUMNS = dict(enumerate(MARK_LABELS, start=3))
_HEADERS = ("Component", "Age", "From", "Failed", "Estimate", "Must replace", "No stock", "Plan")
ACTION_TONES: dict[Action, Tone] = {"failed": "error", "replace": "info"}


def _age_cell(sheet: Worksheet, name: str) -> Cell:
    age, typed = sheet.ages[name], sheet.visit.typed_ages.get(name, "")
    if age.problem:
        return Cell(f"{typed} ?", "error", bold=True, tip=age.problem, typed=typed)
    if age.days is None:
        return Cell("not needed") if name in sheet.visit.failed else Cell("age?", "warning", bold=True)
    return Cell(sheet.qualified(name, f"{fmt.number(age.days)} d"), tip=fmt.age(age.days), typed=typed)


def _row(sheet: Worksheet, actions: Mapping[str, Action], index: int) -> Row:
    component = sheet.unit_type.components[index]
    name, age = component.id, sheet.ages[component.id]
    marks = [age.estimated if m == "estimated" else name in sheet.visit.marked(m) for m in MARK_LABELS]
    plan = Cell(ACTION_LABELS[action], ACTION_TONES.get(action)) if (action := actions.get(name)) else ""
    title = Cell(component.label, tip=f"{name} {component.name}")
    return [title, _age_cell(sheet, name), age.source, *map(tick, marks), plan]


class AgeTable(CheckTable):
    def __init__(self, bench: BenchController) -> None:
        super().__init__(
            "Components", _HEADERS, ticks=list(_MARK_COLUMNS), editable=[AGE_COLUMN], numeric=[AGE_COLUMN]
        )
        self._bench = bench
        self.ids: tuple[str, ...] = ()
        widest_plan = max(map(self.fontMetrics().horizontalAdvance, ACTION_LABELS.values()))
        self.least_widths = {AGE_COLUMN: 84, len(_HEADERS) - 1: widest_plan + CELL_PADDING}
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.toggled.connect(self._toggle)
        self.typed.connect(self._age_typed)
        self.clicked.connect(self._edit_if_age)
        self.row_activated.connect(self.edit_age)
        bench.leaving.connect(self._drop_editor)
        bench.components_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not (sheet := self._bench.sheet):
            return
        decision = self._bench.planner.decision
        actions = decision.actions(decision.chosen) if decision else {}
        self.ids = sheet.unit_type.ids
        self.set_rows(LazyRows(len(self.ids), partial(_row, sheet, actions)))

    def show_component(self, name: str) -> None:
        if name in self.ids and self.currentIndex().row() != self.ids.index(name):
            self.setCurrentIndex(self.model().index(self.ids.index(name), AGE_COLUMN))

    def edit_age(self, row: int) -> None:
        index = self.model().index(row, AGE_COLUMN)
        self.setFocus()
        self.setCurrentIndex(index)
        if self.state() != self.State.EditingState:
            self.edit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """An age can be typed from any cell of its row."""
        if (event.text().isdigit() or event.text() == "~") and self.currentIndex().isValid():
            self.setCurrentIndex(self.currentIndex().siblingAtColumn(AGE_COLUMN))
        super().keyPressEvent(event)

    def open_editor(self) -> QLineEdit | None:
        return next((editor for editor in self.findChildren(QLineEdit) if editor.isVisible()), None)

    def commit_editor(self) -> None:
        if editor := self.open_editor():
            self.commitData(editor)
            self._drop_editor()

    def _drop_editor(self) -> None:
        if editor := self.open_editor():
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter moves down a row, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def _edit_if_age(self, index: QModelIndex) -> None:
        if index.column() == AGE_COLUMN:
            self.edit_age(index.row())

    def _toggle(self, row: int, column: int) -> None:
        self._bench.edit(lambda visit: visit.toggled(_MARK_COLUMNS[column], self.ids[row]))

    def _age_typed(self, row: int, _: int, text: str) -> None:
        self._bench.edit(lambda visit: visit.with_age([self.ids[row]], text))
