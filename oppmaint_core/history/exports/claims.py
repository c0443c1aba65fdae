"""This reads a unit's claims: its facts, each with the exports that list it. `rule` then weighs them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from enum import Enum, auto
from functools import reduce
from operator import or_
from typing import NamedTuple

from oppmaint_core.history.exports.index import RELEASE_1, ExportIndex, Exports
from oppmaint_core.history.exports.release_2 import Release2Imports
from oppmaint_core.history.exports.versions import brings_up_to_date, parts_of, stays_withdrawn
from oppmaint_core.history.records.listing import (
    FACT_KINDS,
    ID_IN_TAG,
    ID_OF_TAG,
    LISTING_ENTRY,
    PLAIN_KINDS,
    ROW_LEFT_OUT,
    Fact,
    ListingSubject,
    fact_of,
    last_day,
    subject_of,
)
from oppmaint_core.history.records.repair import RecordedRepair, Repair, Source
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.records import Record, short_hash, superseded_ids

_PLAIN = {kind.name for kind in PLAIN_KINDS.values()}
_LISTED = FACT_KINDS.keys() - _PLAIN


@dataclass(slots=True, eq=False)
class Claim:
    fact: Fact
    record: Record
    subject: ListingSubject
    # The exports that list it. There are none for what a bench recorded.
    listers: Exports


class Rejection(Enum):
    """This says why an imported fact does not count."""

    UNDONE = auto()
    # Another version continues it, as by closing an open job, or says the same.
    UPDATED = auto()
    # A newer export has another version of it.
    CHANGED = auto()
    # A newer and complete export lacks it.
    DROPPED = auto()
    CANCELLED = auto()
    # An equally new export has another version of it, which counts meanwhile.
    RIVAL = auto()
    # A supervisor withdrew an earlier version of it.
    WITHDRAWN = auto()
    # It is a bench's record that came back in OppMaint's own export.
    COPY = auto()


class Loser(NamedTuple):
    fate: Rejection
    # The version that counts in its place, if there is one.
    successor: Claim | None = None


class Dispute(NamedTuple):
    """Equally new exports contradict each other, and a supervisor has to say which is right."""

    counted: Claim
    # None where the other export merely lacks the fact.
    rival: Claim | None
    # The exports on the other side.
    against: Exports


class Absence(NamedTuple):
    """A fact of this day does not count, since these newer and complete exports lack it."""

    day: date
    exports: Exports


@dataclass(slots=True)
class UnitClaims:
    """These are the facts of one unit. The rule moves those that do not count to `losers`."""

    index: ExportIndex
    release_2: Release2Imports
    standing: list[Claim] = field(default_factory=list)
    # By the id of each record.
    losers: dict[str, Loser] = field(default_factory=dict)
    disputes: list[Dispute] = field(default_factory=list)
    absences: list[Absence] = field(default_factory=list)
    # The exports in which a row of this unit was skipped. They do not count as complete for it.
    incomplete: Exports = 0
    # The ids of what supervisors withdrew. Such a listed fact is removed only after the rule has run, so that
    # the older versions that it replaced do not come back.
    withdrawn: set[str] = field(default_factory=set)

    def reject(self, losers: dict[str, Loser]) -> None:
        if losers:
            self.losers |= losers
            self.standing = [claim for claim in self.standing if claim.record.id not in losers]
            self.disputes = [each for each in self.disputes if each.counted.record.id not in losers]


def is_from_bench(fact: Fact) -> bool:
    if isinstance(fact, Repair):
        return fact.source is Source.BENCH
    return isinstance(fact, Stay) and fact.is_from_bench


def read_claims(records: Sequence[Record], index: ExportIndex) -> UnitClaims:
    """Read a unit's facts, and find which exports list each. Corrected records are left out."""
    listers = index.listers(LISTING_ENTRY.bodies(records))
    unit = UnitClaims(index, Release2Imports(records, index.undone), incomplete=listers.get(ROW_LEFT_OUT, 0))
    by_id: dict[str, Exports] = {}
    for tag, listing in listers.items():  # one fact may have a tag with its mark, and one without
        by_id[tag[ID_OF_TAG]] = by_id.get(tag[ID_OF_TAG], 0) | listing
    if gone := superseded_ids(records):
        withdrawals = (r for r in WITHDRAWAL.among(records) if not WITHDRAWAL.body(r).settles_conflict)
        unit.withdrawn = superseded_ids(withdrawals)
    for record in records:
        if record.kind in _PLAIN and record.id not in gone:
            # Settling a conflict stores the kept side again. That copy inherits the original's exports.
            inherited = reduce(or_, (by_id.get(old[ID_IN_TAG], 0) for old in record.supersedes), 0)
            _take_plain(unit, record, inherited)
        elif record.kind in _LISTED and (record.id not in gone or record.id in unit.withdrawn):
            if exports := by_id.get(record.id[ID_IN_TAG]):
                unit.standing.append(_listed(record, exports, index))
            else:
                unit.losers[record.id] = Loser(Rejection.UNDONE)
    if unit.release_2.entries:
        _count_each_old_job_once(unit)
    return unit


def _listed(record: Record, exports: Exports, index: ExportIndex) -> Claim:
    fact = index.renames.applied(fact_of(record))
    if isinstance(fact, Stay) and fact.end == date.max:
        # It is known to have gone on until the day of the newest export that lists it.
        fact = replace(fact, end=max(fact.start, index.day_of(exports)))
    return Claim(fact, record, subject_of(fact), exports)


def _take_plain(unit: UnitClaims, record: Record, inherited: Exports) -> None:
    """Take in a record of the bench, or one that an earlier release imported."""
    if unit.release_2.was_undone(record):
        unit.losers[record.id] = Loser(Rejection.UNDONE)
    elif unit.release_2.was_dropped(record):
        unit.losers[record.id] = Loser(Rejection.DROPPED)
    else:
        subject = subject_of(fact := fact_of(record))
        if isinstance(fact, Repair) and fact.shipped and not (parts_of(fact) or fact.outcome or fact.finding):
            fact.finding = "no fault"  # this is how release 2 read a finished job with no parts
        ids = (short_hash(f"{entry.import_id} {subject}") for entry in unit.release_2.having(record))
        exports = 0 if is_from_bench(fact) else unit.index.named(ids) or inherited or RELEASE_1
        unit.standing.append(
            Claim(unit.index.renames.applied(fact) if exports else fact, record, subject, exports)
        )


def _count_each_old_job_once(unit: UnitClaims) -> None:
    """Keep one version of each job that release 2 imported in several, by that release's rule."""
    old = {claim.record.id: claim for claim in unit.standing if claim.record.kind in _PLAIN}
    jobs = [
        RecordedRepair(c.fact, c.record)
        for c in old.values()
        if isinstance(c.fact, Repair) and c.subject == "jobs"
    ]
    for counted, rival in unit.release_2.rival_jobs(jobs):
        winner, loser = old[counted.record.id], old[rival.record.id]
        agreed = brings_up_to_date(counted.repair, rival.repair)
        unit.reject({rival.record.id: Loser(Rejection.UPDATED if agreed else Rejection.RIVAL, winner)})
        if not agreed:
            unit.disputes.append(Dispute(winner, loser, loser.listers))


def reject_what_people_overruled(unit: UnitClaims, records: Sequence[Record]) -> None:
    """Leave out withdrawn facts and their later versions, and copies of the bench's own records."""
    listed = [claim for claim in unit.standing if claim.record.kind in _LISTED]
    if unit.withdrawn:
        struck = (record for record in records if record.id in unit.withdrawn and record.kind in FACT_KINDS)
        facts = [unit.index.renames.applied(fact) for fact in map(fact_of, struck) if not is_from_bench(fact)]
        again = [
            c for c in listed if any(subject_of(f) == c.subject and stays_withdrawn(c.fact, f) for f in facts)
        ]
        unit.reject(
            dict.fromkeys([*unit.withdrawn, *(c.record.id for c in again)], Loser(Rejection.WITHDRAWN))
        )
        unit.disputes = [d for d in unit.disputes if not (d.rival and d.rival.record.id in unit.withdrawn)]
        for name in unit.withdrawn:  # the withdrawal itself says what became of these
            del unit.losers[name]
    if copies := [claim for claim in listed if is_from_bench(claim.fact)]:
        originals = {_visit(fact_of(record)) for record in records if record.kind in _PLAIN}
        unit.reject({c.record.id: Loser(Rejection.COPY) for c in copies if _visit(c.fact) in originals})


def _visit(fact: Fact) -> tuple[object, ...]:
    return (type(fact), last_day(fact), fact.step) if isinstance(fact, Repair | Stay) else ()
