"""This imports the exports that arrive in a watched folder, with nobody to ask.

New and changed files are taken together, once none has changed for a minute. Whatever would need an answer
or would take much away holds the whole batch back for the supervisor. The folder itself is only read.
"""

import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.formats.tables.options import Question, ReadOptions
from oppmaint_core.formatting import listing
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning
from oppmaint_core.history.storage.settings import WATCHED_FOLDER, Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, part_of
from oppmaint_core.workflows.setup import files as source
from oppmaint_core.workflows.setup.catalogue import Catalogue
from oppmaint_core.workflows.setup.follow_up import follow_up
from oppmaint_core.workflows.setup.imported_files import is_imported, note_imported, stamp_of
from oppmaint_core.workflows.setup.new_types import new_products
from oppmaint_core.workflows.setup.request import ImportRequest, read_import
from oppmaint_core.workflows.setup.review import ImportOutcome, ImportReview, review_import, store_reviewed

# An ERP writes its exports one after the other.
_QUIET_SECONDS = 60
# A weekly export corrects a few records and has a few faulty rows. More suggests a wrong or broken export.
_FEW, _SMALL_SHARE = 5, 0.02


def waiting_files(settings: Settings) -> dict[Path, str]:
    """List the files that are not imported yet, each with a stamp that changes with it."""
    folder = Path(settings.get(WATCHED_FOLDER, ""))
    if not folder.is_dir():
        raise StorageError(tr("The watched folder {folder} cannot be reached.", folder=folder))
    waiting = {
        path: stamp_of(path) for path in source.tables_among([folder]) if not is_imported(settings, path)
    }
    with suppress(OSError):
        if all(abs(time.time() - path.stat().st_mtime) >= _QUIET_SECONDS for path in waiting):
            return waiting
    return {}


def import_unattended(
    store: Store, settings: Settings, waiting: Mapping[Path, str], progress: Progress
) -> ImportOutcome:
    """Import the files and bring their types up to date, or say why they are held back."""
    author, warnings = settings.author(), list[str]()
    try:
        review = _reviewed(store, settings, waiting, warnings, part_of(progress, 0, 0.4))
        if review:
            _refuse_what_needs_a_look(review)
    except InputError as error:
        reason = error.question if isinstance(error, Question) else str(error)
        return ImportOutcome(
            tr("The files in the watched folder were not imported."), [reason], list(waiting)
        )
    if not review:
        note_imported(settings, waiting)
        return ImportOutcome(tr("The watched folder has no new history."), warnings)
    stored = store_reviewed(store, review, "units", author, part_of(progress, 0.4, 0.5))
    note_imported(settings, waiting)
    to_confirm = list(waiting) if any(name.wants_an_answer for name in review.names) else []
    del review  # its rows need not be in memory during the learning
    outcome = follow_up(store, stored, author, part_of(progress, 0.5, 1))
    return outcome._replace(
        attention=[*dict.fromkeys(warnings), *outcome.attention], files_to_confirm=to_confirm
    )


def _reviewed(
    store: Store, settings: Settings, paths: Iterable[Path], warnings: list[str], progress: Progress
) -> ImportReview | None:
    catalogue, options = Catalogue.of(store), ReadOptions(warn=warnings.append)
    files = [source.open_file(path, options, part_of(progress, 0, 0.1), settings) for path in paths]
    files = source.recognised_together(files, catalogue.unit_types)
    for file in files:
        if fault := file.fault() or (file.is_history and not file.is_confirmed and file.caution()):
            raise InputError(f"{file.name}: {fault}")
    if bills := new_products(files, catalogue.part_numbers).bills:
        products = listing([bill.part_number or "?" for bill in bills])
        raise InputError(
            tr("A bill has new products, which need their costs: {products}.", products=products)
        )
    if not (history := [file.history() for file in files if file.is_history]):
        return None
    if not any(file.layout.form == "movements" for file in history):
        # The window accepts a job log with no parts. Here it must wait, since its goods movements may yet
        # come.
        history = [_needing_parts(file) for file in history]
    request = ImportRequest(history, Meaning(source.last_date(files), reconcile=True))
    read = read_import(store, settings, request, settings.author(), part_of(progress, 0.1, 0.5))
    return review_import(store, read, settings.author(), part_of(progress, 0.5, 1))


def _needing_parts(file: HistoryFile) -> HistoryFile:
    columns = {role: header for role, header in file.layout.columns.items() if header or role != "component"}
    return file._replace(layout=replace(file.layout, columns=columns))


def _refuse_what_needs_a_look(review: ImportReview) -> None:
    for error in review.nonsense:
        raise error
    for name in review.names:
        if name.kind == "model" and name.is_assumed:
            raise InputError(tr('Confirm what the model "{name}" is.', name=name.text))
    counts = review.total("units")
    few = max(_FEW, _SMALL_SHARE * counts.rows)
    if counts.dropped > few:
        raise InputError(tr("They would drop many records that are on file."))
    if counts.skipped_rows > few:
        raise InputError(tr("Many of their rows cannot be used."))
