"""This puts SQLite's failures into words."""

import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from sqlalchemy.exc import DBAPIError

from oppmaint_core.errors import StorageError
from oppmaint_core.i18n import N_, tr

RESTORE_ADVICE = N_("Restore a backup in the OppMaint window, under Settings.")
_LEAST_ROOM = 65_536


class UnusableDatabase(StorageError):
    """The database is damaged, missing or another program's. Trying again will not help; a restore will."""

    def __init__(self, finding: str, advice: str = "") -> None:
        super().__init__(f"{finding} {advice}".strip())
        self.finding = finding


def damaged(path: Path, detail: object) -> UnusableDatabase:
    """Make the error for a damaged database. `detail` is translated text that says what is wrong."""
    return UnusableDatabase(
        tr("The database {path} is damaged ({detail}).", path=path, detail=detail), tr(RESTORE_ADVICE)
    )


def _disk_is_full(path: Path) -> bool:
    try:
        return shutil.disk_usage(path.parent).free < _LEAST_ROOM
    except OSError:
        return False


def _explained(path: Path, error: BaseException | None) -> StorageError | None:
    """Put an error into words, or give None for one that can only be a bug in a statement."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    if code in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
        return StorageError(
            tr(
                "The database {path} is locked by another program, such as an import on the command line. "
                "Everything recorded earlier is kept. Let that program finish, or close it, and try again.",
                path=path,
            )
        )
    if code == sqlite3.SQLITE_NOTADB:
        return damaged(path, tr("it is not a database at all"))
    # SQLite has no code of its own for text that is not UTF-8, or for a lost table or column.
    if code == sqlite3.SQLITE_CORRUPT or str(error).startswith(
        ("Could not decode", "no such ", "unsupported")
    ):
        return damaged(path, tr("part of it cannot be read"))
    unreachable = code in (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN)
    if code == sqlite3.SQLITE_FULL or (unreachable and _disk_is_full(path)):
        return StorageError(
            tr(
                "The disk that holds {path} is full, so this was not saved. "
                "Everything recorded earlier is kept. Free some space and try again.",
                path=path,
            )
        )
    if code in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_PERM):
        return StorageError(
            tr(
                "The database {path} is read-only or was moved, so this was not saved. "
                "Everything recorded earlier is kept. "
                "Allow writing to the file and its folder, then start OppMaint again.",
                path=path,
            )
        )
    if unreachable:
        return StorageError(
            tr(
                "The database {path} could not be read or written ({error}). "
                "Everything recorded earlier is kept. "
                "Check that the drive is connected and has room, and that you may write to the folder.",
                path=path,
                error=error,
            )
        )
    return None


@contextmanager
def explaining(path: Path) -> Iterator[None]:
    """Turn what SQLite raises about the file at `path` into a StorageError."""
    try:
        yield
    except (sqlite3.Error, DBAPIError) as error:
        if explained := _explained(path, error.orig if isinstance(error, DBAPIError) else error):
            raise explained from error
        raise
