"""A type record holds one revision of a unit type, and supersedes the revision before it."""

from typing import Any

from pydantic import StrictInt

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.history.storage.records import Record
from oppmaint_core.i18n import tr
from oppmaint_core.model.type_file import unit_type_from
from oppmaint_core.model.unit_type import UnitType


class TypeRevision(ValidatedBody):
    number: StrictInt
    note: str
    # The keys of the type's file. Validating them is slow, so that waits until the type is needed.
    type: dict[str, Any]

    def unit_type(self, record: Record) -> UnitType:
        """Read the type. It has its record's part number, which may have been put right since."""
        source = tr("Stored type {type}", type=record.part_number)
        return unit_type_from({**self.type, "part_number": record.part_number}, source)

    def check(self, record: Record) -> None:
        self.unit_type(record)


TYPE = RecordKind("type", TypeRevision, of_one_unit=False)
