"""Storing a repair made on the bench."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date

from oppmaint_core.decision.result import PricedPlan
from oppmaint_core.errors import InputError
from oppmaint_core.formatting import listing
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.timeline import build_timeline
from oppmaint_core.records.decision import DECISION, Summary
from oppmaint_core.records.repair import REPAIR, Repair
from oppmaint_core.records.snapshot import SNAPSHOT, Snapshot
from oppmaint_core.records.stay import STAY, Stay
from oppmaint_core.records.withdrawal import WITHDRAWAL, Withdrawal
from oppmaint_core.storage.records import Author, Record, superseded_ids
from oppmaint_core.storage.store import Store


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
) -> RecordedDecision:
    """Store the last stay, the chosen plan as the work done, and the decision, all or nothing.

    `entered_ages` are those that did not come from history.
    """
    decision, state = snapshot.decision, snapshot.decision.state
    part_number, serial = decision.unit_type.part_number, state.serial
    _check(snapshot, author, corrects, correction)
    on_file = store.of_unit(part_number, serial)
    if corrects:
        if corrects.record.id in superseded_ids(on_file):
            raise InputError(
                f"Decision {corrects.number} has already been corrected. Open the correction instead."
            )
        day, step = corrects.summary.day, corrects.summary.step
    else:
        # The visit follows everything on file, even if this PC's clock is behind.
        last_day, last_step = build_timeline(decision.unit_type, on_file).last_moment() or (today, 0)
        day, step = max(today, last_day), last_step + 1

    ages = entered_ages or {}
    estimated = tuple(state.estimated.intersection(ages))
    repair = Repair(day, tuple(state.failed), decision.chosen.replace, ages, estimated, step)
    facts = [
        STAY.record(author, part_number, serial, replace(s, step=step, end=s.end if s.days is None else day))
        for s in stays
    ]
    facts.append(REPAIR.record(author, part_number, serial, repair))
    whole = SNAPSHOT.record(author, part_number, serial, snapshot)
    summary = Summary(
        day=day,
        step=step,
        currency=decision.unit_type.currency,
        failed=tuple(name for name in decision.unit_type.ids if name in state.failed),
        recommended=_priced(decision.recommended),
        done=_priced(decision.chosen if snapshot.details.outcome == "repaired" else decision.corrective),
        corrective=_priced(decision.corrective),
        floor=decision.unit_type.policy.min_reliability,
        floor_days=decision.unit_type.policy.min_reliability_days,
        reason=snapshot.reason,
        correction=correction,
        snapshot_id=whole.id,
        fact_ids=tuple(fact.id for fact in facts),
        details=snapshot.details,
    )
    replaced = (corrects.record.id, *corrects.summary.fact_ids) if corrects else ()
    record = DECISION.record(author, part_number, serial, summary, replaced)
    store.add([*facts, whole, record])
    return RecordedDecision(record, summary)


def withdraw(store: Store, mistaken: Record, author: Author, reason: str) -> None:
    """Strike out a stay, a repair or a decision (with its stay and repair). It stays visible."""
    if not reason.strip():
        raise InputError("Say why the record is withdrawn.")
    facts = RecordedDecision.of(mistaken).summary.fact_ids if DECISION.holds(mistaken) else ()
    body = Withdrawal(reason=reason.strip())
    store.add([WITHDRAWAL.record(author, mistaken.part_number, mistaken.serial, body, (mistaken.id, *facts))])


def _priced(plan: PricedPlan) -> PricedPlan:
    return PricedPlan(**{name: getattr(plan, name) for name in PricedPlan.model_fields})


def _check(snapshot: Snapshot, author: Author, corrects: RecordedDecision | None, correction: str) -> None:
    if not snapshot.decision.state.serial.strip():
        raise InputError("Scan or type the unit's serial before recording.")
    decision = snapshot.decision
    if waiting := decision.unit_type.labels(decision.state.failed & decision.state.out_of_stock):
        raise InputError(
            f"Failed but out of stock: {listing(waiting)}. Record the repair once the part is fitted "
            "and that mark is cleared. The entries wait under Unrecorded."
        )
    if not author.person.strip():
        raise InputError("Give the technician's name.")
    if snapshot.decision.overridden and not snapshot.reason.strip():
        raise InputError("Say why the work differs from the advice.")
    if corrects and not correction.strip():
        raise InputError("Say what was wrong in the earlier record.")
