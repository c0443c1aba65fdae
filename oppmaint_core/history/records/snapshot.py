"""A snapshot holds a whole decision with its inputs, so that a reprint never changes."""

from collections.abc import Mapping
from datetime import date

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.version import __version__


class Snapshot(ValidatedBody):
    """All that a report shows of a decision, recorded or draft."""

    decision: Decision
    # Revision.label of the unit type.
    revision: str
    # For each piece with an age, where it came from, in words.
    age_sources: Mapping[str, str]
    # Keys of the policy figures that were changed on the bench for this decision.
    changed_policy: tuple[str, ...] = ()
    # The latest time in service as the technician gave it, in words.
    last_stay: str = ""
    # Anything else a reader should know, such as a disputed stay.
    notes: tuple[str, ...] = ()
    technician: str = ""
    # Why the work differs from the advice.
    reason: str = ""
    details: RepairDetails = RepairDetails()
    # The repair's date, if the technician gave one. A recorded decision always has it in its summary.
    day: date | None = None
    program_version: str = __version__


SNAPSHOT = RecordKind("snapshot", Snapshot)
