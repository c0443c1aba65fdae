"""What the decision report and the work order share: which decision it is, and whether it stands."""

from datetime import date

from oppmaint_core.formats.document import SAMPLE_STAMP, Block, Document, Figures, Text
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.reviews import day_made
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.details import OUTCOME_LABELS
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.samples import is_sample


def decision_document(
    title: str, snapshot: Snapshot, listed: ListedDecision | None, blocks: list[Block]
) -> Document:
    """Put `blocks` under the decision's particulars and notices. Without `listed` it is a draft."""
    unit_type, serial = snapshot.decision.unit_type, snapshot.decision.state.serial
    job = listed.job if listed else snapshot.details.job
    particulars = [
        ("Decision number", listed.number if listed else "Not recorded"),
        ("Date", str(listed.summary.day if listed else snapshot.day or date.today())),
        *([("Job", job)] if job else []),
        ("Serial", serial or "None given"),
        ("Part number", unit_type.part_number),
        ("Type revision", snapshot.revision),
    ]
    reference = (listed.number if listed else "", unit_type.name or unit_type.part_number, serial)
    warnings = [Text(notice, "warning") for notice in notices(listed)] if listed else []
    return Document(
        title,
        [Figures(particulars, len(particulars)), *warnings, *blocks],
        " · ".join(filter(None, reference)),
        _stamps(snapshot, listed),
    )


def _stamps(snapshot: Snapshot, listed: ListedDecision | None) -> list[str]:
    stamps = [] if listed else ["DRAFT"]
    if listed and (not listed.counts or listed.sent_back):
        stamps.append(listed.status.upper())
    if listed and listed.ages_changed:
        stamps.append("AGES CHANGED")
    if not snapshot.details.work_done:
        stamps.append(OUTCOME_LABELS[snapshot.details.outcome].upper())
    return [*stamps, SAMPLE_STAMP] if is_sample(snapshot.decision.unit_type.part_number) else stamps


def notices(listed: ListedDecision) -> list[str]:
    """List what a reader must know first: changed ages, and how it stands to other records of the repair."""
    return [*filter(None, [listed.recheck.sentence()]), *corrections(listed)]


def corrections(listed: ListedDecision) -> list[str]:
    """Say which record has taken this one's place, and which one it took the place of."""
    lines, summary = [], listed.summary
    if striker := listed.struck_by:
        if DECISION.holds(striker):
            successor = RecordedDecision.of(striker)
            what, why = f"{listed.status} in decision {successor.number}", successor.summary.correction
        else:
            what, why = "Withdrawn", WITHDRAWAL.body(striker).reason
        by = f" by {striker.person}" if striker.person else ""
        lines.append(_with_reason(f"This record no longer counts. {what}{by} on {day_made(striker)}", why))
    if summary.details.moved_from:
        lines.append(f"This repair was first recorded under the serial {summary.details.moved_from}.")
    if summary.details.reopened == "waiting":
        lines.append("This completes a repair that waited for parts.")
    elif summary.details.reopened == "sent_back":
        lines.append(_with_reason("This replaces a record that a review sent back", summary.correction))
    elif summary.correction:
        lines.append(f"This corrects an earlier record: {summary.correction}")
    return lines


def review_text(listed: ListedDecision | None) -> str:
    """Say who approved the decision or sent it back. The text is empty if nobody has."""
    if not listed or not (review := listed.review):
        return ""
    return _with_reason(f"{review.verdict} by {review.reviewer} on {review.day}", review.note)


def technician(snapshot: Snapshot, listed: ListedDecision | None) -> str:
    return listed.record.person if listed else snapshot.technician


def _with_reason(statement: str, reason: str) -> str:
    return f"{statement}: {reason}" if reason else f"{statement}."
