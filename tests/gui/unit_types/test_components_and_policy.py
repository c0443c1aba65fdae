from datetime import date

import pytest

from oppmaint_core.analysis.fitting.learning import learn_from_history
from oppmaint_core.history.types.catalogue import current_revision, save_revision
from oppmaint_core.model.differences import describe_changes
from oppmaint_core.workflows.editor.draft import Draft
from oppmaint_core.workflows.setup.bill.reading import add_parts, read_bill
from oppmaint_core.workflows.setup.files import open_bill
from oppmaint_gui.main_window import MainWindow
from oppmaint_gui.unit_types.component_dialog import ComponentDialog
from oppmaint_gui.unit_types.lifetime_form import BY_PATTERN
from oppmaint_gui.unit_types.readings_dialog import ReadingsDialog
from oppmaint_gui.unit_types.screen import UnitTypesScreen
from oppmaint_gui.unit_types.type_dialogs import DetailsDialog
from oppmaint_gui.widgets.policy_form import PolicyForm
from tests import keyboard
from tests.drives import drive, generator
from tests.small_display import assert_fits
from tests.visits import add_unit

pytestmark = pytest.mark.usefixtures("rough_preparation")


@pytest.fixture
def editing(qtbot):
    def open_on(unit_type, name):
        dialog = ComponentDialog(None, Draft(unit_type, unit_type), unit_type.by_id()[name], has_history=True)
        qtbot.addWidget(dialog)
        dialog.show()
        return dialog

    return open_on


@pytest.fixture
def showing(qtbot, workspace, author, settle):
    def show(*versions, in_window=False):
        for unit_type in versions:
            save_revision(workspace.store, unit_type, author)
        qtbot.addWidget(window := MainWindow(workspace) if in_window else UnitTypesScreen(workspace))
        window.show()
        screen = window.open_screen("unit_types") if in_window else window
        settle()
        return screen

    return show


@pytest.fixture
def learnt(store, psu, author):
    guessed = add_parts(bill("Id,Mean life,Wear\nFAN,5 y,steady"), psu, psu)
    add_unit(store, guessed, author, "A1")
    unit_type = learn_from_history(store, guessed).learnt_type
    assert unit_type.by_id()["FAN"].learning
    return unit_type


def bill(text):
    file = open_bill(text)
    return read_bill(file.table, file.columns)


def test_quantity_set_access_cost_and_hours_are_edited(editing):
    dialog = editing(drive(CAP={"hours_source": "assumed"}), "CAP")
    assert_fits(dialog)
    dialog.quantity.setText("2.5")
    dialog.accept()
    assert dialog.banner.text().startswith("Quantity: give a whole number")
    dialog.quantity.setText("6")
    dialog.matched.click()
    assert "history on file will be read this way" in dialog.banner.text()
    dialog.access_cost.setText("1,5")
    assert dialog.hours_assumed.isChecked()
    dialog.hours.setFocus()
    dialog.hours.selectAll()
    keyboard.type_text("0.3")
    dialog.accept()
    keys = {"quantity": 6, "replace_together": True, "access_cost": 1.5, "disassembly_hours": 0.3}
    assert dialog.unit_type == drive(CAP=keys)


@pytest.mark.parametrize("source", ["given", "assumed", "fitted", "unknown"])
def test_opening_and_accepting_a_component_changes_nothing(editing, source):
    unit_type = drive(FAN={"lifetime_source": source, "hours_source": "assumed"})
    dialog = editing(unit_type, "FAN")
    dialog.accept()
    assert dialog.component == unit_type.by_id()["FAN"]


def test_what_was_learnt_stays_until_the_lifetime_itself_is_edited(editing, learnt):
    fan, dialog = learnt.by_id()["FAN"], editing(learnt, "FAN")
    dialog.cost.setText("31")
    dialog.id.setText("BLOWER")
    dialog.accept()
    assert (dialog.component.cost, dialog.component.learning) == (31, fan.learning)
    assert dialog.unit_type.by_id()["BLOWER"].predictive == fan.predictive

    dialog = editing(learnt, "FAN")
    dialog.lifetime.kind.choose(BY_PATTERN)
    dialog.lifetime.fields["mean"].setText("2 y")
    dialog.lifetime.pattern.choose(4.0)
    assert "takes the place of what was learnt" in dialog.lifetime.summary.text()
    dialog.accept()
    edited = dialog.component
    assert (edited.learning, edited.lifetime.mean, edited.lifetime_source) == (None, 730, "assumed")


def test_the_first_bill_again_with_new_prices_keeps_what_was_learnt(learnt):
    fan = add_parts(bill("Id,Price,Mean life,Wear\nFAN,31,5 y,steady"), learnt, learnt).by_id()["FAN"]
    assert (fan.cost, fan.learning) == (31, learnt.by_id()["FAN"].learning)


def test_the_policy_form_shows_and_reads_only_what_the_objective_uses(qtbot):
    def shown():
        return {key for key, field in form.fields.items() if field.isVisible()}

    form = PolicyForm()
    qtbot.addWidget(form)
    form.show()
    form.set_policy(drive().policy)
    paper = shown()
    assert form.policy() == drive().policy
    form.fields["horizon_days"].setText("nonsense")
    form.objective.choose("whole_life")
    assert (paper - shown(), shown() - paper) == (
        {"horizon_days", "waste_weight"},
        {"service_years", "new_unit_cost"},
    )
    assert form.policy() == drive({"objective": "whole_life"}).policy
    form.fields["new_unit_cost"].setText("2400")
    form.fields["service_years"].setText("8")
    assert (form.policy().new_unit_cost, form.policy().service_years) == (2400, 8)


@pytest.mark.parametrize("objective", ["next_failure", "whole_life"])
def test_the_details_fit_under_either_objective(qtbot, objective):
    dialog = DetailsDialog(None, "Name and policy", drive({"objective": objective}), None)
    qtbot.addWidget(dialog)
    assert_fits(dialog)


def test_a_link_is_narrowed_to_one_piece_in_the_list(showing):
    screen = showing(drive(), in_window=True)
    screen.edit()
    canvas = screen.page.canvas
    assert_fits(canvas)
    canvas.diagram.set_current("CAP")
    assert [row[1].strip() for row in canvas.links.texts()] == ["Fan ×\u00a02", "#1", "#2", "Board"]
    canvas.links.toggled.emit(1, 0)
    assert canvas.table.texts()[1][-1] == "Fan #2"
    assert ("FAN", "CAP") in canvas.diagram.arrows
    screen.page.undo()


def test_a_revision_shows_each_value_from_and_to(showing):
    screen = showing(drive(), drive({"min_reliability": 0}, CAP={"quantity": 6}), in_window=True)
    tabs = screen.browser.tabs
    for tab in range(tabs.count()):
        tabs.setCurrentIndex(tab)
        assert_fits(tabs)
    assert tabs.changes.texts() == [
        ["Target chance (floor)", "85\u00a0%", "0\u00a0%"],
        ["Quantity of Capacitor", "4", "6"],
    ]


def test_the_switch_is_offered_with_its_gain_and_the_guide_prints(showing, on_dialog, settle, store):
    def switch(dialog):
        assert not dialog.ok_button.isEnabled()
        settle()
        assert "Simulated" in dialog.finding.text()
        assert dialog.name.text() == ""
        assert_fits(dialog)
        dialog.name.setText("Supervisor A")
        dialog.accept()
        settle()

    screen = showing(drive({"service_years": 5}))
    on_dialog(switch)
    screen.browser.switch_button.click()
    settle()
    assert current_revision(store, "DRIVE-1").unit_type == drive(
        {"service_years": 5, "objective": "whole_life"}
    )
    assert not screen.browser.offer.isVisible()

    pages = []
    on_dialog(lambda preview: (settle(), pages.append(len(preview.view.pages.sheets))))
    screen.browser.guide_button.click()
    assert pages == [1]


def test_a_part_is_given_its_positions_and_put_in_an_assembly(editing):
    before = drive(BOARD={"lifetime_source": "unknown"})
    dialog = editing(before, "CAP")
    dialog.positions.setText("C1-C3")
    dialog.inside.choose("BOARD")
    dialog.accept()
    assert "quantity is 4, but positions lists 3" in dialog.banner.text()
    dialog.positions.setText("C1-C3, C7")
    dialog.accept()
    assert describe_changes(before, dialog.unit_type) == [
        "Positions of Capacitor: from none to C1, C2, C3, C7.",
        "What comes out before Capacitor: from Fan to Board and Fan.",
        "Assembly that holds Capacitor: from none to Board.",
        "Lifetime of Board: from no guess to failing only through its parts.",
    ]


def test_an_assembly_is_not_offered_its_own_parts_and_stays_as_it_is(editing):
    dialog = editing(generator(), "INV")
    assert [dialog.inside.itemData(n) for n in range(dialog.inside.count())] == [None, "FAN"]
    assert "only through its parts" in dialog.lifetime.kind.currentText()
    dialog.accept()
    assert dialog.unit_type == generator()


def test_a_service_life_and_an_end_date_are_set_and_cleared(qtbot):
    qtbot.addWidget(dialog := DetailsDialog(None, "", drive({"service_ends": date(2031, 1, 1)}), None))
    dialog.show()
    assert_fits(dialog)
    dialog.policy.service_life.setText("0")
    dialog.accept()
    assert dialog.banner.text().startswith("Typical service life:")
    dialog.policy.service_life.setText("12")
    dialog.policy.service_ends.clear()
    dialog.accept()
    assert dialog.unit_type == drive({"service_life_years": 12})


def test_readings_are_listed_with_their_limits(qtbot):
    qtbot.addWidget(dialog := ReadingsDialog(None, drive()))
    dialog.show()
    dialog.add_empty_row()
    assert_fits(dialog)
    for field, text in zip(dialog.rows[1].fields, ("Output", "V", "24,5", "23"), strict=True):
        field.setText(text)
    dialog.accept()
    assert "low limit is above" in dialog.banner.text()
    dialog.rows[1].high.clear()
    dialog.accept()
    assert describe_changes(drive(), dialog.unit_type) == [
        "Readings of the final test: from none to Output (≥ 24.5 V)."
    ]


def test_a_part_number_is_put_right_and_a_taken_one_is_refused(showing, on_dialog, settle, store, author):
    screen = showing(drive(), generator())
    add_unit(store, drive(), author, "A1")

    def correct(dialog):
        assert_fits(dialog)
        dialog.name.setText("Supervisor")
        dialog.part_number.setText("gen-1")
        dialog.accept()
        settle()
        assert "gen-1" in dialog.banner.text().lower()
        dialog.part_number.setText("DRIVE-2")
        dialog.accept()
        settle()

    on_dialog(correct)
    screen.renumber()
    settle()
    assert screen.browser.part_numbers == ["DRIVE-2", "GEN-1"]
    assert (screen.browser.chosen, screen.browser.stored.units) == ("DRIVE-2", 1)
