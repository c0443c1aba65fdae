"""What counts depends on the set of exports: not on their order, nor on the PC that imported each."""

from contextlib import ExitStack

import pytest

from oppmaint_core.history.exports import survey
from oppmaint_core.history.exports.units_on_file import unit_keys
from oppmaint_core.history.importing.storing import listed
from oppmaint_core.history.importing.storing.export import SourceFile
from oppmaint_core.history.importing.storing.preview import Preview
from oppmaint_core.history.records.circulation import Circulation, Swap
from oppmaint_core.history.records.listing import MARK_OF_TAG, tag_of
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.conflicts import find_conflicts
from tests.benches import share
from tests.workshop import JOBS, OFFICE, SALES, Workshop, apply_import, on

SOLD = SALES + "A,@0\nB,@0\n"
FIRST = "R1,B,@50,@60,FAN,1\n"


@pytest.fixture
def in_every_way(tmp_path):
    """Make two imports in both orders, and on two PCs that then sync. Give a shop, if all of them agree."""
    with ExitStack() as stack:
        shops = [Workshop(stack.enter_context(Store(tmp_path / f"pc {number}"))) for number in range(4)]
        forwards, backwards, one, other = shops

        def run(first, second):
            first(forwards), second(forwards), second(backwards), first(backwards)
            first(one), second(other), share(tmp_path / "stick", one.store, other.store)
            expected = forwards.everything()
            assert backwards.everything() == one.everything() == other.everything() == expected
            share(tmp_path / "another stick", forwards.store, backwards.store)
            assert forwards.everything() == expected
            assert not any(find_conflicts(shop.store) for shop in shops)
            return forwards

        yield run


def reconciling(*texts, as_of):
    return lambda shop: shop.take(*texts, as_of=as_of, reconcile=True)


@pytest.mark.parametrize(
    ("older", "newer", "days_later", "board"),
    [
        ("R2,A,@100,@110,FAN,1\n", "R2,A,@100,@110,BOARD,1\n", 200, 290),
        ("R2,A,@100,@112,BOARD,1\n", "R2,A,@100,@110,BOARD,1\n", 200, 290),
        ("R2,A,@40,@45,BOARD,1\nR0,B,@9,@9,,\n", "R0,B,@9,@9,,\n", 200, 400),
        ("R2,A,@100,@110,BOARD,1\n", "", 27, 227),
        ("R2,A,@100,@110,BOARD,1\n", "R2,A,@100,@110,BOARD,1\n", 27, 117),
    ],
)
def test_a_newer_export_with_no_new_dates_still_goes_first(in_every_way, older, newer, days_later, board):
    shop = in_every_way(
        reconciling(SOLD, JOBS + FIRST + older, as_of=200),
        reconciling(SOLD, JOBS + FIRST + newer, as_of=200 + days_later),
    )
    assert shop.ages()[2] == board


@pytest.mark.parametrize(
    ("news", "too_late", "until"),
    [
        ("", 228, 200),
        ("R2,B,@190,@195,FAN,1\n", 228, 200),
        ("R2,B,@190,@195,FAN,1\nR3,C,@191,,,\n", 201, 200),
        ("R0,B,@9,@9,,\n", 900, 900),
    ],
)
def test_a_day_is_taken_for_too_late_only_if_the_files_show_it(shop, news, too_late, until):
    shop.take(SOLD, JOBS + FIRST, as_of=too_late, reconcile=True)
    notes = shop.notes(JOBS + FIRST + news, as_of=200, reconcile=True)
    shop.take(JOBS + FIRST + news, as_of=200, reconcile=True)
    assert (shop.ages()[2], "If that day is wrong, undo it" in notes) == (until, until == too_late)


def weekly_jobs(weeks):
    return JOBS + "".join(f"J{week},U{week},@{7 * week},@{7 * week + 3},BOARD,1\n" for week in weeks)


def test_a_job_log_that_is_older_than_the_sales_list_with_it_is_questioned_and_can_be_put_right(shop):
    files = SOLD + "C,@690\n", weekly_jobs(range(40))
    doubted = ["without failure until" in shop.notes(*files, as_of=day) for day in (320, 700)]
    shop.take(*files, as_of=700), shop.take(files[1], as_of=280, reconcile=True)
    assert (doubted, shop.ages()[2]) == ([False, True], 280)


def jobs_on_file(shop):
    return sorted(int(serial[1:]) for serial in shop.everything())


def test_an_extract_drops_only_what_it_lacks_after_its_long_gap(in_every_way):
    shop = in_every_way(
        reconciling(weekly_jobs(range(16)), as_of=110), reconciling(weekly_jobs([2, 13, 15, 16]), as_of=120)
    )
    assert jobs_on_file(shop) == [week for week in range(17) if week != 14]


@pytest.mark.parametrize(("kept", "is_extract"), [(10, False), (9, True)])
def test_a_gap_is_a_correction_if_as_many_rows_come_before_it(shop, kept, is_extract):
    shop.take(weekly_jobs(range(kept + 11)), as_of=200)
    later = weekly_jobs([*range(kept), kept + 10])
    assert ("taken for an extract" in shop.notes(later, reconcile=True)) == is_extract
    assert shop.take(later, reconcile=True).dropped == 10 * (not is_extract)


def test_a_stated_period_is_believed_and_later_exports_need_not_state_it(shop):
    shop.take(weekly_jobs(range(16)), as_of=110)
    assert shop.take(weekly_jobs([0, 14, 15]), as_of=120, reconcile=True, covers_from=on(0)).dropped == 13
    shop.take(weekly_jobs([0, 14, 15, 17]), as_of=130, reconcile=True)
    assert (jobs_on_file(shop), shop.store.of_kind("extract")) == ([0, 14, 15, 17], [])


def test_an_open_job_that_was_the_first_row_goes_when_it_is_deleted(in_every_way):
    shop = in_every_way(
        reconciling(SOLD, JOBS + "R0,A,@40,,,\n" + FIRST, as_of=100), reconciling(JOBS + FIRST, as_of=107)
    )
    assert (shop.timeline().whereabouts, shop.ages()[2]) == ("in service", 107)


def test_the_preview_names_every_such_job(shop):
    shop.take(JOBS + "".join(f"X{n},X{n},@{n},,,\n" for n in range(5)) + FIRST, as_of=100)
    assert shop.take(JOBS + FIRST, as_of=107, reconcile=True).dropped == 5


def test_an_open_job_stays_if_the_export_merely_begins_later(shop):
    last = "R3,B,@90,@95,,\n"
    shop.take(JOBS + FIRST + "R2,A,@70,,,\n" + last, as_of=100), shop.take(JOBS + last, reconcile=True)
    assert shop.timeline().whereabouts == "workshop"


@pytest.mark.parametrize(("older_open_job", "where"), [("", "workshop"), ("R5,D,@85,,,\n", "in service")])
def test_a_list_of_the_weeks_changes_says_nothing_of_an_older_open_job(in_every_way, older_open_job, where):
    still_open = "R2,B,@80,,,\nR3,A,@90,,,\n" + older_open_job
    week = "R2,B,@80,@103,FAN,1\nR4,C,@104,,,\n" + older_open_job
    shop = in_every_way(
        reconciling(SOLD, JOBS + FIRST + still_open, as_of=100),
        reconciling(JOBS + week, as_of=107),
    )
    assert shop.timeline().whereabouts == where


@pytest.mark.parametrize("ending", ["@103,,,Scrapped", ",,,Scrapped", "@103,,,Returned unrepaired"])
def test_a_unit_that_was_given_up_this_week_does_not_widen_the_weeks_period(in_every_way, ending):
    header = JOBS.strip() + ",Status\n"
    earlier = "R1,B,@50,@60,FAN,1,\nR2,B,@80,,,,\nR3,A,@85,@95,BOARD,1,\n"
    shop = in_every_way(
        reconciling(SOLD, header + earlier, as_of=100),
        reconciling(f"{header}R2,B,@80,{ending}\nR4,C,@101,@104,FAN,1,\n", as_of=107),
    )
    assert shop.ages()[2] == 12


def test_a_unit_scrapped_on_an_unknown_day_says_nothing_of_older_open_jobs(in_every_way):
    header = JOBS.strip() + ",Status\n"
    shop = in_every_way(
        reconciling(SOLD, header + "R1,B,@50,@60,FAN,1,\nR2,B,@80,,,,\nR3,A,@90,,,,\n", as_of=100),
        reconciling(header + "R2,B,@80,,,,Scrapped\nR4,C,@101,@104,FAN,1,\n", as_of=107),
    )
    assert shop.timeline().whereabouts == "workshop"


def test_an_open_job_stays_if_the_next_instalment_uses_its_number_again(shop):
    for day, shipped in ((100, None), (400, on(410))):
        job = Repair(on(day), ("FAN",), job="R1", from_job_log=True, shipped=shipped)
        export = shop.export_of([("A", job)], ["jobs"], as_of=day + 20, reconcile=True)
        export.files = (SourceFile("weekly.csv", "jobs"),)
        apply_import(shop.store, Preview(shop.store, export, OFFICE))
    assert len(shop.timeline().repairs) == 2


SALES_OF_YEARS = [(f"U{unit}", Sale(on(20 * unit))) for unit in range(40)]


def late_log(as_of):
    """Every unit comes back each 200 days, but the log begins only on day 600."""
    days = ((serial, (sale.day - on(0)).days) for serial, sale in SALES_OF_YEARS)
    visits = ((serial, day) for serial, sold in days for day in range(sold + 200, as_of, 200) if day >= 600)
    jobs = [(serial, Repair(on(day), ("FAN",), from_job_log=True, shipped=on(day))) for serial, day in visits]
    return lambda shop: shop.take_facts(jobs, ["jobs"], as_of=as_of)


def sell(shop):
    return shop.take_facts(SALES_OF_YEARS, ["sales"], as_of=1000)


def test_a_late_start_is_found_wherever_the_sales_list_meets_the_job_log(in_every_way):
    assert in_every_way(sell, late_log(1000)).timeline("U0").in_service.log_from == on(600)


def test_a_late_start_lasts_as_long_as_any_export_shows_it(shop):
    sales, first = sell(shop), late_log(1000)(shop)
    late_log(1007)(shop), shop.undo(first)
    assert shop.timeline("U0").in_service.log_from == on(600)
    shop.undo(sales)
    assert shop.timeline("U0").in_service.log_from is None


def test_a_late_start_that_the_first_export_is_too_short_to_show_is_found_by_the_next(in_every_way):
    def sell_and_log(shop):
        sell(shop), late_log(601)(shop)

    longer = []
    shop = in_every_way(sell_and_log, lambda shop: longer.append(late_log(1000)(shop)))
    assert shop.timeline("U0").in_service.log_from == on(600)
    shop.undo(longer[0])
    assert shop.timeline("U0").in_service.log_from is None


def exchanged(units, transit, shelf, as_of):
    """Each unit is taken out on day 100, repaired in ten days, and installed again."""
    received, facts = 100 + transit, []
    for unit in units:
        job = Repair(on(received), ("FAN",), from_job_log=True, shipped=on(received + 10))
        swaps = Swap(on(100), False), Swap(on(received + 10 + shelf), True)
        facts += [(f"U{unit}", fact) for fact in (job, *swaps)]
    return lambda shop: shop.take_facts(facts, ["jobs", "swaps"], as_of=as_of)


def test_typical_days_are_the_medians_of_all_the_swap_lists(in_every_way):
    shop = in_every_way(exchanged(range(12), 5, 70, 300), exchanged(range(12, 30), 8, 40, 400))
    assert shop.timeline("U0").circulation == Circulation(exchange=True, transit_days=8, shelf_days=40)


def test_an_undo_is_surveyed_once_on_each_pc(tmp_path, monkeypatch):
    surveyed = []
    with Store(tmp_path / "here") as here, Store(tmp_path / "there") as there:
        shop = Workshop(here)
        shop.take(SOLD), shop.undo(shop.take(JOBS + FIRST))
        monkeypatch.setattr(survey, "survey", lambda store, *_: surveyed.append(store) or [])
        share(tmp_path / "stick.oppsync", here, there)
    assert surveyed == [there]


def test_the_years_before_a_weekly_export_are_not_named_as_slips(shop):
    shop.take(weekly_jobs(range(8)), as_of=55), shop.take(weekly_jobs([8]), as_of=62)
    assert "kept as earlier" not in shop.notes(weekly_jobs([9]), as_of=69)


def test_a_unit_that_only_an_undone_export_had_is_not_counted(shop):
    right = SALES + "".join(f"S{day},@{day}\n" for day in range(20))
    wrong = shop.take(right + "X,@5\n", as_of=100)
    shop.take(right, as_of=107, reconcile=True), shop.undo(wrong)
    assert len(unit_keys(shop.store, "DRIVE-1")) == 20


def test_a_fact_with_two_tags_counts_while_either_is_listed(shop, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(listed, "tag_of", lambda *fact: tag_of(*fact)[: MARK_OF_TAG.start])
        shop.take(SOLD, JOBS + FIRST, as_of=100)
    before = shop.everything()
    shop.undo(shop.take(SOLD, JOBS + FIRST, as_of=107))
    assert shop.everything() == before
