"""Recorded decisions. Each is two records: a small summary for lists, and a bulky snapshot for reprints."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeVar

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.history.records.decision import DECISION, Summary
from oppmaint_core.history.records.snapshot import SNAPSHOT, Snapshot
from oppmaint_core.history.storage.records import Record, standing, superseded_ids
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr


@dataclass(frozen=True)
class RecordedDecision:
    """A decision's record with its summary read. The record's `person` is the technician."""

    record: Record
    summary: Summary

    @classmethod
    def of(cls, record: Record) -> "RecordedDecision":
        return cls(record, DECISION.body(record))

    @property
    def number(self) -> str:
        """Give its printed number, which is unique without benches having to agree on a counter."""
        return f"{self.summary.day:%y%m%d}-{self.record.id[:6].upper()}"

    @property
    def is_rework(self) -> bool:
        """Tell whether it mends what a final test found, so that the unit must be tested again."""
        return self.summary.details.final_test and self.summary.details.outcome == "repaired"

    def require_standing(self, records: Sequence[Record]) -> None:
        """Raise InputError if one of its unit's records has taken this decision's place."""
        if self.record.id in superseded_ids(records):
            raise InputError(
                tr(
                    "Decision {number} has already been corrected, moved or withdrawn. "
                    "Clear the bench, and open the unit again.",
                    number=self.number,
                )
            )

    def snapshot(self, store: Store) -> Snapshot:
        if (record := store.get(self.summary.snapshot_id)) is None:
            raise StorageError(
                tr(
                    "The details of decision {number} have not reached this bench. Sync again.",
                    number=self.number,
                )
            )
        return SNAPSHOT.body(record)


D = TypeVar("D", bound=RecordedDecision)


def standing_decisions(records: Sequence[Record]) -> list[RecordedDecision]:
    """Read the decisions that still count, among all the records of one unit."""
    return [RecordedDecision.of(record) for record in DECISION.among(standing(records))]


def latest_decision(records: Sequence[Record]) -> RecordedDecision | None:
    """Find, among all the records of one unit, the latest decision that still counts."""
    return next(iter(decisions_of_last_visit(records)), None)


def decisions_of_last_visit(records: Sequence[Record]) -> list[RecordedDecision]:
    """List one unit's latest repair and the work after its failed final tests, the latest first."""
    visits = visits_among(standing_decisions(records))
    return visits[-1][::-1] if visits else []


def follows(step: int, earlier: RecordedDecision) -> bool:
    """Tell whether a step comes straight after a decision. A gap means that a repair between is missing."""
    return step <= earlier.summary.step + 1


def visits_among(decisions: Iterable[D]) -> list[list[D]]:
    """Group one unit's decisions by visit, in order. Work after a failed final test joins its repair."""
    visits: list[list[D]] = []
    for each in sorted(decisions, key=lambda each: (each.summary.day, each.summary.step, each.record.id)):
        if visits and each.summary.details.final_test and follows(each.summary.step, visits[-1][-1]):
            visits[-1].append(each)
        else:
            visits.append([each])
    return visits
