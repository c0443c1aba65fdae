"""This module has moved."""

from oppmaint_core.history.importing.storing.past_imports import PastImport, Undone, list_imports, undo_import

__all__ = ["PastImport", "Undone", "list_imports", "undo_import"]
