"""The list of components: each one's age, wear, source and plan. One with a quantity opens into pieces."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.model.api import Action, Component
from oppmaint_core.workflows.bench.api import Readout
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.piece_menu import PieceMenu
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.table import Cell, LazyRows, Row

FAILED_COLUMN, NAME_COLUMN, AGE_COLUMN, _WEAR_COLUMN, SOURCE_COLUMN, _PLAN_COLUMN = range(6)
_HEADERS = ("Failed", "Component", "Age", "Worn", "From", "Plan")
ACTION_TONES: dict[Action, Tone] = {"failed": "error", "replace": "info"}
_OPENING_KEYS = (Qt.Key.Key_Space, Qt.Key.Key_Plus, Qt.Key.Key_Minus)


class Line(NamedTuple):
    """A row stands for one piece, or for all the pieces of its component."""

    component: Component
    pieces: tuple[str, ...]
    title: str


def starts_an_age(event: QKeyEvent) -> bool:
    """Tell whether a key opens an age. Letters do too, or a slow scan of VS1234 would leave 1234 days."""
    shortcut = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.AltModifier)
    return event.text() == "~" or (event.text().isalnum() and not shortcut)


def _age_cell(readout: Readout, pieces: Sequence[str]) -> Cell:
    sheet = readout.sheet
    typed = sheet.typed_age(pieces)
    if problem := next((sheet.ages[piece].problem for piece in pieces if sheet.ages[piece].problem), ""):
        return Cell(f"{typed} ?", "error", bold=True, tip=problem, typed=typed)
    if readout.needs_age(pieces):
        return Cell("age?", "warning", bold=True, typed=typed)
    return Cell(readout.age(pieces, in_days=True) or "not needed", tip=readout.age(pieces), typed=typed)


def _row(readout: Readout, lines: Sequence[Line], index: int) -> Row:
    pieces, title = lines[index].pieces, lines[index].title
    action, wear = readout.action(pieces), readout.wear(pieces)
    assumed = len(pieces) == 1 and readout.sheet.ages[pieces[0]].position_assumed
    plan = ", ".join(filter(None, (readout.status(pieces), *readout.marks(pieces))))
    return [
        tick(action == "failed") if len(pieces) == 1 else "",
        Cell(f"{title} (position assumed)" if assumed else title, tip=readout.describe(pieces)),
        _age_cell(readout, pieces),
        "" if wear is None else f"{fmt.percent(wear)}{' (guess)' if readout.wear_is_guess(pieces) else ''}",
        readout.source(pieces),
        Cell(plan, ACTION_TONES.get(action or "keep")),
    ]


class AgeTable(CheckTable):
    """Lists every component or, once `only` is set, the pieces of that one."""

    def __init__(self, bench: BenchController, name: str = "Components") -> None:
        super().__init__(
            name,
            _HEADERS,
            ticks=[FAILED_COLUMN],
            editable=[AGE_COLUMN],
            numeric=[AGE_COLUMN, _WEAR_COLUMN],
            stretch=SOURCE_COLUMN,
        )
        self._bench = bench
        self.only = ""
        self.lines: list[Line] = []
        self._opened: set[str] = set()
        self.least_widths = {AGE_COLUMN: 84, _PLAN_COLUMN: 84}
        # The diagram shows the plan too, but only this list says where an age came from.
        self.whole_columns, self.spare_columns = range(len(_HEADERS)), [_PLAN_COLUMN]
        self.setProperty("may_scroll", True)  # long sources and marks are wider than a small screen
        self.toggled.connect(self._toggle)
        self.typed.connect(self._age_typed)
        self.clicked.connect(self._clicked)
        self.row_activated.connect(self.edit_age)
        bench.leaving.connect(self._leaving)
        bench.components_changed.connect(self._refresh_if_shown)

    def _refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def refresh(self) -> None:
        if readout := self._bench.readout:
            components = [c for c in readout.sheet.unit_type.components if self.only in ("", c.id)]
            self.lines = [line for component in components for line in self._lines_of(component)]
            self.set_rows(LazyRows(len(self.lines), partial(_row, readout, self.lines)))

    def _lines_of(self, component: Component) -> list[Line]:
        pieces = component.piece_ids
        if len(pieces) == 1:
            return [Line(component, pieces, component.label)]
        each = [Line(component, (piece,), f"      #{number}") for number, piece in enumerate(pieces, 1)]
        if self.only:
            return [line._replace(title=line.title.strip()) for line in each]
        opened = component.id in self._opened
        together = Line(component, pieces, f"{'▾' if opened else '▸'} {component.label} × {len(pieces)}")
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
        """Let an age be typed from any cell of its row, and Space open a component into its pieces."""
        current = self.currentIndex()
        if current.isValid() and event.key() in _OPENING_KEYS and len(self.lines[current.row()].pieces) > 1:
            self._open_or_close(current.row())
            return
        if starts_an_age(event) and current.isValid():
            self.setCurrentIndex(current.siblingAtColumn(AGE_COLUMN))
        super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        index = self.indexAt(event.pos()) if by_mouse else self.currentIndex()
        if index.isValid() and (sheet := self._bench.sheet):
            pieces = self.lines[index.row()].pieces
            menu = PieceMenu(self, self._bench, sheet, pieces, partial(self.edit_age, index.row()))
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
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def _clicked(self, index: QModelIndex) -> None:
        if index.column() == AGE_COLUMN:
            self.edit_age(index.row())
        elif len(self.lines[index.row()].pieces) > 1:
            self._open_or_close(index.row())

    def _toggle(self, row: int) -> None:
        self._bench.edit(lambda visit: visit.toggled("failed", self.lines[row].pieces[0]))

    def _age_typed(self, row: int, _: int, text: str) -> None:
        self._bench.type_age(self.lines[row].pieces, text)
