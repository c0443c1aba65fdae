import pytest

from oppmaint_core.history.exports.circulation import circulation_records
from oppmaint_core.history.importing.api import (
    Meaning,
    export_history,
)
from oppmaint_core.history.records.circulation import Circulation, Swap
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.paths import resource_path
from tests.benches import visit
from tests.workshop import DRIVE, JOBS, OFFICE, SALES, STAYS, apply_import, on, open_history, review_of


def lives(store, unit_type):
    return {timeline.serial: timeline.lives for timeline in all_timelines(store, unit_type)}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_an_export_gives_the_same_lives_elsewhere_and_adds_nothing_here(
    cli, imported, store, psu, tmp_path, monkeypatch, suffix
):
    rows = resource_path("samples", "power-supply", "history.csv").read_text("utf-8").splitlines(True)
    units = imported("".join(rows[:150]))["units"]
    imported("serial,installed,removed,failed,preventive,CTRL\n=A1,2020-01-01,2020-04-10,FAN,,500\n")
    visit(store, "=A1", 500, 300.5)
    exported = tmp_path / f"history{suffix}"
    assert cli("export", "PSU-11", exported)[0] == 0
    again = imported(exported)
    assert (again["stays"], again["repairs"]) == (0, 0)

    monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path / "other"))
    assert imported(exported, as_of=None)["units"] == units + 1 > 10
    with Store(tmp_path / "other") as other:
        assert lives(other, psu) == lives(store, psu)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_jobs_pieces_and_all_that_a_bench_records_survive_an_export(shop, other_shop, tmp_path, suffix):
    jobs = JOBS + "R1,A,@100,@110,CAP,2\nR2,A,@300,@310,BOARD,1\nR3,B,@200,,FAN,1\nR4,N,@50,@60,,\n"
    shop.take(SALES + "A,@0\nB,@0\nC,@0\nD,@0\n", jobs, as_of=400)
    shop.take(STAYS + "S,@0,@100,FAN,\nS,@110,@190,CAP,\n")
    shop.bench(200, ("CAP#2",), ran=150, serial="S")
    closed = Stay(on(110), on(305), step=1, end_assumed=True)
    used = {"used_ages": {"FAN#2": 40.5}, "lots": {"FAN#2": "L7"}, "notes": "Dusty", "job": "R2"}
    shop.bench(305, ("FAN#2",), stay=closed, mended=("BOARD",), **used)
    shop.bench(306, ("CAP#1",), step=2, final_test=True)
    guessed = Stay(on(0), on(500), days=450, step=1, estimated=True)
    shop.bench(500, ("BOARD",), stay=guessed, serial="C", outcome="scrapped")
    export_history(shop.store, DRIVE, path := tmp_path / f"history{suffix}")

    for each in (shop, other_shop):
        (preview,) = review_of(each.store, DRIVE, [open_history(path)], Meaning()).previews
        assert apply_import(each.store, preview).has_news == (each is other_shop)
    assert other_shop.everything() == shop.everything()
    assert [r for r, _ in other_shop.timeline().repairs] == [r for r, _ in shop.timeline().repairs]
    assert not other_shop.take(jobs, as_of=400).has_news


@pytest.mark.parametrize("has_swap_list", [False, True])
def test_swaps_traits_findings_and_how_units_get_back_survive_an_export(
    shop, other_shop, tmp_path, has_swap_list
):
    def job(day, *parts, **more):
        return Repair(on(day), parts, from_job_log=True, shipped=on(day + 9), **more)

    facts = [Sale(on(0), {"Site": "Lyon = 2"}), Swap(on(90), False, "S1"), Swap(on(200), True, "S2")]
    facts += [job(100, "BOARD", part_numbers={"BOARD": "21"}), job(400), job(600, finding="no fault")]
    shop.take_facts([("A", fact) for fact in facts], ["sales", "jobs", "swaps"], as_of=1000)
    stated = Circulation(exchange=True, transit_days=5, shelf_days=0)
    shop.store.add(circulation_records(shop.store, "DRIVE-1", stated, OFFICE))
    export_history(shop.store, DRIVE, path := tmp_path / "history.csv")
    if has_swap_list:
        other_shop.take_facts([("A", fact) for fact in facts[1:3]], ["swaps"], as_of=1000)

    for each in (shop, other_shop):
        (preview,) = review_of(each.store, DRIVE, [open_history(path)], Meaning()).previews
        assert apply_import(each.store, preview).has_news == (each is other_shop)
    here, there = shop.timeline(), other_shop.timeline()
    assert (there.lives, there.returns(), there.traits) == (here.lives, here.returns(), here.traits)
    assert (there.circulation, there.whereabouts) == (stated, "on the shelf")


def test_an_old_export_does_not_pin_the_days_that_swap_lists_showed_then(shop, other_shop, tmp_path):
    def travels(serials, transit):
        job = Repair(on(100 + transit), ("BOARD",), from_job_log=True, shipped=on(150))
        return [(serial, fact) for serial in serials for fact in (Sale(on(0)), Swap(on(100), False), job)]

    early, late = travels("ABCDEFGHIJ", transit=4), travels("KLMNOPQRSTUV", transit=20)
    shop.take_facts(early, ["sales", "jobs", "swaps"], as_of=500)
    export_history(shop.store, DRIVE, path := tmp_path / "history.csv")
    shop.take_facts(early + late, ["sales", "jobs", "swaps"], as_of=1000)

    for each, transit in ((shop, 20), (other_shop, 4)):
        apply_import(each.store, *review_of(each.store, DRIVE, [open_history(path)], Meaning()).previews)
        assert each.timeline().circulation.transit_days == transit


def test_what_is_not_known_of_a_units_past_stays_unknown_after_an_export(shop, other_shop, tmp_path):
    failures = "serial,date,event,component\nA,@100,failed,BOARD\nA,@300,failed,FAN\n"
    shop.take(failures, continuous=True, failures_from=on(200))
    shop.bench(50, serial="B", ages={"BOARD": 400, "FAN#1": 70}, estimated=("BOARD",))
    shop.bench(50, ("CAP#1",), serial="B", step=2, stay=Stay(on(50), on(50), days=30, start_step=1, step=2))
    shop.store.add([REPAIR.record(OFFICE, "DRIVE-1", "B", Repair(on(50), step=3))])
    export_history(shop.store, DRIVE, path := tmp_path / "history.csv")
    apply_import(
        other_shop.store, *review_of(other_shop.store, DRIVE, [open_history(path)], Meaning()).previews
    )
    assert other_shop.everything() == shop.everything()
    assert (other_shop.ages()[1], other_shop.timeline().lives["BOARD"][-1].watched_at) == ([None] * 4, 100)
    assert other_shop.timeline("B").last_moment() == (on(50), 3)


def test_an_export_keeps_the_day_from_which_the_job_log_has_failures(shop, other_shop, tmp_path):
    shop.take(SALES + "A,@0\n", JOBS + "R1,A,@100,@110,BOARD,1\n", failures_from=on(60))
    export_history(shop.store, DRIVE, path := tmp_path / "history.csv")
    apply_import(
        other_shop.store, *review_of(other_shop.store, DRIVE, [open_history(path)], Meaning()).previews
    )
    assert other_shop.timeline().lives["BOARD"][0].watched_at == 60
