"""A timeline is one unit's past, derived from its records: each piece's lives and its age today."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.claims import Rejection
from oppmaint_core.history.records.circulation import Circulation
from oppmaint_core.history.records.loss import still_lost
from oppmaint_core.history.records.repair import RecordedRepair, Repair, Source
from oppmaint_core.history.records.stay import LATEST, Moment, RecordedStay, Stay
from oppmaint_core.history.storage.records import Record, standing
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.account import Account, account_of
from oppmaint_core.history.units.conflicts import rival_corrections, rival_imports
from oppmaint_core.history.units.disagreements import Disagreement, disagreements
from oppmaint_core.history.units.facts import Facts, facts_of
from oppmaint_core.history.units.hindsight import account_until, facts_before_visit, still_in_workshop
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.replay import first_installation, replay
from oppmaint_core.history.units.returns import Return, returns_of
from oppmaint_core.history.units.time_in_service import TimeInService
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType

Whereabouts = Literal[
    "in service",
    # A swap list has it taken out, and the workshop has not received it yet.
    "on its way",
    "workshop",
    # No record has the unit shipped or installed since its repair.
    "repaired",
    # Under advance exchange, it is repaired and waits for a customer.
    "on the shelf",
    "scrapped",
    "unrepaired",
    "unknown",
]
_AFTER_OUTCOME: dict[str, Whereabouts] = {
    "": "repaired",
    "waiting": "workshop",
    "scrapped": "scrapped",
    "returned": "unrepaired",
}


@dataclass(frozen=True)
class Timeline:
    serial: str
    unit_type: UnitType = field(repr=False)
    account: Account
    # For each piece of the type, oldest first; the last is the part now fitted.
    lives: dict[str, list[Life]]
    # Benches corrected or imported one repair differently.
    rival_repairs: bool = False
    # For each imported record that does not count, the reason.
    taken_away: dict[str, Rejection] = field(default_factory=dict)
    # How many of its records went missing from the database.
    lost_records: int = 0
    # What the sales list says of the unit, such as its site or revision, by the name of the column.
    traits: Mapping[str, str] = field(default_factory=dict)
    circulation: Circulation = field(default_factory=Circulation)
    # The day of the latest job log. It knows nothing of what happened to the unit afterwards.
    log_until: date | None = None
    # The day on which the installed base has it retired. No age depends on that.
    retired: date | None = None

    @property
    def new_on(self) -> date | None:
        """Give the day on which the unit was new, if its records go back that far."""
        return first_installation(self.in_service, [repair for repair, _ in self.repairs])

    def returns(self) -> list[Return]:
        """List each time that the unit came back, oldest first."""
        return returns_of(self.account, self.lives)

    def interchangeable(self) -> list[tuple[str, ...]]:
        """List the groups of identical pieces in which no record says which position has which age."""
        groups = (
            tuple(piece for piece in component.piece_ids if self.lives[piece][-1].position_assumed)
            for component in self.unit_type.components
        )
        return [group for group in groups if len(group) > 1]

    @property
    def in_service(self) -> TimeInService:
        return self.account.in_service

    @property
    def repairs(self) -> list[RecordedRepair]:
        """Give the repairs that count, oldest first."""
        return self.account.repairs

    @property
    def is_empty(self) -> bool:
        """Tell whether nothing counts, as when the unit's only import was undone."""
        return not self.in_service.stays and not self.repairs

    @property
    def disputed(self) -> bool:
        """Tell whether a supervisor has a conflict to settle."""
        return bool(self.in_service.conflicts) or self.rival_repairs

    @property
    def disagreements(self) -> list[Disagreement]:
        """List where a log differs from the bench. The bench counts, so there is nothing to settle."""
        return disagreements(self.unit_type, self.account)

    @property
    def open_job(self) -> Repair | None:
        """Give the job log's job for a unit that is in the workshop, unless the bench has recorded it."""
        last = self._visit_since_service()
        return last if last and last.source is Source.JOB_LOG and not (last.shipped or last.outcome) else None

    @property
    def whereabouts(self) -> Whereabouts:
        """Say where the records last saw the unit."""
        if self.open_job:
            return "workshop"
        last = self._visit_since_service()
        removals = self.account.removals
        if removals and not self.open_stay() and self._was_last_seen_on(removals[-1]):
            return "on its way"
        if last:
            return "on the shelf" if self._is_shelved(last) else _AFTER_OUTCOME[last.outcome]
        if not self.in_service.stays:
            return "unknown"
        return "in service" if self.open_stay() else "workshop"

    @property
    def overdue_since(self) -> date | None:
        """Give the day of shelving if the wait is far longer than usual, as when a swap was not noted."""
        if not (self.circulation.exchange and self.log_until and self.whereabouts == "on the shelf"):
            return None
        last = next(repair for repair, _ in reversed(self.repairs) if repair.is_visit)
        shelved = self._day_closed(last) or last.day
        return shelved if (self.log_until - shelved).days > self.circulation.longest_shelf_days else None

    def _was_last_seen_on(self, day: date) -> bool:
        visits = (repair.day for repair, _ in self.repairs if repair.is_visit)
        return all(visit < day for visit in visits) and all(s.end <= day for s, _ in self.in_service.stays)

    def _is_shelved(self, last: Repair) -> bool:
        """Under exchange, a unit goes on the shelf when the job log closes its job."""
        return self.circulation.exchange and not last.outcome and bool(self._day_closed(last))

    def _day_closed(self, repair: Repair) -> date | None:
        overruled = self.account.overruled_repairs
        logged = (visit.left for visit, better in overruled if better[-1].repair.day == repair.day)
        return repair.shipped or next(filter(None, logged), None)

    def _visit_since_service(self) -> Repair | None:
        visit = next((repair for repair, _ in reversed(self.repairs) if repair.is_visit), None)
        if visit is None or not self.in_service.stays:
            return visit
        last = self.in_service.stays[-1].stay
        if last.open:  # a log may have repairs that were made at the customer's, while the unit ran on
            return visit if visit.source is not Source.SERVICE_LOG and visit.day > last.end else None
        return visit if visit.day >= last.end else None

    def known_on(self, day: date) -> "Timeline":
        """Give the timeline as it was known at the end of an earlier day."""
        account = account_until(self.account, day)
        until = self.log_until and min(self.log_until, day)
        return replace(self, account=account, lives=_lives(self.unit_type, account), log_until=until)

    def ages(self) -> dict[str, float | None]:
        """Give each piece's days in operation as far as the records go, or None where they do not tell."""
        return {name: lives[-1].age for name, lives in self.lives.items()}

    def running_days(self) -> float:
        return self.in_service.days_until(LATEST)

    def open_stay(self) -> Stay | None:
        """Give the stay in which the records last saw the unit, if they have no removal from it."""
        last = self.in_service.stays[-1].stay if self.in_service.stays else None
        return last if last and last.open else None

    def last_moment(self) -> Moment | None:
        """Give the day of the latest installation, removal or repair, with the highest step so far."""
        moments = [(stay.start if stay.open else stay.end, stay.step) for stay, _ in self.in_service.stays]
        moments += [repair.moment for repair, _ in self.repairs]
        return (max(day for day, _ in moments), max(step for _, step in moments)) if moments else None

    def doubts(self) -> list[str]:
        """List what may make the ages wrong."""
        doubts = [
            tr(
                "The time in service from {start} has no removal on file and counts only until {end}.",
                start=fmt.day(stay.start),
                end=fmt.day(stay.end),
            )
            for stay, _ in self.in_service.stays[:-1]
            if stay.open
        ]
        unshipped = {
            r.id: job.day for job, r in self.repairs if job.source is Source.JOB_LOG and not job.shipped
        }
        doubts += [
            tr(
                "The job of {day} has no date of shipping, so the time in service after it is a guess.",
                day=fmt.day(unshipped[record.id]),
            )
            for stay, record in self.in_service.stays
            if stay.estimated and record.id in unshipped
        ]
        if shelved := self.overdue_since:
            doubts.append(
                tr(
                    "It has been on the shelf since {day}, far longer than usual. If the swap list lacks its "
                    "installation, its parts are older than shown.",
                    day=fmt.day(shelved),
                )
            )
        if self.retired and (running := self.open_stay()) and running.start <= self.retired < running.end:
            doubts.append(
                tr(
                    "The installed base has it retired on {day}. It counts as running on, since learning "
                    "estimates retirement for the whole fleet.",
                    day=fmt.day(self.retired),
                )
            )
        if self.lost_records:
            doubts.append(
                tr_count(
                    "{count} record of this unit went missing from the database, so its ages may be wrong. "
                    "Sync, or import its history again.",
                    "{count} records of this unit went missing from the database, so its ages may be wrong. "
                    "Sync, or import its history again.",
                    self.lost_records,
                )
            )
        if self.in_service.conflicts:
            doubts.append(
                tr(
                    "Two records claim the same time in service. It counts once until a supervisor settles "
                    "it."
                )
            )
        if self.rival_repairs:
            doubts.append(
                tr("Two records of one repair differ. Ages may be wrong until a supervisor settles it.")
            )
        return doubts

    def visits(self) -> dict[float, date]:
        """Give the day of each visit to the workshop, by the running clock."""
        worked = (r for r, _ in self.repairs if r.is_visit)
        return {self.in_service.days_until(repair.moment): repair.day for repair in worked}

    def repair_count(self) -> int:
        return len(self.visits())

    def on_arrival(self, clock: float) -> UnitState:
        """Give the unit as it came to the visit after `clock` days of running, without unknown ages."""
        ages, failed, estimated = {}, set(), set()
        for name, lives in self.lives.items():
            life = next(life for life in lives if life.ended_at >= clock)
            if life.ending == "failed" and life.ended_at == clock:
                failed.add(name)
            elif life.origin != "unknown" and life.new_at <= clock:
                ages[name] = clock - life.new_at
                if life.is_estimate:
                    estimated.add(name)
        return UnitState(
            ages=ages, failed=frozenset(failed), estimated=frozenset(estimated), serial=self.serial
        )


def _lives(unit_type: UnitType, account: Account) -> dict[str, list[Life]]:
    return replay(unit_type, account.in_service, [repair for repair, _ in account.repairs])


def _timeline(unit_type: UnitType, records: Sequence[Record], facts: Facts) -> Timeline:
    account = account_of(facts)
    serial = min((record.serial for record in records), default="")
    rivals = any(rival_corrections(records, standing(records))) or any(rival_imports(facts, account))
    traits = {name: text for sale, _ in facts.sales for name, text in sale.traits.items()}
    retired = max((sale.retired for sale, _ in facts.sales if sale.retired), default=None)
    lives = _lives(unit_type, account)
    lost = still_lost(records)
    fates = {name: loser.fate for name, loser in facts.claims.losers.items()}
    timeline = Timeline(
        serial,
        unit_type,
        account,
        lives,
        rivals,
        fates,
        lost,
        traits,
        facts.circulation,
        facts.until,
        retired,
    )
    for of_piece in lives.values() if timeline.overdue_since else ():
        of_piece[-1].may_be_running = of_piece[-1].origin != "unknown"
    return timeline


def build_timeline(unit_type: UnitType, records: Sequence[Record]) -> Timeline:
    """Work out a timeline from all the records of one unit, whether they still count or not."""
    return _timeline(unit_type, records, facts_of(records))


def timeline_on_bench(
    unit_type: UnitType,
    records: Sequence[Record],
    today: date,
    corrects: Moment | None = None,
    added: Sequence[RecordedStay] = (),
) -> Timeline:
    """Give the timeline of a unit as it arrives on the bench, or as it arrived at the visit `corrects`.

    The parts that a job log lists for the job in hand do not count as fitted: the bench is about to say.
    `added` is the time in service that the technician has given, which is not stored yet.
    """
    facts = facts_of(records)
    facts = facts_before_visit(facts, corrects) if corrects else still_in_workshop(facts, today)
    timeline = _timeline(unit_type, records, replace(facts, stays=[*facts.stays, *added]))
    if (job := timeline.open_job) is None:
        return timeline
    earlier = [entry for entry in timeline.repairs if entry.repair is not job]
    return replace(timeline, lives=_lives(unit_type, replace(timeline.account, repairs=earlier)))


def unit_timeline(store: Store, unit_type: UnitType, serial: str) -> Timeline:
    return build_timeline(unit_type, store.of_unit(unit_type.part_number, serial))


def all_timelines(store: Store, unit_type: UnitType) -> Iterator[Timeline]:
    for records in store.each_unit(unit_type.part_number):
        yield build_timeline(unit_type, records)
