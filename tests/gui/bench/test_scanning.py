import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication

from oppmaint_gui.bench.age_table import AGE_COLUMN, SOURCE_COLUMN
from tests.scans import SCANS
from tests.visits import add_unit


def test_every_scan_holds_as_key_events_in_an_open_age_field(technician, store, psu, author):
    for serial in {serial for _, serial in SCANS if serial} - {"000417", "SN-00417"}:
        add_unit(store, psu, author, serial)
    for scan, serial in SCANS:
        technician.show_list()
        technician.click_cell(technician.table, 0, AGE_COLUMN)
        assert technician.table.open_editor().hasFocus()
        technician.scan(scan)
        assert technician.bench.visit.serial == (serial or ""), scan
        assert bool(technician.screen.banner.text()) == (serial is None), scan
    assert technician.bench.unrecorded.visits == []


def test_a_scan_selects_the_type_and_shows_where_each_age_came_from(technician, store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "ZZ-9"}), author, "Z1")
    technician.bench.workspace.records_changed.emit()
    technician.scan("z1\r")
    assert technician.screen.top.types.currentData() == "ZZ-9"
    assert technician.decision is None
    assert technician.panel.last_stay.run_time.hasFocus()
    technician.show_list()
    sources = [row[SOURCE_COLUMN] for row in technician.table.texts()[:2]]
    assert sources == ["Replaced 2020-07-01", "Original, 2015-01-01"]


@pytest.mark.parametrize("scan", ["SN-00417\r\n", "+A999PUMP10/$$+7AB1238 "])
def test_a_scan_presses_no_button_and_marks_nothing(planned, scan):
    planned.panel.clear_button.setFocus()
    planned.scan(scan)
    planned.diagram.setFocus()
    planned.scan(scan)
    (kept,) = planned.bench.unrecorded.visits
    assert (kept.serial, kept.failed) == ("000417", {"AUX"})


def test_a_scan_picks_nothing_from_an_open_drop_down(technician, store, psu, author, settle):
    add_unit(store, psu.model_copy(update={"part_number": "SN-TYPE"}), author, "Z1")
    technician.bench.workspace.records_changed.emit()
    settle()
    technician.screen.top.types.showPopup()
    drop_down = QApplication.activePopupWidget()
    technician.scan("SN-00417\r")
    assert not drop_down.isVisible()
    assert technician.bench.visit.key[:2] == ("PSU-11", "sn-00417")


def test_a_slow_scanner_keeps_its_group_separator_in_the_serial_field(technician):
    technician.screen.top.serial.setFocus()
    technician.type("010950600013435210L7\x1d21000417\t")
    assert technician.bench.visit.serial == "000417"


def test_a_garbled_scan_offers_the_known_serial(planned):
    planned.scan("SN)àà'&è\r")
    assert (planned.bench.visit.serial, planned.decision) == ("", None)
    assert "keyboard layouts" in planned.screen.banner.text()
    planned.click_offer("SN-00417")
    assert planned.bench.visit.serial == "SN-00417"


def test_one_serial_under_two_part_numbers_asks(technician, store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "PSU-12"}), author, "000417")
    technician.scan("000417\r")
    assert technician.bench.visit.serial == ""
    technician.click_offer("PSU-12")
    assert technician.bench.visit.key[:2] == ("PSU-12", "000417")


def test_a_new_unit_takes_over_the_entries_made_before_its_scan(technician):
    technician.click_box("FAN")
    technician.scan("NEW-1\r")
    technician.click_offer("New unit, with these entries")
    assert [(visit.serial, visit.failed) for visit in technician.bench.unrecorded.visits] == [
        ("NEW-1", {"FAN"})
    ]


@pytest.mark.parametrize(
    ("offer", "kept"), [("New unit", "NEW-1"), ("New unit, with the entries of NEW-1", "NEW-2")]
)
def test_entries_under_one_unknown_serial_do_not_pass_to_the_next_unasked(technician, offer, kept):
    technician.scan("NEW-1\r")
    technician.click_box("FAN")
    technician.scan("NEW-2\r")
    assert not technician.bench.visit.has_work
    technician.click_offer(offer)
    assert technician.bench.visit.serial == "NEW-2"
    assert [(v.serial or v.unconfirmed, v.failed) for v in technician.bench.unrecorded.visits] == [
        (kept, {"FAN"})
    ]


def test_an_unconfirmed_serial_stays_with_its_entries_and_is_asked_about_again(technician, start):
    technician.scan("00417\r")
    technician.click_box("FAN")
    technician.window.hide()
    later = start()
    assert (later.screen.top.serial.text(), "not on file" in later.screen.banner.text()) == ("00417", True)
    later.scan("NEW-2\r")
    assert not later.bench.visit.has_work
    later.scan("00417\r")
    assert (later.bench.visit.serial, later.bench.visit.failed) == ("", {"FAN"})
    later.click_offer("000417")
    assert later.bench.visit.serial == "000417"


def test_no_plan_shows_under_a_half_typed_serial(planned):
    before = planned.decision
    planned.screen.top.serial.setFocus()
    planned.type("9")
    assert (planned.decision, planned.panel.record_button.isEnabled()) == (None, False)
    planned.press(Qt.Key.Key_Escape)
    assert (planned.decision, planned.screen.top.serial.text()) == (before, "000417")


def test_a_doubted_stay_can_be_used_by_keyboard_but_not_once_it_is_retyped(technician):
    technician.scan("000417\r")
    technician.type("9000\r")
    technician.type("\t" * 6)
    assert QApplication.focusWidget().text() == "Use it anyway"
    form = technician.panel.last_stay
    form.run_time.setFocus()
    technician.press(Qt.Key.Key_Backspace)
    assert not form.banner.isVisible()


def test_a_scan_does_not_become_the_age_of_every_part(planned, on_dialog):
    def scan_then_type(dialog):
        planned.qtbot.waitUntil(dialog.isActiveWindow)
        planned.scan("000019\r")
        assert (dialog.isVisible(), dialog.age.text()) == (True, "")
        planned.type("~4 y\r")

    on_dialog(scan_then_type)
    planned.screen.unit.ask_same_age()
    planned.settle()
    assert (planned.decision.state.ages["RLY"], len(planned.decision.state.estimated)) == (1460, 11)


def test_unrecorded_work_survives_the_next_scan_and_a_crash(planned, start):
    before = planned.decision
    planned.scan("SN-00417\r")
    assert planned.screen.top.unfinished_button.text().endswith("1")
    planned.scan("000417\r")
    assert planned.decision == before
    planned.window.hide()  # never closed, so only what was saved along the way is there
    assert start().decision == before


def test_work_without_a_serial_is_not_overwritten_by_later_work_without_one(technician):
    technician.click_box("FAN", on_age=True)
    technician.type("4 y\r")
    technician.scan("000417\r")
    technician.scan("UNKNOWN-9\r")
    technician.click_box("RLY")
    assert [(v.failed, v.typed_ages) for v in technician.bench.unrecorded.visits if not v.serial] == [
        ({"RLY"}, {}),
        (set(), {"FAN": "4 y"}),
    ]


def test_a_held_key_is_not_a_scan(technician, qtbot):
    field = technician.screen.unit.find_field
    field.setFocus()
    for repeat in (False, True, True, True, True):
        event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_0, Qt.KeyboardModifier.NoModifier, "0", repeat)
        QApplication.sendEvent(field, event)
    qtbot.waitUntil(lambda: field.text() == "00000")


def test_failures_marked_before_the_scan_stay_marked(technician):
    technician.click_box("FAN")
    technician.scan("000417\r")
    technician.type("1000\r")
    assert (technician.decision.state.failed, technician.decision.state.ages["RLY"]) == ({"FAN"}, 3000)
    assert "Cooling fan" in technician.screen.banner.text()
    assert [visit.serial for visit in technician.bench.unrecorded.visits] == ["000417"]
    technician.scan("SN-00417\r")
    assert not technician.bench.visit.failed


def test_a_serial_that_a_label_holds_is_offered_and_keeps_the_marks(technician):
    technician.click_box("FAN")
    technician.scan("(8004)9506000SN-00417\r")
    technician.click_offer("SN-00417")
    assert (technician.bench.visit.serial, technician.bench.visit.failed) == ("SN-00417", {"FAN"})


def test_a_part_number_chooses_the_type_and_is_never_a_new_unit(planned, store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "ZZ-900"}), author, "Z1")
    planned.bench.workspace.records_changed.emit()
    planned.settle()
    planned.scan("ZZ-900\r")
    assert (planned.screen.top.types.currentData(), planned.screen.top.serial.text()) == ("ZZ-900", "")
    assert list(planned.offers()) == ["Back to 000417"]


def test_a_job_card_can_be_scanned_for_the_unit_and_then_finds_it(planned):
    before = planned.decision
    planned.scan("RMA-20417\r")
    planned.click_offer("Job number of 000417")
    assert (planned.decision, planned.bench.visit.job) == (before, "RMA-20417")
    planned.scan("SN-00417\r")
    planned.scan("RMA-20417\r")
    assert planned.decision == before


def test_a_second_job_card_says_which_number_it_would_replace(planned):
    planned.scan("RMA-20417\r")
    planned.click_offer("Job number of 000417")
    planned.scan("RMA-55555\r")
    planned.click_offer("Job number of 000417, in place of RMA-20417")
    assert planned.bench.visit.job == "RMA-55555"
