"""The left of the bench: the diagram, its tools, and the table of ages."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QLineEdit, QSplitter, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_gui.bench.age_table import AgeTable
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.diagram import BenchDiagram
from oppmaint_gui.widgets.basics import button, column, label, panel, restyle, row
from oppmaint_gui.widgets.dialogs import ScanProofDialog
from oppmaint_gui.widgets.fields import ChoiceBox, DurationField


class SameAgeDialog(ScanProofDialog):
    def __init__(self, parent: QWidget, sheet: Worksheet) -> None:
        intro = "Time in operation, such as 1649 (days), 4.5 y, 18 mo or 12000 h."
        super().__init__(parent, "Same age for all", intro, "Set the ages")
        everything = sheet.unit_type.ids
        blank = tuple(name for name, age in sheet.ages.items() if age.days is None)
        choices = [(f"All {fmt.count(len(everything), 'component')}", everything)]
        if 0 < len(blank) < len(everything):
            choices.insert(0, (f"The {len(blank)} with no age yet", blank))
        self.age, self.scope = DurationField("Age"), ChoiceBox("For", choices)
        self.estimate = QCheckBox("This is an &estimate")
        self.form.addRow("&Age", self.age)
        self.form.addRow("&For", self.scope)
        self.form.addRow("", self.estimate)

    def submit(self) -> None:
        if self.age.text().lstrip().startswith("~"):
            self.age.setText(self.age.text().lstrip(" ~"))
            self.estimate.setChecked(True)
        self.age.value()


class UnitPanel(QSplitter):
    def __init__(self, bench: BenchController) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._bench = bench
        self.find_field = QLineEdit(placeholderText="Find (Ctrl+F)")
        self.find_field.setFixedWidth(120)
        self.find_field.setAccessibleName("Find a component")
        self.find_field.textEdited.connect(self._find_first)
        self.find_field.returnPressed.connect(self._find_next)
        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self._focus_find)
        bench.leaving.connect(self.find_field.clear)
        self.diagram, self.table = BenchDiagram(bench), AgeTable(bench)
        self.diagram.current_changed.connect(self.table.show_component)
        self.table.row_selected.connect(self._row_selected)
        zooms = (
            button("−", lambda: self.diagram.zoom(0.8), tip="Zoom out (−)"),
            button("+", lambda: self.diagram.zoom(1.25), tip="Zoom in (+)"),
            button("Fit", self.diagram.fit, tip="Show the whole unit (Home)"),
        )
        for zoom in zooms:
            zoom.setFixedWidth(44)
            zoom.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        hint = label("Click what failed. Arrows show what comes out first.", "muted")
        hint.setMinimumWidth(1)
        same_age = button("Same &age for all…", self.ask_same_age)
        tools = row((hint, 1), same_age, self.find_field, *zooms, spacing=4)
        self.addWidget(panel(column(tools, (self.diagram, 1), spacing=4)))
        self.addWidget(self.table)
        self.setSizes([310, 274])

    def commit_editors(self) -> None:
        """A half-typed age belongs to the unit that is about to leave."""
        self.diagram.close_editor()
        self.table.commit_editor()

    def ask_same_age(self) -> None:
        if self._bench.sheet and (dialog := SameAgeDialog(self, self._bench.sheet)).ask():
            names, text, estimate = dialog.scope.currentData(), dialog.age.text(), dialog.estimate.isChecked()
            self._bench.edit(lambda visit: visit.with_age(names, text, estimate=estimate))
            self.diagram.setFocus()

    def _row_selected(self, index: int) -> None:
        self.diagram.set_current(self.table.ids[index])

    def _focus_find(self) -> None:
        self.find_field.setFocus()
        self.find_field.selectAll()

    def _matches(self) -> list[str]:
        wanted = self.find_field.text().strip().casefold()
        components = self._bench.sheet.unit_type.components if self._bench.sheet and wanted else ()
        found = [c.id for c in components if wanted in f"{c.id} {c.name}".casefold()]
        restyle(self.find_field, "invalid", bool(wanted) and not found)
        return sorted(found, key=lambda name: name.casefold() != wanted)

    def _find_first(self) -> None:
        if found := self._matches():
            self.diagram.reveal(found[0])

    def _find_next(self) -> None:
        """Enter steps through several matches; with only one, it goes to the diagram, ready for Space."""
        found, current = self._matches(), self.diagram.current
        if len(found) == 1 or current.casefold() == self.find_field.text().strip().casefold():
            self.diagram.setFocus()
        elif found:
            self.diagram.reveal(
                found[(found.index(current) + 1) % len(found)] if current in found else found[0]
            )
