"""A walk through every screen, tab and dialog that buttons lead to. Each must fit a small display.

Dialogs that need a file, a PIN or a conflict are checked in the same way by the tests of their own screens.
"""

import pkgutil
import re
from datetime import date
from importlib import import_module

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QLineEdit,
    QMessageBox,
    QPushButton,
    QTabBar,
    QTableView,
    QWidget,
)

import oppmaint_gui
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_gui.main_window import SCREENS
from oppmaint_gui.manual import Manual
from oppmaint_gui.session import build_window
from oppmaint_gui.units.dialogs import MoveDialog
from oppmaint_gui.widgets.dialogs import Dialog
from tests.drives import drive
from tests.keyboard import scan, type_text
from tests.paperwork import record, snapshot_of
from tests.small_display import assert_fits, misfits
from tests.visits import add_unit, repair_only

# Buttons that change the data, take long or put another unit on the bench.
_NOT_PRESSED = re.compile(
    r"Remove|Delete|Load|Try|Run|Sync|Back up|Verify|Check now|Clear|Put on|Correct|Continue|Change"
)
_WAYS_BACK = re.compile(r"(‹ |← )?(Back|Close|Cancel|Done|Discard)\b")
SERIAL = "SN-2026-000417"


class Walker:
    """Presses each button once, and looks at whatever then shows."""

    def __init__(self, window, settle):
        self.window, self.faults, self.dialogs = window, {}, set()
        self._settle, self._seen, self._pressed, self._open = settle, set(), set(), []

    def walk(self, area, place):
        self._look(area, place)
        while pressed := self._next_button(area):
            caption = _caption(pressed)
            self._press(pressed, place)
            if place in SCREENS:
                self.window.open_screen(place)
            self._look(area, f"{place} after {caption}")

    def _next_button(self, area):
        def shown(kind):
            return [
                w
                for w in area.findChildren(kind)
                if w.isVisible() and w.isEnabled() and w.window() is area.window()
            ]

        for table in shown(QTableView):
            if not table.currentIndex().isValid():
                table.selectRow(0)
        buttons = [
            each for each in shown(QPushButton) if not each.menu() and not _NOT_PRESSED.match(_caption(each))
        ]
        if isinstance(area, QDialog):
            buttons = [
                b for b in buttons if b.property("role") != "primary" and not _WAYS_BACK.match(_caption(b))
            ]
        for each in sorted(buttons, key=lambda b: bool(_WAYS_BACK.match(_caption(b)))):
            if _WAYS_BACK.match(_caption(each)) and self._next_tab(shown(QTabBar), area):
                return self._next_button(area)
            if (key := (type(area), each.parentWidget(), _caption(each))) not in self._pressed:
                self._pressed.add(key)
                return each
        return self._next_button(area) if self._next_tab(shown(QTabBar), area) else None

    def _next_tab(self, bars, area):
        for bar in reversed(bars):
            self._pressed.add((bar, bar.currentIndex()))
            for index in range(bar.count()):
                if bar.isTabEnabled(index) and (bar, index) not in self._pressed:
                    bar.setCurrentIndex(index)
                    self._look(area, f"{type(area).__name__}, tab {bar.tabText(index)}")
                    return True
        return False

    def _press(self, button, place):
        def visit_dialog():
            dialog = QApplication.activeModalWidget()
            if dialog and dialog not in self._open:
                self._open.append(dialog)
                try:
                    self._visit(dialog, place)
                finally:
                    self._open.pop()
                    dialog.reject()

        lookout = QTimer(interval=5)
        lookout.timeout.connect(visit_dialog)
        lookout.start()
        button.click()
        self._settle()
        lookout.stop()

    def _visit(self, dialog, place):
        name = f"{place}: {dialog.windowTitle()}"
        if isinstance(dialog, QMessageBox):
            self._look(dialog, name)
        elif type(dialog) not in self.dialogs:
            self.dialogs.add(type(dialog))
            self.walk(dialog, name)
            if dialog.isVisible() and not isinstance(dialog, MoveDialog):
                scan(f"{SERIAL}\r")
                self._settle()
                if not dialog.isVisible() or any(SERIAL in f.text() for f in dialog.findChildren(QLineEdit)):
                    self.faults["took a unit's scan"] = name
        self._settle()

    def _look(self, area, place):
        self._settle()
        showing = frozenset(id(widget) for widget in area.findChildren(QWidget) if widget.isVisible())
        if area.isVisible() and showing not in self._seen:
            self._seen.add(showing)
            for fault in self.check(area, place):
                self.faults.setdefault(fault, place)

    def check(self, area, place):
        return misfits(area)


def _caption(button):
    return button.text().replace("&", "")


def fill(store, psu, author):
    """Give every list something to show, with names as long as a real centre's."""
    add_unit(store, psu, author, SERIAL)
    first = repair_only(store, author, SERIAL, "BULK", date(2022, 1, 1), days=400)
    repair_only(store, author, SERIAL, "RLY", date(2023, 1, 1), days=300)
    withdraw(store, first.record, author, "It was another unit")
    noted = RepairDetails(job="RMA-2026-104233", notes="A burnt smell near the inlet. " * 8)
    long_named = drive().model_copy(update={"name": "Variable frequency drive for the gantry, 7.5 kW"})
    record(
        store,
        snapshot_of(long_named, "VFD-2026-0000018", details=noted),
        technician="Technician with a long name",
    )


@pytest.mark.parametrize("full", [False, True], ids=["empty", "full"])
def test_every_screen_and_dialog_fits(qtbot, workspace, psu, author, settle, choose_file, monkeypatch, full):
    choose_file("")
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: True)
    if full:
        fill(workspace.store, psu, author)
    window = build_window(workspace)
    qtbot.addWidget(
        window,
        before_close_func=lambda _: monkeypatch.setattr(type(window), "closeEvent", QWidget.closeEvent),
    )
    with qtbot.waitActive(window):
        window.show()
    settle()
    walker = Walker(window, settle)
    if full:
        scan(f"{SERIAL}\r")
        settle()
        assert_fits(window)
        type_text("900 d\r")
        settle()
        assert workspace.bench_snapshot
    for key in SCREENS:
        walker.walk(window.open_screen(key), key)
    assert not walker.faults, "\n".join(f"{place}: {fault}" for fault, place in walker.faults.items())
    assert len(walker.dialogs) >= (10 if full else 3)
    window.show_manual()
    assert_fits(window.findChild(Manual))


def test_every_dialog_builds_on_the_one_that_scrolls_and_refuses_scans():
    for module in pkgutil.walk_packages(oppmaint_gui.__path__, "oppmaint_gui."):
        if not module.name.endswith("__main__"):
            import_module(module.name)
    assert [kind for kind in QDialog.__subclasses__() if kind.__module__.startswith("oppmaint")] == [Dialog]
