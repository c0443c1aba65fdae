import pytest
from PySide6.QtCore import Qt

from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.state import UnitState
from oppmaint_gui.worker import jobs_running
from tests.small_display import assert_fits


def test_first_start_offers_the_samples_and_one_click_gives_an_answer(start):
    technician = start()
    technician.click(technician.screen.welcome.power_supply_button)
    assert technician.headline.startswith("Also replace Cooling fan, Bulk capacitor bank, Output capacitors")
    actions = technician.decision.actions(technician.decision.chosen)
    assert [actions[name] for name in ("AUX", "FAN", "CTRL")] == ["failed", "replace", "access"]
    assert technician.panel.answer.property("tone") == "good"


def test_the_bench_shows_the_cores_decision_for_the_ages_on_file(planned, psu):
    ages = dict.fromkeys(psu.ids, 3000.0) | {"FAN": 1000.0}
    assert planned.decision == decide(psu, UnitState(serial="000417", ages=ages, failed={"AUX"}))
    steps = [row[1] for row in planned.open_tab("Work order").table.texts()]
    assert steps.index("Control board") < steps.index("Auxiliary supply")


def test_the_plan_respects_stock_and_must_replace(planned):
    assert "BULK" in planned.decision.recommended.replace
    planned.mark("BULK", "out_of_stock")
    planned.mark("CTRL", "must_replace")
    assert {"BULK", "CTRL"} & set(planned.decision.recommended.replace) == {"CTRL"}
    assert "No plan reaches the 90" in planned.panel.answer.floor.text()
    assert "wait for Bulk capacitor bank" in planned.panel.answer.next_step.text()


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


def test_an_efficient_plan_is_taken_by_a_click_or_by_keyboard(planned):
    options = planned.open_tab("Options")
    planned.settle()
    chart = options.chart
    chart.grab()  # a chart places its points when it is first painted
    dearest = chart.plans[-1]
    assert dearest.cost.total > planned.decision.recommended.cost.total
    point = chart.view.mapFromScene(chart.scene_position(dearest))
    planned.qtbot.mouseClick(chart.view.viewport(), Qt.MouseButton.LeftButton, pos=point)
    planned.settle()
    assert planned.decision.chosen.replace == dearest.replace
    chart.setFocus()
    planned.press(Qt.Key.Key_Left)
    assert f"{100 * chart.plans[-2].reliability:.1f}" in options.description.text()
    planned.press(Qt.Key.Key_Return)
    assert planned.decision.chosen.replace == chart.plans[-2].replace
    planned.click(options.least_button)
    assert planned.decision.chosen.replace == ()


def test_a_repair_that_must_wait_is_not_green_and_warnings_are_separate_lines(planned):
    planned.mark("AUX", "out_of_stock")
    planned.bench.edit(lambda visit: visit.with_age(["RLY"], "2 y", estimate=True))
    planned.settle()
    answer = planned.panel.answer
    assert planned.decision.chosen.meets_floor
    assert (answer.property("tone"), planned.headline) == (
        "warning",
        "Wait for Auxiliary supply: out of stock.",
    )
    assert "• Estimated age: Inrush relay." in answer.notes.text().splitlines()
    assert "9 times in 10" in planned.open_tab("Why").explanation.text()


def test_a_whole_life_type_is_prepared_once_and_speaks_of_later_returns(
    start, store, psu, author, data_folder
):
    policy = psu.policy.model_copy(
        update={"objective": "whole_life", "service_years": 8.0, "new_unit_cost": 250.0}
    )
    save_revision(store, psu.with_policy(policy), author)
    technician = start()
    assert len(list((data_folder / "prepared").iterdir())) == 1
    technician.bench.edit(lambda visit: visit.with_age(psu.ids, "3000"))
    technician.click_box("AUX")
    answer = technician.panel.answer
    assert "more now, to save about" in answer.details.text()
    assert (answer.property("tone"), answer.next_step.text()[:17]) == ("warning", "A new unit at 250")
    assert [row[0] for row in technician.open_tab("Costs").table.texts()][2:] == ["Later returns", "Total"]
    for title in ("Work order", "Costs", "Reliability", "Why", "Options"):
        technician.open_tab(title)
        technician.settle()
        assert_fits(answer)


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


def test_a_tabs_shortcut_takes_the_focus_off_the_diagram(planned):
    planned.qtbot.keyClick(planned.diagram, Qt.Key.Key_H, Qt.KeyboardModifier.AltModifier)
    planned.settle()
    planned.press(Qt.Key.Key_Tab)
    assert planned.panel.tabs.currentWidget().content.table.hasFocus()
