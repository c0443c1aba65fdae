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
    assert (bench.unit_meant(look_up(store, "a1")), bench.question) == (("PSU-11", "A1"), None)


@pytest.mark.parametrize(
    ("scan", "pauses"),
    [
        ("NEW-1", True),
        ("010950600013435921A1", True),
        ("FAN", False),
        ("PSU-11", False),
        ("010950600013435210L7", False),
    ],
)
def test_no_scan_but_a_units_takes_the_unit_off_the_bench_and_a_doubtful_one_pauses_it(
    bench, fetch, store, scan, pauses
):
    fetch(BLANK.changed(serial="A1"))
    assert (bench.unit_meant(look_up(store, scan)), bench.visit.serial) == (None, "A1")
    assert (bench.is_paused, fail(bench, "FAN")) == (pauses, not pauses)


def test_unrecorded_work_is_found_by_its_new_serial_and_by_its_job(bench, store):
    bench.unrecorded.keep(BLANK.changed(serial="NEW-1", job="RMA-7"))
    assert {bench.unit_meant(look_up(store, scan)) for scan in ("new-1", "rma-7")} == {("PSU-11", "NEW-1")}


@pytest.mark.parametrize(("serial", "failed"), [("NEW-1", {"FAN"}), ("NEW-2", set())])
def test_entries_that_release_2_kept_under_an_unconfirmed_serial_go_only_to_that_serial(
    bench, fetch, store, serial, failed
):
    fetch(BLANK.changed(unconfirmed="NEW-1"))
    fail(bench, "FAN")
    visit = BLANK.changed(serial=serial)
    bench.arrive(load_known_unit(store, visit, TODAY), visit, look_up(store, serial))
    assert (bench.visit.failed, len(bench.unrecorded.visits)) == (failed, 1)
