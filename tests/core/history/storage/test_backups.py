import sqlite3
from contextlib import closing
from datetime import datetime, timedelta

import pytest

from oppmaint_core.errors import Cancelled, StorageError
from oppmaint_core.history.storage import database
from oppmaint_core.history.storage.backups import KEPT, back_up, backup_is_due, copy_database, list_backups
from oppmaint_core.history.storage.restore import restore
from oppmaint_core.history.storage.store import Store
from tests.benches import ids, stays
from tests.tampering import tamper

NOW = datetime(2026, 3, 1, 9, 30)


def spoil(store, change):
    store.close()
    store.path.write_bytes(change(store.path.read_bytes()))


@pytest.fixture
def backup(store):
    """300 records are in the backup, and 300 more came after it."""
    store.add(stays(300, "old"))
    path = back_up(store.path, "daily", NOW)
    store.add(stays(300, "new"))
    return path


def test_the_latest_backups_are_kept_even_when_the_clock_runs_backwards(store):
    manual = back_up(store.path, "manual", NOW)
    made = [back_up(store.path, "daily", NOW - timedelta(days)) for days in range(KEPT["daily"] + 2)]
    assert [each.path for each in list_backups(store.folder)] == [*reversed(made[2:]), manual]


def test_one_is_due_each_day(store):
    assert backup_is_due(store.folder, NOW)
    back_up(store.path, "daily", NOW)
    assert not backup_is_due(store.folder, NOW + timedelta(hours=8))
    assert backup_is_due(store.folder, NOW + timedelta(1))
    assert backup_is_due(store.folder, datetime(2001, 1, 1))


@pytest.mark.parametrize(
    "change",
    [
        lambda data: data.replace(b"2020-04-10", b"2020-04-11"),  # a freed page may hold a stale copy
        lambda data: data[:-4096] + bytes(4096),
        lambda data: b"",
    ],
)
def test_a_damaged_database_pushes_no_good_backup_out(store, backup, monkeypatch, change):
    monkeypatch.setitem(KEPT, "daily", 1)
    spoil(store, change)
    with pytest.raises(StorageError, match="is damaged"):
        back_up(store.path, "daily", NOW + timedelta(1))
    assert list(backup.parent.iterdir()) == [backup]


@pytest.mark.parametrize("status", ["Copying", "Checking"])
def test_a_cancelled_backup_leaves_nothing(store, status):
    def cancel(share, text):
        if text.startswith(status):
            raise Cancelled

    store.add(stays(8000))
    with pytest.raises(Cancelled):
        back_up(store.path, "manual", NOW, cancel)
    assert not list((store.folder / "backups").iterdir())


def test_a_backup_gives_up_on_a_lock_that_comes_half_way(store, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.05)
    monkeypatch.setattr("oppmaint_core.history.storage.backups._PAGES_A_STEP", 1)
    with (
        closing(sqlite3.connect(store.path, isolation_level=None)) as other,
        pytest.raises(StorageError, match="locked"),
    ):
        back_up(
            store.path, "manual", NOW, lambda *_: other.in_transaction or other.execute("BEGIN EXCLUSIVE")
        )


def test_a_copy_never_replaces_the_database_itself(store):
    with pytest.raises(StorageError, match="the database itself"):
        copy_database(store.path, store.path)


@pytest.mark.parametrize(
    ("keep", "left", "words"), [(True, 600, "carried over"), (False, 300, "left behind")]
)
def test_restoring_accounts_for_newer_records_and_keeps_the_old_file(store, backup, keep, left, words):
    before = store.path.read_bytes()
    with store.released():
        restored = restore(store.folder, backup, keep_newer=keep)
    assert len(ids(store)) == left
    assert f"Newer records {words}: 300." in restored.sentence
    assert restored.all_read
    assert restored.replaced.read_bytes() == before
    assert store.add(stays(1, "later")) == 1


@pytest.mark.parametrize(
    ("change", "least"),
    [
        (lambda data: data.replace(b"new000007", b"new000008"), 599),
        (lambda data: data[: data.rindex(b"new000299") - 40_000], 400),
        (lambda data: bytes(100) + data[100:], 300),
    ],
)
def test_restoring_over_damage_saves_what_is_readable_and_says_that_some_was_not(
    store, backup, change, least
):
    whole = ids(store)
    spoil(store, change)
    restored = restore(store.folder, backup)
    with Store(store.folder) as opened:
        assert least <= len(ids(opened)) == 300 + restored.newer < 600
        assert ids(opened) < whole
    assert "could not be read whole" in restored.sentence
    back_up(store.path, "manual", NOW)


def test_without_a_backup_the_readable_records_are_kept(store):
    store.add(stays(20))
    spoil(store, lambda data: data.replace(b"U000007", b"U000008"))
    assert restore(store.folder, None).newer == len(ids(store)) == 19


def test_a_damaged_backup_is_refused_and_nothing_changes(store, backup):
    backup.write_bytes(backup.read_bytes().replace(b"old000007", b"old000008"))
    before = sorted(store.folder.iterdir())
    with store.released(), pytest.raises(StorageError, match=r"is damaged.*Choose another backup"):
        restore(store.folder, backup)
    assert (len(ids(store)), sorted(store.folder.iterdir())) == (600, before)


def test_work_begun_before_a_restore_cannot_leave_its_bookmark_after_it(store, backup):
    begun = store.bookmark("work")
    store.move_bookmark(begun, 5)
    assert store.bookmark("work").value == 5
    with store.released():
        restore(store.folder, backup, keep_newer=False)
    store.move_bookmark(begun, 600)
    assert store.bookmark("work").value is None


def test_a_restore_is_refused_while_another_program_writes(store, backup, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_SECONDS", 0.05)
    with closing(sqlite3.connect(store.path, isolation_level=None)) as other, store.released():
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StorageError, match="locked"):
            restore(store.folder, backup)
    assert len(ids(store)) == 600


def test_a_file_that_sqlite_finds_unsound_is_not_backed_up_although_its_records_are_whole(store):
    tamper(
        store,
        "CREATE TABLE spoilt (a); INSERT INTO spoilt VALUES (NULL); PRAGMA writable_schema = ON",
        "UPDATE sqlite_master SET sql = 'CREATE TABLE spoilt (a NOT NULL)' WHERE name = 'spoilt'",
    )
    with pytest.raises(StorageError, match="integrity check"):
        back_up(store.path, "daily", NOW)
    with Store(store.folder) as opened, pytest.raises(StorageError, match="integrity check"):
        opened.check_pages()


def test_an_empty_or_absent_file_is_not_copied(tmp_path):
    (tmp_path / "empty").touch()
    for name, cause in (("empty", "it is empty"), ("absent", "no such file")):
        with pytest.raises(StorageError, match=cause):
            copy_database(tmp_path / name, tmp_path / "copy")


def test_a_manual_backup_does_not_stand_in_for_the_daily_one(store):
    back_up(store.path, "manual", NOW)
    assert backup_is_due(store.folder, NOW)


def test_only_the_records_that_the_backup_lacks_are_counted_as_left_behind(store):
    store.add(stays(2, "old"))
    path = back_up(store.path, "daily", NOW)
    store.add(stays(3, "new"))
    with store.released():
        assert restore(store.folder, path, keep_newer=False).newer == 3
