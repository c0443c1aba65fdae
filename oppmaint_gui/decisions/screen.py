"""The Decisions screen: find recorded decisions, then review, print, export or sum them up."""

from collections.abc import Sequence
from datetime import date
from functools import partial

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QStackedWidget, QTextBrowser

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.decision_list import DecisionFilter, ListedDecision, list_decisions
from oppmaint_core.history.reviews import mark_reviewed
from oppmaint_core.reports.decision_report import decision_report
from oppmaint_core.reports.decision_table import details, export_decisions
from oppmaint_core.reports.period_summary import period_summaries
from oppmaint_core.reports.work_order import work_order
from oppmaint_core.tables.writer import SAVE_FILTER
from oppmaint_gui.decisions.decision_list import DecisionList
from oppmaint_gui.decisions.filter_bar import FilterBar
from oppmaint_gui.decisions.review_dialog import ReviewDialog
from oppmaint_gui.printing.actions import Report, show_reprints
from oppmaint_gui.printing.preview import preview
from oppmaint_gui.screen import Screen
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, empty_state, label, panel, row
from oppmaint_gui.widgets.dialogs import file_to_save
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

MOST_PRINTED = 1000
_DETAILS_HEIGHT = 72


class DecisionsScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._all: Sequence[ListedDecision] = ()
        # What the rows in the list were chosen by.
        self._applied = DecisionFilter()
        self._reader, self._sifter, self._writer = Worker(self), Worker(self), Worker(self)
        self.filters, self.table = FilterBar(), DecisionList()
        self.banner, self.filter_banner = Banner(), Banner()
        self.count = label(role="muted")
        self.details = QTextBrowser()
        self.details.setAccessibleName("Details of the decision")
        self.details.setFixedHeight(_DETAILS_HEIGHT)

        self.print_button = button(
            "&Print…", self.print_reports, primary=True, tip="Reports of the selected decisions"
        )
        self.work_order_button = button("&Work order…", lambda: self._print(work_order))
        self.review_button = button("Mark &reviewed…", self.review)
        self.correct_button = button(
            "&Correct", self._correct, tip="Open it on the bench, to record it again"
        )
        self.unit_button = button("Open &unit", self._open_unit)
        self.export_button = button("&Export…", self.export, tip="All listed decisions, as xlsx or CSV")
        self.summary_button = button("Period su&mmary…", self.print_summary, tip="Of all listed decisions")
        of_selected = (self.print_button, self.work_order_button, self.review_button, self.correct_button)
        actions = row(
            *of_selected, self.unit_button, None, self.count, self.export_button, self.summary_button
        )

        self._listing = panel(column((self.table, 1), self.details))
        self._no_match = empty_state("No decision matches", "Change the search, or clear the filters.")
        self._no_records = empty_state(
            "No decisions yet",
            "Each repair that is recorded on the bench is listed here, to review, print and sum up.",
            button("Go to the &bench", lambda: workspace.screen_requested.emit("bench")),
        )
        self.pages = QStackedWidget()
        for page in (self._listing, self._no_match, self._no_records):
            self.pages.addWidget(page)
        messages = (self.filter_banner, self.banner)
        strips = (ProgressStrip(self._reader), ProgressStrip(self._writer))
        self.setLayout(column(self.filters, *messages, (self.pages, 1), *strips, actions, margin=12))
        self.setFocusProxy(self.filters.search)

        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.filters.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Print, self).activated.connect(self.print_button.click)
        self.filters.changed.connect(self._sift)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        self.table.row_activated.connect(self.print_reports)
        self._writer.busy_changed.connect(self._show_selection)
        self._reader.failed.connect(self.banner.show_error)
        self._writer.failed.connect(self.banner.show_error)
        self._show_selection()

    def reload(self) -> None:
        store = self.workspace.store
        self._reader.start(lambda progress: list_decisions(store, progress), self._loaded)

    def _loaded(self, decisions: Sequence[ListedDecision]) -> None:
        self._all = decisions
        part_numbers = {each.record.part_number for each in decisions}
        technicians = {each.record.person for each in decisions}
        self.filters.offer(sorted(part_numbers, key=str.casefold), sorted(technicians, key=str.casefold))
        self._sift()

    def _sift(self) -> None:
        try:
            chosen, decisions = self.filters.value(), self._all
        except InputError as error:
            self._sifter.abandon()
            self._show(DecisionFilter(), ())
            self.filter_banner.show_error(str(error))
        else:
            self._sifter.start(lambda _: chosen.apply(decisions), lambda found: self._show(chosen, found))

    def _show(self, chosen: DecisionFilter, decisions: Sequence[ListedDecision]) -> None:
        self._applied = chosen
        self.filter_banner.clear()
        self.table.show_decisions(decisions)
        self.pages.setCurrentWidget(
            self._listing if decisions else self._no_match if self._all else self._no_records
        )
        self._show_selection()

    def _show_selection(self) -> None:
        selected, listed, idle = self.table.selected(), self.table.decisions, not self._writer.busy
        one = selected[0] if len(selected) == 1 else None
        for widget, enabled in (
            (self.print_button, selected),
            (self.work_order_button, selected),
            (self.review_button, idle and any(each.awaits_review for each in selected)),
            (self.correct_button, one and one.counts),
            (self.unit_button, one),
            (self.export_button, idle and listed),
            (self.summary_button, listed),
        ):
            widget.setEnabled(bool(enabled))
        part = f"{fmt.number(len(listed))} of " if len(listed) < len(self._all) else ""
        self.count.setText(f"{part}{fmt.count(len(self._all), 'decision')}" if self._all else "")
        several = f"{fmt.count(len(selected), 'decision')} selected."
        self.details.setPlainText("\n".join(details(one)) if one else several)

    def _correct(self) -> None:
        self.workspace.correction_requested.emit(self.table.selected()[0])

    def _open_unit(self) -> None:
        record = self.table.selected()[0].record
        self.workspace.unit_requested.emit(record.part_number, record.serial)

    def print_reports(self) -> None:
        self._print(decision_report)

    def _print(self, report: Report) -> None:
        self.banner.clear()
        if len(selected := self.table.selected()) > MOST_PRINTED:
            self.banner.show_error(
                f"{fmt.number(len(selected))} decisions are selected. "
                f"Print at most {fmt.number(MOST_PRINTED)} at a time, or export them."
            )
        elif selected:
            show_reprints(self, self.workspace, report, selected)

    def print_summary(self) -> None:
        listed = (self.workspace.store, self.table.decisions, self._applied)
        preview(self, self.workspace, partial(period_summaries, *listed, date.today()))

    def review(self) -> None:
        waiting = [each for each in self.table.selected() if each.awaits_review]
        store, settings = self.workspace.store, self.workspace.settings
        if not supervisor_allows(self, settings, "mark decisions as reviewed"):
            return
        subject = (
            f"decision {waiting[0].number}" if len(waiting) == 1 else fmt.count(len(waiting), "decision")
        )
        dialog = ReviewDialog(self, subject, self.workspace.supervisor)
        if dialog.ask():
            self.workspace.supervisor, note = dialog.reviewer.text().strip(), dialog.note.text()
            author, records = settings.author(self.workspace.supervisor), [each.record for each in waiting]
            self._writer.start(lambda _: mark_reviewed(store, records, author, note), self._reviewed)

    def _reviewed(self, count: int) -> None:
        self.banner.say(f"Marked {fmt.count(count, 'decision')} as reviewed.", "good")
        self.table.setFocus()
        self.workspace.records_changed.emit()

    def export(self) -> None:
        decisions = self.table.decisions
        if path := file_to_save(self, "Export decisions", f"Decisions {date.today()}", SAVE_FILTER):
            done = f"Exported {fmt.count(len(decisions), 'decision')} to {path}."
            self.banner.clear()
            self._writer.start(
                lambda progress: export_decisions(path, decisions, progress),
                lambda _: self.banner.say(done, "good"),
            )
