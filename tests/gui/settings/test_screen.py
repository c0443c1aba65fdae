import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

from oppmaint_core.history.storage.pin import has_pin, set_pin
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_gui import theme
from oppmaint_gui.session import build_window
from oppmaint_gui.settings.screen import SettingsScreen
from oppmaint_gui.settings.upkeep import Upkeep
from tests.benches import ids, stays, sync_file
from tests.small_display import assert_fits
from tests.tampering import tamper


@pytest.fixture
def screen(qtbot, workspace, settle):
    shown = SettingsScreen(workspace)
    qtbot.addWidget(shown)
    shown.show()
    settle()
    return shown


def test_changes_are_saved_as_they_are_made(screen, qtbot, data_folder):
    for field, text in ((screen.reports.site_name, " Lyon  <b>&"), (screen.bench.station, "Bench 9")):
        qtbot.keyClicks(field, text)
        qtbot.keyClick(field, Qt.Key.Key_Return)
    qtbot.keyClick(screen.reports.paper, Qt.Key.Key_Down)
    screen.bench.appearance.choose("dark")
    applied = theme.colours()
    saved = Settings(data_folder)
    screen.bench.appearance.choose("light")
    assert applied is theme.DARK
    keys = ("site_name", "station", "paper", "appearance")
    assert [saved.get(key, "") for key in keys] == ["Lyon <b>&", "Bench 9", "Letter", "dark"]


def test_a_logo_is_stored_small_as_png_and_survives_a_bad_replacement(screen, choose_file, tmp_path, settle):
    picture, logo = QImage(2400, 300, QImage.Format.Format_RGB32), screen.workspace.store.folder / "logo.png"
    picture.fill(Qt.GlobalColor.blue)
    picture.save(str(tmp_path / "logo.jpg"))
    (tmp_path / "text.png").write_text("not a picture")
    for name in ("logo.jpg", "text.png"):
        choose_file(tmp_path / name)
        screen.reports.choose_button.click()
        settle()
    assert "not a picture that can be read" in screen.reports.banner.text()
    assert (logo.read_bytes()[1:4], QImage(str(logo)).width()) == (b"PNG", 1200)
    screen.reports.remove_button.click()
    assert not logo.exists()


def typing(pin, again=None):
    def enter(dialog):
        dialog.pin.setText(pin)
        if again:
            dialog.again.setText(again)
        dialog.accept()

    return enter


def test_the_pin_is_typed_twice_and_is_needed_to_remove_it(screen, on_dialog, workspace):
    for entry, press, guarded in (
        (typing("1234", "1235"), screen.bench.pin_button, False),
        (typing("1234", "1234"), screen.bench.pin_button, True),
        (typing("0000"), screen.bench.remove_pin_button, True),
        (typing("1234"), screen.bench.remove_pin_button, False),
    ):
        on_dialog(entry)
        press.click()
        assert has_pin(workspace.settings) == guarded


def test_back_up_then_go_back_to_it(screen, store, settle, on_dialog, qtbot, workspace):
    store.add(stays(2))
    screen.backups.now_button.click()
    settle()
    assert [row[1] for row in screen.backups.table.texts()] == ["On request"]
    store.add(stays(5))

    def go_back(dialog):
        dialog.keep_newer.click()
        dialog.restore_button.click()
        settle()

    on_dialog(go_back)
    with qtbot.waitSignal(workspace.records_changed):
        screen.backups.restore_button.click()
    assert len(ids(store)) == 2
    assert "left behind: 3" in screen.backups.banner.text()


def test_a_saved_copy_opens_as_a_database(screen, store, choose_file, tmp_path, settle):
    store.add(stays(2))
    choose_file(tmp_path / store.path.name)
    screen.backups.copy_button.click()
    settle()
    with Store(tmp_path) as copy:
        assert ids(copy) == ids(store)


def test_restoring_and_changing_the_server_ask_for_the_pin(screen, workspace, on_dialog):
    set_pin(workspace.settings, "1234")
    titles = []
    for guarded in (screen.backups.restore_button, screen.sync.server_button):
        on_dialog(lambda dialog: titles.append(dialog.windowTitle()))
        guarded.click()
    assert titles == ["Supervisor PIN"] * 2


def test_syncing_with_a_file_reports_what_happened(screen, workspace, choose_file, tmp_path, settle, qtbot):
    with Store(tmp_path / "other") as other:
        other.add(stays(3))
        sync_file(other, tmp_path / "stick.oppsync")
    choose_file(tmp_path / "stick")
    with qtbot.waitSignal(workspace.records_changed, timeout=30_000):
        screen.sync.file_button.click()
    settle()
    assert "received 3" in screen.sync.banner.text()
    assert "Last synced today" in screen.sync.status.text()
    (tmp_path / "stick.oppsync").write_bytes(b"PK damaged")
    screen.sync.file_button.click()
    settle()
    assert "is damaged" in screen.sync.banner.text()


def test_missing_records_are_found_and_a_restore_brings_them_back(screen, store, settle, on_dialog):
    store.add(stays(3))
    screen.backups.now_button.click()
    settle()
    tamper(store, "DELETE FROM records WHERE seq = 2")
    screen.backups.check_button.click()
    settle()
    assert "1 record missing. This affects PSU-11 U000001." in screen.backups.banner.text()
    assert_fits(screen)

    def restore(dialog):
        assert_fits(dialog)
        dialog.restore_button.click()
        settle()

    on_dialog(restore)
    screen.backups.restore_button.click()
    screen.backups.check_button.click()
    settle()
    assert "3 records checked: none is changed or missing" in screen.backups.banner.text()


def test_the_window_notices_a_missing_record_by_itself(workspace, store, settle, qtbot):
    qtbot.addWidget(window := build_window(workspace))
    store.add(stays(3))
    tamper(store, "DELETE FROM records WHERE seq = 2")
    window.findChild(Upkeep).catch_up()
    settle()
    assert "1 record missing" in window.banner.text()
