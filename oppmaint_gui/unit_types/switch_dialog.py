"""Offering a type the whole-life objective, with the gain that a simulation finds."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from oppmaint_core.analysis.studies.api import SwitchGain, save_switch, switch_gain
from oppmaint_core.errors import InputError
from oppmaint_core.history.api import Revision
from oppmaint_core.i18n import N_, tr
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import label
from oppmaint_gui.widgets.dialogs import FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_INTRO = N_(
    "Whole-life advice counts parts and labour now, and every later return, under the same reliability "
    "floor. It needs no planning horizon and no weight of unused life. Recorded decisions stay as they are, "
    "and you can switch back in the editor."
)


class SwitchDialog(FormDialog):
    """Saves the switch as the next revision, which is then in `saved`."""

    def __init__(self, parent: QWidget, workspace: Workspace, revision: Revision) -> None:
        super().__init__(parent, tr("Advise for the whole life"), tr(_INTRO), tr("Switch"), QSize(600, 260))
        self._workspace = workspace
        self._gain: SwitchGain | None = None
        self.finding = label(tr("Simulating both kinds of advice…"), "heading", wrap=True)
        self.name = NameField(workspace)
        self._worker = Worker(self)
        self._worker.failed.connect(self.banner.show_error)
        self._worker.cancelled.connect(self.reject)
        self.finished.connect(self._worker.abandon)
        self.form.addRow(self.finding)
        self.form.addRow(ProgressStrip(self._worker))
        self.form.addRow(tr("&Your name"), self.name)
        self.ok_button.setEnabled(False)
        self._worker.start(
            lambda progress: switch_gain(revision.unit_type, progress=progress), self._show_gain
        )

    def _show_gain(self, gain: SwitchGain) -> None:
        self._gain = gain
        self.finding.setText(gain.sentence)
        self.ok_button.setEnabled(True)

    def accept(self) -> None:
        if not (gain := self._gain) or self._worker.busy:
            return
        try:
            author = self.name.author()
        except InputError as error:
            self.banner.show_error(str(error))
            return
        if supervisor_allows(self, self._workspace.settings):
            store = self._workspace.store
            self._worker.start(lambda _: save_switch(store, gain, author), self._stored)

    def _stored(self, revision: Revision) -> None:
        self.saved = revision
        super().accept()
