"""This PC's settings list the files of the watched folder that are imported, so that none is read twice."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from oppmaint_core.history.storage.settings import WATCHED_FOLDER, Settings

_IMPORTED = "watched_files"


def stamp_of(path: Path) -> str:
    """Give a text that changes when the file does. It is empty if the file cannot be reached."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns}"


def is_imported(settings: Settings, path: Path) -> bool:
    return settings.get(_IMPORTED, dict[str, Any]()).get(str(path)) == stamp_of(path)


def note_imported(settings: Settings, stamps: Mapping[Path, str]) -> None:
    """Note those of the files that are in the watched folder, as they were when they were read."""
    folder = settings.get(WATCHED_FOLDER, "")
    if new := {str(path): stamp for path, stamp in stamps.items() if folder and path.parent == Path(folder)}:
        earlier = settings.get(_IMPORTED, dict[str, Any]())
        settings.set(_IMPORTED, {name: stamp for name, stamp in earlier.items() if Path(name).exists()} | new)
