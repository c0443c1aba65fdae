"""The right of the bench: the answer, its tabs, and Print and Record."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.wording import solver_status
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_gui.bench.answer import AnswerCard
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.last_stay_form import LastStayForm
from oppmaint_gui.bench.result_tabs import ResultTabs
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker


class DecisionPanel(QWidget):
    stay_answered = Signal()
    serial_needed = Signal()
    # Takes the technician's name.
    recorded = Signal(str)

    def __init__(self, bench: BenchController, banner: Banner) -> None:
        super().__init__()
        self._bench, self._workspace, self._banner = bench, bench.workspace, banner
        self._asked: object = None
        self.last_stay = LastStayForm(bench, self._answered)
        self.answer, self.tabs = AnswerCard(bench), ResultTabs(bench)
        self.stay_text = label(role="muted")
        self.stay_text.setMinimumWidth(1)
        self._stay_row = panel(row((self.stay_text, 1), button("Change", self._ask_last_stay)))
        self._results = panel(column(self.answer, self.answer.notes, (self.tabs, 1), spacing=4))
        self._pages = QStackedWidget()
        self._pages.addWidget(self._results)
        self._pages.addWidget(self.last_stay)
        self.progress = ProgressStrip(bench.planner.worker, stay=True)
        self.clear_button = button("Clear", self._clear, tip="Forget these entries")
        self.work_order_button = button(
            "Chec&klist…", self._print_work_order, tip="Print the work order alone"
        )
        self.print_button = button("&Print…", self._print_report, tip="Print the decision, as a draft")
        self.record_button = button("&Record repair…", self.record, primary=True)
        buttons = row(self.clear_button, None, self.work_order_button, self.print_button, self.record_button)
        self.setLayout(column((self._pages, 1), buttons, spacing=6))
        self.status_row = row((self.progress, 1), (self._stay_row, 1), spacing=16)
        self._worker = Worker(self)
        self._worker.failed.connect(banner.show_error)
        bench.sheet_changed.connect(self._sheet_changed)
        bench.planner.changed.connect(self._plan_changed)

    def _sheet_changed(self) -> None:
        if not (sheet := self._bench.sheet):
            return
        self.stay_text.setText(f"Last stay: {sheet.last_stay_text()}")
        self._stay_row.setVisible(bool(sheet.last_stay_text()))
        self.clear_button.setEnabled(sheet.visit.has_work or bool(sheet.visit.serial))
        if self._asked != (sheet.visit.key, sheet.known_unit.question):
            # Not on every change: marking a failure must not wipe a half-typed answer.
            self._asked = None
            self._pages.setCurrentWidget(self._results)
            if sheet.needs_last_stay:
                self._ask_last_stay()
        self._plan_changed()

    def _ask_last_stay(self) -> None:
        if (sheet := self._bench.sheet) and (question := sheet.known_unit.question):
            self._asked = (sheet.visit.key, question)
            self.last_stay.ask(question, sheet.visit.last_stay)
            self._pages.setCurrentWidget(self.last_stay)
            self.last_stay.run_time.setFocus()
            self._plan_changed()

    def _answered(self) -> None:
        self._asked = None
        self._sheet_changed()
        self.stay_answered.emit()

    def _draft(self) -> Snapshot | None:
        sheet, decision = self._bench.sheet, self._bench.planner.decision
        technician = self._workspace.settings.get("technician", "")
        return sheet.snapshot(decision, technician) if sheet and decision and not self._asked else None

    def _plan_changed(self) -> None:
        draft = self._draft()
        for action in (self.work_order_button, self.print_button, self.record_button):
            action.setEnabled(draft is not None)
        if draft:
            decision = draft.decision
            searched = fmt.count(decision.generations, "generation")
            best = fmt.number(decision.recommended.cost.total)
            self.progress.status.setText(f"{searched}, best {best}, {solver_status(decision)}")
        elif not self._bench.planner.worker.busy:
            self.progress.status.clear()
        self._workspace.bench_snapshot = draft
        self._workspace.bench_changed.emit()

    def _clear(self) -> None:
        visit = self._bench.visit
        question = f"Forget what was entered for {visit.title}? It has not been recorded." if visit else ""
        if visit and (not visit.has_work or confirm(self, "Clear the bench", question, "Forget it")):
            self._bench.discard()

    def _print_report(
        self, snapshot: Snapshot | None = None, recorded: RecordedDecision | None = None
    ) -> None:
        from oppmaint_gui.printing.actions import show_decision_report

        if snapshot := snapshot or self._draft():
            show_decision_report(self, self._workspace, snapshot, recorded)

    def _print_work_order(self) -> None:
        from oppmaint_gui.printing.actions import show_work_order

        if draft := self._draft():
            show_work_order(self, self._workspace, draft)

    def record(self) -> None:
        from oppmaint_gui.bench.record_dialog import RecordDialog

        sheet, decision = self._bench.sheet, self._bench.planner.decision
        if not sheet or not decision:
            return
        if not sheet.visit.serial:
            self.serial_needed.emit()
            return
        dialog = RecordDialog(self, self._workspace, sheet, decision)
        if not dialog.ask() or not (recorded := dialog.recorded):
            return
        self._bench.discard()
        self._workspace.records_changed.emit()
        self.recorded.emit(recorded.record.person)
        done = f"Recorded {recorded.record.serial} as decision {recorded.number}. Scan the next unit."
        self._banner.say(done, "good", button("Pr&int its report…", partial(self._print_recorded, recorded)))

    def _print_recorded(self, recorded: RecordedDecision) -> None:
        store = self._workspace.store
        self._worker.start(
            lambda _: recorded.snapshot(store), lambda snapshot: self._print_report(snapshot, recorded)
        )
