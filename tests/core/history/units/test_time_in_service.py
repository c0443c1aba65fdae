"""One test for each rule by which two stays for the same time are reconciled."""

import pytest

from oppmaint_core.history.records.stay import LATEST, STAY, RecordedStay, Stay
from oppmaint_core.history.units.time_in_service import reconcile
from tests.workshop import OFFICE, on

DATED = Stay(on(0), on(100))


def outcome(*stays):
    """Give the days that count, and whether a supervisor must settle anything."""
    found = reconcile([RecordedStay(stay, STAY.record(OFFICE, "DRIVE-1", "A", stay)) for stay in stays])
    return found.days_until(LATEST), bool(found.conflicts)


@pytest.mark.parametrize(
    ("counted", "other"),
    [
        (Stay(on(10), on(100)), Stay(on(0), on(300), open=True)),
        (Stay(on(0), on(100), days=50, step=2), Stay(on(0), on(100), step=1, end_assumed=True)),
        (Stay(on(10), on(100)), Stay(on(0), on(200), days=150, step=1)),
        (Stay(on(0), on(120)), DATED),
    ],
)
def test_closed_goes_before_open_stated_before_provisional_dated_before_undated_and_long_before_short(
    counted, other
):
    assert outcome(counted, other) == outcome(other, counted) == (counted.length, True)


def test_is_earlier_report():
    assert outcome(DATED, Stay(on(0), on(40), open=True)) == (100, False)


def test_was_provisional():
    assert outcome(DATED, Stay(on(0), on(130), step=1, end_assumed=True)) == (100, False)


@pytest.mark.parametrize(("days", "conflict"), [(99, False), (101, False), (102, True), (60, True)])
def test_has_the_same_length(days, conflict):
    assert outcome(DATED, Stay(on(0), on(110), days=days, step=1)) == (100, conflict)


def test_has_the_same_dates_unless_two_benches_recorded_them():
    on_bench = Stay(on(0), on(100), step=1)
    assert (outcome(DATED, on_bench), outcome(on_bench, on_bench)) == ((100, False), (100, True))


@pytest.mark.parametrize(
    ("stays", "days"),
    [
        ([Stay(on(0), on(100), days=90, step=1), Stay(on(20), on(60), open=True)], 90),
        ([DATED, Stay(on(20), on(60), open=True, from_new=False)], 100),
        ([Stay(on(0), on(100), open=True), Stay(on(50), on(120), open=True, from_new=False)], 120),
    ],
)
def test_a_report_that_the_unit_was_running_contradicts_nothing(stays, days):
    assert outcome(*stays) == (days, False)


def test_an_overlap_is_found_beside_stays_that_are_apart():
    assert outcome(DATED, Stay(on(200), on(300)), Stay(on(250), on(320))) == (200, True)
