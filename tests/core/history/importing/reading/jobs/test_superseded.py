"""An unknown part number may be an older number of a component."""

import pytest

from oppmaint_core.history.importing.reading.targets import ImportTarget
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
        (log("Lüfter DC"), "FAN", False),
        (log("Thermal paste"), None, False),
        (log("", old_days=[0, 1] * 6, new_days=[0, 1] * 6), None, False),
        (log("Fan guard", old_days=range(24)), None, False),
        (log("", old_days=range(9, 12)), None, False),
    ],
    ids=range(10),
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
    job = jobs(log(""), targets=[ImportTarget(DRIVE, glossary=Glossary(components={"f-100": "FAN"}))])["0"]
    assert (job.failed, job.part_numbers) == (("FAN",), {"FAN": "F-100"})


def test_the_user_can_deny_an_assumption(jobs):
    assert jobs(log("Fan 24V"), components={"f-100": ""})["0"].failed == ()


def test_a_catch_all_number_is_not_judged_by_its_first_description(read):
    text = log("Bracket").replace("Bracket", "Fan 24V", 1)
    assert [(name.example, name.proposed) for name in read(text).names] == [("Bracket", {})]


def test_a_type_with_few_rows_gets_the_proposal_of_another(read):
    thin = DRIVE.model_copy(update={"part_number": "PUMP-7"})
    text = log("").replace("\n", ",DRIVE-1\n").replace("DRIVE-1", "Model", 1) + "99,P1,@9,@12,F-100,,PUMP-7\n"
    (name,) = read(text, targets=[ImportTarget(DRIVE), ImportTarget(thin)]).names
    assert name.proposed == {"DRIVE-1": "FAN", "PUMP-7": "FAN"}
