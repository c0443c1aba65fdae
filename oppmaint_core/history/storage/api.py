"""This is what the window may use of this package, for the database, its backups and the settings."""

from oppmaint_core.history.storage.backups import (
    KEPT,
    Backup,
    back_up,
    backup_is_due,
    copy_database,
    list_backups,
)
from oppmaint_core.history.storage.failures import UnusableDatabase
from oppmaint_core.history.storage.pin import has_pin, pin_matches, set_pin
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.restore import Restored
from oppmaint_core.history.storage.settings import WATCHED_FOLDER, Settings
from oppmaint_core.history.storage.store import Store, UnitKey

__all__ = [
    "KEPT",
    "WATCHED_FOLDER",
    "Author",
    "Backup",
    "Restored",
    "Settings",
    "Store",
    "UnitKey",
    "UnusableDatabase",
    "back_up",
    "backup_is_due",
    "copy_database",
    "has_pin",
    "list_backups",
    "pin_matches",
    "set_pin",
]
