"""A fingerprint tells, without reading a type's history, whether that history has changed."""

from datetime import date
from typing import NamedTuple

from oppmaint_core.history.records.imports import IMPORT
from oppmaint_core.history.storage.store import Store

# The kinds of record on which ages and returns depend. A weekly import that brings no news adds none of them.
_HISTORY = ("stay", "repair", "sale", "withdrawal", "undo", "circulation")


class Fingerprint(NamedTuple):
    """Compare two of these from one PC. Only `known_until` changes in a week in which nothing happened."""

    # How many records of history the type has. Corrections add to it too.
    records: int
    checksum: int
    # The day until which units in service are known to have run.
    known_until: date | None


def fingerprint(store: Store, part_number: str) -> Fingerprint:
    """Sum up the history of one type. Its revisions and its decisions' papers are no part of that."""
    days = (each.as_of for each in IMPORT.bodies(store.of_kind(IMPORT.name, part_number)))
    return Fingerprint(*store.tally_of_kinds(_HISTORY, part_number), max(filter(None, days), default=None))
