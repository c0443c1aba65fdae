"""A survey compares a type's exports over all its units, and stores the results as records.

It finds which exports are of one log, which are extracts, and the fleet facts. The rule needs all three, but
sees only one unit at a time. An import finds them while it compares its files with what is on file. After a
sync or an undo they are found again here, so that they depend on neither the PC nor the order of imports.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date

from oppmaint_core.history.exports.claims import Absence, read_claims
from oppmaint_core.history.exports.extracts import find_extracts
from oppmaint_core.history.exports.fleet_facts import find_fleet_facts, fleet_fact_records
from oppmaint_core.history.exports.index import ExportIndex, Exports, index_of
from oppmaint_core.history.exports.itineraries import itineraries_of, tags_of_old_facts
from oppmaint_core.history.exports.logs import has_several_logs, meetings, new_links
from oppmaint_core.history.exports.rule import claims_that_count
from oppmaint_core.history.records.imports import IMPORT, UNDO
from oppmaint_core.history.records.listing import (
    LISTING_ENTRY,
    SURVEY_KINDS,
    Extract,
    FleetFacts,
    Listing,
    SameLog,
    first_day,
)
from oppmaint_core.history.storage.records import Author, Record, TypeRecords, UnitRecords
from oppmaint_core.history.storage.store import Store

Surveyed = SameLog | Extract


def survey_records(found: Iterable[Surveyed], part_number: str, author: Author) -> list[Record]:
    return [SURVEY_KINDS[type(x)].record(author, part_number, "", x, id_from_content=True) for x in found]


def survey_arrivals(store: Store) -> None:
    """Survey each type that has had an undo, or an import made without knowing of another import or undo."""
    bookmark, position = store.bookmark("survey"), store.position()
    arrivals = store.arrivals(bookmark.value or 0, position)
    ids = [arrival.id for arrival in arrivals if arrival.kind in (IMPORT.name, UNDO.name)]
    unforeseen = (record for record in store.get_many(ids) if _is_unforeseen(store, record))
    if part_numbers := sorted({record.part_number for record in unforeseen}):
        store.add(survey(store, dict.fromkeys(part_numbers, ()), Author("", "")))
    store.move_bookmark(bookmark, position)


def add_surveyed(store: Store, records: Sequence[Record]) -> None:
    """Store records together with their survey, so that the next sync does not make it again."""
    bookmark = store.bookmark("survey")
    added = store.add(records)
    if (position := store.position()) == (bookmark.value or 0) + added:  # nothing else has come meanwhile
        store.move_bookmark(bookmark, position)


def _is_unforeseen(store: Store, record: Record) -> bool:
    """Tell whether a record is an undo, or an import that was made without knowing of all that is now here.

    An import's number is one more than any on file, so two of one number did not know of each other.
    """
    if UNDO.holds(record):
        return True
    index = index_of(store.of_type(record.part_number))
    made = IMPORT.body(record)
    return made.undone < len(index.undone) or sum(each.number == made.number for each in index.imports) > 1


def survey(store: Store, coming: Mapping[str, Sequence[Record]], author: Author) -> list[Record]:
    """Survey the types in `coming`, as they will be once its records are stored. This reads every unit."""
    found = list[Record]()
    judged = {}
    for part_number, records in coming.items():
        of_type = TypeRecords((*store.of_type(part_number).records, *records))
        for search in (_links, _extracts):  # the second goes by the logs that the first joins
            new = survey_records(search(store, part_number, of_type), part_number, author)
            found = found + new
            of_type = TypeRecords((*of_type.records, *new))
        index = index_of(of_type)
        judged[part_number] = index, _fleet_facts(store, part_number, index)
    return found + fleet_fact_records(store, judged, author)


def _links(store: Store, part_number: str, of_type: TypeRecords) -> Iterator[Surveyed]:
    if has_several_logs(index := index_of(of_type)):
        met = {
            exports
            for records in store.each_unit(part_number)
            for exports in meetings(UnitRecords(records, of_type))
        }
        yield from new_links(index, sorted(met))


def _extracts(store: Store, part_number: str, of_type: TypeRecords) -> Iterator[Surveyed]:
    index = index_of(of_type)
    absences = list[Absence]()
    for records in store.each_unit(part_number) if index.complete else ():
        absences += claims_that_count(UnitRecords(records, of_type)).absences

    def days_of(listing: Listing) -> Iterator[date]:
        claims = (c for records in store.each_unit(part_number) for c in read_claims(records, index).standing)
        return (first_day(claim.fact) for claim in claims if claim.listers & index.bits[listing.id])

    yield from find_extracts(index, absences, days_of)


def _fleet_facts(store: Store, part_number: str, index: ExportIndex) -> FleetFacts:
    def tags(records: Sequence[Record]) -> dict[str, Exports]:
        old = tags_of_old_facts(records, index) if index.of_release_2 else {}
        return old | index.listers(LISTING_ENTRY.bodies(records))

    return find_fleet_facts(index, itineraries_of(index, map(tags, store.each_unit(part_number))))
