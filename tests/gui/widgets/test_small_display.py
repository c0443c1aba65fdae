from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from oppmaint_gui.widgets.basics import ElidedLabel, column, label, row
from oppmaint_gui.widgets.dialogs import Dialog, FormDialog
from oppmaint_gui.widgets.names import NameField
from oppmaint_gui.widgets.scrolling import Pages, Scrolled
from oppmaint_gui.widgets.table import TableView
from tests.small_display import assert_fits, misfits


def form(qtbot, fields):
    dialog = FormDialog(None, "Title", "An introduction that is long enough to wrap. " * 4)
    qtbot.addWidget(dialog)
    for number in range(fields):
        dialog.form.addRow(f"Field {number}", QLineEdit())
    return dialog


def test_a_form_opens_as_tall_as_its_fields_and_grows_for_a_message(qtbot):
    dialog = form(qtbot, 6)
    assert_fits(dialog)
    body, before = dialog.findChild(Scrolled), dialog.height()
    assert (body.verticalScrollBar().maximum(), before < 400) == (0, True)
    dialog.banner.show_error("A message of several lines. " * 10)
    qtbot.waitUntil(lambda: dialog.height() > before and body.verticalScrollBar().maximum() == 0)


def test_a_form_that_is_too_tall_keeps_its_buttons_in_view_and_is_reported(qtbot):
    dialog = form(qtbot, 40)
    (fault,) = misfits(dialog)
    assert "too tall" in fault
    assert dialog.height() <= dialog.screen().availableSize().height()
    assert dialog.ok_button.visibleRegion().boundingRect() == dialog.ok_button.rect()


def test_a_dialog_that_the_user_narrows_scrolls_instead_of_growing(qtbot):
    dialog = Dialog(None, "Title", QSize(780, 500))
    qtbot.addWidget(dialog)
    dialog.set_content(column(label("Text that wraps. " * 150, wrap=True)))
    assert_fits(dialog)


def test_the_check_finds_a_window_that_cannot_shrink(qtbot):
    dialog = QDialog()
    qtbot.addWidget(dialog)
    dialog.setMinimumSize(700, 600)
    assert len(misfits(dialog)) == 3


def test_the_check_finds_cut_text_and_hidden_columns(qtbot):
    dialog = Dialog(None, "Title")
    qtbot.addWidget(dialog)
    cut, elided = label("Far too long for its room"), ElidedLabel("Far too long, but it says so")
    table = TableView("Wide", [f"Column number {n}" for n in range(20)])
    for text in (cut, elided):
        text.setFixedWidth(40)
    dialog.set_content(column(row(cut, elided), table))
    assert [fault.split()[2] for fault in misfits(dialog)] == ["QLabel", "TableView"]


def test_a_hidden_page_takes_no_room(qtbot):
    small, large = QWidget(), QWidget()
    large.setMinimumSize(2000, 2000)
    pages = Pages(small, large)
    qtbot.addWidget(pages)
    assert pages.minimumSizeHint().width() < 100
    pages.setCurrentWidget(large)
    assert (pages.minimumSizeHint().width(), small.isHidden()) == (2000, True)


def test_a_name_is_required_never_prefilled_and_offered_the_next_time(qtbot, workspace):
    dialog, name = form(qtbot, 0), NameField(workspace)
    dialog.form.addRow("Your name", name)
    dialog.accept()
    assert "your name" in dialog.banner.text()
    name.setText("  Supervisor   A ")
    assert name.author().person == "Supervisor A"
    later = NameField(workspace)
    assert (later.text(), later.earlier_names()) == ("", ["Supervisor A"])
    assert workspace.author().person == ""
