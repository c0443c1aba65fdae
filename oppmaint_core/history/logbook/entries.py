"""A unit's records as lines that a person can read, corrected ones included."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.decisions.listed_decision import how_struck
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.decision import DECISION
from oppmaint_core.history.records.details import OUTCOME_LABELS
from oppmaint_core.history.records.repair import Repair, recorded_repairs
from oppmaint_core.history.records.sale import SALE
from oppmaint_core.history.records.stay import STAY, Stay, recorded_stays
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.history.units.lives import Life
from oppmaint_core.history.units.timeline import SAME_VISIT, Timeline

LOGBOOK_HEADERS = ("Date", "Record", "Details", "By", "Status")


class Entry(NamedTuple):
    """One line of the logbook."""

    day: date
    what: str
    details: str
    record: Record
    person: str
    # Why it no longer counts; empty while it does.
    status: str = ""
    # The decision that a bench repair or stay belongs to.
    decision: RecordedDecision | None = None
    # A time in service that follows from a job log's dates. `record` is the job or sale that began it.
    derived: bool = False

    @property
    def struck(self) -> bool:
        """Tell whether it was overruled. A log's job that the bench has recorded too is no mistake."""
        return self.status not in ("", SAME_VISIT)

    def cells(self) -> tuple[str, ...]:
        return str(self.day), self.what, self.details, self.person, self.status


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


def logbook(timeline: Timeline, records: Sequence[Record]) -> list[Entry]:
    """List the sales, times in service and repairs among one unit's records, oldest first."""
    book = _Logbook(timeline, records)
    entries = [*book.sales(), *book.stays(), *book.repairs()]
    return [entry for _, entry in sorted(entries, key=lambda pair: pair[0])]


class _Logbook:
    def __init__(self, timeline: Timeline, records: Sequence[Record]) -> None:
        self._timeline, self._records = timeline, records
        self._names = PartNames(timeline.unit_type)
        decisions = map(RecordedDecision.of, DECISION.among(records))
        self._decisions = {fact: decision for decision in decisions for fact in decision.summary.fact_ids}
        # By id, why each record no longer counts.
        self._statuses = timeline.not_counted | {
            old: _status(new) for new in records for old in new.supersedes
        }

    def _entry(self, day: date, what: str, details: str, record: Record) -> Entry:
        status, decision = self._statuses.get(record.id, ""), self._decisions.get(record.id)
        return Entry(day, what, details, record, record.person, status, decision)

    def sales(self) -> Iterator[tuple[_Order, Entry]]:
        for record in SALE.among(self._records):
            entry = self._entry(SALE.body(record).day, "Sold", "First shipped, as new", record)
            yield _Order(entry.day, False, 0, is_repair=False, counts=not entry.status), entry

    def stays(self) -> Iterator[tuple[_Order, Entry]]:
        stored, counted = recorded_stays(self._records), self._timeline.in_service.stays
        derived = [entry for entry in counted if not STAY.holds(entry.record)]
        current = [stay for stay, record in (*stored, *derived) if record.id not in self._statuses]
        counted_ids = {record.id for _, record in counted}
        for stay, record in (*stored, *derived):
            dated = stay.days is None
            day, visit = (stay.start, 0) if dated else (stay.end, stay.step)
            entry = self._entry(day, "In service", describe_stay(stay), record)
            if not STAY.holds(record):
                entry = entry._replace(status="", decision=None, derived=True)
            elif stay.open and any(_brings_up_to_date(other, stay) for other in current):
                entry = entry._replace(status=entry.status or "Brought up to date")
            elif stay.is_provisional and record.id not in counted_ids:
                entry = entry._replace(status=entry.status or "A log has since given the dates")
            yield _Order(day, dated, visit, is_repair=False, counts=not entry.status), entry

    def repairs(self) -> Iterator[tuple[_Order, Entry]]:
        # The timeline's version of a bench repair may have gained a job number and a fault from a log.
        from_bench = {record.id: repair for repair, record in self._timeline.repairs if repair.step}
        for stored, record in recorded_repairs(self._records):
            repair, decision = from_bench.get(record.id, stored), self._decisions.get(record.id)
            what = "Job" if repair.from_job_log else "Final test" if repair.final_test else "Repair"
            what = f"{what} {decision.number}" if decision else what
            entry = self._entry(repair.day, what, self._describe(repair, decision), record)
            if entry.status == SAME_VISIT:
                entry = entry._replace(what=f"{what}, same visit")
            entry = entry._replace(person=repair.technician or entry.person)
            yield _Order(repair.day, False, repair.step, is_repair=True, counts=not entry.status), entry

    def _describe(self, repair: Repair, decision: RecordedDecision | None) -> str:
        names, summary = self._names, decision.summary if decision else None
        work = {
            "Parts used" if repair.causes_assumed else "Failed": ", ".join(names.phrases(repair.failed)),
            "Mended": ", ".join(names.phrases(repair.mended)),
            "Preventive": ", ".join(names.phrases(repair.preventive)),
            "Used part fitted": ", ".join(
                f"{names.piece(n)} ({fmt.age(d)})" for n, d in repair.used_ages.items()
            ),
            "Ages given": fmt.count(len(repair.ages), "part") if repair.ages else "",
        }
        particulars = {
            "Differs from the advice": summary.reason if summary and summary.overridden else "",
            "Released under the floor": summary.details.floor_reason if summary else "",
            "Moved from": summary.details.moved_from if summary else "",
            "Job": repair.job,
            "Fault": repair.fault,
            "Shipped": str(repair.shipped or ""),
            "Lots": ", ".join(f"{names.piece(name)} {lot}" for name, lot in repair.lots.items()),
            "Notes": repair.notes,
        }
        sentences = [OUTCOME_LABELS[repair.outcome]] if repair.outcome else []
        sentences += [f"{what}: {text}" for what, text in work.items() if text]
        sentences = sentences or ["Nothing replaced"]
        return ". ".join([*sentences, *(f"{what}: {text}" for what, text in particulars.items() if text)])


def _brings_up_to_date(later: Stay, open_stay: Stay) -> bool:
    return (
        later.start == open_stay.start
        and later.overlaps(open_stay)
        and (not later.open or later.end > open_stay.end)
    )


def _status(successor: Record) -> str:
    by = f" by {successor.person}" if successor.person else ""
    if DECISION.holds(successor):
        decision = RecordedDecision.of(successor)
        return f"{how_struck(successor)} by {decision.number}: {decision.summary.correction}".removesuffix(
            ": "
        )
    if WITHDRAWAL.holds(successor):
        return f"Withdrawn{by}: {WITHDRAWAL.body(successor).reason}"
    return f"Settled{by}"


def describe_stay(stay: Stay) -> str:
    """Word a time in service, with its dates and its length."""
    length = ("about " if stay.estimated else "") + fmt.count(round(stay.length), "day")
    if stay.days is not None:
        return f"{length[0].upper()}{length[1:]} run between {stay.start} and {stay.end}"
    return f"{stay.start} to {stay.end}{' and still in service' if stay.open else ''} ({length})"


def describe_life(life: Life) -> str:
    """Word how one part came into the unit, and what became of it."""
    age = "an unknown age" if life.age is None else f"{fmt.count(round(life.age), 'day')} of age"
    ending = {"failed": f"Failed on {life.until}", "preventive": f"Replaced while working on {life.until}"}
    start = life.source() or "Fitted before the records begin"
    text = f"{start}. {ending.get(life.ending, 'Still fitted,')} at {age}."
    if life.position_assumed or life.maybe_older or life.maybe_younger:
        text += " The log does not say which of the identical pieces was replaced; the oldest was assumed."
    return text
