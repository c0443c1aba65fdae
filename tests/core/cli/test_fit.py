import json
import math

import numpy as np
import pytest
from scipy import stats

from oppmaint_core.history.types.catalogue import save_revision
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
        ("time,failed,entery\n5,1,3\n6,1,4\n", '"entery" was not read. It seems to hold the age'),
        ("time,failed,Anzahl\n5,1,1\n6,0,40\n", "how many parts"),
        ("time,failed,count\n5,1,1\n6,0,2.5\n", 'row 3, column "count": Give the number of parts'),
        ("time,failed,count\n5,1,1\n6,0,\n", 'row 3, column "count": Give the number of parts'),
        ("time,status\n5,1\n6,0\n", 'does 1 in the column "status" mean failed, or censored?'),
        ("time,failed\n5,T\n6,F\n", '"T" is neither F (failed) nor S'),
        ("time,failed,suspended\n5,1,0\n6,1,7\n", "a column of failed and one of suspended parts"),
        ("time,failed,last inspected\n5,1,2\n6,1,7\n", 'row 3, column "last inspected": 7 is not between'),
        ("time,failed,start\n5,1,2\n6,1,3\n", '"start" was not read'),
        ("time,state\n5,F\n6,Interval\n", "Give its start"),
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


def weibull_of(fit, text, *flags):
    code, out, err = fit(text, "--json", *flags)
    assert code == 0, err
    return json.loads(out)["fits"]["weibull"]


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("Number in State,State F or S,State End Time\n2,F,5\n1,F,9\n3,S,12\n", ()),
        ("Hours;Status;Qty\n5;Failed;2\n9;Failed;1\n12;Censored;3\n7;Failed;0\n", ()),
        ("time (h),censored,count\n5,0,2\n9,0,1\n12,1,3\n", ()),
        ("time,failed,censored,count\n5,1,0,2\n9,1,0,1\n12,0,1,3\n", ()),
        ("lower,upper,state,count\n5,5,F,2\n,9,F,1\n12,,S,3\n", ()),
        (
            "age,cens,n\n5,1,2\n9,1,1\n12,0,3\n",
            ("--column", "time=age", "--column", "failed=cens", "--column", "count=n"),
        ),
    ],
)
def test_published_forms_give_the_fit_of_a_row_for_each_part(fit, text, flags):
    plain = weibull_of(fit, "time,failed\n5,1\n5,1\n9,1\n12,0\n12,0\n12,0\n")
    found = weibull_of(fit, text, *flags)
    assert (found["params"], found["loglik"]) == (
        pytest.approx(plain["params"]),
        pytest.approx(plain["loglik"]),
    )


def test_failures_between_inspections_are_fitted_as_scipy_fits_them(fit):
    text = "last inspected,time,failed,count\n0,10,1,3\n10,20,1,6\n20,40,1,5\n,27,1,2\n40,40,0,9\n"
    fits = json.loads(fit(text, "--json")[1])["fits"]
    lives = stats.CensoredData(
        uncensored=[27] * 2, left=[10] * 3, right=[40] * 9, interval=[(10, 20)] * 6 + [(20, 40)] * 5
    )
    twins = {
        "weibull": stats.weibull_min,
        "lognormal": stats.lognorm,
        "gamma": stats.gamma,
        "loglogistic": stats.fisk,
    }
    for family, twin in twins.items():
        shape, _, scale = twin.fit(lives, floc=0)
        expected = [math.log(scale), shape] if family == "lognormal" else [shape, scale]
        assert list(fits[family]["params"].values()) == pytest.approx(expected, rel=1e-3)
    mean = fits["exponential"]["params"]["mean"]
    assert mean == pytest.approx(stats.expon.fit(lives, floc=0)[1], rel=1e-3)
    twin = stats.expon(scale=mean)
    between = np.log(np.diff(twin.cdf([0, 10, 20, 40]))) @ [3, 6, 5]
    assert fits["exponential"]["loglik"] == pytest.approx(between + 2 * twin.logpdf(27) + 9 * twin.logsf(40))


def test_parameters_carry_the_unit_of_the_file_and_unused_columns_are_named(fit):
    _, out, err = fit("time (h),failed,site\n5,1,North\n9,1,South\n12,0,North\n")
    assert "of ln hours" in out
    assert '"site" was not used' in err


def test_it_says_when_no_family_fits(fit):
    rng = np.random.default_rng(1)
    one_cause = 900 * rng.weibull(4, 150)
    for lives, misfit in ((one_cause, False), ([*one_cause, *(60 * rng.weibull(4, 60))], True)):
        out = fit("time,failed\n" + "".join(f"{life},1\n" for life in lives))[1]
        assert ("No family fits" in out, "fits clearly best" in out and misfit) == (misfit, False)


def test_the_reference_tables_give_their_right_results(cli, shared):
    lines = map(json.loads, (shared / "tables" / "expected.jsonl").read_text("utf-8").splitlines())
    cases = [line for line in lines if line["command"][0] == "fit"]
    assert cases
    for case in cases:
        result = json.loads(cli("fit", shared / "tables" / case["command"][1], "--json")[1])
        found = {"failures": result["failures"], "weibull": result["fits"]["weibull"]["params"]}
        for key, right in case["right"].items():
            assert found[key] == pytest.approx(right, rel=1e-3), case
