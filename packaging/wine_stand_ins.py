"""Builds the four small libraries that Windows has and Wine lacks. They are never shipped."""

import re
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

SOURCES = Path(__file__).parent / "stand_ins"
_TOOLS = "x86_64-w64-mingw32"
_RUNTIME_MATHS = "api-ms-win-crt-math-l1-1-0.dll"
_OUR_MATHS = "wine-maths.dll"
_COMPLEX_PARTS = {f"{part}{width}" for part in ("creal", "cimag") for width in ("", "f", "l")}
_COLOUR_PROFILES = (
    "OpenColorProfileW",
    "CloseColorProfile",
    "GetColorProfileFromHandle",
    "WcsCreateIccProfile",
)


def provide_stand_ins(packages: Path, system: Path) -> None:
    """Put the libraries into Wine's `system` folder, to suit the wheels that are installed in `packages`."""
    _build(system / "bcryptprimitives.dll", "bcryptprimitives.c", ["ProcessPrng"])
    unicode_names = _imported(packages / "PySide6" / "Qt6Core.dll", "icuuc.dll")
    _build(system / "icuuc.dll", "nothing.c", (f"{name} = nothing" for name in unicode_names))
    _build(system / "mscms.dll", "nothing.c", (f"{name} = nothing" for name in _COLOUR_PROFILES))
    forwarded = (f"{name} = ucrtbase.{name}" for name in sorted(_redirect_maths(packages) - _COMPLEX_PARTS))
    _build(system / _OUR_MATHS, "complex_parts.c", [*_COMPLEX_PARTS, *forwarded])


def _imported(binary: Path, library: str) -> set[str]:
    """List the functions that a Windows binary takes from one library."""
    headers = subprocess.check_output([f"{_TOOLS}-objdump", "--private-headers", binary], text=True)
    tables = re.findall(rf"DLL Name: {re.escape(library)}\n.*\n((?:\t.+\n)+)", headers, re.IGNORECASE)
    return {line.split()[-1] for table in tables for line in table.splitlines()}


def _redirect_maths(packages: Path) -> set[str]:
    """Point the binaries that need the missing functions at our library, and list what they take from it."""
    theirs, names = _RUNTIME_MATHS.encode(), set()
    folders = (folder for pattern in ("numpy*", "scipy*") for folder in packages.glob(pattern))
    for binary in (
        path for folder in folders for path in folder.rglob("*") if path.suffix in (".pyd", ".dll")
    ):
        data = binary.read_bytes()
        if theirs in data and (b"creal" in data or b"cimag" in data):
            names |= _imported(binary, _RUNTIME_MATHS)
            binary.write_bytes(data.replace(theirs, _OUR_MATHS.encode().ljust(len(theirs), b"\0")))
    return names


def _build(library: Path, source: str, exports: Iterable[str]) -> None:
    library.unlink(missing_ok=True)  # Wine's own may be a link to a file that every prefix shares
    with tempfile.TemporaryDirectory() as scratch:
        definition = Path(scratch, "exports.def")
        definition.write_text("\n".join(("EXPORTS", *exports, "")), "ascii")
        options = ("-shared", "-O1", "-fno-builtin", "-o", library)
        subprocess.run([f"{_TOOLS}-gcc", *options, SOURCES / source, definition, "-ladvapi32"], check=True)
