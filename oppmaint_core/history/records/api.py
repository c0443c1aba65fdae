"""This is what the window may use of this package, for the bodies of records."""

from oppmaint_core.history.records.details import OUTCOME_LABELS, WORK_DONE, FinalTest, Measurement, Outcome
from oppmaint_core.history.records.snapshot import Snapshot

__all__ = ["OUTCOME_LABELS", "WORK_DONE", "FinalTest", "Measurement", "Outcome", "Snapshot"]
