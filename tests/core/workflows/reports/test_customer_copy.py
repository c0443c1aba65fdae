import re

from oppmaint_core.history.decisions.final_tests import record_final_test
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.decisions.reviews import mark_reviewed
from oppmaint_core.history.records.details import FinalTest, Measurement, RepairDetails
from oppmaint_core.history.storage.records import Author
from oppmaint_core.workflows.reports.api import reprints
from tests.drives import drive, generator
from tests.paperwork import DAY, plain, record, reprint, snapshot_of, tables_of, text_of

DRIVE = drive(CAP={"positions": ["C1", "C4", "C7", "C9"]})
PASSED = FinalTest(
    passed=True, tester="B", readings=[Measurement(name="Ripple", value=8.5, unit="mV", high=12.0)]
)


def copy_of(store, recorded):
    return reprint(store, recorded, "customer_copy")


def test_it_has_the_work_and_the_test_and_nothing_internal(store):
    noted = RepairDetails(
        complaint="No output",
        device_id="09506000134352",
        lots={"CAP#2": "L7"},
        used_ages={"BOARD": 300},
        used_prices={"BOARD": 77},
        notes="SECRET",
        floor_reason="SECRET",
        test=PASSED,
    )
    replaced = ["BOARD", "CAP#3", "CAP#4"]
    recorded = record(
        store, snapshot_of(DRIVE, failed=["CAP#2"], replace=replaced, reason="SECRET", details=noted)
    )
    mark_reviewed(store, [recorded.record], Author("Office", "S"), "SECRET")
    copy = copy_of(store, recorded)
    work, readings = tables_of(copy)
    assert [tuple(row) for row in work.rows] == [
        ("CAP", "Capacitor C4", "1", "Replaced after a fault", "New", "L7"),
        ("CAP", "Capacitor C7, C9", "2", "Replaced as a precaution", "New", ""),
        ("BOARD", "Board", "1", "Replaced as a precaution", "Used", ""),
    ]
    assert plain(" ".join(readings.rows[0])) == "Ripple 8.5 mV ≤ 12 mV Within limits"
    for words in ("No output", "09506000134352", "Final test passed on 2025-03-04, tested by B."):
        assert words in text_of(copy)
    assert not re.search("SECRET|EUR|%|[Cc]hance|[Cc]ost|floor", text_of(copy))


def test_no_test_is_presumed_and_a_later_one_is_added(store, author):
    recorded = record(store, snapshot_of(DRIVE))
    assert "No final test is recorded." in text_of(copy_of(store, recorded))
    record_final_test(store, recorded, FinalTest(passed=False, tester="B"), author, DAY)
    assert copy_of(store, recorded).stamps == ["Failed final test"]
    record_final_test(store, recorded, PASSED, author, DAY, device_id="0950")
    copy = copy_of(store, recorded)
    assert re.search("Device identifier 0950.*test failed.*test passed", text_of(copy))
    assert (copy.stamps, "No final test" in text_of(copy)) == ([], False)


def test_one_copy_covers_the_work_after_a_failed_test_and_follows_a_correction(store):
    first = record(store, snapshot_of(DRIVE, replace=(), details=RepairDetails(complaint="Noisy", job="J1")))
    again = RepairDetails(final_test=True, test=PASSED)
    further = record(store, snapshot_of(DRIVE, failed=["BOARD"], replace=(), details=again))
    (copy,) = reprints(store, [first, further], "customer_copy")
    assert [row[1] for row in tables_of(copy)[0].rows] == ["Fan #1", "Board"]
    for words in (further.number, "Job J1", "Noisy", "Failed: Fan #1. Failed at final test: Board."):
        assert words in text_of(copy)
    record(store, snapshot_of(DRIVE, failed=["FAN#2"], replace=()), corrects=first, correction="Other fan")
    copy = copy_of(store, further)
    assert [row[1] for row in tables_of(copy)[0].rows] == ["Fan #2", "Board"]
    assert "has been corrected" in text_of(copy)


def test_further_work_on_a_withdrawn_repair_never_joins_the_visit_before(store, author):
    record(store, snapshot_of(DRIVE, replace=()))
    mistaken = record(store, snapshot_of(DRIVE, failed=["CAP#1"], replace=()))
    further = record(
        store, snapshot_of(DRIVE, failed=["BOARD"], replace=(), details=RepairDetails(final_test=True))
    )
    withdraw(store, mistaken.record, author, "Wrong unit")
    assert [row[1] for row in tables_of(copy_of(store, further))[0].rows] == ["Board"]


def test_a_copy_that_no_longer_holds_says_so_without_the_reason(store, author):
    first = record(store, snapshot_of(DRIVE))
    mark_reviewed(store, [first.record], Author("Office", "S"), "SECRET", send_back=True)
    assert copy_of(store, first).stamps == ["Not released"]
    fixed = record(store, snapshot_of(DRIVE), corrects=first, correction="SECRET")
    assert f"Report {fixed.number} replaces this one." in text_of(copy_of(store, first))
    withdraw(store, fixed.record, author, "SECRET")
    for each in (first, fixed):
        copy = copy_of(store, each)
        assert (copy.stamps, "SECRET" in text_of(copy)) == (["No longer valid"], False)


def test_an_assembly_is_listed_without_its_parts(store):
    recorded = record(store, snapshot_of(generator(), failed=["IGBT#2"], replace=["INV#2"]))
    (work,) = tables_of(copy_of(store, recorded))
    assert [tuple(row[:4]) for row in work.rows] == [("INV", "Inverter #2", "1", "Replaced after a fault")]
