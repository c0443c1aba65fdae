"""Storing a decision's papers as they are signed, and printing them again.

A reprint is the stored document, so no change to the program's words or figures can alter it. Whatever has
happened since is laid over it, in the language in which it was signed.
"""

from collections.abc import Sequence
from typing import Literal

from oppmaint_core.formats.document import Document
from oppmaint_core.formats.packed_documents import pack_documents, unpack_documents
from oppmaint_core.history.decisions.decision_list import as_they_stand
from oppmaint_core.history.decisions.recorded import RecordedDecision, standing_decisions, visits_among
from oppmaint_core.history.records.snapshot import SignedPapers, Snapshot
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import ENGLISH, speaking, tr
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.workflows.reports.later_marks import (
    Reprint,
    marked_for_customer,
    marked_report,
    marked_work_order,
)
from oppmaint_core.workflows.reports.papers.customer_copy import customer_copy
from oppmaint_core.workflows.reports.papers.decision_report import decision_report
from oppmaint_core.workflows.reports.papers.findings import Stage
from oppmaint_core.workflows.reports.papers.work_order import work_order

# These names are stored with the papers.
Paper = Literal["report", "work_order", "customer_copy"]
_MARKERS = {"report": marked_report, "work_order": marked_work_order, "customer_copy": marked_for_customer}


def sign_papers(snapshot: Snapshot, earlier: Sequence[RecordedDecision]) -> SignedPapers:
    """Compose all the papers of a decision that is being recorded. `record_repair` takes this as `sign`."""
    packed = pack_documents({name: _compose(name, snapshot, "signed", earlier) for name in _MARKERS})
    return SignedPapers(packed=packed, earlier=tuple(each.record.id for each in earlier))


def reprints(
    store: Store,
    decisions: Sequence[RecordedDecision],
    paper: Paper = "report",
    progress: Progress = no_progress,
) -> list[Document]:
    """Give one paper of each decision, as it stands now. A visit has one customer's copy, its last."""
    visits = {each.record.id: _whole_visit(store, each) for each in decisions}
    if paper == "customer_copy":
        visits = {visit[-1].record.id: visit for visit in visits.values()}
    related = {each.record.id: each for visit in visits.values() for each in visit}
    listed = {each.record.id: each for each in as_they_stand(store, list(related.values()))}
    documents: list[Document] = []
    for own, visit in visits.items():
        progress(len(documents) / len(visits), tr("Reading decisions…"))
        snapshot, whole = listed[own].snapshot(store), [listed[each.record.id] for each in visit]
        reprint = Reprint(listed[own], whole, snapshot.decision.unit_type.readings)
        documents.append(_reprint(snapshot, reprint, paper))
    return documents


def _whole_visit(store: Store, decision: RecordedDecision) -> list[RecordedDecision]:
    records = store.of_unit(decision.record.part_number, decision.record.serial)
    for visit in visits_among(standing_decisions(records)):
        if any(each.record.id == decision.record.id for each in visit):
            return visit
    # It no longer counts, so its copy is shown with the work that it listed when it was signed.
    signed, by_id = decision.snapshot(store).signed, {record.id: record for record in records}
    earlier = [by_id[each] for each in signed.earlier if each in by_id] if signed else []
    return [*map(RecordedDecision.of, earlier), decision]


def _reprint(snapshot: Snapshot, reprint: Reprint, paper: Paper) -> Document:
    listed, earlier = reprint.listed, reprint.visit[:-1]

    def composed_today() -> Document:
        dated = snapshot.model_copy(update={"day": listed.summary.day, "technician": listed.record.person})
        return _compose(paper, dated, "older", earlier)

    mark, signed = _MARKERS[paper], snapshot.signed
    if not signed and paper == "customer_copy":
        return mark(composed_today(), reprint, "")
    if not signed:
        # Releases 1 and 2 were signed in English.
        with speaking(ENGLISH):
            origin = tr(
                "Recorded with OppMaint {version}. This reprint has its figures, in today's words.",
                version=snapshot.program_version,
            )
            return mark(composed_today(), reprint, origin)
    stored = unpack_documents(signed.packed)[paper]
    with speaking(stored.language):
        if paper == "customer_copy" and signed.earlier != tuple(each.record.id for each in earlier):
            origin = tr("Earlier work of this job has been corrected. This report replaces the signed one.")
            return mark(composed_today(), reprint, origin)
        return mark(stored, reprint, "")


def _compose(paper: str, snapshot: Snapshot, stage: Stage, earlier: Sequence[RecordedDecision]) -> Document:
    if paper == "report":
        return decision_report(snapshot, stage)
    return work_order(snapshot) if paper == "work_order" else customer_copy(snapshot, earlier)
