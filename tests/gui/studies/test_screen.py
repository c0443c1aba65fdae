from datetime import date

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox
from python_calamine import CalamineWorkbook

from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.analysis.studies.api import forecast_from_history
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.storage.pin import set_pin
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.model.state import UnitState
from oppmaint_core.samples import PAPER
from oppmaint_gui.studies.charts import StudyPlot
from oppmaint_gui.studies.screen import StudiesScreen
from oppmaint_gui.studies.study import OUT_OF_DATE
from tests.core.analysis.studies.made_types import exponential, made_type, part, wearing_type, weibull
from tests.small_display import misfits

pytestmark = pytest.mark.usefixtures("rough_preparation")
WEARING = wearing_type(horizon_days=30, service_years=15)


def open_study(screen, title):
    screen.tabs.setCurrentIndex(list(screen.studies).index(title))
    return screen.studies[title]


@pytest.fixture
def screen(qtbot, workspace, settle):
    shown = StudiesScreen(workspace)
    qtbot.addWidget(shown)
    shown.resize(1366, 660)
    shown.show()
    settle()
    return shown


@pytest.fixture
def store_type(workspace, author, settle):
    def save(unit_type):
        save_revision(workspace.store, unit_type, author)
        workspace.records_changed.emit()
        settle()

    return save


@pytest.fixture
def run(screen, settle):
    """Runs a study and opens each tab of its result."""

    def run_study(title):
        study = open_study(screen, title)
        study.run_button.click()
        settle()
        for index in range(study.view.tabs.count() if study.view else 0):
            study.view.tabs.setCurrentIndex(index)
            screen.grab()
            assert not misfits(screen, also_smaller=False)
        return study

    return run_study


@pytest.fixture
def printed(on_dialog, choose_file, tmp_path, settle):
    """Prints a study to PDF through the preview, and gives the text of each page."""

    def save(preview):
        settle()
        preview.save_button.click()
        settle()

    def print_study(study):
        path = choose_file(tmp_path / "study.pdf")
        on_dialog(save)
        study.print_button.click()
        return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]

    return print_study


def is_outdated(study):
    signs = {
        study.outdated.text() == OUT_OF_DATE,
        not study.view.isEnabled(),
        not study.print_button.isEnabled(),
    }
    (agreed,) = signs
    return agreed


def put_on_bench(workspace, age):
    state = UnitState(ages={"B": age, "C": 100}, failed=frozenset("A"))
    workspace.bench_snapshot = Snapshot(decision=decide(WEARING, state), revision="1", age_sources={})
    workspace.bench_changed.emit()


def accept(box):
    next(b for b in box.buttons() if box.buttonRole(b) == QMessageBox.ButtonRole.AcceptRole).click()


def test_a_sample_fleet_is_studied_and_a_change_during_the_run_outdates_it(
    screen, store_type, run, choose_file, tmp_path, settle
):
    store_type(PAPER.unit_type())
    inputs = open_study(screen, "Fleet").inputs
    inputs.source_box.choose("table")
    inputs.path = PAPER.path("units.csv")
    study = run("Fleet")
    assert study.view.answer.text().startswith("On 3 units")
    assert len(study.findChildren(StudyPlot)) == 3
    assert "Sample data" in study.type_note.text()

    choose_file(tmp_path / "missing" / "fleet.csv")
    study.export_button.click()
    settle()
    assert study.banner.property("tone") == "error"

    study.run()
    inputs.source_box.choose("stored")
    settle()
    assert is_outdated(study)


def test_the_stock_is_forecast_and_exported(
    screen, workspace, author, store_type, run, choose_file, tmp_path, settle
):
    store_type(WEARING)
    assert "Import its history" in run("What to stock").banner.text()
    stay = Stay(date(2020, 1, 1), date(2024, 1, 1), open=True)
    workspace.store.add([STAY.record(author, "T", f"U{n}", stay) for n in range(20)])
    study = run("What to stock")
    assert study.view.answer.text().endswith("in the 90 days after 2024-01-01.")
    path = choose_file(tmp_path / "stock.xlsx")
    study.export_button.click()
    settle()
    with path.open("rb") as file:
        rows = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Stock").to_python()
    parts = forecast_from_history(workspace.store, WEARING).parts
    assert {row[1]: row[2] for row in rows[1:]} == {each.component.id: each.stock for each in parts}
    workspace.records_changed.emit()
    assert is_outdated(study)


def test_the_floor_is_charted(store_type, screen, run):
    store_type(wearing_type(logistic_cost=5, min_reliability=0.9))
    screen.studies["Price of the floor"].inputs.units.setText("40")
    study = run("Price of the floor")
    assert "floor costs about" in study.view.answer.text()
    assert len(study.findChildren(StudyPlot)) == 2


def test_the_guide_of_a_large_type_prints_on_one_page(store_type, run, printed):
    name = "A part with a name that is long enough to need two lines, number"
    parts = [part(f"P{n}", weibull(3, 9000 + 99 * n), 5, 0, name=f"{name * (n % 2)} {n}") for n in range(40)]
    parts += [
        part(f"E{n}", exponential(1e6), name=f"{name} {n}", lifetime_source="assumed") for n in range(9)
    ]
    store_type(made_type(parts, min_reliability=0.5))
    (page,) = printed(run("Guide"))
    assert "number 1 P1 " in page
    assert "other parts" in page


def test_a_table_is_read_and_watched(screen, store_type, choose_file, tmp_path, settle, qtbot):
    store_type(WEARING)
    path, study = choose_file(tmp_path / "units.csv"), open_study(screen, "Fleet")
    path.write_text("serial,failed,A,B,C\nS1,A,1,900,old\n")
    study.inputs.source_box.choose("table")
    study.inputs.file_button.click()
    settle()
    assert "units.csv" in study.banner.text()
    assert study.view is None
    path.write_text("serial,failed,A,B,C\nS1,A,1,900,900\n")
    qtbot.wait(100)
    study.run_button.click()
    settle()
    assert (study.banner.text(), is_outdated(study)) == ("", False)
    path.write_text("serial,failed,A,B,C\nS1,A,1,900,2000\n")
    qtbot.waitUntil(lambda: is_outdated(study))


def test_sensitivity_follows_the_bench(screen, workspace, store_type, run):
    store_type(WEARING)
    source_box = open_study(screen, "Sensitivity").inputs.source_box
    assert source_box.currentText() == "Stored units"
    put_on_bench(workspace, 1200)
    assert source_box.currentText() == "The unit on the bench"
    study = run("Sensitivity")
    assert study.view.answer.text().endswith("Keep B.")
    assert study.findChildren(StudyPlot)
    assert not is_outdated(study)
    put_on_bench(workspace, 1300)
    assert is_outdated(study)


def test_a_bad_field_is_named_and_a_run_can_be_cancelled(screen, store_type, qtbot, settle):
    store_type(WEARING)
    study = open_study(screen, "Life cycle")
    study.inputs.units.setText("2.5")
    qtbot.keyClick(study.inputs.units, Qt.Key.Key_Return)
    settle()
    assert study.banner.text().startswith("Units:")
    study.inputs.units.setText("2000")
    qtbot.keyClick(study.inputs.units, Qt.Key.Key_Return)
    study.worker.cancel()
    settle()
    assert (study.banner.text(), study.view) == ("Cancelled.", None)


def test_a_simulation_is_printed_goes_out_of_date_and_lets_a_supervisor_switch(
    screen, workspace, store_type, run, printed, on_dialog, settle
):
    store_type(WEARING)
    screen.studies["Life cycle"].inputs.units.setText("40")
    study = run("Life cycle")
    text = " ".join(printed(study))
    assert " ".join(study.view.answer.text().split()) in text and "Simulated saving" in text

    study.inputs.years.setText("10")
    assert is_outdated(study) and not study.switch_button.isEnabled()
    study.inputs.years.setText("15")
    assert not is_outdated(study)

    set_pin(workspace.settings, "1234")
    on_dialog(lambda box: (on_dialog(lambda pin_dialog: pin_dialog.reject()), accept(box)))
    study.switch_button.click()
    settle()
    assert current_revision(workspace.store, "T").number == 1

    set_pin(workspace.settings, "")
    texts = []
    on_dialog(lambda box: (texts.append(box.text()), accept(box)))
    study.switch_button.click()
    settle()
    assert "whole-life advice saves about" in texts[0]
    assert current_revision(workspace.store, "T").unit_type.policy.objective == "whole_life"
    assert is_outdated(study)
