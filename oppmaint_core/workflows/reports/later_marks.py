"""What is laid over a signed paper: its number, and all that has become of the decision since.

The marks only add to a paper. Its first block must be its particulars, and its last the signatures.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import Block, Document, Figures, Heading, PrintedTable, Signatures, Text
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.recording import moved_to
from oppmaint_core.history.decisions.reviews import Verdict, day_made
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.own_notes import MOVED_TO, shown_note
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.i18n import N_, tr, tr_in
from oppmaint_core.model.reading import Reading
from oppmaint_core.workflows.reports.papers import findings
from oppmaint_core.workflows.reports.papers.final_test import result_blocks

_REVIEWS: dict[Verdict, str] = {
    "approved": N_("Approved by {name} on {date}."),
    "sent_back": N_("Sent back by {name} on {date}."),
    "reviewed": N_("Reviewed by {name} on {date}."),
}


class Reprint(NamedTuple):
    """A decision as it stands now, with what its marks need."""

    listed: ListedDecision
    # All the decisions of its visit, in order: the repair, and any work after a failed final test.
    visit: Sequence[ListedDecision]
    # Those that its unit type listed for the final test.
    readings: Sequence[Reading]


def marked_report(report: Document, reprint: Reprint, origin: str) -> Document:
    """Mark a report. `origin` is a line to print if the document is not the one that was signed."""
    listed, review, end = reprint.listed, reprint.listed.review, _later_tests(reprint)
    if review:
        end.append(Text(review_text(listed), "strong" if review.sent_back else "body"))
    approver = review.reviewer if review and not review.sent_back else ""
    particulars, *rest = report.blocks
    report = replace(report, blocks=[particulars, *_whole_repair(reprint), *rest])
    return _marked(report, listed, _stamps(listed), [origin, *notices(listed)], end, approver)


def _whole_repair(reprint: Reprint) -> list[Block]:
    """List the work before and after a failed final test, of which each report covers only its own part."""
    if len(visit := reprint.visit) < 2:
        return []

    def result(each: ListedDecision) -> str:
        if each.test is None:
            return "–"
        return tr_in("a test", "Passed") if each.test.passed else tr_in("a test", "Failed")

    rows = [
        (e.number, e.record.person, work_text(e), result(e), fmt.money(e.spend, e.summary.currency, 2))
        for e in visit
    ]
    headers = tr("Decision"), tr("Technician"), tr("Work"), tr("Final test"), tr("Parts and labour")
    own = [row for row, each in enumerate(visit) if each.record == reprint.listed.record]
    return [
        Heading(tr("The whole repair"), tr("this report covers the row in bold")),
        PrintedTable(headers, rows, numeric=[4], strong=own),
    ]


def work_text(listed: ListedDecision) -> str:
    """Say what was found, and what else was done."""
    summary, details = listed.summary, listed.summary.details
    work = [findings.finding(listed.labels(summary.failed), details)]
    if details.mended:
        work.append(tr("Mended: {parts}.", parts=named(listed, details.mended)))
    if not summary.repaired:
        work.append(findings.unrepaired_sentence(details))
    elif summary.done.replace:
        work.append(tr("Also replaced: {parts}.", parts=named(listed, summary.done.replace)))
    return " ".join(work)


def named(listed: ListedDecision, pieces: Iterable[str]) -> str:
    return fmt.listing(listed.labels(pieces), findings.MOST_NAMED)


def marked_work_order(order: Document, reprint: Reprint, origin: str) -> Document:
    listed = reprint.listed
    sent_back = review_text(listed) if listed.sent_back else ""
    return _marked(order, listed, _stamps(listed), [origin, *notices(listed), sent_back])


def marked_for_customer(copy: Document, reprint: Reprint, origin: str) -> Document:
    """Mark a customer's copy. It says whether it still holds, but gives none of the workshop's reasons."""
    listed, stamps, lines = reprint.listed, [], [origin]
    if successor := listed.successor:
        stamps.append(tr("No longer valid"))
        if DECISION.holds(successor):
            lines.append(
                tr("Report {number} replaces this one.", number=RecordedDecision.of(successor).number)
            )
    elif listed.sent_back:
        stamps.append(tr("Not released"))
    if listed.failed_test:
        stamps.append(tr("Failed final test"))
    elif listed.lacks_retest:
        stamps.append(tr("Not tested again"))
    if listed.summary.details.reopened or listed.summary.correction:
        lines.append(tr("This report replaces any earlier one of this repair."))
    return _marked(copy, listed, stamps, lines, _later_tests(reprint))


def _marked(
    document: Document,
    listed: ListedDecision,
    stamps: Sequence[str],
    lines: Iterable[str],
    end: Sequence[Block] = (),
    last_signer: str = "",
) -> Document:
    particulars, *body, signatures = document.blocks
    assert isinstance(particulars, Figures) and isinstance(signatures, Signatures)
    details = listed.summary.details
    # A job log may have supplied the job's number since, and a tester the device identifier.
    items = [(tr("Number"), listed.number), *particulars.items]
    items += [(tr("Job"), listed.job)] if listed.job != details.job else []
    items += [(tr("Device identifier"), listed.device_id)] if listed.device_id != details.device_id else []
    *others, (role, _) = signatures.signers
    top: list[Block] = [findings.particulars_row(items), *(Text(line, "warning") for line in lines if line)]
    return replace(
        document,
        blocks=[*top, *body, *end, Signatures([*others, (role, last_signer)])],
        reference=f"{listed.number} · {document.reference}",
        stamps=[*stamps, *document.stamps],
    )


def _stamps(listed: ListedDecision) -> list[str]:
    stamps = [listed.status_label] if not listed.counts or listed.sent_back else []
    if listed.status in ("completed", "redone"):  # these words would seem to speak of the work on this paper
        stamps = [tr("No longer valid")]
    stamps += [tr("Ages changed")] if listed.ages_changed else []
    return [*stamps, tr("Failed final test")] if listed.failed_test else stamps


def _later_tests(reprint: Reprint) -> list[Block]:
    listed, _, readings = reprint
    if listed.lacks_retest:
        return [Text(tr("No new final test is recorded since this work."), "warning")]
    if listed.summary.repaired and not listed.test:
        return [Text(tr("No final test is recorded."))]
    return [block for each in listed.later_tests for block in result_blocks(each.test, each.day, readings)]


def notices(listed: ListedDecision) -> list[str]:
    """List what a reader must know first: changed ages, and how it stands to other records of the repair."""
    return [*filter(None, [listed.recheck.sentence()]), *corrections(listed)]


def corrections(listed: ListedDecision) -> list[str]:
    """Say which record has taken this one's place, and which one it took the place of."""
    summary, lines = listed.summary, [_successor_text(listed)] if listed.successor else []
    if summary.details.moved_from:
        lines.append(
            tr("This repair was first recorded under the serial {serial}.", serial=summary.details.moved_from)
        )
    if summary.details.reopened == "waiting":
        lines.append(tr("This completes a repair that waited for parts."))
    elif summary.correction:
        lines.append(_with_reason(tr("This corrects an earlier record."), summary.correction))
    return lines


def _successor_text(listed: ListedDecision) -> str:
    successor = listed.successor
    assert successor
    who = {"name": successor.person or "–", "date": fmt.day(day_made(successor))}
    if DECISION.holds(successor):
        later = RecordedDecision.of(successor)
        text = tr("{name} replaced this record with decision {number} on {date}.", number=later.number, **who)
        return text if listed.status == "completed" else _with_reason(text, later.summary.correction)
    if serial := moved_to(successor):
        return tr("{name} moved this repair to the serial {serial} on {date}.", serial=serial, **who)
    return _with_reason(
        tr("{name} withdrew this record on {date}.", **who), WITHDRAWAL.body(successor).reason
    )


def review_text(listed: ListedDecision) -> str:
    """Say who approved the decision or sent it back. The text is empty if nobody has."""
    if not (review := listed.review):
        return ""
    verdict = tr(_REVIEWS[review.verdict], name=review.reviewer, date=fmt.day(review.day))
    return f"{verdict} {review.note}".strip()


def _with_reason(sentence: str, reason: str) -> str:
    return (
        " ".join((sentence, tr("Reason: {text}", text=shown_note(reason, MOVED_TO)))) if reason else sentence
    )
