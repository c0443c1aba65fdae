"""Each kind of trouble gives its one alarm, and what is merely untidy gives none."""

from datetime import timedelta

import pytest

from oppmaint_core.analysis.watch.reading import exposure_of
from oppmaint_core.analysis.watch.search import find_alarms, watch
from oppmaint_core.analysis.watch.wording import chart, finding, for_the_bench, next_step
from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.records.stay import Stay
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


def only_alarm(store, world):
    fleet = simulate(world, seed=1)
    (alarm,) = alarms_in(fleet.import_into(store))
    return fleet, alarm


@pytest.mark.parametrize(
    "world",
    [
        World(unit_variance=0.6, repair_fault=0.08, no_fault_a_year=0.1, retire_years=8),
        World(one_cohort=True, years=4),
        World(surge=Trouble("", 2, since=1000)),
    ],
    ids=["units differ and retire", "all wear out together", "a fuller log since some years"],
)
def test_a_sound_fleet_is_silent(store, world):
    assert not alarms_in(simulate(world, seed=1).import_into(store))


def test_a_bad_batch_is_named_with_the_units_that_have_not_failed_yet(store):
    fleet, alarm = only_alarm(store, World(batch=Trouble("BOARD", 12, since=800, until=450)))
    assert (alarm.subject.kind, alarm.subject.component) == ("build_period", "BOARD")
    named = set(alarm.serials)
    assert len(named & fleet.batch) / len(named | fleet.batch) > 0.8
    failures = [job for job in fleet.jobs if job.part == "BOARD" and job.shipped and job.serial in named]
    assert set(alarm.came_back) == {job.serial for job in failures} < named
    assert alarm.observed == len(alarm.came_back) > 6 * alarm.expected


@pytest.mark.parametrize(("part", "component"), [("", None), ("HEATER", "HEATER")])
def test_a_harsh_site_is_one_alarm_for_the_parts_that_it_harms(store, part, component):
    fleet, alarm = only_alarm(store, World(site=Trouble(part, 5 if part else 2.5)))
    subject = alarm.subject
    assert (subject.component, subject.trait, subject.value) == (component, "Site", "Lyon")
    assert set(alarm.serials) == {serial for serial, _, site in fleet.sales if site == "Lyon"}


def test_a_bad_lot(store):
    fleet, alarm = only_alarm(store, World(lot=Trouble("PUMP", 200, since=900, until=600)))
    assert finding(alarm).startswith("Pump of lot BAD failed")
    assert (alarm.subject.kind, alarm.subject.component, alarm.subject.value) == ("lot", "PUMP", "BAD")
    assert set(alarm.serials) == {job.serial for job in fleet.jobs if job.lot == "BAD"}


def test_a_surge_is_dated_and_ends(store):
    _, alarm = only_alarm(store, World(surge=Trouble("BOARD", 8, since=170)))
    assert (alarm.subject.kind, alarm.subject.component) == ("surge", "BOARD")
    assert 100 < (LAST_DAY - alarm.subject.first).days < 260


def test_a_surge_that_is_over_is_no_alarm(store):
    fleet = simulate(World(surge=Trouble("BOARD", 8, since=420, until=300)), seed=1)
    exposure = exposure_of(CHILLER, TypeHistory(fleet.import_into(store), CHILLER).timelines())
    assert [alarm.subject.kind for alarm in find_alarms(exposure.known_on(exposure.last_day - 300))] == [
        "surge"
    ]
    assert not find_alarms(exposure)


def test_careless_repairs_are_a_rise_in_quick_returns_and_no_surge(store):
    _, alarm = only_alarm(store, World(repair_fault=0.03, careless=Trouble("", 0.4, since=250)))
    assert (alarm.subject.kind, alarm.subject.component) == ("quick_returns", None)
    assert alarm.observed > 3 * alarm.expected


def test_rogue_units_do_not_make_their_groups_look_bad(store):
    fleet = simulate(World(rogues=2, no_fault_a_year=0.05), seed=1)
    alarms = alarms_in(fleet.import_into(store))
    assert {alarm.subject.kind for alarm in alarms} == {"rogue"}
    assert {alarm.subject.value for alarm in alarms} == fleet.rogues
    assert all(alarm.no_fault >= 3 for alarm in alarms)


def test_a_job_log_alone_gives_no_false_alarm_and_still_shows_a_surge(store):
    fleet = simulate(World(units=900, surge=Trouble("BOARD", 12, since=170)), seed=1)
    alarms = alarms_in(fleet.import_into(store, with_sales=False))
    assert [(alarm.subject.kind, alarm.subject.component) for alarm in alarms] == [("surge", "BOARD")]


def test_units_known_only_because_they_failed_make_no_bad_batch(store):
    """The sales list is a year old, and the bench has met only those of the later units that failed."""
    listed_until = LAST_DAY - timedelta(365)
    workshop = Workshop(simulate(World(), seed=1).import_into(store, listed_until), CHILLER)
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
