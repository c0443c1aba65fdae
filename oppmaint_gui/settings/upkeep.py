"""What an open window does by itself: it checks the records, backs up, syncs and tells of problems."""

from collections.abc import Callable
from datetime import datetime
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from oppmaint_core.history.api import CURE, quick_check
from oppmaint_core.history.storage.api import back_up, backup_is_due
from oppmaint_core.history.sync.api import PasswordNeeded, ServerUnreachable
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress
from oppmaint_core.workflows.bench.api import load_ahead
from oppmaint_gui.importing.watching import FolderWatch
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.syncing.indicator import SyncIndicator
from oppmaint_gui.syncing.server_dialog import ServerDialog
from oppmaint_gui.syncing.service import SyncService
from oppmaint_gui.theme import Tone
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.widgets.basics import button
from oppmaint_gui.worker import Worker, jobs_running

_AFTER_START_MS = 1500
_AFTER_CHANGE_MS = 1000
_SYNC_MS = _FOLDER_MS = 60_000
_FIRST_RENEWAL_MS, _RENEWAL_MS = 20_000, 600_000
_BACKUP_MS = 1_800_000


class Notice(NamedTuple):
    text: str
    tone: Tone = "warning"
    # A button's text, and what it does.
    action: tuple[str, Callable[[], object]] | None = None


class Notices:
    """Queues the notices for one banner, so that a new problem does not replace one that was not read yet."""

    def __init__(self, banner: Banner) -> None:
        self._banner = banner
        self._told: dict[str, str] = {}
        self._waiting: dict[str, Notice] = {}

    def tell(self, topic: str, notice: Notice) -> None:
        """Show a notice, unless it repeats the topic's last one. Empty text takes that one away."""
        if self._told.get(topic, "") != notice.text:
            self._told[topic] = notice.text
            self._waiting[topic] = notice
            self._show_next()

    def _show_next(self) -> None:
        self._waiting = {topic: notice for topic, notice in self._waiting.items() if notice.text}
        if not self._waiting:
            self._banner.clear()
            return
        topic, notice = next(iter(self._waiting.items()))
        buttons = [button(*notice.action)] if notice.action else []
        self._banner.say(
            notice.text, notice.tone, *buttons, button(tr("Later"), lambda: self._dismiss(topic))
        )

    def _dismiss(self, topic: str) -> None:
        del self._waiting[topic]
        self._show_next()


class Upkeep(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._workspace = window, window.workspace
        self._service, self._backer = SyncService.of(window.workspace), Worker(self)
        self._loader = Worker(self)
        self._checker, self._found_sound = Worker(self), False
        self.notices, self.indicator = Notices(window.banner), SyncIndicator(window.workspace)
        window.navigation.insertWidget(window.navigation.count() - 1, self.indicator)
        self._timer(_SYNC_MS, self._sync).start()
        self._timer(_BACKUP_MS, self._back_up).start()
        self._timer(_AFTER_START_MS, self.catch_up, once=True).start()
        self._timer(_AFTER_START_MS, self._load_ahead, once=True).start()
        self._soon = self._timer(_AFTER_CHANGE_MS, self.catch_up, once=True)
        self._workspace.records_changed.connect(self._soon.start)
        self._service.changed.connect(self._tell_of_server)
        self._service.conflict_worker.failed.connect(self._tell_of_store)
        self._checker.failed.connect(self._tell_of_records)
        self._backer.failed.connect(self._tell_of_backup)
        self._timer(_FIRST_RENEWAL_MS, self._renew, once=True).start()
        self._timer(_RENEWAL_MS, self._renew).start()
        self._renew_later = self._timer(_AFTER_CHANGE_MS, self._renew, once=True)
        self._watch = FolderWatch.of(window.workspace)
        self._timer(_FOLDER_MS, self._watch.look).start()
        self._watch.reported.connect(self._tell_of_import)
        self._watch.failed.connect(self._tell_of_import)
        self._tell_of_settings()

    def _load_ahead(self) -> None:
        store = self._workspace.store
        self._loader.start(lambda _: load_ahead(store))

    def _renew(self) -> None:
        """Keep the early warnings, the fault hints and the overview abreast of the records."""
        from oppmaint_gui.overview.renewing import Renewer

        if jobs_running():  # someone may be waiting for one of them
            self._renew_later.start()
        else:
            Renewer.of(self._workspace).renew_unasked()

    def _tell_of_import(self, text: str) -> None:
        show = tr("Show"), lambda: self._workspace.screen_requested.emit("importing")
        self.notices.tell("watched folder", Notice(text, "warning", show))

    def _timer(self, interval: int, action: Callable[[], object], *, once: bool = False) -> QTimer:
        timer = QTimer(self, interval=interval, singleShot=once)
        # A closed window's store may be closed too.
        timer.timeout.connect(lambda: self._window.isVisible() and action())
        return timer

    def catch_up(self) -> None:
        """Check the records until they are found sound, then back up and sync."""
        if self._found_sound:
            self._back_up_and_sync()
        elif not self._checker.busy:
            self._checker.start(self._check_records, self._tell_of_records)

    def _back_up_and_sync(self) -> None:
        self._back_up()
        self._service.count_conflicts()
        self._sync()

    def _check_records(self, progress: Progress) -> str:
        findings = quick_check(self._workspace.store, progress)
        return "" if findings.sound else f"{findings.sentence} {tr(CURE)}"

    def _tell_of_records(self, fault: str) -> None:
        self._found_sound = not fault
        self._tell_with_settings("records", fault)
        if self._found_sound:
            self._back_up_and_sync()

    def _sync(self) -> None:
        # A wrong password is not tried every minute: some servers lock the account.
        if not isinstance(self._service.server_outcome.error, PasswordNeeded):
            self._service.sync_server()
        self.indicator.refresh()  # "today" ends at midnight

    def _back_up(self) -> None:
        store = self._workspace.store

        def work(progress: Progress) -> None:
            if backup_is_due(store.folder, now := datetime.now()) and store.position():
                back_up(store.path, "daily", now, progress)

        if not self._backer.busy:
            self._backer.start(work, lambda _: self.notices.tell("backup", Notice("")))

    def _tell_of_backup(self, text: str) -> None:
        self._tell_with_settings(
            "backup", tr("Today's backup failed; the earlier ones are kept. {text}", text=text)
        )

    def _tell_of_store(self, text: str) -> None:
        self._tell_with_settings("store", tr("The search for conflicts failed. {text}", text=text))

    def _tell_with_settings(self, topic: str, text: str) -> None:
        action = (tr("Open Settings"), lambda: self._window.open_screen("settings"))
        self.notices.tell(topic, Notice(text, "error", action))

    def _tell_of_server(self) -> None:
        outcome = self._service.server_outcome
        if isinstance(outcome.error, PasswordNeeded):
            notice = Notice(outcome.problem, action=(tr("Enter the password…"), self._ask_password))
        else:
            # A server that is down asks nothing of the technician; the indicator shows it.
            notice = Notice("" if isinstance(outcome.error, ServerUnreachable) else outcome.problem)
        self.notices.tell("server", notice)

    def _ask_password(self) -> None:
        ServerDialog(self._window, self._service, password_only=True).ask()

    def _tell_of_settings(self) -> None:
        problem = self._workspace.settings.problem()
        self.notices.tell("settings", Notice(problem, action=(tr("Understood"), self._acknowledge)))

    def _acknowledge(self) -> None:
        self._workspace.settings.acknowledge()
        self._tell_of_settings()
