"""Telling the supervisor that history would change a type's lifetimes."""

from PySide6.QtCore import QSize, Signal

from oppmaint_core.history.api import Revision, current_revision
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button
from oppmaint_gui.widgets.dialogs import Dialog
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class LifetimeNews(Banner):
    """Checks in the background, and shows only if there is something to say."""

    review_requested = Signal()

    def __init__(self, workspace: Workspace, *, opens_dialog: bool = True) -> None:
        """Its button opens the lifetimes in a dialog. Otherwise the owner answers `review_requested`."""
        super().__init__()
        self._workspace, self._part_number = workspace, ""
        self._worker = Worker(self)
        self._worker.failed.connect(self.show_error)
        if opens_dialog:
            self.review_requested.connect(self._review)

    def check(self, part_number: str) -> None:
        store, self._part_number = self._workspace.store, part_number

        def find(progress: Progress) -> str:
            from oppmaint_core.analysis.fitting.api import lifetime_news  # it loads SciPy

            return lifetime_news(store, current_revision(store, part_number).unit_type, progress)

        self.clear()
        self._worker.start(find, self._tell)

    def stop(self) -> None:
        self._worker.abandon()
        self.clear()

    def _tell(self, news: str) -> None:
        self.review_button = button(tr("Re&view the lifetimes…"), self.review_requested.emit)
        self.say(news, "info", self.review_button)

    def _review(self) -> None:
        from oppmaint_gui.fitting.page import FittingPage  # it loads pyqtgraph

        dialog = Dialog(self, tr("Lifetimes"), QSize(1240, 680))
        page = FittingPage(self._workspace, self._part_number)
        page.saved.connect(self._saved)
        page.saved.connect(dialog.accept)
        page.closed.connect(dialog.reject)
        dialog.set_content(page, margin=0)
        dialog.exec()
        for worker in dialog.findChildren(Worker):
            worker.abandon()
        dialog.deleteLater()

    def _saved(self, revision: Revision) -> None:
        self.say(
            tr(
                "The lifetimes are saved as revision {number} of {type}.",
                number=revision.number,
                type=self._part_number,
            ),
            "good",
        )
        self._workspace.records_changed.emit()
