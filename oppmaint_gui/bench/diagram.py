"""The diagram on the bench: a click marks a failure, and a right click offers the rest."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QCursor, QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu, QToolTip

from oppmaint_core.i18n import tr
from oppmaint_gui.bench.boxes import UnitBoxes
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import add_heading, count_a_double_click_once
from oppmaint_gui.bench.piece_menu import PieceMenu
from oppmaint_gui.diagram.part_box import chip_at
from oppmaint_gui.widgets.basics import literal, tooltip

_INTO_THE_MENU = QPoint(40, 10)


class BenchDiagram(UnitBoxes):
    def __init__(self, bench: BenchController) -> None:
        super().__init__(bench)
        # Qt would take the diagram for a text field, and give it the keys of a typed serial.
        self.setAttribute(Qt.WidgetAttribute.WA_InputMethodEnabled, False)
        count_a_double_click_once(self.viewport())
        self._pressed_at = QPoint()
        self._pressed: Sequence[str] = ()

    def _pieces_at(self, position: QPoint) -> Sequence[str]:
        """Give one piece if the mouse is on its chip, all of a component's on its box, and else none."""
        if (box := self.box_at(position)) is None:
            return ()
        pieces = self._components[box.component].piece_ids
        chip = chip_at(box.mapFromScene(self.mapToScene(position)), len(pieces))
        return pieces if chip is None else pieces[chip : chip + 1]

    def _place_of_current(self) -> QPoint:
        box = self.boxes[self.current]
        self.ensureVisible(box)
        return self.mapToGlobal(self.mapFromScene(box.scenePos()))

    def mark(self, component: str, *, by_key: bool = False) -> None:
        """Do what a click on the component's box does."""
        if component not in self.boxes:
            self.seek([component])
        self.set_current(component)
        self._mark(self._components[component].piece_ids, by_key=by_key)

    def _mark(self, pieces: Sequence[str], *, by_key: bool = False) -> None:
        """Mark a piece as failed, or clear that mark. Of several, ask which."""
        if len(pieces) == 1:
            self._bench.edit(lambda visit: visit.toggled("failed", pieces[0]))
        elif readout := self._bench.readout:
            menu = QMenu(self)
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            add_heading(menu, tr("Which one failed?"))
            for piece in pieces:
                title = f"{literal(readout.sheet.known_unit.pieces[piece].label)}\t{readout.age([piece])}"
                action = menu.addAction(title, partial(self._mark, [piece]))
                action.setCheckable(True)
                action.setChecked(piece in readout.sheet.visit.failed)
            self._bench.leaving.connect(menu.close)
            # Under the pointer, the heading takes the second click of a double click, and the menu stays.
            menu.popup(self._place_of_current() if by_key else QCursor.pos() - _INTO_THE_MENU)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.current or event.key() != Qt.Key.Key_Space:
            super().keyPressEvent(event)
        elif not event.isAutoRepeat():
            self.mark(self.current, by_key=True)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        self._pressed = self._pieces_at(self._pressed_at)
        super().mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pieces, self._pressed = self._pressed, ()
        moved = (event.position().toPoint() - self._pressed_at).manhattanLength()
        clicked = event.button() == Qt.MouseButton.LeftButton and moved <= QApplication.startDragDistance()
        if clicked and pieces and self.current:
            self._mark(pieces)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if not (sheet := self._bench.sheet) or not self.current:
            return
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if pieces := self._pieces_at(event.pos()) if by_mouse else self._components[self.current].piece_ids:
            menu = PieceMenu(self, self._bench, sheet, pieces)
            menu.popup(event.globalPos() if by_mouse else self._place_of_current())

    def viewportEvent(self, event: QEvent) -> bool:
        if not isinstance(event, QHelpEvent):
            return super().viewportEvent(event)
        pieces, readout = self._pieces_at(event.pos()), self._bench.readout
        text = tr("Arrows: order of taking out.") if self.arrows else ""
        QToolTip.showText(
            event.globalPos(), tooltip(readout.describe(pieces) if pieces and readout else text), self
        )
        return True
