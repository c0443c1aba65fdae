"""This chooses the shared libraries of the Linux executable, which ship unaltered. It needs binutils."""

import re
import subprocess
from collections.abc import Iterable
from pathlib import Path

from contents import Entry

# The C library must be the system's own. So must CUPS, which a system that prints has.
_FROM_THE_SYSTEM = re.compile(r"ld-linux.*|lib(c|m|dl|rt|util|pthread|resolv|cups)\.so\.\d")


def _output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def _needed(path: str) -> list[str]:
    return re.findall(r"NEEDED\s+(\S+)", _output("objdump", "--private-headers", path))


def complete(entries: list[Entry]) -> list[Entry]:
    """List exactly the libraries that Python's modules and Qt's plugins load, with all that is no library.

    That includes X11 and the OpenGL dispatcher, which PyInstaller leaves to the system. The program draws
    without OpenGL, so no graphics driver is ever loaded beside them.
    """
    libraries = {
        Path(entry.target).name: entry
        for entry in sorted(entries, reverse=True)  # of NumPy's and SciPy's namesakes, NumPy's come last
        if entry.kind == "BINARY" and "/plugins/" not in entry.target and "libpython" not in entry.target
    }
    waiting = [entry for entry in entries if Path(entry.target).name not in libraries]
    chosen: set[Entry] = set()
    while waiting:
        entry = waiting.pop()
        if entry in chosen:
            continue
        chosen.add(entry)
        for name in _needed(entry.source) if entry.kind != "DATA" else ():
            if not _FROM_THE_SYSTEM.fullmatch(name):
                waiting.append(libraries.get(name) or _system_library(name, entry))
    return sorted(chosen)


def _system_library(name: str, user: Entry) -> Entry:
    from PyInstaller.depend.bindepend import resolve_library_path

    path = resolve_library_path(name)
    if not path:
        raise SystemExit(f"{user.target} needs {name}, which this machine lacks. Install it and build again.")
    return Entry(name, path, "BINARY")


def oldest_glibc(files: Iterable[Path]) -> str:
    """Find the newest glibc version that any of these binaries asks for."""
    asked = re.findall(r"GLIBC_(\d+)\.(\d+)", _output("objdump", "--private-headers", *files))
    return "{}.{}".format(*max((int(major), int(minor)) for major, minor in asked))
