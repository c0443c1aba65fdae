"""What the technician should know of the unit on the bench, a line each and the most pressing first."""

from collections.abc import Iterator
from datetime import date
from typing import Literal, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.analysis.suspects.hint import Hint
from oppmaint_core.history.decisions.recorded import RecordedDecision, decisions_of_last_visit
from oppmaint_core.history.decisions.reviews import Review
from oppmaint_core.history.records.details import FinalTest
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.fleet import Pair
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.work_order import not_on_paper
from oppmaint_core.workflows.bench.worksheet import Worksheet

# Of a reviewer's note or a complaint, which are shown in full elsewhere.
_LONGEST_QUOTE = 120
_MOST_NAMES, _MOST_VICTIMS = 4, 2
# A part that dies with another less often than this is not worth a check.
_LEAST_PAIR_CHANCE = 0.15


class BenchNotice(NamedTuple):
    text: str
    tone: Literal["info", "warning", "error"] = "warning"
    # A decision that the technician may reopen from here.
    reopens: RecordedDecision | None = None
    # True if it tells of a conflict that a supervisor can settle.
    disputed: bool = False
    # True if it advises waiting for parts.
    offers_waiting: bool = False
    # The working pieces that another plan replaces, if it tells of one to choose.
    offers_plan: tuple[str, ...] | None = None
    # A decision whose customer's copy may be printed from here.
    for_customer: RecordedDecision | None = None


class PreviousRepair(NamedTuple):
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


def last_repair(sheet: Worksheet) -> PreviousRepair | None:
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
    return PreviousRepair(visits[clock], round(now - clock), PartNames(sheet.unit_type).phrases(fitted), soon)


def history_text(sheet: Worksheet) -> str:
    """Sum up the unit's past in a few words."""
    timeline = sheet.known_unit.timeline
    is_on_file = timeline.open_job or (sheet.known_unit.still_here and sheet.has_not_run)
    if repairs := timeline.repair_count() - bool(is_on_file):  # the present visit is no earlier one
        return tr_count("{count} earlier repair", "{count} earlier repairs", repairs)
    return tr("First repair")


def final_test_status(repair: RecordedDecision, passed: bool | None) -> str:
    """Say how a repair that is on file fared at its final test, without a full stop."""
    if passed is None:
        return tr("It must be tested again") if repair.is_rework else tr("No final test is on file yet")
    return tr("It passed its final test") if passed else tr("It failed its final test")


def likely_victims(sheet: Worksheet, decision: Decision | None) -> list[Pair]:
    """List the unmarked parts that often die with a failed one, unless they leave with an assembly anyway."""
    fleet, nesting, visit = sheet.unit_type.fleet, sheet.unit_type.nesting(), sheet.visit
    components, pieces = sheet.unit_type.by_id(), sheet.known_unit.pieces
    failed = {pieces[piece].component.id for piece in visit.failed}
    leaving = nesting.contents(decision.fitted if decision else visit.failed - visit.mended)

    def stays_in(pair: Pair) -> bool:
        causes = visit.failed.intersection(components[pair.cause].piece_ids)
        victims = set(components[pair.victim].piece_ids) - leaving
        return any(not nesting.are_apart(cause, victim) for cause in causes for victim in victims)

    pairs = sorted(fleet.pairs if fleet else (), key=lambda pair: pair.chance)
    likeliest = {
        pair.victim: pair
        for pair in pairs
        if pair.cause in failed and pair.victim in components.keys() - failed
        if pair.chance >= _LEAST_PAIR_CHANCE and stays_in(pair)
    }
    return list(likeliest.values())[::-1][:_MOST_VICTIMS]


def things_to_check(sheet: Worksheet, decision: Decision | None) -> Iterator[str]:
    """Say what the records suggest looking for in this unit. The screen and the work order both show it."""
    components = sheet.unit_type.by_id()
    for pair in likely_victims(sheet, decision):
        names = {"victim": components[pair.victim].label, "cause": components[pair.cause].label}
        chance = times_in_ten(pair.chance)
        yield tr("Check {victim}: it often fails with {cause} ({chance}).", chance=chance, **names)
    yield from sheet.known_unit.alarms
    if (last := last_repair(sheet)) and last.back_soon:
        back = tr_count(
            "Back after only {count} day in service.",
            "Back after only {count} days in service.",
            last.days_run,
        )
        yield f"{back} {last.sentence()}"


def times_in_ten(chance: float) -> str:
    """Word a rough chance. It never reads as certain or impossible."""
    # Translators: A rough chance, as in "6 times in 10".
    return tr("{times} in 10", times=min(max(round(10 * chance), 1), 9))


def hint_remarks(hint: Hint) -> str:
    """Say how far the list of parts to check can be trusted."""
    lines = [hint.track_record()]
    if hint.suspects and hint.no_fault > hint.suspects[0].chance:
        lines.insert(0, tr("Often no fault is found ({chance}).", chance=times_in_ten(hint.no_fault)))
    return " ".join(lines)


def notices_of(sheet: Worksheet, decision: Decision | None, unrecorded: Unrecorded) -> list[BenchNotice]:
    """List what needs saying. A usual repair has nothing."""
    notices = list(_of_the_visit(sheet, unrecorded))[:1]
    if decision and decision.remedy:
        notices.append(
            BenchNotice(wording.out_of_reach(decision), offers_waiting=bool(decision.remedy.wait_for))
        )
    if decision and (cheapest := wording.plan_without_target(decision)):
        notices.append(BenchNotice(wording.price_of_target(decision), offers_plan=cheapest.replace))
    printed = sheet.known_unit.printed_order
    is_printed = printed and printed.printing == sheet.visit.printing
    if decision and printed and is_printed and (added := not_on_paper(printed, decision)):
        parts = wording.named(decision, added)
        notices.append(
            BenchNotice(
                tr("Also to pick, added since the work order was printed: {parts}.", parts=parts), "info"
            )
        )
    notices += map(BenchNotice, things_to_check(sheet, decision))
    if decision:
        notices.append(BenchNotice(wording.new_unit_advice(decision)))
    if wording.check_of(sheet.unit_type).state == "does_not_match":
        notices.append(
            BenchNotice(tr("The chances for this unit type do not match past repairs. Tell your supervisor."))
        )
    if sheet.changed_policy():
        notices.append(BenchNotice(tr("A supervisor has changed the rules for this unit.")))
    notices += (BenchNotice(note, disputed=sheet.disputed) for note in sheet.notes(decision))
    if decision:
        # The answer itself says that a repair must wait.
        cautions = (line for line in wording.cautions(decision) if line != wording.must_wait(decision))
        notices.append(BenchNotice(" ".join(cautions), "info"))
    return [notice for notice in notices if notice.text]


def _of_the_visit(sheet: Worksheet, unrecorded: Unrecorded) -> Iterator[BenchNotice]:
    """Yield what is special about this visit. Only the first matters."""
    known_unit = sheet.known_unit
    if moves := known_unit.moves:
        text = tr("Moving a repair here from {serial}. Check it, then record it.", serial=moves.record.serial)
        yield BenchNotice(text, "info")
    if corrects := known_unit.corrects:
        yield _reopened(sheet, corrects)
    for decision in decisions_of_last_visit(known_unit.records):
        if (review := known_unit.review_of(decision)) and review.sent_back:
            yield BenchNotice(_sent_back(review), reopens=decision)
    if unrecorded.corrections_of(sheet.visit):
        yield BenchNotice(tr("This is a new visit. A correction of this unit waits under Unfinished."))
    if (job := sheet.open_job) and (listed := (*job.failed, *job.preventive)):
        parts = fmt.listing(PartNames(sheet.unit_type).phrases(listed), _MOST_NAMES)
        text = tr("The job already lists {parts}. Check that the right ones are marked.", parts=parts)
        complaint = tr("Complaint: {words}.", words=_quoted(job.fault))
        yield BenchNotice(f"{complaint} {text}" if job.fault else text, "info")
    if (earlier := known_unit.still_here) and not sheet.stays:
        test = sheet.final_test
        is_held = not test.passed if test else earlier.is_rework
        may_leave = earlier.summary.details.outcome != "waiting" and not is_held
        yield _after(earlier, test)._replace(for_customer=earlier if may_leave else None)
    if known_unit.timeline.whereabouts == "on the shelf" and sheet.is_further_work:
        # A swap list may lack a row, and a fault or a complaint suggests that this one does.
        is_doubtful = sheet.complaint or sheet.visit.is_diagnosed
        text = tr("The records have it on the shelf since its last repair. If it has run, choose Change.")
        yield BenchNotice(text, "warning" if is_doubtful else "info")


def _quoted(text: str) -> str:
    words = " ".join(text.split())
    return tr('"{words}"', words=words if len(words) <= _LONGEST_QUOTE else f"{words[:_LONGEST_QUOTE]}…")


def _sent_back(review: Review) -> str:
    return tr("{reviewer} sent this repair back: {note}", reviewer=review.reviewer, note=_quoted(review.note))


def _reopened(sheet: Worksheet, earlier: RecordedDecision) -> BenchNotice:
    day = fmt.day(earlier.summary.day)
    if sheet.visit.reopened == "waiting":
        return BenchNotice(tr("Set aside on {day} to wait for parts.", day=day), "info")
    if (review := sheet.known_unit.review_of(earlier)) and review.sent_back:
        return BenchNotice(_sent_back(review))
    return BenchNotice(tr("Correcting the repair of {day}. Both records stay on file.", day=day), "info")


def _after(earlier: RecordedDecision, test: FinalTest | None) -> BenchNotice:
    """Tell of the last decision, for a unit that is back with no record of having left."""
    facts = {"day": fmt.day(earlier.summary.day), "person": earlier.record.person}
    match earlier.summary.details.outcome:
        case "scrapped":
            return BenchNotice(tr("Scrapped on {day} by {person}.", **facts), reopens=earlier)
        case "waiting":
            return BenchNotice(tr("Set aside on {day} to wait for parts.", **facts), reopens=earlier)
        case "returned":
            return BenchNotice(tr("Returned unrepaired on {day} by {person}.", **facts))
        case "no_fault":
            return BenchNotice(tr("No fault was found on {day} by {person}.", **facts), "info", earlier)
    if test and not test.passed:
        return BenchNotice(
            tr("{person} worked on it on {day}, and it then failed its test.", **facts), "info", earlier
        )
    return BenchNotice(tr("Repaired on {day} by {person}.", **facts), "info", earlier)
