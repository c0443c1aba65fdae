"""What recording keeps of the technician's entries, and what it refuses."""

import pytest

from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.errors import InputError
from oppmaint_core.history.decisions.final_tests import final_test_of, record_final_test
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.details import FinalTest, Measurement, RepairDetails
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.model.state import UnitState
from tests.drives import generator
from tests.paperwork import DAY, list_decisions, record, snapshot_of

RIPPLE = Measurement(name="Ripple", value=51.0, unit="mV", high=50.0)


def test_no_fault_found_keeps_the_complaint_and_the_parts_that_were_fitted(store, psu):
    noted = RepairDetails(outcome="no_fault", complaint="No output", test=FinalTest(passed=True, tester="B"))
    recorded = record(store, snapshot_of(psu, failed=(), replace=["RLY"], details=noted))
    (repair,) = REPAIR.bodies(store.get_many(recorded.summary.fact_ids))
    assert (repair.failed, repair.replaced, repair.fault) == ((), ("RLY",), "No output")
    assert (repair.finding, list_decisions(store)[0].summary.details) == ("no fault", noted)


def test_a_fault_in_an_unlisted_part_is_not_taken_for_no_fault(store, psu):
    recorded = record(store, snapshot_of(psu, failed=(), details=RepairDetails(unlisted_fault=True)))
    assert REPAIR.bodies(store.get_many(recorded.summary.fact_ids))[0].finding == "other fault"


def test_work_after_a_failed_final_test_keeps_the_job(store, psu):
    failed = FinalTest(passed=False, tester="B", readings=[RIPPLE])
    record(store, snapshot_of(psu, details=RepairDetails(job="J7", device_id="0950", test=failed)))
    further = record(store, snapshot_of(psu, failed=["RLY"], details=RepairDetails(final_test=True)))
    (repair,) = REPAIR.bodies(store.get_many(further.summary.fact_ids))
    noted = further.summary.details
    assert (repair.job, noted.job, noted.device_id, noted.test) == ("J7", "J7", "0950", None)
    assert record(store, snapshot_of(psu)).summary.details.job == ""


def test_the_latest_final_test_counts_and_a_withdrawn_repair_takes_none(store, psu, author):
    recorded = record(store, snapshot_of(psu))

    def counting():
        return final_test_of(recorded, store.of_unit(psu.part_number, recorded.record.serial))

    assert counting() is None
    for passed in (True, False, True):
        record_final_test(store, recorded, test := FinalTest(passed=passed, tester="B"), author, DAY)
        assert counting() == test
    withdraw(store, recorded.record, author, "Wrong unit")
    with pytest.raises(InputError, match="already been"):
        record_final_test(store, recorded, test, author, DAY)


@pytest.mark.parametrize(
    ("noted", "message"),
    [
        ({"outcome": "no_fault"}, "Marked as failed: Cooling fan"),
        ({"test": FinalTest(passed=True, tester=" ")}, "whoever made the final test"),
        ({"test": FinalTest(passed=True, tester="B", readings=[RIPPLE])}, "Outside its limits: Ripple"),
        ({"outcome": "scrapped", "test": FinalTest(passed=True, tester="B")}, "cannot have passed"),
    ],
)
def test_entries_that_contradict_each_other_are_refused(store, psu, noted, message):
    with pytest.raises(InputError, match=message):
        record(store, snapshot_of(psu, details=RepairDetails(**noted)))
    assert list_decisions(store) == []


def test_a_failed_part_that_is_out_of_stock_holds_up_no_swap_of_its_assembly(store):
    unit_type = generator()
    state = UnitState(
        ages=dict.fromkeys(unit_type.ids, 900), failed={"IGBT#1"}, out_of_stock={"IGBT#1"}, serial="G1"
    )
    swap = Snapshot(decision=override(decide(unit_type, state), ["INV#1"]), revision="1", reason="In stock")
    assert record(store, swap).summary.done.replace == ("INV#1",)


@pytest.mark.parametrize(("value", "is_within"), [(9.9, False), (10, True), (50, True), (50.1, False)])
def test_a_reading_may_lie_on_either_limit_but_not_beyond(value, is_within):
    assert Measurement(name="Ripple", value=value, low=10, high=50).within_limits == is_within
    assert Measurement(name="Ripple", value=value, low=10).within_limits == (value >= 10)


def test_a_unit_that_is_scrapped_has_nothing_replaced_and_costs_no_advice(store, psu, author):
    scrapped = snapshot_of(psu, replace=["RLY"], details=RepairDetails(outcome="scrapped"))
    recorded = record(store, scrapped)
    (repair,) = REPAIR.bodies(store.get_many(recorded.summary.fact_ids))
    assert (repair.failed, repair.preventive, repair.replaced) == (("FAN",), (), ())
    assert recorded.summary.done == recorded.summary.corrective
    with pytest.raises(InputError, match="Say why"):
        withdraw(store, recorded.record, author, " ")


def test_a_repair_needs_a_serial(store, psu):
    with pytest.raises(InputError, match="serial"):
        record(store, snapshot_of(psu, " "))


def test_a_unit_that_is_scrapped_may_have_failed_its_final_test(store, psu):
    noted = RepairDetails(outcome="scrapped", test=FinalTest(passed=False, tester="B", readings=[RIPPLE]))
    assert record(store, snapshot_of(psu, details=noted)).summary.details == noted
