"""The page that fits a type's lifetimes in the background and shows what was found."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.fitting import wording
from oppmaint_core.fitting.learning import ComponentFit, TypeFit, fit_history
from oppmaint_core.history.catalogue import Revision, current_revision
from oppmaint_core.lifetimes.wear import life_text, mean_lives
from oppmaint_core.progress import Progress
from oppmaint_core.samples import is_sample
from oppmaint_gui.fitting.details import FitDetails
from oppmaint_gui.fitting.review import ReviewDialog
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button, column, label, panel, row
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.table import Cell, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_HEADERS = ("Component", "Failures", "Finding", "Mean life now", "Fitted")


class FittingPage(QWidget):
    # Takes the Revision.
    saved = Signal(object)
    closed = Signal()

    def __init__(self, workspace: Workspace, part_number: str) -> None:
        super().__init__()
        self._workspace, self._part_number = workspace, part_number
        self._found: tuple[Revision, TypeFit] | None = None
        self._worker, self.banner = Worker(self), Banner()
        self._worker.failed.connect(self.banner.show_error)
        self._worker.cancelled.connect(self.closed)
        self.facts = label(role="muted")
        self.facts.setMinimumWidth(1)
        self.review_button = button("&Review and accept…", self.review, primary=True)
        self.review_button.setEnabled(False)
        title = label(f"Lifetimes of {part_number}", "title")
        heading = row(title, (self.facts, 1), button("&Close", self.closed.emit), self.review_button)
        self.components = TableView("Components", _HEADERS, numeric=(1, 3, 4))
        self.components.setFixedWidth(520)
        self.components.row_selected.connect(self._show_component)
        self.details = FitDetails()
        self._results = panel(row(self.components, (self.details, 1), spacing=14))
        self._results.hide()
        body = panel(column((self._results, 1)))
        self.setLayout(column(heading, ProgressStrip(self._worker), self.banner, (body, 1), margin=10))
        self._worker.start(self._fit, self._show)

    def _fit(self, progress: Progress) -> tuple[Revision, TypeFit]:
        revision = current_revision(self._workspace.store, self._part_number)
        return revision, fit_history(self._workspace.store, revision.unit_type, progress)

    def _show(self, found: tuple[Revision, TypeFit]) -> None:
        self._found, result = found, found[1]
        evidence, new = result.evidence, result.new_proposals
        facts = (
            "Sample: not field data" if is_sample(self._part_number) else "",
            fmt.count(evidence.units, "unit"),
            f"{fmt.number(evidence.never_returned)} never came back",
            f"{fmt.count(len(new), 'lifetime')} can be updated" if new else "nothing new to accept",
        )
        self.facts.setText(" · ".join(filter(None, facts)))
        self.banner.say("\n".join(wording.history_cautions(evidence)), "warning")
        self.review_button.setEnabled(bool(new))
        now = mean_lives([fit.component.lifetime for fit in result.fits])
        fitted = mean_lives([fit.proposal or fit.component.lifetime for fit in result.fits])
        self.components.set_rows([_row(*figures) for figures in zip(result.fits, now, fitted, strict=True)])
        self._results.show()
        self.components.selectRow(0)
        self.components.setFocus()

    def _show_component(self, place: int) -> None:
        if self._found:
            self.details.show_fit(self._found[1].fits[place])

    def review(self) -> None:
        if self._found:
            dialog = ReviewDialog(self, self._workspace, *self._found)
            if dialog.ask():
                self.saved.emit(dialog.revision)


def _row(fit: ComponentFit, mean_now: float, mean_fitted: float) -> tuple[str | Cell, ...]:
    return (
        fit.component.label,
        fmt.number(fit.ranking.data.failures),
        Cell(wording.outcome(fit), None if fit.proposal else "warning"),
        life_text(mean_now),
        "in use" if fit.in_use else life_text(mean_fitted) if fit.proposal else "kept",
    )
