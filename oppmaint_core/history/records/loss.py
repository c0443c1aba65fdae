"""A loss notes that records of a unit went missing from a database, and that no backup had them."""

from collections.abc import Sequence

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.history.storage.ledger import ID_PREFIX
from oppmaint_core.history.storage.records import Record


class Loss(ValidatedBody):
    # The beginning of each missing record's id.
    ids: tuple[str, ...]


LOSS = RecordKind("loss", Loss, of_one_unit=False)


def noted_as_lost(records: Sequence[Record]) -> set[str]:
    """Give the beginning of each id that a loss among the records names."""
    return {prefix for loss in LOSS.bodies(records) for prefix in loss.ids}


def still_lost(records: Sequence[Record]) -> int:
    """Count the lost records of one unit that no sync or import has brought back."""
    lost = noted_as_lost(records)
    return len(lost.difference(record.id[:ID_PREFIX] for record in records)) if lost else 0
