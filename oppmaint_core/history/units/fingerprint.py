"""A fingerprint tells, without reading a type's history, whether that history has changed."""

from datetime import date
from typing import NamedTuple

from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.records.circulation import CIRCULATION
from oppmaint_core.history.records.imports import UNDO
from oppmaint_core.history.records.listing import CHOICE, FACT_KINDS, LISTING_ENTRY, SURVEY_KINDS
from oppmaint_core.history.records.withdrawal import WITHDRAWAL
from oppmaint_core.history.storage.store import Store

# The kinds of record on which ages and returns depend. A weekly import that brings no news adds none of them.
_HISTORY = (
    *FACT_KINDS,
    *(kind.name for kind in (LISTING_ENTRY, *SURVEY_KINDS.values(), CHOICE, WITHDRAWAL, UNDO, CIRCULATION)),
)


class Fingerprint(NamedTuple):
    """Two fingerprints compare only on one PC. In a week with no news, only `known_until` changes."""

    # How many records of history the type has. Corrections add to it too.
    records: int
    checksum: int
    # The day until which units in service are known to have run.
    known_until: date | None


def fingerprint(store: Store, part_number: str) -> Fingerprint:
    """Sum up the history of one type. Its revisions and its decisions' papers are no part of that."""
    index = index_of(store.of_type(part_number))
    count, checksum = store.tally_of_kinds(_HISTORY, part_number)
    # An export can also drop a fact, or move the start of the log, without differing from the one before.
    effects = (made.counts.get("dropped", 0) + made.counts.get("changed", 0) for made in index.imports)
    watched = {listing.failures_from.toordinal() for listing in index.listings if listing.failures_from}
    day = max(coverage_of(index).until or date.min, index.day_of(index.of_subject["stays"]))
    return Fingerprint(count, checksum + sum(effects) + sum(watched), None if day == date.min else day)
