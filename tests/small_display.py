"""Checks that a screen or dialog fits a small display, and can be reached on a smaller one."""

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QApplication,
    QComboBox,
    QDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QScrollArea,
    QTabBar,
    QTableView,
    QWidget,
)

from oppmaint_gui.widgets.scrolling import SMALL_DISPLAY

# What 1366x768 leaves at 150 %, and less than any PC has.
SMALLER_DISPLAYS = (QSize(911, 450), QSize(640, 400))
_CONTROLS = (QAbstractButton, QLabel, QLineEdit, QComboBox, QTabBar, QAbstractScrollArea)
_SLACK = 2
# The display that tests run on is 800 pixels wide.
_NARROWED_BY_THE_TEST_DISPLAY = 780


def assert_fits(widget):
    """The widget's window, as it now stands, fits 1093x560 with nothing cut off, and scrolls at less."""
    found = misfits(widget)
    assert not found, "\n".join(found)


def misfits(widget, also_smaller=True):
    """Say in a line each what does not fit. The window gets its size back afterwards."""
    window = widget.window()
    window.show()
    _let_layouts_settle()
    before, found = window.size(), []
    wanted = window.wanted_size() if hasattr(window, "wanted_size") else before
    if isinstance(window, QDialog) and before.width() < _NARROWED_BY_THE_TEST_DISPLAY:
        wanted = QSize(before.width(), wanted.height())  # as it opened, which may be less than it now wants
    smaller = SMALLER_DISPLAYS if also_smaller and not isinstance(window, QMessageBox) else ()
    for display in (SMALL_DISPLAY, *smaller):
        window.resize(wanted.boundedTo(display) if isinstance(window, QDialog) else display)
        _let_layouts_settle()
        faults = _faults(window, display, must_fit=display == SMALL_DISPLAY)
        found += [f"At {display.width()}x{display.height()}: {fault}" for fault in faults]
    window.resize(before)
    _let_layouts_settle()
    return found


def _let_layouts_settle():
    for _ in range(6):  # each level of nesting passes a request up to the next
        QApplication.processEvents()


def _faults(window, display, must_fit):
    if window.width() > display.width() or window.height() > display.height():
        yield f"the window cannot be smaller than {window.width()}x{window.height()}"
        return
    for widget in window.findChildren(QWidget):
        if not isinstance(widget, _CONTROLS) or not widget.isVisible() or widget.window() is not window:
            continue
        if _is_part_of_a_control(widget):
            continue
        checks = (_cut_off, _scrolls, _text_cut, _columns_cut) if must_fit else (_cut_off,)
        yield from (f"{_describe(widget)} {fault}" for check in checks if (fault := check(widget)))


def _is_part_of_a_control(widget):
    parent = widget.parentWidget()
    while parent and not isinstance(parent, (QAbstractItemView, QComboBox, QLineEdit, QTabBar)):
        parent = parent.parentWidget()
    return parent is not None


def _describe(widget):
    text = widget.text() if isinstance(widget, (QLabel, QAbstractButton)) else ""
    return f"{type(widget).__name__} {(text or widget.accessibleName() or widget.objectName())[:50]!r}"


def _cut_off(widget):
    """A widget must lie inside each of its parents, up to the nearest one that scrolls."""
    parent = widget.parentWidget()
    while parent and not isinstance(parent.parentWidget(), QAbstractScrollArea):
        room = parent.rect().adjusted(-_SLACK, -_SLACK, _SLACK, _SLACK)
        if not widget.size().isEmpty() and not room.contains(
            QRect(widget.mapTo(parent, QPoint()), widget.size())
        ):
            return f"sticks out of its {type(parent).__name__}"
        parent = None if parent.isWindow() else parent.parentWidget()
    return ""


def _scrolls(widget):
    """A list may scroll down. A whole screen or dialog may not, and nothing may scroll sideways."""
    if not isinstance(widget, QScrollArea):
        return ""
    if too_wide := widget.horizontalScrollBar().maximum():
        return f"is {too_wide} px too wide"
    too_tall = widget.verticalScrollBar().maximum()
    return f"is {too_tall} px too tall" if too_tall and widget.objectName() == "whole window" else ""


def _text_cut(widget):
    if widget.property("may_elide") or not isinstance(widget, (QLabel, QAbstractButton, QTabBar)):
        return ""
    if not isinstance(widget, QTabBar) and not widget.text():
        return ""
    if isinstance(widget, QLabel) and widget.wordWrap():
        needed = QSize(widget.minimumSizeHint().width(), widget.heightForWidth(widget.width()))
    else:
        needed = widget.sizeHint()
    if needed.width() > widget.width() + _SLACK or needed.height() > widget.height() + _SLACK:
        return f"needs {needed.width()}x{needed.height()} and has {widget.width()}x{widget.height()}"
    return ""


def _columns_cut(widget):
    """Every column must be in view with its whole heading, and at least two rows must show."""
    if not isinstance(widget, QTableView) or not widget.model():
        return ""
    header, model = widget.horizontalHeader(), widget.model()
    if not widget.property("may_scroll") and header.length() > widget.viewport().width() + _SLACK:
        return f"has columns {header.length() - widget.viewport().width()} px wider than itself"
    for column in range(header.count()):
        title = str(model.headerData(column, Qt.Orientation.Horizontal, 0) or "")
        needed = max(header.fontMetrics().horizontalAdvance(line) for line in title.split("\n"))
        if header.isVisible() and 0 < header.sectionSize(column) < needed:
            return f"cuts the heading {title!r}"
    if widget.viewport().height() + _SLACK < min(2, model.rowCount()) * widget.rowHeight(0):
        return "has room for fewer than two rows"
    return ""
