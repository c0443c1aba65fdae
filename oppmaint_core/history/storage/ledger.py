"""The ledger keeps a tally of each unit's records, which shows when one is deleted or changed from outside.

A tally is the number of records and the sum of their checksums. Snapshots are left out, because reading them
is slow. Each decision has its snapshot's id, so `verify` still finds a missing one.
"""

from collections.abc import Callable, Collection, Iterator
from typing import Any, NamedTuple

import sqlalchemy as sa
from sqlalchemy.dialects import sqlite

from oppmaint_core.history.storage.tables import ledger, records

# Enough of an id to recognise its record among those of one unit.
ID_PREFIX = 10
_TALLIED = records.c.kind != "snapshot"
_TALLIES = sa.select(ledger.c.serial_key, ledger.c.records, ledger.c.checksums).where(
    ledger.c.serial_key.in_(sa.bindparam("keys")), ledger.c.part_number == sa.bindparam("part_number")
)


class Discrepancy(NamedTuple):
    """A unit whose records do not add up to its tally. A type's own records have an empty serial."""

    part_number: str
    serial: str
    # How many records are gone. It is 0 where one was changed, and negative where some were slipped in.
    missing: int


class Totals(NamedTuple):
    """How many records a unit should have, and the sum of their checksums."""

    records: int = 0
    checksums: int = 0


def tallies(connection: sa.Connection, part_number: str, keys: Collection[str]) -> dict[str, Totals]:
    """Give the tally for each of these serial keys, in sorted order. An unknown unit has an empty one."""
    found = dict.fromkeys(sorted(keys), Totals())
    rows = connection.execute(_TALLIES, {"part_number": part_number, "keys": list(found)}).all()
    return found | {key: Totals(count, checksums) for key, count, checksums in rows}


def in_steps(units: dict[str, Totals], most_records: int) -> Iterator[dict[str, Totals]]:
    """Group units so that each group has about this many records, however long their histories are."""
    step: dict[str, Totals] = {}
    size = 0
    for key, tally in units.items():
        step[key] = tally
        size += tally.records if isinstance(tally.records, int) else 0  # a damaged ledger may hold anything
        if size >= most_records:
            yield step
            step, size = {}, 0
    if step:
        yield step


def enter_arrivals(connection: sa.Connection, after: int) -> None:
    """Add the records stored since position `after` to the tallies of their units."""
    # Adding empty text keeps SQLite from walking the whole index of units to find a few new records.
    unit = (records.c.serial_key + "", records.c.part_number + "")
    prefixes = sa.func.group_concat(sa.func.substr(records.c.id, 1, ID_PREFIX), "")
    totals = (sa.func.min(records.c.serial), sa.func.count(), sa.func.sum(records.c.checksum), prefixes)
    arrivals = sa.select(*unit, *totals).where(records.c.seq > after, _TALLIED).group_by(*unit)
    insert = sqlite.insert(ledger).from_select(list(ledger.c), arrivals)
    added = {name: ledger.c[name] + insert.excluded[name] for name in ("records", "checksums", "ids")}
    connection.execute(insert.on_conflict_do_update(index_elements=ledger.primary_key, set_=added))


def discrepancies_among(connection: sa.Connection, keys: Collection[str]) -> list[Discrepancy]:
    """Check the units with these serial keys."""
    return [Discrepancy(*row) for row in connection.execute(_COMPARISON_OF_KEYS, {"keys": list(keys)})]


def discrepancies_between(connection: sa.Connection, first: str, next_first: str | None) -> list[Discrepancy]:
    """Check the keys from `first` up to, but not including, `next_first`. None leaves the end open."""
    query = _comparison(
        lambda key: key >= first if next_first is None else (key >= first) & (key < next_first)
    )
    return [Discrepancy(*row) for row in connection.execute(query)]


def _comparison(wanted: Callable[[sa.ColumnElement[Any]], sa.ColumnElement[bool]]) -> sa.Executable:
    """Compare tallies with records in one statement, so that another program's write cannot come between."""
    expected = sa.select(
        *(ledger.c[name] for name in ("serial_key", "part_number", "serial", "records", "checksums"))
    )
    unit = (records.c.serial_key, records.c.part_number)
    found = sa.select(
        *unit, sa.func.min(records.c.serial), -sa.func.count(), -sa.func.sum(records.c.checksum)
    )
    found = found.where(wanted(records.c.serial_key), _TALLIED).group_by(*unit)
    both = sa.union_all(expected.where(wanted(ledger.c.serial_key)), found).subquery()
    missing, checksums = sa.func.sum(both.c.records), sa.func.sum(both.c.checksums)
    query = sa.select(both.c.part_number, sa.func.min(both.c.serial), missing)
    return query.group_by(both.c.serial_key, both.c.part_number).having((missing != 0) | (checksums != 0))


_COMPARISON_OF_KEYS = _comparison(lambda key: key.in_(sa.bindparam("keys")))


def prefixes_in(ids: str) -> Iterator[str]:
    """Split a tally's `ids` into the beginning of each id."""
    return (ids[start : start + ID_PREFIX] for start in range(0, len(ids), ID_PREFIX))
