"""What a supervisor does after a repair, in the real window. These checks need that repair recorded."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from oppmaint_core.formats.document import Barcode
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.reports.api import ListedDecision, read_work_order_code, reprints
from oppmaint_gui.decisions.review_dialog import ReviewDialog
from oppmaint_gui.decisions.screen import DecisionsScreen
from oppmaint_gui.printing.output import write_pdf
from oppmaint_gui.printing.pages import Stationery
from oppmaint_gui.self_test import known
from oppmaint_gui.self_test.driver import Driver, expect, expect_equal
from oppmaint_gui.units.screen import UnitsScreen


def review(driver: Driver) -> None:
    """Approve the repair, whose ages must still be those of the records."""

    def approve(dialog: QDialog) -> None:
        assert isinstance(dialog, ReviewDialog)
        driver.type(dialog.name, "S")
        driver.press(tr("&Approve"), dialog)
        driver.wait_for("the review to be stored", lambda: dialog.outcome)

    screen = driver.window.open_screen("decisions")
    assert isinstance(screen, DecisionsScreen)
    driver.wait_for("the decision", screen.table.selected)
    driver.in_dialog(tr("&Review…"), approve)
    driver.wait_for("the approval", lambda: screen.table.selected()[0].review)
    listed = screen.table.selected()[0]
    expect_equal("The decision's status", listed.status, "approved")
    expect_equal("What has changed in its ages", listed.recheck.sentence(), "")
    _reprint(driver, listed)


def _reprint(driver: Driver, listed: ListedDecision) -> None:
    """Preview the customer's copy, and set the work order, whose barcode needs a library of its own."""
    store = driver.window.workspace.store
    expect(listed.snapshot(store).signed, "The decision's papers were not stored.")
    driver.in_dialog(tr("C&ustomer's copy…"), lambda _: driver.settle())
    (order,) = reprints(store, [listed], "work_order")
    (barcode,) = (block for block in order.blocks if isinstance(block, Barcode))
    scanned = read_work_order_code(barcode.digits)
    expect_equal("The serial in the work order's barcode", scanned and scanned.serial, known.SERIAL)
    write_pdf(driver.scratch / "work order.pdf", [order], Stationery())


def scan_by_alt_codes(driver: Driver) -> None:
    """Scan on Units as a scanner does that sends each character as Alt with keypad digits."""
    screen = driver.window.open_screen("units")
    assert isinstance(screen, UnitsScreen)
    driver.settle()
    for character in f"010950600013435221{known.SERIAL}\x1d10L7\r":
        _send_code(driver.window.focusWidget() or driver.window, f"{ord(character):03}")
    driver.wait_for("the scanned unit", lambda: screen.search.text() == known.SERIAL)
    driver.settle()
    expect_equal("The unit shown", screen.view.unit and screen.view.unit.key.serial, known.SERIAL)


def _send_code(target: QWidget, code: str) -> None:
    on_keypad = Qt.KeyboardModifier.AltModifier | Qt.KeyboardModifier.KeypadModifier
    # QTest's own key clicks would let go of Alt after every digit.
    for digit in code:
        for kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            QApplication.sendEvent(target, QKeyEvent(kind, ord(digit), on_keypad))
    QApplication.sendEvent(
        target, QKeyEvent(QEvent.Type.KeyRelease, Qt.Key.Key_Alt, Qt.KeyboardModifier.NoModifier)
    )
