"""A withdrawal strikes out the records that it supersedes. They stay visible."""

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody

# The reason begins with these words if a conflict was settled. They are a code, and are never translated.
CONFLICT_SETTLED = "Conflict settled"


class Withdrawal(ValidatedBody):
    reason: str

    @property
    def settles_conflict(self) -> bool:
        """Tell whether it only chose between two versions of a fact, and does not deny the fact itself."""
        return self.reason.startswith(CONFLICT_SETTLED)


WITHDRAWAL = RecordKind("withdrawal", Withdrawal)
