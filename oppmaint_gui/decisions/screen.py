"""The Decisions screen: find recorded decisions, then review, print, export or sum them up."""

import gc
from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu, QPushButton

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.workflows.bench.api import Lookup, look_up
from oppmaint_core.workflows.reports.api import (
    SAVE_FILTER,
    AgeChecker,
    DecisionFilter,
    FilterChoices,
    ListedDecision,
    Paper,
    details,
    export_decisions,
    period_summaries,
    read_decisions,
    read_work_order_code,
)
from oppmaint_gui.decisions.decision_list import DecisionColumn, DecisionList
from oppmaint_gui.decisions.filter_bar import FilterBar
from oppmaint_gui.decisions.review_dialog import ReviewDialog
from oppmaint_gui.printing.actions import show_reprints
from oppmaint_gui.printing.preview import preview
from oppmaint_gui.screen import Screen
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.units.dialogs import move_repair
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, empty_state, panel, row
from oppmaint_gui.widgets.details_box import DetailsBox
from oppmaint_gui.widgets.dialogs import file_to_save
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Pages
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

MOST_PRINTED = 1000
_MANY = 2000


class _Listing(NamedTuple):
    """What a worker hands to the screen. Counting for the filters takes too long for the GUI thread."""

    decisions: Sequence[ListedDecision]
    choices: FilterChoices

    @classmethod
    def of(cls, decisions: Sequence[ListedDecision]) -> "_Listing":
        return cls(decisions, FilterChoices.among(decisions))


def _count_text(listed: int, total: int) -> str:
    if listed == total:
        return tr_count("{count} decision", "{count} decisions", total)
    return tr_count(
        "{listed} of {count} decision", "{listed} of {count} decisions", total, listed=fmt.number(listed)
    )


class DecisionsScreen(Screen):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._all: Sequence[ListedDecision] = ()
        # Whether the ages of `_all` have been checked.
        self._checked = False
        # What the rows in the list were chosen by.
        self._applied = DecisionFilter()
        self._reader, self._sifter, self._writer = Worker(self), Worker(self), Worker(self)
        self._scan_reader, self._checker = Worker(self), AgeChecker(workspace.store)
        self.filters, self.table = FilterBar(), DecisionList()
        self.banner, self.filter_banner = Banner(), Banner()
        self.count = ElidedLabel(role="muted")
        self.details = DetailsBox(tr("Details of the decision"), lines=5)

        self.print_button = button(tr("&Print…"), self.print_reports, primary=True)
        self.customer_button = button(tr("C&ustomer's copy…"), lambda: self._print("customer_copy"))
        self.review_button = button(tr("&Review…"), self.review, tip=tr("Approve, or send back to the bench"))
        more = QMenu(self)
        self.work_order_action = more.addAction(tr("&Work order…"), lambda: self._print("work_order"))
        self.correct_action = more.addAction("", self._correct)
        self.move_action = more.addAction(tr("&Move to another serial…"), self._move)
        self.unit_action = more.addAction(tr("Open &unit"), self._open_unit)
        self.more_button = QPushButton(tr("M&ore"), autoDefault=False)
        self.more_button.setMenu(more)
        of_all = tr("All listed decisions")
        self.export_button = button(tr("&Export…"), self.export, tip=of_all)
        self.summary_button = button(tr("Period su&mmary…"), self.print_summary, tip=of_all)
        of_selected = (self.print_button, self.customer_button, self.review_button, self.more_button)
        actions = row(*of_selected, None, self.count, self.export_button, self.summary_button)

        self._listing = panel(column((self.table, 1), self.details))
        self._no_match = empty_state(
            tr("No decision matches"),
            tr("Change the search, or clear the filters."),
            button(tr("C&lear filters"), self.filters.clear),
        )
        self._no_records = empty_state(
            tr("No decisions yet"),
            tr("Each repair that is recorded on the bench is listed here, to review, print and sum up."),
            button(tr("Go to the &bench"), lambda: workspace.screen_requested.emit("bench")),
        )
        self.pages = Pages(self._listing, self._no_match, self._no_records)
        messages = (self.filter_banner, self.banner)
        strips = (ProgressStrip(self._reader), ProgressStrip(self._writer))
        self._actions = panel(actions)
        self.setLayout(column(self.filters, *messages, (self.pages, 1), *strips, self._actions, margin=8))
        self.setFocusProxy(self.filters.search)

        QShortcut(QKeySequence.StandardKey.Find, self).activated.connect(self.filters.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Print, self).activated.connect(self.print_button.click)
        self.filters.changed.connect(self._sift)
        self.table.selectionModel().selectionChanged.connect(self._show_selection)
        self.table.row_activated.connect(self.print_reports)
        self._writer.busy_changed.connect(self._show_selection)
        self._reader.cancelled.connect(self._check_cancelled)
        for worker in (self._reader, self._writer, self._scan_reader):
            worker.failed.connect(self.banner.show_error)
        self._show_selection()

    def reload(self) -> None:
        store, known = self.workspace.store, self._all
        self._reader.start(lambda progress: _Listing.of(read_decisions(store, progress, known)), self._read)

    def _read(self, found: _Listing) -> None:
        """Checking every age takes a while the first time, so the list shows without waiting for it."""
        if not self._all:
            self._loaded(found, checked=False)
        self._reader.start(
            lambda progress: _Listing.of(self._checker.check(found.decisions, progress)),
            partial(self._loaded, checked=True),
        )

    def _loaded(self, found: _Listing, *, checked: bool) -> None:
        if len(found.decisions) - len(self._all) > _MANY:
            # The garbage collector would stall the window to walk through them, and they hold no cycles.
            gc.freeze()
        self._all, self._checked = found.decisions, checked
        self.filters.offer(found.choices)
        self.table.setColumnHidden(DecisionColumn.JOB, not found.choices.any_job)
        self._sift()

    def _check_cancelled(self) -> None:
        again = button(tr("Check now"), self._check_again)
        self.banner.say(
            tr("The list may be out of date, and changed ages may not be flagged."), "warning", again
        )

    def _check_again(self) -> None:
        self.banner.clear()
        self.reload()

    def take_scan(self, text: str) -> None:
        """Open the unit whose label was scanned, or search for a scanned job card or work order."""
        if order := read_work_order_code(text):
            self.filters.clear()
            self.filters.search.setText(order.serial)
            return
        self._scan_reader.start(lambda _: look_up(self.workspace.store, text), self._identified)

    def _identified(self, found: Lookup) -> None:
        self.banner.clear()
        searching = self.filters.search.hasFocus()
        is_job = bool(found.serial) and any(
            each.job.casefold() == found.serial.casefold() for each in self._all
        )
        if found.matches and not (is_job and searching):
            self.workspace.unit_requested.emit(*found.matches[0])
        elif is_job or (searching and not found.problem):
            self.filters.clear()
            self.filters.search.setText(found.serial)
        else:
            self.banner.say(
                found.problem or tr("No unit and no job here has the number {number}.", number=found.serial),
                "warning",
            )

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
        for tools in (self.filters, self._actions):
            tools.setVisible(bool(self._all))
        self._show_selection()

    def _show_selection(self) -> None:
        selected, listed, idle = (
            self.table.selected(),
            self.table.decisions,
            self._checked and not self._writer.busy,
        )
        one = selected[0] if len(selected) == 1 else None
        for widget, enabled in (
            (self.print_button, selected),
            (self.customer_button, selected),
            (self.more_button, selected),
            (self.review_button, idle and any(each.counts and not each.waiting for each in selected)),
            (self.correct_action, one and one.counts),
            (self.move_action, one and one.counts),
            (self.unit_action, one),
            (self.export_button, idle and listed),
            (self.summary_button, idle and listed),
        ):
            widget.setEnabled(bool(enabled))
        unfinished = one and (one.waiting or one.sent_back)
        self.correct_action.setText(
            tr("&Continue on the bench") if unfinished else tr("&Correct on the bench")
        )
        self.count.setText(_count_text(len(listed), len(self._all)))
        several = tr_count("{count} decision selected.", "{count} decisions selected.", len(selected))
        self.details.show_lines(details(one) if one else [several])

    def _correct(self) -> None:
        self.workspace.correction_requested.emit(self.table.selected()[0])

    def _move(self) -> None:
        move_repair(self, self.workspace, self.table.selected()[0])

    def _open_unit(self) -> None:
        record = self.table.selected()[0].record
        self.workspace.unit_requested.emit(record.part_number, record.serial)

    def print_reports(self) -> None:
        self._print("report")

    def _print(self, paper: Paper) -> None:
        self.banner.clear()
        if len(selected := self.table.selected()) > MOST_PRINTED:
            self.banner.show_error(
                tr("Print at most {most} decisions at a time, or export them.", most=fmt.number(MOST_PRINTED))
            )
        elif selected:
            show_reprints(self, self.workspace, selected, paper)

    def print_summary(self) -> None:
        listed = (self.workspace.store, self.table.decisions, self._applied)
        preview(self, self.workspace, partial(period_summaries, *listed, date.today()))

    def review(self) -> None:
        """Review the selected decisions that have no review yet or, if all have one, review them anew."""
        reviewable = [each for each in self.table.selected() if each.counts and not each.waiting]
        if not supervisor_allows(self, self.workspace.settings):
            return
        dialog = ReviewDialog(
            self, self.workspace, [each for each in reviewable if not each.review] or reviewable
        )
        if dialog.ask():
            self.banner.say(dialog.outcome, "good")
            self.table.setFocus()
            self.workspace.records_changed.emit()

    def export(self) -> None:
        decisions = self.table.decisions
        if path := file_to_save(
            self, tr("Export decisions"), tr("Decisions {date}", date=date.today().isoformat()), SAVE_FILTER
        ):
            done = tr_count(
                "Exported {count} decision to {path}.",
                "Exported {count} decisions to {path}.",
                len(decisions),
                path=path,
            )
            self.banner.clear()
            self._writer.start(
                lambda progress: export_decisions(path, decisions, progress),
                lambda _: self.banner.say(done, "good"),
            )
