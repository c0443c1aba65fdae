"""This reads whatever is intact in a database that is damaged, or was changed from outside.

SQLite gives up a whole query at a damaged page. So a range of rows that fails is bisected, until only the
unreadable rows are left out.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.history.storage import database, schema
from oppmaint_core.history.storage.failures import UnusableDatabase, explaining
from oppmaint_core.history.storage.filing import IdCheck
from oppmaint_core.history.storage.ledger import prefixes_in
from oppmaint_core.history.storage.records import Record
from oppmaint_core.progress import Progress

_SELECT = f"SELECT {', '.join(column.name for column in schema.ROW)} FROM records WHERE seq BETWEEN ? AND ?"
_ROWS_A_STEP = 2000
_MOST_ROWS = 100_000_000


class UnitIds(NamedTuple):
    """Some records of one unit, each known by the beginning of its id."""

    part_number: str
    serial: str
    prefixes: frozenset[str]


class Salvage:
    def __init__(self, path: Path, progress: Progress, status: str) -> None:
        self._path, self._progress, self._status = path, progress, status
        self._connection: sqlite3.Connection | None = None
        self._ids = IdCheck()
        self.all_read = path.exists()

    def records(self) -> Iterator[Record]:
        """Yield the sound records. Until `close`, no other program can add one that would then be missed."""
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
                    self._progress(first / last, self._status)
                    yield from self._between(connection, first, first + _ROWS_A_STEP - 1)
        except UnusableDatabase:
            self.all_read = False

    def tallied(self) -> Iterator[UnitIds]:
        """Yield what each unit should have, as far as the ledger can be read. Call `records` first."""
        if self._connection:
            with suppress(sqlite3.DatabaseError):
                for part_number, serial, ids in self._connection.execute(
                    "SELECT part_number, serial, ids FROM ledger"
                ):
                    yield UnitIds(str(part_number), str(serial), frozenset(prefixes_in(str(ids))))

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
            if first < last:
                middle = (first + last) // 2
                yield from self._between(connection, first, middle)
                yield from self._between(connection, middle + 1, last)
                return
        sound = [record for record in found if record and self._ids.fits(record)]
        self.all_read &= len(sound) == len(found)
        yield from sound
