"""This is what the window may use of this package, for the bodies of records."""

from oppmaint_core.records.details import OUTCOME_LABELS, Outcome
from oppmaint_core.records.snapshot import Snapshot

__all__ = ["OUTCOME_LABELS", "Outcome", "Snapshot"]
