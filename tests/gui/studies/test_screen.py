import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox
from python_calamine import CalamineWorkbook

from oppmaint_core.decision.decide import decide
from oppmaint_core.history.catalogue import current_revision, save_revision
from oppmaint_core.model.state import UnitState
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.samples import PAPER
from oppmaint_core.storage.pin import set_pin
from oppmaint_gui.studies.charts import StudyPlot
from oppmaint_gui.studies.screen import StudiesScreen
from oppmaint_gui.studies.study import OUT_OF_DATE
from tests.core.studies.made_types import made_type, part

WEARING = made_type(
    [part(name, {"family": "weibull", "shape": 3, "scale": 1500}, 20, 0.1) for name in "ABC"], horizon_days=30
)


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

    def run_study(study):
        screen.tabs.setCurrentWidget(study.form)
        study.run_button.click()
        settle()
        for index in range(study.view.tabs.count() if study.view else 0):
            study.view.tabs.setCurrentIndex(index)
            screen.grab()
            assert screen.minimumSizeHint().width() <= 1366
            assert screen.minimumSizeHint().height() <= 660
        return study

    return run_study


@pytest.fixture
def sample_fleet(screen, run):
    screen.fleet.type_box.choose(PAPER.part_number)
    return run(screen.fleet)


@pytest.fixture
def searched(screen, store_type, run):
    store_type(WEARING)
    screen.life_cycle.units.setText("40")
    return run(screen.life_cycle)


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


def test_a_sample_fleet_is_studied_with_nothing_stored(sample_fleet):
    assert sample_fleet.view.answer.text().startswith("On 3 units")
    assert len(sample_fleet.findChildren(StudyPlot)) == 4
    assert "Sample data" in sample_fleet.type_note.text()


def test_the_export_lists_the_parts(sample_fleet, choose_file, tmp_path, settle):
    path = choose_file(tmp_path / "fleet.xlsx")
    sample_fleet.export_button.click()
    settle()
    with path.open("rb") as file:
        rows = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Parts to buy").to_python()
    bought = {line.component.id: line.quantity for line in sample_fleet.shown.result.purchases()}
    assert {row[1]: row[4] for row in rows[1:]} == bought


def test_a_failed_export_is_reported(sample_fleet, choose_file, tmp_path, settle):
    choose_file(tmp_path / "missing" / "fleet.csv")
    sample_fleet.export_button.click()
    settle()
    assert sample_fleet.banner.property("tone") == "error"


def test_the_printed_study_calls_savings_simulated(searched, on_dialog, choose_file, tmp_path, settle):
    path = choose_file(tmp_path / "study.pdf")

    def save(preview):
        settle()
        preview.save_button.click()
        settle()

    on_dialog(save)
    searched.print_button.click()
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(path).pages).split())
    assert " ".join(searched.view.answer.text().split()) in text
    assert "Simulated saving" in text


def test_a_table_is_read_and_watched(screen, store_type, choose_file, tmp_path, settle, qtbot):
    store_type(WEARING)
    path, study = choose_file(tmp_path / "units.csv"), screen.fleet
    path.write_text("serial,failed,A,B,C\nS1,A,1,900,old\n")
    study.source_box.choose("table")
    study.file_button.click()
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


def test_sensitivity_follows_the_bench(screen, workspace, run):
    assert "bench has no plan" in run(screen.sensitivity).banner.text()
    put_on_bench(workspace, 1200)
    study = run(screen.sensitivity)
    assert study.view.answer.text().endswith("keep B.")
    assert len(study.findChildren(StudyPlot)) == 12
    assert not is_outdated(study)
    put_on_bench(workspace, 1300)
    assert is_outdated(study)


def test_a_result_is_outdated_by_a_field_or_a_revision(searched, store_type):
    searched.years.setText("10")
    assert is_outdated(searched)
    assert not searched.adopt_button.isEnabled()
    searched.years.setText("15")
    assert not is_outdated(searched)
    store_type(WEARING.model_copy(update={"name": "Renamed"}))
    assert is_outdated(searched)


def test_a_change_during_the_run_outdates_its_result(screen, settle):
    study = screen.fleet
    study.type_box.choose(PAPER.part_number)
    study.run()
    study.source_box.choose("stored")
    settle()
    assert is_outdated(study)


def test_a_bad_field_is_named_and_a_run_can_be_cancelled(screen, qtbot, settle):
    study = screen.life_cycle
    study.units.setText("2.5")
    qtbot.keyClick(study.units, Qt.Key.Key_Return)
    assert study.banner.text().startswith("Units:")
    study.units.setText("2000")
    qtbot.keyClick(study.units, Qt.Key.Key_Return)
    study.worker.cancel()
    settle()
    assert (study.banner.text(), study.view) == ("Cancelled.", None)


def test_adopting_shows_the_interval_and_saves_a_revision(searched, workspace, on_dialog, settle):
    offered, texts = searched.shown.result.other_policy, []
    on_dialog(lambda box: (texts.append(box.text()), accept(box)))
    searched.adopt_button.click()
    settle()
    assert "95 % confidence" in texts[0]
    assert current_revision(workspace.store, "T").unit_type.policy == offered != WEARING.policy
    assert is_outdated(searched)


def test_adopting_needs_the_pin(searched, workspace, on_dialog, settle):
    set_pin(workspace.settings, "1234")
    on_dialog(lambda box: (on_dialog(lambda pin_dialog: pin_dialog.reject()), accept(box)))
    searched.adopt_button.click()
    settle()
    assert current_revision(workspace.store, "T").number == 1
