from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.timeline import unit_timeline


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
        planned.click_cell(dialog.table, [row[1] for row in dialog.table.texts()].index("Inrush relay"), 0)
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
    planned.type("0\r")
    assert "A correction of this unit waits" in planned.panel.answer.notes.text()
    correct()
    assert planned.bench.visit.failed == {"AUX", "SENS"}
    assert "Correcting decision" in planned.panel.answer.notes.text()
