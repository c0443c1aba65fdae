"""What goes into the executable, and what is left out."""

import sys
from collections.abc import Collection
from pathlib import Path, PurePath
from typing import NamedTuple

OWN_PACKAGES = ("oppmaint_core", "oppmaint_gui")
RESOURCES = "oppmaint_core/resources"
FALLBACK_FONTS = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")

_UNUSED_MODULES = [
    "readline",  # links to a GPL-only library
    *("tkinter", "curses", "dbm", "setuptools", "pkg_resources", "distutils", "lib2to3", "pydoc_data"),
    # Development tools, which libraries import when they find them.
    *("mypy", "pydantic.mypy", "pytest", "_pytest", "hypothesis", "rich", "pygments", "click"),
    *("charset_normalizer", "matplotlib", "pandas", "numba", "PIL", "cffi", "PyInstaller"),
    *(f"sqlalchemy.{name}" for name in ("orm", "ext", "dialects.mssql", "dialects.mysql", "dialects.oracle")),
    *(f"PySide6.Qt{name}" for name in ("Network", "DBus", "UiTools", "Qml", "Quick", "Sql", "Xml")),
]
# Parts of SciPy that other libraries name, for features that we never use.
_OPTIONAL_SCIPY = ("integrate", "ndimage", "signal", "stats")
# Named, not filtered, so that nothing GPL-only, such as the virtual keyboard, comes in with a new Qt.
QT_PLUGINS = {
    "platforms": ("qxcb", "qwindows", "qoffscreen"),
    "platforminputcontexts": ("composeplatforminputcontextplugin", "ibusplatforminputcontextplugin"),
    "platformthemes": ("qxdgdesktopportal",),
    "printsupport": ("cupsprintersupport",),
    "iconengines": ("qsvgicon",),
    "imageformats": ("qgif", "qico", "qjpeg", "qsvg", "qwebp"),
}


class Entry(NamedTuple):
    """A row of a PyInstaller table of contents."""

    target: str
    source: str
    kind: str


def modules_imported_by_name(root: Path) -> list[str]:
    """List the screens, commands and drivers, which are imported by name where PyInstaller cannot see."""
    own = [path.relative_to(root) for path in _own_source(root)]
    names = [".".join(path.with_suffix("").parts) for path in own if not path.stem.startswith("__")]
    return [*names, "psycopg", "psycopg_binary", "keyring"]


def unused_modules(root: Path) -> list[str]:
    """List the modules to leave out. An optional part of SciPy goes in as soon as our source imports it."""
    lines = (line for path in _own_source(root) for line in path.read_text("utf-8").splitlines())
    imports = " ".join(line for line in lines if "import " in line and "scipy" in line)
    return [*_UNUSED_MODULES, *(f"scipy.{name}" for name in _OPTIONAL_SCIPY if name not in imports)]


def _own_source(root: Path) -> list[Path]:
    return [path for package in OWN_PACKAGES for path in (root / package).rglob("*.py")]


def own_data(root: Path) -> list[tuple[str, str]]:
    data = [(str(root / "resources"), RESOURCES), (str(root / "docs"), f"{RESOURCES}/docs")]
    if sys.platform == "linux":
        data += [
            (f"/usr/share/fonts/truetype/dejavu/{name}", f"{RESOURCES}/fonts") for name in FALLBACK_FONTS
        ]
    return data


def needs_qt(module: str) -> bool:
    return module.startswith(("oppmaint_gui", "PySide6", "shiboken6", "pyqtgraph", "pyi_rth_pyside6"))


def is_wanted(entry: Entry, languages: Collection[str]) -> bool:
    """Tell whether a file is needed by a program that speaks these languages."""
    path = PurePath(entry.target)
    if entry.kind == "SYMLINK":  # a USB stick's file system has none; libraries find each other without
        return False
    if path.parts[0] == "pyqtgraph":
        return not {"maps", "peegee"} & set(path.parts)  # its colour maps and its logo
    if path.parent.name == "locale-data":  # Babel's data, in which fr_CA builds on fr, and that on root
        return path.stem == "root" or any(f"{code}_".startswith(f"{path.stem}_") for code in languages)
    if path.parts[0] != "PySide6":
        return path.name != "direct_url.json"  # would name the machine that built it
    if "plugins" in path.parts:
        return path.stem.removeprefix("lib") in QT_PLUGINS.get(path.parent.name, ())
    if "translations" in path.parts:
        return any(f"qtbase_{code}_".startswith(f"{path.stem}_") for code in languages)
    return path.name != "opengl32sw.dll"
