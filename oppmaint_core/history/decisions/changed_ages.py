"""This finds recorded decisions whose ages are no longer those that the unit's records give.

The unit's history is replayed up to the decision, and the ages are compared with those that it used. So it
makes no difference whether a withdrawal, an import or a sync changed the records, and the flag clears if the
old ages come back.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from pydantic import BaseModel

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.hindsight import account_until
from oppmaint_core.history.units.replay import replay
from oppmaint_core.history.units.same_visit import LATE_PAPERWORK
from oppmaint_core.history.units.time_in_service import DAYS_OF_ROUNDING
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.model.pieces import PieceNames, pieces_of

_MOST_NAMED = 4
# Typical days on the shelf and in transit move a little with each swap list, and so do estimated ages.
_DRIFT = 0.02


class AgeChange(NamedTuple):
    """One piece's age in days: as the decision had it, and as the records now give it, if they do."""

    label: str
    used: float
    now: float | None

    def phrase(self) -> str:
        now = tr_in("age", "unknown") if self.now is None else days_in_short(self.now)
        return tr(
            "{part} from {old_age} to {new_age}",
            part=self.label,
            old_age=days_in_short(self.used),
            new_age=now,
        )


def days_in_short(days: float) -> str:
    """Write an age in whole days, which is the precision at which ages are compared."""
    return tr_in("days, in short", "{figure}\u00a0d", figure=fmt.number(days))


class Recheck(NamedTuple):
    """What the unit's records now say about a decision's visit."""

    changes: tuple[AgeChange, ...] = ()
    # The record of the repair itself no longer counts, so there is no visit to work out ages for.
    repair_gone: bool = False
    # The job number, which a job log may have supplied since.
    job: str = ""

    @property
    def ages_changed(self) -> bool:
        return bool(self.changes) or self.repair_gone

    def sentence(self) -> str:
        """Say what changed. The text is empty if nothing did."""
        if self.repair_gone:
            return tr("This repair no longer counts in the unit's history, so its ages are in doubt.")
        if not self.changes:
            return ""
        # The greatest differences come first.
        changes = sorted(self.changes, key=lambda c: -abs(c.now - c.used) if c.now is not None else 0)
        return tr(
            "The unit's records now give other ages for that day: {changes}. "
            "The predictions of this decision rest on the old ages, and are not confirmed.",
            changes=fmt.listing([change.phrase() for change in changes], _MOST_NAMED),
        )


# These read the ages out of a snapshot, and skip the rest, which is far larger.
class _State(BaseModel):
    ages: dict[str, float] = {}


class _Decision(BaseModel):
    state: _State


class _Snapshot(BaseModel):
    decision: _Decision


def ages_used(store: Store, decisions: Iterable[RecordedDecision]) -> dict[str, Mapping[str, float]]:
    """Read the ages that decisions were made with, by the id of each one's snapshot."""
    snapshots = store.get_many({each.summary.snapshot_id for each in decisions})
    return {each.id: _Snapshot.model_validate_json(each.body).decision.state.ages for each in snapshots}


def recheck(
    timeline: Timeline, decisions: Sequence[RecordedDecision], used: Mapping[str, Mapping[str, float]]
) -> dict[str, Recheck]:
    """Check decisions of the timeline's unit against `ages_used`. The result is by each decision's id."""
    places = {record.id: place for place, (_, record) in enumerate(timeline.repairs)}
    found = {}
    for each in decisions:
        place = next((places[fact] for fact in each.summary.fact_ids if fact in places), None)
        if place is None:
            found[each.record.id] = Recheck(repair_gone=True)
            continue
        # A snapshot that has not reached this bench yet cannot be printed either.
        ages = used.get(each.summary.snapshot_id, {})
        changes = tuple(
            _changes(timeline, ages, _ages_on_arrival(timeline, place), _days_waited(timeline, place))
        )
        found[each.record.id] = Recheck(changes, job=timeline.repairs[place].repair.job)
    return found


def _ages_on_arrival(timeline: Timeline, place: int) -> dict[str, float | None]:
    """Replay history up to one of its repairs. Ages stated at that repair count, and later ones do not."""
    visit = timeline.repairs[place].repair
    in_service = account_until(timeline.account, visit.day).in_service
    earlier = [repair for repair, _ in timeline.repairs[:place]]
    stated = Repair(visit.day, ages=visit.ages, step=visit.step)
    lives = replay(timeline.unit_type, in_service, [*earlier, stated])
    clock = in_service.days_until(visit.moment)
    return {name: None if life.age is None else clock - life.new_at for name, (*_, life) in lives.items()}


def _days_waited(timeline: Timeline, place: int) -> int:
    """Give the days between the unit's arrival, as a job log has it, and this repair. A long wait gives 0.

    The bench counted those days as time in service, since the log had not been imported yet. Nearly every
    repair has such a small difference, and flagging them all would hide the changes that matter.
    """
    repair, record = timeline.repairs[place]
    for visit, better in timeline.account.overruled_repairs:
        waited = repair.day - visit.arrived
        if any(each.record.id == record.id for each in better) and waited <= LATE_PAPERWORK:
            return max(waited.days, 0)
    return 0


def _changes(
    timeline: Timeline, used: Mapping[str, float], now: Mapping[str, float | None], days_waited: int
) -> Iterator[AgeChange]:
    names = PieceNames(timeline.unit_type)
    used_by_piece = {piece: days for name, days in used.items() for piece in names.find(name)}
    may_drift = timeline.circulation.exchange and any(s.estimated for s, _ in timeline.in_service.stays)
    for piece in pieces_of(timeline.unit_type):
        before, after = used_by_piece.get(piece.id), now[piece.id]
        if before is None:
            continue
        slack = max(DAYS_OF_ROUNDING, _DRIFT * before * may_drift)
        if after is None or all(abs(before - less - after) > slack for less in (0, days_waited)):
            yield AgeChange(piece.label, before, after)
