"""Recorded decisions. A small summary record serves lists; a snapshot record serves reprints."""

from dataclasses import dataclass

from oppmaint_core.errors import StorageError
from oppmaint_core.records.decision import DECISION, Summary
from oppmaint_core.records.snapshot import SNAPSHOT, Snapshot
from oppmaint_core.storage.records import Record
from oppmaint_core.storage.store import Store


@dataclass(frozen=True)
class RecordedDecision:
    """The record's `person` is the technician."""

    record: Record
    summary: Summary

    @classmethod
    def of(cls, record: Record) -> "RecordedDecision":
        return cls(record, DECISION.body(record))

    @property
    def number(self) -> str:
        """Unique without benches having to agree on a counter."""
        return f"{self.summary.day:%y%m%d}-{self.record.id[:6].upper()}"

    def snapshot(self, store: Store) -> Snapshot:
        if (record := store.get(self.summary.snapshot_id)) is None:
            raise StorageError(
                f"The details of decision {self.number} have not reached this bench. Sync again."
            )
        return SNAPSHOT.body(record)
