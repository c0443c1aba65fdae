"""Turning a worksheet and its decision into a draft report or a record."""

from datetime import date
from typing import NamedTuple

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.decisions.recording import record_repair
from oppmaint_core.history.records.details import Outcome, RepairDetails
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.storage.records import Author, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.workflows.bench.worksheet import Worksheet

LONGEST_NOTES = 2000
_WAIT_ENDED = "The repair had been waiting for parts"


class SignOff(NamedTuple):
    """What the technician adds when recording."""

    outcome: Outcome = "repaired"
    # Why the work differs from the advice.
    reason: str = ""
    # Why the unit may go out under the floor.
    floor_reason: str = ""
    # What was wrong in the record that this one supersedes.
    correction: str = ""


_NOTHING_ADDED = SignOff()


def likely_outcome(sheet: Worksheet, decision: Decision) -> Outcome:
    """Give the outcome that the recording starts with."""
    earlier = sheet.known_unit.replaces
    if earlier and earlier.summary.details.outcome in ("scrapped", "returned"):
        return earlier.summary.details.outcome
    return "waiting" if decision.state.failed & decision.state.out_of_stock else "repaired"


def is_under_floor(sheet: Worksheet, decision: Decision) -> bool:
    """Tell whether releasing the unit needs a reason. Easing the floor on the bench does not avoid that."""
    own, tried = sheet.known_unit.unit_type.policy, decision.unit_type.policy
    shortened = tried.min_reliability_days < own.min_reliability_days
    return not decision.chosen.meets_floor or decision.chosen.reliability < own.min_reliability or shortened


def fitted_pieces(decision: Decision) -> list[str]:
    """List the pieces that get another part, in the type's order."""
    fitted = decision.renewed
    return [piece for piece in decision.unit_type.piece_ids if piece in fitted]


def usual_day(sheet: Worksheet, today: date) -> date:
    """Give the repair's date for when the technician gives none."""
    corrects = sheet.known_unit.corrects
    return corrects.summary.day if corrects and sheet.visit.reopened != "waiting" else today


def fault_of_day(sheet: Worksheet, day: date, today: date) -> str:
    """Say why the repair cannot have been made on this day. The text is empty if it can."""
    known_unit = sheet.known_unit.on(day)
    if day > today:
        return f"{day} is in the future. Check it, and this PC's date."
    if (last := known_unit.timeline.last_moment()) and day < last[0]:
        return f"{day} is before the unit's last record, on {last[0]}."
    step = known_unit.corrects.summary.step if known_unit.corrects else None
    later = [r.day for r in REPAIR.bodies(standing(known_unit.records)) if step and r.step > step]
    if later and day != known_unit.usual_day:
        return f"the next repair, on {min(later)}, counts its time in service from {known_unit.usual_day}."
    return ""


def snapshot_of(
    sheet: Worksheet, decision: Decision, technician: str = "", sign_off: SignOff = _NOTHING_ADDED
) -> Snapshot:
    """Gather all that a report shows."""
    repaired = sign_off.outcome == "repaired"
    return Snapshot(
        decision=decision,
        revision=sheet.known_unit.revision,
        age_sources={name: age.full_source for name, age in sheet.ages.items() if age.days is not None},
        changed_policy=sheet.changed_policy(),
        last_stay=sheet.last_stay_text(),
        notes=tuple(sheet.notes(decision)),
        technician=technician,
        reason=sign_off.reason.strip() if repaired and decision.overridden else "",
        details=_details(sheet, decision, sign_off),
        day=sheet.visit.day,
    )


def _details(sheet: Worksheet, decision: Decision, sign_off: SignOff) -> RepairDetails:
    visit, state, moves = sheet.visit, decision.state, sheet.known_unit.moves
    repaired = sign_off.outcome == "repaired"
    fitted = fitted_pieces(decision) if repaired else []
    return RepairDetails(
        outcome=sign_off.outcome,
        job=visit.job,
        notes=visit.notes,
        lots={piece: visit.lots[piece] for piece in fitted if visit.lots.get(piece)},
        mended=tuple(sorted(state.mended)) if repaired else (),
        used_ages={piece: state.used_ages[piece] for piece in fitted if piece in state.used_ages},
        time_estimated=any(stay.estimated for stay in sheet.stays),
        final_test=sheet.is_further_work,
        floor_reason=sign_off.floor_reason.strip() if repaired and is_under_floor(sheet, decision) else "",
        reopened=visit.reopened if visit.corrects else None,
        already_fitted=tuple(sorted(sheet.already_fitted().intersection(fitted))),
        moved_from=moves.record.serial if moves else "",
    )


def record_visit(
    store: Store,
    sheet: Worksheet,
    decision: Decision,
    author: Author,
    today: date,
    sign_off: SignOff = _NOTHING_ADDED,
) -> RecordedDecision:
    """Store the visit, with `decision.chosen` as the work done. Raise InputError if something is missing."""
    _check(sheet, decision, today, sign_off)
    visit, waited = sheet.visit, bool(sheet.visit.corrects) and sheet.visit.reopened == "waiting"
    snapshot = snapshot_of(sheet, decision, author.person, sign_off)
    if waited and not visit.day:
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
        correction=_WAIT_ENDED if waited else sign_off.correction.strip(),
        moves=sheet.known_unit.moves,
    )


def _check(sheet: Worksheet, decision: Decision, today: date, sign_off: SignOff) -> None:
    if decision.state != sheet.state() or decision.unit_type != sheet.unit_type:
        raise InputError(
            "The entries have changed since this plan was made. Check the new plan, then record."
        )
    if sheet.visit.day and (fault := fault_of_day(sheet, sheet.visit.day, today)):
        raise InputError(f"Date of the repair: {fault}")
    if sign_off.outcome != "repaired":
        return
    earlier, nothing_done = (
        sheet.known_unit.still_here,
        not (decision.state.failed or decision.chosen.replace),
    )
    if earlier and nothing_done and sheet.is_further_work and earlier.summary.day == sheet.known_unit.day:
        raise InputError(
            f"This repair is on file as decision {earlier.number}. Mark what failed at final test, "
            "or correct that decision."
        )
    waits = decision.state.failed & decision.state.out_of_stock  # refused later, for that better reason
    if is_under_floor(sheet, decision) and not sign_off.floor_reason.strip() and not waits:
        raise InputError("Say why the unit may be released under the floor.")
