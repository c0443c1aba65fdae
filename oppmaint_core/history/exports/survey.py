"""A survey compares a type's exports over all its units, and stores what that shows as records.

It shows which exports are of one log, which are extracts, and whether the job log begins late. The rule needs
all three, but sees only one unit at a time. An import finds them while it compares its files with what is on
file. After a sync or an undo they are looked for here, so that neither the PC nor the order makes a
difference.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date

from oppmaint_core.history.exports.claims import Absence, read_claims
from oppmaint_core.history.exports.extracts import find_extracts
from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.exports.late_start import find_late_start, first_run, late_start_on
from oppmaint_core.history.exports.logs import has_several_logs, meetings, new_links
from oppmaint_core.history.exports.rule import claims_that_count
from oppmaint_core.history.records.imports import IMPORT, UNDO
from oppmaint_core.history.records.listing import (
    SURVEY_KINDS,
    Extract,
    LateStart,
    Listing,
    SameLog,
    first_day,
)
from oppmaint_core.history.storage.records import Author, Record, TypeRecords, UnitRecords
from oppmaint_core.history.storage.store import Store

Surveyed = SameLog | Extract | LateStart


def survey_records(found: Iterable[Surveyed], part_number: str, author: Author) -> list[Record]:
    return [SURVEY_KINDS[type(x)].record(author, part_number, "", x, id_from_content=True) for x in found]


def survey_arrivals(store: Store) -> None:
    """Survey each type of which an import was undone, or two were made in ignorance of each other."""
    bookmark, position = store.bookmark("survey"), store.position()
    arrivals = store.arrivals(bookmark.value or 0, position)
    ids = [arrival.id for arrival in arrivals if arrival.kind in (IMPORT.name, UNDO.name)]
    unforeseen = (record for record in store.get_many(ids) if _is_unforeseen(store, record))
    for part_number in sorted({record.part_number for record in unforeseen}):
        for survey in (_links, extracts_and_late_start):  # the second goes by the logs that the first joins
            if found := list(survey(store, part_number, store.of_type(part_number))):
                store.add(survey_records(found, part_number, Author("", "")))
    store.move_bookmark(bookmark, position)


def _is_unforeseen(store: Store, record: Record) -> bool:
    """An import's number is one more than any on file, so two of one number did not know of each other."""
    if UNDO.holds(record):
        return True
    numbers = Counter(made.number for made in index_of(store.of_type(record.part_number)).imports)
    return numbers[IMPORT.body(record).number] > 1


def _links(store: Store, part_number: str, of_type: TypeRecords) -> Iterator[Surveyed]:
    if has_several_logs(index := index_of(of_type)):
        met = {exports for records in store.each_unit(part_number) for exports in meetings(records)}
        yield from new_links(index, sorted(met))


def extracts_and_late_start(store: Store, part_number: str, of_type: TypeRecords) -> Iterator[Surveyed]:
    """Read every unit of a type. `of_type` may hold records that are not stored yet."""
    index, absences, runs = index_of(of_type), list[Absence](), []
    for records in store.each_unit(part_number):
        unit = claims_that_count(UnitRecords(records, of_type))
        absences += unit.absences
        runs.append(first_run(unit))

    def days_of(listing: Listing) -> Iterator[date]:
        claims = (c for records in store.each_unit(part_number) for c in read_claims(records, index).standing)
        return (first_day(claim.fact) for claim in claims if claim.listers & index.bits[listing.id])

    yield from find_extracts(index, absences, days_of)
    if day := find_late_start(index, runs):
        yield late_start_on(day, index)
