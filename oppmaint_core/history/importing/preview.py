"""This module has moved."""

from oppmaint_core.history.importing.storing.counts import UNCHANGED, Counts
from oppmaint_core.history.importing.storing.export import Skip
from oppmaint_core.history.importing.storing.preview import Change, Preview

__all__ = ["UNCHANGED", "Change", "Counts", "Preview", "Skip"]
