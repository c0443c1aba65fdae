"""Entering ages and times with real key events, and the slips that once gave wrong ones."""

import pytest
from PySide6.QtCore import Qt

from oppmaint_gui.bench.age_table import AGE_COLUMN, NAME_COLUMN
from tests.visits import add_unit


@pytest.fixture
def asked(technician):
    """Unit 000417, with the cursor in the question about its time in service."""
    technician.scan("000417\r")
    return technician


def test_a_slow_scan_of_a_known_serial_opens_that_unit_and_is_no_time(asked, store, psu, author):
    add_unit(store, psu, author, "000143")
    asked.type("000143\r")
    assert (asked.bench.visit.serial, asked.decision, asked.bench.unrecorded.visits) == ("000143", None, [])
    assert asked.panel.last_stay.run_time.text() == ""


@pytest.mark.parametrize("text", ["000143", "0143", "SN-143", "21004417"])
def test_a_slow_scan_of_an_unknown_serial_is_refused(asked, text):
    asked.type(f"{text}\r")
    assert (asked.decision, asked.bench.visit.last_stay) == (None, None)
    assert text in asked.panel.last_stay.banner.text()


def test_a_number_that_is_also_a_serial_is_asked_about(asked, store, psu, author):
    add_unit(store, psu, author, "1043")
    asked.type("1043\r")
    assert (asked.decision, list(asked.offers(asked.panel.last_stay.banner))) == (
        None,
        ["Unit 1043", "1043 days"],
    )
    asked.click_offer("1043 days", asked.panel.last_stay.banner)
    assert asked.decision.state.ages["FAN"] == 1043


@pytest.mark.parametrize(("choice", "days"), [("5 days", 5), ("5 years", 1825)])
def test_a_small_bare_number_asks_for_its_unit(asked, choice, days):
    asked.type("5\r")
    assert asked.decision is None
    asked.click_offer(choice, asked.panel.last_stay.banner)
    assert asked.decision.state.ages["FAN"] == days


def test_change_reopens_the_time_as_it_was_typed_and_selected(asked):
    asked.type("6 mo\r")
    asked.click(asked.screen.status.change_button)
    assert asked.panel.last_stay.run_time.selectedText() == "6 mo"
    asked.type("2 y\r")
    assert asked.decision.state.ages["FAN"] == 730
    asked.click(asked.screen.status.change_button)
    asked.type("9")
    asked.press(Qt.Key.Key_Escape)
    assert (asked.decision.state.ages["FAN"], asked.panel.record_button.isEnabled()) == (730, True)


def test_a_guessed_or_unknown_time_makes_every_age_an_estimate(asked, psu):
    asked.type("~2 y\r")
    assert (asked.decision.state.estimated, asked.diagram.boxes["FAN"].look.detail) == (
        set(psu.ids),
        "~2.0\xa0y",
    )
    asked.click(asked.screen.status.change_button)
    asked.click(asked.panel.last_stay.unknown_button)
    assert asked.decision.state.estimated == set(psu.ids)
    assert "not known" in asked.screen.status.time_text.text()


@pytest.mark.parametrize("where", ["box", "list"])
def test_a_half_typed_age_is_not_committed_by_the_next_scan(planned, where):
    before = planned.decision
    if where == "box":
        planned.click_box("FAN", on_age=True)
    else:
        planned.show_list()
        planned.click_cell(planned.table, 0, AGE_COLUMN)
    planned.type("4")
    planned.scan("SN-00417\r")
    assert (planned.bench.visit.typed_ages, '"4"' in planned.screen.banner.text()) == ({}, True)
    planned.scan("000417\r")
    assert planned.decision == before


def test_a_slow_scan_into_an_age_is_no_age(planned):
    planned.click_box("FAN", on_age=True)
    planned.type("000143\r")
    assert (planned.decision, "looks like a serial" in planned.panel.answer.details.text()) == (None, True)


@pytest.mark.parametrize("where", ["diagram", "list"])
def test_the_digits_of_a_slow_scan_with_letters_are_no_age(planned, where):
    if where == "list":
        planned.show_list()
        planned.click_cell(planned.table, 0, NAME_COLUMN)
    planned.type("VS1234\r")
    assert (planned.decision, planned.headline) == (None, "An age cannot be read")


def test_clicking_the_age_on_a_box_edits_it_marks_nothing_and_reopens_it_as_typed(planned):
    planned.click_box("FAN", on_age=True)
    planned.type("~18 mo\r")
    assert (planned.decision.state.ages["FAN"], planned.decision.state.failed) == (547.5, {"AUX"})
    planned.click_box("FAN", on_age=True)
    assert planned.diagram.editor.selectedText() == "~18 mo"
    planned.type("2 y\r")
    assert planned.decision.state.estimated == set()


def test_by_keyboard_alone(technician, on_dialog):
    on_dialog(lambda dialog: technician.type("~4,5 y\r"))
    technician.screen.unit.ask_same_age()
    technician.press(Qt.Key.Key_Right)
    technician.type(" ")
    technician.press(Qt.Key.Key_Right)
    technician.type("12000 h\r")
    state = technician.decision.state
    assert (state.failed, state.ages[technician.diagram.current]) == ({"FAN"}, 500)
    assert (state.ages["CTRL"], "CTRL" in state.estimated) == (1642.5, True)


def test_ages_are_typed_down_the_list_and_a_slip_is_shown(technician):
    technician.show_list()
    technician.click_cell(technician.table, 0, AGE_COLUMN)
    technician.type("18 mo\r1,649\r")
    assert technician.bench.visit.typed_ages == {"FAN": "18 mo", "BULK": "1,649"}
    assert technician.headline == "An age cannot be read"


def test_an_age_typed_on_a_rows_name_is_an_age_and_marks_nothing(planned):
    planned.show_list()
    planned.click_cell(planned.table, 3, NAME_COLUMN)
    planned.type("2 y\r")
    assert (planned.decision.state.ages["RLY"], planned.decision.state.failed) == (730, {"AUX"})
    assert "Entered in place of history: Inrush relay (730" in " ".join(planned.bench.sheet.notes())
