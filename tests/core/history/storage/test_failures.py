"""Each failure is brought about for real."""

import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime

import pytest

from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage import database
from oppmaint_core.history.storage.backups import back_up
from oppmaint_core.history.storage.failures import UnusableDatabase
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from tests.benches import ids, stays

PRELUDE = """
import datetime, itertools, pathlib, sys
from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage import backups
from oppmaint_core.history.storage import database
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
store = Store(pathlib.Path(sys.argv[1]))
def bulky(amount):
    return (Author("a", "b").record("stay", "P", "S", {"x": "x" * 2000}) for _ in range(amount))
def attempt(action):
    try:
        print(action())
    except StorageError as error:
        print(error)
"""


def test_a_process_killed_mid_write_loses_nothing_committed(store):
    store.add(stays(50))
    committed, size = ids(store), store.path.stat().st_size
    script = """
database._WRITING_CACHE_KB = 100  # so that uncommitted pages reach the file
def then_wait():
    yield from bulky(5000)
    print("writing", flush=True)
    input()
store.add(then_wait())
"""
    command = [sys.executable, "-c", PRELUDE + script, store.folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as child:
        assert child.stdout.readline() == "writing\n"
        assert store.path.stat().st_size > size + 5_000_000
        child.kill()
    with Store(store.folder) as reopened:
        assert ids(reopened) == committed
    back_up(store.path, "manual", datetime.now())  # which checks every page and record


def test_a_full_disk_is_named_and_work_goes_on_once_there_is_room(tmp_path):
    mounting = ["unshare", "-rm", "sh", "-c", 'mount -t tmpfs -o size=1m tmpfs "$0" && "$@"', tmp_path]
    if not shutil.which("unshare") or subprocess.run([*mounting, "true"], check=False).returncode:
        pytest.skip("a small file system cannot be mounted here")
    script = """
store.add(bulky(10))
back_up = lambda: backups.back_up(store.path, "daily", datetime.datetime.now()).suffix
back_up()
attempt(lambda: store.add(bulky(1000)))
filler = store.folder / "filler"
try:
    filler.write_bytes(bytes(2_000_000))
except OSError:
    attempt(lambda: store.add(bulky(1)))
    attempt(back_up)
print(len(store.of_kind("stay")), len(list((store.folder / "backups").iterdir())))
filler.unlink()
attempt(lambda: store.add(bulky(1)))
"""
    lines = subprocess.check_output([*mounting, sys.executable, "-c", PRELUDE + script, tmp_path], text=True)
    too_large, no_room, no_backup, *rest = lines.splitlines()
    assert "is full, so this was not saved" in too_large
    assert no_room == too_large
    assert "could not be written" in no_backup
    assert rest == ["10 1", "1"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on file size")
def test_a_write_that_the_system_refuses_is_undone(store):
    store.add(stays(5))
    script = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))
attempt(lambda: store.add(bulky(500)))
"""
    said = subprocess.check_output([sys.executable, "-c", PRELUDE + script, store.folder], text=True)
    assert "has room" in said
    assert len(ids(store)) == 5


@pytest.mark.parametrize("holding", [("BEGIN EXCLUSIVE",), ("BEGIN", "SELECT * FROM records")])
def test_a_lock_is_named_and_the_refused_write_does_not_appear_later(data_folder, monkeypatch, holding):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.05)
    with Store(data_folder) as store, closing(sqlite3.connect(store.path, isolation_level=None)) as other:
        for statement in holding:
            other.execute(statement).fetchall()
        with pytest.raises(StorageError, match="locked by another program"):
            store.add(stays(2, "refused"))
        other.rollback()
        assert store.add(stays(1)) == len(ids(store)) == 1


def test_a_read_only_database_can_be_read_and_says_so_on_writing(store):
    store.add(stays(2))
    store.close()
    with store.path.open("r+b") as file:
        file.seek(18)  # the header's write version; unlike a file's permissions, it binds root too
        file.write(b"\x03")
    with Store(store.folder) as opened:
        assert len(ids(opened)) == 2
        with pytest.raises(StorageError, match="read-only"):
            opened.add(stays(3))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: b"not a database" * 500,
        lambda data: data[: len(data) // 2],
        lambda data: data[:40_960] + bytes(8192) + data[49_152:],
        lambda data: data.replace(b"2020-04-10", b"2020-04-11"),
        lambda data: data.replace(b"Office", b"\xff\xfeOops"),
        lambda data: data.replace(b"CREATE TABLE records", b"CREATE TABLE \xffecords"),
    ],
    ids=["overwritten", "cut short", "pages zeroed", "a digit changed", "not text", "schema"],
)
def test_damage_is_named_and_never_read_as_data(store, spoil):
    store.add(stays(500))
    store.close()
    store.path.write_bytes(spoiled := spoil(store.path.read_bytes()))
    with (
        pytest.raises(UnusableDatabase, match=r"is damaged.*Restore a backup"),
        Store(store.folder) as opened,
    ):
        list(opened.each_unit("PSU-11"))
    assert store.path.read_bytes() == spoiled


@pytest.mark.parametrize("table", ["customers (name)", "meta (a, b)", "meta (key, value)"])
def test_another_programs_database_is_left_alone(tmp_path, table):
    with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as connection:
        connection.execute(f"CREATE TABLE {table}")
    before = (tmp_path / DATABASE_NAME).read_bytes()
    with pytest.raises(UnusableDatabase, match="another program's"):
        Store(tmp_path)
    assert (tmp_path / DATABASE_NAME).read_bytes() == before


def test_a_vanished_database_is_not_quietly_replaced_by_an_empty_one(store):
    back_up(store.path, "daily", datetime.now())
    store.close()
    store.path.unlink()
    with pytest.raises(UnusableDatabase, match="missing or empty"):
        Store(store.folder)


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(StorageError, match="could not be created"):
        Store(tmp_path / "file" / "data")
