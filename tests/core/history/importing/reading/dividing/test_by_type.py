"""The rows of a depot's files are divided among its unit types."""

import pytest

from oppmaint_core.history.importing.reading.mapping import Unsettled
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.records.glossary import Glossary
from tests.workshop import DRIVE, JOBS, STAYS, on

OTHER = DRIVE.model_copy(update={"part_number": "PUMP-7"})
BOTH = (ImportTarget(DRIVE), ImportTarget(OTHER, serials={"p9"}))
BASE = "Model,Serial,Ship date\nDRIVE-1,D1,@0\nPUMP-7,P1,@0\nOVEN-3,X1,@0\n"


def serials(reading):
    return {
        number: sorted(unit.serial for unit in log.units.values()) for number, log in reading.logs.items()
    }


def test_a_row_with_no_model_goes_with_its_serial(read):
    rows = "".join(f"R{serial},{serial},@5,@6,FAN,1\n" for serial in ("D1", "P9", "X1", "N1"))
    reading = read(BASE, JOBS + rows, targets=BOTH)
    assert serials(reading) == {"DRIVE-1": ["D1"], "PUMP-7": ["P1", "P9"]}
    assert "tells their type: 1" in " ".join(reading.notes)


def test_a_file_that_tells_no_type_is_asked_about(read):
    with pytest.raises(Unsettled, match="names no model"):
        read(JOBS + "R1,N1,@5,@6,FAN,1\n", targets=BOTH)


def test_models_with_jobs_but_no_type_are_listed_with_their_jobs(read):
    rows = "1,X1,@5,@6,A,1,OVEN-3\n1,X1,@5,@6,B,1,OVEN-3\n2,X2,@5,@6,A,1,OVEN-3\n3,D1,@5,@6,FAN,1,DRIVE-1\n"
    (name,) = read(BASE, JOBS.strip() + ",Model\n" + rows, targets=BOTH).names
    assert (name.kind, name.text, name.rows, name.proposed) == ("model", "OVEN-3", 2, {})


def test_one_types_few_dates_are_read_in_the_order_of_the_whole_file(read):
    reading = read("Model,Serial,Ship date\nDRIVE-1,D1,01/02/2020\nPUMP-7,P1,01/25/2020\n", targets=BOTH)
    assert reading.logs["DRIVE-1"].units["d1"].sale.fact.day == on(1)


def test_each_unit_of_a_swap_goes_to_its_own_type(read):
    swaps = "Date,Serial removed,Serial installed\n@50,D1,P1\n@60,P1,\n"
    units = {
        key: unit for log in read(BASE, swaps, targets=BOTH).logs.values() for key, unit in log.units.items()
    }
    assert [(swap.day, swap.installed) for swap, _ in units["d1"].swaps] == [(on(50), False)]
    assert [(swap.day, swap.installed) for swap, _ in units["p1"].swaps] == [(on(50), True), (on(60), False)]


@pytest.mark.parametrize(
    ("models", "taken"),
    [
        (["DRIVE-1", "DRIVE-1 rev B", "drive-1c"], 3),
        (["DRIVE-1", "DRIVE-12", "DRIVE-1-24"], 1),
        (["Big drive"], 1),
        (["DRIVE-2"], 0),
        (["Big drive", "Pump"], 0),
    ],
)
def test_a_log_for_one_type_may_call_it_by_another_name(read, models, taken):
    rows = "".join(f"R{at},U{at},@5,@6,FAN,1,{model}\n" for at, model in enumerate(models))
    reading = read(JOBS.strip() + ",Model\n" + rows, about="DRIVE-1")
    assert (len(serials(reading)["DRIVE-1"]), bool(reading.nonsense)) == (taken, not taken)


def test_a_table_of_stays_that_never_names_its_type_is_taken_whole(read):
    reading = read(STAYS.strip() + ",Model\nA,@0,@9,FAN,,Alpha\nB,@0,@9,FAN,,Beta\n", about="DRIVE-1")
    assert (serials(reading)["DRIVE-1"], [name.is_assumed for name in reading.names]) == (
        ["A", "B"],
        [True] * 2,
    )


def test_a_table_of_stays_may_give_a_numbered_type_another_number(read):
    numbered = [ImportTarget(DRIVE.model_copy(update={"part_number": "5401200"}))]
    reading = read(STAYS.strip() + ",Part No\nA,@0,@9,FAN,,7700123\n", targets=numbered, about="5401200")
    assert (serials(reading), reading.nonsense) == ({"5401200": ["A"]}, [])


def test_a_glossary_settles_a_model(read):
    glossary = Glossary(models={"oven-3": True, "drive-1b": False})
    reading = read(BASE + "DRIVE-1B,D2,@0\n", targets=[ImportTarget(DRIVE, glossary=glossary), BOTH[1]])
    assert serials(reading)["DRIVE-1"] == ["D1", "X1"]
    assert not any(name.is_new for name in reading.names)


def test_stock_is_added_up_under_the_components_own_numbers(read):
    target = ImportTarget(DRIVE, glossary=Glossary(components={"f-100": "FAN"}))
    stock = "Material,Storage,Unrestricted\nFAN,A,2\nfan,B,1\nF-100,A,3\nGLUE,A,\n"
    assert read(stock, targets=[target]).stock == {"FAN": 6, "GLUE": 0}


def test_a_row_keeps_its_model_although_its_serial_is_another_types(read):
    rows = "R1,P9,@5,@6,FAN,1,DRIVE-1\nR2,P1,@5,@6,FAN,1,\nR3,D1,@7,@8,FAN,1,N/A\n"
    reading = read(BASE, JOBS.strip() + ",Model\n" + rows, targets=BOTH)
    repaired = {n: sorted(u.serial for u in log.units.values() if u.jobs) for n, log in reading.logs.items()}
    assert repaired == {"DRIVE-1": ["D1", "P9"], "PUMP-7": ["P1"]}


def test_a_swap_may_name_the_model_of_each_of_its_units(read):
    swaps = "Date,Model removed,Serial removed,Model installed,Serial installed\n@50,DRIVE-1,A,PUMP-7,B\n"
    assert serials(read(swaps, targets=BOTH)) == {"DRIVE-1": ["A"], "PUMP-7": ["B"]}
