# The PyInstaller recipe. Run it through `python run.py package`.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files

sys.path.insert(0, SPECPATH)
import contents
import linux_libraries
import notices
import windows_resources

from oppmaint_core.language_choice import available_languages

root, work, program = Path(SPECPATH).parent, Path(workpath), Path(DISTPATH, "oppmaint")
analysis = Analysis(
    [str(root / "oppmaint_gui" / "__main__.py")],
    pathex=[str(root)],
    hiddenimports=contents.modules_imported_by_name(root),
    excludes=contents.unused_modules(root),
    datas=[*contents.own_data(root), *collect_data_files("biip")],
    # Psycopg is LGPL, so it lies outside the archive of modules, where a user can replace it.
    module_collection_mode={"psycopg": "py", "psycopg_binary": "py"},
)
entries = map(contents.Entry._make, [*analysis.binaries, *analysis.datas])
wanted = [entry for entry in entries if contents.is_wanted(entry, available_languages())]
files = linux_libraries.complete(wanted) if sys.platform == "linux" else wanted

options = {"exclude_binaries": True, "upx": False}
if sys.platform == "win32":
    options |= windows_resources.make(root, work)
window = EXE(PYZ(analysis.pure), analysis.scripts, name="oppmaint", console=False, **options)
start_up_hooks = analysis.scripts[:-1]
command_line = EXE(
    PYZ([module for module in analysis.pure if not contents.needs_qt(module[0])]),
    [hook for hook in start_up_hooks if not contents.needs_qt(hook[0])],
    [("oppmaint-cli", str(root / "oppmaint_core" / "cli" / "__main__.py"), "PYSOURCE")],
    name="oppmaint-cli",
    **options,
)
COLLECT(window, command_line, [tuple(entry) for entry in files], name="oppmaint", upx=False)

bundled = [*files, *analysis.pure, *analysis.scripts]
sources = [Path(source) for _, source, _ in bundled if source != "-"]  # "-" is a namespace package
found = notices.gather(sources, own=[root, work])
notices.write(found, program / "licences")
with (program / "_internal" / contents.RESOURCES / "docs" / "licences.md").open("a", encoding="utf-8") as page:
    page.write(notices.manual_section(found, "../../../../licences"))
