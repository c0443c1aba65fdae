"""For each fact the newest export that speaks of it decides. These cases are easily got wrong."""

from dataclasses import replace
from itertools import permutations

import pytest

from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.importing.api import UNCHANGED
from oppmaint_core.history.importing.storing.applying import apply_imports
from oppmaint_core.history.importing.storing.preview import preview_exports
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.repair import Booked, Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync import exchange
from oppmaint_core.history.sync.comparison import compare
from oppmaint_core.history.sync.settling import keep_one
from oppmaint_core.history.units.conflicts import find_conflicts
from tests.benches import share, sync_file
from tests.workshop import DRIVE, EVENTS, JOBS, OFFICE, SALES, STAYS, STILL_OPEN, Workshop, on

SOLD = SALES + "A,@0\nB,@0\n"
FIRST, LAST = "R1,B,@50,@60,FAN,1\n", "R9,B,@400,@410,FAN,1\n"


def job(day, shipped, number, *parts):
    return Repair(on(day), parts, job=number, from_job_log=True, shipped=shipped and on(shipped))


def numbers(shop, serial="A"):
    return [repair.job for repair, _ in shop.timeline(serial).repairs]


@pytest.mark.parametrize("ran", [27, 5])
@pytest.mark.parametrize("booked_in", [0, 2])
def test_a_return_that_the_bench_filed_under_the_job_before_is_a_second_failure(shop, ran, booked_in):
    shop.take(SOLD, JOBS + "R1,A,@100,,BOARD,1\n", as_of=105)
    back = 110 + ran
    shop.bench(back, ("BOARD",), job="R1")
    shop.take(JOBS + f"R1,A,@100,@110,BOARD,1\nR2,A,@{back + booked_in},@150,BOARD,1\n", as_of=200)
    assert [life.age for life in shop.timeline().lives["BOARD"]] == [100, ran, 50]


@pytest.mark.parametrize("failed", ["FAN#1", "BOARD"])
def test_between_two_jobs_the_failed_part_tells_which_one_the_bench_recorded(shop, failed):
    shop.bench(113, (failed,), job="R1")
    shop.take(SOLD, JOBS + "R1,A,@100,@110,BOARD,1\nR2,A,@117,@150,FAN,1\n", as_of=200)
    assert shop.endings() == [("BOARD", "failed"), ("FAN", "failed")]


def test_that_holds_as_soon_as_an_export_has_the_first_job_shipped(shop):
    shop.take(SOLD, JOBS + "R1,A,@100,,BOARD,1\n", as_of=105), shop.bench(137, ("BOARD",), job="R1")
    shop.take(JOBS + "R1,A,@100,@110,BOARD,1\n", as_of=112)
    assert shop.timeline().repair_count() == 2


@pytest.mark.parametrize("reconcile", [False, True])
def test_a_job_number_that_is_used_again_leaves_the_earlier_job_alone(shop, reconcile):
    shop.take(SOLD, JOBS + "R1,A,@100,@110,BOARD,1\nR2,B,@120,@125,,\n", as_of=130)
    counts = shop.take(JOBS + "R2,B,@120,@125,,\nR1,A,@140,@150,BOARD,1\n", as_of=200, reconcile=reconcile)
    assert (counts.jobs, counts.changed, counts.dropped, numbers(shop)) == (1, 0, 0, ["R1", "R1"])


def test_a_job_that_was_moved_within_the_period_is_one_job_even_in_a_partial_export(shop):
    shop.take(JOBS + FIRST + "R2,A,@100,@110,BOARD,1\n", as_of=300)
    assert shop.take(JOBS + FIRST + "R2,A,@200,@210,BOARD,1\n", as_of=307).changed == 1
    assert shop.take(JOBS + FIRST + "R2,A,@300,@305,FAN,1\n", as_of=314).jobs == 1
    assert [repair.day for repair, _ in shop.timeline().repairs] == [on(200), on(300)]


def test_two_orders_with_different_numbers_on_one_day_both_count(shop):
    shop.take(SOLD, JOBS + "R1,A,@100,@110,BOARD,1\n", as_of=200), shop.take(JOBS + "R2,A,@100,@110,FAN,1\n")
    assert (shop.endings(), shop.timeline().disputed) == ([("BOARD", "failed"), ("FAN", "failed")], False)


@pytest.mark.parametrize("order", [1, -1])
def test_units_run_only_as_far_as_the_job_log_goes(shop, order):
    for text, day in [(JOBS + FIRST, 300), (SOLD + "C,@350\n", 500)][::order]:
        notes = shop.notes(text, as_of=day)
        shop.take(text, as_of=day)
    assert (shop.ages("A")[2], shop.ages("C")[2]) == (300, 0)
    assert ("count as running only until then" in notes) == (order == 1)


@pytest.mark.parametrize("log", [JOBS + FIRST, STAYS + "A,@0,,,\n"])
def test_a_day_that_was_too_late_is_put_right_by_reconciling(shop, log):
    shop.take(*[SOLD] * ("RMA" in log), log, as_of=900)
    assert "It now counts as of" in shop.notes(log, as_of=300, reconcile=True)
    corrected = shop.take(log, as_of=300, reconcile=True)
    assert shop.ages()[2] == 300
    shop.take(log, as_of=307)
    assert shop.ages()[2] == 307
    shop.undo(corrected)
    assert shop.ages()[2] == 900


def test_a_day_that_was_too_late_goes_with_its_import_although_a_sales_list_came_between(shop):
    shop.take(JOBS + FIRST, as_of=300)
    late = shop.take(JOBS + FIRST, as_of=900)
    shop.take(SOLD, as_of=300), shop.undo(late)
    assert shop.ages()[2] == 300


WITH, WITHOUT = JOBS + FIRST + "R2,A,@100,@110,BOARD,1\n" + LAST, JOBS + FIRST + LAST


@pytest.mark.parametrize(("older", "newer", "left"), [(WITH, WITHOUT, []), (WITHOUT, WITH, ["R2"])])
def test_two_benches_that_reconcile_in_opposite_orders_follow_the_newer_export(
    shop, other_shop, tmp_path, older, newer, left
):
    exports = [(older, 420), (newer + "R10,B,@425,,,\n", 427)]
    for each, order in ((shop, 1), (other_shop, -1)):
        for text, day in exports[::order]:
            each.take(text, as_of=day, reconcile=True)
        assert numbers(each) == left
    share(tmp_path / "stick", shop.store, other_shop.store)
    assert (numbers(shop), numbers(other_shop), find_conflicts(shop.store)) == (left, left, [])


@pytest.fixture
def disputed(shop, other_shop, tmp_path):
    """Two benches have reconciled two exports of one day in opposite orders."""
    for each, order in ((shop, 1), (other_shop, -1)):
        for text in [WITH, WITHOUT][::order]:
            each.take(text, reconcile=True)
    share(tmp_path / "stick", shop.store, other_shop.store)
    (conflict,) = find_conflicts(shop.store)
    return conflict


@pytest.mark.parametrize(("side", "left"), [(0, ["R2"]), (1, [])])
def test_if_they_are_of_one_day_the_job_counts_until_a_supervisor_has_chosen(shop, disputed, side, left):
    assert (numbers(shop), shop.timeline().disputed) == (["R2"], True)
    assert any("Not in export" in row[2] for row in compare(shop.store, disputed).rows)
    keep_one(shop.store, disputed, side, OFFICE)
    assert (numbers(shop), find_conflicts(shop.store)) == (left, [])


def test_opposite_choices_open_the_conflict_again_and_a_newer_export_ends_it(
    shop, other_shop, disputed, tmp_path
):
    (
        keep_one(shop.store, disputed, 0, OFFICE),
        keep_one(other_shop.store, *find_conflicts(other_shop.store), 1, OFFICE),
    )
    share(tmp_path / "stick", shop.store, other_shop.store)
    assert (numbers(shop), len(find_conflicts(shop.store))) == (["R2"], 1)
    keep_one(other_shop.store, *find_conflicts(other_shop.store), 1, OFFICE)
    assert (numbers(other_shop), find_conflicts(other_shop.store)) == ([], [])
    shop.take(WITHOUT, as_of=1007, reconcile=True)
    assert (numbers(shop), find_conflicts(shop.store)) == ([], [])


def test_exports_that_meet_only_through_sync_are_found_to_be_of_one_log(shop, other_shop, tmp_path):
    shop.take(WITH, as_of=500)
    other_shop.take(SOLD), other_shop.take(WITHOUT, reconcile=True)
    share(tmp_path / "stick", shop.store, other_shop.store)
    assert numbers(shop) == numbers(other_shop) == []
    assert sync_file(shop.store, tmp_path / "stick")[:2] == (0, 0)


def test_files_of_one_name_are_of_one_log_once_either_is_reconciled(shop):
    shop.take_facts([("C", job(100, 110, "R1", "FAN"))], ["jobs"], as_of=200)
    moved = shop.take_facts([("A", job(100, 110, "R1", "FAN"))], ["jobs"], as_of=200, reconcile=True)
    assert (moved.dropped, numbers(shop, "C"), numbers(shop)) == (1, [], ["R1"])


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("parts", [("FAN",), ("FAN", "CAP")])
def test_of_two_versions_of_one_day_the_shipped_one_counts(shop, other_shop, tmp_path, order, parts):
    for each, version in zip(
        (shop, other_shop), [job(100, None, "R1", *parts), job(100, 110, "R1", "FAN")][::order], strict=True
    ):
        each.take_facts([("A", version)], ["jobs"], as_of=110)
    share(tmp_path / "stick", shop.store, other_shop.store)
    assert [repair.shipped for repair, _ in shop.timeline().repairs] == [on(110)]
    assert shop.timeline().disputed == (len(parts) == 2)


@pytest.mark.parametrize("later", ["@110,FAN,1", "@110,BOARD,1", ",FAN,2"])
def test_a_withdrawn_job_stays_withdrawn_as_it_goes_on(shop, later):
    shop.take(SOLD, JOBS + "R1,A,@100,,FAN,1\n", as_of=105)
    withdraw(shop.store, shop.timeline().repairs[0].record, OFFICE, "Another unit")
    assert not shop.take(JOBS + f"R1,A,@100,{later}\n", as_of=200).has_news
    assert (numbers(shop), shop.ages()[2]) == ([], 200)


@pytest.mark.parametrize(("later", "left"), [("@112,FAN,2", []), ("@110,BOARD,1", ["R1"])])
def test_a_finished_job_that_was_withdrawn_comes_back_only_corrected(shop, later, left):
    shop.take(JOBS + "R1,A,@100,@110,FAN,1\n", as_of=120)
    withdraw(shop.store, shop.timeline().repairs[0].record, OFFICE, "Wrong part")
    shop.take(JOBS + f"R1,A,@100,{later}\n")
    assert numbers(shop) == left


@pytest.mark.parametrize("reconcile", [False, True])
def test_a_cancelled_job_goes_although_it_is_the_first_row(shop, reconcile):
    other = ("B", job(102, 104, "R2"))
    shop.take_facts([("A", Sale(on(0))), ("A", job(100, None, "R1")), other], ["sales", "jobs"], as_of=105)
    counts = shop.take_facts(
        [("A", Cancellation(on(100), "R1")), other], ["jobs"], as_of=200, reconcile=reconcile
    )
    assert (counts.dropped, shop.timeline().whereabouts, shop.ages()[2]) == (1, "in service", 200)


def test_a_cancelled_second_order_leaves_the_first(shop):
    shop.take_facts([("A", job(100, 110, "R1", "FAN"))], ["jobs"], as_of=120)
    shop.take_facts([("A", Cancellation(on(100), "R2"))], ["jobs"], as_of=127)
    assert numbers(shop) == ["R1"]


def weekly_facts(form, day):
    """Give a fleet of 150 units that each come back every 1,000 days."""
    for unit in range(150):
        serial, start = f"U{unit}", 0
        yield from [(serial, Sale(on(0)))] * (form == "jobs")
        for back in range(100 + 6 * unit, day + 1, 1000):
            if form == "jobs":
                yield serial, job(back, back + 10 if back + 10 <= day else None, f"R{back}", "FAN")
            else:
                yield from ((serial, Stay(on(start), on(back))), (serial, Repair(on(back), ("FAN",))))
            start = back + 10
        yield from [(serial, Stay(on(start), STILL_OPEN, open=True))] * (form == "stays" and start <= day)


@pytest.mark.parametrize("form", ["jobs", "stays"])
def test_twenty_weekly_imports_take_little_more_room_than_one(shop, form):
    sizes = []
    for day in range(2200, 2340, 7):
        shop.take_facts(
            weekly_facts(form, day), [form, "sales"][: 1 + (form == "jobs")], as_of=day, reconcile=True
        )
        sizes.append(shop.store.path.stat().st_size)
    assert sizes[-1] <= 1.3 * sizes[0]


def test_partial_exports_between_whole_ones_cost_no_entries_for_other_units(shop):
    def take(day, since):
        facts = [(serial, fact) for serial, fact in weekly_facts("jobs", day) if fact.day >= on(since)]
        before = shop.store.position()
        shop.take_facts(facts, ["jobs"], as_of=day, reconcile=True)
        return shop.store.position() - before

    assert take(1500, 1) > 350
    assert max(take(1507, 1400), take(1514, 1), take(1521, 1450), take(1528, 1)) < 30


def test_any_order_of_instalments_gives_the_same_ages(tmp_path):
    parts = [
        (EVENTS + "A,@0,installed,\n", 50),
        (EVENTS + "A,@60,failed,BOARD\n", 100),
        (EVENTS + "A,@150,removed,\nA,@150,installed,\n", 200),
    ]
    for number, order in enumerate(permutations(parts[1:])):
        with Store(tmp_path / str(number)) as store:
            shop = Workshop(store)
            for text, day in (parts[0], *order):
                shop.take(text, as_of=day)
            assert (shop.ages()[::2], shop.timeline().doubts()) == (([200, 200], 140), [])


def test_a_unit_with_a_faulty_row_is_neither_changed_nor_reconciled(shop):
    right = JOBS + FIRST + "R2,A,@100,@110,BOARD,1\nR2,A,@100,@110,FAN,1\nR3,A,@200,@210,CAP,1\n"
    shop.take(right, as_of=500)
    before = shop.endings()
    faulty = JOBS + FIRST + "R2,A,@100,@110,BOARD,1\nR2,A,@100,soon,FAN,1\n"
    for day, skip in ((507, "rows"), (514, "rows"), (521, "units")):
        counts = shop.take(faulty, as_of=day, reconcile=True, skip=skip)
        assert (counts.changed, counts.dropped, shop.endings()) == (0, 0, before)
    assert shop.take(JOBS + FIRST, reconcile=True).dropped == 2


def test_a_supplement_of_the_same_day_adds_to_a_reconciled_export(shop):
    shop.take(WITHOUT, reconcile=True)
    assert (shop.take(WITH).jobs, numbers(shop), shop.timeline().disputed) == (1, ["R2"], False)
    assert shop.take(WITHOUT).import_id == UNCHANGED
    assert (shop.take(WITHOUT, reconcile=True).dropped, numbers(shop)) == (1, [])


def test_an_older_export_is_told_what_a_newer_one_lacks(shop):
    shop.take(WITHOUT + "R10,B,@900,,,\n", reconcile=True)
    assert "A newer export of the whole log lacks 1 record" in shop.notes(WITH, as_of=500)
    assert (shop.take(WITH, as_of=500).jobs, numbers(shop)) == (0, [])


def test_an_import_counts_on_another_bench_only_once_all_of_it_is_there(
    shop, other_shop, tmp_path, monkeypatch
):
    shop.take(SOLD, WITHOUT, as_of=500), share(tmp_path / "stick", shop.store, other_shop.store)
    before, position = other_shop.everything(), shop.store.position()
    shop.take(WITH + "R11,B,@600,@610,FAN,1\n", reconcile=True)
    monkeypatch.setattr(exchange, "PARCEL_RECORDS", 1)
    *parcels, last = exchange._outgoing(shop.store, position, shop.store.position(), set(), lambda *_: None)
    for parcel in parcels:
        other_shop.store.add(parcel)
        assert other_shop.everything() == before
    other_shop.store.add(last)
    assert other_shop.everything() == shop.everything() != before


@pytest.mark.parametrize("first", ["R1,A,@100,,,", "R1,A,@100,@110,BOARD,1"])
def test_withdrawing_a_job_does_not_bring_back_its_earlier_version(shop, first):
    shop.take(JOBS + first + "\n", as_of=110), shop.take(JOBS + "R1,A,@100,@110,FAN,1\n")
    withdraw(shop.store, shop.timeline().repairs[0].record, OFFICE, "Another unit")
    assert numbers(shop) == []


@pytest.mark.parametrize("side", [0, 1])
def test_a_settled_conflict_between_two_logs_stays_settled_when_they_are_reconciled(
    shop, other_shop, tmp_path, side
):
    logs = [STAYS + "A,@0,@100,,\nA,@200,,,\n", EVENTS + "A,@10,installed,\nA,@90,removed,\n"]
    shop.take(logs[0], as_of=300), other_shop.take(logs[1], as_of=300)
    share(tmp_path / "stick", shop.store, other_shop.store)
    keep_one(shop.store, *find_conflicts(shop.store), side, OFFICE)
    for log in logs:
        assert not shop.take(log, as_of=400, reconcile=True).has_news
    assert (shop.ages()[2], find_conflicts(shop.store)) == (200 + (100, 80)[side], [])


def test_a_quiet_type_is_not_taken_for_dated_too_late_if_other_types_have_later_dates(shop):
    def take(day):
        exports = [shop.export_of([("A", job(50, 60, "R1"))], ["jobs"], as_of=day, reconcile=True)]
        busy = Workshop(shop.store, DRIVE.model_copy(update={"part_number": "BUSY"}))
        exports.append(busy.export_of([("B", job(day, day, "R2"))], ["jobs"], as_of=day, reconcile=True))
        return apply_imports(shop.store, preview_exports(shop.store, exports, OFFICE))

    newer, _ = take(300), take(200)
    assert (shop.timeline().log_until, newer[0].import_id) == (on(300), newer[1].import_id)
    assert (shop.undo(newer[1]).part_number, shop.timeline().log_until) == ("BUSY, DRIVE-1", on(200))


@pytest.mark.parametrize("reconcile", [False, True])
def test_a_cancelled_row_of_a_file_takes_its_job_away(shop, reconcile):
    log = JOBS.strip() + ",Status\nR1,A,@100,,FAN,1,{}\nR2,B,@102,@104,FAN,1,closed\n"
    shop.take(SOLD, log.format("open"), as_of=105)
    assert shop.take(log.format("cancelled"), as_of=200, reconcile=reconcile).dropped == 1
    assert (shop.timeline().whereabouts, shop.ages()[2]) == ("in service", 200)


@pytest.mark.parametrize("known", [{"finding": "no fault"}, {"failed": ("FAN",)}])
def test_a_cause_that_becomes_known_on_the_same_day_is_stored(shop, known):
    unknown = job(100, 110, "R1")
    for version in (unknown, replace(unknown, **known)):
        assert shop.take_facts([("A", version)], ["jobs"], as_of=200).has_news
    assert [repair for repair, _ in shop.timeline().repairs] == [version]


def test_an_old_cancelled_order_does_not_stretch_the_period_of_a_weekly_list(shop):
    cancelled = "C", Cancellation(on(5), "R0")
    shop.take_facts([cancelled, ("A", job(100, 110, "R1", "FAN"))], ["jobs"], as_of=200)
    shop.take_facts([cancelled, ("B", job(201, 205, "R2"))], ["jobs"], as_of=207, reconcile=True)
    assert numbers(shop) == ["R1"]


def test_cancelling_a_job_leaves_an_earlier_one_of_the_same_number(shop):
    shop.take_facts([("A", job(100, 110, "R1", "FAN"))], ["jobs"], as_of=120)
    shop.take_facts([("A", Cancellation(on(400), "R1"))], ["jobs"], as_of=407)
    assert numbers(shop) == ["R1"]


def test_a_job_that_was_moved_within_its_time_in_the_workshop_is_one_job(shop):
    for received, as_of in ((100, 120), (104, 127)):
        shop.take_facts([("A", job(received, 110, "", "FAN"))], ["jobs"], as_of=as_of)
    assert [repair.day for repair, _ in shop.timeline().repairs] == [on(104)]


def test_an_export_that_says_less_than_another_of_its_day_outlasts_the_undoing_of_that(shop):
    fuller = shop.take_facts([("A", job(100, 110, "R1", "FAN"))], ["jobs"], as_of=110)
    shop.take_facts([("A", job(100, None, "R1", "FAN"))], ["jobs"], as_of=110), shop.undo(fuller)
    assert (numbers(shop), shop.timeline().whereabouts) == (["R1"], "workshop")


def test_repairs_of_different_days_are_no_conflict_beside_two_orders_of_one_day(shop):
    jobs = job(100, 110, "R1", "FAN"), job(100, 110, "R2", "CAP"), job(300, 310, "", "BOARD")
    shop.take_facts([("A", each) for each in jobs], ["jobs"], as_of=400)
    assert (len(numbers(shop)), shop.timeline().disputed) == (3, False)


def test_a_job_number_on_one_row_of_a_repair_is_kept(shop):
    shop.take(EVENTS.strip() + ",job\nA,@0,installed,,\nA,@9,failed,FAN,R1\nA,@9,replaced,BOARD,\n")
    assert numbers(shop) == ["R1"]


def test_a_faulty_row_keeps_the_rest_of_its_unit_from_changing_what_is_on_file(shop):
    shop.take(JOBS + "R2,A,@100,@110,BOARD,1\nR3,A,@200,@210,FAN,1\n", as_of=500)
    faulty = JOBS + "R2,A,@100,@110,CAP,1\nR3,A,@200,soon,FAN,1\n"
    assert shop.take(faulty, as_of=507, reconcile=True, skip="rows").changed == 0
    assert shop.endings() == [("BOARD", "failed"), ("FAN", "failed")]


def test_an_open_job_that_the_log_dates_long_after_the_benchs_repair_is_moved_to_it(shop):
    shop.bench(100, ("BOARD",), job="R1"), shop.take(SOLD, JOBS + "R1,A,@465,,BOARD,1\n")
    assert ([life.age for life in shop.timeline().lives["BOARD"]], shop.ages()[0]) == ([100, 0], [100, 100])


def test_a_conflict_between_exports_outlasts_the_withdrawal_of_another_job(shop, other_shop, tmp_path):
    for each, part in ((shop, "FAN"), (other_shop, "BOARD")):
        each.take(JOBS + f"R1,A,@100,@110,{part},1\nR2,A,@300,@310,CAP,1\n")
    share(tmp_path / "stick", shop.store, other_shop.store)
    withdraw(shop.store, shop.timeline().repairs[1].record, OFFICE, "Another unit")
    assert shop.timeline().disputed


def test_a_unit_that_is_received_on_the_day_it_was_shipped_has_two_jobs(shop):
    shop.take(SOLD, JOBS + ",A,@100,@110,BOARD,1\n,A,@110,@120,FAN,1\n")
    assert (len(numbers(shop)), shop.ages()[2]) == (2, 880)


@pytest.mark.parametrize("log", [JOBS + FIRST, SOLD])
def test_the_day_from_which_failures_were_recorded_holds_for_job_logs_too(shop, log):
    shop.take(log, failures_from=on(40)), shop.take(JOBS + FIRST, SOLD, as_of=1007)
    assert shop.timeline("A").lives["BOARD"][0].watched_at == 40


def test_the_day_from_which_a_table_of_stays_recorded_failures_is_its_own(shop):
    shop.take(STAYS + "S,@0,,,\n", failures_from=on(300)), shop.take(SOLD, JOBS + FIRST)
    assert [shop.timeline(serial).lives["BOARD"][0].watched_at for serial in "SA"] == [300, 0]


def test_a_job_is_still_the_same_after_its_component_was_renamed(shop):
    def version(name):
        booked = (Booked(on(105), name, 1, 2, 2),)
        noted = {"lots": {name: "L7"}, "part_numbers": {name: "21"}}
        return replace(job(100, 110, "R1", name), booked=booked, mended=(f"{name}#2",), **noted)

    shop.take_facts([("A", version("FAN"))], ["jobs"], as_of=200, movements=(on(0), on(150)))
    fan, capacitor, board = DRIVE.components
    renamed = fan.model_copy(update={"id": "BLOWER", "former_ids": ("FAN",)})
    components = renamed, capacitor.model_copy(update={"remove_first": ()}), board
    shop.unit_type = DRIVE.model_copy(update={"components": components})
    shop.take_facts([("B", Sale(on(0)))], ["sales"], as_of=200)  # this stores the revision
    ((old, _),) = shop.timeline().repairs
    assert (old.lots, old.part_numbers) == ({"BLOWER": "L7"}, {"BLOWER": "21"})
    counts = shop.take_facts([("A", version("BLOWER"))], ["jobs"], as_of=207, movements=(on(0), on(150)))
    assert not counts.has_news
