"""This loads and removes the synthetic history of the sample power supply."""

from datetime import date

from oppmaint_core.history.catalogue import revisions
from oppmaint_core.history.pictures import PicturedType
from oppmaint_core.importing.importer import apply_import, preview_import
from oppmaint_core.importing.mapping import HistoryFile, Meaning, read_history
from oppmaint_core.importing.past_imports import list_imports, undo_import
from oppmaint_core.importing.preview import Counts
from oppmaint_core.importing.recognising import guess_layout
from oppmaint_core.paths import resource_path
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.records.stay import STAY
from oppmaint_core.samples import POWER_SUPPLY
from oppmaint_core.storage.records import Author
from oppmaint_core.storage.store import Store

AS_OF = date(2026, 6, 30)
_FILE_NAME = "history.csv"


def _sample_file() -> HistoryFile:
    table = read_history(resource_path("samples", POWER_SUPPLY.folder, _FILE_NAME))
    return HistoryFile(table, guess_layout(table))


def _sample_serials() -> set[str]:
    file = _sample_file()
    return set(file.table.serials(file.required("serial")))


def load_sample_history(store: Store, author: Author, progress: Progress = no_progress) -> Counts:
    """Import it, with the sample type unless that is there. What the user has tried since is kept."""
    stored = revisions(store, POWER_SUPPLY.part_number)
    pictured = PicturedType(stored[0].unit_type if stored else POWER_SUPPLY.unit_type())
    file = _sample_file()
    # A component that the user has deleted from the sample type is passed over.
    known = {*pictured.unit_type.current_ids(), *map(str.casefold, pictured.unit_type.retired_ids)}
    gone = {name.casefold(): "" for name in POWER_SUPPLY.unit_type().ids if name.casefold() not in known}
    meaning = Meaning(AS_OF, components=gone)
    preview = preview_import(store, pictured, [file], meaning, author, part_of(progress, 0, 0.5))
    return apply_import(store, preview, "units", part_of(progress, 0.5, 1))


def remove_sample_history(store: Store) -> int:
    """Delete the sample's units, with any repairs tried on them. Give how many records went."""
    deleted = store.delete_sample_units(POWER_SUPPLY.part_number, _sample_serials())
    for each in list_imports(store, POWER_SUPPLY.part_number):
        if each.files == (_FILE_NAME,) and not each.undone:
            undo_import(store, each.id, Author(each.station, ""))
    return deleted


def has_sample_history(store: Store) -> bool:
    stored = store.of_units(POWER_SUPPLY.part_number, sorted(_sample_serials()))
    # Repairs tried on the bench under a sample serial have a step, and are not the sample's.
    return any(not stay.step for records in stored for stay in STAY.bodies(records))
