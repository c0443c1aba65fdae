"""A reprint is the document that was signed, with later marks in its language."""

import gettext
import json
from dataclasses import asdict, replace

import pytest

from oppmaint_core import i18n
from oppmaint_core.formats.packed_documents import pack_documents, unpack_documents
from oppmaint_core.history.decisions.final_tests import record_final_test
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.details import FinalTest, RepairDetails
from oppmaint_core.history.records.registry import fault_of
from oppmaint_core.history.records.snapshot import SNAPSHOT, SignedPapers
from oppmaint_core.history.storage.records import Author
from oppmaint_core.i18n import speaking
from oppmaint_core.workflows.reports.api import decision_report, work_order
from tests.drives import generator
from tests.paperwork import DAY, record, reprint, snapshot_of, text_of

PAPERS = ("report", "work_order", "customer_copy")


class Marking(gettext.NullTranslations):
    """A catalogue that puts its mark before every text."""

    def __init__(self, mark):
        super().__init__()
        self.mark = mark

    def gettext(self, message):
        return self.mark + message


def test_a_reprint_is_untouched_when_the_programs_words_change(store, psu, monkeypatch):
    snapshot = snapshot_of(psu)
    recorded = record(store, snapshot)
    before = [reprint(store, recorded, paper) for paper in PAPERS]
    monkeypatch.setattr(i18n, "_catalogue", lambda _: Marking("New: "))
    assert decision_report(snapshot).title == "New: Repair decision"
    for paper, old in zip(PAPERS, before, strict=True):
        new = reprint(store, recorded, paper)
        signed = [block for block in new.blocks[1:] if "No final test" not in getattr(block, "text", "")]
        assert (new.title, [block for block in signed if block not in old.blocks]) == (old.title, [])


def test_later_marks_are_in_the_language_of_the_signature(store, psu, author, monkeypatch):
    monkeypatch.setattr(i18n, "_catalogue", lambda code: Marking("" if code == "en" else f"{code}:"))
    with speaking("fr"):
        recorded = record(store, snapshot_of(psu))
    mark_reviewed(store, [recorded.record], Author("Office", "Supervisor A"))
    record_final_test(store, recorded, FinalTest(passed=False, tester="B"), author, DAY)
    withdraw(store, recorded.record, author, "Wrong unit")
    with speaking("de"):
        report = reprint(store, recorded)
    assert (report.language, report.title, report.stamps) == ("fr", "fr:Repair decision", ["fr:Withdrawn"])
    for words in (
        "fr:Approved by Supervisor A",
        "fr:Final test failed on 04/03/2025",
        "fr:Reason: Wrong unit",
    ):
        assert words in text_of(report)
    assert "de:" not in text_of(report)


def test_words_are_stored_in_the_papers_and_nowhere_else(store, psu):
    snapshot = snapshot_of(psu, last_stay="400 days run", notes=("A stay is disputed.",))
    recorded = record(store, snapshot)
    stored = "".join(each.body for each in store.get_many([recorded.record.id, recorded.summary.snapshot_id]))
    for words in ("400 days run", "A stay is disputed.", "Original, 2015"):
        assert (words in text_of(reprint(store, recorded)), words in stored) == (True, False)
    assert len(recorded.snapshot(store).signed.packed) < 5000


def test_packed_documents_read_back_the_same():
    snapshot = snapshot_of(generator(), "é山", details=RepairDetails(notes='"is": <b>\n'))
    documents = {"report": decision_report(snapshot), "work_order": work_order(snapshot)}
    read = unpack_documents(pack_documents(documents))
    for name, document in documents.items():
        written, found = (
            json.loads(json.dumps(asdict(each), default=list)) for each in (document, read[name])
        )
        assert (found, list(map(type, read[name].blocks))) == (written, list(map(type, document.blocks)))


@pytest.mark.parametrize("damage", ["cut", "not Base64", "not a block"])
def test_damaged_papers_from_another_bench_are_refused(psu, author, damage):
    snapshot = snapshot_of(psu)
    good = pack_documents({"report": (report := decision_report(snapshot))})
    bad = {
        "cut": good[:400],
        "not Base64": "?",
        "not a block": pack_documents({"report": replace(report, blocks=[3])}),
    }[damage]
    faults = [
        fault_of(SNAPSHOT.record(author, "PSU-11", "1", snapshot.with_signed(SignedPapers(packed=packed))))
        for packed in (good, bad)
    ]
    assert (faults[0], bool(faults[1])) == ("", True)
