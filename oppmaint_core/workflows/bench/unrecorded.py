"""Visits that are not recorded yet, kept so that neither the next scan nor a crash loses them."""

import threading
from contextlib import suppress
from pathlib import Path

from pydantic import TypeAdapter, ValidationError

from oppmaint_core.files import write_bytes
from oppmaint_core.i18n import tr
from oppmaint_core.workflows.bench.visit import Visit

_VISITS = TypeAdapter(list[Visit])


class Unrecorded:
    """Changes take effect in memory at once; `save` may then run on any thread."""

    def __init__(self, folder: Path) -> None:
        self._path, self._lock = folder / "unrecorded.json", threading.Lock()
        # Why the saved work could not be read, if so.
        self.problem = ""
        # The latest first.
        self.visits = self._saved = self._read()

    def _read(self) -> list[Visit]:
        try:
            return _VISITS.validate_json(self._path.read_bytes())
        except FileNotFoundError:
            return []
        except (OSError, ValidationError):
            kept = self._path.with_suffix(".unreadable")
            with suppress(OSError):
                self._path.replace(kept)
            self.problem = tr(
                "Unfinished work from last time could not be read. It is kept as {path}.", path=kept
            )
            return []

    def find(self, like: Visit) -> Visit | None:
        return next((visit for visit in self.visits if visit.key == like.key), None)

    def corrections_of(self, unit: Visit) -> list[Visit]:
        """List the unrecorded corrections of this visit's unit."""
        same_unit = unit.key._replace(replaces="")
        return [v for v in self.visits if v.corrects and v.key._replace(replaces="") == same_unit]

    def keep(self, visit: Visit) -> None:
        self.drop(visit)
        if visit.has_work:
            self.visits = [visit, *self.visits]

    def drop(self, like: Visit) -> None:
        self.visits = [visit for visit in self.visits if visit.key != like.key]

    def save(self) -> None:
        with self._lock:
            if (visits := self.visits) != self._saved:
                write_bytes(self._path, _VISITS.dump_json(visits))
                self._saved = visits
