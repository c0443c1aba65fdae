"""This row shows the watched folder, and lets the supervisor choose it."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from oppmaint_core.errors import OppMaintError
from oppmaint_core.history.storage.api import WATCHED_FOLDER
from oppmaint_core.i18n import tr
from oppmaint_gui.importing.watching import FolderWatch
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.widgets.basics import ElidedLabel, button, row
from oppmaint_gui.workspace import Workspace


class FolderRow(QWidget):
    failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._settings, self._watch = workspace.settings, FolderWatch.of(workspace)
        self.status = ElidedLabel(role="muted")
        self.choose_button = button(tr("&Watch a folder…"), self._choose)
        self.stop_button = button(tr("S&top watching"), lambda: self._set(""))
        self.setLayout(row(self.choose_button, self.stop_button, (self.status, 1)))
        self._watch.worker.busy_changed.connect(self._show)
        self._show()

    def _choose(self) -> None:
        if folder := QFileDialog.getExistingDirectory(self, tr("Watch a folder")):
            self._set(str(Path(folder)))

    def _set(self, folder: str) -> None:
        if supervisor_allows(self, self._settings):
            try:
                self._settings.set(WATCHED_FOLDER, folder)
            except OppMaintError as error:
                self.failed.emit(str(error))
            self._show()
            self._watch.look()

    def _show(self) -> None:
        folder = self._settings.get(WATCHED_FOLDER, "")
        self.stop_button.setVisible(bool(folder))
        if not folder:
            self.status.setText(tr("Exports that are saved in a watched folder are imported by themselves."))
        elif self._watch.worker.busy:
            self.status.setText(tr("Looking in {folder}…", folder=folder))
        else:
            self.status.setText(tr("Watching {folder}", folder=folder))
