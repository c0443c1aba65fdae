from collections import Counter
from datetime import date, timedelta

import pytest

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.model.component import Redundancy
from oppmaint_core.workflows.bench.finishing import snapshot_of
from oppmaint_core.workflows.bench.visit import Visit
from tests.drives import drive
from tests.visits import TODAY, add_unit, record, worksheet

# 3,000 days in service. One of the four capacitors was replaced 200 days ago, and no record says which.
PAST = (
    Stay(date(2018, 9, 1), date(2026, 5, 2)),
    Repair(date(2026, 5, 2), ("CAP",)),
    Stay(date(2026, 5, 2), date(2026, 11, 18)),
)
VISIT = Visit(part_number="DRIVE-1", serial="D1")
FANS = ("FAN#1", "FAN#2")
OLD = ("CAP#2", "CAP#3", "CAP#4")


@pytest.fixture
def planned(store, author):
    def plan(replace, visit=VISIT, redundancy=()):
        unit_type = drive({"min_reliability": 0.9}).model_copy(update={"redundancy": redundancy})
        add_unit(store, unit_type, author, "D1", PAST)
        sheet = worksheet(store, visit)
        return sheet, override(decide(sheet.unit_type, sheet.state()), [*FANS, *replace])

    return plan


@pytest.mark.parametrize(
    ("redundancy", "replace", "ending"),
    [
        ((), OLD, ", below the floor."),
        ((Redundancy(components=("CAP",), needed=3),), OLD[1:], "."),
    ],
)
def test_the_note_says_which_pieces_go_and_the_chance_if_the_new_one_is_taken_out(
    planned, redundancy, replace, ending
):
    sheet, decision = planned(replace, redundancy=redundancy)
    all_old = decision.state.model_copy(update={"ages": {**decision.state.ages, "CAP#1": 3000}})
    mistaken = override(decide(sheet.unit_type, all_old), decision.chosen.replace).chosen.reliability
    assert decision.chosen.meets_floor
    assert snapshot_of(sheet, decision).notes == (
        f"Piece numbers are guesses. Replace the oldest by date code: Capacitor ({len(replace)} of 4). "
        f"If the wrong ones stay in, the chance may be only {fmt.chance(mistaken, 0.9)}{ending}",
    )


@pytest.mark.parametrize("replace", [(), ("CAP",)])
def test_positions_do_not_matter_if_all_pieces_go_or_all_stay(planned, replace):
    sheet, decision = planned(replace)
    assert sheet.notes(decision) == []


def test_a_failed_piece_is_not_among_those_to_choose_from(planned):
    sheet, decision = planned(OLD[1:], VISIT.toggled("failed", "CAP#2"))
    assert "Capacitor (2 of #1, #3, #4)" in sheet.notes(decision)[0]


def test_a_plan_that_takes_the_newest_piece_is_not_said_to_take_the_oldest(planned):
    sheet, decision = planned(["CAP#1"])
    assert sheet.notes(decision) == ["Not known which piece is which: Capacitor."]


def test_checked_positions_leave_no_note(planned, store):
    sheet, _ = planned(OLD)
    sheet = worksheet(store, sheet.with_positions({piece: piece for piece in ("CAP#1", *OLD)}))
    assert sheet.notes(override(decide(sheet.unit_type, sheet.state()), OLD)) == []


@pytest.mark.parametrize("by_date_code", [True, False])
@pytest.mark.parametrize("going", [1, 2, 3])
def test_no_age_is_confidently_wrong_after_pieces_were_replaced_under_guessed_numbers(
    planned, store, author, going, by_date_code
):
    pieces = ("CAP#1", *OLD)
    sheet, _ = planned((), VISIT.changed(own_plan=frozenset(OLD[:going])))
    record(store, sheet, author, reason="Parts at hand")
    for failed in (None, *pieces):
        visit = VISIT.toggled("failed", failed) if failed else VISIT
        ages = worksheet(store, visit, TODAY + timedelta(200), days=100).ages
        certain = {p: ages[p] for p in pieces if p != failed and not ages[p].estimated}
        for newer in pieces:
            renewed = [p for p in pieces if p != newer][:going] if by_date_code else OLD[:going]
            truth = {p: 100 if p in renewed else 300 if p == newer else 3100 for p in pieces if p != failed}
            assert all(age.position_assumed or age.days == truth[p] for p, age in certain.items())
            assert Counter(age.days for age in certain.values()) <= Counter(truth.values())


def test_replacing_every_piece_ends_the_doubt(planned, store, author):
    sheet, _ = planned((), VISIT.changed(own_plan=frozenset(("CAP#1", *OLD))))
    record(store, sheet, author, reason="Parts at hand")
    ages = worksheet(store, VISIT, TODAY + timedelta(200), days=100).ages
    assert {(ages[p].days, ages[p].estimated, ages[p].position_assumed) for p in OLD} == {(100, False, False)}
