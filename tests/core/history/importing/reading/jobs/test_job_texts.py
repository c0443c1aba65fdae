import pytest

from oppmaint_core.history.importing.reading.jobs.texts import JobTexts
from tests.drives import drive

NAMES = {"FAN": "VENTILATEUR 24V", "CAP": "Carte CPU", "BOARD": "Carte codeur"}
TYPE = drive(
    **{
        code: {"id": f"P{at}", "name": name, "remove_first": []}
        for at, (code, name) in enumerate(NAMES.items())
    }
)
ORDERS = "Order,Serial Number,Created on,Actual finish,Description\n"
MOVES = "Material,Movement Type,Posting Date,Quantity,Order\nCAP,261,@1,1-,7\nCAP,261,@900,1-,7\n"


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Rempl. ventilo HS", {"ventilo": "P0"}),
        ("Rempl. ventilo + CPU HS", {"ventilo": "P0", "cpu": "P1"}),
        ("Remplacement carte codeur", {"codeur": "P2"}),
        ("Lüfter und CPU getauscht", {"lüfter": "P0", "cpu": "P1"}),
        ("Replaced fans, encoder. Tested OK", {"fans": "P0", "encoder": "P2"}),
        ("Replaced fan and cleaned encoder", {"fan": "P0"}),
        ("Fan noise, replaced CPU", {"cpu": "P1"}),
        ("Checked fan and CPU", {}),
        ("Fan not replaced", {}),
        ("Bruit ventilo - RAS", {}),
        ("Rempl. carte HS", {"carte": ""}),
        ("Rempl. bidule", {"bidule": ""}),
    ],
)
def test_only_the_parts_that_a_text_calls_replaced_are_proposed(text, found):
    mentions = JobTexts(TYPE, {}, is_complaint=False).read(text).mentions
    assert {word: proposed for word, proposed, _ in mentions} == found


@pytest.mark.parametrize(
    ("text", "words", "failed", "finding"),
    [
        ("Rempl. ventilo HS", {}, (), ""),
        ("Rempl. ventilo HS", {"ventilo": "FAN"}, ("FAN",), ""),
        ("Rempl. 2 ventilo", {"ventilo": "FAN"}, ("FAN", "FAN"), ""),
        ("Rempl. ventilo HS", {"ventilo": ""}, (), ""),
        ("Ventilo bruyant", {"ventilo": "FAN"}, (), ""),
        ("Ventilo bruyant - RAS", {"ventilo": "FAN"}, (), "no fault"),
        ("Retour client", {}, (), "no fault"),
    ],
)
def test_a_word_counts_once_it_is_confirmed(jobs, text, words, failed, finding):
    job = jobs(f"{ORDERS}1,A,@100,@110,{text}\n", MOVES, components=words)["1"]
    assert (job.failed, job.finding) == (failed, finding)


def test_a_job_with_movements_takes_nothing_from_its_text(jobs):
    moves = f"{MOVES}BOARD,261,@105,1-,1\n"
    assert jobs(f"{ORDERS}1,A,@100,@110,Fan replaced\n", moves, components={"fan": "FAN"})["1"].failed == (
        "BOARD",
    )


def test_a_complaint_is_no_evidence_of_a_replacement(read):
    reading = read("RMA,Serial,Received,Shipped,Fault,Part\n1,A,@1,@2,Fan failed,\n2,B,@1,@2,Dead,CAP\n")
    assert not reading.names
