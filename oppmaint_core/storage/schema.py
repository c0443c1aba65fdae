"""The tables, the same in SQLite and PostgreSQL, and a record as a row of them."""

import zlib
from collections.abc import Callable, Sequence
from typing import Any

import sqlalchemy as sa

from oppmaint_core.errors import StorageError
from oppmaint_core.samples import SAMPLES
from oppmaint_core.storage.failures import UnusableDatabase
from oppmaint_core.storage.records import Record, serial_key

# Step n takes a database of version n + 1 to the next version. Add steps; never change one.
MIGRATIONS: list[Callable[[sa.Connection], object]] = []

metadata = sa.MetaData()

meta = sa.Table(
    "meta",
    metadata,
    sa.Column("key", sa.Text, primary_key=True),
    sa.Column("value", sa.Text, nullable=False),
)

records = sa.Table(
    "records",
    metadata,
    # The order of arrival in this database only.
    sa.Column("seq", sa.BigInteger().with_variant(sa.Integer, "sqlite"), primary_key=True),
    sa.Column("checksum", sa.BigInteger, nullable=False),
    sa.Column("serial_key", sa.Text, nullable=False),
    *(sa.Column(name, sa.Text, nullable=False, unique=name == "id") for name in Record._fields),
    # With `serial` in it, a search reads this index alone.
    sa.Index("records_by_unit", "serial_key", "part_number", "serial"),
    sa.Index("records_by_kind", "kind", "part_number"),
    sqlite_autoincrement=True,
)
ROW = [records.c[name] for name in ("checksum", "serial_key", *Record._fields)]

_VERSION_KEY = "oppmaint_schema"
_REFUSAL = "OppMaint records are append-only"
_SAMPLES = ", ".join(f"'{sample.part_number}'" for sample in SAMPLES)
_GUARDS = {
    "sqlite": (
        f"CREATE TRIGGER never_changed BEFORE UPDATE ON records BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
        f"CREATE TRIGGER never_deleted BEFORE DELETE ON records WHEN OLD.part_number NOT IN ({_SAMPLES}) "
        f"BEGIN SELECT RAISE(ABORT, '{_REFUSAL}'); END",
    ),
    "postgresql": (
        "CREATE OR REPLACE FUNCTION oppmaint_refuse() RETURNS trigger LANGUAGE plpgsql "
        f"AS $$ BEGIN RAISE EXCEPTION '{_REFUSAL}'; END $$",
        "CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON records "
        "FOR EACH STATEMENT EXECUTE FUNCTION oppmaint_refuse()",
    ),
}


def _checksum(fields: Sequence[str]) -> int:
    return zlib.crc32("\0".join(fields).encode())


def as_row(record: Record) -> tuple[Any, ...]:
    """Values for the columns of ROW."""
    *envelope, _, body = record
    fields: tuple[Any, ...] = (*envelope, " ".join(record.supersedes), body)
    return (_checksum(fields), serial_key(record.serial), *fields)


def as_record(row: Sequence[Any]) -> Record | None:
    """None if the row is not as it was written. SQLite itself would not notice a changed digit."""
    checksum, _serial_key, *fields = row
    try:
        intact = _checksum(fields) == checksum
    except TypeError:
        return None
    *envelope, supersedes, body = fields
    return Record._make((*envelope, tuple(supersedes.split()), body)) if intact else None


def latest_version() -> int:
    return len(MIGRATIONS) + 1


def stored_version(connection: sa.Connection, place: object) -> int:
    """0 for a database without tables. Another program's, or a newer version's, is refused."""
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
    if version:
        for step in MIGRATIONS[version - 1 :]:
            step(connection)
    else:
        metadata.create_all(connection)
        for statement in _GUARDS[connection.dialect.name]:
            connection.exec_driver_sql(statement)
    write_meta(connection, _VERSION_KEY, str(latest_version()))


def write_meta(connection: sa.Connection, key: str, value: str) -> None:
    connection.execute(meta.delete().where(meta.c.key == key))
    connection.execute(meta.insert().values(key=key, value=value))
