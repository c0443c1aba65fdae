import sys
import threading

import pytest
from PySide6.QtCore import QObject

from oppmaint_core.errors import InputError
from oppmaint_gui.app import ErrorDialog
from oppmaint_gui.worker import Worker


@pytest.fixture
def worker():
    owner = QObject()
    yield Worker(owner)


def test_only_the_latest_job_reports_and_it_does_so_on_the_gui_thread(worker, settle):
    release, heard = threading.Event(), []
    worker.start(lambda _: release.wait() and "stale", heard.append)
    worker.start(
        lambda _: threading.current_thread(),
        lambda ran_on: heard.append((ran_on, threading.current_thread())),
    )
    release.set()
    settle()
    ((ran_on, heard_on),) = heard
    assert ran_on is not heard_on is threading.main_thread()


def test_an_expected_error_becomes_a_message(worker, qtbot):
    def refuse(progress):
        raise InputError("Row 3: no")

    with qtbot.waitSignal(worker.failed) as signal:
        worker.start(refuse)
    assert signal.args == ["Row 3: no"]


def test_a_bug_goes_to_the_log_and_a_dialog(worker, on_dialog, settle, data_folder, monkeypatch):
    shown = []
    monkeypatch.setattr(sys, "excepthook", ErrorDialog())
    on_dialog(lambda box: shown.append(box.text()))
    worker.start(lambda _: 1 / 0)
    settle()
    assert "ZeroDivisionError" in shown[0]
    assert "Traceback" in (data_folder / "oppmaint.log").read_text("utf-8")
