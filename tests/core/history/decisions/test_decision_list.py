from datetime import date

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.decision_list import DecisionFilter, as_they_stand
from oppmaint_core.history.decisions.periods import named_periods
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.storage.records import Author
from tests.paperwork import list_decisions, record, snapshot_of

SUPERVISOR = Author("Office", "Supervisor A")


@pytest.fixture
def three(store, psu):
    other = psu.model_copy(update={"part_number": "PSU-12"})
    return (
        record(
            store,
            snapshot_of(psu, "A1", details=RepairDetails(job="RMA-77", lots={"FAN": "L7"})),
            date(2025, 1, 31),
        ),
        record(store, snapshot_of(psu, "B2", replace=(), reason="Kunde wünscht es"), date(2025, 2, 1), "Zoë"),
        record(store, snapshot_of(other, "C3", age=10), date(2025, 2, 28)),
    )


def test_filters(store, three):
    listed = list_decisions(store)
    for wanted, serials in (
        ({}, ["C3", "B2", "A1"]),
        ({"first_day": date(2025, 2, 1), "last_day": date(2025, 2, 28)}, ["C3", "B2"]),
        ({"last_day": date(2025, 1, 31)}, ["A1"]),
        ({"part_number": "PSU-12"}, ["C3"]),
        ({"technician": "Zoë"}, ["B2"]),
        ({"flags": ("overridden",)}, ["B2"]),
        ({"flags": ("chance_too_low",)}, ["B2"]),
        ({"flags": ("chance_too_low",), "part_number": "PSU-12"}, []),
        ({"text": " WÜNSCHT  psu-11"}, ["B2"]),
        ({"text": "bulk capacitor"}, ["A1"]),
        ({"text": "250131-"}, ["A1"]),
        ({"text": "rma-77 l7"}, ["A1"]),
    ):
        assert [each.record.serial for each in DecisionFilter(**wanted).apply(listed)] == serials, wanted


def test_dates_the_wrong_way_round_are_refused():
    with pytest.raises(InputError, match="Swap"):
        DecisionFilter(first_day=date(2025, 2, 1), last_day=date(2025, 1, 1))


def test_a_review_marks_only_its_decision_and_needs_a_name(store, three):
    with pytest.raises(InputError, match="name"):
        mark_reviewed(store, [three[1].record], Author("Office", " "))
    assert mark_reviewed(store, [three[0].record], SUPERVISOR, " Agreed ") == 1
    assert [each.status for each in list_decisions(store)] == ["not_reviewed", "not_reviewed", "approved"]
    review = as_they_stand(store, three)[0].review
    assert (review.reviewer, review.note) == ("Supervisor A", "Agreed")


@pytest.mark.parametrize("name", ["Technician A", " a,  TECHNICIÁN "])
def test_nobody_reviews_their_own_repair_even_after_another_corrected_it(store, psu, three, name):
    fixed = record(
        store, snapshot_of(psu, "A1"), technician="Technician B", corrects=three[0], correction="Slip"
    )
    for own in (three[2], fixed):
        with pytest.raises(InputError, match=own.number):
            mark_reviewed(store, [three[1].record, own.record], Author("Office", name))
    assert store.of_kind("review") == []


def test_sending_back_needs_a_note_and_a_later_review_replaces_it(store, three):
    with pytest.raises(InputError, match="note"):
        mark_reviewed(store, [three[0].record], SUPERVISOR, send_back=True)
    mark_reviewed(store, [three[0].record], SUPERVISOR, "Check the fan", send_back=True)
    (listed,) = DecisionFilter(flags=("sent_back",)).apply(list_decisions(store))
    assert (listed.status, listed.review.note) == ("sent_back", "Check the fan")
    mark_reviewed(store, [three[0].record], SUPERVISOR)
    assert as_they_stand(store, three)[0].status == "approved"


def test_struck_decisions_stay_listed_and_a_correction_needs_its_own_review(store, psu, three):
    mark_reviewed(store, [three[0].record], SUPERVISOR)
    fixed = record(store, snapshot_of(psu, "A1", replace=()), corrects=three[0], correction="Wrong parts")
    withdraw(store, three[1].record, SUPERVISOR, "Never happened")
    listed = list_decisions(store)
    assert [each.status for each in listed] == ["not_reviewed", "withdrawn", "not_reviewed", "corrected"]
    waiting = DecisionFilter(flags=("awaits_review",)).apply(listed)
    assert [each.number for each in waiting] == [three[2].number, fixed.number]


def test_periods_across_a_new_year():
    periods = named_periods(date(2025, 1, 15))
    assert periods["This quarter"] == (date(2025, 1, 1), None)
    assert periods["Last month"] == (date(2024, 12, 1), date(2024, 12, 31))
    assert periods["Last quarter"] == (date(2024, 10, 1), date(2024, 12, 31))
    assert periods["Last year"] == (date(2024, 1, 1), date(2024, 12, 31))
