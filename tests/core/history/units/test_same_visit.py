"""The limits of the rules that link a bench's repair to a logged visit, here one from day 100 to 110."""

import pytest

from oppmaint_core.history.records.repair import REPAIR, RecordedRepair, Repair
from oppmaint_core.history.records.stay import STAY, RecordedStay, Stay
from oppmaint_core.history.units.same_visit import same_visit, visit_between, visit_of_job
from tests.workshop import OFFICE, on


def recorded(fact):
    kind, pair = (STAY, RecordedStay) if isinstance(fact, Stay) else (REPAIR, RecordedRepair)
    return pair(fact, kind.record(OFFICE, "DRIVE-1", "A", fact))


def job(day, shipped, part="BOARD", number="R1", until=1000):
    repair = Repair(on(day), (part,), job=number, from_job_log=True, shipped=shipped and on(shipped))
    return visit_of_job(recorded(repair), on(until))


def ran(start, end, **more):
    return Stay(on(start), on(end), **{"step": 2, **more})


@pytest.mark.parametrize(
    ("day", "number", "stays", "jobs", "linked"),
    [
        (115, "R1", [], [job(100, 110, number="")], 100),
        (400, "", [], [job(100, None, until=400)], 100),
        (124, "R1", [], [job(100, 110, until=112)], 100),
        (125, "R1", [], [job(100, 110, until=112)], None),
        (125, "R1", [], [job(100, 110, until=125)], 100),
        (150, "R1", [], [job(100, 110), job(164, 170, number="R2")], 164),
        (150, "R1", [], [job(100, 110), job(165, 170, number="R2")], 100),
        (112, "R1", [], [job(100, 110), job(114, 120, number="R2")], 100),
        (112, "R1", [], [job(100, 110, "FAN"), job(120, 130, "CAP", number="R2")], 100),
        (110, "R1", [], [job(100, 110, "FAN"), job(112, 120, number="R2")], 100),
        (115, "R1", [ran(110, 115)], [job(100, 110)], None),
        (115, "R1", [ran(0, 50, step=1), ran(110, 115)], [job(100, 110)], None),
        (115, "R1", [ran(110, 115, step=3)], [job(100, 110)], 100),
        (115, "R1", [ran(110, 115, step=0)], [job(100, 110)], 100),
        (115, "R1", [ran(110, 115, days=16)], [job(100, 110)], None),
        (115, "R1", [ran(110, 115, days=17)], [job(100, 110)], 100),
        (115, "R1", [ran(110, 115, days=0)], [job(100, 110)], 100),
        (115, "R1", [ran(99, 115, days=5)], [job(100, 110)], 100),
        (115, "R1", [ran(110, 115, estimated=True)], [job(100, 110)], 100),
        (115, "R1", [ran(110, 115)], [job(100, None)], 100),
        (110, "", [ran(100, 110)], [job(100, 110)], 100),
        (115, "", [ran(110, 115, end_assumed=True)], [job(100, 110, until=116)], 100),
        (115, "", [ran(110, 115, end_assumed=True)], [job(100, 110, until=115)], None),
    ],
)
def test_the_job_that_a_repair_of_the_board_belongs_to(day, number, stays, jobs, linked):
    repair = Repair(on(day), ("BOARD",), step=2, job=number)
    found = same_visit(repair, [recorded(stay) for stay in stays], jobs)
    assert [visit.arrived for visit in found] == ([on(linked)] if linked else [])


@pytest.mark.parametrize(
    ("day", "arrived", "left", "latest"),
    [
        (50, 50, 50, 50),
        (100, 100, 150, 150),
        (150, 100, 150, 150),
        (300, 210, 500, 390),
        (950, 950, 950, 950),
    ],
)
def test_a_logged_repair_lies_between_its_stays_but_within_90_days_of_its_date(day, arrived, left, latest):
    stays = Stay(on(0), on(100)), Stay(on(150), on(200)), Stay(on(500), on(900), open=True)
    visit = visit_between(recorded(Repair(on(day), ("FAN",))), [recorded(stay) for stay in stays])
    assert (visit.arrived, visit.left, visit.latest) == (on(arrived), on(left), on(latest))
