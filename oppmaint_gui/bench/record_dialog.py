"""Confirming what was really done, and storing it."""

from datetime import date

from PySide6.QtWidgets import QComboBox, QLineEdit, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.bench.worksheet import Worksheet
from oppmaint_core.decision import wording
from oppmaint_core.decision.decide import override
from oppmaint_core.decision.result import Decision
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.storage.records import Author
from oppmaint_gui.bench.technician import TechnicianBox
from oppmaint_gui.widgets.basics import label, restyle
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.dialogs import ScanProofDialog
from oppmaint_gui.widgets.table import Cell
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_USUAL_REASONS = (
    "Part not available",
    "Visible wear or damage",
    "No time before shipping",
    "Customer's request",
)
_MOST_ROWS = 11
_LONGEST_REASON = 500


class RecordDialog(ScanProofDialog):
    def __init__(self, parent: QWidget, workspace: Workspace, sheet: Worksheet, decision: Decision) -> None:
        corrects = sheet.known_unit.corrects
        title = f"Correct decision {corrects.number}" if corrects else "Record repair"
        intro = f"{sheet.visit.serial} · {sheet.unit_type.title}\nTick what was really replaced."
        super().__init__(parent, title, intro, "Record")
        self.setMinimumWidth(600)
        self._workspace, self._sheet, self._decision = workspace, sheet, decision
        self.recorded: RecordedDecision | None = None
        actions = decision.actions(decision.chosen)
        self._components = sorted(
            sheet.unit_type.components,
            key=lambda c: ("failed", "replace", "access", "keep").index(actions[c.id]),
        )
        self.table = CheckTable("Replaced", ("Replaced", "Component", "The advice"), ticks=[0], stretch=1)
        self.table.fit_height(min(len(self._components), _MOST_ROWS))
        self.table.toggled.connect(self._toggle)
        self.outcome = label(wrap=True)
        self.technician = TechnicianBox(workspace.settings)
        self.reason = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.reason.addItems(_USUAL_REASONS)
        self.reason.setCurrentText("")
        if editor := self.reason.lineEdit():
            editor.setMaxLength(_LONGEST_REASON)
        self.correction = QLineEdit(maxLength=_LONGEST_REASON)
        self.form.addRow(self.table)
        self.form.addRow(self.outcome)
        self.form.addRow("&Technician", self.technician)
        self.form.addRow("&Why it differs", self.reason)
        if corrects:
            self.form.addRow("What was w&rong", self.correction)
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self.ok_button.setDisabled)
        self._refresh()
        self._first_unanswered().setFocus()

    def _first_unanswered(self) -> QWidget:
        if not self.technician.name():
            return self.technician
        if self._decision.overridden and not self.reason.currentText().strip():
            return self.reason
        uncorrected = self._sheet.known_unit.corrects and not self.correction.text().strip()
        return self.correction if uncorrected else self.ok_button

    def _refresh(self) -> None:
        decision = self._decision
        done, advised = decision.chosen, decision.actions(decision.recommended)
        renewed = decision.state.failed.union(done.replace)
        self.table.set_rows(
            [
                (
                    tick(c.id in renewed),
                    Cell(c.label, bold=c.id in renewed),
                    wording.ACTION_LABELS[advised[c.id]],
                )
                for c in self._components
            ]
        )
        fault = "" if decision.state.failed else "No fault found. "
        chance = fmt.chance(done.reliability, decision.unit_type.policy.min_reliability)
        self.outcome.setText(f"{fault}{wording.floor_status(decision, done)}: {chance}.")
        restyle(self.outcome, "role", "" if done.meets_floor else "error")
        self.form.setRowVisible(self.reason, decision.overridden)

    def _toggle(self, row: int) -> None:
        component, state = self._components[row], self._decision.state
        if component.id in state.failed | state.must_replace | state.out_of_stock:
            self.banner.show_error(
                f"{component.label} is settled by its mark on the bench. Cancel, and clear that first."
            )
            return
        self.banner.clear()
        self._decision = override(self._decision, set(self._decision.chosen.replace) ^ {component.id})
        self._refresh()

    def accept(self) -> None:
        if self._worker.busy:
            return
        self._first_unanswered().setFocus()
        sheet, decision, store = self._sheet, self._decision, self._workspace.store
        author = Author(self._workspace.settings.station(), self.technician.name())
        reason, correction = self.reason.currentText() if decision.overridden else "", self.correction.text()
        self._worker.start(
            lambda _: sheet.record(store, decision, author, date.today(), reason, correction), self._stored
        )

    def reject(self) -> None:
        if not self._worker.busy:  # the write cannot be called back
            super().reject()

    def _stored(self, recorded: RecordedDecision) -> None:
        self.recorded = recorded
        super().accept()
