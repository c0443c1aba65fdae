import shutil
import sys

import platformdirs
import pytest

from oppmaint_core.paths import data_dir, resource_path

USER_FOLDER = platformdirs.user_data_path("OppMaint", appauthor=False)


@pytest.fixture
def program(tmp_path, monkeypatch):
    """The folder of an executable on a stick."""
    folder = tmp_path.resolve() / "clé [USB]" / "oppmaint"
    folder.mkdir(parents=True)
    monkeypatch.delenv("OPPMAINT_DATA_DIR")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "executable", str(folder / "oppmaint"))
    return folder


def test_the_executable_uses_the_users_folder_unless_asked(program):
    assert data_dir() == USER_FOLDER


@pytest.mark.parametrize("marker", ["portable.txt", "portable.txt.txt"])
def test_the_marker_puts_the_data_beside_the_programs_folder(program, marker):
    (program / marker).touch()
    assert data_dir() == program.parent / "oppmaint-data"


def test_an_upgrade_that_loses_the_marker_keeps_the_data(program):
    (program / "portable.txt").touch()
    (portable := data_dir()).mkdir()
    shutil.rmtree(program)
    program.mkdir()
    assert data_dir() == portable


def test_the_variable_overrides_portable_mode(program, tmp_path, monkeypatch):
    (program / "portable.txt").touch()
    monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path))
    assert data_dir() == tmp_path


def test_only_the_executable_is_portable(program, monkeypatch):
    (program / "portable.txt").touch()
    monkeypatch.delattr(sys, "frozen")
    assert data_dir() == USER_FOLDER


def test_resources_and_the_manual_are_found_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert resource_path("samples", "paper", "type.toml").is_file()
    assert resource_path("docs", "install.md").is_file()
