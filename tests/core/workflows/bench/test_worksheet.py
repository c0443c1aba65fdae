from datetime import date

import pytest

from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.logbook.entries import logbook
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.types.catalogue import save_revision
from oppmaint_core.history.units.timeline import build_timeline, unit_timeline
from oppmaint_core.workflows.bench.ages import entered_age
from oppmaint_core.workflows.bench.finishing import record_visit
from oppmaint_core.workflows.bench.last_stay import LastStay
from oppmaint_core.workflows.bench.opening import visit_to_correct
from oppmaint_core.workflows.bench.visit import Visit
from tests.visits import FIRST_REPAIR, FIRST_STAY, TODAY, add_unit, record, repair_only, worksheet

VISIT = Visit(part_number="PSU-11", serial="A1")


@pytest.fixture
def ages(store, psu):
    def of(*names):
        timeline = unit_timeline(store, psu, "a1")
        assert timeline.doubts() == []
        return tuple(timeline.ages()[name] for name in names)

    return of


@pytest.fixture
def returning(store, psu, author):
    add_unit(store, psu, author, "A1")


def test_a_missing_age_is_never_zero_but_a_failed_part_needs_none(store, psu, author):
    save_revision(store, psu, author)
    visit = VISIT.with_age(psu.ids[1:], "4,5 y")
    assert (worksheet(store, visit).missing_ages, worksheet(store, visit).state()) == ({"FAN"}, None)
    assert worksheet(store, visit.toggled("failed", "FAN")).state().ages["BULK"] == 1642.5


def test_an_unreadable_age_blocks_rather_than_falling_back_on_history(store, returning):
    sheet = worksheet(store, VISIT.with_age(["FAN"], "1,649"), days=10)
    assert sheet.state() is None
    assert sheet.problems()[0].startswith("Cooling fan")


@pytest.mark.parametrize(
    "answer", [{"days": 365}, {"installed": date(2023, 1, 1), "removed": date(2024, 1, 1)}]
)
def test_the_last_stay_is_asked_once_and_added_without_shelf_time(store, returning, answer):
    assert worksheet(store, VISIT).state() is None
    sheet = worksheet(store, VISIT, **answer)
    assert sheet.ages["FAN"][:2] == (365, "Replaced 2020-07-01")
    assert sheet.ages["BULK"][:2] == (2365, "Original, 2015-01-01")


@pytest.mark.parametrize(
    ("installed", "removed", "cause"),
    [
        (date(2024, 1, 1), date(2023, 1, 1), "before it was installed"),
        (date(2024, 1, 1), date(2027, 1, 1), "future"),
        (date(2020, 1, 1), date(2023, 1, 1), "last record"),
    ],
)
def test_impossible_dates_are_refused(store, returning, installed, removed, cause):
    question = worksheet(store, VISIT).known_unit.question
    with pytest.raises(InputError, match=cause):
        question.stays(LastStay(since=question.since, installed=installed, removed=removed))


def test_a_recent_removal_on_file_is_not_asked_for_again(store, psu, author):
    add_unit(
        store, psu, author, "A1", (FIRST_STAY, FIRST_REPAIR, Stay(date(2026, 11, 1), date(2026, 11, 21)))
    )
    assert worksheet(store, VISIT).state().ages["FAN"] == 20


@pytest.mark.parametrize("known_until", [date(2026, 1, 1), date(2026, 6, 30)])
@pytest.mark.parametrize(
    "answer", [{"days": 300}, {"installed": date(2026, 1, 1), "removed": date(2026, 10, 28)}]
)
def test_closing_an_open_stay_counts_it_once(store, psu, author, ages, known_until, answer):
    add_unit(store, psu, author, "A1", [Stay(date(2026, 1, 1), known_until, open=True)])
    repair_only(store, author, "A1", "FAN", **answer)
    assert ages("FAN", "BULK") == (0, 300)
    assert unit_timeline(store, psu, "A1").open_stay() is None


def test_days_run_count_from_the_last_repair_within_an_open_stay(store, psu, author, ages):
    facts = Stay(date(2026, 1, 1), date(2026, 6, 30), open=True), Repair(date(2026, 1, 31), ("RLY",))
    add_unit(store, psu, author, "A1", facts)
    repair_only(store, author, "A1", "FAN", days=200)
    assert ages("RLY", "BULK") == (200, 230)


@pytest.mark.parametrize("second_day", [TODAY, date(2001, 1, 1)])
def test_visits_keep_their_order_on_one_day_and_under_a_wrong_clock(
    store, author, returning, ages, second_day
):
    repair_only(store, author, "A1", "BULK", days=100)
    repair_only(store, author, "A1", "RLY", second_day, days=30)
    assert ages("FAN", "BULK", "RLY", "IGBT") == (130, 30, 0, 2130)


def test_an_answer_is_asked_again_once_the_history_has_moved_on(store, author, returning):
    kept = worksheet(store, VISIT, days=100).visit
    repair_only(store, author, "A1", "BULK", days=100)
    assert worksheet(store, kept, date(2026, 12, 9)).needs_last_stay


def test_no_time_in_service_is_presumed_under_a_clock_that_is_behind(store, returning):
    assert worksheet(store, VISIT, date(2001, 1, 1)).needs_last_stay


def test_recording_restarts_what_was_replaced_and_remembers_guesses(store, psu, author, ages):
    save_revision(store, psu, author)
    visit = VISIT.with_age(psu.ids, "3000").with_age(["CTRL"], "~10 y").toggled("failed", "AUX")
    recorded = record(store, worksheet(store, visit), author)
    assert "BULK" in recorded.summary.done.replace
    assert ages("AUX", "BULK", "GATE", "CTRL") == (0, 0, 3000, 3650)
    assert worksheet(store, VISIT, days=0).state().estimated == {"CTRL"}


def test_work_that_differs_from_the_advice_needs_a_reason(store, author, returning):
    sheet = worksheet(store, VISIT.changed(own_plan=frozenset({"CTRL"})), days=900)
    with pytest.raises(InputError, match="why"):
        record(store, sheet, author)
    assert store.of_kind("decision") == []


def test_a_plan_for_other_entries_is_not_recorded(store, psu, author, returning):
    stale = decide(psu, worksheet(store, VISIT, days=1).state())
    with pytest.raises(InputError, match="changed"):
        record_visit(store, worksheet(store, VISIT, days=900), stale, author, TODAY)


def test_correcting_an_earlier_visit_mends_later_ages_and_both_stay_visible(
    store, psu, author, returning, ages
):
    mistaken = repair_only(store, author, "A1", "BULK", days=100)
    repair_only(store, author, "A1", "RLY", days=30)
    visit = visit_to_correct(store, mistaken)
    assert worksheet(store, visit).state() == mistaken.snapshot(store).decision.state

    sheet = worksheet(store, visit.toggled("failed", "BULK").toggled("failed", "AUX"), days=150)
    corrected = record(store, sheet, author, reason="No time", correction="Wrong part")
    assert ages("BULK", "AUX", "RLY") == (2180, 30, 0)
    records = store.of_unit("PSU-11", "A1")
    status = {entry.what: entry.status for entry in logbook(build_timeline(psu, records), records)}
    assert status[f"Repair {mistaken.number}"] == f"Corrected by {corrected.number}: Wrong part"
    assert status[f"Repair {corrected.number}"] == ""
    with pytest.raises(InputError, match="already been corrected"):
        record(store, sheet, author, reason="No time", correction="Again")


def test_a_withdrawn_decision_takes_its_stay_and_repair_with_it(store, author, returning, ages):
    withdraw(store, repair_only(store, author, "A1", "BULK", days=100).record, author, "Wrong serial")
    assert ages("FAN", "BULK") == (0, 2000)


@pytest.mark.parametrize(
    ("days", "doubt"), [(30, "running until 2026-06-30"), (180, ""), (334, ""), (400, "Only 334 days")]
)
def test_a_time_run_at_odds_with_the_records_or_the_calendar_is_doubted(store, psu, author, days, doubt):
    add_unit(store, psu, author, "A1", [Stay(date(2026, 1, 1), date(2026, 6, 30), open=True)])
    notes = " ".join(worksheet(store, VISIT, days=days).notes())
    assert doubt in notes if doubt else not notes


def test_a_removal_before_the_day_it_was_last_seen_running_is_doubted(store, psu, author):
    add_unit(store, psu, author, "A1", [Stay(date(2024, 1, 1), date(2026, 6, 30), open=True)])
    notes = [
        worksheet(store, VISIT, installed=date(2024, 1, 1), removed=date(year, 11, 1)).notes()
        for year in (2025, 2026)
    ]
    assert notes == [["The records have it running until 2026-06-30."], []]


def test_a_removal_lost_by_a_withdrawal_can_be_given_again(store, psu, author, ages):
    add_unit(store, psu, author, "A1", [Stay(date(2026, 1, 1), date(2026, 6, 30), open=True)])
    dates = {"installed": date(2026, 1, 1), "removed": date(2026, 10, 28)}
    first = repair_only(store, author, "A1", "FAN", **dates)
    repair_only(store, author, "A1", "RLY", days=0)
    withdraw(store, first.record, author, "Wrong")
    repair_only(store, author, "A1", "AUX", **dates)
    assert ages("FAN", "RLY") == (300, 0)


def test_a_small_bare_number_is_queried(store, psu, author):
    save_revision(store, psu, author)
    visit = (
        VISIT.with_age(["FAN"], "4.5")
        .with_age(["RLY"], "4 d")
        .with_age(["AUX"], "400")
        .with_age(["BULK"], "0")
    )
    assert worksheet(store, visit).notes() == ["Taken as days, not years: Cooling fan (4.5)."]


@pytest.mark.parametrize(
    ("typed", "built"),
    [
        ("2016", date(2016, 7, 1)),
        ("03/2016", date(2016, 3, 16)),
        ("2016-03", date(2016, 3, 16)),
        ("2016.03", date(2016, 3, 16)),
        ("15.03.2016", date(2016, 3, 15)),
        ("2026", date(2026, 6, 17)),
    ],
)
def test_a_build_date_is_an_estimated_age_that_can_be_typed_back(store, psu, author, typed, built):
    save_revision(store, psu, author)
    sheet = worksheet(store, VISIT.with_age(psu.ids, entered_age(typed, TODAY)))
    assert (sheet.ages["FAN"].days, sheet.ages["FAN"].estimated) == (
        pytest.approx((TODAY - built).days, abs=1),
        True,
    )
    assert entered_age(sheet.typed_age(psu.ids), TODAY) == entered_age(typed, TODAY)


@pytest.mark.parametrize(
    ("typed", "days"), [("2016 d", 2016), ("1649", 1649), ("2100", 2100), ("2027-01-05", None)]
)
def test_other_numbers_are_days_and_no_unit_is_built_in_the_future(store, psu, author, typed, days):
    save_revision(store, psu, author)
    assert worksheet(store, VISIT.with_age(["FAN"], entered_age(typed, TODAY))).ages["FAN"].days == days


def test_a_number_that_an_earlier_release_kept_is_still_days(store, psu, author):
    save_revision(store, psu, author)
    sheet = worksheet(store, VISIT.with_age(["FAN"], "2016"))
    assert (sheet.ages["FAN"].days, sheet.typed_age(["FAN"])) == (2016, "2016 d")


def test_a_correction_still_shows_a_policy_changed_on_the_bench(store, psu, author):
    add_unit(store, psu, author, "A1")
    lowered = VISIT.changed(policy=psu.policy.model_copy(update={"min_reliability": 0.6}))
    sheet = worksheet(
        store, visit_to_correct(store, record(store, worksheet(store, lowered, days=9), author))
    )
    assert (sheet.unit_type.policy.min_reliability, sheet.changed_policy()) == (0.6, ("min_reliability",))


def test_a_failed_part_that_is_out_of_stock_cannot_be_recorded_as_replaced(store, psu, author):
    add_unit(store, psu, author, "A1")
    waiting = VISIT.toggled("failed", "FAN").toggled("out_of_stock", "FAN")
    with pytest.raises(InputError, match="Failed but out of stock: Cooling fan"):
        record(store, worksheet(store, waiting, days=9), author)
