"""This is what the window may use of this package, for syncing and settling conflicts."""

from oppmaint_core.history.sync.address import EXAMPLE, PasswordNeeded, ServerAddress, ServerUnreachable
from oppmaint_core.history.sync.comparison import TITLES, ConflictSides, compare
from oppmaint_core.history.sync.exchange import SyncResult
from oppmaint_core.history.sync.exchange_file import SUFFIX
from oppmaint_core.history.sync.places import last_sync, sync_with
from oppmaint_core.history.sync.settling import keep_both, keep_one

__all__ = [
    "EXAMPLE",
    "SUFFIX",
    "TITLES",
    "ConflictSides",
    "PasswordNeeded",
    "ServerAddress",
    "ServerUnreachable",
    "SyncResult",
    "compare",
    "keep_both",
    "keep_one",
    "last_sync",
    "sync_with",
]
