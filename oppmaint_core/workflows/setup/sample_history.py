"""This loads the sample depot as the guided set-up would, and removes sample history."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from oppmaint_core.analysis.worked_out import TypeHistory
from oppmaint_core.history.importing.api import (
    HistoryFile,
    Meaning,
    guess_layout,
    list_imports,
    undo_import,
)
from oppmaint_core.history.importing.reading.mapping import read_history
from oppmaint_core.history.records.glossary import Glossary
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision, revisions
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.samples import DEPOT, MOTOR_DRIVE, SAMPLES, Sample
from oppmaint_core.workflows.setup.new_types import NewType
from oppmaint_core.workflows.setup.request import ImportRequest, read_import
from oppmaint_core.workflows.setup.review import review_import, store_reviewed
from oppmaint_core.workflows.setup.sample_words import translated_log, translated_type

# This amplifier is in the workshop with a complaint about its assembly, and is of the bad batch.
SERIAL_TO_TRY = "GA00129"
_MEANING = Meaning(date(2026, 11, 30), models={"VFD-750": MOTOR_DRIVE.part_number})


def load_sample_history(
    store: Store, author: Author, progress: Progress = no_progress, samples: Sequence[Sample] = DEPOT
) -> None:
    """Import each type's history, learn from it, and look for early warnings, unless that was done before."""
    for done, sample in enumerate(samples):
        _load(store, sample, author, part_of(progress, done / len(samples), (done + 1) / len(samples)))


def _load(store: Store, sample: Sample, author: Author, progress: Progress) -> None:
    # These load SciPy.
    from oppmaint_core.analysis.fitting.learning import learn_from_timelines, save_learning
    from oppmaint_core.analysis.watch.search import watch

    if all(each.undone for each in list_imports(store, sample.part_number)):
        _import(store, sample, author, part_of(progress, 0, 0.3))
    revision = current_revision(store, sample.part_number)
    history = TypeHistory(store, revision.unit_type)
    if revision.unit_type.fleet is None:
        learning = learn_from_timelines(revision.unit_type, history.timelines(), part_of(progress, 0.3, 0.9))
        save_learning(store, learning, author, revision)
    watch(history, part_of(progress, 0.9, 1))


def _import(store: Store, sample: Sample, author: Author, progress: Progress) -> None:
    stored = revisions(store, sample.part_number)
    unit_type = stored[0].unit_type if stored else translated_type(sample.unit_type())
    with TemporaryDirectory() as folder:
        jobs = Path(folder, "jobs.csv")
        jobs.write_text(translated_log(sample.path(jobs.name).read_text("utf-8")), "utf-8")
        tables = [read_history(path) for path in (sample.path("sales.csv"), jobs)]
    files = [HistoryFile(table, guess_layout(table)) for table in tables]
    request = ImportRequest(files, _MEANING, [NewType(unit_type, Glossary())], only=sample.part_number)
    read = read_import(store, Settings(store.folder), request, author, part_of(progress, 0, 0.3))
    review = review_import(store, read, author, part_of(progress, 0.3, 0.6))
    store_reviewed(store, review, "units", author, part_of(progress, 0.6, 1))


def remove_sample_history(store: Store) -> int:
    """Delete the units of every sample type, with any repairs tried on them. Give how many records went."""
    deleted = 0
    for sample in SAMPLES:
        serials = [unit.serial for unit in store.search_units(part_number=sample.part_number)]
        deleted += store.delete_sample_units(sample.part_number, serials)
        for each in list_imports(store, sample.part_number):
            if not each.undone:
                undo_import(store, each.id, Author(each.station, ""))
    return deleted


def has_sample_history(store: Store) -> bool:
    """Tell whether any sample type has a unit on file."""
    return any(store.search_units(part_number=sample.part_number, limit=1) for sample in SAMPLES)
