"""This holds the connection to one SQLite file, and runs its transactions."""

import sqlite3
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

import sqlalchemy as sa

from oppmaint_core.history.storage.failures import explaining

LOCK_WAIT_SECONDS = 10.0
_READING_CACHE_KB = 8_000
# Ids are random, so a large import writes all over their index.
_WRITING_CACHE_KB = 128_000


def connect(path: Path) -> sqlite3.Connection:
    """Open a connection that begins no transaction by itself."""
    return sqlite3.connect(path, timeout=LOCK_WAIT_SECONDS, isolation_level=None, check_same_thread=False)


# All databases share one engine, because an engine compiles each statement only once.
_opening: ContextVar[Path] = ContextVar("the database that is being opened")
_ENGINE = sa.create_engine("sqlite://", creator=lambda: connect(_opening.get()), poolclass=sa.NullPool)


class Database:
    """Threads take turns on one connection, so only another program can make it report a lock."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._turn = threading.RLock()
        self._connection: sa.Connection | None = None
        self._in_use = False

    @contextmanager
    def reading(self) -> Iterator[sa.Connection]:
        with self._turn, explaining(self.path):
            if self._connection is None:
                _opening.set(self.path)
                self._connection = _ENGINE.connect()
            connection = self._connection
            if self._in_use:  # the records being added come from a generator that reads the store
                yield connection
                return
            self._in_use = True
            try:
                yield connection
                connection.rollback()
            except BaseException:
                self.close()  # this undoes an open transaction, whatever state the connection is in
                raise
            finally:
                self._in_use = False

    @contextmanager
    def writing(self) -> Iterator[sa.Connection]:
        """Run a transaction that is on the disk when the block ends, or undone if it raises."""
        with self.reading() as connection:
            run = connection.exec_driver_sql
            run("PRAGMA journal_mode = DELETE")
            # FULL, and the journal's deletion is synced too: else a power cut could undo the last commit.
            run("PRAGMA synchronous = EXTRA")
            run(f"PRAGMA cache_size = -{_WRITING_CACHE_KB}")
            # Taking the write lock at once makes a rival writer wait; taking it later would make it fail.
            run("BEGIN IMMEDIATE")
            yield connection
            run(f"PRAGMA cache_size = -{_READING_CACHE_KB}")
            run("COMMIT")

    @contextmanager
    def closed(self) -> Iterator[None]:
        """Let go of the file and keep other threads waiting. The next use opens it again."""
        with self._turn:
            self.close()
            yield

    def close(self) -> None:
        with self._turn:
            connection, self._connection = self._connection, None
            if connection is not None:
                connection.close()
