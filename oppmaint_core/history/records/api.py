"""This is what the window may use of this package, for the bodies of records."""

from oppmaint_core.history.records.details import (
    OUTCOME_LABELS,
    WORK_DONE,
    FinalTest,
    Measurement,
    VisitOutcome,
    limits_text,
)
from oppmaint_core.history.records.own_notes import AS_ORDERED, USUAL_REASONS, shown_note, stored_reason
from oppmaint_core.history.records.snapshot import Snapshot

__all__ = [
    "AS_ORDERED",
    "OUTCOME_LABELS",
    "USUAL_REASONS",
    "WORK_DONE",
    "FinalTest",
    "Measurement",
    "Snapshot",
    "VisitOutcome",
    "limits_text",
    "shown_note",
    "stored_reason",
]
