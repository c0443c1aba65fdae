"""This words a unit's records as the lines of a logbook. Corrected records are among them."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions.listed_decision import how_struck
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.exports.claims import Rejection
from oppmaint_core.history.logbook.descriptions import (
    describe_repair,
    describe_sale,
    describe_stay,
    describe_test,
)
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.later_test import LATER_TEST
from oppmaint_core.history.records.listing import FACT_KINDS, Fact, fact_of
from oppmaint_core.history.records.own_notes import MOVED_TO, shown_note
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Removal, Stay
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.i18n import N_, tr, tr_in

# Pass each to `tr` when it is shown.
LOGBOOK_HEADERS = (N_("Date"), N_("Entry"), N_("Details"), N_("By"), N_("Status"))
_FATES = {
    Rejection.UNDONE: N_("Its import was undone"),
    Rejection.CHANGED: N_("Changed by a newer export"),
    Rejection.DROPPED: N_("Dropped by a newer export"),
    Rejection.CANCELLED: N_("Cancelled in a newer export"),
    Rejection.RIVAL: N_("Another export's version counts"),
    Rejection.WITHDRAWN: N_("An earlier version of it was withdrawn"),
}
# A record with one of these fates is not shown, since it only repeats one that is.
_UNLISTED = (Rejection.UPDATED, Rejection.COPY)


class Entry(NamedTuple):
    """This is one line of the logbook."""

    day: date
    what: str
    details: str
    record: Record
    person: str
    # Why it no longer counts; empty while it does.
    status: str = ""
    # The decision that a bench repair or stay belongs to.
    decision: RecordedDecision | None = None
    # It follows from other records, and cannot be corrected or withdrawn by itself.
    derived: bool = False
    # A log's record of a visit that the bench has recorded too. That is no mistake.
    same_visit: bool = False

    @property
    def struck(self) -> bool:
        return bool(self.status) and not self.same_visit

    def cells(self) -> tuple[str, ...]:
        return fmt.day(self.day), self.what, self.details, self.person, self.status


class _Order(NamedTuple):
    """This says where an entry stands in the logbook."""

    day: date
    # Within a day: a sale or a removal, then the visits, then an installation, then the stay that it begins.
    turn: int
    visit: int = 0
    # The running time that was entered at a visit comes before that visit's repair.
    is_repair: bool = False


def logbook(timeline: Timeline, records: Sequence[Record]) -> list[Entry]:
    """List what one unit's records tell, oldest first. A corrected entry comes before its correction."""
    entries = _Logbook(timeline, records).entries()
    return [entry for _, entry in sorted(entries, key=lambda pair: (pair[0], not pair[1].status))]


class _Logbook:
    def __init__(self, timeline: Timeline, records: Sequence[Record]) -> None:
        self._timeline, self._records = timeline, records
        self._names = PartNames(timeline.unit_type)
        self._nesting = timeline.unit_type.nesting()
        decisions = map(RecordedDecision.of, DECISION.among(records))
        self._decisions = {fact: decision for decision in decisions for fact in decision.summary.fact_ids}
        fates = timeline.taken_away
        self._facts: list[tuple[Fact, Record]] = [
            (fact_of(record), record)
            for record in records
            if record.kind in FACT_KINDS and fates.get(record.id) not in _UNLISTED
        ]
        overruled = timeline.account.overruled_repairs
        self._same_visits = {
            v.entry.record.id for v, better in overruled if better[0].repair.source is Source.BENCH
        }
        same_visit = tr("The same visit as the bench's repair. It is counted once, as the bench recorded it")
        # By id, why each record no longer counts.
        self._statuses = (
            {
                visit.entry.record.id: tr("Another log's record of this repair counts")
                for visit, _ in overruled
            }
            | dict.fromkeys(self._same_visits, same_visit)
            | {name: tr(_FATES[fate]) for name, fate in fates.items() if fate in _FATES}
            | {old: _status(new) for new in records for old in new.supersedes}
        )

    def _entry(self, day: date, what: str, details: str, record: Record) -> Entry:
        status = self._statuses.get(record.id, "")
        decision = self._decisions.get(record.id)
        return Entry(day, what, details, record, record.person, status, decision)

    def entries(self) -> Iterator[tuple[_Order, Entry]]:
        yield from self._stays()
        # As they count, repairs may have gained a job number, a fault or a finding.
        counted = {record.id: repair for repair, record in self._timeline.repairs}
        for fact, record in self._facts:
            if isinstance(fact, Repair):
                yield self._repair(counted.get(record.id, fact) if fact.is_visit else fact, fact, record)
            elif isinstance(fact, Sale):
                yield _Order(fact.day, 0), self._entry(fact.day, tr("New"), describe_sale(fact), record)
            elif isinstance(fact, Swap | Removal):
                installed = isinstance(fact, Swap) and fact.installed
                what = tr_in("a unit", "Installed") if installed else tr_in("a unit", "Removed")
                system = (
                    tr("System {name}", name=fact.system) if isinstance(fact, Swap) and fact.system else ""
                )
                yield _Order(fact.day, 2 if installed else 0), self._entry(fact.day, what, system, record)
        for record in LATER_TEST.among(self._records):
            later = LATER_TEST.body(record)
            entry = self._entry(later.day, tr("Final test"), describe_test(later.test), record)
            yield _Order(later.day, 2, later.attempt), entry

    def _stays(self) -> Iterator[tuple[_Order, Entry]]:
        counted = self._timeline.in_service.stays
        as_counted = {record.id: stay for stay, record in counted}
        stored = [
            (as_counted.get(record.id, fact) if fact.open else fact, record)
            for fact, record in self._facts
            if isinstance(fact, Stay)
        ]
        stored_ids = {record.id for _, record in stored}
        derived = [(stay, record) for stay, record in counted if record.id not in stored_ids]
        current = [stay for stay, record in (*stored, *derived) if record.id not in self._statuses]
        for stay, record in (*stored, *derived):
            order = _Order(stay.start, 3) if stay.days is None else _Order(stay.end, 1, stay.step)
            entry = self._entry(order.day, tr("In service"), describe_stay(stay), record)
            if record.id not in stored_ids:
                entry = entry._replace(status="", decision=None, derived=True)
            elif stay.open and any(_brings_up_to_date(other, stay) for other in current):
                entry = entry._replace(status=entry.status or tr("Brought up to date"))
            elif stay.is_provisional and record.id not in as_counted:
                entry = entry._replace(status=entry.status or tr("A log has since given the dates"))
            yield order, entry

    def _repair(self, counted: Repair, stored: Repair, record: Record) -> tuple[_Order, Entry]:
        decision = self._decisions.get(record.id)
        same_visit = record.id in self._same_visits
        if stored.source is Source.JOB_LOG:
            what = tr("Job, same visit") if same_visit else tr("Job")
        elif same_visit:
            what = tr("Repair, same visit")
        else:
            what = tr("Work after final test") if stored.final_test else tr_in("a record", "Repair")
        shown = stored if same_visit else counted
        around = {name for piece in shown.failed for name in self._nesting.around(piece)}
        details = describe_repair(shown, decision.summary if decision else None, self._names, around)
        entry = self._entry(stored.day, f"{what} {decision.number}" if decision else what, details, record)
        entry = entry._replace(person=stored.technician or entry.person, same_visit=same_visit)
        return _Order(stored.day, 1, stored.step, is_repair=True), entry


def _brings_up_to_date(later: Stay, open_stay: Stay) -> bool:
    goes_on = not later.open or later.end > open_stay.end
    return later.start == open_stay.start and later.overlaps(open_stay) and goes_on


def _status(successor: Record) -> str:
    person = successor.person
    if DECISION.holds(successor):
        decision = RecordedDecision.of(successor)
        fate = tr("{fate} by {decision}", fate=how_struck(successor), decision=decision.number)
        return _with_reason(fate, shown_note(decision.summary.correction))
    if WITHDRAWAL.holds(successor) and not (withdrawal := WITHDRAWAL.body(successor)).settles_conflict:
        return _with_reason(
            tr("Withdrawn by {person}", person=person) if person else tr("Withdrawn"),
            shown_note(withdrawal.reason, MOVED_TO),
        )
    return tr("Conflict settled by {person}", person=person) if person else tr("Conflict settled")


def _with_reason(fate: str, reason: str) -> str:
    return (
        tr_in("a record and its details", "{name}: {details}", name=fate, details=reason) if reason else fate
    )
