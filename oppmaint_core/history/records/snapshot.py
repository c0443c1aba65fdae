"""A snapshot holds a whole decision with its inputs, and the papers that were signed for it."""

from collections.abc import Mapping
from datetime import date
from typing import Self

from pydantic import Field

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.formats.packed_documents import unpack_documents
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.kind import RecordKind, ValidatedBody
from oppmaint_core.history.storage.records import Record
from oppmaint_core.schema import Frozen
from oppmaint_core.version import __version__


class SignedPapers(Frozen):
    """A decision's printed documents, in the words and the language that they had when it was recorded."""

    # The documents by their names, as `pack_documents` writes them.
    packed: str
    # The ids of the visit's earlier decisions, whose work the customer's copy lists too.
    earlier: tuple[str, ...] = ()


class Snapshot(ValidatedBody):
    """All that a report shows of a decision, recorded or draft."""

    decision: Decision
    # Revision.label of the unit type.
    revision: str
    # Keys of the policy figures that were changed on the bench for this decision.
    changed_policy: tuple[str, ...] = ()
    technician: str = ""
    # Why the work differs from the advice.
    reason: str = ""
    details: RepairDetails = RepairDetails()
    # The repair's date, if the technician gave one. A recorded decision always has it in its summary.
    day: date | None = None
    program_version: str = __version__
    # None in a draft, and in the decisions of releases 1 and 2.
    signed: SignedPapers | None = None

    # The next three are words for the papers. Releases 1 and 2 stored them, in English.
    # Where the age of each piece came from.
    age_sources: Mapping[str, str] = {}
    # The latest time in service, as the technician gave it.
    last_stay: str = ""
    # Anything else that a reader should know, such as a disputed stay.
    notes: tuple[str, ...] = ()
    # What the work order tells the technician to look for. It is stored only in that paper.
    to_check: tuple[str, ...] = Field(default=(), exclude=True)

    def with_signed(self, papers: SignedPapers) -> Self:
        """Give the snapshot as it is stored. Its words are then in the papers, and nowhere else."""
        return self.model_copy(update={"signed": papers, "age_sources": {}, "last_stay": "", "notes": ()})

    def check(self, record: Record) -> None:
        if self.signed:
            unpack_documents(self.signed.packed)


SNAPSHOT = RecordKind("snapshot", Snapshot)
