"""This finds what only all of a type's units together can show: a late start, and the usual idle days.

Both are worked out anew from all the exports whenever those change, so that their order makes no difference.

A job log starts late if it begins long after the first units, whose early repairs are then missing. The
Nelson-Aalen estimate of the hazard of a first return, by the unit's age, is taken from the time that the log
covers. It gives the number of units that should have come back before the log's first job. None did.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from itertools import accumulate, pairwise
from statistics import median_low
from typing import NamedTuple

from oppmaint_core.history.exports.claims import UnitClaims
from oppmaint_core.history.exports.index import ExportIndex, index_of
from oppmaint_core.history.exports.itineraries import Itinerary
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.records.circulation import MOST_TYPICAL_DAYS, USUAL_EXCHANGE, Circulation
from oppmaint_core.history.records.listing import FLEET_FACTS, FleetFacts, TagMark
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store

# If this many returns are expected, the Poisson chance of seeing none is about one in a thousand.
_MOST_EXPECTED = 7
_QUIET_START_DAYS = 365
_FEWEST_TIMES = 10
# Python 3.11 is slow to look up a member of an enum.
_SOLD, _REMOVED, _JOB, _INSTALLED = TagMark.SOLD, TagMark.REMOVED, TagMark.JOB, TagMark.INSTALLED
_JOBS = (TagMark.JOB, TagMark.UNREPAIRED)


class FirstRun(NamedTuple):
    """These are the days of a unit's first shipment and of its first job, where it has them."""

    sold: date | None
    back: date | None


def first_run(unit: UnitClaims) -> FirstRun:
    sales = (claim.fact.day for claim in unit.standing if isinstance(claim.fact, Sale))
    jobs = (c.fact.day for c in unit.standing if c.subject == "jobs" and isinstance(c.fact, Repair))
    return FirstRun(min(sales, default=None), min(jobs, default=None))


def find_fleet_facts(index: ExportIndex, itineraries: Iterable[Itinerary]) -> FleetFacts:
    """Work out one type's facts from its own units. `with_late_starts` then adds what other types show."""
    runs, transit, shelf = list[FirstRun](), list[int](), list[int]()
    for itinerary in itineraries:
        sold = back = None
        for step in reversed(itinerary):
            if step.mark in _JOBS:
                back = step.day
            elif step.mark is _SOLD:
                sold = step.day
        runs.append(FirstRun(sold, back))
        for one, then in pairwise(itinerary) if index.of_subject["swaps"] else ():
            if one.mark is _REMOVED and then.mark in _JOBS:
                transit.append((then.day - one.day).days)
            elif one.mark is _JOB and then.mark is _INSTALLED and one.end <= then.day:
                shelf.append((then.day - one.end).days)
    exchange = Circulation(
        exchange=True,
        transit_days=_typical(transit, USUAL_EXCHANGE.transit_days),
        shelf_days=_typical(shelf, USUAL_EXCHANGE.shelf_days),
    )
    first_sale = min((run.sold for run in runs if run.sold), default=date.max)
    begins = min((run.back for run in runs if run.back), default=date.min)
    begins = min([begins, *(each.first for each in index.each(index.of_subject["jobs"]))])
    has_new_logs = (index.of_subject["jobs"] | index.of_subject["sales"]) & index.of_this_release
    until = coverage_of(index).until
    if not has_new_logs or not until or (begins - first_sale).days <= _QUIET_START_DAYS:
        return FleetFacts(exchange=exchange)
    is_late = _expected_before(runs, begins, until) >= _MOST_EXPECTED
    return FleetFacts(exchange=exchange, quiet_start=(first_sale, begins), lacks_jobs=is_late)


def _typical(days: Sequence[int], otherwise: int) -> int:
    return min(median_low(days), MOST_TYPICAL_DAYS) if len(days) >= _FEWEST_TIMES else otherwise


def _expected_before(units: Sequence[FirstRun], begins: date, until: date) -> float:
    """Give the number of units that should have come back before a log `begins`."""
    runs = [(sold, back) for sold, back in units if sold and sold <= (back or until)]
    unwatched = [(begins - sold).days for sold, _ in runs if sold < begins]
    entries = sorted(max(0, (begins - sold).days) for sold, _ in runs)
    exits = sorted(((back or until) - sold).days for sold, back in runs)
    ages = sorted((back - sold).days for sold, back in runs if back and back > begins)
    at_risk = (bisect_right(entries, age) - bisect_left(exits, age) for age in ages)
    hazard = [0.0, *accumulate(1 / count for count in at_risk)]
    return sum(hazard[bisect_left(ages, age)] for age in unwatched)


# By part number: each type's exports as they are about to be, and what they show.
Judged = Mapping[str, tuple[ExportIndex, FleetFacts]]


def with_late_starts(store: Store, judged: Judged) -> dict[str, FleetFacts]:
    """Settle the late starts of these types, and of any others that depend on them.

    A type that is too small to show a late start takes that of the types that share its job log.
    """
    others = {record.part_number for record in store.of_kind(FLEET_FACTS.name)} - judged.keys()
    indexes = ((number, index_of(store.of_type(number))) for number in others)
    types = {number: (index, index.fleet_facts) for number, index in indexes} | dict(judged)
    late_from: dict[tuple[date, date], date] = {}
    for index, facts in types.values():
        for export in _job_exports(index) if facts.lacks_jobs and facts.quiet_start else ():
            assert facts.quiet_start
            late_from[export] = min(facts.quiet_start[1], late_from.get(export, date.max))
    settled = {}
    for number, (index, facts) in types.items():
        first_sale, begins = facts.quiet_start or (date.max, date.min)
        shown = [late_from[export] for export in _job_exports(index) if export in late_from]
        day = begins if facts.lacks_jobs else min(begins, *shown) if shown else date.min
        is_late = (day - first_sale).days > _QUIET_START_DAYS
        settled[number] = facts.model_copy(update={"late_start": day if is_late else None})
    return settled


def _job_exports(index: ExportIndex) -> set[tuple[date, date]]:
    """Name each job export by its day and its last date, which are the same for all the types in it."""
    return {(each.day, each.last) for each in index.each(index.of_subject["jobs"] & index.of_this_release)}


def fleet_fact_records(store: Store, judged: Judged, author: Author) -> list[Record]:
    """Make a record for each type whose fleet facts differ from those on file. The caller stores them."""
    records = []
    for number, facts in with_late_starts(store, judged).items():
        heads = standing(FLEET_FACTS.among(store.of_type(number).records))
        if any(each != facts for each in FLEET_FACTS.bodies(heads) or [FleetFacts()]):
            earlier = [record.id for record in heads]
            records.append(FLEET_FACTS.record(author, number, "", facts, earlier, id_from_content=True))
    return records
