"""The sync part of the Settings screen."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog

from oppmaint_core.history.sync.api import SUFFIX, last_sync
from oppmaint_core.i18n import tr, tr_in
from oppmaint_gui.conflicts.dialog import settle_conflicts
from oppmaint_gui.settings.card import Card, long_label
from oppmaint_gui.supervisor import supervisor_allows
from oppmaint_gui.syncing.indicator import conflicts_text, last_sync_text
from oppmaint_gui.syncing.server_dialog import ServerDialog
from oppmaint_gui.syncing.service import Outcome, SyncService
from oppmaint_gui.widgets.basics import button, label, row
from oppmaint_gui.widgets.progress_strip import ProgressStrip
from oppmaint_gui.workspace import Workspace

_FILE_KEY = "exchange_file"


class SyncCard(Card):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, tr("Sharing history with other benches"))
        self._service = service = SyncService.of(workspace)
        self.status, self.server_status = long_label(), long_label()
        self.file_button = button(tr("Sync with a &file…"), self._choose_file)
        self.server_button = button(tr("Set up the ser&ver…"), self._set_up)
        self.now_button = button(tr("Sync &now"), service.sync_server)
        self.leave_button = button(tr("Stop using it"), self._leave)
        self.conflicts, self.settle_button = label(), button(tr("Se&ttle…"), self._settle)
        hint = label(tr("Pick the exchange file, or name a new one."), "muted", wrap=True)
        self.form.addRow(tr("Status"), self.status)
        self.form.addRow(tr("Conflicts"), row(self.conflicts, self.settle_button, None))
        self.form.addRow(tr("USB stick"), row(self.file_button, (hint, 1)))
        self.form.addRow(tr("Site server"), row(self.server_button, self.now_button, self.leave_button, None))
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
        self.status.setText(last_sync_text(settings) + (f" ({last.place})" if last else ""))
        self.file_button.setEnabled(not service.file_worker.busy)
        self.server_button.setText(tr("Change the ser&ver…") if server else tr("Set up the ser&ver…"))
        self.now_button.setVisible(bool(server))
        self.leave_button.setVisible(bool(server))
        self.server_status.setText(self._server_text())
        conflicts = service.conflict_count
        self.conflicts.setText(conflicts_text(conflicts) if conflicts else tr_in("conflicts", "None"))
        self.settle_button.setVisible(conflicts > 0)

    def _server_text(self) -> str:
        server, outcome = self._service.server(), self._service.server_outcome
        if not server:
            return tr("No server is set, so OppMaint uses no network.")
        if self._service.server_worker.busy:
            return tr("Syncing with {server}…", server=server)
        if outcome.problem:
            return f"! {outcome.problem}"
        synced = tr("{server} is synced in the background.", server=server)
        return f"{synced} {outcome.result.sentence}" if outcome.result else synced

    def _choose_file(self) -> None:
        # A save dialog takes an old name or a new one. Nothing is overwritten, so it must not warn of that.
        name, _ = QFileDialog.getSaveFileName(
            self,
            tr("Sync with an exchange file"),
            self.workspace.settings.get(_FILE_KEY, f"benches{SUFFIX}"),
            tr("Exchange files (*{suffix});;All files (*)", suffix=SUFFIX),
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
            self.banner.say(
                " ".join([outcome.result.sentence, tr("Eject the stick before you pull it.")]), "good"
            )

    def _set_up(self) -> None:
        if supervisor_allows(self, self.workspace.settings):
            ServerDialog(self, self._service).ask()

    def _leave(self) -> None:
        if supervisor_allows(self, self.workspace.settings):
            self._service.set_server(None)

    def _settle(self) -> None:
        settle_conflicts(self, self.workspace)
