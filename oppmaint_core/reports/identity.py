"""What the decision report and the work order share: which decision it is, and whether it stands."""

from datetime import date

from oppmaint_core.history.decision_list import ListedDecision
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.reviews import day_made
from oppmaint_core.records.decision import DECISION
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.records.withdrawal import WITHDRAWAL
from oppmaint_core.reports.document import SAMPLE_STAMP, Block, Document, Figures, Text
from oppmaint_core.samples import is_sample


def decision_document(
    title: str, snapshot: Snapshot, listed: ListedDecision | None, blocks: list[Block]
) -> Document:
    """`blocks` under the decision's particulars. Without `listed` it is a draft."""
    unit_type, serial = snapshot.decision.unit_type, snapshot.decision.state.serial
    particulars = [
        ("Decision number", listed.number if listed else "Not recorded"),
        ("Date", str(listed.summary.day if listed else date.today())),
        ("Serial", serial or "None given"),
        ("Part number", unit_type.part_number),
        ("Type revision", snapshot.revision),
    ]
    stamps = [] if listed else ["DRAFT"]
    if listed and not listed.counts:
        stamps.append(listed.status.upper())
    if is_sample(unit_type.part_number):
        stamps.append(SAMPLE_STAMP)
    reference = (listed.number if listed else "", unit_type.name or unit_type.part_number, serial)
    notices = [Text(notice, "warning") for notice in corrections(listed)] if listed else []
    return Document(
        title, [Figures(particulars, 5), *notices, *blocks], " · ".join(filter(None, reference)), stamps
    )


def corrections(listed: ListedDecision) -> list[str]:
    """How it stands to other records of the same repair."""
    notices = []
    if striker := listed.struck_by:
        if DECISION.holds(striker):
            successor = RecordedDecision.of(striker)
            what, why = f"Corrected in decision {successor.number}", successor.summary.correction
        else:
            what, why = "Withdrawn", WITHDRAWAL.body(striker).reason
        notices.append(
            f"This record no longer counts. {what} by {striker.person} on {day_made(striker)}: {why}"
        )
    if listed.summary.correction:
        notices.append(f"This corrects an earlier record: {listed.summary.correction}")
    return notices


def review_text(listed: ListedDecision | None) -> str:
    if not listed or not (review := listed.review):
        return ""
    return f"Reviewed by {review.reviewer} on {review.day}{f': {review.note}' if review.note else '.'}"


def technician(snapshot: Snapshot, listed: ListedDecision | None) -> str:
    return listed.record.person if listed else snapshot.technician
