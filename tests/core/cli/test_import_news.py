"""The import command says when the history would change the lifetimes."""

import pytest

from oppmaint_core.cli import import_report
from oppmaint_core.model.type_file import save_unit_type
from tests.workshop import STAYS, dated


@pytest.fixture
def import_short_lives(cli, psu, tmp_path):
    save_unit_type(psu, tmp_path / "type.toml")
    rows = "".join(f"U{number},@0,@{20 + number},FAN,\n" for number in range(30))
    (tmp_path / "stays.csv").write_text(dated(STAYS + rows), "utf-8")
    return lambda *flags: cli("import", tmp_path / "type.toml", tmp_path / "stays.csv", *flags)[1]


def test_only_an_import_that_stores_history_tells_of_new_lifetimes(import_short_lives):
    assert "lifetime" not in import_short_lives("--dry-run")
    last_line = import_short_lives().splitlines()[-1]
    assert "would change the lifetime of Cooling fan" in last_line
    assert last_line.endswith("oppmaint-cli learn PSU-11")
    assert "lifetime" not in import_short_lives()


def test_a_very_large_history_is_left_to_the_learn_command(import_short_lives, monkeypatch):
    monkeypatch.setattr(import_report, "_MOST_UNITS_TO_LEARN_FROM", 29)
    assert import_short_lives().splitlines()[-1].startswith("To see whether")
