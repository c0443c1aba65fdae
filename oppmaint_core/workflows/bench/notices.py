"""What the technician should know of the unit on the bench, a line each and the most pressing first."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.history.decisions.final_tests import final_test_of
from oppmaint_core.history.decisions.recorded import RecordedDecision, decisions_of_last_visit
from oppmaint_core.history.decisions.reviews import Review
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.fleet import Pair
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.worksheet import Worksheet

# Of a reviewer's note or a complaint, which are shown in full elsewhere.
_LONGEST_QUOTE = 120
_MOST_NAMES = 4
# A part that dies with another less often than this is not worth a check.
_LEAST_PAIR_CHANCE = 0.15


class Notice(NamedTuple):
    text: str
    tone: Literal["info", "warning", "error"] = "warning"
    # A decision that the technician may reopen from here.
    reopens: RecordedDecision | None = None
    # True if it tells of a conflict that a supervisor can settle.
    disputed: bool = False


class LastRepair(NamedTuple):
    """The unit's last repair before the time in service that has just ended."""

    day: date
    days_run: int
    parts: list[str]
    # True if the unit is back within the period that a repair should last.
    back_soon: bool

    def sentence(self) -> str:
        day = fmt.day(self.day)
        if not self.parts:
            return tr("Last time ({day}) nothing was replaced.", day=day)
        return tr("Replaced last time ({day}): {parts}.", day=day, parts=fmt.listing(self.parts, _MOST_NAMES))


def last_repair(sheet: Worksheet) -> LastRepair | None:
    """Find the unit's last repair, with any work at its final test."""
    timeline = sheet.timeline
    now, visits = timeline.running_days(), timeline.visits()
    if sheet.needs_last_stay or sheet.is_further_work or not (earlier := [at for at in visits if at < now]):
        return None
    clock, clock_of = max(earlier), timeline.in_service.days_until
    fitted = [
        name for each, _ in timeline.repairs if clock_of(each.moment) == clock for name in each.replaced
    ]
    soon = now - clock <= sheet.unit_type.policy.min_reliability_days
    return LastRepair(visits[clock], round(now - clock), PartNames(sheet.unit_type).phrases(fitted), soon)


def history_text(sheet: Worksheet) -> str:
    """Sum up the unit's past in a few words."""
    timeline = sheet.known_unit.timeline
    if repairs := timeline.repair_count() - bool(timeline.open_job):
        return tr_count("{count} earlier repair", "{count} earlier repairs", repairs)
    return tr("First repair")


def test_status(sheet: Worksheet) -> str:
    """Say how the repair that is on file fared at its final test."""
    repair = sheet.repair_to_test
    if not (test := repair and final_test_of(repair, sheet.known_unit.records)):
        return tr("No final test is on file yet")
    return tr("It passed its final test") if test.passed else tr("It failed its final test")


def likely_victims(sheet: Worksheet) -> list[Pair]:
    """List the parts that often die with one that is marked as failed, and are not marked themselves."""
    fleet, components = sheet.unit_type.fleet, sheet.unit_type.by_id()
    failed = {sheet.known_unit.pieces[piece].component.id for piece in sheet.visit.failed}
    pairs = sorted(fleet.pairs if fleet else (), key=lambda pair: pair.chance)
    likeliest = {
        pair.victim: pair
        for pair in pairs
        if pair.cause in failed and pair.victim in components.keys() - failed
        if pair.chance >= _LEAST_PAIR_CHANCE
    }
    return list(likeliest.values())[::-1]


def times_in_ten(chance: float) -> str:
    """Word a rough chance. It never reads as certain or impossible."""
    # Translators: A rough chance, as in "6 times in 10".
    return tr("{times} in 10", times=min(max(round(10 * chance), 1), 9))


def notices_of(sheet: Worksheet, decision: Decision | None, unrecorded: Unrecorded) -> list[Notice]:
    """List what needs saying. A usual repair has nothing."""
    notices = list(_of_the_visit(sheet, unrecorded))[:1]
    components = sheet.unit_type.by_id()
    for pair in likely_victims(sheet):
        names = {"victim": components[pair.victim].label, "cause": components[pair.cause].label}
        chance = times_in_ten(pair.chance)
        notices.append(
            Notice(tr("Check {victim}: it often fails with {cause} ({chance}).", chance=chance, **names))
        )
    notices += map(Notice, sheet.known_unit.alarms)
    if (last := last_repair(sheet)) and last.back_soon:
        back = tr_count(
            "Back after only {count} day in service.",
            "Back after only {count} days in service.",
            last.days_run,
        )
        notices.append(Notice(f"{back} {last.sentence()}"))
    if decision:
        notices += map(
            Notice,
            (wording.new_unit_advice(decision), wording.out_of_reach(decision) if decision.remedy else ""),
        )
    if wording.check_of(sheet.unit_type).state == "does_not_match":
        notices.append(Notice(tr("This type's predictions do not match its record. Tell your supervisor.")))
    if sheet.changed_policy():
        notices.append(Notice(tr("The policy has been changed for this unit.")))
    notices += (Notice(note, disputed=sheet.disputed) for note in sheet.notes(decision))
    if decision:
        # The answer itself says that a repair must wait.
        cautions = (line for line in wording.cautions(decision) if line != wording.must_wait(decision))
        notices.append(Notice(" ".join(cautions), "info"))
    return [notice for notice in notices if notice.text]


def _of_the_visit(sheet: Worksheet, unrecorded: Unrecorded) -> Iterator[Notice]:
    """Yield what is special about this visit. Only the first matters."""
    known_unit = sheet.known_unit
    if moves := known_unit.moves:
        text = tr("Moving a repair here from {serial}. Check it, then record it.", serial=moves.record.serial)
        yield Notice(text, "info")
    if corrects := known_unit.corrects:
        yield _reopened(sheet, corrects)
    for decision in decisions_of_last_visit(known_unit.records):
        if (review := known_unit.review_of(decision)) and review.sent_back:
            yield Notice(_sent_back(review), reopens=decision)
    if unrecorded.corrections_of(sheet.visit):
        yield Notice(tr("This is a new visit. A correction of this unit waits under Unfinished."))
    if (job := sheet.open_job) and (listed := (*job.failed, *job.preventive)):
        parts = fmt.listing(PartNames(sheet.unit_type).phrases(listed), _MOST_NAMES)
        text = tr("The job already lists {parts}. Check the marks.", parts=parts)
        complaint = tr("Complaint: {words}.", words=_quoted(job.fault))
        yield Notice(f"{complaint} {text}" if job.fault else text, "info")
    if (earlier := known_unit.still_here) and not sheet.stays:
        yield _after(earlier)
    if known_unit.timeline.whereabouts == "on the shelf" and sheet.is_further_work:
        yield Notice(tr("From the shelf: it has not run since its last repair."), "info")


def _quoted(text: str) -> str:
    words = " ".join(text.split())
    return tr('"{words}"', words=words if len(words) <= _LONGEST_QUOTE else f"{words[:_LONGEST_QUOTE]}…")


def _sent_back(review: Review) -> str:
    return tr("{reviewer} sent this repair back: {note}", reviewer=review.reviewer, note=_quoted(review.note))


def _reopened(sheet: Worksheet, earlier: RecordedDecision) -> Notice:
    day = fmt.day(earlier.summary.day)
    if sheet.visit.reopened == "waiting":
        return Notice(tr("Set aside on {day} to wait for parts.", day=day), "info")
    if (review := sheet.known_unit.review_of(earlier)) and review.sent_back:
        return Notice(_sent_back(review))
    return Notice(tr("Correcting the repair of {day}. Both records stay on file.", day=day), "info")


def _after(earlier: RecordedDecision) -> Notice:
    """Tell of the last decision, for a unit that is back with no record of having left."""
    facts = {"day": fmt.day(earlier.summary.day), "person": earlier.record.person}
    match earlier.summary.details.outcome:
        case "scrapped":
            return Notice(tr("Scrapped on {day} by {person}.", **facts), reopens=earlier)
        case "waiting":
            return Notice(tr("Set aside on {day} to wait for parts.", **facts), reopens=earlier)
        case "returned":
            return Notice(tr("Returned unrepaired on {day} by {person}.", **facts))
        case "no_fault":
            return Notice(tr("No fault was found on {day} by {person}.", **facts), "info", earlier)
    return Notice(tr("Repaired on {day} by {person}.", **facts), "info", earlier)
