"""A serial such as 0000 may be a filler, or a unit's own."""

import pytest

from oppmaint_core.model.type_file import save_unit_type
from tests.workshop import STAYS, dated


@pytest.fixture
def import_rows(cli, psu, tmp_path):
    def run(rows, *flags):
        save_unit_type(psu, tmp_path / "type.toml")
        (tmp_path / "stays.csv").write_text(dated(STAYS + rows), "utf-8")
        return cli("import", tmp_path / "type.toml", tmp_path / "stays.csv", *flags)

    return run


def test_it_is_taken_as_real_with_a_warning_and_never_doubted_once_on_file(import_rows, store):
    code, _, message = import_rows("0000,@0,@20,FAN,\n")
    assert (code, "Warning: " in message, "--round-serials real" in message) == (0, True, True)
    assert import_rows("0000,@30,@50,FAN,\n")[::2] == (0, "")
    assert [unit.serial for unit in store.search_units()] == ["0000"]
    code, out, message = import_rows("0000,@60,@70,FAN,\n999999,@0,@20,FAN,\n", "--round-serials", "filler")
    assert (code != 0, '"999999" is not a serial' in out + message, '"0000"' in out + message) == (
        True,
        True,
        False,
    )
