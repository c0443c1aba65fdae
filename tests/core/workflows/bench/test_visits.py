"""Visits that are not the usual one: from a job log, unrepaired, dated back, moved, or under the floor."""

from datetime import date, datetime, timedelta

import pytest

from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.history.decisions.final_tests import record_final_test
from oppmaint_core.history.logbook.entries import logbook
from oppmaint_core.history.records.details import FinalTest
from oppmaint_core.history.records.own_notes import AS_ORDERED
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.timeline import unit_timeline
from oppmaint_core.model.fleet import FleetBehaviour, Pair
from oppmaint_core.model.reading import Reading
from oppmaint_core.workflows.bench.api import (
    FinalTestEntries,
    Shift,
    Unrecorded,
    Visit,
    held_repairs,
    history_text,
    last_repair,
    notices_of,
    usual_age,
    visit_to_correct,
    visit_to_move,
)
from oppmaint_core.workflows.bench.finishing import record_visit
from oppmaint_core.workflows.bench.notices import things_to_check
from tests.drives import drive, generator
from tests.paperwork import reprint, tables_of, text_of
from tests.visits import TODAY, add_unit, record, worksheet

DRIVE = drive()
VISIT = Visit(part_number="DRIVE-1", serial="D1")


def ago(days):
    return TODAY - timedelta(days)


def ages(store, serial="D1"):
    return unit_timeline(store, DRIVE, serial).ages()


def notice(store, sheet):
    return " ".join(each.text for each in notices_of(sheet, None, Unrecorded(store.folder)))


@pytest.fixture
def arrived(store, author):
    """A drive that came in three days ago, after 1,000 days in service."""
    add_unit(store, DRIVE, author, "D1", [Stay(ago(1003), ago(3))])


def in_workshop(store, author, days):
    job = Repair(ago(days), ("BOARD", "CAP"), job="RMA-7", fault="Dead", from_job_log=True)
    add_unit(store, DRIVE, author, "D1", [Stay(ago(1000 + days), ago(days)), job])


def test_a_unit_that_the_log_has_in_the_workshop_needs_no_entry(store, author):
    in_workshop(store, author, 20)
    sheet = worksheet(store, VISIT)
    assert (sheet.state().failed, set(sheet.state().ages.values())) == ({"BOARD", "CAP#1"}, {1000})
    assert (sheet.job, sheet.complaint, history_text(sheet)) == ("RMA-7", "Dead", "First repair")
    assert "already lists Board and 1 × Capacitor" in notice(store, sheet)


def test_what_the_bench_found_counts_over_the_parts_of_the_open_job(store, author):
    in_workshop(store, author, 20)
    visit = worksheet(store, VISIT).visit.toggled("failed", "BOARD").changed(own_plan=frozenset())
    recorded = record(store, worksheet(store, visit), author, reason="No time")
    assert (ages(store)["BOARD"], ages(store)["CAP#1"], ages(store)["CAP#2"]) == (1000, 0, 1000)
    assert (
        worksheet(store, visit_to_correct(store, recorded)).state() == recorded.snapshot(store).decision.state
    )


def test_an_old_open_job_is_asked_about_and_counts_as_done_if_the_unit_ran_since(store, author):
    in_workshop(store, author, 27)
    assert (worksheet(store, VISIT).state(), worksheet(store, VISIT).visit.failed) == (None, set())
    assert worksheet(store, VISIT, days=0).ages["BOARD"].days == 1000
    sheet = worksheet(store, VISIT.changed(own_plan=frozenset()), days=20)
    assert (sheet.ages["BOARD"].days, sheet.ages["FAN#1"].days) == (20, 1020)
    record(store, sheet, author, reason="No time")
    assert (ages(store)["BOARD"], ages(store)["FAN#1"]) == (20, 1020)


@pytest.mark.parametrize(("known_until", "age"), [(60, 900), (61, None)])
def test_a_unit_lately_in_service_is_taken_to_have_run_until_now(store, author, known_until, age):
    add_unit(store, DRIVE, author, "D1", [Stay(ago(900), ago(known_until), open=True)])
    state = worksheet(store, VISIT).state()
    assert (state and state.ages["BOARD"]) == age


def test_a_unit_does_not_age_while_its_entries_wait(store, author):
    add_unit(store, DRIVE, author, "D1", [Stay(ago(900), ago(5), open=True)])
    kept = worksheet(store, VISIT.toggled("failed", "FAN#1")).visit
    assert worksheet(store, kept, TODAY + timedelta(20)).state().ages["BOARD"] == 900


def test_an_estimated_time_still_shows_at_the_next_visit_but_not_on_parts_fitted_since(store, author):
    add_unit(store, DRIVE, author, "D1", [Stay(ago(2000), ago(1000))])
    visit = VISIT.toggled("failed", "BOARD").changed(own_plan=frozenset())
    recorded = record(store, worksheet(store, visit, days=500, estimated=True), author, reason="No time")
    assert recorded.summary.details.time_estimated
    assert visit_to_correct(store, recorded).last_stay.text() == "~500 d"
    later = worksheet(store, VISIT, TODAY + timedelta(200), days=100).state()
    assert later.estimated == set(DRIVE.piece_ids) - {"BOARD"}


@pytest.mark.parametrize("outcome", ["waiting", "scrapped", "returned"])
def test_a_unit_that_is_not_repaired_has_nothing_renewed(store, author, arrived, outcome):
    visit = VISIT.toggled("failed", "BOARD").toggled("must_replace", "FAN#1")
    recorded = record(store, worksheet(store, visit), author, outcome=outcome, floor_reason="")
    assert (recorded.summary.repaired, recorded.summary.overridden) == (False, False)
    assert set(ages(store).values()) == {1000}
    assert unit_timeline(store, DRIVE, "D1").lives["BOARD"][0].ending == "failed"
    again = worksheet(store, VISIT)
    assert outcome.removesuffix("ing") in notice(store, again).lower()
    assert again.visit.failed == {"BOARD"}


def test_a_repair_that_waited_is_dated_when_it_was_finished(store, author, arrived):
    record(store, worksheet(store, VISIT.toggled("failed", "BOARD")), author, outcome="waiting")
    assert [held.why for held in held_repairs(store, TODAY)] == ["waiting"]
    later = TODAY + timedelta(100)
    finished = record(store, worksheet(store, VISIT, later), author, later)
    assert (finished.summary.day, [each.why for each in held_repairs(store, later)]) == (later, ["untested"])
    report = text_of(reprint(store, finished))
    assert ("This completes a repair that waited for parts." in report, "waiting" in report) == (True, False)
    timeline = unit_timeline(store, DRIVE, "D1")
    assert ([life.age for life in timeline.lives["BOARD"]], timeline.repair_count()) == ([1000, 0], 1)
    assert worksheet(store, visit_to_correct(store, finished), later).state().ages["BOARD"] == 1000


def test_a_used_spare_for_a_working_part_is_fitted_whatever_the_advice(store, author, arrived):
    recorded = record(store, worksheet(store, VISIT.with_used_spare(["BOARD"], "4 y")), author)
    assert (recorded.summary.details.used_ages, ages(store)["BOARD"]) == ({"BOARD": 1460}, 1460)


def test_going_back_to_the_advice_on_a_correction_names_the_fitted_part_that_it_forgets(
    store, author, arrived
):
    visit = VISIT.toggled("failed", "FAN#1").changed(own_plan=frozenset({"BOARD"}))
    recorded = record(store, worksheet(store, visit), author, reason="Burnt")
    sheet = worksheet(store, visit_to_correct(store, recorded))
    advice = decide(sheet.unit_type, sheet.state())
    assert sheet.notes(override(advice, sheet.own_plan())) == []
    assert sheet.notes(advice) == ["Recorded as replaced before, but not now: Board."]


def test_the_same_repair_is_not_recorded_twice(store, author, arrived):
    record(store, worksheet(store, VISIT.toggled("failed", "BOARD")), author)
    with pytest.raises(InputError, match="already on file"):
        record(store, worksheet(store, VISIT), author)


@pytest.mark.parametrize(("day", "cause"), [(ago(-1), "future"), (ago(4), "before the unit's last record")])
def test_an_impossible_date_is_refused(store, author, arrived, day, cause):
    with pytest.raises(InputError, match=cause):
        record(store, worksheet(store, VISIT.changed(day=day)), author)


@pytest.mark.parametrize("eased", [{}, {"min_reliability": 0.1}, {"min_reliability_days": 1}])
def test_easing_the_floor_on_the_bench_does_not_avoid_the_reason(store, author, eased):
    add_unit(store, DRIVE, author, "D1", [Stay(ago(4003), ago(3))])
    visit = VISIT.changed(own_plan=frozenset(), policy=DRIVE.policy.model_copy(update=eased))
    with pytest.raises(InputError, match="Say why"):
        record(store, worksheet(store, visit), author, reason=" ", floor_reason=" ")
    sheet = worksheet(store, visit)
    overridden = record(store, sheet, author, reason="No time", floor_reason="Eased")
    assert overridden.summary.details.floor_reason == "No time"


def test_a_moved_repair_leaves_the_wrong_unit_and_takes_the_right_ones_ages(store, author, arrived):
    add_unit(store, DRIVE, author, "D2", [Stay(ago(503), ago(3))])
    visit = VISIT.toggled("failed", "BOARD").changed(job="RMA-7", own_plan=frozenset({"FAN#2"}))
    mistaken = record(store, worksheet(store, visit), author, reason="Noisy")
    later = TODAY + timedelta(9)
    sheet = worksheet(store, visit_to_move(store, mistaken, "D2"), later)
    moved = record(store, sheet, author, later, reason="Noisy")
    assert set(ages(store).values()) == {1000}
    assert [ages(store, "D2")[piece] for piece in ("BOARD", "FAN#1", "FAN#2")] == [0, 500, 0]
    assert (moved.summary.day, moved.summary.details.job, moved.summary.details.moved_from) == (
        TODAY,
        "RMA-7",
        "D1",
    )
    with pytest.raises(InputError, match="already been"):
        record(store, sheet, author, later, reason="Noisy")


def test_a_repair_is_not_moved_in_front_of_a_later_one(store, author, arrived):
    add_unit(store, DRIVE, author, "D2", [Stay(ago(503), ago(3)), Repair(ago(-40), ("BOARD",))])
    with pytest.raises(InputError, match="later record, of 2027-01-10"):
        visit_to_move(store, record(store, worksheet(store, VISIT), author), "D2")


def test_unrecorded_work_of_release_1_opens(store, psu, author):
    add_unit(store, psu, author, "A1")
    (store.folder / "unrecorded.json").write_text(
        '[{"part_number":"PSU-11","serial":"A1","unconfirmed":"","typed_ages":{"RLY":"4 y"},"failed":["AUX"],'
        '"estimated":["RLY"],"must_replace":[],"out_of_stock":["FAN"],"last_stay":{"since":["2020-07-01",0],'
        '"installed":null,"removed":null,"days":182.5},"policy":null,"own_plan":null,"corrects":"",'
        '"token":"5f0c","last_edited":"2026-11-30"}]'
    )
    (visit,) = Unrecorded(store.folder).visits
    state = worksheet(store, visit).state()
    assert (state.ages["FAN"], state.ages["RLY"], state.failed) == (182.5, 1460, {"AUX"})
    assert (visit.last_stay.text(), visit.last_edited) == ("6 mo", date(2026, 11, 30))


@pytest.mark.parametrize(("days", "is_soon"), [(41, True), (400, False)])
def test_a_unit_that_is_back_soon_says_so_with_what_was_done_last_time(store, author, days, is_soon):
    repaired = ago(days + 5)
    past = Stay(ago(2000), repaired), Repair(repaired, ("BOARD",), ("FAN#2",)), Stay(ago(days + 3), ago(3))
    add_unit(store, DRIVE, author, "D1", past)
    sheet = worksheet(store, VISIT)
    assert last_repair(sheet).sentence() == f"Replaced last time ({repaired}): Fan #2 and Board."
    order = text_of(reprint(store, record(store, sheet, author), "work_order"))
    warning = f"Back after only {days} days in service."
    assert (warning in notice(store, sheet), warning in order) == (is_soon, is_soon)


def test_what_often_dies_with_the_failed_part_is_named_until_it_is_marked_too(store, author):
    pairs = (Pair(cause="CAP", victim="BOARD", chance=0.62), Pair(cause="CAP", victim="FAN", chance=0.03))
    learnt = DRIVE.model_copy(update={"fleet": FleetBehaviour(pairs=pairs)})
    add_unit(store, learnt, author, "D1", [Stay(ago(1003), ago(3))])
    visit = VISIT.toggled("failed", "CAP#2")
    assert notice(store, worksheet(store, visit)) == "Check Board: it often fails with Capacitor (6 in 10)."
    assert notice(store, worksheet(store, visit.toggled("failed", "BOARD"))) == ""


@pytest.mark.parametrize(
    ("replaced", "is_named"), [((), True), (["INV#1"], True), (["INV#2"], False), (["BANK#2"], False)]
)
def test_a_part_that_leaves_with_an_assembly_needs_no_check(store, author, replaced, is_named):
    fleet = FleetBehaviour(pairs=(Pair(cause="IGBT", victim="CAP", chance=0.6),))
    add_unit(store, generator().model_copy(update={"fleet": fleet}), author, "G1", [Stay(ago(1003), ago(3))])
    sheet = worksheet(store, Visit(part_number="GEN-1", serial="G1", failed={"IGBT#2"}))
    decision = override(decide(sheet.unit_type, sheet.state()), replaced)
    assert bool(list(things_to_check(sheet, decision))) == is_named


@pytest.mark.parametrize(
    ("lacking", "words"), [({"BOARD"}, "Out of stock: Board."), (set(), "To replace: Fan #1 and Board.")]
)
def test_a_waiting_repair_is_listed_with_its_parts(store, author, arrived, lacking, words):
    visit = VISIT.changed(
        failed=frozenset({"BOARD", "FAN#1"}), out_of_stock=frozenset(lacking), own_plan=frozenset()
    )
    record(store, worksheet(store, visit), author, outcome="waiting")
    assert held_repairs(store, TODAY)[0].title == f"D1 · DRIVE-1 · Waiting for parts · {TODAY} · {words}"


def test_each_report_of_a_reworked_repair_lists_all_of_it(store, author, arrived):
    def repair(piece, passed):
        visit = VISIT.changed(failed=frozenset({piece}), own_plan=frozenset())
        return record(
            store, worksheet(store, visit), author, reason="Rush", test=FinalTestEntries(passed=passed)
        )

    first = repair("BOARD", passed=False)
    assert "The whole repair" not in text_of(reprint(store, first))
    rework = repair("FAN#1", passed=True)
    for row, recorded in enumerate((first, rework)):
        table = tables_of(reprint(store, recorded))[0]
        assert ([(each[0], *each[2:4]) for each in table.rows], list(table.strong)) == (
            [
                (first.number, "Failed: Board.", "Failed"),
                (rework.number, "Failed at final test: Fan #1.", "Passed"),
            ],
            [row],
        )


@pytest.mark.parametrize("is_later", [False, True])
def test_the_papers_show_a_reading_that_a_pass_lacks(store, author, is_later):
    tested = DRIVE.model_copy(update={"readings": (Reading(name="Leakage", high=500),)})
    add_unit(store, tested, author, "D1", [Stay(ago(1003), ago(3))])
    entries = FinalTestEntries(passed=None if is_later else True)
    recorded = record(store, worksheet(store, VISIT.toggled("failed", "BOARD")), author, test=entries)
    if is_later:
        record_final_test(store, recorded, FinalTest(passed=True, tester="Yusuf"), author, TODAY)
    for paper in ("report", "customer_copy"):
        assert "Leakage – ≤ 500 No reading" in text_of(reprint(store, recorded, paper))


@pytest.mark.parametrize("reason", [AS_ORDERED, "Noisy"])
def test_a_correction_keeps_a_separate_reason_for_missing_the_target(store, author, reason):
    add_unit(store, DRIVE, author, "D1")
    nothing = dict.fromkeys(("own_plan", "advice_taken", "reserved"), frozenset())
    sheet = worksheet(store, VISIT.changed(failed=frozenset({"BOARD"}), **nothing), days=2300)
    recorded = record(store, sheet, author, reason=reason, floor_reason="Needed today")
    for _ in range(2):
        visit = visit_to_correct(store, recorded)
        sheet = worksheet(
            store, visit.changed(sign_off=visit.sign_off.model_copy(update={"correction": "Job"}))
        )
        recorded = record_visit(store, sheet, override(decide(DRIVE, sheet.state()), ()), author, TODAY)
        assert (recorded.summary.reason, recorded.summary.details.floor_reason) == (reason, "Needed today")
    papers = ("report", "work_order")
    assert ["Needed today" in text_of(reprint(store, recorded, each)) for each in papers] == [True, False]


def test_a_name_lapses_overnight():
    shift, morning = Shift(), datetime(2026, 12, 1, 8)
    shift.give("Zoë ", morning)
    assert [shift.name(morning + timedelta(hours=hours)) for hours in (5, 15)] == ["Zoë", ""]


def test_a_unit_is_unfinished_until_it_passes_its_test_or_leaves(store, author, arrived):
    def held(days=0):
        return [each.why for each in held_repairs(store, TODAY + timedelta(days))]

    failed = FinalTestEntries(passed=False)
    record(store, worksheet(store, VISIT.toggled("failed", "BOARD")), author, test=failed)
    assert (held(), history_text(worksheet(store, VISIT))) == (["failed_test"], "First repair")
    rework = record(store, worksheet(store, VISIT.toggled("failed", "CAP#1")), author)
    assert (held(30), reprint(store, rework, "customer_copy").stamps) == (["untested"], ["Not tested again"])
    record_final_test(store, rework, FinalTest(passed=True, tester="Yusuf"), author, TODAY)
    assert (held(), reprint(store, rework, "customer_copy").stamps) == ([], [])
    record_final_test(store, rework, FinalTest(passed=False, tester="Yusuf"), author, TODAY)
    assert held() == ["failed_test"]
    add_unit(store, DRIVE, author, "D1", [Stay(TODAY + timedelta(2), TODAY + timedelta(3), from_new=False)])
    assert held(4) == []


def test_a_failed_test_is_no_way_round_the_reason_for_missing_the_target(store, author):
    add_unit(store, DRIVE, author, "D1")
    visit = VISIT.changed(failed=frozenset({"BOARD"}), out_of_stock=frozenset(DRIVE.piece_ids) - {"BOARD"})
    with pytest.raises(InputError, match="below the target"):
        failed = FinalTestEntries(passed=False)
        record(store, worksheet(store, visit, days=3000), author, test=failed, floor_reason="")


def test_a_missing_test_counts_only_where_tests_are_recorded(store, author, arrived, monkeypatch):
    record(store, worksheet(store, VISIT.toggled("failed", "BOARD")), author)
    assert [each.why for each in held_repairs(store, TODAY)] == ["untested"]
    assert held_repairs(store, TODAY + timedelta(15)) == []
    monkeypatch.setattr("oppmaint_core.workflows.bench.held_repairs._MOST_BEFORE_A_FIRST_TEST", 0)
    assert held_repairs(store, TODAY) == []


def test_one_reason_serves_for_leaving_the_advice_and_missing_the_target(store, author):
    add_unit(store, DRIVE, author, "D1")
    visit = VISIT.changed(failed=frozenset({"BOARD"}), own_plan=frozenset())
    sheet, passed = worksheet(store, visit, days=2300), FinalTestEntries(passed=True)
    with pytest.raises(InputError, match="differs from the advice"):
        record(store, sheet, author, floor_reason="")
    details = record(store, sheet, author, reason="Rush", floor_reason="", test=passed).summary.details
    assert details.floor_reason == "Rush"
    entries = logbook(unit_timeline(store, DRIVE, "D1"), store.of_unit("DRIVE-1", "D1"))
    assert "Final test: Passed" in entries[-1].details


def test_an_age_that_nobody_knows_is_guessed_from_the_units_on_file(store, author):
    assert usual_age(store, DRIVE, ["BOARD"]) is None
    for serial, year in enumerate((2019, 2016, 2000)):
        add_unit(store, DRIVE, author, f"D{serial}", [Stay(date(year, 1, 1), date(2020, 2, 1))])
    assert usual_age(store, DRIVE, ["BOARD"]) == 4 * DAYS_PER_YEAR
