"""The store is the one way to read and add this PC's records. Reading checks them for damage as it goes."""

import json
import uuid
from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from datetime import datetime
from itertools import islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

import sqlalchemy as sa

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.history.storage import backups, guards, ledger, schema, tables
from oppmaint_core.history.storage.database import Database
from oppmaint_core.history.storage.failures import RESTORE_ADVICE, UnusableDatabase, damaged
from oppmaint_core.history.storage.filing import RENUMBERED, Filing
from oppmaint_core.history.storage.records import Record, TypeRecords, UnitRecords, serial_key, superseded_ids
from oppmaint_core.history.storage.tables import meta, records
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.samples import is_sample

T = TypeVar("T")
DATABASE_NAME = "oppmaint.sqlite3"
_ROWS_A_STEP = 5000
_KEYS_A_STEP = 400
_EPOCH = "epoch"
_OF_UNITS = (
    sa.select(*schema.ROW)
    .where(records.c.serial_key.in_(sa.bindparam("keys")), records.c.kind != "snapshot")
    .where(records.c.part_number == sa.bindparam("part_number"))
    .order_by(records.c.seq)
)
_RENUMBERINGS = sa.select(*schema.ROW).where(records.c.kind == RENUMBERED).order_by(records.c.seq)
_PART_NUMBERS = sa.select(records.c.part_number).where(records.c.kind == "type").distinct().correlate(None)
_OF_A_BENCH = ("stay", "repair")
_AS_FIRST_NUMBERED = Filing()


class UnitKey(NamedTuple):
    part_number: str
    serial: str


class ArrivedRecord(NamedTuple):
    id: str
    kind: str
    part_number: str
    serial: str


class Bookmark(NamedTuple):
    key: str
    epoch: str
    # As JSON holds it; None if the work has to start from the beginning.
    value: Any


def _batches(items: Iterable[T], size: int) -> Iterator[list[T]]:
    pending = iter(items)
    while batch := list(islice(pending, size)):
        yield batch


def _deletion(table: sa.Table, part_number: str, keys: list[str]) -> sa.Delete:
    return table.delete().where(table.c.part_number == part_number, table.c.serial_key.in_(keys))


class Store:
    """The store keeps append-only records in SQLite. Any thread may call it; long reads go in batches.

    Its arguments and results have each type's present part number. Only syncing and restoring ask for records
    `as_filed`, with the number that their rows have.
    """

    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / DATABASE_NAME
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise StorageError(
                tr(
                    "The data folder {folder} could not be created ({error}). "
                    "Set OPPMAINT_DATA_DIR to a folder that you may write to.",
                    folder=folder,
                    error=error.strerror,
                )
            ) from error
        self._database = Database(self.path)
        self._type_records: dict[str, tuple[ledger.Totals, TypeRecords]] = {}
        try:
            self._prepare()
        except BaseException:
            self.close()
            raise

    def _prepare(self) -> None:
        with self._database.reading() as connection:
            version = schema.stored_version(connection, self.path)
        if version == schema.latest_version():
            return
        if version:
            backups.back_up(self.path, "upgrade", datetime.now())
        elif backups.list_backups(self.folder):
            finding = tr("The database {path} is missing or empty, although it has backups.", path=self.path)
            raise UnusableDatabase(finding, tr(RESTORE_ADVICE))
        with self._database.writing() as connection:
            # Read again: another program may have done this meanwhile.
            schema.bring_up_to_date(connection, schema.stored_version(connection, self.path))

    def close(self) -> None:
        self._database.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    @contextmanager
    def released(self) -> Iterator[None]:
        """Let go of the file so that it can be replaced. Other threads wait meanwhile."""
        with self._database.closed():
            yield

    def add(self, new: Iterable[Record], *, as_filed: bool = False) -> int:
        """Store all of them or, if anything raises, none. Give how many were not there yet."""
        added = 0
        with self._database.writing() as connection:
            for batch in _batches(new if as_filed else map(self.filing().as_filed, new), _ROWS_A_STEP):
                before = self.position()
                added += schema.insert(connection, batch)
                ledger.enter_arrivals(connection, before)
        return added

    def delete_sample_units(self, part_number: str, serials: Iterable[str]) -> int:
        """Delete sample units, which is the only deletion there is. Return how many records went."""
        if not is_sample(part_number):
            raise InputError(
                tr("{type} is not a sample type. Real records are never deleted.", type=part_number)
            )
        deleted = 0
        with self._database.writing() as connection:
            for keys in _batches({serial_key(serial) for serial in serials} - {""}, _KEYS_A_STEP):
                connection.execute(_deletion(tables.ledger, part_number, keys))
                deleted += connection.execute(_deletion(records, part_number, keys)).rowcount
        return deleted

    def _rows(self, query: sa.Executable, **parameters: object) -> list[Any]:
        with self._database.reading() as connection:
            return list(connection.execute(query, parameters).all())

    def _select(self, *conditions: sa.ColumnElement[bool]) -> list[Record]:
        return self._intact(self._rows(sa.select(*schema.ROW).where(*conditions).order_by(records.c.seq)))

    def renumberings(self) -> list[Record]:
        """Read, as they are filed, the records that gave types other part numbers."""
        return self._intact(self._rows(_RENUMBERINGS))

    def filing(self) -> Filing:
        if not (renumberings := self.renumberings()):
            return _AS_FIRST_NUMBERED
        return Filing(renumberings, (name for (name,) in self._rows(_PART_NUMBERS)))

    def _of(self, part_number: str | None) -> sa.ColumnElement[bool]:
        return sa.true() if part_number is None else records.c.part_number == self.filing().filed(part_number)

    def _intact(self, rows: list[Any]) -> list[Record]:
        intact = [record for record in map(schema.as_record, rows) if record]
        if len(intact) < len(rows):
            raise damaged(self.path, tr("a record fails its checksum"))
        return intact

    def _require_whole(self, keys: list[str], part_number: str | None) -> None:
        """Refuse to read units that have lost a record, because their ages would look right and be wrong."""
        with self._database.reading() as connection:
            faulty = ledger.discrepancies_among(connection, keys)
        for unit in faulty:
            if part_number in (None, shown := self.filing().shown(unit.part_number)):
                owner = f"{shown} {unit.serial}".strip()
                lost = tr_count(
                    "{unit} has lost {count} record",
                    "{unit} has lost {count} records",
                    unit.missing,
                    unit=owner,
                )
                raise damaged(
                    self.path, lost if unit.missing > 0 else tr("{unit} has a changed record", unit=owner)
                )

    def get(self, record_id: str) -> Record | None:
        return next(iter(self.get_many([record_id])), None)

    def get_many(self, ids: Iterable[str], *, as_filed: bool = False) -> list[Record]:
        found = [r for batch in _batches(ids, _KEYS_A_STEP) for r in self._select(records.c.id.in_(batch))]
        return found if as_filed else self.filing().as_shown(found)

    def of_kind(self, kind: str, part_number: str | None = None) -> list[Record]:
        found = self.filing().as_shown(self._select(records.c.kind == kind, self._of(part_number)))
        self._require_whole([""], part_number)  # a type's own records, such as its revisions, have no serial
        return found

    def bodies_of_kind(self, kind: str, part_number: str) -> Iterator[tuple[str, str, str]]:
        """Yield the serial's key, the serial and the body of each record of a kind. There may be millions."""
        query = sa.select(*schema.ROW, records.c.seq).where(records.c.kind == kind, self._of(part_number))
        query = query.where(records.c.seq > sa.bindparam("after")).order_by(records.c.seq).limit(_ROWS_A_STEP)
        after = 0
        while rows := self._rows(query, after=after):
            for row, record in zip(rows, self._intact([row[:-1] for row in rows]), strict=True):
                yield row[1], record.serial, record.body
            after = rows[-1][-1]

    def tally_of_kinds(self, kinds: Collection[str], part_number: str) -> tuple[int, int]:
        """Count a type's records of these kinds, and add up their positions. Only an index is read."""
        query = sa.select(sa.func.count(), sa.func.coalesce(sa.func.sum(records.c.seq), 0))
        (row,) = self._rows(query.where(records.c.kind.in_(kinds), self._of(part_number)))
        return row[0], row[1]

    def values_of(self, kinds: Collection[str], key: str, holding: str = "") -> list[tuple[str, UnitKey]]:
        """List each value of a JSON key in records of these kinds, with its unit.

        With `holding`, only the bodies that contain that text are read.
        """
        value = sa.func.json_extract(records.c.body, f"$.{key}")
        holds = sa.func.instr(sa.func.lower(records.c.body), holding.lower()) > 0
        query = sa.select(value, records.c.part_number, records.c.serial)
        rows = self._rows(query.where(records.c.kind.in_(kinds), holds, sa.func.json_valid(records.c.body)))
        shown = self.filing().shown
        return [(str(value), UnitKey(shown(filed), serial)) for value, filed, serial in rows if value]

    def of_type(self, part_number: str) -> TypeRecords:
        """Read the records that belong to a type and not to one unit, without pictures and past revisions."""
        return self._of_type(part_number, self.filing())

    def _of_type(self, part_number: str, filing: Filing) -> TypeRecords:
        filed = filing.filed(part_number)
        with self._database.reading() as connection:
            tally = ledger.tallies(connection, filed, [""])[""]
        if (known := self._type_records.get(part_number)) and known[0] == tally:
            return known[1]
        own = (records.c.serial_key == "", records.c.part_number == filed)
        found = filing.as_shown(self._select(*own, records.c.kind != "picture"))
        self._require_whole([""], part_number)
        past = superseded_ids(record for record in found if record.kind == "type")
        of_type = TypeRecords(tuple(record for record in found if record.id not in past))
        self._type_records[part_number] = tally, of_type
        return of_type

    def of_unit(self, part_number: str, serial: str) -> UnitRecords:
        """Read every record of one unit but its bulky snapshots."""
        return next(self.of_units(part_number, [serial]), None) or UnitRecords((), self.of_type(part_number))

    def of_units(self, part_number: str, serials: Iterable[str]) -> Iterator[UnitRecords]:
        """Read the records of each of these units that is known, as `of_unit` does."""
        # Read first: an import that another program stores meanwhile then counts for no unit at all.
        of_type = self._of_type(part_number, filing := self.filing())
        filed = filing.filed(part_number)
        for keys in _batches(map(serial_key, serials), _KEYS_A_STEP):
            with self._database.reading() as connection:
                expected = ledger.tallies(connection, filed, keys)
            for step in ledger.in_steps(expected, _ROWS_A_STEP):
                rows = self._rows(_OF_UNITS, part_number=filed, keys=list(step))
                units = {key: UnitRecords((), of_type) for key in step}
                checksums = dict.fromkeys(step, 0)
                for row, record in zip(rows, filing.as_shown(self._intact(rows)), strict=True):
                    checksums[row[1]] += row[0]
                    units[row[1]].append(record)
                if any(step[key] != (len(units[key]), checksums[key]) for key in step):
                    self._require_whole(list(step), part_number)  # raises, unless records were just added
                yield from filter(None, units.values())

    def each_unit(self, part_number: str) -> Iterator[UnitRecords]:
        """Read the records of every unit of a type, as `of_unit` does."""
        return self.of_units(part_number, self.serial_keys(part_number))

    def serial_keys(self, part_number: str) -> list[str]:
        """List, in order, the units that have any record. To count those on file, use `unit_keys`."""
        units = tables.ledger.c
        filed = self.filing().filed(part_number)
        query = sa.select(units.serial_key).where(units.part_number == filed, units.serial_key != "")
        return [str(key) for (key,) in self._rows(query.order_by(units.serial_key))]

    def serial_keys_with(
        self, kinds: Collection[str], part_number: str, having: tuple[str, Collection[str]] | None = None
    ) -> set[str]:
        """Find a type's units that have a record of these kinds.

        With `having`, a JSON key and some values, the record's body must have one of those under that key.
        """
        wanted = [records.c.kind.in_(kinds), self._of(part_number)]
        if having:
            value = sa.func.json_extract(records.c.body, f"$.{having[0]}")
            wanted += [sa.func.json_valid(records.c.body), value.in_(having[1])]
        return {key for (key,) in self._rows(sa.select(records.c.serial_key).where(*wanted))}

    def _units(self, *conditions: sa.ColumnElement[bool], limit: int | None = None) -> list[UnitKey]:
        unit = (records.c.serial_key, records.c.part_number)
        query = sa.select(records.c.part_number, sa.func.min(records.c.serial))
        # A large import stores its types last. Until then, and if it is cut short, their units are unknown.
        is_known = (records.c.part_number + "").in_(_PART_NUMBERS) | (records.c.kind + "").in_(_OF_A_BENCH)
        query = query.where(records.c.serial_key > "", is_known, *conditions).group_by(*unit).order_by(*unit)
        shown = self.filing().shown
        return [UnitKey(shown(filed), serial) for filed, serial in self._rows(query.limit(limit))]

    def units_with_serials(self, serials: Collection[str]) -> list[UnitKey]:
        """Find the known units with any of these serials, under any part number."""
        batches = _batches(sorted(set(map(serial_key, serials))), _KEYS_A_STEP)
        return [unit for keys in batches for unit in self._units(records.c.serial_key.in_(keys))]

    def search_units(
        self, text: str = "", part_number: str | None = None, limit: int | None = None
    ) -> list[UnitKey]:
        """Find the known units whose serial contains `text`."""
        return self._units(
            sa.func.instr(records.c.serial_key, serial_key(text)) > 0, self._of(part_number), limit=limit
        )

    def position(self) -> int:
        """Give the position of the latest record, or 0. Whatever is stored later has a higher one."""
        return self._rows(sa.select(sa.func.max(records.c.seq)))[0][0] or 0

    def arrivals(self, after: int, until: int) -> Iterator[ArrivedRecord]:
        """Yield each record that was stored between two positions, without its contents."""
        query = sa.select(*(records.c[name] for name in ArrivedRecord._fields))
        shown = self.filing().shown
        for start in range(after, until, _ROWS_A_STEP):
            step = records.c.seq.between(start + 1, min(start + _ROWS_A_STEP, until))
            for identity, kind, filed, serial in self._rows(query.where(step)):
                yield ArrivedRecord(identity, kind, shown(filed), serial)

    def missing_guards(self) -> int:
        with self._database.reading() as connection:
            return guards.missing_guards(connection)

    def discrepancies(self, progress: Progress = no_progress) -> Iterator[ledger.Discrepancy]:
        """Find every unit whose records do not add up to its tally in the ledger."""
        keys = self._rows(sa.select(tables.ledger.c.serial_key).distinct().order_by("serial_key"))
        starts = ["", *(key for (key,) in keys[_KEYS_A_STEP::_KEYS_A_STEP])]
        for done, (first, next_first) in enumerate(pairwise([*starts, None])):
            progress(done / len(starts), tr("Checking the records…"))
            with self._database.reading() as connection:
                found = ledger.discrepancies_between(connection, first or "", next_first)
            yield from (unit._replace(part_number=self.filing().shown(unit.part_number)) for unit in found)

    def every_row(self, progress: Progress = no_progress) -> Iterator[tuple[UnitKey, Record | None]]:
        """Yield each row's unit, and its record as filed. That is None if the row was changed."""
        last = self.position()
        for start in range(0, last, _ROWS_A_STEP):
            progress(start / last, tr("Checking the records…"))
            step = sa.select(*schema.ROW).where(records.c.seq.between(start + 1, start + _ROWS_A_STEP))
            for row in self._rows(step):
                yield UnitKey(str(row.part_number), str(row.serial)), schema.as_record(row)

    def check_pages(self) -> None:
        """Have SQLite check the file itself, and raise if it is damaged."""
        if self._rows(sa.text("PRAGMA quick_check(1)"))[0][0] != "ok":
            raise damaged(self.path, tr("it fails SQLite's integrity check"))

    def bookmark(self, name: str) -> Bookmark:
        """Read how far some work has got. It is kept in the database, so that a copy has it too."""
        key = f"bookmark {name}"
        found = dict(self._rows(sa.select(meta).where(meta.c.key.in_((_EPOCH, key)))))
        epoch = found.get(_EPOCH, "")
        try:
            saved_in, value = json.loads(found[key])
        except (KeyError, ValueError, TypeError):
            saved_in = value = None
        return Bookmark(key, epoch, value if saved_in == epoch else None)

    def move_bookmark(self, bookmark: Bookmark, value: object) -> None:
        if json.dumps(value) != json.dumps(bookmark.value):
            with self._database.writing() as connection:
                schema.write_meta(connection, bookmark.key, json.dumps([bookmark.epoch, value]))

    def void_bookmarks(self) -> None:
        """Make all bookmarked work start again, because positions mean other records after a restore."""
        with self._database.writing() as connection:
            schema.write_meta(connection, _EPOCH, uuid.uuid4().hex)
