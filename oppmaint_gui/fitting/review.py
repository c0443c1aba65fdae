"""Old lifetimes against new, and what they would do to recent repairs, before they are accepted."""

from PySide6.QtWidgets import QDialog, QWidget

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.wording import chance_label
from oppmaint_core.fitting import wording
from oppmaint_core.fitting.learning import Rerun, TypeFit, rerun_visits
from oppmaint_core.history.catalogue import Revision
from oppmaint_core.history.pictures import PicturedType
from oppmaint_core.history.revising import save_edit
from oppmaint_core.lifetimes.families import Lifetime
from oppmaint_core.lifetimes.wear import age_when_failed, kind_of, life_text, mean_lives
from oppmaint_gui.supervisor import NameField, supervisor_allows
from oppmaint_gui.widgets.basics import label, row
from oppmaint_gui.widgets.check_table import CheckTable, tick
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.widgets.table import Cell, TableView
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_LIFETIME_HEADERS = (
    "Accept",
    "Component",
    "Failures",
    "Finding",
    "Lifetime",
    "1 in 10 fails by",
    "Mean life",
)
_REPAIR_HEADERS = ("Repaired", "Serial", "Failed", "Change in the advice", "Parts")
_MOST_ROWS = 8


def _figures(lifetime: Lifetime) -> tuple[str, str, str]:
    return kind_of(lifetime), life_text(age_when_failed(lifetime, 0.1)), life_text(mean_lives([lifetime])[0])


class ReviewDialog(FormDialog):
    """Once it is accepted, the stored result is in `revision`."""

    def __init__(self, parent: QWidget, workspace: Workspace, revision: Revision, result: TypeFit) -> None:
        super().__init__(parent, "Accept fitted lifetimes", verb=f"&Save as revision {revision.number + 1}")
        self.resize(1240, 640)
        self._workspace, self.revision, self._result = workspace, revision, result
        self._fits = result.new_proposals
        self._accepted = {fit.component.id for fit in self._fits}
        self._rows = [
            (
                fit.component.label,
                fmt.number(fit.ranking.data.failures),
                wording.outcome(fit),
                *map(" → ".join, zip(_figures(fit.component.lifetime), _figures(proposal), strict=True)),
            )
            for fit in self._fits
            if (proposal := fit.proposal)
        ]
        self.lifetimes = CheckTable(
            "Old and new lifetimes", _LIFETIME_HEADERS, ticks=[0], numeric=(2, 5, 6), stretch=1
        )
        self.lifetimes.fit_height(min(len(self._fits), _MOST_ROWS))
        self.lifetimes.toggled.connect(self._toggle)
        headers = (*_REPAIR_HEADERS, chance_label(result.unit_type.policy))
        self.repairs = TableView("Recent repairs", headers, numeric=(4, 5), stretch=3)
        self.effect = label(role="heading")
        self._decider, self._saver = Worker(self), Worker(self)
        self._decider.failed.connect(self.banner.show_error)
        self._decider.cancelled.connect(self._skipped)
        self._saver.failed.connect(self.banner.show_error)
        self._saver.busy_changed.connect(self.setDisabled)
        self.finished.connect(self._decider.abandon)
        self.form.addRow(label("Lifetimes, now → fitted", "heading"))
        self.form.addRow(self.lifetimes)
        self.form.addRow(row(self.effect, (ProgressStrip(self._decider, stay=True), 1)))
        self.form.addRow(self.repairs)
        self.name = NameField(workspace)
        self.form.addRow("&Your name", self.name)
        self.banner.say("\n".join(wording.history_cautions(result.evidence)), "warning")
        self._decide_again()

    def _toggle(self, place: int) -> None:
        self._accepted ^= {self._fits[place].component.id}
        self._decide_again()

    def _decide_again(self) -> None:
        ticks = (tick(fit.component.id in self._accepted) for fit in self._fits)
        self.lifetimes.set_rows([(box, *cells) for box, cells in zip(ticks, self._rows, strict=True)])
        self.repairs.set_rows([])
        self.effect.setText("Recent repairs")
        self.ok_button.setEnabled(False)
        old, new, visits = (
            self._result.unit_type,
            self._result.revised(self._accepted),
            self._result.evidence.recent,
        )
        self._decider.start(lambda progress: rerun_visits(old, new, visits, progress), self._show_effect)

    def _skipped(self) -> None:
        self.effect.setText("The effect on recent repairs was not worked out.")
        self.ok_button.setEnabled(bool(self._accepted))

    def _show_effect(self, reruns: list[Rerun]) -> None:
        self.effect.setText(wording.effect(reruns))
        self.repairs.set_rows([self._repair_row(r) for r in sorted(reruns, key=lambda r: not r.changed)])
        self.ok_button.setEnabled(bool(self._accepted))

    def _repair_row(self, rerun: Rerun) -> tuple[str | Cell, ...]:
        unit_type, (day, state) = self._result.unit_type, rerun.visit
        chances = (
            fmt.chance(plan.reliability, unit_type.policy.min_reliability) for plan in (rerun.old, rerun.new)
        )
        return (
            str(day),
            state.serial,
            fmt.listing(unit_type.labels(state.failed), 2) or "Nothing",
            wording.change_of_advice(unit_type, rerun),
            f"{len(rerun.old.replace)} → {len(rerun.new.replace)}",
            Cell(" → ".join(chances), None if rerun.new.meets_floor else "warning"),
        )

    def accept(self) -> None:
        if not supervisor_allows(self, self._workspace.settings, "accept these lifetimes"):
            return
        store, author, based_on = self._workspace.store, self.name.author(), self.revision
        pictured = PicturedType(self._result.revised(self._accepted))
        note = f"Lifetimes fitted from the history of {fmt.count(self._result.evidence.units, 'unit')}"
        self._saver.start(lambda _: save_edit(store, pictured, author, note, based_on), self._saved)

    def reject(self) -> None:
        if not self._saver.busy:  # the revision would be stored with no word of it
            super().reject()

    def _saved(self, revision: Revision) -> None:
        self.revision = revision
        self.done(QDialog.DialogCode.Accepted)
