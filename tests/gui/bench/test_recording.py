from datetime import date, timedelta

import pytest
from PySide6.QtCore import Qt

from oppmaint_core import i18n
from oppmaint_core.history.decisions.final_tests import final_test_of
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.model.reading import Reading
from oppmaint_core.workflows.reports.api import work_in_brief
from tests.core.workflows.reports.test_signing import Marking
from tests.drives import drive
from tests.paperwork import list_decisions, reprint, text_of
from tests.small_display import assert_fits
from tests.visits import add_unit, repair_only


def recorded(store):
    return [RecordedDecision.of(record) for record in store.of_kind("decision")]


def record(technician, on_dialog, fill):
    def work(dialog):
        dialog.technician.setEditText("Zoë <b>")
        fill(dialog)
        technician.click(dialog.ok_button)

    on_dialog(work)
    technician.click(technician.panel.record_button)


def test_what_was_really_replaced_is_stored_with_the_reason(planned, on_dialog, store, psu):
    advice = planned.decision.recommended.replace

    def keep_the_relay(dialog):
        planned.double_click(dialog.parts.ticks["RLY"])
        dialog.floor_reason.setText("Needed urgently")
        planned.click(dialog.ok_button)
        assert "why" in dialog.banner.text()
        dialog.reason.setEditText("Part not available")

    record(planned, on_dialog, keep_the_relay)
    (decision,) = recorded(store)
    summary = decision.summary
    assert (summary.recommended.replace, set(advice) - set(summary.done.replace)) == (advice, {"RLY"})
    assert (summary.reason, decision.record.person) == ("Part not available", "Zoë <b>")
    ages = unit_timeline(store, psu, "000417").ages()
    assert (ages["AUX"], ages["BULK"], ages["RLY"]) == (0, 0, 3000)
    assert planned.screen.banner.text() == "000417 is recorded: Repaired. No final test is on file yet."
    assert (planned.bench.visit.serial, planned.bench.unrecorded.visits) == ("", [])
    assert planned.bench.workspace.settings.get("technicians", []) == ["Zoë <b>"]


def test_a_reason_that_the_bench_offered_is_stored_as_its_code_and_shown_in_the_readers_language(
    planned, on_dialog, store, monkeypatch
):
    def keep_the_relay(dialog):
        planned.click(dialog.parts.ticks["RLY"])
        dialog.reason.setCurrentText("fr:Part not available")
        dialog.floor_reason.setText("Urgent")

    monkeypatch.setattr(i18n, "_catalogue", lambda _: Marking("fr:"))
    record(planned, on_dialog, keep_the_relay)
    (decision,) = recorded(store)
    assert decision.summary.reason == "Part not available"
    assert "advice: fr:Part not available" in text_of(reprint(store, decision))


def test_a_scan_does_not_press_record_and_a_part_that_was_not_advised_can_be_added(planned, on_dialog, store):
    def scan_into_it(dialog):
        planned.qtbot.waitUntil(dialog.isActiveWindow)
        dialog.technician.setEditText("Zoë")
        planned.scan("SN-00417\r")
        assert (dialog.technician.name(), "ignored" in dialog.banner.text()) == ("Zoë", True)

    on_dialog(scan_into_it)
    planned.click(planned.panel.record_button)
    assert (recorded(store), planned.bench.visit.failed) == ([], {"AUX"})

    def add(dialog):
        dialog.parts.others.choose("CTRL")
        dialog.parts.others.activated.emit(0)
        dialog.reason.setEditText("Scorched")

    record(planned, on_dialog, add)
    assert "CTRL" in recorded(store)[0].summary.done.replace


def test_a_correction_is_left_unfinished_taken_up_again_and_recorded(planned, on_dialog, store, psu, settle):
    def correct():
        planned.bench.workspace.correction_requested.emit(recorded(store)[0])
        settle()

    record(planned, on_dialog, lambda dialog: None)
    correct()
    planned.click_box("SENS")
    planned.scan("000417\r")
    assert "A correction of this unit waits" in planned.notice
    correct()
    assert planned.bench.visit.failed == {"AUX", "SENS"}
    assert "Correcting the repair" in planned.notice

    def explain(dialog):
        dialog.correction.setText("The sensor had failed too")
        dialog.reason.setEditText("As done")
        dialog.floor_reason.setText("As done")

    record(planned, on_dialog, explain)
    first, second = recorded(store)
    ages = unit_timeline(store, psu, "000417").ages()
    assert (first.record.id in second.record.supersedes, ages["SENS"], ages["CTRL"]) == (True, 0, 3000)


def test_a_usual_repair_is_a_scan_a_click_record_and_enter(start, store, psu, author, on_dialog):
    today = date.today()
    add_unit(store, psu, author, "000500", [Stay(today - timedelta(900), today - timedelta(5), open=True)])
    technician = start()
    technician.screen.top.technician.setEditText("Zoë")
    technician.scan("000500\r")
    technician.click_box("AUX")
    on_dialog(lambda dialog: technician.type("\r"))
    technician.click(technician.panel.record_button)
    assert [each.record.person for each in recorded(store)] == ["Zoë"]
    assert unit_timeline(store, psu, "000500").ages()["CTRL"] == 900


def test_releasing_under_the_floor_needs_a_reason(planned, on_dialog, store):
    def release(dialog):
        assert dialog.floor_reason.isVisible()
        planned.click(dialog.ok_button)
        assert ("below the target" in dialog.banner.text(), recorded(store)) == (True, [])
        planned.type("Urgent\t")

    planned.choose("BULK", "Out of stock")
    assert not planned.decision.chosen.meets_floor
    record(planned, on_dialog, release)
    assert recorded(store)[0].summary.details.floor_reason == "Urgent"
    assert list_decisions(store)[0].chance_too_low


def test_no_reason_has_to_be_typed_when_no_repair_can_reach_the_floor(start, store, psu, author, on_dialog):
    add_unit(
        store, psu.with_policy(psu.policy.model_copy(update={"min_reliability": 0.999})), author, "000500"
    )
    technician = start()
    technician.scan("000500\r")
    technician.type("1000\r")
    technician.click_box("AUX")
    asked, tone = [], technician.panel.answer.basis.property("role")
    record(technician, on_dialog, lambda dialog: asked.append(dialog.floor_reason.isVisible()))
    (listed,) = list_decisions(store)
    assert listed.summary.details.floor_reason == "No repair meets the target"
    assert (asked, tone, listed.under_floor, listed.chance_too_low) == ([False], "muted", True, False)


def test_an_assembly_is_swapped_or_repaired_and_only_what_is_fitted_is_ticked(
    start, store, author, on_dialog
):
    add_unit(store, drive(CAP={"inside": "BOARD", "positions": ("C1", "C2", "C5", "C6")}), author, "D1")
    technician = start()
    technician.scan("D1\r")
    technician.type("100\r")
    technician.click_box("CAP")
    technician.pick("Capacitor C5")
    technician.choose("BOARD", "Replace it too")
    assert technician.headline == "Swap the whole assembly"

    def look(dialog):
        assert [
            piece for piece, tick in dialog.parts.ticks.items() if tick.isChecked() and "FAN" not in piece
        ] == ["BOARD"]
        technician.click(dialog.parts.ticks["BOARD"])
        assert dialog.parts.ticks["CAP#3"].isChecked()

    on_dialog(look)
    technician.click(technician.panel.record_button)
    assert technician.decision.fitted - {"FAN#1", "FAN#2"} == {"CAP#3"}


def test_the_job_date_notes_and_lots_are_scanned_or_typed_and_stored(planned, on_dialog, store):
    yesterday = date.today() - timedelta(1)

    def paperwork(dialog):
        dialog.job.job.setFocus()
        planned.scan("RMA-7001\r")
        planned.type(f"\tDead\t{yesterday}\tBurnt track")
        dialog.parts.lots["FAN"].setFocus()
        planned.scan("010950600013435210L7\r")
        planned.scan("LOT-88\r")

    record(planned, on_dialog, paperwork)
    summary = recorded(store)[0].summary
    assert (summary.day, summary.details.job, summary.details.notes) == (yesterday, "RMA-7001", "Burnt track")
    assert summary.details.lots == {"FAN": "L7", "BULK": "LOT-88"}


def test_cancel_keeps_all_that_was_entered(planned, on_dialog):
    def fill(dialog):
        planned.click(dialog.parts.ticks["RLY"])
        dialog.job.job.setText("RMA-1")
        dialog.reason.setEditText("None left")
        dialog.parts.lots["AUX"].setText("L7")
        dialog.test.failed.click()
        dialog.technician.setEditText("Ana")

    def read(dialog):
        ticked, lot = dialog.parts.ticks["RLY"].isChecked(), dialog.parts.lots["AUX"].text()
        found.extend(
            (ticked, lot, dialog.job.job.text(), dialog.reason.currentText(), dialog.test.failed.isChecked())
        )

    found = []
    for action in (fill, read):
        on_dialog(action)
        planned.click(planned.panel.record_button)
    assert found == [False, "L7", "RMA-1", "None left", True]
    assert ("RLY" in planned.decision.renewed, planned.screen.top.technician.name()) == (False, "Ana")


def test_a_date_that_changes_the_ages_goes_back_to_the_plan(start, store, psu, author, on_dialog):
    today = date.today()
    add_unit(store, psu, author, "000500", [Stay(today - timedelta(900), today - timedelta(30), open=True)])
    technician = start()
    technician.scan("000500\r")
    technician.click_box("AUX")
    record(technician, on_dialog, lambda dialog: dialog.job.day.set_value(today - timedelta(10)))
    assert (recorded(store), technician.decision.state.ages["CTRL"]) == ([], 890)
    assert "Not recorded yet" in technician.screen.banner.text()


def test_a_used_spare_has_its_own_age_and_price_and_a_mended_part_keeps_its_age(
    planned, on_dialog, store, psu
):
    on_dialog(lambda dialog: planned.type("1 y\t12,5\r"))
    new_price = planned.decision.corrective.cost.parts
    planned.choose("AUX", "Fit a used part")
    assert planned.decision.corrective.cost.parts == new_price - psu.by_id()["AUX"].cost + 12.5
    planned.choose("CTRL", "Failed, and mended")
    record(planned, on_dialog, lambda dialog: dialog.floor_reason.setText("Urgent"))
    timeline = unit_timeline(store, psu, "000417")
    assert (timeline.ages()["AUX"], timeline.ages()["CTRL"]) == (365, 3000)
    assert timeline.lives["CTRL"][0].ending == "failed"
    assert recorded(store)[0].summary.details.used_prices == {"AUX": 12.5}


def test_a_repair_waits_for_parts_and_is_finished_on_a_later_scan(planned, on_dialog, store, psu):
    planned.choose("AUX", "Out of stock")
    assert planned.headline == "This repair must wait"
    record(planned, on_dialog, lambda dialog: dialog.job.job.setText("RMA-7"))
    assert recorded(store)[0].summary.details.outcome == "waiting"
    assert unit_timeline(store, psu, "000417").ages()["AUX"] == 3000
    assert planned.screen.top.unfinished_button.text().endswith("1")
    planned.scan("RMA-7\r")
    planned.click(planned.panel.answer.stock_button)
    record(planned, on_dialog, lambda dialog: dialog.test.passed.click())
    ages = unit_timeline(store, psu, "000417").ages()
    assert (ages["AUX"], ages["CTRL"], planned.screen.top.unfinished_button.isVisible()) == (0, 3000, False)


def test_a_unit_repaired_today_says_so_and_takes_a_failure_at_final_test(planned, on_dialog, store, psu):
    record(planned, on_dialog, lambda dialog: dialog.job.job.setText("RMA-7"))
    planned.scan("000417\r")
    assert ("by Zoë <b>" in planned.notice, planned.headline) == (True, "No final test is on file yet")
    planned.click_box("GATE")
    assert planned.bench.workspace.bench_snapshot.details.job == "RMA-7"
    record(planned, on_dialog, lambda dialog: None)
    timeline = unit_timeline(store, psu, "000417")
    assert [(d.summary.details.final_test, d.summary.details.job) for d in recorded(store)] == [
        (False, "RMA-7"),
        (True, "RMA-7"),
    ]
    assert (timeline.ages()["GATE"], timeline.ages()["CTRL"], timeline.repair_count()) == (0, 3000, 2)


def test_a_repair_that_was_sent_back_is_reopened_from_its_scan(planned, on_dialog, store):
    record(planned, on_dialog, lambda dialog: None)
    mark_reviewed(store, [recorded(store)[0].record], Author("Office", "Sam"), "Sensor too", send_back=True)
    planned.scan("000417\r")
    assert "Sam sent this repair back" in planned.notice
    planned.click_offer("Correct that record", planned.screen.unit.notices)
    planned.click_box("SENS")

    def explain(dialog):
        dialog.correction.setText("Sensor replaced")
        dialog.test.passed.click()
        dialog.reason.setEditText("As done")

    record(planned, on_dialog, explain)
    assert recorded(store)[1].summary.details.reopened == "sent_back"
    assert not planned.screen.top.unfinished_button.isVisible()


def test_no_name_is_filled_in_for_someone_else(planned, on_dialog, store, start):
    record(planned, on_dialog, lambda dialog: None)
    assert planned.screen.top.technician.name() == "Zoë <b>"
    planned.window.hide()
    later, names = start(), []
    assert later.screen.top.technician.name() == ""
    later.screen.top.technician.setEditText("Yusuf")
    later.bench.workspace.correction_requested.emit(recorded(store)[0])
    later.settle()
    on_dialog(lambda dialog: names.append(dialog.technician.name()))
    later.click(later.panel.record_button)
    assert names == [""]


def test_a_reopened_repair_picks_only_the_parts_that_are_not_in_yet(technician, workspace, store, author):
    recorded = repair_only(store, author, "000417", "AUX", days=100)
    workspace.correction_requested.emit(recorded)
    technician.settle()
    technician.click_box("RLY")
    picks = [row[-1] for row in technician.open_tab("Work order").table.texts() if row[-1]]
    assert sorted(picks) == ["1 × RLY", "Already fitted"]
    assert workspace.bench_snapshot.details.already_fitted == ("AUX",)


def test_a_lot_scanned_just_before_record_is_not_lost(planned, on_dialog, store, qtbot):
    def scan_and_record_at_once(dialog):
        dialog.technician.setEditText("Technician A")
        dialog.parts.lots["FAN"].take_scan("LOT-88")
        dialog.ok_button.click()
        qtbot.waitUntil(lambda: bool(dialog.recorded), timeout=60_000)

    on_dialog(scan_and_record_at_once)
    planned.click(planned.panel.record_button)
    assert recorded(store)[0].summary.details.lots == {"FAN": "LOT-88"}


def test_a_scrapped_unit_gets_no_advice_and_shows_what_had_failed(planned, on_dialog, store, psu):
    record(planned, on_dialog, lambda dialog: dialog.outcomes.choose("scrapped"))
    planned.scan("000417\r")
    actions = {name: box.look.action for name, box in planned.diagram.boxes.items() if box.look.action}
    assert (planned.headline, planned.options, actions) == ("This unit was scrapped.", {}, {"AUX": "failed"})
    planned.click(planned.panel.answer.revive_button)
    record(planned, on_dialog, lambda dialog: None)
    assert unit_timeline(store, psu, "000417").whereabouts == "repaired"


def test_before_a_click_there_is_a_question_and_no_plan_to_record(technician):
    technician.scan("000417\r")
    technician.type("1000\r")
    assert (technician.headline, technician.panel.record_button.isEnabled()) == ("What failed?", False)
    assert {box.look.action for box in technician.diagram.boxes.values()} == {None}
    first = technician.panel.fault.suspects[0]
    assert technician.diagram.boxes[first.component].look.tag == "check"
    technician.double_click(first)
    assert (technician.state.failed, technician.decision.overridden) == ({first.component}, False)


def test_the_hints_follow_a_complaint_as_it_is_typed_and_a_click_marks_the_part_that_it_began_on(technician):
    technician.scan("000417\r")
    technician.type("1000\r")
    fault = technician.panel.fault
    fault.complaint.setFocus()
    technician.type("Hums ")
    technician.qtbot.waitUntil(lambda: technician.bench.visit.complaint == "Hums", timeout=60_000)
    technician.settle()
    technician.type("loudly")
    first, seen = fault.suspects[0], fault.suspects[0].component
    technician.qtbot.mousePress(first, Qt.MouseButton.LeftButton)
    fault.complaint.editingFinished.emit()
    assert first.isVisible()
    first.component = "CONN"  # as if a new hint came while the button was down
    technician.qtbot.mouseRelease(first, Qt.MouseButton.LeftButton)
    assert (technician.bench.visit.complaint, technician.bench.visit.failed) == ("Hums loudly", {seen})


@pytest.mark.parametrize(
    ("choice", "outcome"), [("No fault found", "no_fault"), ("Not on the diagram", "repaired")]
)
def test_no_fault_found_is_a_choice_and_an_outcome_of_its_own(technician, on_dialog, store, choice, outcome):
    technician.scan("000417\r")
    technician.type("1000\r")
    technician.panel.fault.complaint.setFocus()
    technician.type("Trips at start\r")
    technician.click_offer(choice, technician.panel.fault)
    record(technician, on_dialog, lambda dialog: None)
    details = recorded(store)[0].summary.details
    assert (details.outcome, details.unlisted_fault) == (outcome, outcome == "repaired")
    assert (details.complaint, details.test) == ("Trips at start", None)
    assert work_in_brief(list_decisions(store)[0]).startswith(choice)


@pytest.fixture
def tested(start, store, psu, author):
    """A unit whose type lists a reading, scanned by a label that holds its device identifier."""
    add_unit(
        store,
        psu.model_copy(update={"readings": (Reading(name="Leakage", unit="µA", high=500),)}),
        author,
        "AB1234",
    )
    technician = start()
    technician.scan("010950600013435221AB1234\r")
    technician.type("1000\r")
    technician.click_box("AUX")
    return technician


def test_record_takes_the_final_test_and_the_device_identifier(tested, on_dialog, store):
    def measure(dialog):
        dialog.test.readings["Leakage"].setText("612")
        for result, refusal in ((dialog.test.not_yet, "whether"), (dialog.test.passed, "Outside its limits")):
            result.click()
            tested.click(dialog.ok_button)
            assert refusal in dialog.banner.text()
        dialog.test.readings["Leakage"].setText("61,2")
        assert_fits(dialog)

    record(tested, on_dialog, measure)
    details = recorded(store)[0].summary.details
    assert (details.device_id, details.test.passed, details.test.tester) == (
        "09506000134352",
        True,
        "Zoë <b>",
    )
    assert [(each.value, each.unit) for each in details.test.readings] == [(61.2, "µA")]


def test_a_final_test_is_added_later_and_a_failure_keeps_the_unit_on_the_bench(tested, on_dialog, store):
    def fail(dialog):
        dialog.tester.setEditText("Yusuf")
        dialog.fields.failed.click()
        tested.click(dialog.ok_button)

    record(tested, on_dialog, lambda dialog: None)
    tested.scan("AB1234\r")
    on_dialog(fail)
    tested.click(tested.panel.fault.test_button)
    (repair,) = recorded(store)
    assert final_test_of(repair, store.of_unit("PSU-11", "AB1234")).tester == "Yusuf"
    assert (tested.bench.visit.serial, tested.headline) == ("AB1234", "It failed its final test")


def test_a_pass_without_a_reading_is_confirmed_and_its_copy_is_a_scan_away(tested, on_dialog, store):
    def pass_unmeasured(dialog):
        dialog.test.passed.click()
        on_dialog(lambda question: seen.append(question.text()))
        tested.click(dialog.ok_button)
        assert (recorded(store), dialog.focusWidget()) == ([], dialog.test.readings["Leakage"])
        on_dialog(lambda question: tested.click_offer("Record it anyway", question))

    def read_title(preview):
        tested.settle()
        seen.append(preview.windowTitle())

    seen = []
    record(tested, on_dialog, pass_unmeasured)
    tested.scan("AB1234\r")
    on_dialog(read_title)
    tested.click_offer("Customer's copy", tested.screen.unit.notices)
    assert (seen[0], "Service report" in seen[1]) == ("Passed, but with no reading for: Leakage.", True)


def test_a_meter_that_ends_a_reading_with_enter_does_not_press_record(tested, on_dialog, store):
    def measure(dialog):
        tested.qtbot.waitUntil(dialog.isActiveWindow)
        dialog.test.passed.click()
        dialog.test.readings["Leakage"].setFocus()
        tested.scan("61.2\r")
        assert (dialog.test.tester.hasFocus(), recorded(store)) == (True, [])

    record(tested, on_dialog, measure)
    assert [each.value for each in recorded(store)[0].summary.details.test.readings] == [61.2]


def test_waiting_that_was_offered_and_cancelled_is_not_the_outcome(planned, on_dialog):
    offered = []

    def cancel(dialog):
        offered.append(dialog.outcomes.currentData())
        dialog.reject()

    planned.mark("BULK", "out_of_stock")
    on_dialog(cancel)
    planned.click_offer("Wait for parts…", planned.screen.unit.notices)
    on_dialog(cancel)
    planned.click(planned.panel.record_button)
    assert offered == ["waiting", "repaired"]
