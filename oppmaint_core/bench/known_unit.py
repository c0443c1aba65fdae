"""What the store knows of the unit on the bench."""

from dataclasses import dataclass
from datetime import date

from oppmaint_core.bench.last_stay import LastStay, Question, last_stay_question
from oppmaint_core.bench.visit import Visit
from oppmaint_core.errors import InputError
from oppmaint_core.forms.typed_values import number_text
from oppmaint_core.history.catalogue import current_revision, revisions, rival_revisions
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.pictures import load_picture
from oppmaint_core.history.timeline import Timeline, build_timeline
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.records.repair import REPAIR
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.records.stay import STAY
from oppmaint_core.storage.records import Record, standing
from oppmaint_core.storage.store import Store


@dataclass(frozen=True)
class KnownUnit:
    unit_type: UnitType
    revision: str
    picture: bytes | None
    records: list[Record]
    timeline: Timeline
    question: Question | None
    # Another bench has a rival revision of the type.
    type_disputed: bool = False
    corrects: RecordedDecision | None = None


def load_known_unit(store: Store, visit: Visit, today: date) -> KnownUnit:
    """For a correction, the type and the history are as they were when the unit was on the bench."""
    records = store.of_unit(visit.part_number, visit.serial) if visit.serial else []
    corrects = None
    if visit.corrects:
        if (record := store.get(visit.corrects)) is None:
            raise InputError("The decision that this corrects is no longer on file.")
        corrects = RecordedDecision.of(record)
        snapshot, today = corrects.snapshot(store), corrects.summary.day
        unit_type, revision = _type_as_stored(store, snapshot), snapshot.revision
        records = [r for r in standing(records) if _is_before(r, corrects)]
    else:
        current = current_revision(store, visit.part_number)
        unit_type, revision = current.unit_type, current.label
    timeline = build_timeline(unit_type, records)
    return KnownUnit(
        unit_type=unit_type,
        revision=revision,
        picture=load_picture(store, unit_type),
        records=records,
        timeline=timeline,
        question=last_stay_question(timeline, today),
        type_disputed=not corrects and bool(rival_revisions(store, visit.part_number)),
        corrects=corrects,
    )


def _type_as_stored(store: Store, snapshot: Snapshot) -> UnitType:
    """Without what was changed in the policy on the bench, so that a correction shows that change too."""
    used = snapshot.decision.unit_type
    return next(
        (r.unit_type for r in revisions(store, used.part_number) if r.label == snapshot.revision), used
    )


def _is_before(record: Record, decision: RecordedDecision) -> bool:
    if STAY.holds(record):
        stay = STAY.body(record)
        day, step = stay.start if stay.open else stay.end, stay.step
    elif REPAIR.holds(record):
        day, step = REPAIR.body(record).moment
    else:
        return False
    return day <= decision.summary.day and step < decision.summary.step


def visit_to_correct(store: Store, recorded: RecordedDecision) -> Visit:
    """The entries of a recorded decision, ready to be changed."""
    snapshot = recorded.snapshot(store)
    decision, state = snapshot.decision, snapshot.decision.state
    facts = [record for name in recorded.summary.fact_ids if (record := store.get(name))]
    repair = REPAIR.bodies(facts)[0]
    visit = Visit(
        part_number=recorded.record.part_number,
        serial=recorded.record.serial,
        typed_ages={name: number_text(days) for name, days in repair.ages.items()},
        failed=state.failed,
        estimated=frozenset(repair.estimated),
        must_replace=state.must_replace,
        out_of_stock=state.out_of_stock,
        policy=decision.unit_type.policy if snapshot.changed_policy else None,
        # What was done stays done, whatever the corrected entries would have advised.
        own_plan=frozenset(decision.chosen.replace),
        corrects=recorded.record.id,
    )
    question = load_known_unit(store, visit, recorded.summary.day).question
    if question is None or question.on_file:
        return visit
    stay = next(reversed(STAY.bodies(facts)), None)
    if stay and stay.days is None:
        return visit.changed(last_stay=LastStay(since=question.since, installed=stay.start, removed=stay.end))
    return visit.changed(last_stay=LastStay(since=question.since, days=stay.days if stay else 0))
