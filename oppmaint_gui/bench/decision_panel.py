"""The right of the bench: a question or else the answer with its tabs, and then Print and Record."""

from datetime import datetime
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core.history.api import RecordedDecision
from oppmaint_core.history.records.api import OUTCOME_LABELS, VisitOutcome
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.api import Readout, draft_of, final_test_status
from oppmaint_gui.bench.answer import AnswerCard
from oppmaint_gui.bench.controller import BenchController
from oppmaint_gui.bench.controls import link
from oppmaint_gui.bench.last_stay_form import LastStayForm
from oppmaint_gui.bench.questions import AgeQuestion, EmptyBench, FaultQuestion, ScanQuestion
from oppmaint_gui.bench.result_tabs import ResultTabs
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, panel, row
from oppmaint_gui.widgets.dialogs import confirm
from oppmaint_gui.widgets.scrolling import Pages, Scrolled


class DecisionPanel(QWidget):
    answered = Signal()
    serial_needed = Signal()
    # Takes the name that was typed into a Record that was then cancelled.
    name_given = Signal(str)
    # Takes the RecordedDecision.
    recorded = Signal(object)

    def __init__(self, bench: BenchController, banner: Banner) -> None:
        super().__init__()
        self._bench, self._workspace, self._banner = bench, bench.workspace, banner
        # True while the technician is changing a time that had been settled, or giving one for a trial.
        self._asked_again = False
        self.empty, self.scan, self.last_stay = EmptyBench(bench), ScanQuestion(bench), LastStayForm(bench)
        self.age, self.fault = AgeQuestion(bench), FaultQuestion(bench)
        self.answer, self.tabs = AnswerCard(bench), ResultTabs(bench)
        self._results = panel(column(self.answer, (self.tabs, 1), spacing=2))
        self.pages = Pages(self._results, self.empty, self.scan, self.last_stay, self.age, self.fault)
        self.clear_button = link(tr("Clear"), self._clear, tr("Forget these entries"))
        self.work_order_button = button(tr("&Print work order…"), self._print_work_order)
        self.record_button = button(tr("&Record repair…"), self.record, primary=True)
        buttons = row(self.clear_button, None, self.work_order_button, self.record_button)
        # Record stays in view however small the window is.
        self.setLayout(column((Scrolled(self.pages), 1), buttons, spacing=6))
        for question in (self.last_stay, self.age, self.fault):
            question.closed.connect(self._closed)
        self.empty.trial_wanted.connect(self.ask_again)
        self.fault.test_wanted.connect(self._record_test)
        bench.leaving.connect(self._stop_asking)
        bench.changed.connect(self._refresh)

    def _refresh(self) -> None:
        bench = self._bench
        if not (readout := bench.readout):
            return
        sheet, decision = readout.sheet, bench.planner.decision
        self.pages.setCurrentWidget(page := self._page_for(readout))
        self.tabs.setVisible(not sheet.is_scrapped)
        self.clear_button.setEnabled(
            page is not self.scan and (sheet.visit.has_work or bool(sheet.visit.serial))
        )
        for action in (self.work_order_button, self.record_button):
            action.setEnabled(page is self._results and bench.decision is not None)
        draft = draft_of(sheet, decision, bench.shift.name(datetime.now())) if decision else None
        if draft != self._workspace.bench_snapshot:
            self._workspace.bench_snapshot = draft
            self._workspace.bench_changed.emit()

    def _page_for(self, readout: Readout) -> QWidget:
        """Fill in and give the first question that is still open, or else give the answer."""
        sheet, scan = readout.sheet, self._bench.state.question
        if scan and scan.may_be_a_unit:
            self.scan.ask(scan, sheet)
            return self.scan
        if not (sheet.visit.serial or sheet.visit.has_work or self._asked_again):
            return self.empty
        if sheet.needs_last_stay or (self._asked_again and sheet.known_unit.question):
            self.last_stay.ask(sheet)
            return self.last_stay
        if sheet.is_scrapped:
            return self._results
        if sheet.state() is None or self._asked_again:
            self.age.ask(sheet)
            return self.age
        if not sheet.visit.is_diagnosed:
            self.fault.ask(readout)
            return self.fault
        return self._results

    def focus_question(self) -> bool:
        """Put the cursor where a time has to be typed, and tell whether one has."""
        page = self.pages.currentWidget()
        if page is self.last_stay or page is self.age:
            page.setFocus()
            return True
        return False

    def ask_again(self) -> None:
        self._asked_again = True
        self._refresh()
        self.focus_question()

    def _stop_asking(self) -> None:
        self._asked_again = False

    def _closed(self) -> None:
        self._stop_asking()
        self._refresh()
        if not self.focus_question():
            self.answered.emit()

    def _clear(self) -> None:
        if visit := self._bench.visit:
            question = tr("Forget what was entered for this unit? It has not been recorded.")
            if not self._bench.unrecorded.find(visit) or confirm(
                self, visit.title, question, tr("Forget it")
            ):
                self._bench.discard()

    def print_report(self) -> None:
        from oppmaint_gui.printing.actions import show_decision_report

        if draft := self._workspace.bench_snapshot:
            self._bench.issue()
            show_decision_report(self, self._workspace, draft)

    def _print_work_order(self) -> None:
        from oppmaint_gui.printing.actions import show_work_order

        if draft := self._workspace.bench_snapshot:
            self._bench.issue_on_paper()
            show_work_order(self, self._workspace, draft)

    def set_aside(self) -> None:
        self.record("waiting")

    def record(self, outcome: VisitOutcome | None = None) -> None:
        from oppmaint_gui.bench.record_dialog import RecordDialog

        bench, decision = self._bench, self._bench.decision
        bench.issue()
        if not (sheet := bench.sheet) or not decision:
            return
        if not sheet.visit.serial:
            self.serial_needed.emit()
            return
        dialog = RecordDialog(self, bench, sheet, decision)
        usual_outcome = dialog.outcomes.currentData()
        if outcome:
            dialog.outcomes.choose(outcome)
        if dialog.ask() and dialog.recorded:
            test = dialog.recorded.summary.details.test
            self._announce(dialog.recorded, passed=test.passed if test else None)
            self.recorded.emit(dialog.recorded)
            return
        if dialog.outcomes.currentData() == outcome:  # the offer was declined, so Record must not repeat it
            dialog.outcomes.choose(usual_outcome)
        bench.edit(dialog.kept)
        if not (sheet.known_unit.replaces or bench.shift.name(datetime.now())):
            self.name_given.emit(dialog.technician.name())
        if dialog.needs_new_plan:
            self._banner.say(tr("Not recorded yet: that date changes the ages. Check the advice."), "warning")

    def _record_test(self) -> None:
        from oppmaint_gui.bench.final_test import FinalTestDialog

        if (sheet := self._bench.sheet) and (repair := sheet.repair_to_test):
            dialog = FinalTestDialog(self, self._bench, sheet)
            if dialog.ask():
                self._announce(repair, passed=dialog.fields.passed.isChecked())

    def _announce(self, recorded: RecordedDecision, *, passed: bool | None) -> None:
        """Clear the bench and offer the papers. A unit that failed its test stays, for what failed."""
        from oppmaint_gui.printing.actions import show_reprints

        self._bench.discard(recorded=True, stay=passed is False)
        self._workspace.records_changed.emit()
        summary, reprint = recorded.summary, partial(show_reprints, self, self._workspace, [recorded])
        outcome, lacks_retest = tr(OUTCOME_LABELS[summary.details.outcome]), recorded.is_rework and not passed
        tone: Tone = "warning" if passed is False or lacks_retest else "good" if passed else "info"
        done = tr("{serial} is recorded: {outcome}.", serial=recorded.record.serial, outcome=outcome)
        if passed is False:
            done = tr("{serial} failed its final test. That is recorded.", serial=recorded.record.serial)
        elif summary.repaired:
            done = f"{done} {final_test_status(recorded, passed)}."
        papers = [link(tr("Report…"), partial(reprint, "report"))]
        if summary.details.outcome != "waiting" and tone != "warning":
            papers.append(link(tr("Customer's copy…"), partial(reprint, "customer_copy")))
        self._banner.say(done, tone, *papers)
