import threading
from datetime import date, timedelta

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QLineEdit

from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_gui.bench.age_table import AGE_COLUMN, SOURCE_COLUMN
from tests.drives import drive
from tests.scans import SCANS
from tests.visits import add_unit


def test_each_kind_of_scan_holds_as_key_events_in_an_open_age_field(technician, store, psu, author):
    scans = SCANS[::4]  # the scanner's own tests send them all
    for serial in {serial for _, serial in scans if serial} - {"000417", "SN-00417"}:
        add_unit(store, psu, author, serial)
    for scan, serial in scans:
        technician.screen.top.serial.abandoned.emit()
        before = technician.bench.visit.serial
        technician.show_list()
        technician.click_cell(technician.table, 0, AGE_COLUMN)
        assert technician.table.open_editor().hasFocus()
        technician.scan(scan)
        assert technician.bench.visit.serial == (serial or before), scan
        assert bool(technician.screen.banner.text() or technician.offers()) == (serial is None), scan
    assert technician.bench.unrecorded.visits == []


def test_a_scan_selects_the_type_and_shows_where_each_age_came_from(technician, store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "ZZ-9"}), author, "Z1")
    technician.bench.workspace.records_changed.emit()
    technician.scan("z1\r")
    assert technician.screen.top.type_name.text().startswith("ZZ-9")
    assert technician.decision is None
    assert technician.panel.last_stay.run_time.hasFocus()
    technician.show_list()
    sources = [row[SOURCE_COLUMN] for row in technician.table.texts()[:2]]
    assert sources == ["Replaced 2020-07-01", "Original, 2015-01-01"]


def test_a_scan_presses_no_button_and_marks_nothing(planned):
    for scan in ["SN-00417\r\n", "+A999PUMP10/$$+7AB1238 "]:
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


def test_one_serial_under_two_part_numbers_asks(technician, store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "PSU-12"}), author, "000417")
    technician.scan("000417\r")
    assert technician.bench.visit.serial == ""
    technician.click_offer("Open 000417 (PSU-12)")
    assert technician.bench.visit.key[:2] == ("PSU-12", "000417")


def test_a_new_unit_takes_over_the_entries_made_before_its_scan(technician):
    technician.click_box("FAN")
    technician.scan("NEW-1\r")
    technician.click_offer("Add it as a unit")
    assert [(visit.serial, visit.failed) for visit in technician.bench.unrecorded.visits] == [
        ("NEW-1", {"FAN"})
    ]


def test_an_unknown_scan_pauses_the_unit_until_it_is_answered(planned):
    before = planned.decision
    planned.scan("NEW-1\r")
    assert (planned.headline, planned.decision, planned.diagram.isEnabled()) == (
        "NEW-1 is not on file.",
        None,
        False,
    )
    planned.press(Qt.Key.Key_Escape)
    assert (planned.decision, planned.screen.top.serial.text()) == (before, "000417")
    planned.scan("NEW-1\r")
    planned.click_offer("Add it as a unit")
    assert (planned.bench.visit.serial, planned.bench.visit.has_work) == ("NEW-1", False)


def test_a_new_units_type_can_be_put_right(technician, store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "ZZ-900"}), author, "Z1")
    technician.bench.workspace.records_changed.emit()
    technician.scan("NEW-1\r")
    technician.click_offer("Add it as a unit of PSU-11")
    technician.screen.top.types.setFocus()
    technician.press(Qt.Key.Key_Down)
    assert technician.bench.visit.key[:2] == ("ZZ-900", "new-1")


def test_a_parts_barcode_or_a_half_typed_serial_leaves_the_unit_and_its_plan(planned):
    for scan in ["BULK\r", "1PBULK\r", "010950600013435210L7\r", "PSU-11\r"]:
        before = planned.decision
        planned.scan(scan)
        assert (planned.decision, planned.screen.top.serial.text()) == (before, "000417")
        assert "000417 stays on the bench" in planned.screen.banner.text()
    before = planned.decision
    planned.screen.top.serial.setFocus()
    planned.type("9")
    assert (planned.decision, planned.panel.record_button.isEnabled()) == (None, False)
    planned.press(Qt.Key.Key_Escape)
    assert (planned.decision, planned.screen.top.serial.text()) == (before, "000417")


def test_the_number_of_an_imported_open_job_opens_its_unit_with_the_complaint(start, store, psu, author):
    came_in = date.today() - timedelta(2)
    job = Repair(came_in, job="RMA-7", fault="No output", from_job_log=True)
    add_unit(store, psu, author, "000500", [Stay(came_in - timedelta(900), came_in), job])
    technician = start()
    technician.scan("RMA-7\r")
    assert (technician.bench.visit.serial, technician.headline) == ("000500", "What failed?")
    assert technician.panel.fault.complaint.text() == "No output"


def test_a_doubted_stay_can_be_used_by_keyboard_but_not_once_it_is_retyped(technician):
    technician.scan("000417\r")
    technician.type("9000\r")
    technician.type("\t" * 4)
    assert QApplication.focusWidget().text() == "Use it anyway"
    form = technician.panel.last_stay
    form.run_time.setFocus()
    technician.press(Qt.Key.Key_Backspace)
    assert not form.banner.isVisible()


def test_unrecorded_work_survives_the_next_scan_and_a_crash(planned, start):
    before = planned.decision
    planned.scan("SN-00417\r")
    assert planned.screen.top.unfinished_button.text().endswith("1")
    planned.scan("000417\r")
    assert planned.decision == before
    planned.window.hide()  # never closed, so only what was saved along the way is there
    assert start().decision == before


def test_a_held_key_is_not_a_scan(technician, qtbot):
    technician.click(technician.panel.empty.trial_button)
    field = technician.panel.age.age
    field.setFocus()
    for repeat in (False, True, True, True, True):
        event = QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_0, Qt.KeyboardModifier.NoModifier, "0", repeat)
        QApplication.sendEvent(field, event)
    qtbot.waitUntil(lambda: field.text() == "00000")


def test_an_empty_bench_has_no_field_but_the_serial_until_a_trial_is_asked_for(technician):
    fields = technician.panel.findChildren(QLineEdit)
    assert (technician.headline, any(map(QLineEdit.isVisible, fields))) == ("Scan a unit", False)
    technician.click(technician.panel.empty.trial_button)
    technician.type("2016\r")
    assert (technician.headline, technician.screen.unit.time_text.text()) == ("What failed?", "Built 2016")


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
    technician.click_offer("Open SN-00417")
    assert (technician.bench.visit.serial, technician.bench.visit.failed) == ("SN-00417", {"FAN"})


def test_a_part_number_chooses_the_type_of_an_empty_bench_and_is_never_a_new_unit(
    technician, store, psu, author
):
    add_unit(store, psu.model_copy(update={"part_number": "ZZ-900"}), author, "Z1")
    technician.bench.workspace.records_changed.emit()
    technician.settle()
    technician.scan("ZZ-900\r")
    top = technician.screen.top
    assert (top.types.currentData(), top.serial.text(), technician.offers()) == ("ZZ-900", "", {})


def test_a_job_card_then_finds_its_unit_and_a_garbled_scan_offers_the_known_serial(planned):
    before = planned.decision
    planned.scan("RMA-20417\r")
    planned.click_offer("Use it as the job number of 000417")
    assert (planned.decision, planned.bench.visit.job) == (before, "RMA-20417")
    planned.scan("SN-00417\r")
    planned.scan("RMA-20417\r")
    assert planned.decision == before
    planned.scan("SN)àà'&è\r")
    assert (planned.bench.visit.serial, planned.decision) == ("000417", None)
    assert "keyboard layouts" in planned.headline
    planned.click_offer("Open SN-00417")
    assert planned.bench.visit.serial == "SN-00417"


def test_a_unit_scanned_while_the_sample_loads_opens_once_it_is_there(technician, store, psu, author, qtbot):
    loaded, sources = threading.Event(), technician.screen.sources
    sources._worker.start(lambda _: loaded.wait(30), lambda _: sources.sample_loaded.emit())
    technician.screen.scan("VL00042")
    qtbot.waitUntil(lambda: "still loading" in technician.screen.banner.text(), timeout=30_000)
    add_unit(store, psu, author, "VL00042")
    loaded.set()
    technician.settle()
    assert technician.bench.visit.serial == "VL00042"


def test_an_unknown_unit_is_offered_as_the_type_of_similar_serials(planned, store, author):
    add_unit(store, drive(), author, "DR00077")
    planned.window.workspace.records_changed.emit()
    planned.settle()
    planned.scan("DR00777\r")
    assert "Add it as a unit of DRIVE-1" in planned.offers()
    (other,) = planned.offers()["Add it as another type"].menu().actions()
    other.trigger()
    planned.settle()
    assert (planned.bench.visit.serial, planned.bench.visit.part_number) == ("DR00777", "PSU-11")


def test_an_unknown_scan_is_asked_about_even_before_the_bench_has_read_its_types(start, store, psu, author):
    technician = start(painted=False)
    add_unit(store, psu, author, "000417")
    technician.window.workspace.records_changed.emit()
    technician.screen.scan("NEW-77")
    technician.settle()
    assert (technician.screen.welcome.isVisible(), technician.headline) == (False, "NEW-77 is not on file.")
