import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QPushButton

from oppmaint_core.history.types.catalogue import current_revision, current_revisions, save_revision
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.setup.dialog import SetupDialog
from tests import keyboard
from tests.drives import drive
from tests.small_centre import BILL, JOBS, SALES, drop, written
from tests.small_display import assert_fits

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


@pytest.fixture
def opened(qtbot, workspace, settle, tmp_path):
    def open_with(**texts):
        dialog = SetupDialog(None, workspace)
        qtbot.addWidget(dialog, before_close_func=lambda left: left.hide() or left.show_files())
        dialog.show()
        drop(dialog.files, written(tmp_path, **texts))
        settle()
        return dialog

    return open_with


@pytest.fixture
def go_on(settle):
    def press_next(dialog):
        dialog.next_button.click()
        settle()
        return dialog.banner.text()

    return press_next


def give_costs(dialog):
    dialog.costs.policy.fields["logistic_cost"].setText("650")
    dialog.costs.policy.fields["labour_rate"].setText("55")


def test_the_centres_files_lead_to_a_printed_decision_in_15_actions(
    shared, supervisor, on_dialog, settle, store, tmp_path
):
    def set_up(dialog):
        settle()
        assert [card.file.kind for card in dialog.files.cards] == ["bill", "jobs", "sales"]
        supervisor.press("Next")
        supervisor.fill(dialog.costs.policy.fields["logistic_cost"], "650")
        supervisor.fill(dialog.costs.policy.fields["labour_rate"], "55")
        supervisor.fill(dialog.costs.currency, "EUR")
        for caption in ("Next", "Import", "Open the bench"):
            supervisor.press(caption)

    def save_pdf(_):
        settle()
        supervisor.press("Save as PDF")

    centre = shared / "centre"
    truth = json.loads((centre / "truth-small.json").read_text("utf-8"))
    (serial,) = truth["in_the_workshop"]
    supervisor.will_choose(
        "getOpenFileNames", [str(centre / f"{n}.xlsx") for n in ("jobs-small", "bom", "sales-small")]
    )
    on_dialog(set_up)
    supervisor.press("Choose the files")
    keyboard.scan(f"{serial}\r")
    supervisor.did("scan")
    supervisor.click_box("200-0450")
    supervisor.will_choose("getSaveFileName", str(tmp_path / "decision.pdf"))
    on_dialog(save_pdf)
    supervisor.press("Print")

    assert len(supervisor.actions) <= 15, supervisor.actions
    assert (tmp_path / "decision.pdf").read_bytes().startswith(b"%PDF")
    decision = supervisor.screen.bench.planner.decision
    unit_type = current_revision(store, "VFD-750").unit_type
    assert (decision.unit_type, unit_type.policy.objective) == (unit_type, "whole_life")
    assert {c.lifetime_source for c in unit_type.components} == {"fitted"}
    assert "200-0450" in decision.state.failed
    assert decision.state.ages["300-1002"] == truth["units"][serial]["ages"]["300-1002"][0]


def test_files_dropped_on_the_first_screen_start_the_set_up(supervisor, on_dialog, settle, qtbot, tmp_path):
    def look(dialog):
        settle()
        seen.extend(
            [dialog.part_number.text(), dialog.files.as_of.text(), dialog.files.cards[0].status.text()]
        )

    seen = []
    assert_fits(supervisor.screen.welcome)
    on_dialog(look)
    drop(supervisor.screen.welcome, written(tmp_path, sales=SALES, jobs=JOBS, bill=BILL))
    qtbot.waitUntil(lambda: bool(seen))
    assert seen == ["DRIVE-1", "2022-06-11", "Not used: Supplier"]


def test_every_step_fits_and_nothing_is_stored_before_the_import(opened, go_on, store):
    dialog = opened(bill=BILL, jobs=JOBS, sales=SALES)
    assert_fits(dialog)
    go_on(dialog)
    assert go_on(dialog) == "Logistic cost of a return: Type a number."
    assert_fits(dialog)
    give_costs(dialog)
    go_on(dialog)
    assert_fits(dialog)
    assert current_revisions(store) == []
    go_on(dialog)
    assert_fits(dialog)
    go_on(dialog)
    unit_type = current_revision(store, "DRIVE-1").unit_type
    assert (unit_type.currency, unit_type.by_id()["BOARD"].learning.failures) == ("EUR", 3)
    assert unit_timeline(store, unit_type, "D3").ages()["BOARD"] == 151


def test_a_bill_alone_is_enough_and_typed_figures_survive_going_back(opened, go_on, store):
    dialog = opened(bill=BILL.replace("210", ""))
    assert dialog.part_number.text() == "DRIVE-1"
    go_on(dialog)
    give_costs(dialog)
    assert "Board has no price" in go_on(dialog)
    parts = dialog.costs.parts.table
    parts.model().setData(parts.model().index(2, 4), "199,5")
    parts.model().setData(parts.model().index(2, 5), "0.5")
    parts.toggled.emit(1, 0)
    dialog.back_button.click()
    go_on(dialog)
    assert "no history" in go_on(dialog)
    go_on(dialog)
    fan, board = current_revision(store, "DRIVE-1").unit_type.components
    assert (fan.quantity, fan.hours_source, fan.lifetime_source) == (2, "assumed", "unknown")
    assert (board.cost, board.disassembly_hours, board.hours_source) == (199.5, 0.5, "given")


def test_a_part_number_with_a_space_is_found_in_the_log(opened, go_on, store):
    dialog = opened(bill=BILL.replace("BOARD", "300 10"), jobs=JOBS.replace("BOARD", "300 10"), sales=SALES)
    go_on(dialog)
    give_costs(dialog)
    go_on(dialog), go_on(dialog), go_on(dialog)
    assert unit_timeline(store, current_revision(store, "DRIVE-1").unit_type, "D3").ages()["300_10"] == 151


def test_what_is_missing_or_taken_is_said_on_the_first_step(opened, go_on, store, author):
    assert "None of these is a bill" in go_on(opened(jobs=JOBS))
    assert "Keep one" in go_on(opened(bill=BILL, other=BILL))
    save_revision(store, drive(), author)
    assert "already a unit type" in go_on(opened(bill=BILL))
