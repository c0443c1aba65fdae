from datetime import date

import pytest
from PySide6.QtCore import QPoint, Qt

from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_gui.units.screen import UnitsScreen
from tests.drives import drive
from tests.visits import add_unit, repair_only


@pytest.fixture
def screen(qtbot, workspace, store, psu, author, settle):
    for serial in ("A100", "A1", "<b>2"):
        add_unit(store, psu, author, serial)
    repair_only(store, author, "A1", "BULK", days=100)
    shown = UnitsScreen(workspace)
    qtbot.addWidget(shown)
    shown.show()
    settle()
    return shown


def test_search_finds_parts_of_serials_and_shows_the_timeline(screen, qtbot, settle):
    qtbot.keyClicks(screen.search, "a1")
    settle()
    assert [row[0] for row in screen.list.texts()] == ["A1", "A100"]
    (lives,) = next(line.lives for line, _ in screen.view.chart.rows if line.label == "Bulk capacitor bank")
    assert [(life.age, life.ending) for life in lives] == [(2100, "failed"), (0, "running")]
    assert not screen.view.chart.grab().isNull()


def test_pieces_share_a_line_that_opens_and_a_job_number_finds_the_unit(screen, qtbot, store, author, settle):
    facts = (
        Stay(date(2020, 1, 1), date(2020, 4, 10)),
        Repair(date(2020, 5, 1), ("CAP#1", "CAP#3"), ("FAN",), job="RMA-77"),
        Stay(date(2020, 6, 1), date(2020, 6, 11)),
    )
    add_unit(store, drive(), author, "D1", facts)
    qtbot.keyClicks(screen.search, "rma-77")
    settle()
    chart = screen.view.chart
    ages = [("Fan × 2", "10 to 110 d"), ("Capacitor × 4", "10 to 110 d"), ("Board", "110 d")]
    assert [(line.label, line.age) for line, _ in chart.rows] == ages
    qtbot.mouseClick(chart, Qt.MouseButton.LeftButton, pos=QPoint(40, 60))
    assert [line.age for line, is_piece in chart.rows if is_piece] == ["10 d", "110 d", "10 d", "110 d"]
    work = "Failed: 2 × Capacitor (#1, #3). Preventive: 1 × Fan. Job: RMA-77"
    assert screen.view.records.texts()[1][2] == work


def test_a_withdrawn_record_stays_visible_and_stops_counting(screen, on_dialog, settle, store, psu):
    def give_reason(dialog):
        dialog.reason.setText("Wrong serial")
        dialog.name.setText("Supervisor B")
        dialog.accept()

    screen.show_unit("PSU-11", "A1")
    settle()
    before = screen.view.records.texts()
    screen.view.records.selectRow(0)
    on_dialog(give_reason)
    screen.view.withdraw_button.click()
    settle()
    assert screen.view.records.texts() == before
    assert [row[0].struck for row in screen.view.records.text_model.rows] == [True, True, False, False]
    assert unit_timeline(store, psu, "A1").ages()["BULK"] == 2000
    assert [record.person for record in store.of_kind("withdrawal")] == ["Supervisor B"]


def test_sample_history_comes_and_goes_without_touching_real_units(screen, on_dialog, settle):
    real = screen.list.texts()
    screen.sample_button.click()
    settle()
    assert len(screen.list.texts()) > len(real) and "VL00001" in str(screen.list.texts())
    on_dialog(lambda box: next(b for b in box.buttons() if b.text() == "Remove").click())
    screen.sample_button.click()
    settle()
    assert screen.list.texts() == real


def test_a_job_that_the_bench_has_recorded_too_reads_as_the_same_visit(screen, store, psu, author, settle):
    job = Repair(date(2026, 11, 25), ("FAN",), job="RMA-5", from_job_log=True)
    add_unit(store, psu, author, "J1", (Stay(date(2020, 1, 1), job.day), job))
    repair_only(store, author, "J1", "FAN")
    screen.show_unit("PSU-11", "J1")
    settle()
    repair, logged, _ = (row[1] for row in screen.view.records.text_model.rows)
    assert (repair.text[:6], logged.text, logged.struck) == ("Repair", "Job, same visit", False)


def test_the_customers_copy_is_printed_from_the_units_history(screen, on_dialog, settle):
    def read_title(preview):
        settle()
        titles.append(preview.windowTitle())

    titles = []
    screen.show_unit("PSU-11", "A1")
    settle()
    screen.view.records.selectRow(0)
    on_dialog(read_title)
    screen.view.print_button.menu().actions()[1].trigger()
    assert "Service report" in titles[0]
