"""What the decision report and the work order say. Their pages are tested under tests/gui/printing."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.history.decisions.decision_list import DecisionFilter
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.model.state import UnitState
from oppmaint_core.workflows.reports.api import (
    decision_report,
    details,
    period_summaries,
    saving_in_brief,
    work_order,
)
from tests.drives import drive
from tests.paperwork import DAY, list_decisions, plain, record, snapshot_of, tables_of, text_of


@pytest.fixture(scope="module")
def busy_repair():
    """Two of four capacitors are replaced, one of them by a used part, and a fan is mended."""
    state = UnitState(
        ages={"FAN": 500, "CAP": 900, "CAP#3": 2900, "BOARD": 900},
        failed={"CAP#1", "FAN#2"},
        mended={"FAN#2"},
        used_ages={"CAP#3": 365},
        estimated={"BOARD"},
        serial="D1",
    )
    unit_type = drive({"min_reliability": 0.999}, CAP={"hours_source": "assumed", "disassembly_hours": 0.107})
    noted = RepairDetails(job="RMA-77", notes="Burnt smell", lots={"CAP#1": "L7"}, floor_reason="Loan unit")
    decision = override(decide(unit_type, state), ["CAP#3"])
    return Snapshot(decision=decision, revision="1", age_sources={}, reason="Stock", details=noted)


def test_the_report_names_what_failed_each_piece_and_all_that_was_noted(busy_repair):
    report = decision_report(busy_repair)
    for words in (
        "Failed: Fan #2 and Capacitor #1. Also replace Capacitor #3.",
        *("Job RMA-77", "Notes: Burnt smell", "Released under the floor: Loan unit", "FAIL: "),
        *("Assumed working time: Capacitor.", "Estimated age: Board.", "9 times in 10"),
    ):
        assert words in text_of(report)
    rows = {row[1]: row for row in tables_of(report)[-1].rows}
    assert list(rows) == ["Fan #1", "Fan #2", "Capacitor #1", "Capacitor #2, #4", "Capacitor #3", "Board"]
    assert (rows["Capacitor #1"][0], *rows["Capacitor #1"][-2:]) == ("CAP", "Replace (failed)", "L7")
    assert rows["Fan #2"][-2] == "Mend (failed)"
    assert plain(rows["Capacitor #3"][-2]).startswith("Fit used, 1.0 y")


@pytest.mark.parametrize("paper", [decision_report, work_order])
def test_an_assumed_working_time_is_noted_once(busy_repair, paper):
    assert text_of(paper(busy_repair)).count("Assumed working time") == 1


def test_the_work_orders_times_add_up_to_its_total(busy_repair):
    order = work_order(busy_repair)
    parts, steps = tables_of(order)
    minutes = sum(int(row[3].split()[0]) for row in steps.rows)
    assert minutes == round(60 * busy_repair.decision.chosen.labour_hours)
    assert plain(f"{fmt.hours(minutes / 60)} in all") in text_of(order)
    assert [(row[2], row[3], row[5]) for row in parts.rows] == [
        ("Capacitor #1", "1", "L7"),
        ("Capacitor #3", "1", ""),
    ]


def test_each_replacement_reads_as_clear_or_close():
    snapshot = snapshot_of(drive(CAP={"lifetime_source": "assumed"}), estimated=["CAP"])
    whys = [row[5] for row in tables_of(decision_report(snapshot))[-1].rows if row[4] == "Replace"]
    assert whys
    assert all(why.endswith(("; clear", "; close call")) for why in whys)


@pytest.mark.parametrize(("outcome", "words"), [("scrapped", "Scrapped"), ("waiting", "Waiting for parts")])
def test_an_unrepaired_unit_has_no_pass_no_spend_and_no_saving(store, psu, outcome, words):
    snapshot = snapshot_of(psu, details=RepairDetails(outcome=outcome))
    record(store, snapshot)
    (listed,) = list_decisions(store)
    for document in (decision_report(snapshot, listed), work_order(snapshot, listed)):
        assert f"Failed: Cooling fan. {words}: nothing was replaced." in text_of(document)
        assert ("PASS" in text_of(document), document.stamps) == (False, [words.upper()])
    assert (listed.spend, saving_in_brief(listed), listed.under_floor) == (0, "–", False)
    (summary,) = period_summaries(store, [listed], DecisionFilter(), DAY)
    assert f"{words} 1" in text_of(summary)
    assert "Repairs 0" in text_of(summary)


def test_one_whole_life_saving_serves_all_and_is_never_added_to_the_other_kind(store):
    snapshot = snapshot_of(drive({"objective": "whole_life", "service_years": 15}), "D1")
    decision = snapshot.decision
    record(store, snapshot)
    (listed,) = list_decisions(store)
    (totals,) = (row for row in tables_of(decision_report(snapshot))[0].rows if row[0] == "Total")
    done, corrective = (int("".join(filter(str.isdigit, text))) for text in totals[1:])
    saving = plain(f"about {fmt.number(corrective - done)}")
    on_the_bench, report = (
        plain(wording.benefit(decision, decision.chosen)),
        decision_report(snapshot, listed),
    )
    assert on_the_bench.startswith("Spend")
    assert on_the_bench in text_of(report)
    assert on_the_bench in plain(" ".join(details(listed)))
    assert f"Saving in all {saving}" in text_of(report)
    assert "Unused life" not in text_of(report)
    assert plain(saving_in_brief(listed)) == f"{saving} EUR"

    record(store, snapshot_of(drive(), "D2"))
    (summary,) = period_summaries(store, list_decisions(store), DecisionFilter(), DAY)
    rows = tables_of(summary)[0].rows
    assert [(row[0], row[-1]) for row in rows] == [("DRIVE-1", "next return"), ("DRIVE-1", "whole life")]
    in_sum = plain(f"about {fmt.rough_money(decision.net_benefit, 'EUR')}")
    assert (plain(rows[1][-2]), "cannot be added" in text_of(summary)) == (in_sum, True)


def test_a_decision_of_oppmaint_1_reprints_with_the_figures_that_it_printed(tmp_path):
    with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as connection:
        connection.executescript(
            (Path(__file__).parents[3] / "released/format_1/database.sql").read_text("utf-8")
        )
    with Store(tmp_path) as store:
        (listed,) = list_decisions(store)
        report = decision_report(listed.snapshot(store), listed)
    printed_then = (
        "PASS: Meets the 50 % floor. Chance of lasting 6 months: 92.5 % → 92.6 %.",
        "Costs 78 EUR (10 %) more than repairing only what failed.",
        "Changed from the advice (+238.73 EUR): add D; keep Fan.",
        "Unused life thrown away 23.40 0.00 11.63 Expected cost of a return 522.50 529.54 327.54",
        "Total 891.90 813.54 653.17",
        "Fan 600 d Replaced Replace Pays for itself Out for access (changed)",
        "Weight of unused life 0.5",
        "Reviewed by Supervisor",
    )
    assert ([words for words in printed_then if words not in text_of(report)], report.stamps) == ([], [])
