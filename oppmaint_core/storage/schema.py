"""The database's version and migrations, and a record as a row of its table."""

import zlib
from collections.abc import Callable, Sequence
from typing import Any

import sqlalchemy as sa

from oppmaint_core.errors import StorageError
from oppmaint_core.storage.failures import UnusableDatabase
from oppmaint_core.storage.guards import create_guards, renew_release_1_guards
from oppmaint_core.storage.ledger import enter_arrivals
from oppmaint_core.storage.records import Record, serial_key
from oppmaint_core.storage.tables import ledger, meta, metadata, records

ROW = [records.c[name] for name in ("checksum", "serial_key", *Record._fields)]

_VERSION_KEY = "oppmaint_schema"


def _add_the_ledger(connection: sa.Connection) -> None:
    """Version 2 also marks data that may hold pieces, jobs and imports, which release 1 would misread."""
    if connection.dialect.name == "sqlite":
        ledger.create(connection)
        enter_arrivals(connection, after=0)
        renew_release_1_guards(connection)


# Step n takes a database of version n + 1 to the next version. Add steps; never change one.
MIGRATIONS: list[Callable[[sa.Connection], object]] = [_add_the_ledger]


def _checksum(fields: Sequence[str]) -> int:
    return zlib.crc32("\0".join(fields).encode())


def as_row(record: Record) -> tuple[Any, ...]:
    """Give the record's values for the columns of ROW."""
    identity, kind, part_number, serial, created_at, station, person, supersedes, body = record
    fields = (identity, kind, part_number, serial, created_at, station, person, " ".join(supersedes), body)
    return (_checksum(fields), serial_key(serial), *fields)


def as_record(row: Sequence[Any]) -> Record | None:
    """Read a row, or give None if it is not as it was written. SQLite would not notice a changed digit."""
    checksum, _, identity, kind, part_number, serial, created_at, station, person, supersedes, body = row
    try:
        if (
            _checksum((identity, kind, part_number, serial, created_at, station, person, supersedes, body))
            != checksum
        ):
            return None
    except TypeError:
        return None
    return Record(
        identity, kind, part_number, serial, created_at, station, person, tuple(supersedes.split()), body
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
            f"{place} is another program's database, not OppMaint's. It was left as it is."
        )
    if int(str(version)) > latest_version():
        raise StorageError(
            f"{place} was written by a newer OppMaint (data version {version}; this one reads up to "
            f"{latest_version()}). It was left as it is. Update OppMaint on this PC."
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
