"""When this bench last synced, and how many conflicts wait, in the window's bar."""

from datetime import date

from PySide6.QtWidgets import QToolButton, QWidget

from oppmaint_core.formatting import day
from oppmaint_core.history.storage.api import Settings
from oppmaint_core.history.sync.api import last_sync
from oppmaint_core.i18n import tr, tr_count
from oppmaint_gui.syncing.service import SyncService
from oppmaint_gui.widgets.basics import button, row, tooltip
from oppmaint_gui.workspace import Workspace


def last_sync_text(settings: Settings) -> str:
    if not (last := last_sync(settings)):
        return tr("Never synced")
    if last.time.date() == date.today():
        return tr("Last synced today at {time}", time=f"{last.time:%H:%M}")
    return tr("Last synced {day} at {time}", day=day(last.time.date()), time=f"{last.time:%H:%M}")


def conflicts_text(conflicts: int) -> str:
    return tr_count("{count} conflict to settle", "{count} conflicts to settle", conflicts)


class SyncIndicator(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._service = workspace, SyncService.of(workspace)
        self.conflicts = button(
            "", self._settle, tip=tr("Benches recorded something differently. Settle it here.")
        )
        self.status = QToolButton()
        self.status.clicked.connect(self._open_settings)
        self.setLayout(row(self.conflicts, self.status))
        self._service.changed.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        problem, text = self._service.server_outcome.problem, last_sync_text(self._workspace.settings)
        self.status.setText("! " + tr("Not in sync") + f" · {text}" if problem else text)
        self.status.setVisible(bool(problem or last_sync(self._workspace.settings)))
        self.status.setToolTip(tooltip(problem or tr("Share history with other benches under Settings.")))
        self.conflicts.setText(f"! {conflicts_text(self._service.conflict_count)}")
        self.conflicts.setVisible(self._service.conflict_count > 0)

    def _open_settings(self) -> None:
        self._workspace.screen_requested.emit("settings")

    def _settle(self) -> None:
        from oppmaint_gui.conflicts.dialog import settle_conflicts

        settle_conflicts(self.window(), self._workspace)
