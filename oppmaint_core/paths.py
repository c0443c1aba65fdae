"""Where the user's data and the program's own files are."""

import os
import sys
from pathlib import Path

import platformdirs

PORTABLE_MARKER = "portable.txt"
PORTABLE_FOLDER = "oppmaint-data"


def data_dir() -> Path:
    """Find the folder that holds this PC's database, backups, settings and log."""
    if override := os.environ.get("OPPMAINT_DATA_DIR"):
        return Path(override)
    if getattr(sys, "frozen", False):
        program_folder = Path(sys.executable).resolve().parent
        # Beside the program's folder, not in it, so that replacing the folder keeps the data.
        portable = program_folder.parent / PORTABLE_FOLDER
        # An upgrade loses the marker with the old folder, so the data itself keeps the mode on.
        # Windows hides suffixes, and people then make portable.txt.txt: the pattern allows for that.
        if portable.is_dir() or any(program_folder.glob(f"{PORTABLE_MARKER}*")):
            return portable
    return platformdirs.user_data_path("OppMaint", appauthor=False)


def resource_path(*parts: str) -> Path:
    """Find a file of resources/, or of docs/ if "docs" comes first, however the program was installed."""
    package = Path(__file__).parent
    if (package / "resources").is_dir():
        return package.joinpath("resources", *parts)
    checkout = package.parent
    return checkout.joinpath(*parts) if parts[:1] == ("docs",) else checkout.joinpath("resources", *parts)
