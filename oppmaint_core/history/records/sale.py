"""A sale is a unit's first shipment, from which it is in service as new."""

from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from oppmaint_core.history.records.kind import RecordKind, parse_body
from oppmaint_core.history.storage.records import Record


@dataclass(frozen=True, slots=True)
class Sale:
    day: date

    def content(self) -> dict[str, Any]:
        return {"day": self.day.isoformat()}

    @classmethod
    def from_json(cls, text: str) -> "Sale":
        return cls(date.fromisoformat(parse_body(text)["day"]))

    def check(self, record: Record) -> None:
        """Reading the body has already checked its date."""


SALE = RecordKind("sale", Sale)


class RecordedSale(NamedTuple):
    sale: Sale
    record: Record
