import pytest

from oppmaint_core.bench.lookup import look_up
from oppmaint_core.bench.unrecorded import Unrecorded
from oppmaint_core.bench.visit import Visit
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


def test_unreadable_unrecorded_work_is_reported_and_kept(data_folder):
    (data_folder / "unrecorded.json").write_text('[{"part_')
    unrecorded = Unrecorded(data_folder)
    unrecorded.keep(Visit(part_number="PSU-11", failed={"FAN"}))
    unrecorded.save()
    assert "could not be read" in unrecorded.problem
    assert (data_folder / "unrecorded.unreadable").read_text() == '[{"part_'
    assert Unrecorded(data_folder).visits == unrecorded.visits
