"""A content-addressed cache of outlooks, in memory and on disk, so that a type is prepared only once.

An outlook is fitted to a copy of the type with every irrelevant field reset, and its key is the hash of that
copy. So it cannot depend on anything that the key leaves out. Losing one costs only the time to prepare it
again.
"""

import hashlib
import io
import os
import threading
from collections import deque
from contextlib import suppress
from pathlib import Path
from typing import TypeVar
from weakref import WeakValueDictionary

import numpy as np

from oppmaint_core.advice.many_units.age_grid import AgeGrid
from oppmaint_core.advice.whole_life.outlook import WholeLifeOutlook
from oppmaint_core.advice.whole_life.preparation import PREPARING, learn_outlook
from oppmaint_core.errors import StorageError
from oppmaint_core.files import write_bytes
from oppmaint_core.i18n import tr
from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.schema import Frozen
from oppmaint_core.version import __version__

_FOLDER = "prepared"
# That is room for every type of a large depot, with a few revisions of each.
_MOST_FILES = 500
_DIGEST_BYTES = 32
_POLL_SECONDS = 0.05
_ARRAYS = ("times", "stages", "constants", "weights", "curves", "usual_hazard")
_Model = TypeVar("_Model", bound=Frozen)


class _Preparation:
    """Holds the lock and the progress of the thread that prepares a type, for other threads to wait on."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.share_done = 0.0


# An outlook stays in memory while it is among the latest, or while anyone holds it.
_in_memory = WeakValueDictionary[str, WholeLifeOutlook]()
_latest = deque[WholeLifeOutlook](maxlen=16)
_preparations = WeakValueDictionary[str, _Preparation]()
_preparations_lock = threading.Lock()


def prepare(
    unit_type: UnitType, progress: Progress = no_progress, data_folder: Path | None = None
) -> WholeLifeOutlook | None:
    """Give a whole-life type's outlook, which takes seconds the first time. Any other type has none.

    With a data folder, the outlook is kept there too, for later runs of the program.
    """
    if unit_type.policy.objective != "whole_life":
        return None
    unit_type = _essentials(unit_type)
    key = hashlib.sha256(f"{__version__} {_ARRAYS}\n{unit_type.model_dump_json()}".encode()).hexdigest()[:32]
    path = data_folder / _FOLDER / f"{key}.npz" if data_folder else None
    with _preparations_lock:
        preparation = _preparations.setdefault(key, _Preparation())

    def report(share: float, status: str) -> None:
        preparation.share_done = share
        progress(share, status)

    while not preparation.lock.acquire(timeout=_POLL_SECONDS):
        progress(preparation.share_done, tr(PREPARING))
    try:
        if (outlook := _in_memory.get(key)) is None:
            if not (path and (outlook := _load(path))):
                outlook = learn_outlook(unit_type, report)
            _in_memory[key] = outlook
            _latest.append(outlook)
        if path and not path.exists():
            _save(outlook, path)
        return outlook
    finally:
        preparation.lock.release()


def _essentials(unit_type: UnitType) -> UnitType:
    """Reset every field that an outlook does not depend on, so that renaming a part, say, keeps its key.

    Retirement and the end of service are reset too, since they are applied when an outlook is read.
    """
    policy = _without(unit_type.policy, "waste_weight", "waste_basis", "new_unit_cost")
    policy = _without(policy, "service_life_years", "service_ends").model_copy(update={"horizon_days": 1.0})
    descriptive = ("name", "position", "positions", "hours_source", "former_ids", "tracked_since")
    components = tuple(_without(component, *descriptive) for component in unit_type.components)
    fleet = unit_type.fleet or FleetBehaviour()
    fleet = _without(fleet, "check", "returns", "retirement", "no_fault_returns_a_year")
    # These only serve to work out the multipliers of one unit, or of the typical one.
    fleet = _without(fleet, "level", "season", "unit_variance", "differences", "periods")
    bare = _without(unit_type, "name", "currency", "picture", "retired_ids", "readings")
    return bare.model_copy(
        update={"part_number": "", "policy": policy, "components": components, "fleet": fleet}
    )


def _without(model: _Model, *keys: str) -> _Model:
    return model.model_copy(update={key: type(model).model_fields[key].default for key in keys})


def _load(path: Path) -> WholeLifeOutlook | None:
    """Read an outlook. A file that does not end in its own digest is damaged, and is deleted."""
    try:
        stored = path.read_bytes()
        data, digest = stored[:-_DIGEST_BYTES], stored[-_DIGEST_BYTES:]
        if hashlib.sha256(data).digest() != digest:
            path.unlink()
            return None
    except OSError:
        return None
    with suppress(OSError):
        os.utime(path)  # `_save` evicts the least recently used files
    with np.load(io.BytesIO(data)) as file:
        arrays = {name: file[name] for name in _ARRAYS}
        return WholeLifeOutlook(AgeGrid(file["scales"]), daily_rate=float(file["rate"]), **arrays)


def _save(outlook: WholeLifeOutlook, path: Path) -> None:
    data = io.BytesIO()
    arrays = {name: getattr(outlook, name) for name in _ARRAYS}
    np.savez(data, scales=outlook.grid.scales, rate=outlook.daily_rate, **arrays)
    with suppress(OSError, StorageError):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_bytes(path, data.getvalue() + hashlib.sha256(data.getvalue()).digest())
        for old in sorted(path.parent.glob("*.npz"), key=lambda file: file.stat().st_mtime)[:-_MOST_FILES]:
            old.unlink()
