import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.tables.units_table import read_units
from tests.core.solver.generated import lifetime, make_type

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
