import os
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.storage.store import Store
from tests.power_supply import PSU

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # Qt's offscreen platform does not look for Windows' fonts by itself
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["SYSTEMROOT"], "Fonts")))
hypothesis_settings.register_profile("quick", derandomize=True, max_examples=60, deadline=None, database=None)
hypothesis_settings.load_profile("quick")


@pytest.fixture(autouse=True)
def data_folder(tmp_path, monkeypatch):
    """No test touches the user's own data, or depends on their language."""
    folder = tmp_path / "data"
    monkeypatch.setenv("OPPMAINT_DATA_DIR", str(folder))
    monkeypatch.setenv("OPPMAINT_LANGUAGE", "en")
    return folder


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not (folder / "cases").is_dir():
        pytest.skip("the reference data in ../shared is absent")
    return folder


@pytest.fixture
def store(data_folder):
    with Store(data_folder) as opened:
        yield opened


@pytest.fixture
def author():
    return Author("Bench 1", "Technician A")


@pytest.fixture(scope="session")
def psu():
    """The sample power supply as a real type, PSU-11, under the paper's objective."""
    return PSU


_rough_outlooks = {}


@pytest.fixture
def rough_preparation(monkeypatch):
    """Prepares whole-life advice on few simulated units, for tests that do not judge its accuracy."""
    monkeypatch.setattr("oppmaint_core.advice.whole_life.preparation._MOST_UNITS", 100)
    monkeypatch.setattr("oppmaint_core.advice.whole_life.preparation._LAST_ROUNDS", (1, 2))
    monkeypatch.setattr("oppmaint_core.advice.whole_life.cache._in_memory", _rough_outlooks)


@pytest.fixture
def cli(capsys):
    """Runs oppmaint-cli and gives (exit code, standard output, standard error)."""
    from oppmaint_core.cli.main import main

    def run(*words):
        code = main([str(word) for word in words])
        return (code, *capsys.readouterr())

    return run
