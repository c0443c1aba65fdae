"""Visits that get another date or serial, or are sent back, after their entries were made."""

from datetime import timedelta

import pytest

from oppmaint_core.history.decisions.final_tests import record_final_test
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.details import FinalTest
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.records import Author
from oppmaint_core.workflows.bench.api import (
    Unrecorded,
    Visit,
    notices_of,
    visit_to_correct,
    visit_to_move,
    with_day,
)
from tests.drives import drive
from tests.paperwork import reprint, text_of
from tests.visits import TODAY, add_unit, record, worksheet

DRIVE = drive()
VISIT = Visit(part_number="DRIVE-1", serial="D1", failed={"BOARD"})


def ago(days):
    return TODAY - timedelta(days)


def dated(store, sheet, day):
    return worksheet(store, with_day(sheet, sheet.visit, day))


def age(sheet):
    return sheet.state().ages["BOARD"]


@pytest.fixture
def running(store, author):
    """A drive that went into service 900 days ago, and still ran 30 days ago."""
    add_unit(store, DRIVE, author, "D1", [Stay(ago(900), ago(30), open=True)])


@pytest.mark.parametrize(("day", "days"), [(ago(10), 890), (None, 900)])
def test_the_ages_follow_when_a_mistyped_date_is_put_right(store, running, day, days):
    mistyped = dated(store, worksheet(store, VISIT), ago(100))
    assert (age(mistyped), age(dated(store, mistyped, day))) == (800, days)


def test_the_ages_follow_when_a_recorded_date_is_corrected(store, author, running):
    recorded = record(store, dated(store, worksheet(store, VISIT), ago(100)), author)
    assert age(dated(store, worksheet(store, visit_to_correct(store, recorded)), ago(10))) == 890


def test_an_unknown_time_in_service_ends_on_the_date_of_the_repair(store, author):
    add_unit(store, DRIVE, author, "D1", [Stay(ago(900), ago(200))])
    answer = worksheet(store, VISIT).known_unit.question.not_known()
    sheet = worksheet(store, VISIT.changed(last_stay=answer))
    assert (age(sheet), age(dated(store, sheet, ago(50)))) == (900, 850)


def test_a_removal_that_was_typed_does_not_follow_the_date(store, running):
    sheet = worksheet(store, VISIT, installed=ago(900), removed=ago(20))
    assert age(dated(store, sheet, ago(5))) == 880


def test_dating_the_end_of_a_wait_adds_no_time_in_service(store, author, running):
    record(store, worksheet(store, VISIT, ago(20)), author, ago(20), outcome="waiting")
    assert age(dated(store, worksheet(store, VISIT.changed(failed=frozenset())), ago(5))) == 880


@pytest.mark.parametrize("wrong_serial", ["D2", "NOT-ON-FILE"])
def test_a_moved_repair_does_not_count_its_wait_as_time_in_service(store, author, running, wrong_serial):
    add_unit(store, DRIVE, author, "D2", [Stay(ago(500), ago(30), open=True)])
    scanned = Visit(part_number="DRIVE-1", serial=wrong_serial)
    visit = scanned.toggled("failed", "BOARD").with_age(DRIVE.piece_ids, "480")
    record(store, worksheet(store, visit, ago(20)), author, ago(20), outcome="waiting")
    finished = record(store, worksheet(store, scanned), author, reason="As planned")
    sheet = worksheet(store, visit_to_move(store, finished, "D1"))
    moved = record(store, sheet, author, reason="As planned")
    assert (age(sheet), moved.summary.day) == (880, TODAY)


def test_a_correction_keeps_the_date_of_a_test_that_was_made_later(store, author, running):
    repair = record(store, worksheet(store, VISIT, ago(9)), author, ago(9))
    record_final_test(store, repair, FinalTest(passed=True, tester="B"), author, ago(7))
    sheet = worksheet(store, visit_to_correct(store, repair))
    corrected = record(store, sheet, author, correction="Wrong lot", test=sheet.visit.sign_off.test)
    assert f"Final test passed on {ago(7)}" in text_of(reprint(store, corrected, "customer_copy"))


def test_a_scan_tells_of_a_repair_sent_back_though_a_final_test_followed(store, author, running):
    repair = record(store, worksheet(store, VISIT), author)
    record(store, worksheet(store, VISIT.changed(failed=frozenset({"FAN#1"}))), author)
    mark_reviewed(store, [repair.record], Author("Office", "Reviewer"), "Loose screw", send_back=True)
    sheet = worksheet(store, VISIT.changed(failed=frozenset()))
    notice = notices_of(sheet, None, Unrecorded(store.folder))[0]
    assert ("Loose screw" in notice.text, notice.reopens) == (True, repair)
