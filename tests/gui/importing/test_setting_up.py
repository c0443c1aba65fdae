import json
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from oppmaint_core.history.types.catalogue import current_revision, current_revisions
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_gui.main_window import MainWindow
from tests import depots, keyboard
from tests.drives import drive
from tests.small_centre import BILL, JOBS, SALES, drop, written
from tests.small_display import assert_fits

pytestmark = pytest.mark.usefixtures("rough_preparation")
LEFT = Qt.MouseButton.LeftButton


class Supervisor:
    """Works the real window, and notes each action: a click, a choice of files, a field filled or a scan."""

    def __init__(self, qtbot, workspace, settle, monkeypatch):
        self.qtbot, self.settle, self.monkeypatch, self.actions = qtbot, settle, monkeypatch, []
        self.window = MainWindow(workspace)
        qtbot.addWidget(self.window)
        self.window.resize(1366, 700)
        with qtbot.waitActive(self.window):
            self.window.show()
        self.screen = self.window.open_screen("bench")
        settle()

    def did(self, action):
        self.actions.append(action)
        self.settle()

    def press(self, caption):
        within = QApplication.activeModalWidget() or self.window
        usable = (each for each in within.findChildren(QPushButton) if each.isVisible() and each.isEnabled())
        self.qtbot.mouseClick(next(b for b in usable if b.text().replace("&", "").startswith(caption)), LEFT)
        self.did(caption)

    def fill(self, field, text):
        self.qtbot.mouseClick(field, LEFT)
        keyboard.type_text(text)
        self.did(f"type {text}")

    def will_choose(self, asking, answer):
        def chosen(*_):
            self.actions.append("choose in the file dialog")
            return answer, ""

        self.monkeypatch.setattr(QFileDialog, asking, chosen)

    def click_box(self, component):
        diagram = self.screen.unit.diagram
        centre = diagram.mapFromScene(diagram.boxes[component].mapToScene(0, -10))
        self.qtbot.mouseClick(diagram.viewport(), LEFT, pos=centre)
        self.did(f"click {component}")


@pytest.fixture
def supervisor(qtbot, workspace, settle, monkeypatch):
    return Supervisor(qtbot, workspace, settle, monkeypatch)


def give_costs(screen):
    screen.costs.policy.fields["logistic_cost"].setText("650")
    screen.costs.policy.fields["labour_rate"].setText("55")


def set_up_and_print(supervisor, on_dialog, paths, steps, serial, component, pdf):
    """Go from the empty window to a saved decision. `steps` leads from the files to the check."""

    def save_pdf(_):
        supervisor.settle()
        supervisor.press("Save as PDF")

    supervisor.will_choose("getOpenFileNames", list(map(str, paths)))
    supervisor.press("Choose the files")
    steps(supervisor.window.open_screen("importing"))
    supervisor.press("Import")
    supervisor.press("Open the bench")
    keyboard.scan(f"{serial}\r")
    supervisor.did("scan")
    supervisor.click_box(component)
    if not supervisor.screen.bench.decision:  # its job has been open for long
        supervisor.press("It has not left")
    supervisor.will_choose("getSaveFileName", str(pdf))
    on_dialog(save_pdf)
    supervisor.press("Print")
    assert len(supervisor.actions) <= 15, supervisor.actions
    assert pdf.read_bytes().startswith(b"%PDF")
    return supervisor.screen.bench.decision


def type_costs(supervisor, screen):
    supervisor.press("Next")
    supervisor.fill(screen.costs.policy.fields["logistic_cost"], "650")
    supervisor.fill(screen.costs.policy.fields["labour_rate"], "55")
    supervisor.press("Next")


def test_the_centres_files_lead_to_a_printed_decision_in_15_actions(
    shared, supervisor, on_dialog, store, tmp_path
):
    def steps(screen):
        assert [card.file.kind for card in screen.files.cards] == ["bill", "jobs", "sales"]
        screen.files.options.way.choose(False)
        supervisor.did("choose where units go")
        type_costs(supervisor, screen)

    truth = json.loads((shared / "centre" / "truth-small.json").read_text("utf-8"))
    (serial,) = truth["in_the_workshop"]
    paths = [shared / "centre" / f"{name}.xlsx" for name in ("jobs-small", "bom", "sales-small")]
    decision = set_up_and_print(supervisor, on_dialog, paths, steps, serial, "200-0450", tmp_path / "a.pdf")
    unit_type = current_revision(store, "VFD-750").unit_type
    assert (decision.unit_type.components, unit_type.policy.objective) == (unit_type.components, "whole_life")
    assert {c.lifetime_source for c in unit_type.components} == {"fitted"}
    assert decision.state.ages["300-1002"] == truth["units"][serial]["ages"]["300-1002"][0]


def test_a_depots_exports_lead_to_all_its_types_and_a_printed_decision_in_15_actions(
    supervisor, on_dialog, store, tmp_path
):
    def steps(screen):
        assert [card.file.kind for card in screen.files.cards] == [
            "bill",
            "jobs",
            "movements",
            "sales",
            "swaps",
        ]
        assert_fits(screen)
        type_costs(supervisor, screen)
        assert screen.names.table.texts()[0][::5] == [depots.OLD_FAN, f"AXIALLÜFTER 24V ({depots.FAN})"]
        assert_fits(screen)
        supervisor.press("Confirm")
        assert [row[0] for row in screen.review.figures.texts()] == ["5100000 UNIT 000", "5100100 UNIT 001"]
        assert_fits(screen)

    depot = depots.Depot(systems=40)
    serial = next(
        order.serial
        for order in depot.orders[::-1]
        if order.serial in depot.ages and order.received <= depots.AS_OF < order.finished < date.max
    )
    paths = depot.write(tmp_path, "german-sap").values()
    decision = set_up_and_print(supervisor, on_dialog, paths, steps, serial, depots.RELAY, tmp_path / "a.pdf")
    assert decision.state.ages[depots.FAN] == depot.ages[serial][depots.FAN]
    assert [each.unit_type.by_id()[depots.FAN].lifetime_source for each in current_revisions(store)] == [
        "fitted"
    ] * 2


def test_files_dropped_on_the_first_screen_start_the_set_up(supervisor, settle, tmp_path):
    assert_fits(supervisor.screen.welcome)
    drop(supervisor.screen.welcome, written(tmp_path, sales=SALES, jobs=JOBS, bill=BILL))
    settle()
    files = supervisor.window.open_screen("importing").files
    assert (files.options.as_of.text(), files.cards[0].status.text()) == (
        "2022-06-11",
        "Other columns: Supplier",
    )


def test_every_step_fits_and_nothing_is_stored_before_the_import(opened, go_on, store):
    screen = opened(bill=BILL, jobs=JOBS, sales=SALES)
    go_on(screen)
    assert "Type a number" in go_on(screen)
    assert_fits(screen)
    give_costs(screen)
    go_on(screen)
    assert current_revisions(store) == []
    go_on(screen)
    assert_fits(screen)
    unit_type = current_revision(store, "DRIVE-1").unit_type
    assert (unit_type.currency, unit_type.by_id()["BOARD"].learning.failures) == ("EUR", 3)
    assert unit_timeline(store, unit_type, "D3").ages()["BOARD"] == 151


def test_the_bench_takes_a_scan_while_the_types_are_learnt(opened, go_on, qtbot, settle):
    screen = opened(bill=BILL, jobs=JOBS, sales=SALES)
    go_on(screen), give_costs(screen), go_on(screen)
    screen.next_button.click()
    qtbot.waitUntil(lambda: screen.steps.page is screen.outcome, timeout=60_000)
    assert screen.worker.busy
    screen.take_scan("D3")
    settle()
    assert screen.window().open_screen("bench").bench.visit.serial == "D3"
    assert "Learning" not in screen.outcome.heading.text()


def test_a_bill_alone_is_enough_and_typed_figures_survive_going_back(opened, go_on, store):
    screen = opened(bill=BILL.replace("210", ""))
    go_on(screen)
    give_costs(screen)
    assert "Give the part number" in go_on(screen)
    screen.costs.part_number.setText("DRIVE-1")
    assert "Board has no price" in go_on(screen)
    parts = screen.costs.parts.table
    parts.model().setData(parts.model().index(2, 4), "199,5")
    parts.model().setData(parts.model().index(2, 5), "0.5")
    parts.toggled.emit(1, 0)
    screen.steps.back_button.click()
    go_on(screen), go_on(screen), go_on(screen)
    assert "no history" in screen.outcome.items.text()
    fan, board = current_revision(store, "DRIVE-1").unit_type.components
    assert (fan.quantity, fan.hours_source, fan.lifetime_source) == (2, "assumed", "unknown")
    assert (board.cost, board.disassembly_hours, board.hours_source) == (199.5, 0.5, "given")


def test_another_products_number_is_never_proposed(opened, go_on):
    screen = opened(bill=BILL.replace("DRIVE-1 b", "B"), sales=SALES + "X1,PUMP-7,2020-01-01\n")
    go_on(screen)
    assert screen.costs.part_number.text() == ""


def test_a_part_number_with_a_space_is_found_in_the_log(opened, go_on, store, no_learning):
    screen = opened(bill=BILL.replace("BOARD", "300 10"), jobs=JOBS.replace("BOARD", "300 10"), sales=SALES)
    go_on(screen), give_costs(screen), go_on(screen), go_on(screen)
    assert unit_timeline(store, current_revision(store, "DRIVE-1").unit_type, "D3").ages()["300_10"] == 151


def test_history_needs_a_type_and_a_stored_types_bill_changes_nothing(opened, go_on, store, no_learning):
    assert "no unit type of your own" in go_on(opened(jobs=JOBS))
    screen = opened(drive(), bill=BILL, sales=SALES)
    go_on(screen)
    assert "unit types already" in screen.review.notes.text()
    go_on(screen)
    assert (current_revision(store, "DRIVE-1").unit_type, len(store.search_units())) == (drive(), 6)
