"""This is all that the window and the commands need for importing history.

Open each file, let the user confirm its columns, preview the import, and apply it.
"""

from pathlib import Path

from oppmaint_core.formats.tables.options import NO_ANSWERS, ReadOptions
from oppmaint_core.formats.tables.table import Table
from oppmaint_core.history.importing.export import export_history
from oppmaint_core.history.importing.importer import apply_import, preview_import
from oppmaint_core.history.importing.log import Problem, write_problems
from oppmaint_core.history.importing.past_imports import PastImport, Undone, list_imports, undo_import
from oppmaint_core.history.importing.plan import NEEDS_RECONCILING
from oppmaint_core.history.importing.preview import UNCHANGED, Change, Counts, Preview, Skip
from oppmaint_core.history.importing.reading.forms import (
    EVENTS,
    FORM_LABELS,
    HEADER_NAMES,
    REQUIRED_ROLES,
    ROLES,
    Form,
    role_label,
)
from oppmaint_core.history.importing.reading.mapping import (
    HistoryFile,
    Layout,
    Meaning,
    Unsettled,
    read_history,
)
from oppmaint_core.history.importing.reading.recognising import guess_layout, with_usual_lists
from oppmaint_core.history.importing.reading.remembered import Recalled, recall_layout, recall_words, remember
from oppmaint_core.history.importing.reading.unknown_words import Word, foreign_words
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.progress import Progress, no_progress

__all__ = [
    "EVENTS",
    "FORM_LABELS",
    "HEADER_NAMES",
    "NEEDS_RECONCILING",
    "REQUIRED_ROLES",
    "ROLES",
    "UNCHANGED",
    "Change",
    "Counts",
    "Form",
    "HistoryFile",
    "Layout",
    "Meaning",
    "PastImport",
    "Preview",
    "Problem",
    "Recalled",
    "Skip",
    "Undone",
    "Unsettled",
    "Word",
    "apply_import",
    "export_history",
    "foreign_words",
    "guess_layout",
    "history_file",
    "list_imports",
    "open_history",
    "preview_import",
    "read_history",
    "recall_layout",
    "recall_words",
    "remember",
    "role_label",
    "undo_import",
    "with_usual_lists",
    "write_problems",
]


def history_file(table: Table, settings: Settings | None = None) -> HistoryFile:
    """Recognise a table's form and columns, or recall them from the last import of such a file."""
    recalled = recall_layout(settings, table) if settings else None
    if recalled is None:
        return HistoryFile(table, guess_layout(table))
    return HistoryFile(recalled.answered(table), recalled.layout())


def open_history(
    path: str | Path,
    options: ReadOptions = NO_ANSWERS,
    progress: Progress = no_progress,
    settings: Settings | None = None,
) -> HistoryFile:
    """Read a file and recognise it. This raises a Question if the file can be read in several ways."""
    table = read_history(path, options, progress)
    table.check_code_page(f"{path}, header", table.headers)
    return history_file(table, settings)
