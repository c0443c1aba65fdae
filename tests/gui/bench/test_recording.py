from datetime import date, timedelta

from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.workflows.reports.api import work_order
from tests.paperwork import tables_of, text_of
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
        table = dialog.work.table
        planned.click_cell(table, [row[1] for row in table.texts()].index("Inrush relay"), 0)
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
    assert decision.number in planned.screen.banner.text()
    assert (planned.bench.visit.serial, planned.bench.unrecorded.visits) == ("", [])
    assert planned.bench.workspace.settings.get("technicians", []) == ["Zoë <b>"]


def test_a_scan_does_not_press_record(planned, on_dialog, store):
    def scan_into_it(dialog):
        planned.qtbot.waitUntil(dialog.isActiveWindow)
        dialog.technician.setEditText("Zoë")
        planned.scan("SN-00417\r")
        assert (dialog.technician.name(), "ignored" in dialog.banner.text()) == ("Zoë", True)

    on_dialog(scan_into_it)
    planned.click(planned.panel.record_button)
    assert (recorded(store), planned.bench.visit.failed) == ([], {"AUX"})


def test_a_record_is_corrected_on_the_bench(planned, on_dialog, store, psu, settle):
    record(planned, on_dialog, lambda dialog: None)
    planned.bench.workspace.correction_requested.emit(recorded(store)[0])
    settle()
    planned.click_box("SENS")

    def explain(dialog):
        dialog.correction.setText("The sensor had failed too")
        dialog.reason.setEditText("As done")
        dialog.floor_reason.setText("As done")

    record(planned, on_dialog, explain)
    first, second = recorded(store)
    assert first.record.id in second.record.supersedes
    ages = unit_timeline(store, psu, "000417").ages()
    assert (ages["SENS"], ages["CTRL"]) == (0, 3000)


def test_an_unfinished_correction_is_named_and_taken_up_again(planned, on_dialog, store, settle):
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
    assert "Correcting decision" in planned.notice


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
        assert ("under the floor" in dialog.banner.text(), recorded(store)) == (True, [])
        planned.type("Urgent\t")

    planned.choose("BULK", "Out of stock")
    assert not planned.decision.chosen.meets_floor
    record(planned, on_dialog, release)
    assert recorded(store)[0].summary.details.floor_reason == "Urgent"


def test_the_job_date_notes_and_lots_are_scanned_or_typed_and_stored(planned, on_dialog, store):
    yesterday = date.today() - timedelta(1)

    def paperwork(dialog):
        dialog.tabs.setCurrentWidget(dialog.job)
        dialog.job.job.setFocus()
        planned.scan("RMA-7001\r")
        planned.type(f"\t{yesterday}\tBurnt track")
        dialog.tabs.setCurrentWidget(dialog.lots)
        dialog.lots.setFocus()
        planned.scan("010950600013435210L7\r")
        planned.scan("LOT-88\r")

    record(planned, on_dialog, paperwork)
    summary = recorded(store)[0].summary
    assert (summary.day, summary.details.job, summary.details.notes) == (yesterday, "RMA-7001", "Burnt track")
    assert summary.details.lots == {"FAN": "L7", "BULK": "LOT-88"}


def test_cancel_keeps_the_paperwork(planned, on_dialog):
    on_dialog(lambda dialog: dialog.job.job.setText("RMA-1"))
    planned.click(planned.panel.record_button)
    assert "RMA-1" in planned.screen.status.job_button.text()


def test_a_date_that_changes_the_ages_goes_back_to_the_plan(start, store, psu, author, on_dialog):
    today = date.today()
    add_unit(store, psu, author, "000500", [Stay(today - timedelta(900), today - timedelta(30), open=True)])
    technician = start()
    technician.scan("000500\r")
    record(technician, on_dialog, lambda dialog: dialog.job.day.set_value(today - timedelta(10)))
    assert (recorded(store), technician.decision.state.ages["CTRL"]) == ([], 890)
    assert "Not recorded yet" in technician.screen.banner.text()


def test_a_used_spare_and_a_mended_part_keep_their_ages(planned, on_dialog, store, psu):
    on_dialog(lambda dialog: planned.type("1 y\r"))
    planned.choose("AUX", "Fit a used spare")
    planned.choose("CTRL", "Failed, and mended")
    record(planned, on_dialog, lambda dialog: dialog.floor_reason.setText("Urgent"))
    timeline = unit_timeline(store, psu, "000417")
    assert (timeline.ages()["AUX"], timeline.ages()["CTRL"]) == (365, 3000)
    assert timeline.lives["CTRL"][0].ending == "failed"


def test_a_repair_waits_for_parts_and_is_finished_on_a_later_scan(planned, on_dialog, store, psu):
    planned.choose("AUX", "Out of stock")
    record(planned, on_dialog, lambda dialog: None)
    assert recorded(store)[0].summary.details.outcome == "waiting"
    assert unit_timeline(store, psu, "000417").ages()["AUX"] == 3000
    assert planned.screen.top.unfinished_button.text().endswith("1")
    planned.scan("000417\r")
    planned.click_offer("The parts have come", planned.screen.unit.notice)
    record(planned, on_dialog, lambda dialog: None)
    ages = unit_timeline(store, psu, "000417").ages()
    assert (ages["AUX"], ages["CTRL"], planned.screen.top.unfinished_button.isVisible()) == (0, 3000, False)


def test_a_unit_repaired_today_says_so_and_takes_a_failure_at_final_test(planned, on_dialog, store, psu):
    record(planned, on_dialog, lambda dialog: None)
    planned.scan("000417\r")
    assert "Repaired today by Zoë <b>" in planned.notice
    planned.click_box("GATE")
    record(planned, on_dialog, lambda dialog: None)
    timeline = unit_timeline(store, psu, "000417")
    assert [each.summary.details.final_test for each in recorded(store)] == [False, True]
    assert (timeline.ages()["GATE"], timeline.ages()["CTRL"], timeline.repair_count()) == (0, 3000, 2)


def test_a_repair_that_was_sent_back_is_reopened_from_its_scan(planned, on_dialog, store):
    record(planned, on_dialog, lambda dialog: None)
    mark_reviewed(store, [recorded(store)[0].record], Author("Office", "Sam"), "Sensor too", send_back=True)
    planned.scan("000417\r")
    assert "Sam sent decision" in planned.notice
    planned.click_offer("Reopen it", planned.screen.unit.notice)
    planned.click_box("SENS")

    def explain(dialog):
        dialog.correction.setText("Sensor replaced")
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
    assert "Pick" not in technician.open_tab("Work order").summary.text()
    technician.click_box("RLY")
    assert technician.open_tab("Work order").summary.text().startswith("Pick 1 part: RLY.\nAlready fitted")
    printed = work_order(workspace.bench_snapshot)
    assert [row[1] for row in tables_of(printed)[0].rows] == ["RLY"]
    assert "Already fitted, so not to be picked: Auxiliary" in text_of(printed)


def test_a_lot_scanned_just_before_record_is_not_lost(planned, on_dialog, store, qtbot):
    def scan_and_record_at_once(dialog):
        dialog.technician.setEditText("Technician A")
        dialog.tabs.setCurrentWidget(dialog.lots)
        dialog.lots.fields["FAN"].take_scan("LOT-88")
        dialog.ok_button.click()
        qtbot.waitUntil(lambda: bool(dialog.recorded), timeout=60_000)

    on_dialog(scan_and_record_at_once)
    planned.click(planned.panel.record_button)
    assert recorded(store)[0].summary.details.lots == {"FAN": "LOT-88"}


def test_a_scrapped_unit_gets_no_green_answer(planned, on_dialog):
    record(planned, on_dialog, lambda dialog: dialog.work.outcomes.choose("scrapped"))
    planned.scan("000417\r")
    assert (planned.headline, planned.panel.answer.property("tone")) == ("This unit was scrapped.", "warning")
