"""Storing a repair made on the bench: its facts for the history, its snapshot, and its summary."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date

from oppmaint_core.advice.decision.result import PricedPlan
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.history.decisions.final_tests import check_final_test
from oppmaint_core.history.decisions.recorded import (
    RecordedDecision,
    follows,
    standing_decisions,
    visits_among,
)
from oppmaint_core.history.records.decision import DECISION, Summary
from oppmaint_core.history.records.details import VisitOutcome
from oppmaint_core.history.records.own_notes import MOVED_TO
from oppmaint_core.history.records.repair import REPAIR, Finding, Repair, UnrepairedOutcome
from oppmaint_core.history.records.snapshot import SNAPSHOT, SignedPapers, Snapshot
from oppmaint_core.history.records.stay import STAY, Moment, Stay
from oppmaint_core.history.records.withdrawal import WITHDRAWAL, Withdrawal
from oppmaint_core.history.storage.records import Author, Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.timeline import timeline_on_bench
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import describe_pieces

# Writes the papers of a decision, given the earlier decisions of the same visit.
Sign = Callable[[Snapshot, Sequence[RecordedDecision]], SignedPapers]
# This begins the reason of a withdrawal that moves a repair. It is a code, and is never translated.
_MOVED_TO = MOVED_TO.format(name="")
_UNREPAIRED: dict[VisitOutcome, UnrepairedOutcome] = {
    "waiting": "waiting",
    "scrapped": "scrapped",
    "returned": "returned",
}


def record_repair(
    store: Store,
    snapshot: Snapshot,
    author: Author,
    *,
    today: date,
    stays: Sequence[Stay] = (),
    entered_ages: Mapping[str, float] | None = None,
    corrects: RecordedDecision | None = None,
    correction: str = "",
    moves: RecordedDecision | None = None,
    sign: Sign | None = None,
) -> RecordedDecision:
    """Store the last time in service, the chosen plan as the work done, and the decision, all or nothing.

    `entered_ages` are those that did not come from history. `moves` is the same repair as it was recorded
    under a wrong serial, and is withdrawn in the same step. Without `sign`, no papers are stored.
    """
    decision, state = snapshot.decision, snapshot.decision.state
    part_number, serial = decision.unit_type.part_number, state.serial
    _check(snapshot, author, corrects, correction)
    for earlier in filter(None, (corrects, moves)):
        earlier.require_standing(store.of_unit(earlier.record.part_number, earlier.record.serial))
    day, step = _moment(store, snapshot, today, corrects)
    same_visit = _earlier_in_visit(store, snapshot, (day, step), corrects)
    snapshot = _with_job_carried_over(snapshot, same_visit)
    if sign:
        dated = snapshot.model_copy(update={"day": day, "technician": author.person})
        snapshot = snapshot.with_signed(sign(dated, same_visit))
    facts = [
        STAY.record(author, part_number, serial, replace(s, step=step, end=s.end if s.days is None else day))
        for s in stays
    ]
    facts.append(REPAIR.record(author, part_number, serial, _repair(snapshot, day, step, entered_ages or {})))
    whole = SNAPSHOT.record(author, part_number, serial, snapshot)
    summary = Summary(
        day=day,
        step=step,
        currency=decision.unit_type.currency,
        failed=tuple(name for name in decision.unit_type.piece_ids if name in state.failed),
        recommended=_priced(decision.recommended),
        done=_priced(decision.chosen if snapshot.details.work_done else decision.corrective),
        corrective=_priced(decision.corrective),
        floor=decision.unit_type.policy.min_reliability,
        floor_days=decision.unit_type.policy.min_reliability_days,
        reason=snapshot.reason,
        correction=correction,
        snapshot_id=whole.id,
        fact_ids=tuple(fact.id for fact in facts),
        objective=decision.unit_type.policy.objective,
        details=snapshot.details,
    )
    replaced = (corrects.record.id, *corrects.summary.fact_ids) if corrects else ()
    record = DECISION.record(author, part_number, serial, summary, replaced)
    moved = [_withdrawal(moves.record, author, _MOVED_TO + serial)] if moves else []
    store.add([*facts, whole, record, *moved])
    return RecordedDecision(record, summary)


def withdraw(store: Store, mistaken: Record, author: Author, reason: str) -> None:
    """Strike out a stay, a repair or a decision (with its stay and repair). It stays visible."""
    if not reason.strip():
        raise InputError(tr("Say why the record is withdrawn."))
    store.add([_withdrawal(mistaken, author, reason.strip())])


def moved_to(record: Record) -> str:
    """Give the serial to which a withdrawal moved its repair. It is empty for any other record."""
    reason = WITHDRAWAL.body(record).reason if WITHDRAWAL.holds(record) else ""
    return reason.removeprefix(_MOVED_TO) if reason.startswith(_MOVED_TO) else ""


def _withdrawal(mistaken: Record, author: Author, reason: str) -> Record:
    facts = RecordedDecision.of(mistaken).summary.fact_ids if DECISION.holds(mistaken) else ()
    body = Withdrawal(reason=reason)
    return WITHDRAWAL.record(author, mistaken.part_number, mistaken.serial, body, (mistaken.id, *facts))


def _earlier_in_visit(
    store: Store, snapshot: Snapshot, moment: Moment, corrects: RecordedDecision | None
) -> list[RecordedDecision]:
    """List the decisions that work after a failed final test follows on from. Other work has none."""
    if not snapshot.details.final_test:
        return []
    records = store.of_unit(snapshot.decision.unit_type.part_number, snapshot.decision.state.serial)
    others = (each for each in standing_decisions(records) if not corrects or each.record != corrects.record)
    before = (each for each in others if (each.summary.day, each.summary.step) < moment)
    visits = visits_among(before)
    return visits[-1] if visits and follows(moment[1], visits[-1][-1]) else []


def _with_job_carried_over(snapshot: Snapshot, same_visit: Sequence[RecordedDecision]) -> Snapshot:
    """Keep the visit's job number and device identifier, unless the technician gave others."""
    if not same_visit:
        return snapshot
    details, before = snapshot.details, same_visit[-1].summary.details
    kept = {"job": details.job or before.job, "device_id": details.device_id or before.device_id}
    return snapshot.model_copy(update={"details": details.model_copy(update=kept)})


def _moment(store: Store, snapshot: Snapshot, today: date, corrects: RecordedDecision | None) -> Moment:
    """Give the repair's day, and its place among the unit's visits."""
    if corrects:
        return snapshot.day or corrects.summary.day, corrects.summary.step
    unit_type = snapshot.decision.unit_type
    on_file = store.of_unit(unit_type.part_number, snapshot.decision.state.serial)
    day = snapshot.day or today
    last_day, last_step = timeline_on_bench(unit_type, on_file, day).last_moment() or (day, 0)
    # The visit follows everything on file, even if this PC's clock is behind.
    return max(day, last_day), last_step + 1


def _repair(snapshot: Snapshot, day: date, step: int, entered_ages: Mapping[str, float]) -> Repair:
    state, details = snapshot.decision.state, snapshot.details
    outcome = _UNREPAIRED.get(details.outcome, "")
    return Repair(
        day,
        failed=tuple(state.failed.difference(details.mended)),
        preventive=() if outcome else snapshot.decision.chosen.replace,
        ages=entered_ages,
        estimated=tuple(state.estimated.intersection(entered_ages)),
        step=step,
        mended=details.mended,
        used_ages=details.used_ages,
        lots=details.lots,
        job=details.job,
        fault=details.complaint,
        notes=details.notes,
        outcome=outcome,
        final_test=details.final_test,
        finding=_finding(snapshot),
    )


def _finding(snapshot: Snapshot) -> Finding:
    """Say what was found at a visit at which no listed part had failed."""
    if snapshot.decision.state.failed:
        return ""
    if snapshot.details.outcome == "no_fault":
        return "no fault"
    return "other fault" if snapshot.details.unlisted_fault else ""


def _priced(plan: PricedPlan) -> PricedPlan:
    return PricedPlan(**{name: getattr(plan, name) for name in PricedPlan.model_fields})


def _check(snapshot: Snapshot, author: Author, corrects: RecordedDecision | None, correction: str) -> None:
    decision, state = snapshot.decision, snapshot.decision.state
    repaired = snapshot.details.work_done
    if not state.serial.strip():
        raise InputError(tr("Scan or type the unit's serial before recording."))
    if repaired and (waiting := decision.awaited & state.failed):
        raise InputError(
            tr(
                "Failed but out of stock: {parts}. "
                "Record it as waiting for parts, or clear that mark once the part is fitted.",
                parts=listing(describe_pieces(decision.unit_type, waiting)),
            )
        )
    if not author.person.strip():
        raise InputError(tr("Give the technician's name."))
    if repaired and decision.overridden and not snapshot.reason.strip():
        raise InputError(tr("Say why the work differs from the advice."))
    if corrects and not correction.strip() and snapshot.details.reopened != "waiting":
        raise InputError(tr("Say what was wrong in the earlier record."))
    if snapshot.details.outcome == "no_fault" and state.failed:
        raise InputError(
            tr(
                "Marked as failed: {parts}. Clear that mark, or choose another outcome.",
                parts=listing(describe_pieces(decision.unit_type, state.failed)),
            )
        )
    if snapshot.details.test:
        check_final_test(snapshot.details.test, work_done=repaired)
