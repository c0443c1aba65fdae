"""The diagram on the bench: click to mark a failure, click the age to type it."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent, QImage, QKeyEvent, QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu

from oppmaint_core import formatting as fmt
from oppmaint_core.bench.visit import MARK_LABELS, Mark
from oppmaint_core.decision.wording import redundancy_tags
from oppmaint_core.model.unit_type import UnitType
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.diagram.painting import BOX, DETAIL_AREA, BoxLook
from oppmaint_gui.diagram.view import FAR_ZOOM, DiagramView

_EDIT_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_F2)


class _AgeEditor(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.setModified(False)
            self.editingFinished.emit()
        else:
            super().keyPressEvent(event)
        event.accept()  # or the diagram would take the same Enter as a wish to edit again


class BenchDiagram(DiagramView):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self._shown: UnitType | None = None
        self._pressed_at = self.pos()
        self._pressed_part = self._editing = ""
        self.editor = _AgeEditor(self, placeholderText="1649, 4.5 y, 18 mo")
        self.editor.setAccessibleName("Age")
        self.editor.hide()
        self.editor.editingFinished.connect(self.close_editor)
        bench.leaving.connect(self._drop_editor)
        bench.components_changed.connect(self._refresh)

    def _refresh(self) -> None:
        if not (sheet := self._bench.sheet):
            return
        unit_type, visit, decision = sheet.known_unit.unit_type, sheet.visit, self._bench.planner.decision
        if unit_type != self._shown:
            self._shown, picture = unit_type, sheet.known_unit.picture
            self.show_type(unit_type, QImage.fromData(picture) if picture else None)
        actions = decision.actions(decision.chosen) if decision else {}
        groups, missing, looks = redundancy_tags(unit_type), set(sheet.missing_ages()), {}
        for component in unit_type.components:
            name, age = component.id, sheet.ages[component.id]
            tags = [
                MARK_LABELS[m].lower() for m in ("must_replace", "out_of_stock") if name in visit.marked(m)
            ]
            shown = "" if age.days is None else fmt.age(age.days)
            looks[name] = BoxLook(
                component.label,
                "failed" if name in visit.failed else actions.get(name),
                detail="age?" if name in missing or age.problem else shown and sheet.qualified(name, shown),
                alert=name in missing or bool(age.problem),
                tag=" · ".join(filter(None, (groups.get(name), *tags))),
            )
        self.set_looks(looks)
        self.light_paths(set(decision.chosen.disassembly_order) if decision else ())

    def _toggle(self, mark: Mark) -> None:
        self._bench.edit(lambda visit: visit.toggled(mark, self.current))

    def edit_age(self, first_key: str = "") -> None:
        if not (visit := self._bench.visit):
            return
        self._editing, box = self.current, self.boxes[self.current]
        self.ensureVisible(box)
        area = self.mapFromScene(box.mapRectToScene(BOX)).boundingRect()
        self.editor.setGeometry(area.left(), area.center().y() - 4, max(area.width(), 130), 28)
        self.editor.setText(first_key or visit.typed_ages.get(self.current, ""))
        self.editor.setModified(bool(first_key))
        if not first_key:
            self.editor.selectAll()
        self.editor.show()
        self.editor.setFocus()

    def close_editor(self) -> None:
        name, text, changed = self._editing, self.editor.text(), self.editor.isModified()
        self._drop_editor()
        if name and changed:
            self._bench.edit(lambda visit: visit.with_age([name], text))

    def _drop_editor(self) -> None:
        self._editing = ""
        if self.editor.hasFocus():
            self.setFocus()
        self.editor.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self.current:
            super().keyPressEvent(event)
        elif event.key() == Qt.Key.Key_Space:
            if not event.isAutoRepeat():
                self._toggle("failed")
        elif event.key() in _EDIT_KEYS:
            self.edit_age()
        elif event.text().isdigit() or event.text() == "~":
            self.edit_age(event.text())
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at = event.position().toPoint()
        self._pressed_part = ""
        if box := self.box_at(self._pressed_at):
            on_age = DETAIL_AREA.contains(self.mapToScene(self._pressed_at) - box.pos())
            self._pressed_part = "age" if on_age and self.zoom_level() >= FAR_ZOOM else "box"
        super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        panned = (
            event.position().toPoint() - self._pressed_at
        ).manhattanLength() > QApplication.startDragDistance()
        if event.button() == Qt.MouseButton.LeftButton and self._pressed_part and not panned:
            if self._pressed_part == "age":
                self.edit_age()
            else:
                self._toggle("failed")
        self._pressed_part = ""

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        if (
            not (visit := self._bench.visit)
            or not self.current
            or (by_mouse and not self.box_at(event.pos()))
        ):
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Enter the age…", self.edit_age)
        for mark, text in MARK_LABELS.items():
            action = menu.addAction(text, partial(self._toggle, mark))
            action.setCheckable(True)
            action.setChecked(self.current in visit.marked(mark))
        if (decision := self._bench.planner.decision) and self.current not in visit.failed:
            menu.addSeparator()
            text = "keep it" if self.current in decision.chosen.replace else "replace it"
            menu.addAction(f"Change the plan: {text}", lambda: self._bench.reverse_choice(self.current))
        menu.popup(self.mapToGlobal(self.mapFromScene(self.boxes[self.current].pos())))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.close_editor()
        super().wheelEvent(event)
