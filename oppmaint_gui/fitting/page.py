"""The Lifetimes page: what the history says of each component, and whether past predictions came true."""

from datetime import date
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from oppmaint_core.analysis.fitting.api import (
    Check,
    Learning,
    check_predictions,
    describing,
    learn_from_history,
    lifetimes_document,
)
from oppmaint_core.formats.document import Document
from oppmaint_core.history.api import Revision, current_revision
from oppmaint_core.progress import Progress
from oppmaint_core.samples import is_sample
from oppmaint_gui.fitting.came_true import CameTrueView
from oppmaint_gui.fitting.details import LifetimeDetails
from oppmaint_gui.fitting.review import ReviewDialog
from oppmaint_gui.fitting.table import LifetimesTable
from oppmaint_gui.printing.preview import preview
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, panel, row
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

# Enough for the figures and a usual component name.
_TABLE_WIDTH = 735


class _Found(NamedTuple):
    revision: Revision
    learning: Learning
    # What the banner says, and whether that is a warning.
    message: str
    is_warning: bool


class FittingPage(QWidget):
    # Takes the Revision.
    saved = Signal(object)
    closed = Signal()

    def __init__(self, workspace: Workspace, part_number: str) -> None:
        super().__init__()
        self._workspace, self._part_number = workspace, part_number
        self._found: _Found | None = None
        self._check: Check | None = None
        self._learner, self._checker = Worker(self), Worker(self)
        self.banner, self.facts = Banner(), ElidedLabel(role="muted")
        self.print_button = button("&Print…", self._print)
        self.review_button = button("&Review and accept…", self.review, primary=True)
        self.components, self.details, self.came_true = LifetimesTable(), LifetimeDetails(), CameTrueView()
        self.tabs = QTabWidget()
        self._lay_out()
        self._learner.failed.connect(self._show_failure)
        self._learner.cancelled.connect(self.closed)
        self._checker.failed.connect(self.came_true.finding.show_error)
        self._checker.cancelled.connect(self._leave_check)
        self.components.row_selected.connect(self._show_component)
        self.tabs.currentChanged.connect(self._check_once)
        self._learner.start(self._learn, self._show)

    def _lay_out(self) -> None:
        title = label(f"Lifetimes of {self._part_number}", "title")
        close = button("&Close", self.closed.emit)
        heading = row(title, (self.facts, 1), self.print_button, close, self.review_button)
        listing = column((self.components, 1), label(describing.RANGE_NOTE, "muted", wrap=True), spacing=4)
        self.components.setMinimumWidth(_TABLE_WIDTH)
        self._results = panel(row((listing, 8), (self.details, 5), spacing=14))
        learnt = column(ProgressStrip(self._learner), self.banner, (self._results, 1), margin=8)
        learnt.addStretch(0)
        self.tabs.addTab(Scrolled(learnt), "How &long parts last")
        self.tabs.addTab(
            Scrolled(column(ProgressStrip(self._checker), (self.came_true, 1), margin=8)),
            "&Did it come true?",
        )
        self._results.hide()
        self.print_button.setEnabled(False)
        self.review_button.setEnabled(False)
        self.setLayout(column(heading, (self.tabs, 1), margin=10))

    def _learn(self, progress: Progress) -> _Found:
        revision = current_revision(self._workspace.store, self._part_number)
        learning = learn_from_history(self._workspace.store, revision.unit_type, progress)
        warnings = describing.warnings(learning)
        return _Found(revision, learning, "\n".join(filter(None, [learning.news, *warnings])), bool(warnings))

    def _show_failure(self, text: str) -> None:
        self.tabs.setCurrentIndex(0)
        self.banner.show_error(text)

    def _show(self, found: _Found) -> None:
        self._found, learning = found, found.learning
        facts = (
            "Sample: not field data" if is_sample(self._part_number) else "",
            describing.facts(learning),
            "" if learning.updates or not learning.evidence.units else "up to date",
        )
        self.facts.setText(" · ".join(filter(None, facts)))
        self.banner.say(found.message, "warning" if found.is_warning else "info")
        self.review_button.setEnabled(bool(learning.updates))
        self.print_button.setEnabled(True)
        self.components.show_learning(learning)
        self._results.show()
        self.components.selectRow(0)
        if self.components.isVisible():
            self.components.setFocus()
        self._check_once()

    def _show_component(self, place: int) -> None:
        if self._found:
            self.details.show_component(self._found.learning.components[place])

    def _check_once(self) -> None:
        """Run the back-test when its tab is first looked at, since it learns several times over."""
        if self._found and self.tabs.currentIndex() and not self._check and not self._checker.busy:
            self._checker.start(self._run_check, self._show_check)

    def _run_check(self, progress: Progress) -> Check:
        assert self._found
        return check_predictions(
            self._workspace.store, self._found.learning.unit_type, date.today(), progress
        )

    def _show_check(self, check: Check) -> None:
        self._check = check
        self.came_true.show_check(check)

    def _leave_check(self) -> None:
        self.tabs.setCurrentIndex(0)

    def _print(self) -> None:
        found, check = self._found, self._check
        assert found

        def compose(progress: Progress) -> list[Document]:
            return [lifetimes_document(found.revision, found.learning, check or self._run_check(progress))]

        preview(self, self._workspace, compose)

    def review(self) -> None:
        if self._found:
            dialog = ReviewDialog(self, self._workspace, self._found.revision, self._found.learning)
            if dialog.ask():
                self.saved.emit(dialog.revision)
