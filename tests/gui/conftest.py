import gc

import pytest
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog

from oppmaint_core.history.storage.settings import Settings
from oppmaint_gui.theme import apply_theme
from oppmaint_gui.worker import jobs_running, stop_all_jobs
from oppmaint_gui.workspace import Workspace


@pytest.fixture(scope="session", autouse=True)
def _theme(qapp):
    apply_theme("light")


@pytest.fixture(autouse=True)
def _no_thread_outlives_a_test(qtbot, store):
    gc.disable()  # as in the program: widgets must not be collected on a worker's thread
    yield
    stop_all_jobs()
    qtbot.waitUntil(lambda: not jobs_running(), timeout=60_000)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()
    gc.enable()
    gc.collect(0)


@pytest.fixture
def workspace(store, data_folder):
    return Workspace(store, Settings(data_folder))


@pytest.fixture
def settle(qtbot):
    """Waits until every background job, and any that it started, has reported."""

    def wait():
        qtbot.wait(1)
        while jobs_running():
            qtbot.waitUntil(lambda: not jobs_running(), timeout=60_000)
            qtbot.wait(1)  # for the layouts and tabs that follow a result in the next turn

    return wait


@pytest.fixture
def choose_file(monkeypatch):
    """choose_file(path) answers the system's file dialogs from now on."""

    def choose(path):
        for asking in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, asking, lambda *_, **__: (str(path), ""))
        monkeypatch.setattr(
            QFileDialog, "getOpenFileNames", lambda *_, **__: ([str(path)] if path else [], "")
        )
        monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_, **__: str(path))
        return path

    return choose


@pytest.fixture
def on_dialog(qtbot):
    """on_dialog(action) runs action(dialog) on the next modal dialog, then closes it if still open."""
    timers = []

    def expect(action):
        timer = QTimer(interval=5)
        already_open = QApplication.activeModalWidget()

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog and dialog is not already_open:
                timer.stop()
                try:
                    action(dialog)
                finally:
                    if dialog.isVisible():
                        dialog.reject()

        timer.timeout.connect(look)
        timer.start()
        timers.append(timer)

    yield expect
    waiting = [timer for timer in timers if timer.isActive()]
    for timer in waiting:
        timer.stop()
    assert not waiting, "an expected dialog never opened"
