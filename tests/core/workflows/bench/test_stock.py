import pytest

from oppmaint_core.history.storage.store import Store
from oppmaint_core.workflows.bench.opening import visit_to_correct
from oppmaint_core.workflows.bench.stock import mark_stock, stock_marks
from oppmaint_core.workflows.bench.visit import Visit
from tests.benches import share
from tests.drives import drive
from tests.visits import add_unit, record, worksheet

DRIVE = drive()
VISIT = Visit(part_number="DRIVE-1", serial="D1", failed={"BOARD"})


def test_a_mark_syncs_until_it_is_cleared_and_outlasts_a_clearing_that_had_not_seen_it(
    store, author, tmp_path
):
    with Store(tmp_path / "other") as other:

        def after_sync():
            share(tmp_path / "stick.oppmaint", store, other)
            return [stock_marks(each, DRIVE) for each in (store, other)]

        mark_stock(store, DRIVE, ["FAN"], author, out=True)
        assert after_sync() == [{"FAN": True}] * 2
        mark_stock(other, DRIVE, ["FAN"], author, out=False)
        mark_stock(store, DRIVE, ["FAN"], author, out=True)
        assert after_sync() == [{"FAN": True}] * 2
        mark_stock(other, DRIVE, ["FAN"], author, out=False)
        assert after_sync() == [{"FAN": False}] * 2


@pytest.mark.parametrize(("name", "marks"), [("Fan", {"FAN": True}), ("Blower", {})])
def test_another_type_shares_a_mark_only_for_the_same_part(store, author, name, marks):
    mark_stock(store, DRIVE, ["FAN"], author, out=True)
    assert (
        stock_marks(store, drive(FAN={"name": name}).model_copy(update={"part_number": "DRIVE-2"})) == marks
    )


def test_a_part_number_is_the_same_part_under_any_name(store, author):
    first, second = (drive(BOARD={"id": "700-2000", "name": name}) for name in ("Board", "Control PCB"))
    mark_stock(store, first, ["700-2000"], author, out=True)
    assert stock_marks(store, second.model_copy(update={"part_number": "DRIVE-2"})) == {"700-2000": True}


def test_a_mark_holds_neither_for_a_used_part_nor_for_the_correction_of_an_earlier_repair(store, author):
    add_unit(store, DRIVE, author, "D1")
    repair = record(store, worksheet(store, VISIT, days=100), author)
    mark_stock(store, DRIVE, ["BOARD"], author, out=True)
    assert worksheet(store, VISIT).out_of_stock == {"BOARD"}
    assert worksheet(store, VISIT.with_used_spare(["BOARD"], "1 y")).out_of_stock == set()
    assert worksheet(store, visit_to_correct(store, repair)).out_of_stock == set()
