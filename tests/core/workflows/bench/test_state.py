import pytest

from oppmaint_core.workflows.bench.known_unit import load_known_unit
from oppmaint_core.workflows.bench.lookup import look_up
from oppmaint_core.workflows.bench.state import BenchState, Phase
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import Visit
from tests.visits import TODAY, add_unit

BLANK = Visit(part_number="PSU-11")


@pytest.fixture
def bench(store, psu, author):
    add_unit(store, psu, author, "A1")
    return BenchState(Unrecorded(store.folder))


@pytest.fixture
def fetch(bench, store):
    def run(visit):
        bench.leave()
        return bench.arrive(load_known_unit(store, visit, TODAY), visit).stale

    return run


def fail(bench, piece):
    return bench.edit(lambda visit: visit.toggled("failed", piece), TODAY)


def test_only_a_unit_that_is_on_the_bench_takes_entries(bench, fetch):
    assert (bench.phase, fail(bench, "FAN")) == (Phase.EMPTY, False)
    fetch(BLANK)
    assert (bench.phase, fail(bench, "FAN")) == (Phase.WORKING, True)
    bench.leave()
    assert (bench.phase, fail(bench, "RLY")) == (Phase.FETCHING, False)
    assert [visit.failed for visit in bench.unrecorded.visits] == [{"FAN"}]


def test_records_that_change_during_a_fetch_are_read_once_it_ends(bench, fetch):
    bench.leave()
    assert (bench.records_changed(), bench.phase) == (False, Phase.FETCHING_STALE)
    assert fetch(BLANK) is True
    assert (bench.records_changed(), fetch(BLANK)) == (True, False)


def test_a_fetch_that_fails_leaves_the_bench_as_it_was(bench, fetch):
    bench.leave()
    bench.give_up()
    assert bench.phase is Phase.EMPTY
    fetch(BLANK)
    fail(bench, "FAN")
    bench.leave()
    bench.give_up()
    assert (bench.phase, bench.visit.failed) == (Phase.WORKING, {"FAN"})


def test_the_last_unit_does_not_stand_in_for_one_that_cannot_be_read(bench, fetch):
    fetch(BLANK.changed(serial="A1"))
    fail(bench, "FAN")
    bench.leave()
    bench.give_up()
    assert (bench.visit.serial, bench.sheet.ages["FAN"].days) == ("", None)
    assert [visit.serial for visit in bench.unrecorded.visits] == ["A1"]


def test_a_known_serial_opens_with_no_question(bench, store):
    route = bench.route(look_up(store, "a1"))
    assert (route.visit.serial, route.question) == ("A1", None)


def test_an_unknown_serial_takes_the_last_unit_off_the_bench(bench, fetch, store):
    fetch(BLANK.changed(serial="A1"))
    fail(bench, "FAN")
    route = bench.route(look_up(store, "NEW-1"))
    assert (route.visit.serial, route.visit.unconfirmed, route.visit.has_work) == ("", "NEW-1", False)
    assert route.question.earlier_entries is None


def test_entries_with_no_serial_wait_under_an_unknown_one(bench, fetch, store):
    fetch(BLANK)
    fail(bench, "FAN")
    route = bench.route(look_up(store, "NEW-1"))
    assert (route.visit.unconfirmed, route.question.earlier_entries.failed) == ("NEW-1", {"FAN"})
    assert bench.unrecorded.under_unconfirmed("new-1") == route.visit
