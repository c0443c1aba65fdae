"""Chooses and shrinks the shared libraries of the Linux executable. Needs binutils."""

import re
import struct
import subprocess
from collections.abc import Iterable
from pathlib import Path

from contents import Entry

# The C library must be the system's own. So must CUPS, which a system that prints has.
_FROM_THE_SYSTEM = re.compile(r"ld-linux.*|lib(c|m|dl|rt|util|pthread|resolv|cups)\.so\.\d")
# ICU's dictionaries, legacy encodings, translated names and each locale's formats, for which Qt has its
# own tables. What Qt asks of ICU is the sorting order and the time zones' rules, and those stay.
_UNUSED_ICU_DATA = re.compile(
    rb"[^/]+/((brkitr|curr|lang|rbnf|region|translit|unit|zone)/|.*\.cnv|(?!res_)[a-z]{2,3}(_\w+)?\.res)"
)
# Stripping breaks some libraries that were patched for their wheel, so only these are stripped.
_WORTH_STRIPPING = ("libpython", "python3", "sqlalchemy/", "cryptography/")


def _output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def _needed(path: str) -> list[str]:
    return re.findall(r"NEEDED\s+(\S+)", _output("objdump", "--private-headers", path))


def _link(path: Path, assembly: str) -> str:
    source, code = path.with_suffix(".s"), path.with_suffix(".o")
    source.write_text(assembly, "utf-8")
    _output("as", source, "-I", path.parent, "-o", code)
    _output("ld", "-shared", "-z", "noexecstack", "-soname", path.name, code, "-o", path)
    return str(path)


def without_unused_icu_data(package: bytes) -> bytes:
    """An ICU data package is a header, a sorted table of (name, item) offsets, the names and the items."""
    (start,) = struct.unpack_from("=H", package)
    body = package[start:]
    (count,) = struct.unpack_from("=I", body)
    table = list(struct.iter_unpack("=II", body[4 : 4 + 8 * count]))
    ends = [offset for _, offset in table[1:]] + [len(body)]
    rows, items = [], bytearray()
    first_item = table[0][1]
    for (name, offset), end in zip(table, ends, strict=True):
        if not _UNUSED_ICU_DATA.match(body[name : body.index(0, name)]):
            rows.append(struct.pack("=II", name, first_item + len(items)))
            items += body[offset:end]
    new_table = (struct.pack("=I", len(rows)) + b"".join(rows)).ljust(4 + 8 * count, b"\0")
    return package[:start] + new_table + body[len(new_table) : first_item] + items


def _smaller_icu_data(library: Path, work: Path) -> str:
    symbol, package = f"icudt{library.suffix[1:]}_dat", work / "icu.dat"
    _output("objcopy", "--output-target=binary", "--only-section=.rodata", library, package)
    package.write_bytes(without_unused_icu_data(package.read_bytes()))
    data = f'.section .rodata\n.balign 16\n.globl {symbol}\n{symbol}: .incbin "{package.name}"\n'
    return _link(work / library.name, data)


def _blas_stand_in(library: Path, entries: list[Entry], work: Path) -> str:
    """scipy.special links to a second, 25 MB OpenBLAS for one routine, which only ellip_harm calls."""
    users = [
        entry.source for entry in entries if entry.kind == "EXTENSION" and entry.target.startswith("scipy")
    ]
    wanted = set(re.findall(r"\*UND\*.*\s(scipy_\w+)", _output("objdump", "--dynamic-syms", *users)))
    if wanted != {"scipy_dstevr_"}:
        raise SystemExit(f"SciPy now needs {sorted(wanted)} of OpenBLAS, which the executable leaves out.")
    return _link(work / library.name, ".data\n.globl scipy_dstevr_\nscipy_dstevr_: .quad 0\n")


def _shrunk(entry: Entry, entries: list[Entry], work: Path) -> Entry:
    source = Path(entry.source)
    if source.name.startswith("libicudata."):
        return entry._replace(source=_smaller_icu_data(source, work))
    if entry.target.startswith("scipy.libs/libscipy_openblas"):
        return entry._replace(source=_blas_stand_in(source, entries, work))
    if entry.kind != "DATA" and entry.target.startswith(_WORTH_STRIPPING):
        stripped = work / entry.target.replace("/", "-")
        _output("strip", "--strip-unneeded", source, "-o", stripped)
        return entry._replace(source=str(stripped))
    return entry


def complete(entries: list[Entry], work: Path) -> dict[Entry, Entry]:
    """List exactly the libraries that Python's modules and Qt's plugins load, with all that is no library.

    That includes X11 and the OpenGL dispatcher, which PyInstaller leaves to the system. The program draws
    without OpenGL, so no graphics driver is ever loaded beside them. Maps each entry to the one to ship.
    """
    libraries = {
        Path(entry.target).name: entry
        for entry in sorted(entries, reverse=True)  # of NumPy's and SciPy's namesakes, NumPy's come last
        if entry.kind == "BINARY" and "/plugins/" not in entry.target and "libpython" not in entry.target
    }
    waiting = [entry for entry in entries if Path(entry.target).name not in libraries]
    chosen: dict[Entry, Entry] = {}
    while waiting:
        entry = waiting.pop()
        if entry in chosen:
            continue
        chosen[entry] = _shrunk(entry, entries, work)
        for name in _needed(chosen[entry].source) if entry.kind != "DATA" else ():
            if not _FROM_THE_SYSTEM.fullmatch(name):
                waiting.append(libraries.get(name) or _system_library(name, entry))
    return chosen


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
