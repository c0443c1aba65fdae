"""A type's part number is put right after history has been filed under it."""

import pytest

from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.integrity import mend, verify
from oppmaint_core.history.storage.store import Store
from oppmaint_core.history.types.catalogue import current_revisions, save_revision
from oppmaint_core.history.types.revising import renumber
from oppmaint_core.history.units.job_numbers import units_of_job
from oppmaint_core.samples import MOTOR_DRIVE
from tests.benches import share, sync_file
from tests.workshop import DRIVE, JOBS, OFFICE, SALES, Workshop

LOG = SALES + "A,@0\n", JOBS + "R1,A,@100,@110,BOARD,1\n"


def as_type(shop, part_number):
    return Workshop(shop.store, DRIVE.model_copy(update={"part_number": part_number}))


def numbers(store):
    return [revision.unit_type.part_number for revision in current_revisions(store)]


@pytest.fixture
def moved(shop):
    shop.take(*LOG, as_of=200), shop.bench(300, ("FAN#1",), ran=190, since=110)
    assert renumber(shop.store, "drive-1", " RIGHT ", OFFICE).unit_type.part_number == "RIGHT"
    return as_type(shop, "RIGHT")


def test_history_goes_with_the_type_and_goes_on_under_its_new_number(shop, moved):
    assert (numbers(shop.store), shop.timeline().is_empty, moved.ages()[::2]) == (
        ["RIGHT"],
        True,
        ([0, 290], 190),
    )
    assert shop.store.units_with_serials(["a"]) == units_of_job(shop.store, "r1") == [("RIGHT", "A")]
    counts = moved.take(*LOG, as_of=207, reconcile=True)
    assert (counts.has_news, counts.already_on_file, len(shop.store.of_kind("listed repair"))) == (
        False,
        2,
        1,
    )
    record = moved.bench(400, ("BOARD",), ran=50, since=300, step=2)
    assert moved.ages()[2] == 0
    withdraw(shop.store, record, OFFICE, "Another unit")
    assert (moved.ages()[2], verify(shop.store).sound) == (240, True)


def test_the_old_number_is_free_for_the_product_that_it_belongs_to(shop, moved):
    before = moved.everything()
    assert shop.take(*LOG).new_units == 1
    shop.bench(1001, ("CAP#1",))
    assert (numbers(shop.store), moved.everything()) == (["DRIVE-1", "RIGHT"], before)
    assert shop.endings() == [("BOARD", "failed"), ("CAP", "failed")]
    renumber(shop.store, "DRIVE-1", "THIRD", OFFICE), renumber(shop.store, "RIGHT", "DRIVE-1", OFFICE)
    assert (shop.everything(), len(as_type(shop, "THIRD").endings()), verify(shop.store).sound) == (
        before,
        2,
        True,
    )


def test_a_bench_that_had_not_heard_of_it_loses_nothing(shop, other_shop, tmp_path):
    shop.take(*LOG, as_of=200), share(stick := tmp_path / "stick", shop.store, other_shop.store)
    renumber(shop.store, "DRIVE-1", "RIGHT", OFFICE)
    as_type(shop, "RIGHT").bench(300, ("BOARD",), serial="B"), other_shop.bench(300, ("FAN#1",))
    share(stick, shop.store, other_shop.store)
    here, there = as_type(shop, "RIGHT"), as_type(other_shop, "RIGHT")
    assert (here.everything(), len(there.endings("A")), len(there.endings("B"))) == (there.everything(), 2, 1)
    assert sync_file(shop.store, stick) == (0, 0, "")


def test_a_restore_keeps_what_was_recorded_under_the_new_number(shop, moved):
    moved.bench(400, ("BOARD",), ran=50, since=300, step=2)
    before = moved.everything()
    with shop.store.released():
        assert mend(shop.store.folder, None, OFFICE).whole
    with Store(shop.store.folder) as store:
        assert Workshop(store, moved.unit_type).everything() == before


def test_if_another_bench_has_meanwhile_made_a_type_of_that_number_the_two_stay_apart(
    shop, moved, other_shop, tmp_path
):
    save_revision(other_shop.store, moved.unit_type, OFFICE)
    share(tmp_path / "stick", shop.store, other_shop.store)
    assert numbers(shop.store) == numbers(other_shop.store) == ["DRIVE-1", "RIGHT"]
    assert (len(other_shop.endings()), moved.timeline().is_empty) == (2, True)


@pytest.mark.parametrize(
    ("number", "words"),
    [("other", "already a unit type"), (" ", "at most 64"), (MOTOR_DRIVE.part_number, "reserved")],
)
def test_a_number_that_cannot_be_used_is_refused(shop, number, words):
    for each in (DRIVE, as_type(shop, "OTHER").unit_type):
        save_revision(shop.store, each, OFFICE)
    with pytest.raises(InputError, match=words):
        renumber(shop.store, "DRIVE-1", number, OFFICE)
