import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.model.state import UnitState
from oppmaint_core.workflows.reports.papers.work_order import work_order
from oppmaint_gui.worker import jobs_running
from tests.paperwork import text_of
from tests.small_display import assert_fits


def test_each_option_has_one_price_and_one_chance_and_only_a_supervisor_sees_more(planned):
    decision, cards = planned.decision, planned.options
    assert planned.headline == f"Also replace {len(decision.recommended.replace)} parts"
    for title, plan in (("Advised", decision.recommended), ("Only what failed", decision.corrective)):
        assert cards[title].price.text() == fmt.money(plan.cost.now, "EUR")
        assert cards[title].chance.text() == fmt.percent(plan.reliability)
    prices = [fmt.number(plan.cost.now, 2) for plan in (decision.recommended, decision.corrective)]
    assert list(planned.open_tab("Costs").table.texts()[2]) == ["This repair", *prices]
    assert planned.panel.answer.basis.text().endswith("too little history to check")
    planned.click(cards["Only what failed"])
    assert (planned.decision.chosen.replace, planned.headline) == ((), "Repair only what failed")
    planned.click(cards["Advised"].choice)
    assert (planned.decision.overridden, planned.bench.visit.own_plan) == (False, None)

    def shown():
        tabs = planned.panel.tabs
        labels = [each.text() for each in planned.screen.findChildren(QLabel) if each.isVisible()]
        return " ".join([*labels, *(tabs.tabText(at) for at in range(tabs.count()) if tabs.isTabVisible(at))])

    words = ("optimal", "Policy", "Analysis")
    assert [word for word in (*words, "floor", "likely", "✓") if word in shown()] == []
    planned.supervise()
    planned.open_tab("Analysis")
    assert [word for word in words if word not in shown()] == []


def test_the_bench_shows_the_cores_decision_and_its_curves_can_be_read_by_keyboard(planned, psu):
    ages = dict.fromkeys(psu.ids, 3000.0) | {"FAN": 1000.0}
    expected = decide(psu, UnitState(serial="000417", ages=ages, failed={"AUX"}, risk=planned.state.risk))
    assert (planned.decision.state, planned.decision.recommended.cost) == (
        expected.state,
        expected.recommended.cost,
    )
    steps = [row[1] for row in planned.open_tab("Work order").table.texts()]
    assert steps.index("Control board") < steps.index("Auxiliary supply")
    chart = planned.open_tab("Reliability").chart
    chart.setFocus()
    planned.press(Qt.Key.Key_Right)
    assert fmt.percent(planned.decision.corrective.curve[1]) in chart.read_out.text()
    assert chart.chart.legend.items[-1][1].text == "Target: 90\u00a0%"  # where no curve can cross it


def test_the_plan_respects_stock_and_must_replace(planned):
    assert "BULK" in planned.decision.recommended.replace
    planned.mark("BULK", "out_of_stock")
    planned.mark("CTRL", "must_replace")
    assert {"BULK", "CTRL"} & set(planned.decision.recommended.replace) == {"CTRL"}
    assert "No repair meets the 90" in planned.panel.answer.basis.text()
    assert "wait for Bulk capacitor bank" in planned.notice
    assert "wait for Bulk capacitor bank" in text_of(work_order(planned.window.workspace.bench_snapshot))
    assert "Wait for parts…" in planned.offers(planned.screen.unit.notices)


def test_a_stale_result_is_withdrawn_at_once_and_only_the_last_change_counts(planned):
    planned.click_box("FAN", wait=False)
    assert (planned.decision, planned.bench.workspace.bench_snapshot) == (None, None)
    assert planned.headline == "Working out the advice…"
    assert planned.panel.tabs.currentWidget().cover.isVisible()
    assert not planned.panel.record_button.isEnabled()
    planned.click_box("RLY")
    assert planned.decision.state.failed == {"AUX", "FAN", "RLY"}


def test_a_replanning_is_announced_once_when_it_starts_and_once_when_it_ends(planned):
    drafts, workspace = [], planned.bench.workspace
    workspace.bench_changed.connect(lambda: drafts.append(workspace.bench_snapshot is not None))
    planned.bench.changed.connect(lambda: drafts.append("bench"))
    planned.click_box("FAN")
    assert drafts == [False, "bench", True, "bench"]


def test_changing_the_plan_shows_its_cost_and_the_breach(planned):
    why = planned.open_tab("Why")
    row = [texts[1] for texts in why.table.texts()].index("Bulk capacitor bank")
    planned.double_click(why.table.viewport(), why.table.visualRect(why.table.model().index(row, 0)).center())
    decision = planned.decision
    extra = decision.chosen.cost.total - decision.recommended.cost.total
    assert extra == pytest.approx(why.rows[row].extra_cost)
    assert "Below the 90" in planned.panel.answer.basis.text()
    assert (
        planned.open_tab("Costs").table.texts()[-1][1].replace("\u00a0", "")
        == f"{decision.chosen.cost.total:.2f}"
    )
    planned.click(planned.options["Advised"])
    assert not planned.decision.overridden


def test_an_efficient_plan_is_taken_by_a_click_or_by_keyboard(planned):
    planned.window.setUpdatesEnabled(True)
    planned.supervise()
    options = planned.open_tab("Analysis")
    planned.settle()
    chart = options.chart
    chart.grab()  # a chart places its points when it is first painted
    (line,) = (each for each in chart.chart.items if hasattr(each, "label"))
    name, x = line.label.sceneBoundingRect(), line.scenePos().x()
    assert not name.left() + 1 < x < name.right() - 1
    dearest = chart.plans[-1]
    assert dearest.cost.total > planned.decision.recommended.cost.total
    point = chart.view.mapFromScene(chart.scene_position(dearest))
    planned.qtbot.mouseClick(chart.view.viewport(), Qt.MouseButton.LeftButton, pos=point)
    planned.settle()
    assert planned.decision.chosen.replace == dearest.replace
    chart.setFocus()
    planned.press(Qt.Key.Key_Left)
    assert fmt.percent(chart.plans[-2].reliability) in options.description.text()
    planned.press(Qt.Key.Key_Return)
    assert planned.decision.chosen.replace == chart.plans[-2].replace


@pytest.mark.usefixtures("rough_preparation")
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
    technician.supervise()
    assert "more now, to save about" in technician.open_tab("Analysis").analysis.text()
    assert "A new unit at 250" in technician.notice
    assert [row[0] for row in technician.open_tab("Costs").table.texts()][2:] == [
        "This repair",
        "Cost of all later returns",
        "In the long run",
    ]
    for title in ("Work order", "Costs", "Reliability", "Why", "Analysis"):
        technician.open_tab(title)
        technician.settle()
        assert_fits(answer)


def test_a_policy_can_be_tried_and_a_bad_figure_withholds_the_plan(planned, qtbot):
    planned.supervise()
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
    technician.bench.edit(
        lambda visit: visit.with_age([part.id for part in parts], "300").toggled("failed", "P0")
    )
    return technician


def test_cancel_leaves_no_plan_until_asked_again(large):
    large.click(large.panel.answer.progress.cancel_button)
    assert (large.decision, large.headline) == (None, "No advice yet")
    large.click(large.panel.answer.retry_button)
    assert large.decision is not None


def test_closing_in_mid_search_is_clean(large, qtbot):
    assert large.window.close()
    qtbot.waitUntil(lambda: not jobs_running())
    assert large.decision is None
