from contextlib import ExitStack

import pytest

from oppmaint_core.history.storage.store import Store
from tests.site_server import address, cluster  # noqa: F401


@pytest.fixture
def benches(tmp_path):
    with ExitStack() as stack:
        yield [stack.enter_context(Store(tmp_path / name)) for name in ("one", "two", "three")]


@pytest.fixture
def stick(tmp_path):
    (tmp_path / "stick").mkdir()
    return tmp_path / "stick" / "benches.oppsync"
