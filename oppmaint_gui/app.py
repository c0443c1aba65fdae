"""The entry point of oppmaint. Qt is imported late, so that a system that cannot load it gets a message."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from types import TracebackType

from oppmaint_core.error_log import log_unexpected
from oppmaint_core.errors import OppMaintError
from oppmaint_core.i18n import set_language, tr
from oppmaint_core.language_choice import LANGUAGE_SETTING, chosen_language
from oppmaint_core.paths import data_dir, resource_path
from oppmaint_core.version import __version__

_CANNOT_START = 2


class ErrorDialog:
    """This exception hook logs and tells the user, and lets the program go on with its entries."""

    def __init__(self) -> None:
        self._showing = False

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        from PySide6.QtWidgets import QApplication

        from oppmaint_gui.widgets.dialogs import show_problem

        expected = isinstance(error, OppMaintError)
        text = (
            str(error) if expected else "\n\n".join((log_unexpected(error), tr("What you entered is kept.")))
        )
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
        help="try every feature on scratch data; write window.png, report.pdf and self-test.txt to DIR",
    )
    return parser.parse_args(argv)


def _has_display() -> bool:
    variables = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    return sys.platform != "linux" or any(os.environ.get(name) for name in variables)


def _refuse(reason: str) -> int:
    print(f"oppmaint: {reason}", file=sys.stderr)
    return _CANNOT_START


def _choose_language() -> None:
    from oppmaint_core.history.storage.api import Settings  # this loads the database's libraries

    set_language(
        chosen_language(Settings(data_dir()).get(LANGUAGE_SETTING, "")), keep_in=data_dir() / "prepared"
    )


def _start_qt() -> None:
    from PySide6.QtGui import QIcon
    from PySide6.QtWidgets import QApplication

    from oppmaint_gui.fonts import provide_a_font
    from oppmaint_gui.language import translate_qt

    app = QApplication(sys.argv[:1])
    app.setApplicationName("OppMaint")
    app.setApplicationVersion(__version__)
    app.setWindowIcon(QIcon(str(resource_path("icons", "oppmaint.svg"))))
    provide_a_font(app)
    translate_qt(app)


def main(argv: Sequence[str] | None = None) -> int:
    # A windowed program on Windows has no streams.
    sys.stdout = sys.stdout or Path(os.devnull).open("w", encoding="utf-8")  # noqa: SIM115
    sys.stderr = sys.stderr or sys.stdout
    arguments = _arguments(argv)
    gc.disable()  # collecting while modules load only delays the window; prepare_for_workers takes over
    _choose_language()
    if not _has_display():
        if not arguments.self_test:
            return _refuse(tr("There is no display to open the window on. Use oppmaint-cli here."))
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    try:
        import_module("PySide6.QtWidgets")
    except ImportError as error:
        manual = resource_path("docs", "install.md")
        return _refuse(
            tr(
                "Qt could not be loaded ({error}). {manual} lists the system libraries to install.",
                error=error,
                manual=manual,
            )
        )
    _start_qt()
    if arguments.self_test:
        from oppmaint_gui.self_test.runner import run_self_test

        return run_self_test(arguments.self_test)

    sys.excepthook = ErrorDialog()
    from oppmaint_gui.session import run_session

    return run_session(data_dir())
