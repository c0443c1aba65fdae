"""The left of the bench: the diagram with its tools and, when it is asked for, the list of ages."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QLineEdit, QPushButton, QSplitter, QWidget

from oppmaint_gui.bench.age_table import AgeTable
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.diagram import BenchDiagram
from oppmaint_gui.bench.entry_dialogs import SameAgeDialog
from oppmaint_gui.bench.unit_notice import UnitNotice
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, restyle, row

_HINT, _FURTHER_HINT = "Click what failed.", "Right-click for more."


class UnitPanel(QWidget):
    def __init__(self, bench: BenchController) -> None:
        super().__init__()
        self._bench = bench
        self.notice = UnitNotice(bench)
        self._hint = ElidedLabel(role="muted")
        self.same_age_button = button("Same &age for all…", self.ask_same_age)
        self.whole_button = button("Whole unit", self._choose_scope, tip="Show every component")
        self.list_button = button("A&ges", self._choose_list, tip="List each age and where it comes from")
        for toggle in (self.whole_button, self.list_button):
            toggle.setCheckable(True)
        self.find_field = QLineEdit(placeholderText="Find (Ctrl+F)")
        self.find_field.setFixedWidth(108)
        self.find_field.setAccessibleName("Find a component")
        self.find_field.textEdited.connect(self._find_first)
        self.find_field.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._focus_find)
        self.diagram, self.table = BenchDiagram(bench), AgeTable(bench)
        self.table.hide()
        self._zooms = self._zoom_buttons()
        views = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        views.addWidget(self.diagram)
        views.addWidget(self.table)
        views.setSizes([340, 220])
        tools = (self.same_age_button, self.list_button, self.whole_button, self.find_field, *self._zooms)
        self.setLayout(column(self.notice, row((self._hint, 1), *tools, spacing=4), (views, 1), spacing=4))
        self.diagram.current_changed.connect(self.table.show_component)
        self.diagram.scope_changed.connect(self._show_tools)
        self.table.row_selected.connect(self._row_selected)
        bench.leaving.connect(self.find_field.clear)
        bench.components_changed.connect(self._show_tools)

    def _zoom_buttons(self) -> tuple[QPushButton, ...]:
        zooms = (
            button("−", lambda: self.diagram.zoom(0.8), tip="Zoom out (−)"),
            button("+", lambda: self.diagram.zoom(1.25), tip="Zoom in (+)"),
            button("Fit", self.diagram.fit, tip="Fit the diagram to its room (Home)"),
        )
        for zoom in zooms:
            zoom.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        return zooms

    def _show_tools(self) -> None:
        """Show only the tools that this unit needs."""
        if not (readout := self._bench.readout):
            return
        diagram, sheet = self.diagram, readout.sheet
        asks_for_ages = bool(sheet.missing_ages()) or self.list_button.isChecked()
        if diagram.shortlisted:
            self._hint.setText(readout.beyond(diagram.boxes))
        else:
            # A further button leaves no room for the second sentence.
            self._hint.setText(_HINT if asks_for_ages or diagram.crowded else f"{_HINT} {_FURTHER_HINT}")
        self.same_age_button.setVisible(asks_for_ages)
        self.whole_button.setVisible(diagram.crowded)
        self.whole_button.setChecked(not diagram.shortlisted)
        for zoom in self._zooms:
            zoom.setVisible(not diagram.shortlisted)

    def _choose_scope(self) -> None:
        self.diagram.show_whole_unit(self.whole_button.isChecked())

    def _choose_list(self) -> None:
        shown = self.list_button.isChecked()
        self.diagram.card.put_away()
        self.table.setVisible(shown)
        self.table.show_component(self.diagram.current)
        (self.table if shown else self.diagram).setFocus()
        self._show_tools()

    def drop_editors(self) -> str:
        """Close any open age without using it: "4" may be half of "4 y". Give the text that was dropped."""
        editors = self.diagram, self.diagram.card.table, self.table
        return "".join([editor.drop_editor() for editor in editors])

    def ask_same_age(self) -> None:
        if self._bench.sheet and (dialog := SameAgeDialog(self, self._bench.sheet)).ask():
            names, text, estimate = dialog.scope.currentData(), dialog.age.text(), dialog.estimate.isChecked()
            self._bench.edit(lambda visit: visit.with_age(names, text, estimate=estimate))
            self.diagram.setFocus()

    def _row_selected(self, index: int) -> None:
        if (name := self.table.lines[index].component.id) in self.diagram.boxes:
            self.diagram.set_current(name)

    def _focus_find(self) -> None:
        self.find_field.setFocus()
        self.find_field.selectAll()

    def _matches(self) -> list[str]:
        wanted = self.find_field.text().strip().casefold()
        components = self._bench.sheet.unit_type.components if self._bench.sheet and wanted else ()
        found = [c.id for c in components if wanted in f"{c.id} {c.name}".casefold()]
        restyle(self.find_field, "invalid", bool(wanted) and not found)
        return sorted(found, key=lambda name: name.casefold() != wanted)

    def _reveal(self, found: list[str], place: int) -> None:
        self.diagram.seek(found[place:] + found[:place])
        if found and found[place] in self.diagram.boxes:
            self.diagram.reveal(found[place])

    def _find_first(self) -> None:
        self._reveal(self._matches(), 0)

    def _find_next(self) -> None:
        """Step through several matches. With only one, go to the diagram, ready for Space."""
        found, current = self._matches(), self.diagram.current
        if len(found) == 1 or current.casefold() == self.find_field.text().strip().casefold():
            self.diagram.setFocus()
        elif found:
            self._reveal(found, (found.index(current) + 1) % len(found) if current in found else 0)
