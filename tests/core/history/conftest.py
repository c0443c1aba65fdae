import pytest

from oppmaint_core.history.storage.store import Store
from tests.workshop import Workshop


@pytest.fixture
def shop(store):
    return Workshop(store)


@pytest.fixture
def other_shop(tmp_path):
    """The same workshop on another PC."""
    with Store(tmp_path / "other pc") as other:
        yield Workshop(other)
