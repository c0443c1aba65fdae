"""This dialog shows what the learnt lifetimes would do to the advice on recent repairs, and saves them."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import chance_label
from oppmaint_core.analysis.fitting.api import (
    Learning,
    Rerun,
    effect,
    lifetimes,
    rerun_visits,
    save_learning,
)
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import Revision
from oppmaint_core.i18n import tr
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import label, row
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.table import Cell, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace


class AcceptLifetimesDialog(FormDialog):
    """Once it is accepted, the stored result is in `revision`."""

    def __init__(self, parent: QWidget, workspace: Workspace, revision: Revision, learning: Learning) -> None:
        verb = tr("&Save as revision {number}", number=revision.number + 1)
        super().__init__(parent, tr("Accept learnt lifetimes"), verb=verb, size=QSize(1100, 560))
        self._workspace, self.revision, self._learning = workspace, revision, learning
        headers = (tr("Repaired"), tr("Serial"), tr("Failed"), tr("Change in the advice"), tr("Parts"))
        chance = chance_label(learning.unit_type.policy)
        self.repairs = TableView(tr("Recent repairs"), (*headers, chance), numeric=(4, 5), stretch=3)
        self.effect = label(tr("Recent repairs"), "heading", wrap=True)
        self._decider, self._saver = Worker(self), Worker(self)
        self._decider.failed.connect(self.banner.show_error)
        self._saver.failed.connect(self.banner.show_error)
        self._saver.busy_changed.connect(self.setDisabled)
        self.finished.connect(self._decider.abandon)
        self.cautions, self.name = Banner(), NameField(workspace)
        self.form.addRow(self.cautions)
        self.cautions.say("\n".join(lifetimes.warnings(learning)), "warning")
        self.form.addRow(row((self.effect, 2), (ProgressStrip(self._decider), 1)))
        self.form.addRow(self.repairs)
        self.form.addRow(tr("&Your name"), self.name)
        old, new, visits = learning.unit_type, learning.learnt_type, learning.evidence.recent
        self._decider.start(lambda progress: rerun_visits(old, new, visits, progress), self._show_effect)

    def _show_effect(self, reruns: list[Rerun]) -> None:
        self.effect.setText(effect(reruns))
        self.repairs.set_rows([self._repair_row(r) for r in sorted(reruns, key=lambda r: not r.changed)])

    def _repair_row(self, rerun: Rerun) -> tuple[str | Cell, ...]:
        unit_type, (day, state) = self._learning.unit_type, rerun.visit
        chances = (
            fmt.chance(plan.reliability, unit_type.policy.min_reliability) for plan in (rerun.old, rerun.new)
        )
        return (
            fmt.day(day),
            state.serial,
            rerun.failed_text(unit_type),
            rerun.change_text(unit_type),
            f"{len(rerun.old.replace)} → {len(rerun.new.replace)}",
            Cell(" → ".join(chances), None if rerun.new.meets_floor else "warning"),
        )

    def accept(self) -> None:
        try:
            author = self.name.author()
        except InputError as error:
            self.banner.show_error(str(error))
            return
        if supervisor_allows(self, self._workspace.settings):
            store, learning, based_on = self._workspace.store, self._learning, self.revision
            self._saver.start(lambda _: save_learning(store, learning, author, based_on), self._saved)

    def reject(self) -> None:
        if not self._saver.busy:  # the revision would be stored with no word of it
            super().reject()

    def _saved(self, revision: Revision) -> None:
        self.revision = revision
        self.done(QDialog.DialogCode.Accepted)
