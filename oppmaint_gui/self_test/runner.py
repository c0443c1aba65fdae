"""Runs the self-test's checks in order, and reports them on the terminal and in self-test.txt."""

import faulthandler
import os
import sys
import tempfile
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

from PySide6.QtGui import QGuiApplication

from oppmaint_core.errors import OppMaintError
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.version import __version__
from oppmaint_gui.self_test import (
    advice_checks,
    data_checks,
    learning_checks,
    review_checks,
    setup_checks,
    study_checks,
    window_checks,
)
from oppmaint_gui.self_test.driver import Driver, Failure
from oppmaint_gui.session import build_window
from oppmaint_gui.theme import apply_theme
from oppmaint_gui.worker import prepare_for_workers, stop_all_jobs
from oppmaint_gui.workspace import Workspace

# Each builds on what the earlier ones left.
CHECKS: dict[str, Callable[[Driver], None]] = {
    "decide a sample unit": window_checks.decide,
    "write window.png": window_checks.take_picture,
    "preview and write report.pdf": window_checks.print_report,
    "import history from CSV": data_checks.import_csv,
    "export to xlsx and import that": data_checks.export_workbook,
    "fit lifetimes": data_checks.fit,
    "learn lifetimes": learning_checks.learn,
    "back-test them": learning_checks.backtest,
    "decide for the whole life, with quantities": advice_checks.whole_life,
    "scan a GS1 label": window_checks.scan,
    "record a repair": window_checks.record,
    "approve the repair": review_checks.review,
    "scan with Alt codes on Units": review_checks.scan_by_alt_codes,
    "open every screen": window_checks.open_screens,
    "simulate a life cycle": data_checks.study,
    "forecast returns and stock": study_checks.forecast,
    "sync through a file": data_checks.sync_file,
    "load the PostgreSQL driver and the keyring": data_checks.load_server_driver,
    "verify the records": data_checks.verify,
    "set up a type from spreadsheets": setup_checks.set_up,
    "read the manual": window_checks.read_manual,
    "load every module and picture format": data_checks.load_everything,
}
_LONGEST_CHECK_SECONDS = 300
_PASSED, _FAILED, _BAD_FOLDER = 0, 1, 2


def run_self_test(results: Path) -> int:
    """Run every check and return the exit code. This takes over the exception hook and data folder."""
    try:
        results.mkdir(parents=True, exist_ok=True)
        for name in ("window.png", "report.pdf", "failure.png"):  # none may be an earlier run's
            (results / name).unlink(missing_ok=True)
        log = (results / "self-test.txt").open("w", encoding="utf-8")
    except OSError as error:
        print(
            f"oppmaint: {results} cannot be written to ({error.strerror}). Name another folder.",
            file=sys.stderr,
        )
        return _BAD_FOLDER
    with (
        log,
        tempfile.TemporaryDirectory(prefix="oppmaint self-test é ", ignore_cleanup_errors=True) as scratch,
    ):
        try:
            _say(log, f"OppMaint {__version__} self-test, on Qt's {QGuiApplication.platformName()} plugin")
            _run_checks(Path(scratch), results, log)
        except Exception as error:
            expected = isinstance(error, Failure | OppMaintError)
            _say(log, f"FAILED: {error if expected else traceback.format_exc()}", sys.stderr)
            return _FAILED
        finally:
            faulthandler.cancel_dump_traceback_later()
        _say(log, "Passed.")
    return _PASSED


def _say(log: TextIO, line: str, terminal: TextIO | None = None) -> None:
    for stream in (log, terminal or sys.stdout):
        print(line, file=stream, flush=True)


def _restart_watchdog(log: TextIO) -> None:
    """Arrange that a check that hangs ends the process, with its stack in the log and exit code 1."""
    faulthandler.dump_traceback_later(_LONGEST_CHECK_SECONDS, file=log, exit=True)


def _run_checks(scratch: Path, results: Path, log: TextIO) -> None:
    _restart_watchdog(log)
    folder = scratch / "data"
    os.environ["OPPMAINT_DATA_DIR"] = str(folder)
    apply_theme("light")
    with Store(folder) as store:
        window = build_window(Workspace(store, Settings(folder)))
        driver = Driver(window, scratch, results)
        sys.excepthook = lambda kind, error, trace: driver.errors.append(error)
        window.setFixedSize(*window_checks.PICTURE_SIZE)
        window.show()
        window.activateWindow()
        prepare_for_workers(window)
        try:
            for title, check in CHECKS.items():
                _restart_watchdog(log)
                if check is data_checks.load_server_driver and not data_checks.has_server_driver():
                    _say(log, f"skipped  {title}: the server extra is not installed")
                    continue
                try:
                    check(driver)
                    driver.settle()
                except Failure as failure:
                    window.grab().save(str(results / "failure.png"))
                    raise Failure(f"{title}. {failure}") from failure
                _say(log, f"ok       {title}")
        finally:
            window.close()
            stop_all_jobs()
