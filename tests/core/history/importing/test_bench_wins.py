"""Where a log and the bench tell of the same repair or the same time in service."""

from datetime import timedelta

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.conflicts import find_conflicts
from oppmaint_core.history.units.timeline import timeline_on_bench
from tests.benches import share
from tests.workshop import DRIVE, JOBS, OFFICE, SALES, STAYS, on

SOLD = SALES + "A,@0\n"
JOB = JOBS + "R1,A,@500,@510,BOARD,1\nR1,A,@500,@510,CAP,2\n"
WORK = ("BOARD",), ("CAP#2", "CAP#3")
ENDINGS = [("BOARD", "failed"), ("CAP", "preventive"), ("CAP", "preventive")]
LOGS = {"jobs": JOB, "stays": STAYS + "A,@0,@500,BOARD CAP CAP,\nA,@510,,,\n"}


def disagreements(shop):
    return " ".join(each.text for each in shop.timeline().disagreements)


@pytest.mark.parametrize("form", LOGS)
@pytest.mark.parametrize("meeting", ["bench first", "log first", "by sync"])
@pytest.mark.parametrize("ran", [500, 400])
def test_the_bench_wins_however_the_two_meet(shop, other_shop, tmp_path, form, meeting, ran):
    texts = [SOLD, JOB] if form == "jobs" else [LOGS[form]]
    if meeting == "bench first":
        shop.bench(505, *WORK, ran=ran)
        assert shop.preview(*texts).disagreements[0].serial == "A"
    shop.take(*texts)
    if meeting != "bench first":
        (other_shop if meeting == "by sync" else shop).bench(505, *WORK, ran=ran)
        share(tmp_path / "benches.oppsync", shop.store, other_shop.store)
    assert shop.ages() == ([ran + 490] * 2, [490, 490, ran + 490, ran + 490], 490)
    assert (shop.endings(), shop.timeline().repair_count(), find_conflicts(shop.store)) == (ENDINGS, 1, [])
    assert "Capacitor as failed, not as working" in disagreements(shop)
    assert ("500 days in service, and the bench 400" in disagreements(shop)) == (ran == 400)


def test_a_part_that_only_the_log_has_is_listed_and_counts_once_the_bench_record_is_withdrawn(shop):
    record = shop.bench(505, ("BOARD",), ("FAN#1",))
    (listed,) = shop.preview(SOLD, JOB).disagreements
    assert (listed.row, "has 2 × Capacitor" in listed.cause, "lacks 1 × Fan" in listed.cause) == (
        2,
        True,
        True,
    )
    shop.take(SOLD, JOB)
    assert (shop.ages()[1], shop.timeline().repairs[0].repair.job) == ([990] * 4, "R1")
    withdraw(shop.store, record, OFFICE, "Another unit")
    assert shop.ages()[1] == [490, 490, 990, 990]


@pytest.mark.parametrize(("day", "same"), [(485, False), (486, True), (524, True), (525, False)])
def test_by_dates(shop, day, same):
    shop.take(SOLD, JOB), shop.bench(day, ("BOARD",))
    assert shop.timeline().repair_count() == (1 if same else 2)


@pytest.mark.parametrize(("job", "visits"), [("r-1", 1), ("R2", 2), ("", 2)])
@pytest.mark.parametrize(("day", "board"), [(540, 460), (135, 865)])
def test_by_job_number(shop, job, visits, day, board):
    shop.take(SOLD, JOB), shop.bench(day, *WORK, job=job, ran=day - 5)
    assert (shop.timeline().repair_count(), shop.timeline().doubts()) == (visits, [])
    if visits == 1:
        assert (shop.ages()[2], shop.ages()[0][0], shop.endings()) == (board, 995, ENDINGS)


@pytest.mark.parametrize(
    ("job", "day", "visits"), [("R2", 511, 2), ("R2", 499, 2), ("R2", 510, 1), ("", 511, 1)]
)
def test_another_job_number_parts_two_visits_however_close_they_are(shop, job, day, visits):
    shop.take(SOLD, JOB), shop.bench(day, ("BOARD",), job=job)
    assert len(shop.timeline().repairs) == visits


def test_ran_since(shop):
    shop.take(SOLD, JOB, as_of=512), shop.bench(515, ("BOARD",), ran=4, since=510)
    assert [life.age for life in shop.timeline().lives["BOARD"]] == [500, 4, 0]


UNASKED = Stay(on(510), on(515), from_new=False, step=1, end_assumed=True)


def test_is_late_paperwork(shop):
    shop.take(SOLD, JOB, as_of=512), shop.bench(515, *WORK, stay=UNASKED)
    assert shop.timeline().repair_count() == 2
    shop.take(JOB)
    assert (shop.timeline().repair_count(), shop.endings()) == (1, ENDINGS)
    assert shop.ages() == ([985, 985], [485, 485, 985, 985], 485)
    assert "shipped already" in disagreements(shop)


@pytest.mark.parametrize(
    ("work", "later_job"),
    [(WORK, "R2,A,@514,@520,BOARD,1\n"), ((("BOARD",), ()), ""), ((("FAN#1",), ("BOARD", "CAP#1")), "")],
    ids=["the log has the return", "fewer parts", "another failure"],
)
def test_a_quick_return_is_not_taken_for_late_paperwork(shop, work, later_job):
    shop.take(SOLD, JOB, as_of=512), shop.bench(515, *work, stay=UNASKED)
    shop.take(JOB + later_job)
    assert shop.timeline().repair_count() == 2


@pytest.mark.parametrize(("day", "visits"), [(604, 1), (605, 2)])
def test_an_open_job_is_taken_to_last_90_days_at_most(shop, day, visits):
    shop.take(SOLD, JOBS + "R1,A,@500,,BOARD,1\n", as_of=501), shop.bench(day, ("BOARD",))
    assert len(shop.timeline().repairs) == visits


def test_days_run_that_were_given_after_the_unit_was_booked_in_do_not_count_twice(shop):
    shop.take(SOLD, JOBS + "R1,A,@500,,BOARD,1\n", as_of=501), shop.bench(505, *WORK, ran=480, since=500)
    assert (shop.ages()[0], shop.timeline().whereabouts) == ([480, 480], "repaired")


@pytest.mark.parametrize(
    "stay",
    [Stay(on(0), on(505), step=1, end_assumed=True), Stay(on(0), on(505), days=730, step=1, estimated=True)],
)
def test_a_provisional_time_in_service_gives_way_to_the_logs_dates(shop, stay):
    shop.take(SOLD, as_of=400), shop.bench(505, *WORK, stay=stay)
    assert (shop.ages()[0][0], shop.timeline().lives["FAN#1"][-1].is_estimate) == (
        stay.length,
        stay.estimated,
    )
    shop.take(JOB)
    assert (shop.ages()[0][0], shop.timeline().lives["FAN#1"][-1].is_estimate) == (990, False)
    assert "days" not in disagreements(shop)


def test_the_benchs_dates_count_in_place_of_the_logs(shop):
    shop.take(SOLD, JOB), shop.bench(505, *WORK, stay=Stay(on(30), on(490), step=1))
    assert shop.ages()[0] == [950, 950]


@pytest.mark.parametrize(("ran", "fans"), [(490, [300, 490]), (245, [150, 245]), (300, [300, 490])])
def test_days_run_are_shared_around_a_job_that_the_bench_did_not_know_of(shop, ran, fans):
    shop.bench(505, *WORK, ran=ran)
    shop.take(SOLD, JOB + "R0,A,@190,@200,FAN,1\n", as_of=510)
    assert (shop.ages()[0], shop.timeline().doubts()) == (fans, [])


def test_a_bench_visit_that_the_log_lacks_interrupts_its_time_in_service(shop):
    shop.take(SOLD, as_of=400), shop.bench(200, ("FAN#1",), ran=180)
    assert (shop.ages()[0], shop.timeline().whereabouts) == ([0, 180], "repaired")
    shop.take(JOB)
    assert shop.ages()[0] == [790, 970]


def test_a_unit_that_the_bench_scrapped_does_not_run_on_when_the_log_closes_its_job(shop):
    shop.bench(505, ("BOARD",), ran=500, outcome="scrapped"), shop.take(SOLD, JOBS + "R1,A,@500,@510,,\n")
    assert (shop.ages()[2], shop.endings(), shop.timeline().whereabouts) == (500, ENDINGS[:1], "scrapped")


@pytest.mark.parametrize("shipped", ["", "@505"])
def test_the_bench_sees_the_job_in_hand_with_its_parts_not_yet_fitted(shop, shipped):
    shop.take(SOLD, JOB.replace("@510", shipped), as_of=505)
    timeline = timeline_on_bench(DRIVE, shop.store.of_unit("DRIVE-1", "A"), on(505))
    assert (set(timeline.ages().values()), timeline.open_job.failed) == ({500}, ("BOARD", "CAP", "CAP"))


def test_a_correction_sees_the_unit_as_it_arrived_whatever_was_imported_since(shop):
    shop.bench(505, *WORK), shop.take(SOLD, JOB + "R2,A,@700,@710,FAN,2\n")
    timeline = timeline_on_bench(DRIVE, shop.store.of_unit("DRIVE-1", "A"), on(505), (on(505), 1))
    assert set(timeline.ages().values()) == {500}


def test_history_as_known_earlier_has_nothing_of_what_followed(shop):
    shop.take(SOLD, JOB)
    seen = [shop.timeline().known_on(on(day)) for day in (-1, 300, 505, 600)]
    assert [(each.whereabouts, each.ages()["BOARD"]) for each in seen] == [
        ("unknown", None),
        ("in service", 300),
        ("workshop", 0),
        ("in service", 90),
    ]


VISIT = st.tuples(st.integers(30, 200), st.integers(0, 20), st.booleans(), st.sampled_from("-dxap"))


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=25)
@given(st.lists(VISIT, min_size=1, max_size=4), st.sampled_from(["jobs", "stays"]), st.uuids())
def test_no_day_counts_twice_whichever_visits_the_bench_also_recorded(shop, visits, form, unique):
    serial, shipped, total, step = f"{unique.hex[:8]}-{shop.store.position()}", 0, 0, 0
    jobs, stays, last_known = JOBS, STAYS, 0
    for number, (run, turnaround, numbered, recorded_as) in enumerate(visits):
        received, total = shipped + run, total + run
        jobs += f"J{number},{serial},@{received},@{received + turnaround},BOARD,1\n"
        stays += f"{serial},@{shipped},@{received},BOARD,\n"
        if recorded_as != "-":
            day, step = received + turnaround // 2, step + 1
            stay = {
                "d": Stay(on(last_known), on(day), days=run, start_step=step - 1, step=step),
                "x": Stay(on(shipped), on(received), step=step),
                "a": Stay(on(shipped), on(day), step=step, end_assumed=True),
            }.get(recorded_as)
            shop.bench(day, ("BOARD",), stay=stay, step=step, serial=serial, job=f"J{number}" * numbered)
            last_known = day
        shipped = received + turnaround
    sales = f"{SALES}{serial},@0\n"
    shop.take(*((sales, jobs) if form == "jobs" else (f"{stays}{serial},@{shipped},,,\n",)))
    timeline = shop.timeline(serial)
    assert timeline.running_days() == total + 1000 - shipped
    assert [life.age for life in timeline.lives["BOARD"][:-1]] == [run for run, *_ in visits]
    assert (timeline.doubts(), timeline.open_stay().start - on(0)) == ([], timedelta(shipped))


def test_a_log_with_no_dates_of_shipping_does_not_differ_from_a_repair_made_days_later(shop):
    shop.bench(505, ("BOARD",), job="R1")
    shop.take(SOLD)
    shop.take("RMA No,Serial No,Date Received,Part No\nR1,A,@500,BOARD\n", columns={"shipped": ""})
    assert (shop.timeline().repair_count(), disagreements(shop)) == (1, "")


def test_days_run_since_a_logged_repair_leave_the_time_before_it_alone(shop):
    shop.take(STAYS + "A,@0,,,\n", as_of=600), shop.bench(505, *WORK, ran=250, since=200)
    assert shop.ages()[0] == [450, 450]


def test_a_time_that_the_bench_and_the_log_agree_on_within_a_day_is_no_disagreement(shop):
    shop.take(SOLD, JOB), shop.bench(505, *WORK, ran=501)
    assert "in service" not in disagreements(shop)


def test_the_benchs_dates_leave_the_logs_earlier_stay_alone(shop):
    (
        shop.take(SOLD, JOB + "R0,A,@190,@200,FAN,1\n"),
        shop.bench(505, *WORK, stay=Stay(on(150), on(490), step=1)),
    )
    assert shop.timeline().running_days() == 150 + 340 + 490


def test_stays_that_two_benches_dispute_stay_in_dispute_beside_a_log(shop):
    shop.take(SOLD, JOB), shop.bench(505, *WORK, ran=500), shop.bench(505, *WORK, ran=400)
    assert shop.timeline().disputed
