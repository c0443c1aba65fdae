"""This is what the window and the commands may use of this package, beside `workflows.setup`."""

from pathlib import Path

from oppmaint_core.history.importing.importer import preview_import
from oppmaint_core.history.importing.log import write_problems
from oppmaint_core.history.importing.reading.columns.recognising import guess_layout
from oppmaint_core.history.importing.reading.columns.remembered import (
    Recalled,
    recall_layout,
    remember_layouts,
)
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, Unsettled, read_history
from oppmaint_core.history.importing.storing.applying import apply_import
from oppmaint_core.history.importing.storing.counts import UNCHANGED
from oppmaint_core.history.importing.storing.export import Problem, Skip
from oppmaint_core.history.importing.storing.past_imports import PastImport, list_imports, undo_import
from oppmaint_core.history.importing.storing.preview import ImportChange
from oppmaint_core.history.importing.writing import export_history
from oppmaint_core.history.records.circulation import USUAL_EXCHANGE, Circulation

__all__ = [
    "UNCHANGED",
    "USUAL_EXCHANGE",
    "Circulation",
    "HistoryFile",
    "ImportChange",
    "Meaning",
    "PastImport",
    "Problem",
    "Recalled",
    "Skip",
    "Unsettled",
    "apply_import",
    "export_history",
    "guess_layout",
    "list_imports",
    "open_history",
    "preview_import",
    "recall_layout",
    "remember_layouts",
    "undo_import",
    "write_problems",
]


def open_history(path: str | Path) -> HistoryFile:
    """Read a file and recognise it. This raises a Question if the file can be read in several ways."""
    table = read_history(path)
    return HistoryFile(table, guess_layout(table))
