"""One run of the window on one data folder."""

from pathlib import Path

from PySide6.QtWidgets import QApplication

from oppmaint_core.storage.settings import Settings
from oppmaint_core.storage.store import Store
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.theme import apply_theme
from oppmaint_gui.worker import collect_garbage_on_gui_thread, stop_all_jobs
from oppmaint_gui.workspace import Workspace


def run_session(folder: Path) -> int:
    settings = Settings(folder)
    apply_theme(settings.get("appearance", "system"))
    with Store(folder) as store:
        window = MainWindow(Workspace(store, settings))
        window.resize(1366, 720)
        window.showMaximized()
        collect_garbage_on_gui_thread(window)
        code = QApplication.exec()
        stop_all_jobs()
    return code
