"""A sale is a unit's first shipment or start-up, from which it is in service as new."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from oppmaint_core.history.records.kind import DataclassBody, RecordKind
from oppmaint_core.history.storage.records import Record


@dataclass(frozen=True, slots=True)
class Sale(DataclassBody):
    day: date
    # What else the list says of the unit, such as its site or revision, by the name of the column.
    traits: Mapping[str, str] = field(default_factory=dict, hash=False)
    # The day on which it was taken out of service for good. It goes only into the import's figures.
    retired: date | None = None


SALE = RecordKind("sale", Sale)


class RecordedSale(NamedTuple):
    sale: Sale
    record: Record
