import subprocess
import sys
from pathlib import Path

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_gui import app


def test_an_unexpected_error_is_logged_and_shown(on_dialog, data_folder):
    shown = []
    on_dialog(lambda dialog: shown.append(dialog.text()))
    app.ErrorDialog()(KeyError, KeyError("<b>fan"), None)
    assert "<b>fan" in shown[0]
    assert "What you entered is kept" in shown[0]
    assert "<b>fan" in (data_folder / "oppmaint.log").read_text("utf-8")


def test_an_expected_error_is_shown_as_it_is(on_dialog, data_folder):
    shown = []
    on_dialog(lambda dialog: shown.append(dialog.text()))
    app.ErrorDialog()(InputError, InputError("Row 3 has no serial."), None)
    assert shown == ["Row 3 has no serial."]
    assert not (data_folder / "oppmaint.log").exists()


def test_an_error_while_the_dialog_shows_is_only_logged(on_dialog, data_folder):
    hook = app.ErrorDialog()
    on_dialog(lambda _: hook(KeyError, KeyError("second"), None))
    hook(KeyError, KeyError("first"), None)
    assert "second" in (data_folder / "oppmaint.log").read_text("utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can be without a display")
def test_without_a_display_it_points_to_the_command_line(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert app.main([]) == 2
    assert "oppmaint-cli" in capsys.readouterr().err


def test_a_qt_that_cannot_load_gives_a_message(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    assert app.main([]) == 2
    assert "install.md" in capsys.readouterr().err


def test_the_empty_bench_opens_before_the_slow_libraries_load(store, psu, author):
    save_revision(store, psu, author)
    program = f"""
import sys, datetime, pathlib, oppmaint_gui.session, oppmaint_gui.bench.screen
from oppmaint_core.history.storage.api import Store
from oppmaint_core.workflows.bench.api import Visit, Worksheet, open_visit
with Store(pathlib.Path({str(store.folder)!r})) as store:
    Worksheet(*open_visit(store, Visit(part_number="PSU-11"), datetime.date.today())).state()
print(*{{'numpy', 'scipy', 'pyqtgraph', 'biip', 'xlsxwriter'}} & set(sys.modules))
"""
    loaded = subprocess.check_output(
        [sys.executable, "-c", program], cwd=Path(__file__).parents[2], text=True
    )
    assert loaded.split() == []
