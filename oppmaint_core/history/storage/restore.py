"""This rebuilds the database from a backup and from what is still sound in it."""

import shutil
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from itertools import count
from pathlib import Path

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import StorageError
from oppmaint_core.files import move_into_place
from oppmaint_core.history.storage.backups import copy_database
from oppmaint_core.history.storage.failures import UnusableDatabase
from oppmaint_core.history.storage.ledger import ID_PREFIX
from oppmaint_core.history.storage.records import Record
from oppmaint_core.history.storage.salvage import Salvage, UnitIds
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.progress import Progress, no_progress, part_of


@dataclass(frozen=True)
class Restored:
    # Readable records of the replaced database that the backup lacked.
    newer: int
    newer_kept: bool
    # Whether all of the replaced database could be read.
    all_read: bool
    replaced: Path | None
    # Records that the replaced database once had, and that neither it nor the backup could supply.
    lost: tuple[UnitIds, ...] = ()

    @property
    def whole(self) -> bool:
        return self.all_read and not self.lost

    @property
    def sentence(self) -> str:
        words = [tr("The database is restored.")]
        if self.newer and self.newer_kept:
            words.append(tr("Newer records carried over: {count}.", count=fmt.number(self.newer)))
        elif self.newer:
            words.append(tr("Newer records left behind: {count}.", count=fmt.number(self.newer)))
        if self.lost:
            units = [unit.serial or tr("the type {type}", type=unit.part_number) for unit in self.lost]
            words.append(
                tr_count(
                    "Still missing: {count} record of {units}. A sync or a new import may bring it back.",
                    "Still missing: {count} records of {units}. A sync or a new import may bring them back.",
                    sum(len(unit.prefixes) for unit in self.lost),
                    units=fmt.listing(units),
                )
            )
        if not self.all_read:
            words.append(
                tr(
                    "The replaced database could not be read whole, so work recorded after the backup may be "
                    "missing. Sync, or check those units against their printed reports."
                )
            )
        if self.replaced:
            words.append(tr("The replaced file stays in the data folder as {name}.", name=self.replaced.name))
        return " ".join(words)


def restore(
    folder: Path,
    backup: Path | None,
    *,
    keep_newer: bool = True,
    note_loss: Callable[[UnitIds], Record] | None = None,
    progress: Progress = no_progress,
) -> Restored:
    """Rebuild the database from `backup` or, with None, from what can be read of it.

    An open store must be `released`. Nothing changes until the new database is complete.
    `note_loss` makes the record that is stored for a unit whose history stays incomplete.
    """
    path = folder / DATABASE_NAME
    lost = list[UnitIds]()
    try:
        with _scratch_folder(folder) as scratch:
            present = Salvage(path, part_of(progress, 0.6, 1), tr("Looking for newer records…"))
            with closing(present), Store(scratch) as rebuilt:
                rebuilt.void_bookmarks()
                if backup:
                    _fill_from(backup, rebuilt, part_of(progress, 0, 0.6))
                if keep_newer:
                    newer = rebuilt.add(present.records(), as_filed=True)
                    lost = list(_absent(present.tallied(), rebuilt))
                else:
                    known = set(_ids(rebuilt))
                    newer = sum(record.id not in known for record in present.records())
                if note_loss:
                    rebuilt.add(map(note_loss, lost), as_filed=True)
            replaced = _swap(scratch / DATABASE_NAME, path)
    except OSError as error:
        raise StorageError(
            tr(
                "{path} could not be replaced ({error}), so it was left as it was. Check that the disk "
                "has room and that no other program has the file open.",
                path=path,
                error=error.strerror,
            )
        ) from error
    return Restored(newer, keep_newer, present.all_read, replaced, tuple(lost))


@contextmanager
def _scratch_folder(parent: Path) -> Iterator[Path]:
    # On Windows, tempfile's folders are private, and a file moved out of one stays closed to other users.
    scratch = parent / f".restore-{uuid.uuid4().hex[:12]}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _fill_from(backup: Path, store: Store, progress: Progress) -> None:
    """Copy a backup's records one by one, so that a trigger that it had lost does not stay lost."""
    copy = store.folder / "backup.sqlite3"
    try:
        copy_database(backup, copy, part_of(progress, 0, 0.4))
    except UnusableDatabase as error:
        raise StorageError(tr("{finding} Choose another backup.", finding=error.finding)) from error
    with closing(Salvage(copy, part_of(progress, 0.4, 1), tr("Reading the backup…"))) as salvage:
        store.add(salvage.records(), as_filed=True)


def _ids(store: Store) -> Iterator[str]:
    return (arrival.id for arrival in store.arrivals(0, store.position()))


def _absent(expected: Iterable[UnitIds], store: Store) -> Iterator[UnitIds]:
    present = {identity[:ID_PREFIX] for identity in _ids(store)}
    return (unit._replace(prefixes=gone) for unit in expected if (gone := unit.prefixes - present))


def _swap(rebuilt: Path, path: Path) -> Path | None:
    """Put the rebuilt database at `path`, and return where the old one went. A failure moves all back."""
    stem = f"replaced-{datetime.now():%Y-%m-%d}"
    kept = next(p for n in count(1) if not (p := path.with_name(f"{stem}-{n}.sqlite3")).exists())
    # A journal left behind would be played into the restored database.
    aside = [(Path(f"{path}{ending}"), Path(f"{kept}{ending}")) for ending in ("", "-journal")]
    moved = []
    try:
        for old, new in aside:
            with suppress(FileNotFoundError):
                move_into_place(old, new)
                moved.append((old, new))
        move_into_place(rebuilt, path)
    except OSError:
        try:
            for old, new in reversed(moved):
                move_into_place(new, old)
        except OSError as error:
            raise StorageError(
                tr(
                    "The restore failed, and the database could not be moved back ({error}). Nothing "
                    "is lost: close OppMaint and rename {kept} to {name}.",
                    error=error.strerror,
                    kept=kept,
                    name=path.name,
                )
            ) from error
        raise
    return kept if kept.exists() else None
