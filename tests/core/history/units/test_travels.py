"""Time in service under advance exchange: with a swap list, without one, and where the logs begin late."""

import random

import pytest

from oppmaint_core.history.exports.circulation import circulation_in_force, circulation_records
from oppmaint_core.history.records.circulation import Circulation, Swap
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.returns import Cause
from oppmaint_core.history.units.timeline import timeline_on_bench
from oppmaint_core.workflows.bench.last_stay import last_stay_question
from tests.workshop import OFFICE, on

EXCHANGE = Circulation(exchange=True, transit_days=20, shelf_days=100)


def job(day, shipped, *parts):
    return Repair(on(day), parts, from_job_log=True, shipped=shipped and on(shipped))


def into(day):
    return Swap(on(day), installed=True)


def out(day):
    return Swap(on(day), installed=False)


def circulate(shop, circulation=EXCHANGE):
    shop.store.add(circulation_records(shop.store, "DRIVE-1", circulation, OFFICE))


def take(shop, *facts, swaps_from=0, as_of=1000):
    """Import unit A, which was new on day 0. Another unit shows from when there is a swap list."""
    others = [] if swaps_from is None else [("Z", out(swaps_from))]
    forms = ["sales", "jobs", *["swaps"] * len(others)]
    shop.take_facts([("A", fact) for fact in (Sale(on(0)), *facts)] + others, forms, as_of=as_of)


def seen(shop):
    timeline = shop.timeline()
    return timeline.running_days(), timeline.whereabouts, timeline.lives["FAN#1"][-1].is_estimate


CYCLE = [out(300), job(330, 350, "BOARD"), into(600)]


@pytest.mark.parametrize(
    ("facts", "days", "where"),
    [
        ([], 1000, "in service"),
        (CYCLE[:1], 300, "on its way"),
        ([out(300), job(330, None)], 300, "workshop"),
        ([out(300), job(330, 700, "BOARD")], 300, "on the shelf"),
        (CYCLE, 700, "in service"),
        ([*CYCLE, out(700)], 400, "on its way"),
        ([*CYCLE, out(600), job(620, 700)], 300, "on the shelf"),
        ([into(0), *CYCLE], 700, "in service"),
        ([into(0), out(0), job(5, 9), into(600)], 400, "in service"),
        ([into(40), *CYCLE], 660, "in service"),
        ([out(300), job(300, 300), into(300)], 1000, "in service"),
        ([out(300), into(400)], 900, "in service"),
        ([out(300), job(330, None), into(600)], 700, "in service"),
    ],
)
def test_with_a_swap_list_a_unit_ages_only_while_it_is_installed(shop, facts, days, where):
    take(shop, *facts)
    assert seen(shop) == (days, where, False)
    assert shop.timeline().new_on is not None


@pytest.mark.parametrize(("as_of", "in_doubt"), [(750, False), (751, True)])
def test_a_wait_on_the_shelf_far_above_the_usual_is_a_doubt_and_the_bench_asks(shop, as_of, in_doubt):
    circulate(shop), take(shop, *CYCLE[:2], as_of=as_of)
    timeline = shop.timeline()
    asks = last_stay_question(timeline, on(as_of + 1)).presumed() is None
    assert (seen(shop), bool(timeline.doubts()), asks) == (
        (300, "on the shelf", in_doubt),
        in_doubt,
        in_doubt,
    )
    assert not timeline.known_on(on(700)).doubts()
    shop.bench(as_of + 1, ("BOARD",), ran=200, since=350)
    assert (shop.timeline().running_days(), shop.timeline().doubts()) == (500, [])


def test_an_order_that_was_opened_before_the_removal_takes_effect_after_it(shop):
    take(shop, job(295, 350, "BOARD"), out(300), into(600))
    assert [life.age for life in shop.timeline().lives["BOARD"]] == [300, 400]


def test_a_removal_with_no_job_yet_is_a_return_of_unknown_cause(shop):
    take(shop, *CYCLE, out(700))
    found = [(each.clock, each.cause, each.source) for each in shop.timeline().returns()]
    assert found == [(300, Cause.PARTS_FAILED, Source.JOB_LOG), (400, Cause.UNKNOWN, Source.SWAP_LIST)]
    assert shop.timeline().known_on(on(310)).whereabouts == "on its way"


@pytest.mark.parametrize(
    ("facts", "swaps_from", "days"),
    [
        ([job(330, 350), into(600)], 0, 310 + 400),
        ([out(300), job(330, 350), out(800)], 0, 300 + 350),
        ([into(600)], 200, 200 + 400),
        ([into(600)], 590, 480 + 400),
        ([job(330, 350)], 700, 310 + 550),
    ],
)
def test_what_the_swap_list_lacks_is_estimated(shop, facts, swaps_from, days):
    circulate(shop), take(shop, *facts, swaps_from=swaps_from)
    assert seen(shop)[::2] == (days, True)


def test_once_the_swap_list_has_ended_a_shelved_unit_is_taken_to_go_out_in_the_usual_time(shop):
    circulate(shop), take(shop, *CYCLE[:2], as_of=500)
    for day, expected in ((590, (300, "on the shelf", False)), (700, (400, "in service", True))):
        shop.take_facts([], ["jobs"], as_of=day)
        assert seen(shop) == expected


@pytest.mark.parametrize(
    ("facts", "expected"),
    [
        ([], (1000, "in service", False)),
        ([job(320, 350)], (300 + 550, "in service", True)),
        ([job(920, 950)], (900, "on the shelf", True)),
        ([job(320, 350), job(770, None)], (300 + 300, "workshop", True)),
        ([job(320, 350), job(470, None)], (300 + 60, "workshop", True)),
    ],
)
def test_without_a_swap_list_the_typical_times_are_taken_off_and_ages_are_estimates(shop, facts, expected):
    take(shop, *facts, swaps_from=None), circulate(shop)
    assert (seen(shop), shop.timeline().doubts()) == (expected, [])


def test_how_units_get_back_can_be_changed_and_changed_back(shop):
    take(shop, job(320, 350), swaps_from=None)
    assert circulation_in_force(shop.store.of_type("DRIVE-1")) is None
    for circulation, days in ((EXCHANGE, 850), (Circulation(), 970), (EXCHANGE, 850)):
        circulate(shop, circulation)
        assert (circulation_in_force(shop.store.of_type("DRIVE-1")), seen(shop)[0]) == (circulation, days)


def test_a_stay_that_the_bench_only_assumed_loses_its_transit_until_the_swap_list_has_it(shop):
    circulate(shop), take(shop, as_of=290)
    shop.bench(335, ("BOARD",), stay=Stay(on(0), on(335), step=1, end_assumed=True))
    assert seen(shop) == (315, "repaired", True)
    take(shop, *CYCLE[:2], as_of=500)
    assert (seen(shop), shop.timeline().repair_count()) == ((300, "on the shelf", False), 1)


def fleet(log_from):
    """Give 200 units, one new every week, that each come back after 500 days on average."""
    chance = random.Random(1)
    for unit in range(200):
        day = 7 * unit
        yield f"U{unit}", Sale(on(day))
        while (day := day + 1 + round(chance.expovariate(1 / 500))) < 1990:
            yield from [(f"U{unit}", job(day, day, "BOARD"))] * (day >= log_from)


@pytest.mark.parametrize("order", ["together", "sales first", "jobs first"])
def test_a_log_that_begins_years_late_is_noticed_and_older_units_ages_are_estimates(shop, order):
    facts = list(fleet(log_from=800))
    parts = [
        ([f for f in facts if isinstance(f[1], kind)], [form])
        for kind, form in ((Sale, "sales"), (Repair, "jobs"))
    ]
    for some, forms in {
        "together": [(facts, ["sales", "jobs"])],
        "sales first": parts,
        "jobs first": parts[::-1],
    }[order]:
        shop.take_facts(some, forms, as_of=2000)
    old, young = (shop.timeline(serial).lives["FAN#1"][-1] for serial in ("U0", "U199"))
    assert (old.age, old.before_log, old.is_estimate, young.is_estimate) == (2000, True, True, False)
    assert old.watched_at - old.new_at == pytest.approx(800, abs=15)

    shop.take_facts([fact for fact in fleet(log_from=0) if isinstance(fact[1], Repair)], ["jobs"], as_of=2000)
    assert not shop.timeline("U0").lives["FAN#1"][-1].is_estimate


def test_parts_that_only_fail_when_old_do_not_make_a_log_look_late(shop):
    facts = [(f"U{unit}", Sale(on(7 * unit))) for unit in range(200)]
    facts += [(f"U{unit}", job(7 * unit + 900, 7 * unit + 900, "BOARD")) for unit in range(150)]
    shop.take_facts(facts, ["sales", "jobs"], as_of=2000)
    assert shop.timeline("U0").in_service.watched_from is None


@pytest.mark.parametrize(
    ("facts", "boards"),
    [
        ([job(295, 297, "BOARD"), out(309), into(600)], [309, 400]),
        ([job(200, None, "BOARD"), out(300), into(600)], [300, 400]),
        ([job(200, 350, "BOARD"), out(300), into(600)], [300, 400]),
        ([into(0), job(295, 350, "BOARD"), out(300), into(600)], [300, 400]),
    ],
)
def test_an_order_waits_for_the_removal_while_it_is_open_or_for_two_weeks(shop, facts, boards):
    take(shop, *facts)
    assert [life.age for life in shop.timeline().lives["BOARD"]] == boards


def test_a_job_that_was_closed_long_before_a_removal_is_another_return(shop):
    take(shop, job(200, 210, "BOARD"), out(500))
    assert [each.day for each in shop.timeline().returns()] == [on(200), on(500)]


def test_a_swap_list_alone_gives_the_time_in_service(shop):
    shop.take_facts([("A", fact) for fact in (into(100), out(300), into(600))], ["swaps"], as_of=1000)
    assert (shop.timeline().running_days(), len(shop.timeline().returns())) == (600, 1)


def test_a_correction_sees_no_swap_that_followed_the_visit(shop):
    take(shop, out(100), into(200), out(300), into(300), out(800))
    shop.bench(300, ("BOARD",))
    arrived = timeline_on_bench(shop.unit_type, shop.store.of_unit("DRIVE-1", "A"), on(900), (on(300), 1))
    assert (arrived.ages()["BOARD"], arrived.open_stay()) == (200, None)


@pytest.mark.parametrize(
    ("transit", "shelf", "start", "days"), [(20, 0, 0, 315), (0, 100, 0, 335), (20, 100, 275, 30)]
)
def test_a_stay_that_the_bench_assumed_loses_the_idle_days_that_apply(shop, transit, shelf, start, days):
    circulate(shop, Circulation(exchange=True, transit_days=transit, shelf_days=shelf))
    take(shop, swaps_from=None, as_of=1)
    shop.bench(335, ("BOARD",), stay=Stay(on(start), on(335), from_new=not start, step=1, end_assumed=True))
    assert shop.timeline().in_service.stays[-1].stay.length == days


def test_days_that_the_technician_stated_lose_no_transit(shop):
    circulate(shop), take(shop, as_of=290)
    shop.bench(335, ("BOARD",), stay=Stay(on(0), on(320), step=1))
    assert seen(shop) == (320, "repaired", False)
