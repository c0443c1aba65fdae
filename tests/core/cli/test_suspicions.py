"""On the command line a suspicion is a warning, and only evidence of a wrong result stops the command."""

import json

import pytest

from oppmaint_core.model.type_file import save_unit_type
from tests.drives import drive

UNITS = ("serial,failed,FAN,CAP,BOARD", "{},BOARD,900,1500,", "B,BOARD,100,200,")
LIVES = ("time,failed", "500,1", "800,1")


@pytest.fixture
def run(cli, tmp_path):
    save_unit_type(drive(), tmp_path / "type.toml")

    def command(lines, extra=(), serial="A"):
        rows = [",".join(cells) for cells in zip(lines, extra, strict=True)] if extra else lines
        (path := tmp_path / "table.csv").write_text("\n".join(rows).format(serial))
        return cli(*(("batch", tmp_path / "type.toml") if lines is UNITS else ("fit",)), path, "--json")

    return command


@pytest.mark.parametrize(
    ("lines", "extra"),
    [
        (UNITS, ("Model", "Supply", "Supply")),
        (UNITS, ("Model", "DRIVE-1", "DRIVE-1 rev B")),
        (UNITS, ("SKU", "S-1", "S-2")),
        (UNITS, ("Notes", "FAN", "")),
        (UNITS, ("Qty", "2", "1")),
        (UNITS, ("Warranty", "months", "years")),
        (LIVES, ("Weight", "12", "13")),
        (LIVES, ("n", "1", "2")),
        (LIVES, ("Install year", "2019", "2020")),
        (LIVES, ("First owner", "1", "7")),
        (LIVES, ("Model", "A", "B")),
    ],
)
def test_a_suspicious_column_is_warned_of_once_and_changes_nothing(run, lines, extra):
    code, out, err = run(lines, extra)
    assert (code, out, err.count("Warning: ")) == (0, run(lines)[1], 1)
    assert f'--ignore-column "{extra[0]}"' in err


@pytest.mark.parametrize(
    ("lines", "extra"),
    [
        (UNITS, ("Model", "DRIVE-1", "DRIVE-12")),
        (UNITS, ("Also broken", "FAN#1", "")),
        (UNITS, ("Time unit", "h", "h")),
        (LIVES, ("Anzahl", "12", "13")),
        (LIVES, ("Start age", "100", "0")),
    ],
)
def test_a_column_that_shows_the_result_to_be_wrong_stops_the_command(run, lines, extra):
    code, out, err = run(lines, extra)
    assert (code, out, f'"{extra[0]}" was not read' in err) == (2, "", True)


@pytest.mark.parametrize("serial", ["0", "999999", "unknown", "1.23E+11"])
def test_a_strange_serial_only_labels_its_decision(run, serial):
    code, out, err = run(UNITS, serial=serial)
    assert (code, json.loads(out.splitlines()[0])["serial"], "Warning: " in err) == (0, serial, True)
