"""The index of a unit's jobs must find the same versions of a job as comparing every pair does."""

import random
from datetime import date, timedelta

from oppmaint_core.history.importing.against_jobs import _OldJob, _OtherDays
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.units.jobs import same_job_number, same_time_in_workshop


def some_jobs(chance):
    for day in sorted(chance.choices(range(60), k=chance.randint(0, 8))):
        received = date(2024, 1, 1) + timedelta(day)
        shipped = chance.choice([None, received, received + timedelta(chance.randint(1, 20))])
        number = chance.choice(["", "-", "R-1", "r1", "R-2, R-3", "R3", "007", "7", "R-9"])
        yield Repair(received, job=number, shipped=shipped, from_job_log=True)


def test_a_redated_job_is_found_by_its_number_or_its_time_in_the_workshop():
    chance, found = random.Random(1), 0
    for _ in range(500):
        left = [_OldJob(job, index) for index, job in enumerate(some_jobs(chance))]
        indexed = _OtherDays(left)
        for job in some_jobs(chance):
            expected = [o for o in left if same_job_number(job, o.job) or same_time_in_workshop(job, o.job)]
            assert indexed.take_versions_of(job) == expected
            left, found = [old for old in left if old not in expected], found + len(expected)
        assert list(indexed.left.values()) == left
    assert found > 500
