"""How the units of a type get back to customers is stored here, as a record that every bench shares."""

from collections.abc import Iterable

from oppmaint_core.history.records.circulation import CIRCULATION, Circulation
from oppmaint_core.history.storage.records import Author, Record, standing
from oppmaint_core.history.storage.store import Store


def circulation_among(records: Iterable[Record]) -> Circulation | None:
    """Give the statement in force. If two benches made one each, every bench picks the same."""
    heads = standing(CIRCULATION.among(records))
    return CIRCULATION.body(max(heads)) if heads else None


def stated_circulation(store: Store, part_number: str) -> Circulation | None:
    """Give how a type's units get back to customers, or None if nobody has said."""
    return circulation_among(store.of_kind(CIRCULATION.name, part_number))


def circulation_records(
    store: Store, part_number: str, circulation: Circulation, author: Author
) -> list[Record]:
    """Make the record that puts this in force, unless it is in force already. The caller stores it."""
    stored = store.of_kind(CIRCULATION.name, part_number)
    if circulation_among(stored) == circulation:
        return []
    earlier = [record.id for record in standing(stored)]
    return [CIRCULATION.record(author, part_number, "", circulation, earlier, id_from_content=True)]
