"""The self-test's hands and eyes. It reaches the window as a user does, by mouse and keyboard events."""

import io
import json
import math
import os
import time
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog, QLabel, QTabBar, QWidget

from oppmaint_core.cli.main import main as command_line
from oppmaint_gui.bench.screen import BenchScreen
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.widgets.banner import Banner
from oppmaint_gui.worker import jobs_running

T = TypeVar("T")
_PATIENCE_SECONDS = 150
_KEY_MS = 200


class Failure(Exception):
    """Something came out wrong; the text says what."""


def expect(condition: object, fault: str) -> None:
    if not condition:
        raise Failure(fault)


def expect_equal(what: str, found: object, right: object) -> None:
    expect(found == right, f"{what} should be {right}, but is {found}.")


def expect_close(what: str, found: float, right: float, tolerance: float) -> None:
    expect(math.isclose(found, right, rel_tol=tolerance), f"{what} should be {right}, but is {found}.")


def _run_for(milliseconds: int) -> None:
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


class Driver:
    def __init__(self, window: MainWindow, scratch: Path, results: Path) -> None:
        self.window, self.scratch, self.results = window, scratch, results
        # Raised in event handlers, which cannot pass them on.
        self.errors: list[BaseException] = []
        self._on_dialog: Callable[[QDialog], None] | None = None
        self._dialog: QDialog | None = None
        self._lookout = QTimer(window, interval=50)
        self._lookout.timeout.connect(self._look_for_dialog)
        self._lookout.start()

    @property
    def bench(self) -> BenchScreen:
        screen = self.window.findChild(BenchScreen)
        assert screen is not None
        return screen

    def wait_for(self, what: str, find: Callable[[], T | None]) -> T:
        """Let the window run until `find` gives something. An error that shows meanwhile ends the wait."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            _run_for(10)
            if self.errors:
                raise self.errors[0]
            for banner in self.window.findChildren(Banner):
                shows_error = banner.isVisible() and banner.property("tone") == "error"
                expect(not shows_error, f"The window says: {banner.text()}")
            if found := find():
                return found
            expect(time.monotonic() < deadline, f"Waited {_PATIENCE_SECONDS} s in vain for {what}.")

    def settle(self) -> None:
        self.wait_for("the background work to end", lambda: not jobs_running())

    def click(self, widget: QWidget, position: QPoint | None = None) -> None:
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton, pos=position or widget.rect().center())

    def press(self, text: str, within: QWidget | None = None) -> None:
        """Click the button with this caption. Translate it first, since the test runs in any language."""

        def find() -> QAbstractButton | None:
            buttons = (within or self.window).findChildren(QAbstractButton)
            usable = (each for each in buttons if each.isVisible() and each.isEnabled())
            return next((each for each in usable if each.text() == text), None)

        self.click(self.wait_for(f'the button "{text}"', find))

    def open_tab(self, tabs: QTabBar, index: int) -> None:
        self.click(tabs, tabs.tabRect(index).center())
        self.settle()
        expect_equal("The open tab", tabs.currentIndex(), index)

    def type(self, widget: QWidget, text: str) -> None:
        """Type at a person's pace, so that it is not taken for a scan."""
        for character in text:
            # Not activateWindow: a desktop may refuse that, and a bare X server gives no focus back.
            QApplication.setActiveWindow(widget.window())
            widget.setFocus()
            QTest.keyClicks(widget, character)
            _run_for(_KEY_MS)

    def scan(self, text: str) -> None:
        target = self.window.focusWidget() or self.window
        for character in text:
            QTest.sendKeyEvent(
                QTest.KeyAction.Click, target, Qt.Key.Key_unknown, character, Qt.KeyboardModifier.NoModifier
            )
        QTest.keyClick(target, Qt.Key.Key_Return)

    def in_dialog(self, opener: str, action: Callable[[QDialog], None]) -> None:
        """Press a button, and run `action` on the dialog that it opens."""
        self._on_dialog = action
        self.press(opener)
        self.wait_for(f'the dialog of "{opener}"', lambda: not self._on_dialog and not self._dialog)

    def _look_for_dialog(self) -> None:
        """Deal with any dialog that has opened. None is left open, since that would stall the test."""
        dialog = QApplication.activeModalWidget()
        if not isinstance(dialog, QDialog) or dialog is self._dialog:
            return
        action, self._on_dialog, self._dialog = self._on_dialog, None, dialog
        try:
            words = " ".join(text.text() for text in dialog.findChildren(QLabel)).strip()
            expect(action, f"A dialog opened unasked: {words}")
            assert action is not None
            action(dialog)
        finally:
            self._dialog = None
            if dialog.isVisible():
                dialog.reject()

    def command(self, *words: str | Path, data: str = "") -> Any:
        """Run oppmaint-cli and give its JSON. `data` names a scratch data folder other than the window's."""
        own, output, problem = os.environ["OPPMAINT_DATA_DIR"], io.StringIO(), io.StringIO()
        os.environ["OPPMAINT_DATA_DIR"] = str(self.scratch / data) if data else own
        try:
            with redirect_stdout(output), redirect_stderr(problem):
                code = command_line([*map(str, words), "--json"])
        finally:
            os.environ["OPPMAINT_DATA_DIR"] = own
        expect(code == 0, problem.getvalue().strip())
        return json.loads(output.getvalue())
