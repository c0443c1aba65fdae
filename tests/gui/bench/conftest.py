import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QPushButton

from oppmaint_gui.main_window import MainWindow
from tests.visits import add_unit

_KEYS = {
    "\r": Qt.Key.Key_Return,
    "\n": Qt.Key.Key_Enter,
    "\t": Qt.Key.Key_Tab,
    "\x1d": Qt.Key.Key_BracketRight,
}
# Longer than any pause that the scanner filter takes for part of a scan.
HUMAN_PAUSE_MS = 140


class Technician:
    """Works the real window with key and mouse events."""

    def __init__(self, qtbot, workspace, settle):
        self.qtbot, self.settle = qtbot, settle
        self.window = MainWindow(workspace)
        qtbot.addWidget(self.window)
        self.window.resize(1366, 700)
        with qtbot.waitActive(self.window):
            self.window.show()
        self.screen = self.window.open_screen("bench")
        self.bench, self.panel = self.screen.bench, self.screen.decision
        self.diagram, self.table = self.screen.unit.diagram, self.screen.unit.table
        settle()

    @property
    def decision(self):
        return self.bench.planner.decision

    @property
    def headline(self):
        return self.panel.answer.headline.text()

    def _focus(self):
        window = QApplication.activeModalWidget() or self.window
        if not window.isActiveWindow():  # with no window manager, nothing hands the focus back after a dialog
            window.activateWindow()
            self.qtbot.waitUntil(window.isActiveWindow)
        return QApplication.focusWidget() or window

    def _send(self, character, time_ms):
        key = _KEYS.get(character) or ord(character.upper()[0])
        modifiers = (
            Qt.KeyboardModifier.ControlModifier if character == "\x1d" else Qt.KeyboardModifier.NoModifier
        )
        for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            event = QKeyEvent(kind, key, modifiers, character)
            event.setTimestamp(time_ms)
            QApplication.sendEvent(self._focus(), event)

    def scan(self, text):
        for character in text:
            self._send(character, 0)
        self._finish()

    def type(self, text):
        """As a person: the keyboard's clock shows a pause between keys."""
        for number, character in enumerate(text, 1):
            self._send(character, 200 * number)
        self._finish()

    def _finish(self):
        self.qtbot.wait(HUMAN_PAUSE_MS)
        self.qtbot.waitUntil(lambda: not self.screen.scanner.holding)
        self.settle()

    def press(self, key):
        self.qtbot.keyClick(self._focus(), key)
        self.settle()

    def click(self, widget):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.settle()

    def click_box(self, component, offset=(0, -10), wait=True):
        centre = self.diagram.boxes[component].mapToScene(*offset)
        self.qtbot.mouseClick(
            self.diagram.viewport(), Qt.MouseButton.LeftButton, pos=self.diagram.mapFromScene(centre)
        )
        if wait:
            self.settle()

    def click_cell(self, table, row, column):
        centre = table.visualRect(table.model().index(row, column)).center()
        self.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        self.settle()

    def mark(self, piece, mark):
        self.bench.edit(lambda visit: visit.toggled(mark, piece))
        self.settle()

    def click_offer(self, text):
        offers = self.screen.banner.findChildren(QPushButton)
        self.click(next(b for b in offers if b.isVisible() and b.text().replace("&", "") == text))

    def open_tab(self, title):
        tabs = self.panel.tabs
        page = next(page for name, page in tabs.pages.items() if name.replace("&", "") == title)
        tabs.setCurrentWidget(page)
        return page.content


@pytest.fixture
def start(qtbot, workspace, settle):
    return lambda: Technician(qtbot, workspace, settle)


@pytest.fixture
def technician(start, store, psu, author):
    """At a bench that knows PSU-11 and two of its units."""
    for serial in ("000417", "SN-00417"):
        add_unit(store, psu, author, serial)
    return start()


@pytest.fixture
def planned(technician):
    """Unit 000417 after a stay of 1,000 days, with its auxiliary supply failed."""
    technician.scan("000417\r")
    technician.type("1000\r")
    technician.click_box("AUX")
    return technician
