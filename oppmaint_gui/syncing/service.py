"""Running syncs and the search for conflicts off the GUI thread."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from oppmaint_core.errors import Cancelled, InputError, OppMaintError
from oppmaint_core.history.api import find_conflicts
from oppmaint_core.history.sync.api import ServerAddress, SyncResult, sync_with
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_gui.worker import Worker
from oppmaint_gui.workspace import Workspace

_SERVER_KEY = "server"


class Outcome(NamedTuple):
    """One sync ends with a result or with an error."""

    result: SyncResult | None = None
    error: OppMaintError | None = None
    # Even a sync that failed may have brought some.
    records_arrived: bool = False

    @property
    def problem(self) -> str:
        return self.result.warning if self.result else str(self.error or "")


class SyncService(QObject):
    """One service runs a workspace's syncs, so that the Settings screen and the window's bar agree."""

    changed = Signal()
    # Takes the Outcome.
    file_synced = Signal(object)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.file_worker, self.server_worker, self.conflict_worker = Worker(self), Worker(self), Worker(self)
        self.server_outcome = Outcome()
        self.conflict_count = 0
        # The password is held here until the keyring has it or, without a keyring, until the window closes.
        self._password = ""
        self.password_in_keyring = False
        self.file_worker.busy_changed.connect(self.changed)
        self.server_worker.busy_changed.connect(self.changed)

    @classmethod
    def of(cls, workspace: Workspace) -> "SyncService":
        return workspace.findChild(cls) or cls(workspace)

    def server(self) -> ServerAddress | None:
        try:
            return ServerAddress.parse(self._workspace.settings.get(_SERVER_KEY, ""))
        except InputError:
            return None

    def set_server(self, address: ServerAddress | None) -> None:
        """Start syncing with this server, or with none."""
        before = self.server()
        self._workspace.settings.set(_SERVER_KEY, str(address or ""))
        self._password = address.secrets.get("password", "") if address else ""
        self.server_outcome, self.password_in_keyring = Outcome(), False
        self.server_worker.abandon()
        if before and str(before) != str(address):
            self.server_worker.start(lambda _: before.forget_password(), lambda _: self.sync_server())
        self.sync_server()
        self.changed.emit()

    def sync_server(self) -> None:
        if self.server_worker.busy or not (address := self.server()):
            return
        address, to_save = (
            address.with_password(self._password),
            self._password and not self.password_in_keyring,
        )

        def work(progress: Progress) -> tuple[Outcome, bool]:
            outcome = self._sync(address, progress)
            # Only a password that worked is kept.
            return outcome, bool(to_save and outcome.result and address.save_password())

        self.server_worker.start(work, self._server_synced)

    def sync_file(self, path: Path) -> None:
        self.file_worker.start(lambda progress: self._sync(path, progress), self._file_synced)

    def _sync(self, place: Path | ServerAddress, progress: Progress) -> Outcome:
        store, before = self._workspace.store, None
        try:
            before = store.position()
            result = sync_with(store, self._workspace.settings, place, progress)
        except (OppMaintError, Cancelled) as error:
            cause = error if isinstance(error, OppMaintError) else OppMaintError(tr("The sync was stopped."))
            return Outcome(None, cause, before is not None and store.position() != before)
        return Outcome(result, None, result.received > 0)

    def _server_synced(self, found: tuple[Outcome, bool]) -> None:
        self.server_outcome, saved = found
        self.password_in_keyring |= saved
        self._announce(self.server_outcome)

    def _file_synced(self, outcome: Outcome) -> None:
        self._announce(outcome)
        self.file_synced.emit(outcome)

    def _announce(self, outcome: Outcome) -> None:
        if outcome.records_arrived:
            self._workspace.records_changed.emit()
        self.changed.emit()

    def count_conflicts(self) -> None:
        store = self._workspace.store
        self.conflict_worker.start(lambda progress: len(find_conflicts(store, progress)), self._counted)

    def _counted(self, conflicts: int) -> None:
        self.conflict_count = conflicts
        self.changed.emit()
