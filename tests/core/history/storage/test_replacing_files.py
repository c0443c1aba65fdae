"""Windows refuses to rename a file while another program, such as a virus scanner, has it open."""

import sys
import threading
from datetime import datetime
from pathlib import Path

import pytest

from oppmaint_core import files
from oppmaint_core.errors import StorageError
from oppmaint_core.history.storage.backups import back_up
from oppmaint_core.history.storage.restore import restore
from tests.benches import ids, stays


@pytest.fixture
def refuse(monkeypatch):
    """Makes renaming fail as on Windows, for as long as a rule about the source says so."""
    monkeypatch.setattr(files, "RETRY_PAUSES", (0, 0, 0))
    real = Path.replace

    def set_rule(rule):
        def replace(source, target):
            if rule(source):
                raise PermissionError(13, "Access is denied")
            return real(source, target)

        monkeypatch.setattr(Path, "replace", replace)

    return set_rule


def test_a_file_that_is_held_briefly_is_still_replaced(tmp_path, refuse):
    refusals = iter([True, True, True, False])
    refuse(lambda _: next(refusals))
    files.write_bytes(tmp_path / "report", b"new")
    assert (tmp_path / "report").read_bytes() == b"new"


def test_a_file_that_is_really_open_for_a_moment_is_replaced(tmp_path):
    path = tmp_path / "report"
    path.write_bytes(b"old")
    closer = threading.Timer(0.1, path.open("rb").close)
    closer.start()
    files.write_bytes(path, b"new")
    closer.join()
    assert path.read_bytes() == b"new"


def test_a_restore_that_fails_puts_the_old_database_back(store, refuse):
    backup = back_up(store.path, "manual", datetime.now())
    store.add(stays(3))
    refuse(lambda source: source.name == store.path.name and source.parent != store.folder)
    with store.released(), pytest.raises(StorageError, match="left as it was"):
        restore(store.folder, backup, keep_newer=False)
    assert len(ids(store)) == 3
    assert sorted(path.name for path in store.folder.iterdir()) == ["backups", store.path.name]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no permission bits to compare")
def test_a_restored_database_is_built_in_a_folder_that_is_not_private(store):
    # On Windows a file takes its permissions from the folder in which it is made, and keeps them when moved.
    modes = set()
    store.add(stays(1))
    with store.released():
        restore(
            store.folder,
            None,
            progress=lambda *_: modes.update(p.stat().st_mode for p in store.folder.glob(".restore-*")),
        )
    assert modes == {store.folder.stat().st_mode}
