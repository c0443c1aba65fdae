"""Scans as key events in the real window: each must open its unit or be refused, and fill no field."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QCompleter,
    QFileDialog,
    QLineEdit,
    QWidget,
)

from oppmaint_core.history.records.details import RepairDetails
from oppmaint_gui.main_window import SCREENS, MainWindow
from oppmaint_gui.widgets.basics import button
from oppmaint_gui.widgets.dialogs import FormDialog, confirm
from oppmaint_gui.widgets.scan_fields import JobField, LotField
from tests.keyboard import STYLES, scan, send, type_text
from tests.paperwork import record, snapshot_of
from tests.scans import HOLDING_AB1234, LABELS, SCANS
from tests.visits import add_unit

GS1 = "010950600013435221{}\x1d10LOT7\r".format


@pytest.fixture
def window(qtbot, workspace, store, psu, author, settle):
    for serial in ("000020", "000066", "000099", "10LOT7"):
        add_unit(store, psu, author, serial)
    shown = MainWindow(workspace)
    qtbot.addWidget(shown)
    with qtbot.waitActive(shown):
        shown.show()
    settle()
    return shown


class Listener(FormDialog):
    def __init__(self):
        super().__init__(None, "Listening")
        self.field, self.scans = QLineEdit(), []
        self.form.addRow(self.field)

    def take_scan(self, text):
        self.scans.append(text)


def shown(qtbot, dialog):
    qtbot.addWidget(dialog)
    with qtbot.waitActive(dialog):
        dialog.show()
    dialog.findChild(QLineEdit).setFocus()
    return dialog


def on_bench(window):
    return window.open_screen("bench").bench.visit.serial


@pytest.mark.parametrize("style", STYLES)
def test_every_label_arrives_whole_however_it_is_sent(qtbot, style):
    dialog = shown(qtbot, Listener())
    labels = [text.strip("\r\n\t\x02\x03") for text, _ in SCANS + LABELS] + HOLDING_AB1234
    if style.startswith("all Alt"):  # ten times as many keys, so each of these styles takes a share
        labels = labels[list(STYLES).index(style) % 5 :: 5]
    for text in labels:
        scan(f"{text}\r\n", style)

    def fields(text):
        return "".join(c if c.isprintable() else "|" for c in text)

    assert list(map(fields, dialog.scans)) == list(map(fields, labels))
    assert (dialog.field.text(), dialog.isVisible()) == ("", True)


def test_the_lot_after_a_separator_never_becomes_the_unit(window, settle):
    for style in STYLES:
        scan(GS1("000066"), style)
        settle()
        assert on_bench(window) == "000066"
        window.open_screen("bench").bench.discard()
        settle()


@pytest.mark.parametrize("ending", ["", "\t"])
def test_a_scan_needs_no_enter(qtbot, ending):
    dialog = shown(qtbot, Listener())
    scan(f"000417{ending}", "all Alt, X11")
    assert (dialog.scans, dialog.field.text(), dialog.field.hasFocus()) == (["000417"], "", True)


@pytest.mark.parametrize(
    ("end", "pause_ms", "last_scan"),
    [("84\r", 400, "HV104984"), ("4\r", 400, "HV10494"), ("A84\r", 3000, "A84"), ("AB84", 400, "AB84")],
)
def test_a_scan_that_was_held_up_in_the_middle_arrives_whole(qtbot, end, pause_ms, last_scan):
    dialog = shown(qtbot, Listener())
    scan("HV1049")
    scan(end, after_ms=pause_ms)
    assert (dialog.scans[-1], dialog.field.text()) == (last_scan, "")


@pytest.mark.parametrize(
    ("before", "pause_ms", "scanned", "left"),
    [
        ("G", 90, "G10145", ""),
        ("GP", 300, "GP10145", ""),
        ("GP", 900, "10145", "GP"),
        ("Anna", 300, "10145", "Anna"),
    ],
)
def test_a_scan_that_was_held_up_after_its_first_keys_keeps_them(qtbot, before, pause_ms, scanned, left):
    dialog = shown(qtbot, Listener())
    type_text(before)
    scan("10145\r", after_ms=pause_ms)
    assert (dialog.scans, dialog.field.text()) == ([scanned], left)


def test_a_person_can_still_type_digits_and_alt_codes(qtbot):
    dialog = shown(qtbot, Listener())
    type_text("000417 Zo")
    send(STYLES["all Alt, Windows"]("ë"), 150)
    assert (dialog.scans, dialog.field.text()) == ([], "000417 Zoë")


def test_a_list_of_completions_neither_reorders_typing_nor_lets_a_scan_into_the_field(qtbot):
    dialog = shown(qtbot, Listener())
    dialog.field.setCompleter(QCompleter(["Annabel"], dialog))
    type_text("Anna")
    assert (dialog.field.text(), dialog.field.completer().popup().isVisible()) == ("Anna", True)
    scan("000417\r")
    assert (dialog.field.text(), dialog.scans) == ("Anna", ["000417"])


def test_on_units_a_scan_shows_that_unit_wherever_the_focus_is(window, settle):
    units = window.open_screen("units")
    settle()
    for focus, serial in ((units.list, "000099"), (units.types, "000066"), (window.tabs, "000020")):
        focus.setFocus()
        scan(GS1(serial))
        settle()
        assert (units.view.unit.key.serial, units.view.isVisible()) == (serial, True)
    scan(GS1("000098"))
    settle()
    assert (units.view.isVisible(), units.banner.text()) == (False, "000098 is not on file.")


@pytest.mark.parametrize("key", [key for key in SCREENS if key not in ("bench", "units")])
def test_no_control_of_any_screen_takes_a_units_scan(window, workspace, settle, key):
    def contents():
        return (
            [field.text() for field in screen.findChildren(QLineEdit)],
            [box.currentIndex() for box in screen.findChildren(QComboBox)],
            [each.isChecked() for each in screen.findChildren(QAbstractButton)],
        )

    screen, asked = window.open_screen(key), []
    settle()
    workspace.scan_requested.disconnect()
    workspace.unit_requested.disconnect()
    workspace.scan_requested.connect(asked.append)
    workspace.unit_requested.connect(lambda _, serial: asked.append(serial))
    kinds = (QLineEdit, QComboBox, QAbstractButton, QAbstractItemView)
    controls = [
        w for w in screen.findChildren(QWidget) if isinstance(w, kinds) and w.isVisible() and w.isEnabled()
    ]
    before = contents()
    for control in controls:
        control.setFocus()
        scan("000099\r")
        settle()
    assert controls
    assert (asked, contents()) == (["000099"] * len(controls), before)


def test_a_scan_on_settings_opens_the_unit_on_the_bench(window, workspace, settle):
    settings = window.open_screen("settings")
    settle()
    next(field for field in settings.findChildren(QLineEdit) if field.isVisible()).setFocus()
    scan(GS1("000099"), "F8")
    settle()
    assert (window.tabs.currentIndex(), on_bench(window)) == (0, "000099")
    assert workspace.settings.get("site_name", "") == ""


def test_a_job_card_finds_its_decision_and_its_unit(window, workspace, store, psu, settle):
    record(store, snapshot_of(psu, "A1", details=RepairDetails(job="RMA-77")))
    record(store, snapshot_of(psu, "B2"))
    decisions = window.open_screen("decisions")
    settle()
    decisions.table.setFocus()
    scan("RMA-77\r")
    settle()
    decisions.filters.changed.emit()
    settle()
    assert [each.record.serial for each in decisions.table.decisions] == ["A1"]
    units = window.open_screen("units")
    scan("rma-77\r")
    settle()
    assert units.view.unit.key.serial == "A1"


def test_a_dialog_opened_by_a_key_refuses_a_scan_and_so_does_a_message_box(qtbot, on_dialog):
    def scan_at(dialog):
        scan("000417\r")
        still_open.append(dialog.isVisible())

    def ask():
        inner = FormDialog(outer, "Inner")
        inner.form.addRow(field := QLineEdit())
        on_dialog(scan_at)
        inner.ask()
        assert (field.text(), "ignored" in inner.banner.text()) == ("", True)
        on_dialog(scan_at)
        confirm(outer, "Question", "Go on?", "Yes")

    outer, still_open = shown(qtbot, Listener()), []
    outer.form.addRow(opener := button("Open", ask))
    opener.show()
    opener.setFocus()
    type_text(" ")
    assert (still_open, outer.scans) == ([True, True], [])


def test_qts_file_dialog_takes_a_quickly_typed_path_but_no_serial(qtbot):
    files = QFileDialog(owner := shown(qtbot, Listener()), options=QFileDialog.Option.DontUseNativeDialog)
    files.setModal(True)
    with qtbot.waitActive(files):
        files.show()
    scan("000417")
    scan("jobs-2026.xlsx")
    assert (files.findChild(QLineEdit, "fileNameEdit").text(), owner.scans) == ("jobs-2026.xlsx", [])
    files.reject()


def test_job_and_lot_fields_take_their_own_labels_but_no_units(qtbot, workspace, store, psu, author, settle):
    add_unit(store, psu, author, "000099")
    dialog, job, lot = FormDialog(None, "Record"), JobField(workspace), LotField(workspace)
    dialog.form.addRow(job, lot)
    shown(qtbot, dialog)
    for field, text in (
        (job, "RMA-77\r"),
        (job, GS1("X1")),
        (lot, "010950600013435210L7\r"),
        (job, "000099\r"),
    ):
        field.setFocus()
        scan(text)
        settle()
    assert (job.text(), lot.text(), dialog.isVisible()) == ("RMA-77", "L7", True)
    assert "ignored" in dialog.banner.text()


def test_keys_that_are_held_back_stay_in_their_field_when_a_click_follows(qtbot):
    dialog = Listener()
    dialog.form.addRow(other := QLineEdit())
    window = shown(qtbot, dialog).windowHandle()
    QTest.keyClicks(dialog.field, "Sam")
    QTest.mouseClick(window, Qt.MouseButton.LeftButton, pos=other.mapTo(dialog, other.rect().center()))
    assert (dialog.field.text(), other.text(), other.hasFocus()) == ("Sam", "", True)
