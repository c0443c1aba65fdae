"""Confirming what was really done, and storing it."""

from datetime import date, datetime

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QComboBox, QLineEdit, QTabWidget, QWidget

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.history.storage.api import Author
from oppmaint_core.workflows.bench.api import (
    SignOff,
    Visit,
    Worksheet,
    is_under_floor,
    likely_outcome,
    record_visit,
)
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.entry_dialogs import JobForm
from oppmaint_gui.bench.record_pages import LotsPage, WorkPage
from oppmaint_gui.bench.technician import TechnicianBox
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.worker import Worker

_USUAL_REASONS = (
    "Part not available",
    "Visible wear or damage",
    "No time before shipping",
    "Customer's request",
)
_LONGEST_REASON = 500
_SIZE = QSize(620, 500)


class _Tabs(QTabWidget):
    def hasHeightForWidth(self) -> bool:
        # Otherwise Qt takes the height that the table prefers for the least that it can do with.
        return False


class RecordDialog(FormDialog):
    """A usual repair needs only Enter here. Each further field shows only when it must be answered."""

    def __init__(self, parent: QWidget, bench: BenchController, sheet: Worksheet, decision: Decision) -> None:
        corrects = sheet.known_unit.corrects if sheet.visit.reopened != "waiting" else None
        title = f"Correct decision {corrects.number}" if corrects else "Record repair"
        super().__init__(parent, title, f"{sheet.visit.serial} · {sheet.unit_type.title}", "Record", _SIZE)
        self._workspace, self._sheet = bench.workspace, sheet
        self.recorded: RecordedDecision | None = None
        # Set if the date given here changes the ages, so that the plan must be looked at again.
        self.needs_new_plan = False
        self.work = WorkPage(decision, likely_outcome(sheet, decision))
        self.job, self.lots = JobForm(bench.workspace, sheet), LotsPage(bench.workspace, sheet)
        self.tabs = _Tabs()
        for page, name in ((self.work, "Work done"), (self.job, "Jo&b and notes"), (self.lots, "&Lots")):
            self.tabs.addTab(page, name)
        name = bench.shift.name(datetime.now())
        # Someone else's repair is often put right by a supervisor, who is not the bench's technician.
        earlier = sheet.known_unit.replaces
        theirs = earlier and earlier.record.person != name
        self.technician = TechnicianBox(bench.workspace.settings, "" if theirs else name)
        self.reason = QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.reason.addItems(_USUAL_REASONS)
        self.reason.setCurrentText(earlier.summary.reason if earlier else "")
        if editor := self.reason.lineEdit():
            editor.setMaxLength(_LONGEST_REASON)
        self.floor_reason = QLineEdit(maxLength=_LONGEST_REASON, placeholderText="Why it may be released")
        self.correction = QLineEdit(maxLength=_LONGEST_REASON)
        self.form.addRow(self.tabs)
        self.form.addRow("&Technician", self.technician)
        self.form.addRow("&Why it differs", self.reason)
        self.form.addRow("Under the &floor", self.floor_reason)
        self.form.addRow("What was w&rong", self.correction)
        self.form.setRowVisible(self.correction, bool(corrects))
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.busy_changed.connect(self.ok_button.setDisabled)
        self.work.changed.connect(self._refresh)
        self.work.refused.connect(self.banner.show_error)
        self.tabs.currentChanged.connect(self._page_shown)
        self._refresh()
        self._first_unanswered().setFocus()

    def _refresh(self) -> None:
        decision, repaired = self.work.decision, self.work.outcome() == "repaired"
        self.banner.clear()
        self.form.setRowVisible(self.reason, repaired and decision.overridden)
        self.form.setRowVisible(self.floor_reason, repaired and is_under_floor(self._sheet, decision))
        self.tabs.setTabEnabled(self.tabs.indexOf(self.lots), repaired)

    def _page_shown(self) -> None:
        if self.tabs.currentWidget() is self.lots:
            self.lots.show_parts(self.work.decision)
        if not self.tabs.tabBar().hasFocus():
            self.tabs.currentWidget().setFocus()

    def _first_unanswered(self) -> QWidget:
        answers: dict[QWidget, str] = {
            self.technician: self.technician.name(),
            self.reason: self.reason.currentText(),
            self.floor_reason: self.floor_reason.text(),
            self.correction: self.correction.text(),
        }
        empty = (
            field for field, text in answers.items() if self.form.isRowVisible(field) and not text.strip()
        )
        return next(empty, self.ok_button)

    def with_paperwork(self, visit: Visit) -> Visit:
        """Give the visit with what was typed here, so that Cancel loses none of it."""
        visit = visit.changed(lots=self.lots.lots())
        try:
            return self.job.applied_to(visit)
        except InputError:
            return self.job.with_texts(visit)

    def accept(self) -> None:
        if self._worker.busy or self.put_off_by_a_scan():
            return
        try:
            visit = self.job.applied_to(self._sheet.visit).changed(lots=self.lots.lots())
        except InputError as error:
            self.tabs.setCurrentWidget(self.job)
            self.banner.show_error(str(error))
            return
        sheet, decision = Worksheet(self._sheet.known_unit, visit), self.work.decision
        if sheet.state() != decision.state:
            self.needs_new_plan = True
            self.reject()
            return
        self._first_unanswered().setFocus()
        store, author = (
            self._workspace.store,
            Author(self._workspace.settings.station(), self.technician.name()),
        )
        texts = self.reason.currentText(), self.floor_reason.text(), self.correction.text()
        sign_off = SignOff(self.work.outcome(), *texts)
        self._worker.start(
            lambda _: record_visit(store, sheet, decision, author, date.today(), sign_off), self._stored
        )

    def reject(self) -> None:
        if not self._worker.busy:  # the write cannot be called back
            super().reject()

    def _stored(self, recorded: RecordedDecision) -> None:
        self.recorded = recorded
        super().accept()
