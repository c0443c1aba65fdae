"""A walk through every tab and dialog that a screen's buttons lead to."""

import re

from PySide6.QtCore import QTimer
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

from oppmaint_gui.main_window import SCREENS
from oppmaint_gui.units.dialogs import MoveDialog
from tests.keyboard import scan

# Buttons that change the data, take long or put another unit on the bench.
_NOT_PRESSED = re.compile(
    r"Remove|Delete|Load|Try|Run|Sync|Back up|Verify|Check now|Clear|Put on|Correct|Continue|Change"
)
_WAYS_BACK = re.compile(r"(‹ |← )?(Back|Close|Cancel|Done|Discard)\b")
SERIAL = "SN-2026-000417"


class Walker:
    """A walker presses each button once, and checks whatever then shows.

    `check(area)` gives a list of faults, and `in_english(text)` gives a translated caption's source.
    """

    def __init__(self, window, settle, check, in_english):
        self.window, self.faults, self.dialogs = window, {}, set()
        self._check, self._in_english = check, in_english
        self._settle, self._seen, self._pressed, self._open = settle, set(), set(), []

    def walk(self, area, place):
        self.look(area, place)
        while pressed := self._next_button(area):
            caption = self._caption(pressed)
            self.press(pressed, place)
            if place in SCREENS:
                self.window.open_screen(place)
            self.look(area, f"{place} after {caption}")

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
            each
            for each in shown(QPushButton)
            if not each.menu() and not _NOT_PRESSED.match(self._caption(each))
        ]
        if isinstance(area, QDialog):
            buttons = [
                b
                for b in buttons
                if b.property("role") != "primary" and not _WAYS_BACK.match(self._caption(b))
            ]
        for each in sorted(buttons, key=lambda b: bool(_WAYS_BACK.match(self._caption(b)))):
            if _WAYS_BACK.match(self._caption(each)) and self._next_tab(shown(QTabBar), area):
                return self._next_button(area)
            if (key := (type(area), each.parentWidget(), self._caption(each))) not in self._pressed:
                self._pressed.add(key)
                return each
        return self._next_button(area) if self._next_tab(shown(QTabBar), area) else None

    def _next_tab(self, bars, area):
        for bar in reversed(bars):
            self._pressed.add((bar, bar.currentIndex()))
            for index in range(bar.count()):
                if bar.isTabEnabled(index) and (bar, index) not in self._pressed:
                    bar.setCurrentIndex(index)
                    self.look(area, f"{type(area).__name__}, tab {bar.tabText(index)}")
                    return True
        return False

    def press(self, button, place):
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
            self.look(dialog, name)
        elif type(dialog) not in self.dialogs:
            self.dialogs.add(type(dialog))
            self.walk(dialog, name)
            if dialog.isVisible() and not isinstance(dialog, MoveDialog):
                scan(f"{SERIAL}\r")
                self._settle()
                if not dialog.isVisible() or any(SERIAL in f.text() for f in dialog.findChildren(QLineEdit)):
                    self.faults["took a unit's scan"] = name
        self._settle()

    def look(self, area, place):
        self._settle()
        showing = frozenset(id(widget) for widget in area.findChildren(QWidget) if widget.isVisible())
        if area.isVisible() and showing not in self._seen:
            self._seen.add(showing)
            for fault in self._check(area):
                self.faults.setdefault(fault, place)

    def _caption(self, button):
        return self._in_english(button.text()).replace("&", "")
