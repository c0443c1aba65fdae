import subprocess
import sys
from datetime import datetime

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QApplication, QPushButton

from oppmaint_core.history.storage.backups import back_up, list_backups
from oppmaint_core.history.storage.settings import Settings
from oppmaint_gui import session
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.session import build_window, claim_folder, open_store, run_session
from oppmaint_gui.settings.upkeep import Upkeep
from oppmaint_gui.workspace import Workspace
from tests.benches import ids, stays, visit


@pytest.fixture
def started(qtbot, store, settle):
    def start():
        qtbot.addWidget(window := build_window(Workspace(store, Settings(store.folder))))
        window.findChild(Upkeep).catch_up()
        settle()
        return window

    return start


def test_a_second_copy_says_so_and_a_killed_one_leaves_no_lock(data_folder, on_dialog):
    script = (
        "import pathlib, sys; from oppmaint_gui.session import claim_folder;"
        "lock = claim_folder(pathlib.Path(sys.argv[1])); print(bool(lock), flush=True); input()"
    )
    said, pipes = [], {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    Settings(data_folder).set("appearance", "light")
    with subprocess.Popen([sys.executable, "-c", script, data_folder], **pipes) as first:
        assert first.stdout.readline() == "True\n"
        on_dialog(lambda box: said.append(box.text()))
        assert run_session(data_folder) == 2
        first.kill()
    assert "already open" in said[0]
    assert claim_folder(data_folder)


def test_the_window_fits_a_small_screen_even_if_it_is_not_maximised(qtbot, data_folder, monkeypatch):
    sizes, small = [], QSize(1093, 614)
    monkeypatch.setattr(QScreen, "availableSize", lambda _: small)
    monkeypatch.setattr(MainWindow, "showMaximized", lambda window: sizes.append(window.size()))
    monkeypatch.setattr(session, "prepare_for_workers", qtbot.addWidget)
    monkeypatch.setattr(QApplication, "exec", lambda: 0)
    Settings(data_folder).set("appearance", "light")
    assert (run_session(data_folder), sizes) == (0, [small])


def test_a_lock_left_by_a_crash_on_another_pc_is_taken_over(data_folder):
    (data_folder / "window.lock").write_text("4242\noppmaint\nanother-pc\n")
    assert claim_folder(data_folder)


def test_a_damaged_database_offers_a_restore_at_start_up(store, on_dialog, settle):
    store.add(stays(4))
    back_up(store.path, "daily", datetime.now())
    store.close()
    store.path.write_bytes(b"garbage" * 1000)
    on_dialog(lambda dialog: dialog.reject())
    assert open_store(store.folder) is None

    said = []

    def restore(dialog):
        dialog.restore_button.click()
        settle()
        on_dialog(lambda box: said.append(box.text()))

    on_dialog(restore)
    with open_store(store.folder) as opened:
        assert len(ids(opened)) == 4
    assert "may be missing" in said[0]


def test_the_window_backs_up_once_a_day_and_counts_conflicts(store, started):
    visit(store, "1", 500, 300), visit(store, "1", 501, 200)
    started()
    indicator = started().findChild(Upkeep).indicator
    assert [backup.occasion for backup in list_backups(store.folder)] == ["daily"]
    assert (indicator.conflicts.text(), indicator.status.text()) == ("! 1 conflict to settle", "Never synced")


def test_problems_queue_up_in_the_banner(store, started):
    store.add(stays(1))
    (store.folder / "backups").write_text("a file in the folder's way")
    (store.folder / "settings.json").write_text("{")
    window = started()
    assert "settings file could not be read" in window.banner.text()
    next(b for b in window.banner.findChildren(QPushButton) if b.text() == "Understood").click()
    assert "backup failed" in window.banner.text()
