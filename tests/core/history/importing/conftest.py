import json

import pytest

from oppmaint_core.history.units.timeline import all_timelines
from oppmaint_core.model.type_file import save_unit_type


@pytest.fixture
def type_file(tmp_path, psu):
    save_unit_type(psu, path := tmp_path / "type.toml")
    return path


@pytest.fixture
def attempt(cli, type_file, tmp_path):
    """Runs oppmaint-cli import on a file or on the text of one."""

    def run(history, *flags, as_of="2026-06-30"):
        if isinstance(history, str):
            (tmp_path / "history.csv").write_text(history, encoding="utf-8")
            history = tmp_path / "history.csv"
        return cli("import", type_file, history, "--json", *flags, *(["--as-of", as_of] if as_of else []))

    return run


@pytest.fixture
def imported(attempt):
    """As `attempt`, which must succeed; gives the counts."""

    def run(*arguments, **options):
        code, out, err = attempt(*arguments, **options)
        assert code == 0, err
        return json.loads(out)

    return run


@pytest.fixture
def ages(store, psu):
    return lambda: {timeline.serial: timeline.ages() for timeline in all_timelines(store, psu)}
