"""What the store knows of the unit on the bench."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property

from oppmaint_core.analysis.fitting.current_check import with_current_check
from oppmaint_core.analysis.watch.notices import warnings_about
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recorded import RecordedDecision, latest_decision
from oppmaint_core.history.decisions.reviews import Review, reviews_by_decision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.records.stay import STAY, RecordedStay, Stay
from oppmaint_core.history.storage.records import Author, Record
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision, revisions, rival_revisions
from oppmaint_core.history.types.pictures import load_picture
from oppmaint_core.history.units.timeline import Timeline, timeline_on_bench
from oppmaint_core.i18n import tr
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.pieces import Piece, PieceNames, pieces_of
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.workflows.bench.last_stay import StayQuestion, last_stay_question
from oppmaint_core.workflows.bench.stock import stock_marks
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.bench.work_order import shared_order


@dataclass(frozen=True)
class KnownUnit:
    unit_type: UnitType
    revision: str
    picture: bytes | None
    records: list[Record]
    # The day of the visit, unless the technician gives another.
    usual_day: date
    given_day: date | None = None
    # Another bench has a rival revision of the type.
    type_disputed: bool = False
    # For each component that was ever marked, whether it is out of stock now.
    stock: Mapping[str, bool] = field(default_factory=dict)
    # A sentence for each alarm that concerns this unit.
    alarms: Sequence[str] = ()
    # The decision that this visit will supersede.
    corrects: RecordedDecision | None = None
    # The decision under another serial that this visit will take the place of.
    moves: RecordedDecision | None = None
    _timelines: dict[tuple[Stay, ...], Timeline] = field(default_factory=dict, init=False, compare=False)
    _risks: dict[tuple[Stay, ...], UnitRisk | None] = field(default_factory=dict, init=False, compare=False)

    def on(self, day: date | None) -> "KnownUnit":
        """Give the unit as it was on the day given for its repair."""
        return self if day == self.given_day else replace(self, given_day=day)

    def without_unit(self) -> "KnownUnit":
        """Keep only what is known of the type."""
        return replace(self, records=[], alarms=(), corrects=None, moves=None)

    @property
    def replaces(self) -> RecordedDecision | None:
        """Give the decision that this visit corrects or moves, if it does either."""
        return self.corrects or self.moves

    @property
    def day(self) -> date:
        return self.given_day or self.usual_day

    def timeline_after(self, stays: Sequence[Stay]) -> Timeline:
        """Give the unit's past as it arrives, with this further time in service."""
        if (key := tuple(stays)) not in self._timelines:
            unsaved, part_number = Author("", ""), self.unit_type.part_number
            added = [RecordedStay(stay, STAY.record(unsaved, part_number, "", stay)) for stay in stays]
            before = (self.corrects.summary.day, self.corrects.summary.step) if self.corrects else None
            self._timelines[key] = timeline_on_bench(self.unit_type, self.records, self.day, before, added)
        return self._timelines[key]

    def risk_after(self, stays: Sequence[Stay]) -> UnitRisk | None:
        """Give what the unit's own record says of its hazards. A unit with no record is a typical one."""
        if (timeline := self.timeline_after(stays)).is_empty:
            return None  # before the import below, which would hold up the empty bench at start-up
        from oppmaint_core.analysis.fitting.unit_risk import unit_risk

        if (key := tuple(stays)) not in self._risks:
            self._risks[key] = unit_risk(self.unit_type, timeline)
        return self._risks[key]

    @property
    def timeline(self) -> Timeline:
        return self.timeline_after(())

    @cached_property
    def question(self) -> StayQuestion | None:
        return last_stay_question(self.timeline, self.day)

    @cached_property
    def pieces(self) -> dict[str, Piece]:
        return {piece.id: piece for piece in pieces_of(self.unit_type)}

    @cached_property
    def names(self) -> PieceNames:
        return PieceNames(self.unit_type)

    @cached_property
    def latest(self) -> RecordedDecision | None:
        """Give the unit's latest decision that still counts."""
        return latest_decision(self.records)

    @cached_property
    def printed_order(self) -> Visit | None:
        """Give the entries of the work order that any bench printed last for this unit."""
        return shared_order(self.records)

    @property
    def decision_count(self) -> int:
        return len(DECISION.among(self.records))

    def has_overtaken(self, visit: Visit) -> bool:
        """Tell whether an issued plan is spent, as the unit has since been recorded or gone into service."""
        if visit.reserved is None or visit.decisions_before is None or visit.last_edited is None:
            return False
        left_since = any(stay.start > visit.last_edited for stay, _ in self.timeline.in_service.stays)
        is_correction = bool(visit.corrects or visit.moves)
        return not is_correction and (left_since or self.decision_count > visit.decisions_before)

    def review_of(self, decision: RecordedDecision) -> Review | None:
        return reviews_by_decision(self.records).get(decision.record.id)

    @property
    def still_here(self) -> RecordedDecision | None:
        """Give the latest decision, if no record has the unit anywhere else since."""
        repairs, latest = self.timeline.repairs, self.latest
        if not latest or not repairs or self.timeline.whereabouts == "in service":
            return None
        last_record = repairs[-1].record.id
        moved_on = any(stay.span[1] > repairs[-1].repair.moment for stay, _ in self.timeline.in_service.stays)
        return latest if last_record in latest.summary.fact_ids and not moved_on else None


def load_known_unit(store: Store, visit: Visit, today: date) -> KnownUnit:
    """Read the unit of a visit. For a correction, the type and history are as they were at that visit."""
    corrects = recorded_decision(store, visit.corrects) if visit.corrects else None
    stock: dict[str, bool] = {}
    if corrects and visit.reopened != "waiting":
        snapshot = corrects.snapshot(store)
        unit_type, revision, disputed = _type_as_stored(store, snapshot), snapshot.revision, False
    else:
        # Reading this type alone is far quicker, but needs its number as it is stored.
        stored = revisions(store, visit.part_number)
        current = stored[0] if stored else current_revision(store, visit.part_number)
        unit_type, revision = current.unit_type, current.label
        disputed = bool(rival_revisions(store, visit.part_number))
        stock = {} if visit.moves else stock_marks(store, unit_type)
    known_unit = KnownUnit(
        unit_type=with_current_check(store, unit_type),
        revision=revision,
        picture=load_picture(store, unit_type),
        records=store.of_unit(visit.part_number, visit.serial) if visit.serial else [],
        usual_day=corrects.summary.day if corrects else today,
        given_day=visit.day,
        type_disputed=disputed,
        stock=stock,
        corrects=corrects,
        moves=recorded_decision(store, visit.moves) if visit.moves else None,
    )
    if known_unit.records and (alarms := warnings_about(store, known_unit.timeline)):
        known_unit = replace(known_unit, alarms=alarms)
    known_unit.risk_after(())  # replayed here, so that the window does not have to
    return known_unit


def renew_check(store: Store, unit_type: UnitType, progress: Progress = no_progress) -> bool:
    """Compare the type with its history if that is due, which may take seconds. Tell if its state changed."""
    return with_current_check(store, unit_type, progress, work_out=True) != unit_type


def recorded_decision(store: Store, record_id: str) -> RecordedDecision:
    if (record := store.get(record_id)) is None:
        raise InputError(tr("The decision that this takes the place of is no longer on file."))
    return RecordedDecision.of(record)


def _type_as_stored(store: Store, snapshot: Snapshot) -> UnitType:
    """Give the type without any policy tried on the bench, so that a correction shows that change too."""
    used = snapshot.decision.unit_type
    return next(
        (r.unit_type for r in revisions(store, used.part_number) if r.label == snapshot.revision), used
    )
