"""How rows are set against what is on file, and what the files may hold."""

import json

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.options import ColumnQuestion
from tests.workshop import EVENTS, JOBS, SALES, STAYS, apply_import, on

RUNS = "serial,date,event,component,days,since\n"
STAY = STAYS + "A,@0,@100,BOARD,\n"


def test_an_import_with_unusable_rows_is_not_stored_unless_they_are_left_out(shop):
    preview = shop.preview(STAY + "B,@9,@1,,\n")
    with pytest.raises(InputError, match="1 row cannot be used"):
        apply_import(shop.store, preview)
    assert shop.store.position() == 0


@pytest.mark.parametrize(
    "history", [STAYS + "A,@0,@100,BOARD,BOARD FAN#1\n", STAYS + "A,@0,@100,BOARD,FAN#1\nA,@0,@100,,BOARD\n"]
)
def test_a_failed_part_is_not_also_stored_as_preventive(shop, history):
    shop.take(history)
    ((repair, _),) = shop.timeline().repairs
    assert (repair.failed, repair.preventive) == (("BOARD",), ("FAN#1",))


def test_the_same_history_in_another_form_is_no_news(shop):
    shop.take(STAY, JOBS + "R1,B,@5,@9,FAN,1\n")
    events = EVENTS + "A,@0,installed,\nA,@100,removed,\nA,@100,failed,BOARD\n"
    assert not shop.take(events, "Serial,Received,Shipped,Part\nB,@5,@9,FAN\n").has_news


def test_an_older_export_does_not_reopen_a_stay(shop):
    shop.take(STAY)
    assert not shop.take(STAYS + "A,@0,,,\n", as_of=50).has_news


def test_a_stay_is_closed_even_where_the_unit_had_come_back_before_the_earlier_export(shop):
    shop.take(STAYS + "A,@0,,,\n", as_of=300)
    shop.take(STAY + "A,@110,@290,,\n")
    assert (shop.ages()[2], shop.timeline().doubts()) == (180, [])


def test_a_job_whose_texts_change_is_brought_up_to_date_without_reconciling(shop):
    log = JOBS.strip() + ",Fault\nR1,A,@5,@9,FAN,1,{}\n"
    shop.take(log.format("Noisy"))
    assert shop.take(log.format("Fan seized")).changed == 1
    assert [repair.fault for repair, _ in shop.timeline().repairs] == ["Fan seized"]


@pytest.mark.parametrize(("days", "agrees"), [(99, True), (101, True), (98, False), (60, False)])
def test_days_run_must_agree_with_a_stays_dates(shop, days, agrees):
    shop.take(STAY)
    preview = shop.preview(RUNS + f"A,@105,ran,,{days},@0\n")
    assert (not preview.problems) == agrees


def test_a_shipment_after_a_job_is_no_correction_of_the_first(shop):
    shop.take(SALES + "A,@0\n", JOBS + "R1,A,@100,@110,,\n")
    assert not shop.take(SALES + "A,@110\n", reconcile=True).has_news
    assert "is on file" in shop.refusal(SALES + "A,@50\n")


def test_a_part_that_an_export_of_the_same_day_omits_is_refused(shop):
    shop.take(STAYS + "A,@0,@100,CAP CAP,\n")
    assert "parts from 2 × CAP to CAP" in shop.refusal(STAYS + "A,@0,@100,CAP,\n")


def test_another_age_needs_reconciling(shop):
    shop.take(RUNS + "A,@0,age,BOARD,50,\n")
    assert "ages from BOARD 50" in shop.refusal(RUNS + "A,@0,age,BOARD,60,\n")
    shop.take(RUNS + "A,@0,age,BOARD,60,\n", reconcile=True)
    assert (shop.ages()[2], shop.timeline().disputed) == (60, False)


def test_no_import_changes_what_the_bench_recorded(shop):
    shop.bench(100, ("BOARD",), ran=90)
    export = "serial,date,event,component,days,since,bench visit\nA,@100,ran,,50,@0,1\n"
    assert not shop.take(export, reconcile=True).has_news
    assert shop.timeline().running_days() == 90


@pytest.mark.parametrize(
    "history",
    [
        STAYS + "A,@0,@100,CAP#2,CAP#4\nA,@110,,,\n",
        STAYS + "A,@0,@100,CAP,Capacitor\nA,@110,,,\n",
        "serial,installed,removed,failed,failed 2,preventive\nA,@0,@100,CAP,CAP,\nA,@110,,,,\n",
        "serial,installed,removed,component,event,qty\nA,@0,@100,CAP,failed,2\nA,@110,,,,\n",
        EVENTS + "A,@0,installed,\nA,@100,removed,\nA,@100,failed,2x CAP\nA,@110,installed,\n",
        EVENTS + "A,@0,installed,\nA,@100,removed,\nA,@100,failed,CAP#1\n,,,CAP#3\nA,@110,installed,\n",
    ],
)
def test_pieces_are_read_in_the_stays_and_events_forms(shop, history):
    shop.take(history)
    assert shop.ages()[1] == [890, 890, 990, 990]


def test_a_list_of_failures_and_one_of_replacements_tell_of_the_same_pieces(shop):
    shop.take(EVENTS + "A,@0,installed,\nA,@100,replaced,CAP\n", EVENTS + "A,@100,failed,CAP\n")
    assert shop.endings() == [("CAP", "failed")]


def test_a_bare_id_gives_every_piece_its_age_unless_it_has_its_own(shop):
    shop.take(STAYS.strip() + ",CAP (h),CAP#2\nA,@900,,,,240,50\n")
    assert shop.ages()[1] == [110, 110, 110, 150]


def test_unused_columns_and_repeated_rows_are_named(shop):
    notes = shop.notes(STAYS.strip() + ",Customer\n" + 2 * "A,@0,@100,CAP,,Site 4\n")
    assert ('"Customer" was not used' in notes, "counted once: 1, from row 3" in notes) == (
        True,
        True,
    )


@pytest.mark.parametrize(
    "history",
    [
        STAYS.strip() + ",Also changed\nA,@0,@100,BOARD,,FAN\n",
        STAYS.strip() + ",Qty\nA,@0,@100,CAP,,2\n",
        STAYS.strip() + ",Operating hours\nA,@0,@100,CAP,,2000\n",
        EVENTS.strip() + ",Family\nA,@0,installed,,DRIVE-1\nB,@0,installed,,DRIVE-2\n",
        STAYS.strip() + ",component\nA,@0,@100,BOARD,,FAN\n",
        SALES.strip() + ",FAN (h)\nA,@0,2400\n",
        JOBS.strip() + ",Extra\nR1,A,@0,@9,BOARD,1,FAN\n",
    ],
)
def test_a_column_that_would_change_the_meaning_is_a_question(shop, history):
    with pytest.raises(ColumnQuestion):
        shop.preview(history)


def test_a_column_that_is_named_in_answer_is_read_beside_the_usual_one(imported, ages):
    imported(STAYS.strip() + ",Also\nA1,2020-01-01,2020-04-10,FAN,,RLY\n", "--column", "failed=Also")
    assert (ages()["A1"]["FAN"], ages()["A1"]["RLY"]) == (0, 0)


def test_ages_of_events_may_be_given_in_hours(shop):
    shop.take("serial,date,event,component,Age (h)\nA,@0,age,BOARD,240\n")
    assert shop.ages()[2] == 10


def test_an_import_that_changes_the_type_says_from_what_to_what(imported, type_file):
    imported(log := STAYS + "A1,2020-01-01,2020-04-10,FAN,\n")
    type_file.write_text(type_file.read_text("utf-8").replace("min_reliability = 0.9", "min_reliability = 0"))
    assert "from 90 % to 0 %" in imported(log)["notes"][0].replace("\u00a0", " ")


def test_history_names_the_ages_that_are_estimates(shop, cli):
    shop.take(SALES + "A,@0\n", JOBS + "R1,A,@100,@100,FAN,1\nR2,A,@300,@300,FAN,1\n")
    printed = json.loads(cli("history", "A", "--json")[1])
    assert (printed["ages"]["FAN#1"], printed["ages"]["FAN#2"], printed["estimated"]) == (900, 700, ["FAN#1"])


def test_a_part_is_observed_from_the_day_on_which_its_unknown_age_is_stated(shop):
    shop.take(JOBS + "R1,A,@100,@110,FAN,1\n", as_of=300), shop.bench(210, ages={"BOARD": 500})
    board = shop.timeline().lives["BOARD"][-1]
    assert board.watched_at - board.new_at == 500


@pytest.mark.parametrize(
    ("history", "message"),
    [
        (STAYS + "A,,@100,,\nB,@0,@9,,\n", "no installation date"),
        (STAYS + "A,@1001,,,\n", "It is dated after"),
        (STAYS + "A,@0,@100,,\nA,@50,,,\n", "overlaps"),
        (STAYS + "A,@0,@100,,\nA,@0,@120,,\n", "overlaps"),
        (STAYS + "A,@50,@100,,\nA,@0,@60,,\nA,@200,@300,,\n", "overlaps"),
        (STAYS + "A" * 201 + ",@0,@9,,\n", "A serial has at most"),
        ("serial,installed,removed,component,event\nA,@0,@9,FAN,removed\n", "must be"),
        (EVENTS + "A,@0,installed,\nA,,failed,FAN\n", "no date"),
        (EVENTS + "A,@0,installed,\nA,@5,,FAN\n", "no event"),
        (EVENTS.strip() + ",qty\nA,@0,installed,,\nA,@5,failed,CAP,-1\n", "not a number of pieces"),
        (EVENTS.strip() + ",qty\nA,@0,installed,,\nA,@5,failed,CAP,1.5\n", "not a number of pieces"),
        (RUNS + "A,@0,age,BOARD,50,\nA,@0,age,BOARD,60,\n", "a different age"),
        (RUNS + "A,@5,ran,,50,@9\n", "must be a date on or before"),
        (RUNS.strip() + ",bench visit\nA,@9,ran,,5,@0,x\n", "not the number of a visit"),
        ("Date,Serial removed,Serial installed\n@5,A,B\n,B,A\n", "no date"),
        (STAYS.strip() + ",CAP#1\nA,@0,@100,CAP,,\nA,@100,@200,,,50\n", "both replaced and given an age"),
        (STAYS.strip() + ",CAP\nA,@0,@100,CAP#1,,\nA,@100,@200,,,50\n", "both replaced and given an age"),
    ],
    ids=range(17),
)
def test_a_row_that_cannot_be_right_is_refused(shop, history, message):
    assert message in shop.refusal(history)


def test_only_the_row_with_a_day_in_the_future_is_refused(shop):
    (problem,) = shop.preview(STAYS + "A,@0,,,\nB,@0,@9,,\nC,@0,2150-01-01,,\n").problems
    assert (problem.serial, "in the future" in problem.cause) == ("C", True)


def test_ticks_under_the_components_names_are_not_read_as_ages(shop):
    with pytest.raises(InputError, match="hold only 0 and 1"):
        shop.preview(STAYS.strip() + ",FAN,BOARD\nA,@0,@9,,,1,0\nB,@0,@9,,,,1\n")


def test_repeated_moves_and_stays_of_no_length_change_no_age(shop):
    moves = "".join(2 * f"A,@{day},{event},\n" for day, event in ((0, "installed"), (100, "removed")))
    shop.take(EVENTS + moves, STAYS + "B,@0,@0,,\nB,@1000,,,\n")
    assert (shop.ages()[2], shop.ages("B")[2]) == (100, 0)


@pytest.mark.parametrize(("skip", "units", "days"), [("rows", 0, 150), ("units", 1, 100)])
def test_leaving_out_a_row_that_contradicts_what_is_on_file_keeps_the_other_units(shop, skip, units, days):
    shop.take(STAY)
    counts = shop.take(STAYS + "A,@50,@120,,\nA,@200,@250,,\nB,@0,@9,,\n", skip=skip)
    assert (counts.skipped_units, shop.timeline().running_days(), shop.ages("B")[2]) == (units, days, 9)


def test_the_same_file_is_stored_again_to_say_from_when_failures_were_recorded(shop):
    shop.take(STAY), shop.take(STAY, failures_from=on(40))
    assert shop.timeline().lives["BOARD"][0].watched_at == 40


def test_a_second_removal_with_no_installation_between_is_refused(shop):
    shop.take(STAY, as_of=200)
    assert "no installation before it" in shop.refusal(EVENTS + "A,@300,removed,\n")


def test_half_a_swap_is_no_faulty_row(shop):
    assert shop.take("Date,Serial removed,Serial installed\n@5,A,B\n@9,B,\n").swaps == 3
