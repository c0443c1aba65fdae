import pytest

from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.workflows.setup import follow_up
from oppmaint_gui.main_window import MainWindow
from tests.small_centre import drop, written


@pytest.fixture
def no_learning(monkeypatch):
    """Skips the learning after an import, which takes a second."""
    monkeypatch.setattr(follow_up, "_brought_up_to_date", lambda *_: [])


@pytest.fixture
def opened(qtbot, workspace, settle, author, tmp_path):
    """Opens the Import screen, stores any type that is given, and drops a file for each text."""
    window = MainWindow(workspace)
    qtbot.addWidget(window)
    window.show()

    def open_with(unit_type=None, **texts):
        if unit_type:
            save_revision(workspace.store, unit_type, author)
            workspace.records_changed.emit()
        screen = window.open_screen("importing")
        settle()
        screen.steps.discard_button.click()
        if texts:
            drop(screen.files, written(tmp_path, **texts))
            settle()
            screen.files.options.way.choose(False)
        return screen

    return open_with


@pytest.fixture
def go_on(settle):
    """Presses the main button, and gives what the banner then says."""

    def press_next(screen):
        assert screen.next_button.isEnabled()
        screen.next_button.click()
        settle()
        return screen.banner.text()

    return press_next
