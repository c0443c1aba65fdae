"""Builds the Windows installer from the program's folder, with NSIS."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from checksums import write_checksum

from oppmaint_core.version import __version__

ROOT = Path(__file__).resolve().parents[1]
INSTALLER_NAME = f"oppmaint-{__version__}-setup.exe"


def build_installer(program: Path, target: str = "x86-unicode") -> Path:
    """Write the installer beside the folder. NSIS for Windows has only the default `target`."""
    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", ""), "NSIS")
    if not (compiler := shutil.which("makensis") or shutil.which("makensis", path=usual_place)):
        sys.exit("The installer needs NSIS 3. Install that, or build with --no-installer.")
    installer = program.parent / INSTALLER_NAME
    definitions = {
        "VERSION": __version__,
        "TARGET": target,
        "FILES": program / "*",
        "ICON": ROOT / "resources" / "icons" / "oppmaint.ico",
        "INSTALLER": installer,
    }
    options = (f"-D{name}={value}" for name, value in definitions.items())
    subprocess.run([compiler, "-V2", "-WX", *options, ROOT / "packaging" / "installer.nsi"], check=True)
    write_checksum(installer)
    return installer
