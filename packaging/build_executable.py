"""Builds dist/oppmaint/, its archive and, on Windows, the installer. Run `python run.py package`."""

import os
import platform
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path

from checksums import write_checksum
from installer import build_installer

from oppmaint_core.version import __version__

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = ROOT / "dist" / "oppmaint"
# This is gzip's own default. Python's, which is 9, takes much longer and saves little.
_GZIP_LEVEL = 6


def freeze() -> None:
    environment = dict(os.environ)
    if sys.platform == "win32":  # or PyInstaller bundles libraries of whatever else is on the PATH
        environment["PATH"] = os.pathsep.join(
            [sys.base_prefix, str(Path(os.environ["SYSTEMROOT"], "System32"))]
        )
    command = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--clean", "--log-level=ERROR"]
    if subprocess.call([*command, "packaging/oppmaint.spec"], cwd=ROOT, env=environment):
        sys.exit("The build failed: see above.")
    shutil.copy(ROOT / "packaging" / "README.txt", PROGRAM)
    shutil.copy(ROOT / "resources" / "icons" / "oppmaint.svg", PROGRAM)


def write_archive(folder: Path) -> Path:
    """Write the archive and its checksum beside the folder."""
    name = f"oppmaint-{__version__}-{platform.system()}-{platform.machine()}".lower()
    if sys.platform == "win32":
        archive = Path(shutil.make_archive(str(folder.parent / name), "zip", folder.parent, folder.name))
    else:  # a zip would lose the permission to run
        archive = folder.parent / f"{name}.tar.gz"
        with tarfile.open(archive, "w:gz", compresslevel=_GZIP_LEVEL) as tar:
            tar.add(folder, folder.name)
    write_checksum(archive)
    return archive


def main() -> None:
    if sys.platform != "win32" and not shutil.which("dpkg-query"):
        sys.exit(
            "Build on Windows, Debian or Ubuntu: elsewhere the system libraries' licences are not found."
        )
    print("Building the executable. This takes a few minutes.", flush=True)
    freeze()
    files = [path for path in PROGRAM.rglob("*") if path.is_file()]
    size_mb = sum(path.stat().st_size for path in files) / 1e6
    print(f"Built {PROGRAM} ({size_mb:.0f} MB) and {write_archive(PROGRAM)}.")
    if sys.platform == "win32" and "--no-installer" not in sys.argv:
        print(f"Built {build_installer(PROGRAM)}.")
    if sys.platform == "linux":
        from linux_libraries import oldest_glibc

        binaries = [path for path in files if path.read_bytes().startswith(b"\x7fELF")]
        print(f"It needs glibc {oldest_glibc(binaries)} or newer.")


if __name__ == "__main__":
    main()
