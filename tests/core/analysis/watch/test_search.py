"""Each kind of trouble gives its one alarm, and what is merely untidy gives none."""

from collections import defaultdict
from datetime import timedelta

import pytest

from oppmaint_core.analysis.watch.reading import exposure_of
from oppmaint_core.analysis.watch.search import find_alarms, watch
from oppmaint_core.analysis.watch.wording import _short_names, chart, finding, for_the_bench, next_step
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage.store import Store
from tests.chillers import CHILLER, LAST_DAY, Trouble, World, simulate
from tests.workshop import Workshop, on


def alarms_in(store):
    alarms = watch(TypeHistory(store, CHILLER)).alarms
    for alarm in alarms:
        assert str(alarm.observed) in finding(alarm)
        assert for_the_bench(alarm).endswith(".") and next_step(alarm).endswith(".")
        assert 2 <= len(chart(alarm).categories) <= 10
        assert set(alarm.came_back) <= set(alarm.serials)
    return alarms


@pytest.mark.parametrize(
    "world",
    [
        World(units=400, unit_variance=0.6, repair_fault=0.08, no_fault_a_year=0.1, retire_years=8),
        World(one_cohort=True, years=4),
        World(years=6, surge=Trouble("", 2, since=1000)),
    ],
    ids=["units differ and retire", "all wear out together", "a fuller log since some years"],
)
def test_a_sound_fleet_is_silent(store, world):
    assert not alarms_in(simulate(world, seed=1).import_into(store))


def test_a_change_of_supplier_is_not_told_as_a_batch_that_has_ended(store):
    supply = Trouble("BOARD", 10, since=800)
    fleet = simulate(World(units=500, years=6, batch=supply, lot=supply), seed=1)
    fleet.jobs[:] = [job._replace(lot="") for job in fleet.jobs]
    alarm = next(each for each in alarms_in(fleet.import_into(store)) if each.subject.kind == "build_period")
    assert alarm.may_go_on and alarm.spares[0] > 3 * alarm.spares[1]
    assert "Spares fitted since" in finding(alarm) and "spares in stock" in next_step(alarm)
    assert "has ended" in next_step(alarm.model_copy(update={"spares": None}))


@pytest.fixture(scope="module")
def troubled(tmp_path_factory):
    """Give a fleet with four troubles at once, and its alarms by their kind."""
    world = World(
        batch=Trouble("BOARD", 12, since=800, until=450),
        site=Trouble("HEATER", 5),
        lot=Trouble("PUMP", 200, since=900, until=600),
        rogues=2,
        no_fault_a_year=0.05,
    )
    fleet, alarms = simulate(world, seed=1), defaultdict(list)
    with Store(tmp_path_factory.mktemp("data")) as store:
        for alarm in alarms_in(fleet.import_into(store)):
            alarms[alarm.subject.kind].append(alarm)
    return fleet, dict(alarms)


def test_no_trouble_makes_another_group_look_bad(troubled):
    counts = {kind: len(alarms) for kind, alarms in troubled[1].items()}
    assert counts == {"build_period": 1, "trait": 1, "lot": 1, "rogue": 2}


def test_a_bad_batch_is_named_with_the_units_that_have_not_failed_yet(troubled):
    fleet, alarm = troubled[0], troubled[1]["build_period"][0]
    named = set(alarm.serials)
    assert (alarm.subject.component, alarm.spares, alarm.may_go_on) == ("BOARD", None, False)
    assert len(named & fleet.batch) / len(named | fleet.batch) > 0.8
    failures = [job for job in fleet.jobs if job.part == "BOARD" and job.shipped and job.serial in named]
    assert set(alarm.came_back) == {job.serial for job in failures} < named
    assert alarm.observed == len(alarm.came_back) > 6 * alarm.expected


def test_a_harsh_site_is_named_with_the_part_that_it_harms(troubled):
    fleet, alarm = troubled[0], troubled[1]["trait"][0]
    assert (alarm.subject.component, alarm.subject.trait, alarm.subject.value) == ("HEATER", "Site", "Lyon")
    assert set(alarm.serials) == {serial for serial, _, site in fleet.sales if site == "Lyon"}


def test_a_bad_lot_names_the_units_that_were_given_it(troubled):
    fleet, alarm = troubled[0], troubled[1]["lot"][0]
    assert finding(alarm).startswith("Pump of lot BAD failed")
    assert set(alarm.serials) == {job.serial for job in fleet.jobs if job.lot == "BAD"} - fleet.rogues


def test_rogue_units_are_named(troubled):
    fleet, alarms = troubled[0], troubled[1]["rogue"]
    assert {alarm.subject.value for alarm in alarms} == fleet.rogues
    assert all(alarm.no_fault >= 3 for alarm in alarms)


def test_a_surge_is_dated_and_ends(store):
    fleet = simulate(World(surge=Trouble("BOARD", 8, since=420, until=300)), seed=1)
    exposure = exposure_of(CHILLER, TypeHistory(fleet.import_into(store), CHILLER).timelines())
    (alarm,) = find_alarms(exposure.known_on(exposure.last_day - 300))
    assert (alarm.subject.kind, alarm.subject.component) == ("surge", "BOARD")
    assert (LAST_DAY - alarm.subject.first).days == pytest.approx(420, abs=60)
    assert not find_alarms(exposure)


def test_careless_repairs_are_a_rise_in_quick_returns_and_no_surge(store):
    world = World(years=5, repair_fault=0.03, careless=Trouble("", 0.4, since=250))
    (alarm,) = alarms_in(simulate(world, seed=1).import_into(store))
    assert (alarm.subject.kind, alarm.subject.component) == ("quick_returns", None)
    assert alarm.observed > 3 * alarm.expected


def test_a_job_log_alone_gives_no_false_alarm_and_still_shows_a_surge(store):
    fleet = simulate(World(units=900, surge=Trouble("BOARD", 12, since=170)), seed=1)
    alarms = alarms_in(fleet.import_into(store, with_sales=False))
    assert [(alarm.subject.kind, alarm.subject.component) for alarm in alarms] == [("surge", "BOARD")]


def test_units_known_only_because_they_failed_make_no_bad_batch(store):
    """The sales list is a year old, and the bench has met only those of the later units that failed."""
    listed_until = LAST_DAY - timedelta(365)
    workshop = Workshop(simulate(World(units=300, years=4), seed=1).import_into(store, listed_until), CHILLER)
    for number in range(12):
        day = (LAST_DAY - on(0)).days - 5 * number
        stay = Stay(on(day - 200), on(day), step=1)
        workshop.bench(day, ("BOARD",), serial=f"NEW{number}", stay=stay)
    assert not alarms_in(store)


def test_a_column_of_technicians_is_not_compared(store):
    Workshop(store, CHILLER).take(
        "Serial No,First Ship Date,Site,Installed by,Réparateur\nA,@1,Lyon,Kim,Al\nB,@2,Leeds,Jo,Bo\n"
    )
    assert list(exposure_of(CHILLER, TypeHistory(store, CHILLER).timelines()).traits) == ["Site"]


def test_no_history_and_no_failure_are_silent(store):
    assert watch(TypeHistory(store, CHILLER)).until is None
    Workshop(store, CHILLER).take("Serial No,First Ship Date\nA,@1\n", as_of=50)
    watched = watch(TypeHistory(store, CHILLER))
    assert (watched.until, watched.alarms) == (on(50), ())


@pytest.mark.parametrize(
    ("names", "shown"),
    [
        (["Hospital 096", "Hospital 140"], ["Hospital 096", "Hospital 140"]),
        (["Northampton", "Southampton"], ["Northampt…", "Southampt…"]),
        (["LOT-2024-00017", "LOT-2024-00018"], ["…024-00017", "…024-00018"]),
    ],
)
def test_the_bars_of_a_chart_keep_names_that_differ(names, shown):
    assert _short_names(names) == shown
