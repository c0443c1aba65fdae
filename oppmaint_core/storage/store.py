"""This PC's database."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby, islice
from pathlib import Path
from typing import Any, NamedTuple, Self

import sqlalchemy as sa
from sqlalchemy.dialects.sqlite import insert

from oppmaint_core.errors import StorageError
from oppmaint_core.storage import schema
from oppmaint_core.storage.records import Kind, Record, serial_key
from oppmaint_core.storage.schema import records

DATABASE_NAME = "oppmaint.sqlite3"
_BATCH = 5000
_COLUMNS = [records.c[name] for name in Record._fields]


class UnitKey(NamedTuple):
    part_number: str
    serial: str


def _record(row: Sequence[Any]) -> Record:
    return Record._make((*row[:7], tuple(row[7].split()), row[8]))


class Store:
    """Append-only records in a SQLite file. Any thread may call it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / DATABASE_NAME
        folder.mkdir(parents=True, exist_ok=True)
        self._engine = sa.create_engine(sa.URL.create("sqlite", database=str(self.path)))
        with self._transaction() as connection:
            schema.metadata.create_all(connection)

    def close(self) -> None:
        self._engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def _transaction(self) -> Iterator[sa.Connection]:
        try:
            with self._engine.begin() as connection:
                yield connection
        except sa.exc.DBAPIError as error:
            raise StorageError(f"{self.path}: {error.orig}") from error

    def add(self, new: Iterable[Record]) -> int:
        """Store all of them or, if anything raises, none. Returns how many were not there yet."""
        added, pending = 0, iter(new)
        with self._transaction() as connection:
            while batch := list(islice(pending, _BATCH)):
                rows = [
                    {**r._asdict(), "supersedes": " ".join(r.supersedes), "serial_key": serial_key(r.serial)}
                    for r in batch
                ]
                added += connection.execute(insert(records).on_conflict_do_nothing(), rows).rowcount
        return added

    def _select(self, *conditions: sa.ColumnElement[bool]) -> list[Record]:
        with self._transaction() as connection:
            rows = connection.execute(sa.select(*_COLUMNS).where(*conditions).order_by(records.c.seq))
            return [_record(row) for row in rows]

    def get(self, record_id: str) -> Record | None:
        return next(iter(self._select(records.c.id == record_id)), None)

    def of_kind(self, kind: Kind, part_number: str | None = None) -> list[Record]:
        same_type = [] if part_number is None else [records.c.part_number == part_number]
        return self._select(records.c.kind == kind, *same_type)

    def of_unit(self, part_number: str, serial: str) -> list[Record]:
        """Every record of one unit but its bulky snapshots."""
        return self._select(
            records.c.serial_key == serial_key(serial),
            records.c.part_number == part_number,
            records.c.kind != "snapshot",
        )

    def each_unit(self, part_number: str) -> Iterator[list[Record]]:
        """What of_unit gives, for every unit of a type."""
        key = records.c.serial_key
        found = self._select(records.c.part_number == part_number, key != "", records.c.kind != "snapshot")
        found.sort(key=lambda record: serial_key(record.serial))
        for _, group in groupby(found, key=lambda record: serial_key(record.serial)):
            yield list(group)

    def _units(self, *conditions: sa.ColumnElement[bool], limit: int | None = None) -> list[UnitKey]:
        unit = (records.c.serial_key, records.c.part_number)
        query = sa.select(records.c.part_number, sa.func.min(records.c.serial))
        query = (
            query.where(records.c.serial_key != "", *conditions).group_by(*unit).order_by(*unit).limit(limit)
        )
        with self._transaction() as connection:
            return [UnitKey(*row) for row in connection.execute(query)]

    def units_with_serials(self, serials: Collection[str]) -> list[UnitKey]:
        """Known units with any of these serials, under any part number."""
        return self._units(records.c.serial_key.in_([serial_key(serial) for serial in serials]))

    def search_units(
        self, text: str = "", part_number: str | None = None, limit: int | None = None
    ) -> list[UnitKey]:
        """Known units whose serial contains `text`."""
        same_type = [] if part_number is None else [records.c.part_number == part_number]
        return self._units(
            records.c.serial_key.contains(serial_key(text), autoescape=True), *same_type, limit=limit
        )
