import csv
import json
import subprocess
import sys

import pytest

from oppmaint_core.model.type_file import save_unit_type
from oppmaint_core.paths import resource_path
from tests import power_supply
from tests.drives import generator

TYPE = power_supply.TYPE_FILE
UNITS = resource_path("samples", "power-supply", "units.csv")
PROVEN_CASES = (
    "five-families",
    "floor-binds",
    "floor-out-of-reach",
    "no-interest-long-horizon",
    "paper",
    "power-supply",
    "published-waste",
    "redundant",
    "very-old",
)


@pytest.fixture
def plan(cli):
    def run(*words):
        code, out, err = cli("plan", TYPE, *words, "--json")
        assert (code, err) == (0, "")
        return json.loads(out)

    return run


@pytest.fixture
def decided_and_expected(cli, shared, tmp_path):
    """Runs `batch` on a reference case, or on its first units, and pairs each decision with the expected."""

    def run(name, *flags, units=None):
        case, table = shared / "cases" / name, tmp_path / "units.csv"
        header, *rows = (case / "units.csv").read_text("utf-8").splitlines()
        table.write_text("\n".join([header, *rows[:units]]), "utf-8")
        code, out, err = cli("batch", case / "type.toml", table, "--json", *flags)
        assert (code, err) == (0, "")
        expected = (case / "expected.jsonl").read_text("utf-8").splitlines()[:units]
        return zip(map(json.loads, out.splitlines()), map(json.loads, expected), strict=True)

    return run


def assert_same_plan(found, expected):
    assert (found["replace"], found["meets_floor"]) == (expected["replace"], expected["meets_floor"])
    assert found["cost"] == pytest.approx(expected["cost"], abs=1e-7 * expected["cost"]["total"])
    assert found["reliability"] == pytest.approx(expected["reliability"], abs=1e-8)


@pytest.mark.parametrize(("solver", "units"), [("auto", None), ("ga", 4)])
@pytest.mark.parametrize("case", PROVEN_CASES)
def test_batch_gives_every_proven_reference_decision(decided_and_expected, case, solver, units):
    for found, expected in decided_and_expected(case, "--solver", solver, units=units):
        assert (found["serial"], found["proven_optimal"]) == (expected["serial"], solver == "auto")
        assert_same_plan(found["recommended"], expected["recommended"])
        assert_same_plan(found["corrective"], expected["corrective"])


@pytest.mark.parametrize("case", ["large-50", "large-200"])
def test_batch_reaches_the_best_known_total_of_large_units(decided_and_expected, case):
    for found, expected in decided_and_expected(case, "--seed", 5, units=3):
        assert found["recommended"]["meets_floor"]
        assert not found["proven_optimal"]
        assert found["recommended"]["cost"]["total"] <= expected["recommended"]["cost"]["total"] * (1 + 1e-8)
        assert_same_plan(found["corrective"], expected["corrective"])


@pytest.fixture
def three_units(tmp_path):
    path = tmp_path / "three.csv"
    path.write_text("\n".join(UNITS.read_text("utf-8").splitlines()[:4]), "utf-8")
    return path


def test_plan_gives_what_batch_gives_for_the_same_unit(cli, plan, three_units):
    row = next(csv.DictReader(UNITS.read_text(encoding="utf-8").splitlines()))
    flags = ["--serial", row.pop("serial"), "--failed", row.pop("failed")]
    found = plan(*flags, "--age", *(f"{name}={age}" for name, age in row.items() if age))
    assert found == json.loads(cli("batch", TYPE, three_units, "--json")[1].splitlines()[0])


@pytest.mark.parametrize(
    "ages",
    [
        ["--age", "BULK=1642.5", "--age", "RLY=500"],
        ["--age", "bulk=4,5 y", "rly=12000h"],
        ["--age", "BULK=4.5", "y", "RLY=500"],
        ["--age", "BULK=4,5y,RLY=500"],
        ["--age", "BULK=54 mo; RLY=500"],
    ],
)
def test_ages_can_be_written_in_several_ways(plan, ages):
    rest = ["--failed", "FAN", "--all-ages", "3y"]
    expected = plan(*rest, "--age", "BULK=1642.5", "RLY=500")
    assert expected != plan(*rest)
    assert plan(*rest, *ages)["corrective"]["cost"] == pytest.approx(expected["corrective"]["cost"])


def test_marks_change_the_plan(plan):
    unit = ["--failed", "FAN,RLY", "--all-ages", "5y"]
    free = set(plan(*unit)["recommended"]["replace"])
    marked = set(plan(*unit, "--must-replace", "SENS", "--out-of-stock", "BULK")["recommended"]["replace"])
    assert (free & {"BULK", "SENS"}, marked & {"BULK", "SENS"}) == ({"BULK"}, {"SENS"})


def test_plan_prints_the_answer_then_costs_and_work(cli, plan):
    unit = ["--failed", "FAN", "--all-ages", "5y"]
    code, out, _ = cli("plan", TYPE, *unit, "--serial", "000417")
    lines = out.splitlines()
    assert code == 0
    assert lines[0].endswith("serial 000417")
    assert lines[2].startswith("Also replace Bulk capacitor bank")
    assert "proven optimal" in out
    assert "Replace (failed)" in out
    total = next(line for line in lines if line.startswith("Total"))
    assert f"{plan(*unit)['recommended']['cost']['total']:,.2f}".replace(",", " ") in total


def test_batch_prints_a_line_for_each_unit(cli, three_units):
    code, out, _ = cli("batch", TYPE, three_units)
    assert (code, len(out.splitlines())) == (0, 4)
    assert out.splitlines()[1].endswith("FAN, BULK, OUTC, RLY")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--failed FAN --age BULK=100", "No age is given for OUTC"),
        ("--all-ages 1 --age FAN=1 --age fan=1", "FAN is given twice"),
        ("--all-ages 1 --all-ages 2", "--all-ages is given twice"),
        ("--all-ages 1 --age 1649", "lacks an id or a value"),
        ("--all-ages 1 --age FAN=", "--age FAN"),
        ("--all-ages 1 --age FAN=-3", "negative"),
        ("--all-ages 1 --age FAN=nan", "not an age"),
        ("--all-ages 1 --age FAN=1,649", "two ways"),
        ("--all-ages 1 --age FAN=1 649", "lacks an id or a value"),
        ("--all-ages 1 --age FAN=1 RLY", "--age FAN"),
        ("--all-ages 1 --failed FANN", 'Did you mean "FAN"'),
        ("--all-ages 1 --must-replace RLY --out-of-stock RLY", "cannot be both"),
        ("--all-ages 1 --seed -1", "--seed"),
        ("--all-ages 1 --solver best", "--solver"),
    ],
)
def test_bad_arguments_get_one_message(cli, words, message):
    code, out, err = cli("plan", TYPE, *words.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_batch_prints_nothing_if_a_late_row_is_bad(cli, tmp_path):
    units = tmp_path / "units.csv"
    units.write_text(UNITS.read_text(encoding="utf-8") + "LAST,FAN,1,,1,1,1,1,1,1,1,1,1\n", encoding="utf-8")
    code, out, err = cli("batch", TYPE, units, "--json")
    assert (code, out) == (2, "")
    assert "row 262" in err
    assert "BULK" in err


def test_batch_names_the_unit_that_is_too_large_for_the_exact_solver(cli, shared):
    case = shared / "cases" / "large-50"
    code, out, err = cli("batch", case / "type.toml", case / "units.csv", "--solver", "exact")
    assert (code, out) == (2, "")
    assert "SN0001" in err
    assert "up to 20" in err


def test_plan_loads_neither_the_database_nor_the_window():
    script = "import sys; from oppmaint_core.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", script, "plan", TYPE, "--all-ages", "9", "--json"]
    modules = set(subprocess.run(words, capture_output=True, text=True, check=True).stdout.split())
    assert "oppmaint_core.advice.solver.search" in modules
    assert not modules & {"sqlalchemy", "PySide6", "scipy.stats", "scipy.optimize"}


def test_a_failed_piece_is_named_by_its_position_and_an_assembly_needs_no_age(cli, tmp_path):
    save_unit_type(generator(), path := tmp_path / "type.toml")
    (tmp_path / "units.csv").write_text("serial,failed,FAN,IGBT,CAP\n,q2,300,4000,4000\n", "utf-8")
    ages = ("--age", "M1=300", "IGBT=4000", "CAP=4000")
    planned, batched = (
        cli("plan", path, "--failed", "Q2", *ages, "--json"),
        cli("batch", path, tmp_path / "units.csv", "--json"),
    )
    assert planned == batched
    assert json.loads(planned[1])["corrective"]["cost"]["parts"] == 120
