"""This module has moved."""

from oppmaint_core.history.importing.writing import export_history

__all__ = ["export_history"]
