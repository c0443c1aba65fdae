"""The sync part of the Settings screen."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from oppmaint_core.formatting import count
from oppmaint_core.history.sync.api import SUFFIX, last_sync
from oppmaint_gui.conflicts.dialog import settle_conflicts
from oppmaint_gui.settings.card import Card, long_label
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.syncing.indicator import last_sync_text
from oppmaint_gui.syncing.server_dialog import ServerDialog
from oppmaint_gui.syncing.service import Outcome, SyncService
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.workspace import Workspace

_FILE_KEY = "exchange_file"


class SyncCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Sharing history with other benches")
        self._service = service = SyncService.of(workspace)
        self.status, self.server_status = long_label(), long_label()
        self.file_button = button("Sync with a &file…", self._choose_file)
        self.server_button = button("Set up the ser&ver…", self._set_up)
        self.now_button = button("Sync &now", service.sync_server)
        self.leave_button = button("Stop using it", self._leave)
        self.conflicts, self.settle_button = label(), button("Se&ttle…", self._settle)
        hint = label("Pick the exchange file, or name a new one.", "muted")
        self.form.addRow("Status", self.status)
        self.form.addRow("Conflicts", row(self.conflicts, self.settle_button, None))
        self.form.addRow("USB stick", row(self.file_button, hint, None))
        self.form.addRow("Site server", row(self.server_button, self.now_button, self.leave_button, None))
        self.form.addRow(self.server_status)
        self.form.addRow(ProgressStrip(service.file_worker))
        service.changed.connect(self.refresh)
        service.file_synced.connect(self._file_synced)
        service.file_worker.failed.connect(self.banner.show_error)
        service.server_worker.failed.connect(self.banner.show_error)
        self.refresh()

    def refresh(self) -> None:
        service, settings = self._service, self.workspace.settings
        server, last = service.server(), last_sync(settings)
        self.status.setText(last_sync_text(settings) + (f", with {last.place}" if last else ""))
        self.file_button.setEnabled(not service.file_worker.busy)
        self.server_button.setText("Change the ser&ver…" if server else "Set up the ser&ver…")
        self.now_button.setVisible(bool(server))
        self.leave_button.setVisible(bool(server))
        self.server_status.setText(self._server_text())
        conflicts = service.conflict_count
        self.conflicts.setText(f"{count(conflicts, 'conflict')} to settle" if conflicts else "None")
        self.settle_button.setVisible(conflicts > 0)

    def _server_text(self) -> str:
        server, outcome = self._service.server(), self._service.server_outcome
        if not server:
            return "No server is set, so OppMaint uses no network."
        if self._service.server_worker.busy:
            return f"Syncing with {server}…"
        if outcome.problem:
            return f"! {outcome.problem}"
        return f"{server} is synced in the background. {outcome.result.sentence if outcome.result else ''}"

    def _choose_file(self) -> None:
        # A save dialog takes an old name or a new one. Nothing is overwritten, so it must not warn of that.
        name, _ = QFileDialog.getSaveFileName(
            self,
            "Sync with an exchange file",
            self.workspace.settings.get(_FILE_KEY, f"benches{SUFFIX}"),
            f"Exchange files (*{SUFFIX});;All files (*)",
            options=QFileDialog.Option.DontConfirmOverwrite,
        )
        if name:
            path = Path(name if Path(name).exists() or name.lower().endswith(SUFFIX) else name + SUFFIX)
            if self.save(_FILE_KEY, str(path)):
                self._service.sync_file(path)

    def _file_synced(self, outcome: Outcome) -> None:
        if not outcome.result:
            self.banner.show_error(outcome.problem)
        elif outcome.problem:
            self.banner.say(f"{outcome.result.sentence} {outcome.problem}", "warning")
        else:
            self.banner.say(f"{outcome.result.sentence} Eject the stick before you pull it.", "good")

    def _set_up(self) -> None:
        if supervisor_allows(self, self.workspace.settings, "change the server"):
            ServerDialog(self, self._service).ask()

    def _leave(self) -> None:
        if supervisor_allows(self, self.workspace.settings, "stop using the server"):
            self._service.set_server(None)

    def _settle(self) -> None:
        settle_conflicts(self, self.workspace)
