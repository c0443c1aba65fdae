"""This imports the exports that arrive in the watched folder. The window has it look once a minute."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal

from oppmaint_core.history.storage.api import WATCHED_FOLDER
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

if TYPE_CHECKING:
    from oppmaint_core.workflows.setup.api import ImportOutcome


class FolderWatch(QObject):
    # Takes a sentence for whoever is at the window, or "" if nothing needs a supervisor.
    reported = Signal(str)
    failed = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace, self.worker = workspace, Worker(self)
        self.worker.failed.connect(self.failed)
        # The Import screen sets this while it has files of its own.
        self.is_paused = False
        self.unread: ImportOutcome | None = None
        # The files that were last tried. If they were held back, they are not read again until one changes.
        self._tried: Mapping[Path, str] = {}

    @classmethod
    def of(cls, workspace: Workspace) -> "FolderWatch":
        return workspace.findChild(cls) or cls(workspace)

    def look(self) -> None:
        store, settings, tried = self._workspace.store, self._workspace.settings, self._tried
        if self.is_paused or self.worker.busy or not settings.get(WATCHED_FOLDER, ""):
            return

        def work(progress: Progress) -> tuple[Mapping[Path, str], "ImportOutcome | None"]:
            from oppmaint_core.workflows.setup.api import watched_folder  # not needed at start-up

            waiting = watched_folder.waiting_files(settings)
            if not waiting or waiting == tried:
                return tried, None
            return waiting, watched_folder.import_unattended(store, settings, waiting, progress)

        self.worker.start(work, self._arrived)

    def _arrived(self, result: tuple[Mapping[Path, str], "ImportOutcome | None"]) -> None:
        self._tried, outcome = result
        if outcome:
            # What an earlier import had to say still needs a supervisor, unless it was merely held back.
            earlier = self.unread.attention if self.unread and not self.unread.held_files else []
            self.unread = outcome._replace(attention=list(dict.fromkeys([*outcome.attention, *earlier])))
            self._workspace.records_changed.emit()
        needs_a_look = self.unread and self.unread.attention
        self.reported.emit(
            tr("An import from the watched folder needs a supervisor.") if needs_a_look else ""
        )

    def mark_read(self) -> None:
        self.unread = None
        self.reported.emit("")
