from collections import Counter
from datetime import date, timedelta

import pytest

from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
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
    def plan(replace, visit=VISIT):
        unit_type = drive({"min_reliability": 0.9})
        add_unit(store, unit_type, author, "D1", PAST)
        sheet = worksheet(store, visit)
        return sheet, override(decide(sheet.unit_type, sheet.state()), [*FANS, *replace])

    return plan


def test_a_plan_that_picks_among_pieces_of_unknown_places_says_how_to_find_them(planned):
    sheet, decision = planned(OLD)
    assert decision.state.exchangeable == (("CAP#1", *OLD),)
    assert snapshot_of(sheet, decision).notes == (
        "The record does not say which piece is the newer: Capacitor. Replace the oldest by date code.",
    )


@pytest.mark.parametrize("replace", [(), ("CAP",)])
def test_positions_do_not_matter_if_all_pieces_go_or_all_stay(planned, replace):
    sheet, decision = planned(replace)
    assert sheet.notes(decision) == []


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
    ages = worksheet(store, VISIT, TODAY + timedelta(200), days=100).ages
    certain = {p: ages[p] for p in pieces if not ages[p].estimated}
    for newer in pieces:
        renewed = [p for p in pieces if p != newer][:going] if by_date_code else OLD[:going]
        truth = {p: 100 if p in renewed else 300 if p == newer else 3100 for p in pieces}
        assert all(age.position_assumed or age.days == truth[p] for p, age in certain.items())
        assert Counter(age.days for age in certain.values()) <= Counter(truth.values())


def test_replacing_every_piece_ends_the_doubt(planned, store, author):
    sheet, _ = planned((), VISIT.changed(own_plan=frozenset(("CAP#1", *OLD))))
    record(store, sheet, author, reason="Parts at hand")
    ages = worksheet(store, VISIT, TODAY + timedelta(200), days=100).ages
    assert {(ages[p].days, ages[p].estimated, ages[p].position_assumed) for p in OLD} == {(100, False, False)}
