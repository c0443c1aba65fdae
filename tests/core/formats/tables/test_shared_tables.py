"""Every reference table gives its right result through the command line, or stops where that is allowed."""

import json

import pytest

# The reference file may grow. Its lines are dealt out over this many tests.
HANDS = 23


def result_of(cli, right, printed):
    """Give what the command found, in the shape of the reference's `right`."""
    if "weibull" in right:
        return {"weibull": pytest.approx(printed["fits"]["weibull"]["params"], rel=1e-3)}
    if "ages" in right:
        return {
            "ages": {unit: json.loads(cli("history", unit, "--json")[1])["ages"] for unit in right["ages"]}
        }
    return {key: printed[key] for key in right}


@pytest.mark.parametrize("hand", range(HANDS))
def test_a_reference_table_is_read_rightly(shared, cli, monkeypatch, tmp_path, hand):
    monkeypatch.chdir(shared / "tables")
    lines = (shared / "tables" / "expected.jsonl").read_text(encoding="utf-8").splitlines()
    assert len(lines) >= HANDS
    for index, case in enumerate(map(json.loads, lines[hand::HANDS])):
        monkeypatch.setenv("OPPMAINT_DATA_DIR", str(tmp_path / str(index)))
        code, out, err = cli(*case["command"], "--json")
        if code == 2 and case["or_stops_naming"] is not None:
            assert case["or_stops_naming"] in err, case["command"]
        else:
            assert code == 0, (case["command"], err)
            assert case["right"] is not None, case["command"]
            assert case["right"] == result_of(cli, case["right"], json.loads(out)), case["command"]
