"""Preferences of this PC. They are neither records nor synced."""

import getpass
import json
import platform
import threading
from pathlib import Path
from typing import Any, TypeVar

from oppmaint_core.files import write_bytes
from oppmaint_core.storage.records import Author

T = TypeVar("T")


class Settings:
    """JSON values by key, in a file that is replaced whole on each change."""

    def __init__(self, folder: Path) -> None:
        self.path = folder / "settings.json"
        self._lock = threading.Lock()
        self._values = self._read()

    def _read(self) -> dict[str, Any]:
        try:
            values = json.loads(self.path.read_bytes())
        except (OSError, ValueError):
            return {}
        return values if isinstance(values, dict) else {}

    def get(self, key: str, default: T) -> T:
        """The stored value, or `default` if there is none of its type."""
        value = self._values.get(key)
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        with self._lock:
            # Read again, so as not to undo what the command line set meanwhile.
            values = {**self._read(), key: value}
            write_bytes(self.path, json.dumps(values, indent=1).encode())
            self._values = values

    def station(self) -> str:
        return self.get("station", "") or platform.node()

    def author(self, person: str = "") -> Author:
        """`person` at this station, now. Without a name it is the operating system's user."""
        return Author(self.station(), person or _login_name())


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return "unknown"
