"""An issued work order stands, on this bench and on others, and so does a mark of "out of stock"."""

import pytest

from oppmaint_core.formats.work_order_code import work_order_code
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_gui.workspace import Workspace
from tests.benches import sync_file
from tests.gui.bench.conftest import Technician
from tests.gui.bench.test_recording import record, recorded


@pytest.fixture
def planned(technician):
    """A unit with a failed connector. If its IGBT has failed too, the advice adds the sensor."""
    technician.scan("000417\r")
    technician.type("1000\r")
    technician.click_box("CONN")
    return technician


def print_order(technician, on_dialog):
    on_dialog(lambda preview: technician.settle())
    technician.click(technician.panel.work_order_button)


def put_aside(technician, _):
    technician.scan("SN-00417\r")
    technician.scan("000417\r")


def work_from_the_screen(technician, _):
    timer = technician.bench.work_begins
    assert timer.isActive()
    timer.timeout.emit()
    technician.settle()


def cancel_record(technician, on_dialog):
    on_dialog(lambda dialog: None)
    technician.click(technician.panel.record_button)


@pytest.mark.parametrize("issue", [print_order, put_aside, work_from_the_screen, cancel_record])
def test_a_further_failure_adds_only_itself_to_what_is_recorded(planned, on_dialog, store, issue):
    ordered = planned.decision.renewed
    issue(planned, on_dialog)
    planned.click_box("IGBT")
    newly_advised = set(planned.decision.recommended.replace) - ordered
    assert (planned.headline, bool(newly_advised)) == ("The advice has changed", True)
    assert ("work order was printed: IGBT" in planned.notice) == (issue is print_order)
    assert planned.decision.renewed == ordered | {"IGBT"}
    if issue is not print_order:
        return
    record(planned, on_dialog, lambda dialog: None)
    summary = recorded(store)[0].summary
    assert ({*summary.failed, *summary.done.replace}, summary.reason) == (
        ordered | {"IGBT"},
        "As on the work order",
    )


def test_a_change_is_accepted_without_undoing_the_technicians_own_choice(planned):
    planned.click_box("IGBT")  # until it is issued, the plan just follows the advice
    assert (planned.decision.overridden, planned.panel.answer.accept_button.isVisible()) == (False, False)
    planned.click_box("IGBT")
    planned.bench.issue()
    planned.choose("AUX", "Keep it")
    planned.click_box("IGBT")
    planned.click(planned.panel.answer.accept_button)
    assert set(planned.decision.chosen.replace) == set(planned.decision.recommended.replace) - {"AUX"}
    assert planned.headline.startswith("Also replace")


def test_a_declined_change_is_not_offered_again(planned):
    ordered = planned.decision.renewed
    planned.bench.issue()
    planned.click_box("IGBT")
    planned.click(planned.panel.answer.decline_button)
    put_aside(planned, None)
    assert (planned.decision.renewed, planned.headline.startswith("Also")) == (ordered | {"IGBT"}, True)


@pytest.mark.parametrize("issued_first", [True, False])
def test_parts_that_come_are_a_change_to_accept_and_never_join_the_order_unseen(
    planned, on_dialog, issued_first
):
    if issued_first:
        planned.bench.issue()
    planned.choose("BULK", "Out of stock")
    record(planned, on_dialog, lambda dialog: dialog.outcomes.choose("waiting"))
    planned.scan("000417\r")
    menu = planned.screen.top.stock_button.menu()
    menu.aboutToShow.emit()
    menu.actions()[0].trigger()
    planned.settle()
    assert ("BULK" in planned.decision.renewed, planned.headline) == (False, "The advice has changed")
    planned.click(planned.panel.answer.accept_button)
    assert "BULK" in planned.decision.renewed


def test_a_stock_mark_holds_for_the_next_unit_but_takes_no_part_off_an_issued_order(planned):
    planned.scan("SN-00417\r")
    planned.type("1000\r")
    planned.choose("BULK", "Out of stock")
    planned.scan("000417\r")
    assert "BULK" in planned.decision.renewed
    planned.bench.discard(stay=True)
    planned.settle()
    assert "out of stock" in planned.diagram.boxes["BULK"].look.tag


@pytest.fixture
def other_bench(planned, qtbot, settle, store, tmp_path):
    """Gives a function that syncs both benches, and then gives the other one's technician."""
    with Store(tmp_path / "other") as other:

        def synced():
            for each in (store, other, store):
                sync_file(each, tmp_path / "exchange.oppmaint")
            planned.window.hide()
            return Technician(qtbot, Workspace(other, Settings(other.folder)), settle, painted=False)

        yield synced


def test_a_printed_order_is_opened_by_its_barcode_and_finished_on_another_bench(
    planned, other_bench, on_dialog
):
    planned.choose("RLY", "Out of stock")
    print_order(planned, on_dialog)
    ordered = planned.decision.renewed
    colleague = other_bench()
    colleague.scan(f"{work_order_code('PSU-11', '000417')}\r")
    assert (colleague.decision.renewed, colleague.state.out_of_stock) == (ordered, {"RLY"})
    record(colleague, on_dialog, lambda dialog: dialog.floor_reason.setText("Urgent"))
    colleague.window.hide()
    other_bench().window.hide()
    planned.screen.reload()
    planned.settle()
    assert (planned.bench.visit.failed, "recorded elsewhere" in planned.screen.banner.text()) == (set(), True)


def test_a_cleared_order_does_not_come_back(planned, on_dialog):
    print_order(planned, on_dialog)
    planned.bench.discard()
    planned.settle()
    planned.scan("000417\r")
    assert not planned.bench.visit.has_work
