"""Putting a backup in the database's place."""

import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from oppmaint_core.errors import StorageError
from oppmaint_core.formatting import number
from oppmaint_core.progress import Progress, no_progress, part_of
from oppmaint_core.storage import database, schema
from oppmaint_core.storage.backups import copy_database
from oppmaint_core.storage.failures import UnusableDatabase, explaining
from oppmaint_core.storage.records import Record
from oppmaint_core.storage.store import DATABASE_NAME, Store

_SELECT = f"SELECT {', '.join(column.name for column in schema.ROW)} FROM records WHERE seq BETWEEN ? AND ?"
_ROWS_A_STEP = 2000
_MOST_ROWS = 100_000_000


@dataclass(frozen=True)
class Restored:
    # Readable records of the replaced database that the backup lacked.
    newer: int
    newer_kept: bool
    # Whether all of the replaced database could be read.
    all_read: bool
    replaced: Path | None

    @property
    def sentence(self) -> str:
        words = ["The database is restored."]
        if self.newer:
            fate = "carried over" if self.newer_kept else "left behind"
            words.append(f"Newer records {fate}: {number(self.newer)}.")
        if not self.all_read:
            words.append(
                "The replaced database could not be read whole, so work recorded after the backup may be "
                "missing. Sync, or check those units against their printed reports."
            )
        if self.replaced:
            words.append(f"The replaced file stays in the data folder as {self.replaced.name}.")
        return " ".join(words)


class _Salvage:
    """Reads whatever is intact in a database that may be damaged."""

    def __init__(self, path: Path, progress: Progress) -> None:
        self._path, self._progress = path, progress
        self._connection: sqlite3.Connection | None = None
        self.all_read = path.exists()

    def records(self) -> Iterator[Record]:
        """From here until `close`, no other program can add a record that would then be missed."""
        if not self._path.exists():
            return
        try:
            with explaining(self._path):
                self._connection = connection = database.connect(self._path)
                # This makes SQLite read on in a file that is cut short. Nothing is written.
                connection.execute("PRAGMA writable_schema = ON")
                connection.execute("BEGIN IMMEDIATE")
                last = self._last_position(connection)
                for first in range(1, last + 1, _ROWS_A_STEP):
                    self._progress(first / last, "Looking for newer records…")
                    yield from self._between(connection, first, first + _ROWS_A_STEP - 1)
        except UnusableDatabase:
            self.all_read = False

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    def _last_position(self, connection: sqlite3.Connection) -> int:
        try:
            last = connection.execute("SELECT max(seq) FROM records").fetchone()[0]
        except sqlite3.DatabaseError:
            last = connection.execute("SELECT max(seq) FROM sqlite_sequence").fetchone()[0]
        return min(last or 0, _MOST_ROWS)

    def _between(self, connection: sqlite3.Connection, first: int, last: int) -> Iterator[Record]:
        try:
            with explaining(self._path):
                found = [schema.as_record(row) for row in connection.execute(_SELECT, (first, last))]
        except UnusableDatabase:
            found = [None]
            if first < last:  # halving closes in on the damage
                middle = (first + last) // 2
                yield from self._between(connection, first, middle)
                yield from self._between(connection, middle + 1, last)
                return
        self.all_read &= all(found)
        yield from filter(None, found)


def restore(
    folder: Path, backup: Path | None, *, keep_newer: bool = True, progress: Progress = no_progress
) -> Restored:
    """Rebuild the database from `backup` or, with None, from what can be read of it.

    An open store must be `released`. Nothing changes until the new database is complete.
    """
    path = folder / DATABASE_NAME
    try:
        with tempfile.TemporaryDirectory(prefix=".restore-", dir=folder) as scratch:
            rebuilt = Path(scratch) / DATABASE_NAME
            if backup:
                _copy_backup(backup, rebuilt, part_of(progress, 0, 0.5))
            salvage = _Salvage(path, part_of(progress, 0.5, 1))
            with closing(salvage), Store(rebuilt.parent) as store:
                store.void_bookmarks()
                if keep_newer:
                    newer = store.add(salvage.records())
                else:
                    known = {identity for identity, _, _ in store.arrivals(0, store.position())}
                    newer = sum(record.id not in known for record in salvage.records())
            replaced = _set_aside(path)
            rebuilt.replace(path)
    except OSError as error:
        raise StorageError(
            f"{path} could not be replaced ({error.strerror}). Check that the disk has room and that no "
            "other program has the file open."
        ) from error
    return Restored(newer, keep_newer, salvage.all_read, replaced)


def _copy_backup(backup: Path, target: Path, progress: Progress) -> None:
    try:
        copy_database(backup, target, progress)
    except UnusableDatabase as error:
        raise StorageError(f"{error.finding} Choose another backup.") from error


def _set_aside(path: Path) -> Path | None:
    stem = f"replaced-{datetime.now():%Y-%m-%d}"
    kept = next(p for n in count(1) if not (p := path.with_name(f"{stem}-{n}.sqlite3")).exists())
    with suppress(FileNotFoundError):
        path.rename(kept)
    # A journal left behind would be played into the restored database.
    with suppress(FileNotFoundError):
        Path(f"{path}-journal").rename(f"{kept}-journal")
    return kept if kept.exists() else None
