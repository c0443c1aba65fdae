"""These are the database's tables. `meta` and `records` are the same in SQLite and PostgreSQL."""

import sqlalchemy as sa

from oppmaint_core.history.storage.records import Record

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

# Only a bench has a ledger, so it is not part of `metadata`.
ledger = sa.Table(
    "ledger",
    sa.MetaData(),
    sa.Column("serial_key", sa.Text, primary_key=True),
    sa.Column("part_number", sa.Text, primary_key=True),
    sa.Column("serial", sa.Text, nullable=False),
    # How many records the unit has, the sum of their checksums, and the beginnings of their ids.
    sa.Column("records", sa.Integer, nullable=False),
    sa.Column("checksums", sa.BigInteger, nullable=False),
    sa.Column("ids", sa.Text, nullable=False),
    sqlite_with_rowid=False,
)
