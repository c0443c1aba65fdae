"""Slow results are kept in the data folder, one file for each type, so that screens open at once.

They are not records: they are never synced, and losing one costs only the time to work it out again.
"""

import hashlib
import json
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TypeVar

from oppmaint_core.errors import StorageError
from oppmaint_core.files import write_bytes
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.units.fingerprint import fingerprint
from oppmaint_core.history.units.timeline import Timeline, all_timelines
from oppmaint_core.i18n import tr
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.schema import Frozen
from oppmaint_core.version import __version__

_FOLDER = "worked-out"

_Result = TypeVar("_Result", bound=Frozen)


class TypeHistory:
    """This reads a type's timelines when they are first needed, and then once for all results."""

    def __init__(self, store: Store, unit_type: UnitType) -> None:
        self.store, self.unit_type = store, unit_type
        # It is taken first, so that a record that arrives during the reading makes the results stale.
        self.fingerprint = fingerprint(store, unit_type.part_number)
        self._timelines: list[Timeline] | None = None

    def timelines(self, progress: Progress = no_progress) -> list[Timeline]:
        if self._timelines is None:
            read, status = [], tr("Reading the history…")
            for timeline in all_timelines(self.store, self.unit_type):
                progress(0, status)
                read.append(timeline)
            self._timelines = read
        return self._timelines


def load(store: Store, part_number: str, kind: type[_Result]) -> _Result | None:
    """Read the result of this kind that was last kept for a type. A damaged one counts as none."""
    try:
        result = _parsed(kind, _path(store, part_number, kind).read_bytes())
    except (OSError, ValueError):
        return None
    return result if isinstance(result, kind) else None


def keep(store: Store, part_number: str, result: Frozen) -> None:
    """Keep a result in place of the last of its kind. A full disk only means that it is not kept."""
    path, body = _path(store, part_number, type(result)), result.model_dump_json().encode()
    with suppress(OSError, StorageError):
        path.parent.mkdir(exist_ok=True)
        write_bytes(path, _checksum(body) + b"\n" + body)


def digest(*inputs: object) -> str:
    """Give a short text that changes whenever any input of a result does."""
    return hashlib.sha256(json.dumps(inputs, default=str).encode()).hexdigest()[:32]


def _path(store: Store, part_number: str, kind: type[Frozen]) -> Path:
    # A part number may hold characters that a file's name cannot.
    return store.folder / _FOLDER / f"{kind.__name__}-{digest(part_number)}"


def _checksum(body: bytes) -> bytes:
    """Cover the program's version too, so that an upgrade works everything out again."""
    return hashlib.sha256(__version__.encode() + body).hexdigest().encode()


@lru_cache(maxsize=8)
def _parsed(kind: type[Frozen], stored: bytes) -> Frozen | None:
    checksum, _, body = stored.partition(b"\n")
    return kind.model_validate_json(body) if checksum == _checksum(body) else None
