"""The dialog that sets old lifetimes against new, and shows their effect on recent repairs, before saving."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.wording import chance_label
from oppmaint_core.analysis.fitting.api import (
    Learning,
    Rerun,
    describing,
    effect,
    rerun_visits,
    save_learning,
)
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import Revision
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import label, row
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.table import Cell, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_LIFETIME_HEADERS = ("Accept", *describing.HEADERS)
_REPAIR_HEADERS = ("Repaired", "Serial", "Failed", "Change in the advice", "Parts")
_MOST_ROWS = 7


class ReviewDialog(FormDialog):
    """Once it is accepted, the stored result is in `revision`."""

    def __init__(self, parent: QWidget, workspace: Workspace, revision: Revision, learning: Learning) -> None:
        verb = f"&Save as revision {revision.number + 1}"
        super().__init__(parent, "Accept learnt lifetimes", verb=verb, size=QSize(1200, 640))
        self._workspace, self.revision, self._learning = workspace, revision, learning
        self._ids = [each.before.id for each in learning.updates]
        self._accepted = set(self._ids)
        self._rows = [describing.row_of(each) for each in learning.updates]
        self.lifetimes = CheckTable(
            "Old and new lifetimes", _LIFETIME_HEADERS, ticks=[0], numeric=(2, 5), stretch=1
        )
        self.lifetimes.fit_height(min(len(self._ids), _MOST_ROWS))
        self.lifetimes.toggled.connect(self._toggle)
        headers = (*_REPAIR_HEADERS, chance_label(learning.unit_type.policy))
        self.repairs = TableView("Recent repairs", headers, numeric=(4, 5), stretch=3)
        self.effect = label(role="heading", wrap=True)
        self._decider, self._saver = Worker(self), Worker(self)
        self._decider.failed.connect(self.banner.show_error)
        self._decider.cancelled.connect(self._skipped)
        self._saver.failed.connect(self.banner.show_error)
        self._saver.busy_changed.connect(self.setDisabled)
        self.finished.connect(self._decider.abandon)
        self.cautions = Banner()
        self.form.addRow(self.cautions)
        self.cautions.say("\n".join(describing.warnings(learning)), "warning")
        self.form.addRow(self.lifetimes)
        self.form.addRow(row((self.effect, 2), (ProgressStrip(self._decider), 1)))
        self.form.addRow(self.repairs)
        self.name = NameField(workspace)
        self.form.addRow("&Your name", self.name)
        self._decide_again()

    def _toggle(self, place: int) -> None:
        self._accepted ^= {self._ids[place]}
        self._decide_again()

    def _decide_again(self) -> None:
        ticks = (tick(name in self._accepted) for name in self._ids)
        self.lifetimes.set_rows([(box, *cells) for box, cells in zip(ticks, self._rows, strict=True)])
        self.repairs.set_rows([])
        self.effect.setText("Recent repairs")
        self.ok_button.setEnabled(bool(self._accepted))
        learning = self._learning
        old, new, visits = learning.unit_type, learning.revised(self._accepted), learning.evidence.recent
        self._decider.start(lambda progress: rerun_visits(old, new, visits, progress), self._show_effect)

    def _skipped(self) -> None:
        self.effect.setText("The effect on recent repairs was not worked out.")

    def _show_effect(self, reruns: list[Rerun]) -> None:
        self.effect.setText(effect(reruns))
        self.repairs.set_rows([self._repair_row(r) for r in sorted(reruns, key=lambda r: not r.changed)])

    def _repair_row(self, rerun: Rerun) -> tuple[str | Cell, ...]:
        unit_type, (day, state) = self._learning.unit_type, rerun.visit
        chances = (
            fmt.chance(plan.reliability, unit_type.policy.min_reliability) for plan in (rerun.old, rerun.new)
        )
        return (
            str(day),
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
        if supervisor_allows(self, self._workspace.settings, "accept these lifetimes"):
            store, learning, based_on, accepted = (
                self._workspace.store,
                self._learning,
                self.revision,
                set(self._accepted),
            )
            self._saver.start(
                lambda _: save_learning(store, learning, author, based_on, accepted), self._saved
            )

    def reject(self) -> None:
        if not self._saver.busy:  # the revision would be stored with no word of it
            super().reject()

    def _saved(self, revision: Revision) -> None:
        self.revision = revision
        self.done(QDialog.DialogCode.Accepted)
