"""Backups are made with SQLite's online backup API, and kept only if they pass every check."""

import re
import sqlite3
import time
from contextlib import closing, suppress
from datetime import datetime
from pathlib import Path
from typing import Literal, NamedTuple

import sqlalchemy as sa

from oppmaint_core.errors import Cancelled, StorageError
from oppmaint_core.files import replacing
from oppmaint_core.history.storage import database, ledger, schema, tables
from oppmaint_core.history.storage.failures import damaged, explaining
from oppmaint_core.i18n import tr
from oppmaint_core.progress import Progress, no_progress, part_of

Occasion = Literal["daily", "manual", "upgrade"]
FOLDER_NAME = "backups"
KEPT: dict[Occasion, int] = {"daily": 14, "manual": 5, "upgrade": 5}

_TIME = "%Y-%m-%d-%H%M"
_NAME = re.compile(r"(\d+)-(daily|manual|upgrade)-(.+)\.sqlite3")
_PAGES_A_STEP = 2000
_ROWS_A_STEP = 1000
_ABANDONED_SECONDS = 86_400
_FIRST_WITH_A_LEDGER = 2


class Backup(NamedTuple):
    # Backups are ordered by this, so that a wrong clock cannot get the newest one deleted.
    number: int
    occasion: str
    made: datetime
    size: int
    path: Path


def list_backups(folder: Path) -> list[Backup]:
    """List the backups in a data folder, newest first."""
    found = []
    for path in (folder / FOLDER_NAME).glob("*.sqlite3"):
        if match := _NAME.fullmatch(path.name):
            with suppress(ValueError, OSError):
                made = datetime.strptime(match[3], _TIME)
                found.append(Backup(int(match[1]), match[2], made, path.stat().st_size, path))
    return sorted(found, reverse=True)


def backup_is_due(folder: Path, now: datetime) -> bool:
    daily = [backup for backup in list_backups(folder) if backup.occasion == "daily"]
    return not daily or daily[0].made.date() != now.date()


def back_up(source: Path, occasion: Occasion, now: datetime, progress: Progress = no_progress) -> Path:
    """Add a backup of the database `source`. Old ones go only once the new one has proved sound."""
    earlier = list_backups(source.parent)
    folder = source.parent / FOLDER_NAME
    path = folder / f"{earlier[0].number + 1 if earlier else 1:05}-{occasion}-{now:{_TIME}}.sqlite3"
    with suppress(OSError):  # writing into it fails next, with a message
        folder.mkdir(exist_ok=True)
    copy_database(source, path, progress)
    with suppress(OSError):  # what cannot be deleted now is tried again next time
        for old in [backup for backup in earlier if backup.occasion == occasion][KEPT[occasion] - 1 :]:
            old.path.unlink()
        for scratch in folder.glob(".*.part*"):
            if time.time() - scratch.stat().st_mtime > _ABANDONED_SECONDS:
                scratch.unlink()
    return path


def copy_database(source: Path, target: Path, progress: Progress = no_progress) -> None:
    """Copy a database that may be in use. `target` is written only if the copy passes every check."""
    if not source.is_file():
        raise StorageError(tr("{file}: there is no such file.", file=source))
    if target.exists() and target.samefile(source):
        raise StorageError(
            tr("{target} is the database itself. Choose another name for the copy.", target=target)
        )
    with replacing(target) as scratch:
        with explaining(source), closing(database.connect(source)) as original:
            _copy_pages(original, scratch, target, part_of(progress, 0, 0.2))
        with explaining(source), closing(database.connect(scratch)) as copy:
            _check(copy, source, part_of(progress, 0.2, 1))


def _copy_pages(original: sqlite3.Connection, scratch: Path, target: Path, progress: Progress) -> None:
    def stepped(status: int, remaining: int, total: int) -> None:
        if status == sqlite3.SQLITE_BUSY:
            original.execute("PRAGMA schema_version")  # raises if still locked; backup() would wait for ever
        progress(1 - remaining / max(total, 1), tr("Copying the database…"))

    original.execute("PRAGMA schema_version")  # so that a failure below is the copy's, not the original's
    try:
        with closing(database.connect(scratch)) as copy:
            original.backup(copy, pages=_PAGES_A_STEP, progress=stepped)
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode & 0xFF not in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
            raise
        raise StorageError(
            tr(
                "{target} could not be written ({error}). Check that the drive is connected and has room.",
                target=target,
                error=error,
            )
        ) from error


def _check(copy: sqlite3.Connection, source: Path, progress: Progress) -> None:
    # An exception in the handler only interrupts the statement, so it is raised anew below.
    copy.set_progress_handler(lambda: progress(0, tr("Checking the copy…")), 200_000)
    try:
        verdict = copy.execute("PRAGMA integrity_check(1)").fetchone()[0]
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode == sqlite3.SQLITE_INTERRUPT:
            raise Cancelled from None
        raise
    copy.set_progress_handler(None, 0)
    if verdict != "ok":
        raise damaged(source, tr("it fails SQLite's integrity check"))
    engine = sa.create_engine("sqlite://", creator=lambda: copy, poolclass=sa.StaticPool)
    with engine.connect() as connection:
        if not (version := schema.stored_version(connection, source)):
            raise damaged(source, tr("it is empty"))
        total = connection.execute(sa.select(sa.func.count()).select_from(tables.records)).scalar_one()
        for done, row in enumerate(connection.execute(sa.select(*schema.ROW))):
            if schema.as_record(row) is None:
                raise damaged(source, tr("a record fails its checksum"))
            if done % _ROWS_A_STEP == 0:
                progress(done / total, tr("Checking the copy…"))
        if version >= _FIRST_WITH_A_LEDGER and ledger.discrepancies_between(connection, "", None):
            raise damaged(source, tr("a record is missing or was changed"))
