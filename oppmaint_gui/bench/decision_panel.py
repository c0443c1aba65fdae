"""The right of the bench: the answer, its tabs, and Print and Record."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.history.records.api import OUTCOME_LABELS, Snapshot
from oppmaint_core.workflows.bench.api import snapshot_of
from oppmaint_gui.bench.answer import AnswerCard
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.last_stay_form import LastStayForm
from oppmaint_gui.bench.result_tabs import ResultTabs
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, panel, row
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages, Scrolled
from oppmaint_gui.worker import Worker


class DecisionPanel(QWidget):
    stay_answered = Signal()
    serial_needed = Signal()
    # Takes the RecordedDecision.
    recorded = Signal(object)

    def __init__(self, bench: BenchController, banner: Banner) -> None:
        super().__init__()
        self._bench, self._workspace, self._banner = bench, bench.workspace, banner
        # The visit and the question that the form shows. It is None while the answer shows.
        self._asked: object = None
        self.last_stay = LastStayForm(bench)
        self.last_stay.closed.connect(self._answered)
        self.answer, self.tabs = AnswerCard(bench), ResultTabs(bench)
        self._results = panel(column(self.answer, self.answer.notes, (self.tabs, 1), spacing=4))
        self._pages = Pages(self._results, self.last_stay)
        # The screen puts this under the diagram, where there is room for it.
        self.progress = ProgressStrip(bench.planner.worker)
        self.clear_button = button("Clear", self._clear, tip="Forget these entries")
        self.work_order_button = button("Wor&k order…", self._print_work_order, tip="Print it as a checklist")
        self.print_button = button("&Print…", self._print_report, tip="Print the decision, as a draft")
        self.record_button = button("&Record repair…", self.record, primary=True)
        buttons = row(self.clear_button, None, self.work_order_button, self.print_button, self.record_button)
        # Record stays in view however small the window is.
        self.setLayout(column((Scrolled(self._pages), 1), buttons, spacing=6))
        self._worker = Worker(self)
        self._worker.failed.connect(banner.show_error)
        bench.sheet_changed.connect(self._sheet_changed)
        bench.planner.changed.connect(self._plan_changed)

    def _sheet_changed(self) -> None:
        if not (sheet := self._bench.sheet):
            return
        self.clear_button.setEnabled(sheet.visit.has_work or bool(sheet.visit.serial))
        if self._asked != (sheet.visit.key, sheet.known_unit.question):
            # Not on every change: marking a failure must not wipe a half-typed answer.
            self._asked = None
            if sheet.needs_last_stay:
                self.ask_last_stay()
            else:
                self._pages.setCurrentWidget(self._results)
        self._plan_changed()

    def ask_last_stay(self) -> None:
        if (sheet := self._bench.sheet) and (question := sheet.known_unit.question):
            self._asked = (sheet.visit.key, question)
            self.last_stay.ask(question, sheet.visit.last_stay)
            self._pages.setCurrentWidget(self.last_stay)
            self.last_stay.focus_answer()
            self._plan_changed()

    def _answered(self) -> None:
        self._asked = None
        self._sheet_changed()
        self.stay_answered.emit()

    def _draft(self) -> Snapshot | None:
        sheet, decision = self._bench.sheet, self._bench.planner.decision
        if not sheet or not decision or self._asked:
            return None
        return snapshot_of(sheet, decision, self._bench.shift.name(datetime.now()))

    def _plan_changed(self) -> None:
        draft = self._draft()
        for action in (self.work_order_button, self.print_button, self.record_button):
            action.setEnabled(draft is not None)
        self._workspace.bench_snapshot = draft
        self._workspace.bench_changed.emit()

    def _clear(self) -> None:
        if not (visit := self._bench.visit):
            return
        question = f"Forget what was entered for {visit.title}? It has not been recorded."
        if not self._bench.unrecorded.find(visit) or confirm(self, "Clear the bench", question, "Forget it"):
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
        dialog = RecordDialog(self, self._bench, sheet, decision)
        if dialog.ask() and dialog.recorded:
            self._announce(dialog.recorded)
        elif dialog.with_paperwork(sheet.visit) != sheet.visit:
            self._bench.edit(dialog.with_paperwork)
        if dialog.needs_new_plan:
            self._bench.use_plan(
                dialog.work.decision.chosen.replace if dialog.work.decision.overridden else None
            )
            self._banner.say(
                "Not recorded yet: that date changes the ages. Check the plan, then record.", "warning"
            )

    def _announce(self, recorded: RecordedDecision) -> None:
        self._bench.discard()
        self._workspace.records_changed.emit()
        self.recorded.emit(recorded)
        summary = recorded.summary
        outcome = "" if summary.repaired else f": {OUTCOME_LABELS[summary.details.outcome].lower()}"
        done = (
            f"Recorded {recorded.record.serial} as decision {recorded.number}{outcome}. Scan the next unit."
        )
        printing = button("Pr&int its report…", partial(self._print_recorded, recorded))
        self._banner.say(done, "good" if summary.repaired else "info", printing)

    def _print_recorded(self, recorded: RecordedDecision) -> None:
        store = self._workspace.store
        self._worker.start(
            lambda _: recorded.snapshot(store), lambda snapshot: self._print_report(snapshot, recorded)
        )
