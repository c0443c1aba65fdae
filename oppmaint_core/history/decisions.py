"""Recorded decisions. A small summary record serves lists; a snapshot record serves reprints."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from oppmaint_core.decision.result import Decision, PricedPlan
from oppmaint_core.errors import StorageError
from oppmaint_core.schema import Frozen
from oppmaint_core.storage.records import Record
from oppmaint_core.storage.store import Store
from oppmaint_core.version import __version__


class Snapshot(Frozen):
    """All that a report shows of a decision, recorded or draft."""

    decision: Decision
    # Revision.label of the unit type.
    revision: str
    # For each component with an age, where it came from, in words.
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
    program_version: str = __version__


class Summary(Frozen):
    day: date
    # Repair.step of this visit.
    step: int
    currency: str
    failed: tuple[str, ...]
    recommended: PricedPlan
    done: PricedPlan
    corrective: PricedPlan
    floor: float
    floor_days: float
    reason: str = ""
    # Why this record replaces an earlier one.
    correction: str = ""
    snapshot_id: str
    # The stay and repair records made with it.
    fact_ids: tuple[str, ...]

    @property
    def overridden(self) -> bool:
        return self.done.replace != self.recommended.replace


@dataclass(frozen=True)
class RecordedDecision:
    """The record's `person` is the technician."""

    record: Record
    summary: Summary

    @classmethod
    def of(cls, record: Record) -> "RecordedDecision":
        return cls(record, Summary.model_validate_json(record.body))

    @property
    def number(self) -> str:
        """Unique without benches having to agree on a counter."""
        return f"{self.summary.day:%y%m%d}-{self.record.id[:6].upper()}"

    def snapshot(self, store: Store) -> Snapshot:
        if (record := store.get(self.summary.snapshot_id)) is None:
            raise StorageError(
                f"The details of decision {self.number} have not reached this bench. Sync again."
            )
        return Snapshot.model_validate_json(record.body)
