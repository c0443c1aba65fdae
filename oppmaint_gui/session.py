"""One run of the window on one data folder."""

from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QApplication

from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage.api import Settings, Store, UnusableDatabase
from oppmaint_core.i18n import tr
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.settings.upkeep import Upkeep
from oppmaint_gui.theme import apply_theme, styled_afterwards
from oppmaint_gui.widgets.dialogs import confirm, show_problem
from oppmaint_gui.worker import prepare_for_workers, stop_all_jobs
from oppmaint_gui.workspace import Workspace

_NOT_STARTED = 2


def build_window(workspace: Workspace) -> MainWindow:
    """Build the whole window. Its backups and syncs start soon after it is shown."""
    window = MainWindow(workspace)
    Upkeep(window)
    window.resize(1366, 720)
    return window


def claim_folder(folder: Path) -> QLockFile | None:
    """Lock the data folder, or give None if another window has it. A read-only folder is let through."""
    with suppress(OSError):  # opening the store says what is wrong
        folder.mkdir(parents=True, exist_ok=True)
    lock = QLockFile(str(folder / "window.lock"))
    lock.setStaleLockTime(0)
    # A lock that a crash left on another PC, in a portable folder, can be removed; a live one cannot.
    if lock.tryLock(0) or lock.error() != QLockFile.LockError.LockFailedError:
        return lock
    return lock if lock.removeStaleLockFile() and lock.tryLock(0) else None


def open_store(folder: Path) -> Store | None:
    """Open the store, offering a restore or another try until it opens or the user gives up."""
    while True:
        try:
            return Store(folder)
        except UnusableDatabase as error:
            from oppmaint_gui.settings.restore_dialog import RestoreDialog

            if not (restored := RestoreDialog(None, folder, None, error.finding).ask()):
                return None
            show_problem(None, "OppMaint", restored.sentence)
        except StorageError as error:
            if not confirm(None, "OppMaint", str(error), tr("Try again")):
                return None


def run_session(folder: Path) -> int:
    settings = Settings(folder)
    apply_theme(settings.get("appearance", "system"))
    if not (lock := claim_folder(folder)):
        text = tr(
            "OppMaint is already open on this data ({folder}). Switch to that window; nothing was changed.",
            folder=folder,
        )
        show_problem(None, "OppMaint", text)
        return _NOT_STARTED
    try:
        if not (store := open_store(folder)):
            return _NOT_STARTED
        with store:
            with styled_afterwards():
                window = build_window(Workspace(store, settings))
            # This is its size when it is not maximised, which must fit a small or scaled screen too.
            window.resize(window.size().boundedTo(window.screen().availableSize()))
            window.showMaximized()
            prepare_for_workers(window)
            code = QApplication.exec()
            stop_all_jobs()
        return code
    finally:
        lock.unlock()
