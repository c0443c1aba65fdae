"""This syncs with a file or a server, and remembers when that last succeeded."""

from contextlib import AbstractContextManager, suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import NamedTuple

from oppmaint_core.history.storage.settings import Settings
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.sync.address import ServerAddress
from oppmaint_core.history.sync.exchange import SyncResult, sync
from oppmaint_core.history.sync.target import Target
from oppmaint_core.progress import Progress, no_progress

_KEY = "last_sync"


class LastSync(NamedTuple):
    time: datetime
    place: str


def _opened(place: Path | ServerAddress) -> AbstractContextManager[Target]:
    if isinstance(place, Path):
        from oppmaint_core.history.sync.exchange_file import open_exchange_file

        return open_exchange_file(place)
    from oppmaint_core.history.sync.server import open_server

    return open_server(place.with_saved_password())


def sync_with(
    store: Store, settings: Settings, place: Path | ServerAddress, progress: Progress = no_progress
) -> SyncResult:
    with _opened(place) as target:
        result = sync(store, target, progress)
    settings.set(_KEY, [datetime.now(UTC).isoformat(timespec="seconds"), str(place)])
    return result


def last_sync(settings: Settings) -> LastSync | None:
    with suppress(ValueError, TypeError):
        time, place = settings.get(_KEY, ["", ""])
        return LastSync(datetime.fromisoformat(time).astimezone(), str(place))
    return None
