"""This keeps the database's version and migrations, and turns records into rows and back."""

import zlib
from collections.abc import Callable, Sequence
from functools import cache
from itertools import chain, groupby
from typing import Any

import sqlalchemy as sa

from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage.failures import UnusableDatabase
from oppmaint_core.history.storage.guards import create_guards, renew_old_guards
from oppmaint_core.history.storage.ledger import enter_arrivals
from oppmaint_core.history.storage.records import Record, serial_key
from oppmaint_core.history.storage.tables import ledger, meta, metadata, records
from oppmaint_core.i18n import tr

ROW = [records.c[name] for name in ("checksum", "serial_key", *Record._fields)]

_VERSION_KEY = "oppmaint_schema"
# SQLite took at most 999 values in one statement before its version 3.32. Longer ones are no quicker.
_ROWS_A_STATEMENT = 999 // len(ROW)


def _add_the_ledger(connection: sa.Connection) -> None:
    """Migrate to version 2. Its number also stops release 1, which would misread pieces, jobs and imports."""
    if connection.dialect.name == "sqlite":
        ledger.create(connection)
        enter_arrivals(connection, after=0)


def _index_the_ledger(connection: sa.Connection) -> None:
    """Migrate to version 3. Its number also stops release 2, which would ignore listed facts."""
    if connection.dialect.name == "sqlite":
        connection.exec_driver_sql("CREATE INDEX ledger_by_type ON ledger (part_number)")
        renew_old_guards(connection)


# Step n takes a database of version n + 1 to the next version. Add steps; never change one.
MIGRATIONS: list[Callable[[sa.Connection], object]] = [_add_the_ledger, _index_the_ledger]


def _checksum(fields: Sequence[str]) -> int:
    return zlib.crc32("\0".join(fields).encode())


def as_row(record: Record) -> tuple[Any, ...]:
    """Give the record's values for the columns of ROW."""
    identity, kind, part_number, serial, created_at, station, person, supersedes, body = record
    fields = (identity, kind, part_number, serial, created_at, station, person, " ".join(supersedes), body)
    return (_checksum(fields), serial_key(serial), *fields)


def insert(connection: sa.Connection, new: Sequence[Record]) -> int:
    """Add records to a bench's table, inside the caller's transaction. Give how many were not there yet."""
    added = 0
    starts = range(0, len(new), _ROWS_A_STATEMENT)
    groups = (new[start : start + _ROWS_A_STATEMENT] for start in starts)
    for size, of_one_size in groupby(groups, len):
        values = [tuple(chain.from_iterable(map(as_row, group))) for group in of_one_size]
        added += connection.exec_driver_sql(_insertion(size), values).rowcount
    return added


@cache
def _insertion(rows: int) -> str:
    """Write one statement for many rows, which takes two thirds of the time of one for each.

    OR FAIL spares SQLite a journal for undoing this statement alone: any error undoes the whole transaction.
    """
    columns = ", ".join(column.name for column in ROW)
    row = f"({', '.join('?' * len(ROW))})"
    return f"INSERT OR FAIL INTO records ({columns}) VALUES {', '.join([row] * rows)} ON CONFLICT DO NOTHING"


def as_record(row: Sequence[Any]) -> Record | None:
    """Read a row, or give None if it is not as it was written. SQLite would not notice a changed digit."""
    fields = row[2:]
    try:
        if _checksum(fields) != row[0]:
            return None
    except TypeError:
        return None
    identity, kind, part_number, serial, created_at, station, person, supersedes, body = fields
    return Record(
        identity, kind, part_number, serial, created_at, station, person, (*supersedes.split(),), body
    )


def latest_version() -> int:
    return len(MIGRATIONS) + 1


def stored_version(connection: sa.Connection, place: object) -> int:
    """Read the version, which is 0 without tables. Another program's database, or a newer one, is refused."""
    inspector = sa.inspect(connection)
    if not (tables := inspector.get_table_names()):
        return 0
    version = None
    if meta.name in tables and [c["name"] for c in inspector.get_columns(meta.name)] == meta.c.keys():
        version = connection.scalar(sa.select(meta.c.value).where(meta.c.key == _VERSION_KEY))
    if not str(version).isdecimal():
        raise UnusableDatabase(
            tr("{place} is another program's database, not OppMaint's. It was left as it is.", place=place)
        )
    if int(str(version)) > latest_version():
        raise StorageError(
            tr(
                "{place} was written by a newer OppMaint (data version {version}; this one reads up to "
                "{latest}). It was left as it is. Update OppMaint on this PC.",
                place=place,
                version=version,
                latest=latest_version(),
            )
        )
    return int(str(version))


def bring_up_to_date(connection: sa.Connection, version: int) -> None:
    """Create or migrate the tables, inside the caller's transaction."""
    if not version:
        metadata.create_all(connection)
        create_guards(connection)
    for step in MIGRATIONS[max(version, 1) - 1 :]:
        step(connection)
    write_meta(connection, _VERSION_KEY, str(latest_version()))


def write_meta(connection: sa.Connection, key: str, value: str) -> None:
    connection.execute(meta.delete().where(meta.c.key == key))
    connection.execute(meta.insert().values(key=key, value=value))
