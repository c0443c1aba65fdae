"""This finds a type's circulation: whether it runs on advance exchange, and its typical idle days."""

from collections.abc import Iterable
from functools import lru_cache

from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.records.circulation import CIRCULATION, Circulation
from oppmaint_core.history.storage.records import Author, Record, TypeRecords, standing
from oppmaint_core.history.storage.store import Store


def circulation_among(records: Iterable[Record]) -> Circulation | None:
    """Give the statement in force. If two benches made one each, every bench picks the same."""
    heads = standing(CIRCULATION.among(records))
    return CIRCULATION.body(max(heads)) if heads else None


@lru_cache(maxsize=256)
def circulation_in_force(of_type: TypeRecords) -> Circulation | None:
    """Give how a type's units get back to customers: as was stated, or else as its swap lists show."""
    index = index_of(of_type)
    by_swaps = index.fleet_facts.exchange if index.of_subject["swaps"] else None
    return circulation_among(of_type.records) or by_swaps


def circulation_records(
    store: Store, part_number: str, circulation: Circulation, author: Author
) -> list[Record]:
    """Make the record that puts this in force, unless it is in force already. The caller stores it."""
    stored = store.of_kind(CIRCULATION.name, part_number)
    if circulation_among(stored) == circulation:
        return []
    earlier = [record.id for record in standing(stored)]
    return [CIRCULATION.record(author, part_number, "", circulation, earlier, id_from_content=True)]
