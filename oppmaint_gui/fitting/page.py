"""The Lifetimes page: what the history says of each component and of the fleet, and whether it came true."""

from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from oppmaint_core.analysis.fitting.api import (
    CameTrue,
    fleet_findings,
    learn_from_history,
    lifetimes,
    lifetimes_document,
)
from oppmaint_core.history.api import Revision, current_revision
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_core.samples import is_sample
from oppmaint_gui.fitting.came_true import CameTrueView
from oppmaint_gui.fitting.details import LifetimeDetails
from oppmaint_gui.fitting.review import AcceptLifetimesDialog
from oppmaint_gui.fitting.table import LifetimesTable
from oppmaint_gui.printing.preview import preview
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import ElidedLabel, button, column, label, panel, row
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.scrolling import Scrolled
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

# Enough for the figures and a usual component name, and for four rows.
_TABLE_WIDTH, _TABLE_HEIGHT = 735, 150
_TONES: dict[str, Tone] = {"checked": "good", "too_little_history": "info", "does_not_match": "warning"}


class _PageContent(NamedTuple):
    revision: Revision
    check: CameTrue
    # What the banner says.
    message: str
    tone: Tone


class FittingPage(QWidget):
    # Takes the Revision.
    saved = Signal(object)
    closed = Signal()

    def __init__(self, workspace: Workspace, part_number: str) -> None:
        super().__init__()
        self._workspace, self._part_number = workspace, part_number
        self._found: _PageContent | None = None
        self._learner = Worker(self)
        self.banner, self.facts = Banner(), ElidedLabel(role="muted")
        self.print_button = button(tr("&Print…"), self._print)
        self.review_button = button(tr("&Review and accept…"), self.review, primary=True)
        self.components, self.details, self.came_true = LifetimesTable(), LifetimeDetails(), CameTrueView()
        self.findings, self.tabs = label(wrap=True), QTabWidget()
        self._lay_out()
        self._learner.failed.connect(self.banner.show_error)
        self._learner.cancelled.connect(self.closed)
        self.components.row_selected.connect(self._show_component)
        self._learner.start(self._learn, self._show)

    def _lay_out(self) -> None:
        title = label(tr("Lifetimes of {type}", type=self._part_number), "title")
        close = button(tr("&Close"), self.closed.emit)
        heading = row(title, (self.facts, 1), self.print_button, close, self.review_button)
        self.components.setMinimumSize(_TABLE_WIDTH, _TABLE_HEIGHT)
        listing = column((self.components, 1), self.findings, spacing=8)
        learnt = column(panel(row((listing, 8), (self.details, 5), spacing=14)), margin=8)
        self.tabs.addTab(Scrolled(learnt), tr("How &long parts last"))
        self.tabs.addTab(Scrolled(column(self.came_true, margin=8)), tr("&Did it come true?"))
        self.tabs.hide()
        self.print_button.setEnabled(False)
        self.review_button.setEnabled(False)
        layout = column(heading, ProgressStrip(self._learner), self.banner, (self.tabs, 1), margin=10)
        layout.addStretch(0)
        self.setLayout(layout)

    def _learn(self, progress: Progress) -> _PageContent:
        revision = current_revision(self._workspace.store, self._part_number)
        learning = learn_from_history(self._workspace.store, revision.unit_type, progress)
        check, warnings = CameTrue.of(learning), lifetimes.warnings(learning)
        # A state that asks for the lifetimes to be accepted has said the news already.
        news = "" if check.record.cause == "not_learnt" else learning.news
        message = "\n".join(filter(None, [check.state(), news, *warnings]))
        needs_action = warnings or check.record.reachable_floor is not None
        return _PageContent(
            revision, check, message, "warning" if needs_action else _TONES[check.record.state]
        )

    def _show(self, found: _PageContent) -> None:
        self._found, learning = found, found.check.learning
        facts = (
            tr("Sample: not field data") if is_sample(self._part_number) else "",
            lifetimes.facts(learning),
            "" if learning.changes_anything or not learning.evidence.units else tr("up to date"),
        )
        self.facts.setText(" · ".join(filter(None, facts)))
        self.banner.say(found.message, found.tone)
        self.review_button.setEnabled(learning.changes_anything)
        self.print_button.setEnabled(True)
        self.components.show_learning(learning)
        self.findings.setText("\n".join(f"• {each}" for each in fleet_findings(learning.learnt_type)))
        self.findings.setVisible(bool(self.findings.text()))
        self.came_true.show_check(found.check)
        self.tabs.show()
        self.components.selectRow(0)
        if self.components.isVisible():
            self.components.setFocus()

    def _show_component(self, place: int) -> None:
        if self._found:
            self.details.show_component(self._found.check.learning.components[place])

    def _print(self) -> None:
        if found := self._found:
            preview(self, self._workspace, lambda _: [lifetimes_document(found.revision, found.check)])

    def review(self) -> None:
        if self._found:
            dialog = AcceptLifetimesDialog(
                self, self._workspace, self._found.revision, self._found.check.learning
            )
            if dialog.ask():
                self.saved.emit(dialog.revision)
