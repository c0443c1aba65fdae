import pytest

from oppmaint_core.formats.work_order_code import work_order_code
from oppmaint_core.workflows.bench.lookup import look_up
from oppmaint_core.workflows.bench.opening import open_visit
from oppmaint_core.workflows.bench.state import BenchState
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import Visit
from tests.scans import HOLDING_AB1234
from tests.visits import add_unit
from tests.workshop import DRIVE, JOBS, SALES, Workshop, on


@pytest.fixture(autouse=True)
def _units(store, psu, author):
    for serial in ("000417", "SN-XY12", "AB1234"):
        add_unit(store, psu, author, serial)


def test_case_is_ignored_and_the_stored_spelling_returned(store):
    assert look_up(store, "sn-xy12").matches == (("PSU-11", "SN-XY12"),)


@pytest.mark.parametrize(("scan", "meant"), [("417", "000417"), ("000471", "000417"), ("SN-XY13", "SN-XY12")])
def test_a_slip_is_offered_but_never_assumed(store, scan, meant):
    found = look_up(store, scan)
    assert (found.matches, found.near[0].serial) == ((), meant)


@pytest.mark.parametrize(
    ("scan", "meant"),
    [("ààà'&è", "000417"), ("SNßXZ12", "SN-XY12"), ('à&àç(à-ààà&"\'"(éé&QB&é"\'', "AB1234")],
)
def test_a_garbled_scan_offers_the_known_serial(store, scan, meant):
    found = look_up(store, scan)
    assert (found.matches, found.garbled, found.near[0].serial) == ((), True, meant)


@pytest.mark.parametrize("scan", HOLDING_AB1234)
def test_a_label_that_holds_a_known_serial_says_so(store, scan):
    found = look_up(store, scan)
    assert (found.matches, found.near[0].serial) == ((), "AB1234")
    assert "holds the known serial AB1234" in found.question()


def test_nothing_is_offered_from_a_damaged_label_or_from_a_product_code(store, psu, author):
    add_unit(store, psu, author, "000134")
    for scan in ("010950600013435921AB1234", "010950600013435211240315"):
        assert look_up(store, scan).near == ()


@pytest.mark.parametrize("scan", ["psu-11", "1PPSU-11", "]C0PSU-11\r"])
def test_a_part_number_is_named_as_one_even_if_a_unit_was_once_made_of_it(store, psu, author, scan):
    add_unit(store, psu, author, "PSU-11")
    found = look_up(store, scan)
    assert (found.matches, found.part_number, found.is_part_number) == ((), "PSU-11", True)
    assert "part number" in found.question()


@pytest.mark.parametrize(
    "scan", ["fan", "1PFAN", "[)>\x1e06\x1d1PFAN\x1d1TL7\x1dSAB1234\x1e\x04", "(01)09506000134352(240)FAN"]
)
def test_a_spare_parts_barcode_is_named_as_one_even_with_a_serial_that_a_unit_has(store, scan):
    found = look_up(store, scan)
    assert (found.component, found.may_be_a_unit, found.matches) == ("FAN", False, ())
    assert "spare part: Cooling fan" in found.refusal()


@pytest.mark.parametrize(
    ("scan", "device"),
    [
        ("010950600013435221AB1234", "09506000134352"),
        ("+A999PUMP10/$$+7AB1238 ", "A999PUMP10"),
        ("AB1234", ""),
    ],
)
def test_a_units_label_gives_its_device_identifier(store, scan, device):
    assert look_up(store, scan).device_id == device


def test_an_open_job_names_its_unit_and_a_finished_one_only_offers_it(store):
    Workshop(store).take(JOBS + "R1,A,@10,@20,BOARD,1\nR2,A,@900,,,\n")
    assert look_up(store, "r2").in_for_job == ((DRIVE.part_number, "A"),)
    finished = look_up(store, "R1")
    assert (finished.in_for_job, finished.near[0].serial, finished.matches) == ((), "A", ())


def test_a_work_orders_barcode_names_the_unit_and_its_job(store):
    found = look_up(store, work_order_code("PSU-11", "000417", "RMA-7"))
    assert (found.matches, found.job) == ((("PSU-11", "000417"),), "RMA-7")


def test_the_part_number_on_a_label_chooses_among_types_and_is_never_contradicted(store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "PSU-12"}), author, "AB1234")
    label = "[)>\x1e06\x1d1PPSU-12\x1dS{}\x1e\x04".format
    assert look_up(store, label("AB1234")).matches == (("PSU-12", "AB1234"),)
    other_type, new = look_up(store, label("000417")), look_up(store, label("N5"))
    assert (other_type.matches, other_type.near) == ((), (("PSU-11", "000417"),))
    assert (new.part_number, new.question()) == ("PSU-12", "N5 is not on file.")


def test_unreadable_unrecorded_work_is_reported_and_kept(data_folder):
    (data_folder / "unrecorded.json").write_text('[{"part_')
    unrecorded = Unrecorded(data_folder)
    unrecorded.keep(Visit(part_number="PSU-11", failed={"FAN"}))
    unrecorded.save()
    assert "could not be read" in unrecorded.problem
    assert (data_folder / "unrecorded.unreadable").read_text() == '[{"part_'
    assert Unrecorded(data_folder).visits == unrecorded.visits


def test_a_job_that_an_export_dropped_is_not_called_finished_and_keeps_its_number(store):
    shop, others = Workshop(store), "R1,A,@500,@510,BOARD,1\nR3,C,@990,@995,BOARD,1\n"
    shop.take(SALES + "A,@0\nB,@0\nC,@0\n", JOBS + others + "R-2,B,@980,,,\n")
    assert look_up(store, "r2").in_for_job == (("DRIVE-1", "B"),)
    shop.take(JOBS + others, as_of=1007, reconcile=True)
    assert look_up(store, "R1").finding == "R1 is the number of a finished job."
    found, bench = look_up(store, "R-2"), BenchState(Unrecorded(store.folder))
    assert ("left out of a later export" in found.finding, found.near) == (True, (("DRIVE-1", "B"),))
    bench.arrive(*open_visit(store, Visit(part_number="DRIVE-1", serial="B"), on(1008)), found)
    assert bench.sheet.job == "R-2"
