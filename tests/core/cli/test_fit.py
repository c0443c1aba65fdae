import json

import pytest

from oppmaint_core.history.catalogue import save_revision
from oppmaint_core.model.type_file import save_unit_type

LIVES = "time,failed,entry\n5,1,0\n8.5,1,2\n13,0,\n21,1,0\n"


@pytest.fixture
def fit(cli, tmp_path):
    def run(text, *flags):
        (tmp_path / "lives.csv").write_text(text, "utf-8")
        return cli("fit", tmp_path / "lives.csv", *flags)

    return run


def test_json_names_parameters_as_the_type_file_does(fit):
    code, out, _ = fit(LIVES, "--json")
    result = json.loads(out)
    assert code == 0
    assert {family: list(entry["params"]) for family, entry in result["fits"].items()} == {
        "exponential": ["mean"],
        "weibull": ["shape", "scale"],
        "lognormal": ["mu", "sigma"],
        "gamma": ["shape", "scale"],
        "loglogistic": ["shape", "scale"],
    }
    assert result["fits"]["exponential"]["params"]["mean"] == pytest.approx(45.5 / 3)
    assert result["best"] == min(result["fits"], key=lambda family: result["fits"][family]["aic"])
    assert (result["usable"], result["failures"], result["censored"], result["truncated"]) == (False, 3, 1, 1)


def test_a_european_spreadsheet_gives_the_same_fit(fit):
    resaved = "\ufeffFan lives\n\nFailed;Time;Entry age\nyes;5;0\nyes;8,5;2\nno;13;0\nyes;21;0\n"
    assert fit(resaved, "--json") == fit(LIVES, "--json")


def test_text_says_which_families_have_no_fit(fit):
    code, out, _ = fit("time,failed\n7,1\n7,1\n")
    assert code == 0
    assert "Weibull is not fitted. No finite optimum" in out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,failed\n5,0\n6,0\n", "No failure was seen"),
        ("time,failed\n", "no rows"),
        ("age,failed\n5,1\n", 'no column "time"'),
        ("time,failed\n5,1\n-6,1\n", 'row 3, column "time": -6 is negative'),
        ("time,failed\n5,1\n0,1\n", 'row 3, column "time": The part failed at age 0'),
        ("time,failed\n5,1\n,1\n", 'row 3, column "time": It is empty'),
        ("time,failed\n5,1\n6,\n", 'row 3, column "failed": It is empty'),
        ("time,failed\n5,1\n6,2\n", "neither yes nor no"),
        ("time,failed\n5,1\nnan,1\n", "not a number"),
        ("time,failed\n5,1\n1e99,1\n", "is outside"),
        ("time,failed,entry\n5,1,0\n6,1,6\n", "failed at its entry age, 6"),
        ("time,failed,entry\n5,1,0\n6,0,7\n", "less than the entry age"),
        ("time,failed,entry\n5,1,0\n6,0,-1\n", 'column "entry": -1 is negative'),
        ("time,failed,entery\n5,1,3\n6,1,4\n", '"entery" the entry age?'),
        ("time,failed,count\n5,1,1\n6,0,40\n", "seems to count parts"),
    ],
)
def test_bad_life_data_is_named_and_placed(fit, text, message):
    code, out, err = fit(text, "--json")
    assert (code, out) == (2, "")
    assert "lives.csv" in err
    assert message in err


@pytest.mark.parametrize("form", ["stays.csv", "events.csv"])
def test_the_reference_history_gives_the_reference_weibulls(cli, shared, psu, tmp_path, form):
    expected = json.loads((shared / "history" / "expected.json").read_text("utf-8"))
    save_unit_type(psu, tmp_path / "type.toml")
    assert (
        cli("import", tmp_path / "type.toml", shared / "history" / form, "--as-of", expected["as_of"])[0] == 0
    )
    result = json.loads(cli("lifetimes", "psu-11", "--json")[1])
    assert list(result) == list(expected["weibull"])
    for name, reference in expected["weibull"].items():
        found = {"failures": result[name]["failures"], **result[name]["fits"]["weibull"]["params"]}
        assert found == pytest.approx(reference, rel=1e-3)


def test_a_component_without_failures_has_no_best_fit(cli, psu, tmp_path):
    save_unit_type(psu, tmp_path / "type.toml")
    (tmp_path / "log.csv").write_text(
        "serial,installed,removed,failed,preventive\nA,2020-01-01,2021-01-01,FAN,\n"
    )
    cli("import", tmp_path / "type.toml", tmp_path / "log.csv", "--as-of", "2022-01-01")
    relay = json.loads(cli("lifetimes", "PSU-11", "--json")[1])["RLY"]
    assert (relay["best"], relay["fits"]) == (None, {})
    assert "No failure" in relay["reason"]
    assert "Warning: Every unit in this history has come back" in cli("lifetimes", "PSU-11")[1]


def test_lifetimes_needs_a_stored_type_with_history(cli, store, psu, author):
    save_revision(store, psu, author)
    for part_number, message in (("PSU-11", "has no history"), ("PSU-12", 'Did you mean "PSU-11"')):
        code, _, err = cli("lifetimes", part_number)
        assert code == 2
        assert message in err
