"""A renumbering gives a unit type another part number. It supersedes the one before it."""

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.history.storage.filing import RENUMBERED
from oppmaint_core.model.fields import Code


class Renumbering(ValidatedBody):
    part_number: Code


RENUMBERING = RecordKind(RENUMBERED, Renumbering, of_one_unit=False)
