"""The entry point of oppmaint."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType

from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from oppmaint_core.error_log import log_unexpected
from oppmaint_core.errors import OppMaintError
from oppmaint_core.paths import data_dir, resource_path
from oppmaint_core.version import __version__
from oppmaint_gui.widgets.dialogs import show_problem


class ErrorDialog:
    """An exception hook that logs and tells the user, and lets the program go on with its entries."""

    def __init__(self) -> None:
        self._showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        expected = isinstance(error, OppMaintError)
        text = str(error) if expected else f"{log_unexpected(error)}\n\nWhat you entered is kept."
        if not self._showing:  # an error in a repaint would otherwise stack dialogs without end
            self._showing = True
            try:
                show_problem(QApplication.activeWindow(), "OppMaint", text)
            finally:
                self._showing = False


def _arguments(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="oppmaint", description="Opens the OppMaint window.")
    parser.add_argument("--version", action="version", version=f"OppMaint {__version__}")
    parser.add_argument(
        "--self-test",
        metavar="DIR",
        type=Path,
        help="drive the window through a sample decision; write window.png and report.pdf to DIR",
    )
    return parser.parse_args(argv)


def _has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in variables)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _arguments(argv)
    if not _has_display():
        if not arguments.self_test:
            print(
                "oppmaint: there is no display to open the window on. Use oppmaint-cli here.", file=sys.stderr
            )
            return 2
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    app = QApplication(sys.argv[:1])
    app.setApplicationName("OppMaint")
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(str(resource_path("icons", "oppmaint.svg"))))
    if arguments.self_test:
        from oppmaint_gui.self_test.runner import run_self_test

        return run_self_test(arguments.self_test)

    from oppmaint_gui.session import run_session

    sys.excepthook = ErrorDialog()
    return run_session(data_dir())
