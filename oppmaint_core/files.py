"""Reading and writing the user's files, with failures put into words."""

import os
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from oppmaint_core.errors import InputError, StorageError
from oppmaint_core.i18n import tr

MEGABYTE = 1_000_000
# In seconds. They add up to about three, which is longer than a virus scanner holds a new file.
RETRY_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)


def read_bytes(path: Path, limit_mb: int) -> bytes:
    """Read the whole file, or say that it is missing, unreadable or over the limit."""
    limit = limit_mb * MEGABYTE
    try:
        with path.open("rb") as file:
            # The stated size refuses a huge file at once; a pipe has none, so the read is capped too.
            data = None if os.fstat(file.fileno()).st_size > limit else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(
            tr("{path}: there is no such file. Check the name and the folder.", path=path)
        ) from None
    except OSError as error:
        cause = tr("it is a folder") if path.is_dir() else error.strerror
        raise InputError(
            tr("{path}: cannot be read ({cause}). Choose a file that you may open.", path=path, cause=cause)
        ) from None
    if data is None or len(data) > limit:
        raise InputError(
            tr(
                "{path}: is larger than the limit of {limit_mb} MB for this kind of file.",
                path=path,
                limit_mb=limit_mb,
            )
        )
    return data


def move_into_place(source: Path, target: Path) -> None:
    """Rename a file, replacing any at `target`. Windows refuses that while either is open."""
    for pause in RETRY_PAUSES:
        with suppress(PermissionError):
            source.replace(target)
            return
        time.sleep(pause)
    source.replace(target)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`. It takes `path`'s place only once written whole."""
    scratch = path.parent / f".{uuid.uuid4().hex[:12]}.part"
    try:
        scratch.touch()
        yield scratch
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        move_into_place(scratch, path)
    except OSError as error:
        raise StorageError(
            tr(
                "{path}: could not be written ({strerror}). "
                "Check that the folder exists, that the disk has room and that no other program has the file "
                "open.",
                path=path,
                strerror=error.strerror or error,
            )
        ) from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_bytes(path: Path, data: bytes) -> None:
    """Write all of `data` or leave the old file as it was."""
    with replacing(path) as scratch:
        scratch.write_bytes(data)
