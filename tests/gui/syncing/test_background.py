import pytest
from PySide6.QtWidgets import QPushButton

from oppmaint_gui.session import build_window
from oppmaint_gui.settings.upkeep import Upkeep
from oppmaint_gui.syncing.service import SyncService
from oppmaint_gui.workspace import Workspace
from tests.benches import stays
from tests.site_server import PASSWORD


@pytest.fixture
def keyring_contents(address, monkeypatch):
    import keyring

    contents = {}

    class InMemory:
        def get_password(self, service, name):
            return contents.get(name)

        def set_password(self, service, name, password):
            contents[name] = password

        def delete_password(self, service, name):
            del contents[name]

    monkeypatch.setattr(keyring.core, "_keyring_backend", InMemory())
    return contents


def test_a_bench_asks_for_the_password_then_works_on_through_an_outage(
    qtbot, workspace, store, address, cluster, settle, on_dialog
):
    workspace.settings.set("server", str(address))
    qtbot.addWidget(window := build_window(workspace))
    upkeep, service = window.findChild(Upkeep), SyncService.of(workspace)
    upkeep.catch_up()
    settle()
    assert "needs its password" in window.banner.text()

    on_dialog(lambda dialog: (dialog.password.setText(PASSWORD), dialog.accept()))
    next(b for b in window.banner.findChildren(QPushButton) if "password" in b.text()).click()
    settle()
    assert (window.banner.text(), upkeep.indicator.status.text()[:17]) == ("", "Last synced today")
    assert PASSWORD not in workspace.settings.path.read_text()

    cluster.crash()
    store.add(stays(3))
    upkeep.catch_up()
    settle()
    assert (window.banner.text(), upkeep.indicator.status.text()[:13]) == ("", "! Not in sync")

    cluster.start()
    window.show()
    workspace.records_changed.emit()
    qtbot.waitUntil(lambda: service.server_outcome.result is not None, timeout=30_000)
    assert service.server_outcome.result.sent == 3


def test_a_password_that_works_is_kept_in_the_keyring_until_the_server_is_left(
    workspace, address, keyring_contents, settle
):
    service = SyncService.of(workspace)
    service.set_server(address.with_password("wrong"))
    settle()
    assert not keyring_contents
    service.set_server(address)
    settle()
    assert keyring_contents == {str(address): PASSWORD}

    next_start = Workspace(workspace.store, workspace.settings)
    SyncService.of(next_start).sync_server()
    settle()
    assert SyncService.of(next_start).server_outcome.result is not None
    service.set_server(None)
    settle()
    assert not keyring_contents
