"""Turning a worksheet and its decision into a draft report or a record."""

from datetime import date

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.final_tests import record_final_test
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.recording import record_repair
from oppmaint_core.history.records.details import (
    WORK_DONE,
    FinalTest,
    Measurement,
    RepairDetails,
    VisitOutcome,
)
from oppmaint_core.history.records.own_notes import AS_ORDERED, NONE_REACHES_FLOOR
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.storage.records import Author, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.bench.notices import things_to_check
from oppmaint_core.workflows.bench.visit import FinalTestEntries, Visit
from oppmaint_core.workflows.bench.work_order import follows_earlier_advice
from oppmaint_core.workflows.bench.worksheet import Worksheet

LONGEST_NOTES = 2000


def possible_outcomes(visit: Visit) -> list[VisitOutcome]:
    """List what may become of the unit."""
    others: list[VisitOutcome] = ["waiting", "scrapped", "returned"]
    return ["repaired" if visit.failed or visit.finding == "unlisted" else "no_fault", *others]


def outcome_of(sheet: Worksheet, decision: Decision) -> VisitOutcome:
    """Give the outcome that the technician chose, or else the one that follows from the marks."""
    possible, chosen = possible_outcomes(sheet.visit), sheet.visit.sign_off.outcome
    if chosen is None:
        return "waiting" if decision.awaited else possible[0]
    return chosen if chosen in possible else possible[0]


def is_under_floor(sheet: Worksheet, decision: Decision) -> bool:
    """Tell whether releasing the unit needs a reason. Easing the floor on the bench does not avoid that."""
    own, tried = sheet.known_unit.unit_type.policy, decision.unit_type.policy
    shortened = tried.min_reliability_days < own.min_reliability_days
    return not decision.chosen.meets_floor or decision.chosen.reliability < own.min_reliability or shortened


def is_as_ordered(sheet: Worksheet, decision: Decision) -> bool:
    """Tell whether the work follows a work order that was issued before the advice changed."""
    if (earlier := sheet.known_unit.replaces) and earlier.summary.reason == AS_ORDERED:
        return earlier.summary.done.replace == decision.chosen.replace
    return follows_earlier_advice(sheet.visit, decision)


def _has_own_floor_reason(sheet: Worksheet) -> bool:
    """Tell whether the record being corrected or moved has a separate reason for missing the target."""
    earlier = sheet.known_unit.replaces
    others = ("", NONE_REACHES_FLOOR, earlier and earlier.summary.reason)
    return earlier is not None and earlier.summary.details.floor_reason not in others


def evident_floor_reason(sheet: Worksheet, decision: Decision) -> str:
    """Give the reason for going out under the floor where the technician has had no say in it."""
    advice = decision.recommended
    is_as_advised = decision.chosen.reliability >= advice.reliability or is_as_ordered(sheet, decision)
    is_out_of_reach = not (advice.meets_floor or decision.remedy or sheet.changed_policy())
    is_evident = is_out_of_reach and is_as_advised and not _has_own_floor_reason(sheet)
    return NONE_REACHES_FLOOR if is_evident else ""


def one_reason_serves(sheet: Worksheet, decision: Decision) -> bool:
    """Tell whether the technician's reason for leaving the advice also says why the target is missed."""
    return decision.overridden and not (is_as_ordered(sheet, decision) or _has_own_floor_reason(sheet))


def fitted_pieces(decision: Decision) -> list[str]:
    """List the parts that go in, as the work order has them. A new assembly brings its own contents."""
    fitted = decision.fitted
    in_order = dict.fromkeys((*decision.chosen.disassembly_order, *decision.unit_type.piece_ids))
    return [piece for piece in in_order if piece in fitted]


def usual_day(sheet: Worksheet, today: date) -> date:
    """Give the repair's date for when the technician gives none."""
    corrects = sheet.known_unit.corrects
    return corrects.summary.day if corrects and sheet.visit.reopened != "waiting" else today


def check_day(sheet: Worksheet, day: date, today: date) -> None:
    """Raise InputError if the repair cannot have been made on this day."""
    known_unit = sheet.known_unit.on(day)
    if day > today:
        raise InputError(tr("{day} is in the future. Check it, and this PC's date.", day=fmt.day(day)))
    if (last := known_unit.timeline.last_moment()) and day < last[0]:
        raise InputError(
            tr("{day} is before the unit's last record, on {last}.", day=fmt.day(day), last=fmt.day(last[0]))
        )
    step = known_unit.corrects.summary.step if known_unit.corrects else None
    later = [r.day for r in REPAIR.bodies(standing(known_unit.records)) if step and r.step > step]
    if later and day != known_unit.usual_day:
        raise InputError(
            tr("The date cannot change, since the repair of {day} counts from it.", day=fmt.day(min(later)))
        )


def with_day(sheet: Worksheet, visit: Visit, day: date | None) -> Visit:
    """Give the repair another date. A time in service that was worked out from the old date follows it."""
    answer, before, after = visit.last_stay, sheet.known_unit.question, sheet.known_unit.on(day).question
    # A unit that waited for parts came in on the day it was set aside, whenever it is finished.
    waited = visit.corrects and visit.reopened == "waiting"
    if answer and before and after and before.today != after.today and not waited:
        if answer.unknown:
            answer = after.not_known()
        elif answer == before.presumed():
            answer = after.presumed()
        elif answer == before.straight_from_records():
            answer = after.straight_from_records()
    return visit.changed(day=day, last_stay=answer)


def _final_test(entries: FinalTestEntries, unit_type: UnitType, technician: str) -> FinalTest | None:
    """Give the test to record, with the type's units and limits, or None if it has no result."""
    if entries.passed is None:
        return None
    measured = (each for each in unit_type.readings if each.name in entries.readings)
    readings = tuple(Measurement(value=entries.readings[each.name], **each.model_dump()) for each in measured)
    tester = entries.tester.strip() or technician
    return FinalTest(passed=entries.passed, tester=tester, readings=readings, day=entries.day)


def snapshot_of(sheet: Worksheet, decision: Decision, technician: str = "") -> Snapshot:
    """Gather all that a report shows."""
    details = _details(sheet, decision, technician)
    return Snapshot(
        decision=decision,
        revision=sheet.known_unit.revision,
        age_sources={name: age.full_source for name, age in sheet.ages.items() if age.days is not None},
        changed_policy=sheet.changed_policy(),
        last_stay="" if sheet.is_further_work else sheet.last_stay_text(),
        notes=tuple(sheet.notes(decision)),
        to_check=tuple(things_to_check(sheet, decision)),
        technician=technician,
        reason=sheet.visit.sign_off.reason.strip() if details.work_done and decision.overridden else "",
        details=details,
        day=sheet.visit.day,
    )


def draft_of(sheet: Worksheet, decision: Decision, technician: str = "") -> Snapshot:
    """Gather what a work order or a draft report shows: the plan, with no outcome or test as yet."""
    sign_off = sheet.visit.sign_off
    if sign_off.outcome or sign_off.test != FinalTestEntries() or decision.awaited:
        plain = sign_off.model_copy(update={"outcome": "repaired", "test": FinalTestEntries()})
        sheet = Worksheet(sheet.known_unit, sheet.visit.changed(sign_off=plain))
    return snapshot_of(sheet, decision, technician)


def _details(sheet: Worksheet, decision: Decision, technician: str) -> RepairDetails:
    visit, state, moves = sheet.visit, decision.state, sheet.known_unit.moves
    outcome, sign_off = outcome_of(sheet, decision), visit.sign_off
    work_done = outcome in WORK_DONE
    fitted = fitted_pieces(decision) if work_done else []
    typed = sign_off.reason if one_reason_serves(sheet, decision) else sign_off.floor_reason
    floor_reason = evident_floor_reason(sheet, decision) or typed.strip()
    return RepairDetails(
        outcome=outcome,
        job=sheet.job,
        complaint=sheet.complaint,
        unlisted_fault=visit.finding == "unlisted" and not visit.failed,
        device_id=sheet.device_id,
        notes=visit.notes,
        lots={piece: visit.lots[piece] for piece in fitted if visit.lots.get(piece)},
        mended=tuple(sorted(state.mended)) if work_done else (),
        used_ages={piece: state.used_ages[piece] for piece in fitted if piece in state.used_ages},
        used_prices={piece: state.used_prices[piece] for piece in fitted if piece in state.used_prices},
        test=_final_test(sign_off.test, sheet.unit_type, technician) if work_done else None,
        time_estimated=any(stay.estimated for stay in sheet.stays),
        final_test=sheet.is_further_work,
        floor_reason=floor_reason if work_done and is_under_floor(sheet, decision) else "",
        reopened=visit.reopened if visit.corrects else None,
        already_fitted=tuple(sorted(sheet.already_fitted().intersection(fitted))),
        moved_from=moves.record.serial if moves else "",
    )


def record_visit(
    store: Store, sheet: Worksheet, decision: Decision, author: Author, today: date
) -> RecordedDecision:
    """Store the visit, with `decision.chosen` as the work done. Raise InputError if something is missing."""
    from oppmaint_core.workflows.reports.signing import sign_papers  # not needed at start-up

    visit, snapshot = sheet.visit, snapshot_of(sheet, decision, author.person)
    _check(sheet, decision, snapshot.details, today)
    if visit.corrects and visit.reopened == "waiting" and not visit.day:
        snapshot = snapshot.model_copy(update={"day": max(today, sheet.known_unit.day)})
    # An age marked as a guess is stored too, so that it is still a guess at the next visit.
    stated = visit.estimated.union(visit.typed_ages)
    return record_repair(
        store,
        snapshot,
        author,
        today=today,
        stays=sheet.stays,
        entered_ages={name: days for name, days in decision.state.ages.items() if name in stated},
        corrects=sheet.known_unit.corrects,
        correction=visit.sign_off.correction.strip(),
        moves=sheet.known_unit.moves,
        sign=sign_papers,
    )


def record_later_test(store: Store, sheet: Worksheet, author: Author, today: date) -> None:
    """Add the final test that is entered on the worksheet to the repair that is already on file."""
    visit, repair = sheet.visit, sheet.repair_to_test
    test = _final_test(visit.sign_off.test, sheet.unit_type, author.person)
    if not (repair and test):
        raise InputError(tr("Say whether the final test was passed."))
    record_final_test(store, repair, test, author, today, sheet.device_id)


def _check(sheet: Worksheet, decision: Decision, details: RepairDetails, today: date) -> None:
    if decision.state != sheet.state() or decision.unit_type != sheet.unit_type:
        raise InputError(tr("The entries have changed. Check the new plan, then record."))
    if sheet.visit.day:
        check_day(sheet, sheet.visit.day, today)
    if not details.work_done:
        return
    earlier = sheet.repair_to_test
    nothing_done = not (decision.state.failed or decision.chosen.replace or details.unlisted_fault)
    if earlier and nothing_done and earlier.summary.day == sheet.known_unit.day:
        raise InputError(tr("This repair is already on file. Mark what failed at final test, or correct it."))
    if sheet.visit.sign_off.test.readings and not details.test:
        raise InputError(tr("Say whether the final test was passed."))
    # A repair that must wait is refused later, for that better reason. One that failed its test is asked too,
    # since a retest may release it with no further record.
    is_asked = is_under_floor(sheet, decision) and not one_reason_serves(sheet, decision)
    if is_asked and not decision.awaited and not details.floor_reason:
        raise InputError(tr("Say why the unit may go out although its chance is below the target."))
