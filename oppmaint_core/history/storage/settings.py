"""These are the preferences of this PC. They are neither records nor synced."""

import json
import platform
import threading
import uuid
from pathlib import Path
from typing import Any, TypeVar

from oppmaint_core.files import read_bytes, write_bytes
from oppmaint_core.history.storage.records import Author
from oppmaint_core.i18n import tr

T = TypeVar("T")
# The key of the folder whose new exports the window imports by itself.
WATCHED_FOLDER = "watched_folder"
_SET_ASIDE = "was_damaged"
_LIMIT_MB = 50


class Settings:
    """The settings are JSON values by key, in a file that is replaced whole on each change."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "settings.json"
        self._lock = threading.Lock()
        self._values = self._read()

    def _read(self) -> dict[str, Any] | None:
        """Read the settings, or give None if there is a file but it cannot be used."""
        try:
            values = json.loads(self.path.read_bytes())
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except (OSError, ValueError, RecursionError):
            return None
        return values if isinstance(values, dict) else None

    def problem(self) -> str:
        """Say what the user should know about a damaged settings file, until `acknowledge` is called."""
        if self._values is not None and not self.get(_SET_ASIDE, False):
            return ""
        return tr(
            "The settings file could not be read, so check the site name, the PIN and the server under "
            "Settings. Records are not affected, and the damaged file stays in the data folder."
        )

    def acknowledge(self) -> None:
        self.set(_SET_ASIDE, False)

    def _set_aside(self) -> dict[str, Any]:
        kept = self.path.with_name(f"settings-damaged-{uuid.uuid4().hex[:6]}.json")
        write_bytes(kept, read_bytes(self.path, _LIMIT_MB))
        return {_SET_ASIDE: True}

    def get(self, key: str, default: T) -> T:
        """Give the stored value, or `default` if there is none of its type."""
        value = (self._values or {}).get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        with self._lock:
            # Read again, so as not to undo what the command line set meanwhile.
            stored = self._read()
            # If it was damaged since it was read, what was read then is still good.
            values = {**(self._values or {}), **self._set_aside()} if stored is None else stored
            values[key] = value
            write_bytes(self.path, json.dumps(values, indent=1).encode())
            self._values = values

    def station(self) -> str:
        return self.get("station", "") or platform.node()

    def author(self, person: str = "") -> Author:
        """Give this station and the present time. A PC's login is nobody's name, so `person` may be empty."""
        return Author(self.station(), person)
