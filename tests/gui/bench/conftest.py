from functools import partial

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

from oppmaint_gui.bench.age_table import AGE_COLUMN
from oppmaint_gui.diagram.part_box import chip_areas
from oppmaint_gui.main_window import MainWindow
from tests import keyboard
from tests.visits import add_unit


class Technician:
    """Works the real window with key and mouse events."""

    def __init__(self, qtbot, workspace, settle, painted=True):
        self.qtbot, self.settle = qtbot, settle
        # Qt restyles a widget each time that it is put into another, so styling last is much quicker.
        app, style = QApplication.instance(), QApplication.instance().styleSheet()
        app.setStyleSheet("")
        self.window = MainWindow(workspace)
        app.setStyleSheet(style)
        qtbot.addWidget(self.window)
        self.window.setUpdatesEnabled(painted)
        self.window.resize(1366, 700)
        with qtbot.waitActive(self.window):
            self.window.show()
        self.screen = self.window.open_screen("bench")
        self.bench, self.panel = self.screen.bench, self.screen.decision
        self.diagram, self.table = self.screen.unit.diagram, self.screen.unit.table
        settle()

    @property
    def decision(self):
        return self.bench.decision

    @property
    def state(self):
        return self.bench.sheet.state()

    @property
    def notice(self):
        return self.screen.unit.notices.text()

    @property
    def headline(self):
        """Give the question that the bench asks, or else the first line of its answer."""
        page = self.panel.pages.currentWidget()
        return getattr(page, "title", self.panel.answer.headline).text()

    @property
    def options(self):
        return {card.title.text(): card for card in self.panel.answer.options if card.isVisible()}

    def _focus(self):
        window = QApplication.activeModalWidget() or self.window
        if not window.isActiveWindow():  # with no window manager, nothing hands the focus back after a dialog
            window.activateWindow()
            self.qtbot.waitUntil(window.isActiveWindow)
        return QApplication.focusWidget() or window

    def scan(self, text):
        self._focus()
        keyboard.scan(text)
        self.settle()

    def type(self, text):
        self._focus()
        keyboard.type_text(text)
        self.settle()

    def press(self, key):
        self.qtbot.keyClick(self._focus(), key)
        self.settle()

    def click(self, widget):
        self.qtbot.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.settle()

    def _place_of(self, piece):
        """Give the place of a component's name, or of one piece's chip."""
        component, _, number = piece.partition("#")
        box = self.diagram.boxes[component]
        if number:
            point = box.mapToScene(chip_areas(len(box.look.pieces))[int(number) - 1].center())
        else:
            point = box.mapToScene(0, -20)
        return self.diagram.mapFromScene(point)

    def click_box(self, piece, wait=True, button=Qt.MouseButton.LeftButton):
        self.qtbot.mouseClick(self.diagram.viewport(), button, pos=self._place_of(piece))
        if wait:
            self.settle()

    def double_click(self, widget, place=None):
        """Click twice as the window system does it: the second press comes as a double click."""
        window = widget.window()
        place = widget.mapTo(window, place or widget.rect().center())
        QTest.mouseDClick(window.windowHandle(), Qt.MouseButton.LeftButton, pos=place)
        self.settle()

    def enter_age(self, piece, text):
        self.show_list()
        self.click_cell(self.table, self.table.pieces.index(piece), AGE_COLUMN)
        self.type(text)

    def supervise(self):
        self.screen.top.supervise_action.trigger()
        self.settle()

    def choose(self, piece, text):
        """Pick an entry from the menu of a box or chip."""
        place, viewport = self._place_of(piece), self.diagram.viewport()
        self.qtbot.mousePress(viewport, Qt.MouseButton.RightButton, pos=place)
        self.qtbot.mouseRelease(viewport, Qt.MouseButton.RightButton, pos=place)
        if not QApplication.activePopupWidget():
            event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, place, viewport.mapToGlobal(place))
            QApplication.sendEvent(viewport, event)
        self.pick(text)

    def pick(self, text):
        menu = QApplication.activePopupWidget()
        action = next(action for action in menu.actions() if action.text().startswith(text))
        self.qtbot.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(action).center())
        self.settle()

    def show_list(self):
        if not self.table.isVisible():
            self.click(self.screen.unit.list_button)

    def click_cell(self, table, row, column):
        centre = table.visualRect(table.model().index(row, column)).center()
        self.qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=centre)
        self.settle()

    def mark(self, piece, mark):
        self.bench.edit(lambda visit: visit.toggled(mark, piece))
        self.settle()

    def offers(self, within=None):
        buttons = (within or self.panel.scan).findChildren(QPushButton)
        return {each.text().replace("&", ""): each for each in buttons if each.isVisible()}

    def click_offer(self, text, within=None):
        (offer,) = (each for words, each in self.offers(within).items() if words.startswith(text))
        self.click(offer)

    def open_tab(self, title):
        tabs = self.panel.tabs
        page = next(page for name, page in tabs.pages.items() if name.replace("&", "") == title)
        tabs.setCurrentWidget(page)
        self.settle()
        return page.content


@pytest.fixture
def start(qtbot, workspace, settle):
    return partial(Technician, qtbot, workspace, settle)


@pytest.fixture
def technician(start, store, psu, author):
    """At a bench that knows PSU-11 and two of its units. It is not painted, which saves time."""
    for serial in ("000417", "SN-00417"):
        add_unit(store, psu, author, serial)
    return start(painted=False)


@pytest.fixture
def planned(technician):
    """Unit 000417 after a stay of 1,000 days, with its auxiliary supply failed."""
    technician.scan("000417\r")
    technician.type("1000\r")
    technician.click_box("AUX")
    return technician
