"""The icon and the version that Windows shows for the two programs."""

from pathlib import Path

from oppmaint_core.version import __version__


def make(root: Path, work: Path) -> dict[str, str]:
    """Give the keyword arguments of PyInstaller's EXE."""
    numbers = (*(int(part) for part in __version__.split(".")[:3]), 0)
    texts = {
        "ProductName": "OppMaint",
        "FileDescription": "OppMaint",
        "ProductVersion": __version__,
        "FileVersion": __version__,
    }
    strings = ", ".join(f"StringStruct({key!r}, {text!r})" for key, text in texts.items())
    version = work / "version.txt"
    version.write_text(
        f"VSVersionInfo(ffi=FixedFileInfo(filevers={numbers}, prodvers={numbers}), kids=["
        f"StringFileInfo([StringTable('040904B0', [{strings}])]), "  # US English, Unicode
        "VarFileInfo([VarStruct('Translation', [0x0409, 1200])])])",
        "utf-8",
    )
    return {"icon": str(root / "resources" / "icons" / "oppmaint.ico"), "version": str(version)}
