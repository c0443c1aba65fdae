"""run.py's decisions. What it does with the real pip is tried by .ci/run."""

import ast
import os
import subprocess
import sys
from pathlib import Path

import pytest

import run

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="system packages are a matter for Linux")


@pytest.fixture
def steps(tmp_path, monkeypatch):
    """A checkout whose set-up steps are listed rather than run."""
    done, venv = [], tmp_path / ".venv"
    (tmp_path / "packaging").mkdir()
    for name in ("pyproject.toml", run.CONSTRAINTS):
        (tmp_path / name).write_text("1")

    def create_venv():
        done.append("venv")
        venv.mkdir(exist_ok=True)
        (venv / "python").touch()

    replaced = {
        "ROOT": tmp_path,
        "VENV": venv,
        "PYTHON": str(venv / "python"),
        "UNFINISHED": venv / "unfinished",
        "create_venv": create_venv,
        "succeeds": lambda program, *_: Path(program).exists(),
        "pip_install": lambda *words: not done.append(words[-1]),
    }
    for name, value in replaced.items():
        monkeypatch.setattr(run, name, value)
    return done


def test_it_sets_up_once_and_adds_extras_when_needed(steps):
    for extras in ((), (), ("test",), (), ("test",)):
        run.set_up(*extras)
    assert steps == ["venv", ".[server]", ".[server,test]"]


@pytest.mark.parametrize("changed", ["pyproject.toml", run.CONSTRAINTS])
def test_it_sets_up_again_after_a_change_and_after_its_undoing(steps, tmp_path, changed):
    for text in "121":
        (tmp_path / changed).write_text(text)
        run.set_up()
    assert steps == ["venv", *[".[server]"] * 3]


def test_an_interrupted_set_up_starts_afresh(steps, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    run.set_up()
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(run, "pip_install", interrupt)
        run.set_up("test")
    run.set_up()
    assert steps == ["venv", ".[server]"] * 2


def test_failing_to_fetch_an_extra_leaves_the_window_working(steps, monkeypatch):
    run.set_up()
    monkeypatch.setattr(run, "pip_install", lambda *_: False)
    with pytest.raises(SystemExit, match="Check the network"):
        run.set_up("test")
    run.set_up()
    assert steps == ["venv", ".[server]"]


@on_linux
@pytest.mark.parametrize(
    ("tool", "advice"),
    [
        ("apt-get", "sudo apt-get update && sudo apt-get install -y --no-install-recommends libabsent1\n"),
        ("dnf", "sudo dnf install -y 'libabsent.so.1()(64bit)'\n"),
        ("other", "(libabsent.so.1). Install that with its package manager"),
    ],
)
def test_without_the_right_to_install_it_gives_the_command(tmp_path, monkeypatch, tool, advice):
    (tmp_path / tool).touch(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "geteuid", lambda: 1000)
    monkeypatch.setattr(run, "has_font", lambda: True)
    with pytest.raises(SystemExit) as stop:
        run.provide_for_qt({"libc.so.6": "libc6", "libabsent.so.1": "libabsent1"})
    assert advice in str(stop.value)


def test_an_old_python_gets_a_message():
    source = Path(run.__file__).read_text("utf-8")
    ast.parse(source, feature_version=(3, 6))
    script = f"import runpy, sys; sys.version_info = (3, 10); runpy.run_path({run.__file__!r})"
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=False)
    assert result.returncode == 1
    assert result.stderr.startswith("OppMaint needs Python 3.11 or newer")


def test_it_imports_only_the_standard_library():
    result = subprocess.run(
        [sys.executable, "-I", "-S", run.__file__, "--help"], capture_output=True, check=True
    )
    assert b"python run.py test" in result.stdout


def test_a_mistyped_command_lists_the_right_ones(capsys):
    assert run.main(["tests"]) == 2
    assert "python run.py test" in capsys.readouterr().err


@pytest.mark.parametrize(("exit_code", "shows_pips_words"), [(0, False), (1, True)])
def test_pips_own_words_are_shown_only_when_it_fails(
    tmp_path, monkeypatch, capsys, exit_code, shows_pips_words
):
    lines = ["Collecting numpy>=2", "  Downloading numpy", "Installing collected packages: numpy, scipy"]
    (tmp_path / "pip.py").write_text(f"print(*{lines}, sep='\\n'); raise SystemExit({exit_code})")
    monkeypatch.setattr(run, "ROOT", tmp_path)  # `-m pip` looks there first
    monkeypatch.setattr(run, "PYTHON", sys.executable)
    assert run.pip_install("anything") == (not exit_code)
    said = capsys.readouterr().err
    assert ("Installing 2 packages" in said, "Downloading" in said) == (True, shows_pips_words)
