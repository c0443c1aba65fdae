"""This loads the sample centre as the guided set-up would, and removes sample history."""

from datetime import date

from oppmaint_core.analysis.fitting.learning import learn_from_history, save_learning
from oppmaint_core.history.importing.api import (
    Meaning,
    apply_import,
    list_imports,
    open_history,
    preview_import,
    undo_import,
)
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revision, revisions
from oppmaint_core.history.types.pictures import PicturedType
from oppmaint_core.paths import resource_path
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.samples import MOTOR_DRIVE, SAMPLES

# A unit that the job log has in the workshop, on its first visit, so nothing about it is in doubt.
SERIAL_TO_TRY = "VL00529"
_MEANING = Meaning(date(2026, 11, 30), models={"VFD-750": MOTOR_DRIVE.part_number})
_FILES = ("sales.csv", "jobs.csv")


def load_sample_history(store: Store, author: Author, progress: Progress = no_progress) -> None:
    """Import the sales list and the job log. The first time, also store the type and learn its lifetimes."""
    stored = revisions(store, MOTOR_DRIVE.part_number)
    pictured = PicturedType(stored[0].unit_type if stored else MOTOR_DRIVE.unit_type())
    files = [open_history(resource_path("samples", MOTOR_DRIVE.folder, name)) for name in _FILES]
    preview = preview_import(store, pictured, files, _MEANING, author, part_of(progress, 0, 0.3))
    apply_import(store, preview, "units", part_of(progress, 0.3, 0.5))
    if not stored:
        learning = learn_from_history(store, preview.unit_type, part_of(progress, 0.5, 1))
        save_learning(store, learning, author, current_revision(store, MOTOR_DRIVE.part_number))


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
