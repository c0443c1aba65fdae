"""When two imported facts tell of one thing, and when the newer one merely goes on from the older."""

from dataclasses import replace

import pytest

from oppmaint_core.history.exports import versions
from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.stay import Stay
from tests.workshop import on


def job(day, shipped, *parts, number="R1", **more):
    return Repair(on(day), parts, job=number, from_job_log=True, shipped=shipped and on(shipped), **more)


def running(start, until):
    return Stay(on(start), on(until), open=True)


FAN, STAY = Repair(on(100), ("FAN",)), Stay(on(0), on(100))


@pytest.mark.parametrize(
    ("new", "old", "is_one"),
    [
        (job(109, 120), job(100, 110), True),
        (job(110, 120), job(100, 110), False),
        (job(100, 110, number=""), job(100, 110), True),
        (job(100, 110), job(100, 110, number=""), True),
        (job(100, 110, number="R2"), job(100, 110), False),
        (Repair(on(100), ("BOARD",)), FAN, False),
        (Swap(on(5), True, "S1"), Swap(on(5), True, "S2"), True),
        (Swap(on(5), True), Swap(on(5), False), False),
        (Stay(on(0), on(90)), STAY, True),
        (Stay(on(0), on(0)), STAY, False),
        (Stay(on(0), on(0)), Stay(on(0), on(0)), True),
        (STAY, replace(STAY, days=50), False),
    ],
)
def test_which_facts_are_versions_of_one(new, old, is_one):
    assert versions.is_version(new, old) == is_one


@pytest.mark.parametrize(
    ("new", "old", "goes_on"),
    [
        (job(100, 110, "FAN", "CAP"), job(100, None, "FAN"), True),
        (job(101, 110, "FAN"), job(100, None, "FAN"), False),
        (job(100, 110, "FAN", "CAP"), job(100, 110, "FAN"), False),
        (job(100, 110), job(100, None, mended=("FAN",)), False),
        (job(100, 110), job(100, None, outcome="scrapped"), False),
        (job(100, 110, "FAN"), job(100, 110), True),
        (job(100, 112, "FAN"), job(100, 110), False),
        (job(100, 110, "FAN"), job(100, 110, finding="no fault"), False),
        (job(100, 110, "FAN"), job(100, 110, outcome="scrapped"), False),
        (replace(FAN, outcome="scrapped"), FAN, False),
        (Cancellation(on(100), "R1"), job(100, None), True),
        (Cancellation(on(100), "R1"), job(100, 110), False),
        (STAY, running(0, 300), True),
        (running(0, 310), running(0, 300), True),
        (running(0, 290), running(0, 300), False),
        (STAY, running(5, 50), False),
        (Stay(on(0), on(120)), STAY, False),
    ],
)
def test_which_versions_only_bring_a_fact_up_to_date(new, old, goes_on):
    assert versions.brings_up_to_date(new, old) == goes_on


@pytest.mark.parametrize(
    ("new", "old", "is_news"),
    [
        (running(0, 310), running(0, 300), False),
        (STAY, running(0, 50), True),
        (running(0, 100), STAY, True),
        (Stay(on(0), on(120)), STAY, True),
        (replace(FAN, day=on(103)), FAN, False),
        (replace(FAN, preventive=("CAP",)), FAN, True),
    ],
)
def test_which_versions_are_news(new, old, is_news):
    assert versions.says_the_same(new, old) != is_news


def test_a_withdrawal_does_not_reach_a_later_job_with_the_same_parts():
    assert not versions.stays_withdrawn(job(300, 310, "FAN"), job(100, 110, "FAN"))
