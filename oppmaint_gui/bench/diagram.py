"""The diagram on the bench: click to mark a failure, click the age to type it."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPoint, QRect, Qt
from PySide6.QtGui import QContextMenuEvent, QFocusEvent, QHelpEvent, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QToolTip

from oppmaint_core.model.api import Component
from oppmaint_gui.bench.age_table import starts_an_age
from oppmaint_gui.bench.boxes import UnitBoxes
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.piece_menu import PieceMenu
from oppmaint_gui.bench.pieces_card import PiecesCard
from oppmaint_gui.diagram.part_box import AGE_AREA, FRAME, chip_at
from oppmaint_gui.widgets.basics import tooltip

_EDIT_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2)


class _Target(NamedTuple):
    """What lies under the mouse."""

    component: Component
    # One piece if the mouse is on its chip, and otherwise all the component's pieces.
    pieces: tuple[str, ...]
    on_age: bool


class _AgeEditor(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setModified(False)
            self.editingFinished.emit()
        else:
            super().keyPressEvent(event)
        event.accept()  # or the diagram would take the same Enter as a wish to edit again

    def focusOutEvent(self, event: QFocusEvent) -> None:
        # Another window coming up does not mean that the age is complete.
        blocked = self.blockSignals(event.reason() == Qt.FocusReason.ActiveWindowFocusReason)
        super().focusOutEvent(event)
        self.blockSignals(blocked)


class BenchDiagram(UnitBoxes):
    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        self._pressed_at = QPoint()
        self._pressed: _Target | None = None
        self._editing: Sequence[str] = ()
        self.card = PiecesCard(self, bench)
        self.editor = _AgeEditor(self, placeholderText="1649, 4.5 y, 18 mo")
        self.editor.setAccessibleName("Age")
        self.editor.hide()
        self.editor.editingFinished.connect(self.close_editor)
        bench.leaving.connect(self.drop_editor)

    def _target_at(self, position: QPoint) -> _Target | None:
        if (box := self.box_at(position)) is None:
            return None
        component, point = self._components[box.component], box.mapFromScene(self.mapToScene(position))
        if (chip := chip_at(point, component.quantity)) is not None:
            return _Target(component, (component.piece_ids[chip],), on_age=False)
        return _Target(component, component.piece_ids, AGE_AREA.contains(point) and not self.is_far)

    def _current_target(self) -> _Target:
        component = self._components[self.current]
        return _Target(component, component.piece_ids, on_age=False)

    def _current_area(self) -> QRect:
        box = self.boxes[self.current]
        self.ensureVisible(box)
        return self.mapFromScene(box.mapRectToScene(FRAME)).boundingRect()

    def _act_on(self, target: _Target) -> None:
        """Mark a single piece, or open a box that has several. On the age, type it if they all share it."""
        sheet = self._bench.sheet
        if target.on_age and sheet and len({sheet.ages[piece].days for piece in target.pieces}) == 1:
            self.edit_age(target.pieces)
        elif len(target.pieces) == 1:
            self._bench.edit(lambda visit: visit.toggled("failed", target.pieces[0]))
        else:
            self.card.open(target.component, self._current_area())

    def edit_age(self, pieces: Sequence[str], first_key: str = "") -> None:
        if not (sheet := self._bench.sheet):
            return
        self._editing, area = pieces, self._current_area()
        self.editor.setGeometry(area.left(), area.center().y() - 8, max(area.width(), 130), 28)
        self.editor.setText(first_key or sheet.typed_age(pieces))
        self.editor.setModified(bool(first_key))
        if not first_key:
            self.editor.selectAll()
        self.editor.show()
        self.editor.setFocus()

    def close_editor(self) -> None:
        pieces, text, changed = self._editing, self.editor.text(), self.editor.isModified()
        self.drop_editor()
        if pieces and changed:
            self._bench.type_age(pieces, text)

    def drop_editor(self) -> str:
        """Close the editor without using its text. Give that text, if any was typed."""
        unfinished = self.editor.text() if self._editing and self.editor.isModified() else ""
        self._editing = ()
        if self.editor.hasFocus():
            self.setFocus()
        self.editor.hide()
        return unfinished

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.current:
            super().keyPressEvent(event)
        elif event.key() == Qt.Key.Key_Space:
            if not event.isAutoRepeat():
                self._act_on(self._current_target())
        elif event.key() in _EDIT_KEYS:
            self._act_on(self._current_target()._replace(on_age=True))
        elif starts_an_age(event):
            self.edit_age(self._current_target().pieces, event.text())
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.card.put_away()
        self._pressed_at = event.position().toPoint()
        self._pressed = self._target_at(self._pressed_at)
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        target, self._pressed = self._pressed, None
        moved = (event.position().toPoint() - self._pressed_at).manhattanLength()
        clicked = event.button() == Qt.MouseButton.LeftButton and moved <= QApplication.startDragDistance()
        if clicked and target and target.component.id == self.current:
            self._act_on(target)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not (sheet := self._bench.sheet) or not self.current:
            return
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if target := self._target_at(event.pos()) if by_mouse else self._current_target():
            edit_age: Callable[[], None] = partial(self.edit_age, target.pieces)
            menu = PieceMenu(self, self._bench, sheet, target.pieces, edit_age)
            menu.popup(event.globalPos() if by_mouse else self.mapToGlobal(self._current_area().center()))

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        target, readout = self._target_at(event.pos()), self._bench.readout
        text = readout.describe(target.pieces) if target and readout else ""
        text = text or ("Arrows show what comes out first." if self.arrows else "")
        QToolTip.showText(event.globalPos(), tooltip(text), self)
        return True

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.close_editor()
        self.card.put_away()
        super().wheelEvent(event)
