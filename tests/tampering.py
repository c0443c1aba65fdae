"""Changing a database from outside OppMaint."""

import sqlite3
import zlib
from contextlib import closing


def tamper(store, *statements):
    """Run SQL as another program would, and put the triggers back afterwards."""
    with closing(sqlite3.connect(store.path, isolation_level=None)) as connection:
        connection.create_function("crc", -1, lambda *fields: zlib.crc32("\0".join(fields).encode()))
        triggers = connection.execute("SELECT name, sql FROM sqlite_master WHERE type = 'trigger'").fetchall()
        drops, creations = [f"DROP TRIGGER {name}" for name, _ in triggers], [sql for _, sql in triggers]
        connection.executescript(";".join((*drops, *statements, *creations)))
