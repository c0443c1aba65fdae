import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
import sqlalchemy as sa

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.history.storage import schema
from oppmaint_core.history.storage.backups import list_backups
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.samples import POWER_SUPPLY
from tests.benches import day, history, ids, imported, stays

SAMPLE = POWER_SUPPLY.part_number
STAY = Stay(day(0), day(1))


def outside(path, statement):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        return connection.execute(statement).fetchall()


def test_a_record_comes_back_as_it_went_in_and_is_stored_once(store, author):
    record = author.record("stay", "P'1", "Ünit; --", {"text": "漢字"}, ["b" * 32, "a" * 32])
    assert (store.add([record, record]), store.add([record]), store.add([])) == (1, 0, 0)
    assert store.get(record.id) == record
    assert store.of_unit("P'1", " üNIT; --") == store.of_kind("stay") == [record]
    assert store.get("unknown") is None


def test_an_error_half_way_stores_nothing(store):
    def interrupted():
        yield from stays(6000)
        assert store.of_unit("PSU-11", "U000001")
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        store.add(interrupted())
    assert not ids(store)
    assert store.add(stays(1)) == 1


def test_each_unit_gives_every_unit_whole_and_lets_others_write_meanwhile(store, author):
    store.add([*history(range(900), 2), author.record("snapshot", "PSU-11", "0000001", {})])
    store.add([imported("0000001", STAY, "OTHER"), author.record("type", "PSU-11", "", {})])
    units = store.each_unit("PSU-11")
    first = next(units)
    outside(store.path, "BEGIN EXCLUSIVE")
    assert [(unit[0].serial, len(unit)) for unit in (first, *units)] == [(f"{n:07}", 4) for n in range(900)]


def test_search_ignores_case_keeps_zeros_and_has_no_wildcards(store):
    store.add(imported(serial, STAY) for serial in ("ab007", "AB7", "a_b", "50%"))
    store.add([imported("AB007", STAY, "OTHER")])
    assert store.search_units("B00") == [UnitKey("OTHER", "AB007"), UnitKey("PSU-11", "ab007")]
    assert [unit.serial for text in "_%" for unit in store.search_units(text)] == ["a_b", "50%"]
    assert len(store.search_units("", "PSU-11")) == 4
    assert len(store.search_units(limit=2)) == 2
    assert store.units_with_serials([*map(str, range(40_000)), "ab7"]) == [UnitKey("PSU-11", "AB7")]


def test_long_histories_are_read_whole_but_not_all_at_once(store, monkeypatch):
    units = [[imported(serial, Stay(day(n), day(n + 1))) for n in range(100)] for serial in "ABC"]
    assert store.add(record for unit in reversed(units) for record in unit) == 300
    monkeypatch.setattr("oppmaint_core.history.storage.store._ROWS_A_STEP", 60)
    found = store.of_units("PSU-11", ["c", "unknown", "A", "B", "a"])
    assert next(found) == units[0]
    store.add([late := imported("C", Stay(day(200), day(201)))])
    assert list(found) == [units[1], [*units[2], late]]


def test_no_lookup_reads_the_whole_table(store):
    store.add(stays(10))
    statements = []

    def note(connection, cursor, statement, parameters, context, many):
        statements.append((statement, parameters))

    sa.event.listen(sa.Engine, "before_cursor_execute", note)
    try:
        store.get("x"), store.of_kind("type"), store.of_unit("PSU-11", "1"), list(store.each_unit("PSU-11"))
        store.units_with_serials(["1", "2"]), store.search_units("1", "PSU-11", 5), list(store.arrivals(0, 9))
    finally:
        sa.event.remove(sa.Engine, "before_cursor_execute", note)
    with closing(sqlite3.connect(store.path)) as connection:
        plans = [
            step[3]
            for text, values in statements
            for step in connection.execute(f"EXPLAIN QUERY PLAN {text}", values)
            if {"records", "ledger"} & set(step[3].split())
        ]
    assert len(plans) >= 7
    assert all(plan.startswith("SEARCH") for plan in plans), plans


def test_only_sample_units_can_be_deleted(store, author):
    kept = [imported("1", STAY), imported("2", STAY, SAMPLE), author.record("type", SAMPLE, "", {})]
    store.add([*kept, imported("1", STAY, SAMPLE)])
    assert store.delete_sample_units(SAMPLE, ["1", ""]) == 1
    with pytest.raises(InputError, match="never deleted"):
        store.delete_sample_units("PSU-11", ["1"])
    for statement in ("DELETE FROM records", "UPDATE records SET person = 'x'"):
        with pytest.raises(sqlite3.IntegrityError, match="append-only"):
            outside(store.path, statement)
    assert ids(store) == {record.id for record in kept}


def test_writes_use_a_rollback_journal_and_are_fully_synced(data_folder):
    Store(data_folder).close()
    outside(data_folder / "oppmaint.sqlite3", "PRAGMA journal_mode = WAL")
    with Store(data_folder) as store, store._database.writing() as connection:
        assert connection.exec_driver_sql("PRAGMA journal_mode").scalar() == "delete"
        assert connection.exec_driver_sql("PRAGMA synchronous").scalar() >= 2


def test_threads_and_processes_can_create_and_write_at_once(data_folder):
    script = (
        "import sys, pathlib; from oppmaint_core.history.storage.store import Store;"
        "from oppmaint_core.history.storage.records import Author; store = Store(pathlib.Path(sys.argv[1]));"
        "[store.add([Author('a', 'b').record('stay', 'P', 'S', {})]) for _ in range(20)]"
    )
    children = [subprocess.Popen([sys.executable, "-c", script, data_folder]) for _ in range(2)]
    with Store(data_folder) as store, ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(lambda r: store.add([r]) * len(store.get_many([r.id])), stays(40))) == 40
        assert [child.wait() for child in children] == [0, 0]
        assert len(ids(store)) == 80


def test_a_newer_version_is_refused_untouched(store):
    store.close()
    outside(store.path, "UPDATE meta SET value = '99' WHERE key = 'oppmaint_schema'")
    before = store.path.read_bytes()
    with pytest.raises(StorageError, match=r"newer OppMaint.*Update"):
        Store(store.folder)
    assert store.path.read_bytes() == before


def add_a_table(connection):
    connection.exec_driver_sql("CREATE TABLE later (x)")


def test_an_older_version_is_backed_up_then_migrated_once(store, monkeypatch):
    store.add(stays(3))
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, add_a_table])
    for _ in range(2):
        with Store(store.folder) as migrated:
            assert len(ids(migrated)) == 3
    (backup,) = list_backups(store.folder)
    has_table = "SELECT count(*) FROM sqlite_master WHERE name = 'later'"
    assert (backup.occasion, outside(backup.path, has_table)) == ("upgrade", [(0,)])
    assert outside(store.path, has_table) == [(1,)]


def test_a_failed_migration_changes_nothing(store, monkeypatch):
    before = store.path.read_bytes()
    monkeypatch.setattr(schema, "MIGRATIONS", [*schema.MIGRATIONS, add_a_table, lambda _: 1 / 0])
    with pytest.raises(ZeroDivisionError):
        Store(store.folder)
    assert store.path.read_bytes() == before
