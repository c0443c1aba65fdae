"""This is what the window and the commands may use of this package, beside `workflows.setup`."""

from oppmaint_core.history.importing.log import write_problems
from oppmaint_core.history.importing.reading.columns.recognising import guess_layout
from oppmaint_core.history.importing.reading.columns.remembered import (
    Recalled,
    recall_layout,
    remember_layouts,
)
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, Unsettled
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
    "export_history",
    "guess_layout",
    "list_imports",
    "recall_layout",
    "remember_layouts",
    "undo_import",
    "write_problems",
]
