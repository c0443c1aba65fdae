"""The tables, the same in SQLite and PostgreSQL."""

from sqlalchemy import BigInteger, Column, Index, Integer, MetaData, Table, Text

SCHEMA_VERSION = 1

metadata = MetaData()

meta = Table("meta", metadata, Column("key", Text, primary_key=True), Column("value", Text, nullable=False))

records = Table(
    "records",
    metadata,
    # The order of arrival in this database only.
    Column("seq", BigInteger().with_variant(Integer, "sqlite"), primary_key=True),
    Column("id", Text, nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("part_number", Text, nullable=False),
    Column("serial", Text, nullable=False),
    Column("serial_key", Text, nullable=False),
    Column("created_at", Text, nullable=False),
    Column("station", Text, nullable=False),
    Column("person", Text, nullable=False),
    Column("supersedes", Text, nullable=False),
    Column("body", Text, nullable=False),
    Index("records_by_unit", "serial_key", "part_number"),
    Index("records_by_kind", "kind", "part_number"),
    sqlite_autoincrement=True,
)
