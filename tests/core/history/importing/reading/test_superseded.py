"""An unknown part number may be an older number of a component."""

import pytest

from oppmaint_core.history.importing.reading.targets import Target
from oppmaint_core.history.records.glossary import Glossary
from tests.workshop import DRIVE, on

HEADER = "RMA,Serial,Received,Shipped,Part,Part description\n"


def log(description, old_days=range(12), new_days=range(12, 24)):
    uses = [(day, "F-100", description) for day in old_days] + [(day, "FAN", "Fan 24V") for day in new_days]
    return HEADER + "".join(
        f"{at},U{at},@{30 * d},@{30 * d + 5},{part},{text}\n" for at, (d, part, text) in enumerate(uses)
    )


@pytest.mark.parametrize(
    ("text", "proposed", "is_assumed"),
    [
        (log("FAN 24 V"), "FAN", True),
        (log("Fan 24V", old_days=range(24)), "FAN", True),
        (log("Fan 24VDC"), "FAN", False),
        (log(""), "FAN", False),
        (log("Fan 48V", old_days=range(24)), None, False),
        (log("Fan guard"), None, False),
        (log("", old_days=range(9, 12)), None, False),
    ],
    ids=range(7),
)
def test_descriptions_and_dates_are_the_evidence(read, text, proposed, is_assumed):
    (name,) = read(text).names
    assert (name.text, name.proposed.get(DRIVE.part_number), name.is_assumed) == (
        "F-100",
        proposed,
        is_assumed,
    )


def test_the_proposal_shows_the_description_and_the_dates(read):
    (name,) = read(log("Fan 24V")).names
    assert (name.rows, name.example, name.first_day, name.last_day) == (12, "Fan 24V", on(0), on(330))


def test_a_job_is_of_unknown_cause_until_its_number_is_confirmed(jobs):
    assert (jobs(log(""))["0"].failed, jobs(log(""))["0"].finding) == ((), "")
    job = jobs(log(""), targets=[Target(DRIVE, glossary=Glossary(components={"f-100": "FAN"}))])["0"]
    assert (job.failed, job.part_numbers) == (("FAN",), {"FAN": "F-100"})


def test_the_user_can_deny_an_assumption(jobs):
    assert jobs(log("Fan 24V"), components={"f-100": ""})["0"].failed == ()
