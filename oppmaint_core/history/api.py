"""This is what the window may use of this package, for stored types, decisions and units."""

from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.integrity import CURE, Verification, mend, quick_check, verify
from oppmaint_core.history.logbook.descriptions import describe_life
from oppmaint_core.history.logbook.entries import LOGBOOK_HEADERS, Entry
from oppmaint_core.history.logbook.unit_history import (
    PartHistory,
    UnitHistory,
    find_units,
    read_unit,
    type_titles,
    withdraw_entry,
)
from oppmaint_core.history.records.own_notes import IMPORTED_FROM
from oppmaint_core.history.storage.store import UnitKey
from oppmaint_core.history.types.catalogue import Revision, current_revision, current_revisions
from oppmaint_core.history.types.pictures import (
    PICTURE_LIMIT_MB,
    PICTURE_LIMIT_PIXELS,
    PicturedType,
    load_picture,
    picture_name,
    read_type_file,
    write_type_file,
)
from oppmaint_core.history.types.revising import (
    Overtaken,
    StoredType,
    TypeImport,
    check_part_number_is_free,
    prepare_import,
    renumber,
    save_edit,
    stored_type,
)
from oppmaint_core.history.units.conflicts import Conflict, conflicts_of, find_conflicts
from oppmaint_core.history.units.job_numbers import units_of_job
from oppmaint_core.history.units.lives import Life

__all__ = [
    "CURE",
    "IMPORTED_FROM",
    "LOGBOOK_HEADERS",
    "PICTURE_LIMIT_MB",
    "PICTURE_LIMIT_PIXELS",
    "Conflict",
    "Entry",
    "Life",
    "Overtaken",
    "PartHistory",
    "PicturedType",
    "RecordedDecision",
    "Revision",
    "StoredType",
    "TypeImport",
    "UnitHistory",
    "UnitKey",
    "Verification",
    "check_part_number_is_free",
    "conflicts_of",
    "current_revision",
    "current_revisions",
    "describe_life",
    "find_conflicts",
    "find_units",
    "load_picture",
    "mend",
    "picture_name",
    "prepare_import",
    "quick_check",
    "read_type_file",
    "read_unit",
    "renumber",
    "save_edit",
    "stored_type",
    "type_titles",
    "units_of_job",
    "verify",
    "withdraw_entry",
    "write_type_file",
]
