"""A withdrawal strikes out the records that it supersedes. They stay visible."""

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class Withdrawal(ValidatedBody):
    reason: str


WITHDRAWAL = RecordKind("withdrawal", Withdrawal)
