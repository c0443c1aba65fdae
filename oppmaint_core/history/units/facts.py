"""This collects a unit's facts by sort: what the bench recorded, and the imported facts that count."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter

from oppmaint_core.history.exports.circulation import circulation_in_force
from oppmaint_core.history.exports.claims import UnitClaims
from oppmaint_core.history.exports.index import type_records_of
from oppmaint_core.history.exports.periods import CoveredPeriod, coverage_of, stated_watch
from oppmaint_core.history.exports.rule import claims_that_count
from oppmaint_core.history.records.circulation import Circulation, RecordedSwap, Swap
from oppmaint_core.history.records.repair import REPAIR, RecordedRepair, Repair
from oppmaint_core.history.records.sale import RecordedSale, Sale
from oppmaint_core.history.records.stay import STAY, RecordedStay, Stay
from oppmaint_core.history.storage.records import Record

_IN_TIME_ORDER = attrgetter("repair.day", "repair.step", "record.id")
_NO_EXCHANGE = Circulation()


@dataclass(slots=True)
class Facts:
    stays: list[RecordedStay]
    # In the order in which they happened, the jobs of job logs among them.
    repairs: list[RecordedRepair]
    sales: list[RecordedSale]
    swaps: list[RecordedSwap]
    # How the exports were weighed, and why any imported fact does not count.
    claims: UnitClaims
    circulation: Circulation
    # A unit that a job log or sales list has shipped is known to have run until this day.
    until: date | None
    # The days before which the job log, and the table of stays or events, record no failures.
    jobs_watched_from: date | None
    stays_watched_from: date | None
    # The time that the swap lists cover.
    swap_period: CoveredPeriod | None

    def is_from_release_1(self, record: Record) -> bool:
        """Tell, of a fact that is not the bench's, whether release 1 imported it."""
        return record.kind in (REPAIR.name, STAY.name) and not self.claims.release_2.brought(record)


def facts_of(records: Sequence[Record]) -> Facts:
    """Read the facts from all the records of one unit, as the store gives them."""
    claims = claims_that_count(records)
    coverage = coverage_of(claims.index)
    release_2 = claims.release_2
    stays, repairs, sales, swaps = [], [], [], []
    tables = 0
    for claim in claims.standing:
        if isinstance(fact := claim.fact, Repair):
            repairs.append(RecordedRepair(fact, claim.record))
        elif isinstance(fact, Stay):
            stays.append(RecordedStay(fact, claim.record))
            tables |= claim.listers
        elif isinstance(fact, Sale):
            sales.append(RecordedSale(fact, claim.record))
        elif isinstance(fact, Swap):
            swaps.append(RecordedSwap(fact, claim.record))
    return Facts(
        stays,
        sorted(repairs, key=_IN_TIME_ORDER),
        sales,
        swaps,
        claims,
        circulation_in_force(type_records_of(records)) or _NO_EXCHANGE,
        coverage.until if coverage.is_current else release_2.until or coverage.until,
        coverage.watched_from or release_2.watched_from,
        stated_watch(claims.index, claims.index.same_log(tables)),
        coverage.swaps,
    )
