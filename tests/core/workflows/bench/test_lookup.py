import pytest

from oppmaint_core.workflows.bench.lookup import look_up
from oppmaint_core.workflows.bench.unrecorded import Unrecorded
from oppmaint_core.workflows.bench.visit import Visit
from tests.scans import HOLDING_AB1234
from tests.visits import add_unit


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


def test_a_spare_parts_number_is_named_as_one(store):
    assert "FAN is the part number of Cooling fan in PSU-11" in look_up(store, "fan").question()


def test_the_part_number_on_a_label_chooses_among_types_and_is_never_contradicted(store, psu, author):
    add_unit(store, psu.model_copy(update={"part_number": "PSU-12"}), author, "AB1234")
    label = "[)>\x1e06\x1d1PPSU-12\x1dS{}\x1e\x04".format
    assert look_up(store, label("AB1234")).matches == (("PSU-12", "AB1234"),)
    other_type, new = look_up(store, label("000417")), look_up(store, label("N5"))
    assert (other_type.matches, other_type.near) == ((), (("PSU-11", "000417"),))
    assert (new.part_number, new.question()) == ("PSU-12", "N5 is not on file. Is it a new unit of PSU-12?")


def test_unreadable_unrecorded_work_is_reported_and_kept(data_folder):
    (data_folder / "unrecorded.json").write_text('[{"part_')
    unrecorded = Unrecorded(data_folder)
    unrecorded.keep(Visit(part_number="PSU-11", failed={"FAN"}))
    unrecorded.save()
    assert "could not be read" in unrecorded.problem
    assert (data_folder / "unrecorded.unreadable").read_text() == '[{"part_'
    assert Unrecorded(data_folder).visits == unrecorded.visits
