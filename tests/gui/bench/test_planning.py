import pytest
from PySide6.QtCore import Qt

from oppmaint_core.decision.decide import decide
from oppmaint_core.history.catalogue import save_revision
from oppmaint_core.model.state import UnitState
from oppmaint_gui.worker import jobs_running

MUST_REPLACE, OUT_OF_STOCK = 5, 6


def test_first_start_offers_the_samples_and_one_click_gives_an_answer(start):
    technician = start()
    technician.click(technician.screen.welcome.power_supply_button)
    assert (
        technician.headline
        == "Also replace Cooling fan, Bulk capacitor bank, Output capacitors and Inrush relay."
    )
    assert technician.decision.recommended.cost.total == pytest.approx(920.725848)
    actions = {name: box.look.action for name, box in technician.diagram.boxes.items()}
    assert [actions[name] for name in ("AUX", "FAN", "CTRL", "IGBT")] == [
        "failed",
        "replace",
        "access",
        "keep",
    ]
    assert technician.window.minimumSizeHint().width() <= 1366
    assert technician.window.minimumSizeHint().height() <= 700


def test_the_bench_shows_the_cores_decision_for_the_ages_on_file(planned, psu):
    ages = dict.fromkeys(psu.ids, 3000.0) | {"FAN": 1000.0}
    assert planned.decision == decide(psu, UnitState(serial="000417", ages=ages, failed={"AUX"}))
    steps = [row[1] for row in planned.open_tab("Work order").table.texts()]
    assert steps.index("Control board") < steps.index("Auxiliary supply")


def test_by_keyboard_alone(technician, on_dialog):
    def same_age(dialog):
        dialog.age.setText("4,5 y")
        dialog.estimate.click()
        dialog.accept()

    assert technician.decision is None
    on_dialog(same_age)
    technician.screen.unit.ask_same_age()
    technician.press(Qt.Key.Key_Right)
    technician.type(" ")
    technician.press(Qt.Key.Key_Right)
    technician.type("12000 h\r")
    state = technician.decision.state
    assert (state.failed, state.ages[technician.diagram.current], state.ages["CTRL"]) == (
        {"FAN"},
        500,
        1642.5,
    )
    assert "Estimated age" in technician.panel.answer.notes.text()


def test_ages_are_typed_down_the_table_and_a_slip_is_shown(technician):
    technician.click_cell(technician.table, 0, 1)
    technician.type("18 mo\r1,649\r")
    assert technician.bench.visit.typed_ages == {"FAN": "18 mo", "BULK": "1,649"}
    assert technician.headline == "An age cannot be read"


def test_clicking_the_age_on_a_box_edits_it_and_marks_nothing(planned):
    planned.click_box("FAN", offset=(55, 10))
    planned.type("7\r")
    assert (planned.decision.state.ages["FAN"], planned.decision.state.failed) == (7, {"AUX"})


def test_the_plan_respects_stock_and_must_replace(planned, psu):
    assert "BULK" in planned.decision.recommended.replace
    planned.click_cell(planned.table, psu.ids.index("BULK"), OUT_OF_STOCK)
    planned.click_cell(planned.table, psu.ids.index("CTRL"), MUST_REPLACE)
    assert {"BULK", "CTRL"} & set(planned.decision.recommended.replace) == {"CTRL"}
    assert "No plan reaches the 90" in planned.panel.answer.floor.text()


def test_a_stale_result_is_withdrawn_at_once_and_only_the_last_change_counts(planned):
    planned.click_box("FAN", wait=False)
    assert (planned.decision, planned.bench.workspace.bench_snapshot) == (None, None)
    assert planned.headline == "Working out the plan…"
    assert planned.panel.tabs.currentWidget().cover.isVisible()
    assert not planned.panel.record_button.isEnabled()
    planned.click_box("RLY")
    assert planned.decision.state.failed == {"AUX", "FAN", "RLY"}


def test_changing_the_plan_shows_its_cost_and_the_breach(planned):
    why = planned.open_tab("Why")
    row = [texts[1] for texts in why.table.texts()].index("Bulk capacitor bank")
    planned.click_cell(why.table, row, 0)
    decision = planned.decision
    extra = decision.chosen.cost.total - decision.recommended.cost.total
    assert extra == pytest.approx(decision.opposites[row].extra_cost)
    assert "Below the 90" in planned.panel.answer.floor.text()
    assert (
        planned.open_tab("Costs").table.texts()[-1][1].replace("\u00a0", "")
        == f"{decision.chosen.cost.total:.2f}"
    )
    planned.click(planned.panel.answer.advice_button)
    assert not planned.decision.overridden


def test_an_alternative_can_be_taken(planned):
    options = planned.open_tab("Options")
    planned.click_cell(options.table, 1, 0)
    planned.click(options.use_button)
    assert planned.decision.chosen.replace == planned.decision.alternatives[0].plan.replace


def test_the_curves_can_be_read_by_keyboard(planned):
    chart = planned.open_tab("Reliability").chart
    chart.setFocus()
    planned.press(Qt.Key.Key_Right)
    assert f"{100 * planned.decision.corrective.curve[1]:.1f}" in chart.read_out.text()


def test_a_policy_can_be_tried_and_a_bad_figure_withholds_the_plan(planned, qtbot):
    tab = planned.panel.tabs.policy
    planned.panel.tabs.setCurrentWidget(tab)
    field = tab.form.fields["logistic_cost"]
    field.setFocus()
    field.selectAll()
    planned.type("9x")
    qtbot.waitUntil(lambda: "Logistic cost" in planned.panel.answer.details.text())
    planned.click_box("FAN")
    assert planned.decision is None
    field.setFocus()
    field.selectAll()
    planned.type("90,5")
    qtbot.waitUntil(lambda: planned.decision is not None)
    assert planned.decision.unit_type.policy.logistic_cost == 90.5
    assert planned.bench.workspace.bench_snapshot.changed_policy == ("logistic_cost",)
    planned.click(tab.reset_button)
    assert (planned.decision.unit_type.policy.logistic_cost, field.text()) == (1800, "1800")


@pytest.fixture
def large(start, store, psu, author):
    """200 components, so that a search is still running when the test acts."""
    parts = [
        psu.components[0].model_copy(update={"id": f"P{n}", "name": "", "cost": 1.0 + n}) for n in range(200)
    ]
    save_revision(store, psu.model_copy(update={"components": tuple(parts)}), author)
    technician = start()
    technician.bench.edit(lambda visit: visit.with_age([part.id for part in parts], "300"))
    return technician


def test_cancel_leaves_no_plan_until_asked_again(large):
    large.click(large.panel.progress.cancel_button)
    assert (large.decision, large.headline) == (None, "No plan")
    large.click(large.panel.answer.retry_button)
    assert large.decision is not None


def test_closing_in_mid_search_is_clean(large, qtbot):
    assert large.window.close()
    qtbot.waitUntil(lambda: not jobs_running())
    assert large.decision is None


def test_find_brings_a_component_up_at_a_readable_size(large):
    large.screen.unit.find_field.setFocus()
    large.type("p17\r ")
    assert large.diagram.zoom_level() >= 0.8
    assert large.decision.state.failed == {"P17"}


def test_an_age_typed_on_a_rows_name_is_an_age_and_marks_nothing(planned):
    planned.click_cell(planned.table, 3, 0)
    planned.type("2 y\r")
    assert (planned.decision.state.ages["RLY"], planned.decision.state.failed) == (730, {"AUX"})
    assert "Entered in place of history: Inrush relay (730" in planned.panel.answer.notes.text()


def test_a_tabs_shortcut_takes_the_focus_off_the_diagram(planned):
    planned.qtbot.keyClick(planned.diagram, Qt.Key.Key_H, Qt.KeyboardModifier.AltModifier)
    planned.settle()
    planned.press(Qt.Key.Key_Tab)
    assert planned.panel.tabs.currentWidget().content.table.hasFocus()
