"""This module has moved."""

from oppmaint_core.history.importing.storing.export import NEEDS_RECONCILING

__all__ = ["NEEDS_RECONCILING"]
