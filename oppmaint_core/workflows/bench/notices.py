"""What is special about a visit, in a line for the technician."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions.recorded import RecordedDecision, decisions_of_last_visit
from oppmaint_core.history.decisions.reviews import Review
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.model.pieces import describe_pieces
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.worksheet import Worksheet

# Of a reviewer's note or a fault's text, which are shown in full elsewhere.
_LONGEST_QUOTE = 160


class Notice(NamedTuple):
    text: str
    warns: bool = False
    # The words on its button, if it has one.
    offer: str = ""
    # The decision that the button reopens. Without one, the button clears the "out of stock" marks.
    reopens: RecordedDecision | None = None


def notice_of(sheet: Worksheet, unrecorded: Unrecorded) -> Notice | None:
    """Give the one thing that most needs saying. A usual repair has none."""
    known_unit = sheet.known_unit
    if moves := known_unit.moves:
        text = f"Moving decision {moves.number} here from {moves.record.serial}."
        return Notice(f"{text} Check it against this unit's ages, then record it.")
    if known_unit.corrects:
        return _reopened(sheet, known_unit.corrects)
    for decision in decisions_of_last_visit(known_unit.records):
        if (review := known_unit.review_of(decision)) and review.sent_back:
            return Notice(_sent_back(decision, review), warns=True, offer="Reopen it", reopens=decision)
    if unrecorded.corrections_of(sheet.visit):
        return Notice("This is a new visit. A correction of this unit waits under Unfinished.", warns=True)
    if (job := known_unit.timeline.open_job) and not sheet.stays:
        return _in_workshop(sheet, job)
    return _after(sheet, earlier) if (earlier := known_unit.still_here) else None


def _quoted(text: str) -> str:
    words = " ".join(text.split())
    return f'"{words if len(words) <= _LONGEST_QUOTE else words[:_LONGEST_QUOTE] + "…"}"'


def _sent_back(decision: RecordedDecision, review: Review) -> str:
    return f"{review.reviewer} sent decision {decision.number} back: {_quoted(review.note)}"


def _reopened(sheet: Worksheet, earlier: RecordedDecision) -> Notice:
    if sheet.visit.reopened == "waiting":
        text = f"Waiting for parts since {earlier.summary.day}. Its entries are back."
        return Notice(text, offer="The parts have come" if sheet.visit.out_of_stock else "")
    if (review := sheet.known_unit.review_of(earlier)) and review.sent_back:
        return Notice(f"{_sent_back(earlier, review)} Put it right, and record it again.", warns=True)
    return Notice(f"Correcting decision {earlier.number}. Record it again: both will stay on file.")


def _in_workshop(sheet: Worksheet, job: Repair) -> Notice:
    text = f"{f'Job {job.job}' if job.job else 'A job'}, received {job.day}"
    text += f": {_quoted(job.fault)}." if job.fault else "."
    pieces, find = sheet.known_unit.pieces, sheet.known_unit.names.find
    listed = [found for name in (*job.failed, *job.preventive) if (found := find(name))]
    if names := list(dict.fromkeys(pieces[found[0]].component.label for found in listed)):
        which = ", but not which piece" if any(len(found) > 1 for found in listed) else ""
        text += f" The log lists {fmt.listing(names, 4)}{which}. Check the marks."
    return Notice(text)


def _after(sheet: Worksheet, earlier: RecordedDecision) -> Notice | None:
    """Tell of the last decision, for a unit that is back with no record of having left."""
    summary, person = earlier.summary, earlier.record.person
    when = "today" if summary.day == sheet.known_unit.day else f"on {summary.day}"
    who = f"{when} by {person} (decision {earlier.number})"
    if summary.details.outcome == "scrapped":
        return Notice(f"This unit was scrapped {who}.", warns=True, offer="Correct that", reopens=earlier)
    if summary.details.outcome == "waiting":
        return Notice(f"Set aside to wait for parts {who}.", warns=True, offer="Finish that", reopens=earlier)
    if summary.details.outcome == "returned":
        failed = fmt.listing(describe_pieces(sheet.unit_type, summary.failed), 4)
        return Notice(f"Returned unrepaired {who}{f', with {failed} failed' if failed else ''}.", warns=True)
    if summary.repaired and sheet.is_further_work:
        return Notice(
            f"Repaired {who}. Click what failed at final test.", offer="Correct it", reopens=earlier
        )
    return None
