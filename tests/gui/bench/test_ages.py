"""Entering ages and times with real key events, and the slips that once gave wrong ones."""

from datetime import date

import pytest
from PySide6.QtCore import Qt

from oppmaint_gui.bench.age_table import AGE_COLUMN, NAME_COLUMN
from tests.visits import add_unit


@pytest.fixture
def asked(technician):
    """Unit 000417, with the cursor in the question about its time in service."""
    technician.scan("000417\r")
    technician.click_box("AUX")
    technician.panel.last_stay.setFocus()
    return technician


def test_a_slow_scan_is_no_time_and_opens_the_unit_if_it_is_known(asked, store, psu, author):
    for text in ["000143", "0143", "SN-143", "21004417", "2016"]:
        asked.panel.last_stay.run_time.clear()
        asked.type(f"{text}\r")
        assert (asked.decision, asked.bench.visit.last_stay) == (None, None)
        assert text in asked.panel.last_stay.banner.text()
    add_unit(store, psu, author, "000143")
    asked.type("000143\r")
    assert (asked.bench.visit.serial, asked.decision) == ("000143", None)
    assert asked.panel.last_stay.run_time.text() == ""


def test_a_number_that_is_also_a_serial_is_asked_about(asked, store, psu, author):
    add_unit(store, psu, author, "1043")
    asked.type("1043\r")
    assert (asked.decision, list(asked.offers(asked.panel.last_stay.banner))) == (
        None,
        ["That unit", "1\xa0043 days"],
    )
    asked.click_offer("1\xa0043 days", asked.panel.last_stay.banner)
    assert asked.decision.state.ages["FAN"] == 1043


def test_a_small_bare_number_asks_for_its_unit(asked):
    for choice, days in (("5 days", 5), ("5 years", 1825)):
        asked.type("5\r")
        assert asked.panel.last_stay.isVisible()
        asked.click_offer(choice, asked.panel.last_stay.banner)
        assert asked.decision.state.ages["FAN"] == days
        asked.click(asked.screen.unit.change_button)


def test_change_reopens_the_time_as_it_was_typed_and_selected(asked):
    asked.type("6 mo\r")
    asked.click(asked.screen.unit.change_button)
    assert asked.panel.last_stay.run_time.selectedText() == "6 mo"
    asked.type("2 y\r")
    assert asked.decision.state.ages["FAN"] == 730
    asked.click(asked.screen.unit.change_button)
    asked.type("9")
    asked.press(Qt.Key.Key_Escape)
    assert (asked.decision.state.ages["FAN"], asked.panel.record_button.isEnabled()) == (730, True)


def test_a_guessed_or_unknown_time_makes_every_age_an_estimate(asked, psu):
    asked.type("~2 y\r")
    assert (asked.decision.state.estimated, asked.diagram.boxes["FAN"].look.detail) == (
        set(psu.ids),
        "~2.0\xa0y",
    )
    asked.click(asked.screen.unit.change_button)
    asked.click(asked.panel.last_stay.unknown_button)
    assert asked.decision.state.estimated == set(psu.ids)
    assert "not known" in asked.screen.unit.time_text.text()


def test_neither_a_half_typed_age_nor_one_that_is_a_serial_goes_unnoticed(planned, store, psu, author):
    before = planned.decision
    planned.enter_age("FAN", "4")
    planned.scan("SN-00417\r")
    assert (planned.bench.visit.typed_ages, '"4"' in planned.screen.banner.text()) == ({}, True)
    planned.scan("000417\r")
    assert planned.decision == before
    add_unit(store, psu, author, "1043")
    planned.enter_age("FAN", "1043\r")
    assert planned.decision.state.ages["FAN"] == 1043
    planned.click_offer("Open that unit", planned.screen.banner)
    assert (planned.bench.visit.serial, planned.bench.unrecorded.visits[0].typed_ages) == ("1043", {})


def test_an_age_being_typed_outlasts_a_new_plan_and_a_slow_scan_is_no_age(planned):
    planned.enter_age("FAN", "12")
    planned.mark("RLY", "failed")
    planned.type("00\r")
    assert planned.state.ages["FAN"] == 1200

    planned.enter_age("FAN", "000143\r")
    assert (planned.decision, "looks like a serial" in planned.panel.age.banner.text()) == (None, True)


def test_a_serial_typed_without_a_click_on_its_field_opens_that_unit(planned):
    for focus in ["diagram", "name", "age", "work order", "button", "tabs"]:
        if focus in ("name", "age"):
            planned.show_list()
            planned.click_cell(planned.table, 0, NAME_COLUMN if focus == "name" else AGE_COLUMN)
        else:
            others = {
                "work order": planned.open_tab("Work order").table,
                "button": planned.panel.record_button,
            }
            (others | {"diagram": planned.diagram, "tabs": planned.window.tabs})[focus].setFocus()
        planned.type("SN-00417\r")
        (kept,) = planned.bench.unrecorded.visits
        assert (planned.bench.visit.serial, kept.failed, kept.typed_ages) == ("SN-00417", {"AUX"}, {})
        planned.scan("000417\r")


def test_an_age_is_entered_from_a_parts_menu_and_reopens_as_typed(planned, on_dialog):
    on_dialog(lambda dialog: planned.type("~18 mo\r"))
    planned.choose("FAN", "Enter the age")
    assert (planned.state.ages["FAN"], planned.state.failed, planned.state.estimated) == (
        547.5,
        {"AUX"},
        {"FAN"},
    )

    def retype(dialog):
        assert dialog.age.selectedText() == "~1.5 y"
        planned.type("2 y\r")

    on_dialog(retype)
    planned.choose("FAN", "Enter the age")
    assert planned.state.estimated == set()
    assert "Age changed by hand: Cooling fan" in planned.notice


def test_a_new_unit_takes_its_build_year_by_keyboard_alone_and_that_can_be_changed(technician, psu):
    technician.scan("NEW-1\r")
    technician.click_offer("Add it as a unit")
    assert technician.headline == "How old is this unit?"
    technician.type("2016\r")
    technician.press(Qt.Key.Key_Right)
    technician.type(" ")
    state = technician.decision.state
    assert (state.failed, state.estimated) == ({"FAN"}, set(psu.ids))
    assert state.ages["CTRL"] == pytest.approx((date.today() - date(2016, 7, 1)).days, abs=1)
    technician.click(technician.screen.unit.change_button)
    technician.type("12000 h\r")
    assert (set(technician.state.ages.values()), technician.state.estimated) == ({500}, set())


def test_ages_are_typed_down_the_list_and_a_slip_is_shown(technician):
    technician.enter_age("FAN", "18 mo\r1,649\r")
    assert technician.bench.visit.typed_ages == {"FAN": "1.5 y", "BULK": "1,649"}
    assert "two ways" in technician.panel.age.banner.text()
