"""A unit's records as lines that a person can read, corrected ones included."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions import RecordedDecision
from oppmaint_core.history.lives import Life
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.records.decision import DECISION
from oppmaint_core.records.repair import Repair, recorded_repairs
from oppmaint_core.records.stay import Stay, recorded_stays
from oppmaint_core.records.withdrawal import WITHDRAWAL
from oppmaint_core.storage.records import Record

LOGBOOK_HEADERS = ("Date", "Record", "Details", "By", "Status")


class Entry(NamedTuple):
    day: date
    what: str
    details: str
    record: Record
    # Why it no longer counts; empty while it does.
    status: str
    # The decision that a bench repair or stay belongs to.
    decision: RecordedDecision | None

    def cells(self) -> tuple[str, ...]:
        return str(self.day), self.what, self.details, self.record.person, self.status


class _Order(NamedTuple):
    """Where an entry stands in the logbook."""

    day: date
    # A dated stay that starts on a day comes after that day's visits to the bench.
    after_visits: bool
    visit: int
    # The running time that was entered at a visit comes before that visit's repair.
    is_repair: bool
    # A corrected entry comes before its correction.
    counts: bool


def logbook(unit_type: UnitType, records: Sequence[Record]) -> list[Entry]:
    """List the stays and repairs among one unit's records, oldest first."""
    successors = {old: record for record in records for old in record.supersedes}
    decisions = [RecordedDecision.of(record) for record in DECISION.among(records)]
    decision_of = {fact: decision for decision in decisions for fact in decision.summary.fact_ids}
    stays = recorded_stays(records)
    current_stays = [stay for stay, record in stays if record.id not in successors]
    entries: list[tuple[_Order, Entry]] = []
    for stay, record in stays:
        decision, status = decision_of.get(record.id), _status(successors.get(record.id))
        if stay.open and any(_brings_up_to_date(other, stay) for other in current_stays):
            status = status or "Brought up to date"
        dated = stay.days is None
        day, visit = (stay.start, 0) if dated else (stay.end, stay.step)
        entry = Entry(day, "In service", describe_stay(stay), record, status, decision)
        entries.append((_Order(day, dated, visit, is_repair=False, counts=not status), entry))
    for repair, record in recorded_repairs(records):
        decision, status = decision_of.get(record.id), _status(successors.get(record.id))
        what = f"Repair {decision.number}" if decision else "Repair"
        entry = Entry(
            repair.day, what, _describe_repair(unit_type, repair, decision), record, status, decision
        )
        entries.append((_Order(repair.day, False, repair.step, is_repair=True, counts=not status), entry))
    return [entry for _, entry in sorted(entries, key=lambda pair: pair[0])]


def _brings_up_to_date(later: Stay, open_stay: Stay) -> bool:
    return (
        later.start == open_stay.start
        and later.overlaps(open_stay)
        and (not later.open or later.end > open_stay.end)
    )


def _status(successor: Record | None) -> str:
    if successor is None:
        return ""
    if DECISION.holds(successor):
        decision = RecordedDecision.of(successor)
        return f"Corrected by {decision.number}: {decision.summary.correction}"
    if WITHDRAWAL.holds(successor):
        return f"Withdrawn by {successor.person}: {WITHDRAWAL.body(successor).reason}"
    return f"Settled by {successor.person}"


def describe_stay(stay: Stay) -> str:
    length = fmt.count(round(stay.length), "day")
    if stay.days is not None:
        return f"{length} run between {stay.start} and {stay.end}"
    return f"{stay.start} to {stay.end}{' and still in service' if stay.open else ''} ({length})"


def describe_life(life: Life) -> str:
    age = "an unknown age" if life.age is None else f"{fmt.count(round(life.age), 'day')} of age"
    ending = {"failed": f"Failed on {life.until}", "preventive": f"Replaced while working on {life.until}"}
    start = life.source() or "Fitted before the records begin"
    return f"{start}. {ending.get(life.ending, 'Still fitted,')} at {age}."


def _describe_repair(unit_type: UnitType, repair: Repair, decision: RecordedDecision | None) -> str:
    ids, components = unit_type.current_ids(), unit_type.by_id()

    def names(stored: Iterable[str]) -> str:
        return ", ".join(components[ids[n.casefold()]].label if n.casefold() in ids else n for n in stored)

    parts = {
        "Failed": names(repair.failed),
        "Preventive": names(repair.preventive),
        "Ages given": fmt.count(len(repair.ages), "component") if repair.ages else "",
        "Differs from the advice": decision.summary.reason
        if decision and decision.summary.overridden
        else "",
    }
    return ". ".join(f"{what}: {text}" for what, text in parts.items() if text) or "Nothing replaced"
