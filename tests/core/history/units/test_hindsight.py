"""What was known when a unit came to the bench, here on day 105."""

from dataclasses import replace

import pytest

from oppmaint_core.history.records.circulation import RecordedSwap, Swap
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import RecordedSale, Sale
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.units.facts import facts_of
from oppmaint_core.history.units.hindsight import facts_before_visit
from tests.core.history.units.test_same_visit import recorded
from tests.workshop import DRIVE, STAYS, on

BENCH = Repair(on(105), ("BOARD",), step=1, job="R1")
JOB = Repair(on(105), ("BOARD",), job="R1", from_job_log=True, shipped=on(110))
OPEN_JOB = replace(JOB, shipped=None)


def facts_with(repairs, stays=(), **more):
    repairs, stays = list(map(recorded, repairs)), list(map(recorded, stays))
    return replace(facts_of([repairs[0].record]), repairs=repairs, stays=stays, until=on(1000), **more)


@pytest.mark.parametrize(
    ("repairs", "stays", "known"),
    [
        ([JOB, BENCH], [], [OPEN_JOB]),
        ([JOB, BENCH], [Stay(on(0), on(105), days=50, step=1)], []),
        ([replace(JOB, day=on(106)), BENCH], [], []),
        ([JOB, BENCH, replace(BENCH, step=2)], [], [OPEN_JOB, BENCH]),
        ([JOB, BENCH, Repair(on(300), ("FAN",), step=2)], [], [JOB, BENCH]),
    ],
)
def test_the_logs_account_of_the_visit_is_known_only_as_a_job_that_was_open(repairs, stays, known):
    before = facts_before_visit(facts_with(repairs, stays), repairs[-1].moment)
    assert [repair for repair, _ in before.repairs] == known


@pytest.mark.parametrize(("day", "count"), [(105, 1), (106, 0)])
def test_what_happened_by_the_day_of_the_visit_is_known_and_nothing_later(day, count):
    record = recorded(BENCH).record
    for facts in (
        facts_with([BENCH], [Stay(on(0), on(day))]),
        facts_with([BENCH], [Stay(on(day), on(1000), open=True)]),
        facts_with([BENCH], sales=[RecordedSale(Sale(on(day)), record)]),
        facts_with([BENCH], swaps=[RecordedSwap(Swap(on(day), installed=False), record)]),
    ):
        before = facts_before_visit(facts, BENCH.moment)
        assert (len(before.stays + before.sales + before.swaps), before.until) == (count, on(105))


def test_a_service_logs_repair_of_the_same_visit_is_not_known_before_it(shop):
    shop.take(STAYS + "A,@0,@105,BOARD,\n")
    shop.bench(105, ("BOARD",))
    facts = facts_of(shop.store.of_unit(DRIVE.part_number, "A"))
    assert (len(facts.repairs), facts_before_visit(facts, BENCH.moment).repairs) == (2, [])
