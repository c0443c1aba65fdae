import csv

from python_calamine import CalamineWorkbook

from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.workflows.reports.decision_export import export_decisions
from tests.paperwork import DAY, list_decisions, record, snapshot_of


def test_a_workbook_has_numbers_as_numbers_and_serials_as_text(store, psu, tmp_path):
    snapshot = snapshot_of(psu, "000417", replace=("BULK",), reason="=1+1")
    record(store, snapshot)
    export_decisions(tmp_path / "d.xlsx", list_decisions(store))
    with CalamineWorkbook.from_path(tmp_path / "d.xlsx") as book:
        row = dict(zip(*book.get_sheet_by_index(0).to_python(), strict=True))
    decision = snapshot.decision
    assert (row["Serial"], row["Date"], row["Reason"]) == ("000417", DAY, "=1+1")
    assert (row["Also replaced"], row["Overridden"]) == ("Bulk capacitor bank", "yes")
    assert row["Total"] == round(decision.chosen.cost.total, 2)
    assert row["Expected benefit"] == round(decision.benefit_of(decision.chosen), 2)


def test_csv_marks_what_does_not_count_and_holds_no_formula(store, psu, author, tmp_path):
    withdraw(store, record(store, snapshot_of(psu), technician="=山田").record, author, "Wrong unit")
    export_decisions(tmp_path / "d.csv", list_decisions(store))
    (row,) = csv.DictReader((tmp_path / "d.csv").read_text("utf-8-sig").splitlines())
    assert (row["Technician"], row["Status"], row["Counts"]) == ("'=山田", "Withdrawn", "no")
    assert row["Corrections"].endswith("Wrong unit")
