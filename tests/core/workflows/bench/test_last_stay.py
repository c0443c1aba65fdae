"""When the bench asks how long a unit has run, and what it takes when it does not."""

import pytest

from oppmaint_core.history.storage.store import UnitKey
from oppmaint_core.workflows.bench.from_record import StoredUnits
from oppmaint_core.workflows.bench.visit import Visit
from tests.core.history.units.test_travels import circulate, into, job, out, take
from tests.visits import record, worksheet
from tests.workshop import Workshop, on

VISIT = Visit(part_number="DRIVE-1", serial="A")


@pytest.fixture
def shop(store):
    return Workshop(store)


def arriving(store, day):
    """Give the fan's age on that day and whether it is an estimate, or None if the bench asks."""
    state = worksheet(store, VISIT, on(day)).state()
    return state and (state.ages["FAN#1"], "FAN#1" in state.estimated)


@pytest.mark.parametrize(
    ("facts", "day", "expected"),
    [
        ([out(300)], 1200, (300, False)),
        ([out(300), job(330, None)], 1100, (300, False)),
        ([out(300), job(330, 700, "BOARD")], 1030, (300, False)),
        # Known to be on the shelf until day 1000, and then 120 idle days come off.
        ([out(300), job(330, 700, "BOARD")], 1400, (580, True)),
        # Still running on day 1000, and then 20 days on its way.
        ([out(300), job(330, 350, "BOARD"), into(600)], 1050, (730, True)),
    ],
    ids=[
        "on its way",
        "in the workshop",
        "from the shelf",
        "shelved long ago",
        "swapped out since the export",
    ],
)
def test_under_exchange_nothing_is_asked_and_idle_time_is_no_age(shop, store, facts, day, expected):
    take(shop, *facts)
    circulate(shop)
    assert arriving(store, day) == expected


@pytest.mark.parametrize(
    ("day", "expected"), [(1040, (300, False)), (1100, (346, True)), (1410, (580, True))]
)
def test_under_exchange_a_unit_that_only_the_bench_has_seen_goes_on_the_shelf(
    shop, store, author, day, expected
):
    take(shop, out(300))
    circulate(shop)
    visit = VISIT.changed(failed=frozenset({"BOARD"}), own_plan=frozenset())
    record(store, worksheet(store, visit, on(1010)), author, on(1010), reason="No time")
    assert arriving(store, day) == expected
    # After a round trip's time it is a new visit, however long units usually lie on the shelf.
    assert worksheet(store, VISIT, on(day)).is_further_work == (day == 1040)


@pytest.mark.parametrize(("day", "expected"), [(1014, (400, False)), (1027, None)])
def test_an_open_job_is_trusted_only_while_the_export_is_too_new_for_a_round_trip(shop, store, day, expected):
    take(shop, job(400, None), swaps_from=None)
    assert arriving(store, day) == expected


def test_with_nobody_to_ask_a_unit_long_overdue_on_the_shelf_is_taken_to_have_run(shop, store):
    take(shop, out(100), job(130, 150, "BOARD"))
    circulate(shop)
    state = StoredUnits(store, on(1010)).worksheet(UnitKey("DRIVE-1", "A"), ["BOARD"]).state()
    # Of the 860 days since its repair, 120 are the usual ones on the shelf and in transit.
    assert (arriving(store, 1010), state.ages["FAN#1"], "FAN#1" in state.estimated) == (None, 840, True)
