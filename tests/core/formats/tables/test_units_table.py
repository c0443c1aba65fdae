import pytest

from oppmaint_core.advice.whole_life import cache
from oppmaint_core.errors import InputError
from oppmaint_core.formats.tables.units_table import read_units
from oppmaint_core.model.type_file import save_unit_type
from tests.core.advice.solver.generated import lifetime, make_type
from tests.core.formats.tables.workbooks import write_workbook
from tests.drives import drive

PAIR = make_type(
    [{"name": name, "lifetime": lifetime("weibull", 2, 900)} for name in ("Cooling fan", "Relay")]
)


@pytest.fixture
def read(tmp_path):
    def units(text):
        (path := tmp_path / "units.csv").write_text(text, encoding="utf-8")
        return [(unit.serial, set(unit.failed), dict(unit.ages)) for unit in read_units(path, PAIR)]

    return units


@pytest.mark.parametrize(
    "text",
    [
        "serial,failed,P0,P1\n01,P0,,730\n02,,10,20\n",
        "Age of relay;Notes;S/N;Failed parts;cooling fan (days)\n2 y;x;01;Cooling fan;\n20;;02;none;240 h\n",
        "serial,component,age,failed\n01,P0,,yes\n02,p1,20,0\n01,Relay,730,no\n02,P0,10,\n",
    ],
)
def test_a_row_may_be_a_unit_or_a_component_known_by_id_or_name(read, text):
    assert read(text) == [("01", {"P0"}, {"P1": 730}), ("02", set(), {"P0": 10, "P1": 20})]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("serial,failed,P0,P1\n01,P0,5,\n", "row 2: No age is given for P1"),
        ("serial,failed,P0\n01,P0,5\n", "row 2: No age is given for P1"),
        ("serial,failed,P0,P1\n01,P7,5,5\n", 'column "failed": GEN has no component "P7"'),
        ("serial,failed,P0,P1,Relay\n01,,5,5,6\n", "two columns hold the age of P1"),
        ("serial,component,age,failed\n01,P0,1,0\n01,P0,2,0\n", "is in row 2 too"),
    ],
)
def test_a_missing_or_doubled_age_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "text",
    [
        "serial,failed,P0 (h),P1 [years]\n01,,240,2\n",
        "serial,failed,P0_hours,Age of relay in weeks\n01,,240,104.28571428571429\n",
        "serial,failed,P0,P1\n,,h,y\n01,,240,2\n",
        "serial,failed,P0 (h),P1\n01,,10 d,17520:00\n",
        "serial,component,age (h),failed\n01,P0,240,0\n,P1,17520,0\n",
    ],
)
def test_a_unit_of_time_is_read_from_the_header_or_the_cell(read, text):
    assert read(text) == [("01", set(), {"P0": 10, "P1": pytest.approx(730)})]


def test_a_component_named_like_a_unit_of_time_has_its_age_in_days(tmp_path):
    meters = make_type(
        [{"name": n, "lifetime": lifetime("weibull", 2, 900)} for n in ("Hours meter", "Run hours")]
    )
    (path := tmp_path / "units.csv").write_text("serial,failed,Hours meter (h),Run hours\n01,,48,48\n")
    assert read_units(path, meters)[0].ages == {"P0": 2, "P1": 48}


@pytest.mark.parametrize(
    "text",
    ["serial,failed 1,Failed 2,P0,P1\n01,P0,P1,5,6\n", "serial,failed,P0,P1\n01,P0,5,6\n,P1,,\n"],
)
def test_further_failed_parts_may_have_a_column_or_a_row_of_their_own(read, text):
    assert read(text) == [("01", {"P0", "P1"}, {"P0": 5, "P1": 6})]


def test_rows_under_one_merged_serial_are_one_unit(tmp_path):
    rows = [["serial", "P0", "P1", "failed"], ["A1", 5, 6, "P0"], ["", "", "", "P1"]]
    path = write_workbook(tmp_path, "xlsx", rows, merges=[(1, column, 2, column) for column in range(3)])
    assert [unit.failed for unit in read_units(path, PAIR)] == [{"P0", "P1"}]


@pytest.mark.parametrize(
    "text",
    [
        "serial,failed,FAN,CAP#1,CAP#2,CAP#3,CAP#4,BOARD\nA1,cap#2,100,200,,200,50,300\n",
        "serial,failed,Fan,CAP,Capacitor #4 (h),BOARD\nA1,Capacitor #2,100,200,1200,300\n",
        "serial,component,age,failed\nA1,CAP#4,50,\nA1,FAN,100,\nA1,CAP,200,\nA1,CAP#2,,1\nA1,BOARD,300,\n",
    ],
)
def test_a_bare_id_gives_all_pieces_one_age_unless_a_piece_has_its_own(tmp_path, text):
    (path := tmp_path / "units.csv").write_text(text)
    (unit,) = read_units(path, drive())
    working = {name: days for name, days in unit.ages.items() if name != "CAP#2"}
    assert unit.failed == {"CAP#2"}
    assert working == {"FAN#1": 100, "FAN#2": 100, "CAP#1": 200, "CAP#3": 200, "CAP#4": 50, "BOARD": 300}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("serial,failed,FAN,CAP,BOARD\nA1,CAP,1,2,3\n", "row 2: CAP has 4 pieces. Which of them failed"),
        ("serial,failed,FAN,CAP,BOARD\nA1,CAP#5,1,2,3\n", "Give one of CAP#1 to CAP#4"),
        ("serial,failed,FAN#1,CAP,BOARD\nA1,,1,2,3\n", "No age is given for FAN#2"),
        ("serial,component,age,failed\nA1,FAN,1,\nA1,FAN,2,\n", "Name the pieces FAN#1, FAN#2"),
        ("serial,failed,FAN (cycles),CAP,BOARD\nA1,,1,2,3\n", "may hold the age of FAN"),
        (
            "serial,failed,FAN,CAP,BOARD,unit\nA1,,1,2,3,h\n",
            '"unit" was not read. It seems to hold the unit',
        ),
        ("model,serial,failed,FAN,CAP,BOARD\nX-9,A1,,1,2,3\n", "other models than DRIVE-1"),
    ],
)
def test_what_the_table_leaves_open_is_not_guessed(tmp_path, text, message):
    (path := tmp_path / "units.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_units(path, drive())


def test_batch_names_unused_columns_and_asks_about_one_that_matters(tmp_path, cli):
    save_unit_type(drive(), type_file := tmp_path / "type.toml")
    units = tmp_path / "units.csv"
    units.write_text(
        "serial,failed,FAN,CAP,BOARD,must replace,Also broken,Customer\nA1,CAP#2,1,2,3,FAN#1,BOARD,X\n"
    )
    code, _, err = cli("batch", type_file, units, "--json")
    assert code == 2
    assert '--column "failed=Also broken" or --ignore-column "Also broken"' in err

    _, out, err = cli("batch", type_file, units, "--json", "--column", "failed=Also broken")
    ages = ("--age", "FAN=1", "CAP=2", "BOARD=3", "--must-replace", "FAN#1", "--serial", "A1", "--json")
    assert out == cli("plan", type_file, "--failed", "CAP#2,BOARD", *ages)[1]
    assert err == 'Note: units.csv: The column "Customer" was not used.\n'

    _, out, err = cli("batch", type_file, units, "--json", "--ignore-column", "also broken")
    assert out == cli("plan", type_file, "--failed", "CAP#2", *ages)[1]
    assert '"Also broken" and "Customer" were not used' in err


def test_a_whole_life_batch_prepares_its_type_once_and_says_when_to_scrap_or_wait(tmp_path, cli, monkeypatch):
    prepared, learn = [], cache.learn_outlook
    monkeypatch.setattr(cache, "learn_outlook", lambda *given: prepared.append(1) or learn(*given))
    policy = {"objective": "whole_life", "service_years": 3, "new_unit_cost": 190}
    save_unit_type(drive(policy), type_file := tmp_path / "type.toml")
    rows = "A1,BOARD,2000,3000,,\nA2,CAP#1,10,10,10,\nA3,CAP#1,6000,10,10,FAN\n"
    (units := tmp_path / "units.csv").write_text(f"serial,failed,FAN,CAP,BOARD,out of stock\n{rows}")
    _, worn, young, waiting = cli("batch", type_file, units)[1].splitlines()
    assert prepared == [1]
    assert "a new unit is cheaper" in worn
    assert young.endswith("nothing")
    assert "to reach the floor, wait for FAN#1, FAN#2" in waiting
