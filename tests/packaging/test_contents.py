import struct
from pathlib import Path

import contents
import notices
import numpy as np
import PySide6
import pytest

from oppmaint_core.cli.main import COMMANDS
from oppmaint_gui.main_window import SCREENS

ROOT = Path(__file__).parents[2]


def test_every_screen_and_command_is_collected():
    names = contents.modules_imported_by_name(ROOT)
    assert {f"oppmaint_gui.{key}.screen" for key in SCREENS} <= set(names)
    assert {f"oppmaint_core.cli.{module}" for module, _ in COMMANDS.values()} <= set(names)


@pytest.mark.parametrize(
    ("target", "wanted"),
    [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/Qt/plugins/platforminputcontexts/libqtvirtualkeyboardplugin.so", False),
        ("PySide6/plugins/platforminputcontexts/qtvirtualkeyboardplugin.dll", False),
        ("PySide6/Qt/translations/qt_de.qm", False),
        ("PySide6/Qt/translations/qtbase_de.qm", True),
        ("PySide6/Qt/translations/qtbase_da.qm", False),
        ("babel/locale-data/root.dat", True),
        ("babel/locale-data/pt.dat", True),
        ("babel/locale-data/de_AT.dat", False),
        ("PySide6/Qt6Core.dll", True),
        ("numpy.libs/libquadmath.so", True),
    ],
)
def test_which_files_are_bundled(target, wanted):
    assert contents.is_wanted(contents.Entry(target, "", "BINARY"), ["en", "de", "pt_BR"]) == wanted


def test_each_bundled_file_brings_its_notice(tmp_path):
    files = [Path(module.__file__) for module in (np, PySide6, struct, contents)]
    found = notices.gather(files, own=[ROOT])
    assert {notice.name for notice in found} == {"numpy", "PySide6_Essentials", "Python"}
    notices.write(found, tmp_path / "licences")
    assert "NumPy Developers" in (tmp_path / "licences" / "numpy.txt").read_text("utf-8")
    assert "GNU LESSER GENERAL PUBLIC" in (tmp_path / "licences" / "LGPL-3.txt").read_text("utf-8")


def test_a_file_of_unknown_origin_stops_the_build(tmp_path):
    with pytest.raises(SystemExit, match="its licence is unknown"):
        notices.gather([tmp_path / "stray.so"], own=[ROOT])
