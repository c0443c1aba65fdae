"""A type that is too small to show a late start takes that of the types in the same job log."""

import pytest

from oppmaint_core.history.exports.fleet_facts import with_late_starts
from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.records.listing import FLEET_FACTS, FleetFacts
from tests.workshop import DRIVE, JOBS, OFFICE, on


def exported(shop, as_of=1000):
    shop.take(JOBS + "R1,A,@900,@905,BOARD,1\n", as_of=as_of)
    return index_of(shop.store.of_type(DRIVE.part_number))


def quiet(first_sale, first_job, lacks_jobs=False):
    return FleetFacts(quiet_start=(on(first_sale), on(first_job)), lacks_jobs=lacks_jobs)


@pytest.mark.parametrize("lacks_jobs", [True, False])
def test_a_small_type_takes_the_earliest_late_start_that_its_own_log_shows(shop, other_shop, lacks_jobs):
    log, other_log = exported(shop), exported(other_shop, 1100)
    judged = {
        "large": (log, quiet(0, 600, lacks_jobs)),
        "later": (log, quiet(0, 700, lacks_jobs)),
        "small": (log, quiet(234, 900)),
        "young": (log, quiet(235, 900)),
        "apart": (other_log, quiet(0, 900)),
    }
    found = with_late_starts(shop.store, judged)
    late = {number: facts.late_start for number, facts in found.items() if facts.late_start}
    assert late == ({"large": on(600), "later": on(700), "small": on(600)} if lacks_jobs else {})


def test_a_type_on_file_gives_its_late_start_to_one_that_is_imported_later(shop):
    log = exported(shop)
    shop.store.add([FLEET_FACTS.record(OFFICE, DRIVE.part_number, "", quiet(0, 600, lacks_jobs=True))])
    assert with_late_starts(shop.store, {"small": (log, quiet(0, 900))})["small"].late_start == on(600)
