"""This lists the units that a type has on file.

The store keeps every record, also those of an import that was undone or cut short. A unit that has no others
is not on file.
"""

from oppmaint_core.history.exports.index import index_of
from oppmaint_core.history.records.listing import LISTING_ENTRY, PLAIN_KINDS
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.history.storage.store import Store


def unit_keys(store: Store, part_number: str) -> set[str]:
    """Give the key of each unit's serial. Records are read only for units that may not be on file."""
    index = index_of(store.of_type(part_number))
    counting = {listing.key for listing in index.listings}
    # An entry against a base that was undone may say no more than that the unit is gone.
    exports = [each.key for each in index.listings if not each.base or each.base in counting]
    keys = store.serial_keys_with([LISTING_ENTRY.name], part_number, having=("listing", exports))
    keys |= store.serial_keys_with([kind.name for kind in PLAIN_KINDS.values()], part_number)
    for records in store.of_units(
        part_number, [key for key in store.serial_keys(part_number) if key not in keys]
    ):
        # An export that counts may have taken the unit over from one that was undone.
        if any(index.listers(LISTING_ENTRY.bodies(records)).values()):
            keys.add(serial_key(records[0].serial))
    return keys
