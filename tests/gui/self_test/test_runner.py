"""The self-test takes over its process, so each runs in one of its own."""

import subprocess
import sys

import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage

ONLY_CHECK = "runner.CHECKS = {{'the check': {}}}"


def self_test(results, prelude=""):
    script = (
        "import sys, time; from PySide6.QtCore import QTimer; from oppmaint_gui import app\n"
        f"from oppmaint_gui.self_test import known, runner\n{prelude}\nsys.exit(app.main())"
    )
    command = [sys.executable, "-X", "utf8", "-c", script, "--self-test", results]
    return subprocess.run(command, capture_output=True, encoding="utf-8", timeout=300, check=False)


def test_it_passes_with_no_terminal_and_leaves_the_users_data_alone(tmp_path, monkeypatch):
    monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path / "own"))
    results = tmp_path / "new folder" / "résultats"
    # CI runs all the checks, in the executable and in the wheel. These are the ones that write files.
    first_checks = "runner.CHECKS = dict(list(runner.CHECKS.items())[:3])"
    run = self_test(results, f"sys.stdout = sys.stderr = None\n{first_checks}")
    log = (results / "self-test.txt").read_text("utf-8")
    assert (run.returncode, log.splitlines()[-1]) == (0, "Passed."), log
    assert QImage(str(results / "window.png")).size().toTuple() == (1366, 768)
    assert "Cooling fan" in " ".join(PdfReader(results / "report.pdf").pages[0].extract_text().split())
    assert not (tmp_path / "own").exists()


@pytest.mark.parametrize(
    ("prelude", "reason"),
    [
        ("known.TOTAL += 0.1", "The plan's cost should be"),
        (ONLY_CHECK.format("lambda driver: QTimer.singleShot(0, lambda: 1 / 0)"), "ZeroDivisionError"),
        (ONLY_CHECK.format("lambda driver: driver.window.banner.show_error('Disk full')"), "Disk full"),
        (
            "from oppmaint_gui.widgets.dialogs import show_problem\n"
            + ONLY_CHECK.format("lambda driver: show_problem(driver.window, '', 'Surprise')"),
            "A dialog opened unasked: Surprise",
        ),
    ],
)
def test_it_fails_with_the_reason_and_no_stale_picture(tmp_path, prelude, reason):
    (tmp_path / "window.png").touch()
    run = self_test(tmp_path, prelude)
    assert run.returncode == 1
    assert reason in run.stderr
    assert reason in (tmp_path / "self-test.txt").read_text("utf-8")
    assert not (tmp_path / "window.png").exists()


def test_it_never_hangs(tmp_path):
    run = self_test(
        tmp_path, "runner._LONGEST_CHECK_SECONDS = 1\n" + ONLY_CHECK.format("lambda _: time.sleep(600)")
    )
    assert run.returncode == 1
    assert "Timeout" in (tmp_path / "self-test.txt").read_text("utf-8")


def test_a_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "a file").touch()
    run = self_test(tmp_path / "a file")
    assert run.returncode == 2
    assert "a file cannot be written to" in run.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="fonts are hidden through fontconfig")
def test_it_fails_where_text_would_show_as_boxes(tmp_path, monkeypatch):
    (tmp_path / "fonts.conf").write_text("<fontconfig/>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    assert "no font" in self_test(tmp_path).stderr
