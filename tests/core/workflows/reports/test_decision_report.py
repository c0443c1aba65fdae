"""What the decision report and the work order say. Their pages are tested under tests/gui/printing."""

import math
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import decide, override
from oppmaint_core.formats.document import Diagram
from oppmaint_core.history.decisions.decision_list import DecisionFilter
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.storage.store import DATABASE_NAME, Store
from oppmaint_core.model.fleet import FleetBehaviour, RecordCheck
from oppmaint_core.model.state import UnitState
from oppmaint_core.workflows.reports.api import (
    decision_report,
    period_summaries,
    work_order,
)
from tests.drives import drive, generator
from tests.paperwork import DAY, list_decisions, plain, record, reprint, snapshot_of, tables_of, text_of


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


def component_rows(report):
    (table,) = (table for table in tables_of(report) if "Age" in table.headers)
    return {row[1]: dict(zip(table.headers, map(plain, row), strict=True)) for row in table.rows}


def test_a_finished_report_says_what_was_done_to_each_piece_and_all_that_was_noted(store, busy_repair):
    report = reprint(store, record(store, busy_repair))
    for words in (
        "Failed: Fan #2 and Capacitor #1. Replaced: 2 × Capacitor (#1, #3). Mended: Fan #2.",
        *("Job RMA-77", "Notes: Burnt smell", "below the target: Loan unit"),
        *(
            "Labour time is a guess: Capacitor.",
            "The age of these is only an estimate: Board.",
            "9 times in 10",
        ),
    ):
        assert words in text_of(report)
    assert not re.search("PASS|FAIL|To replace|Planned", text_of(report))
    rows = component_rows(report)
    assert {name: row["Done"] for name, row in rows.items()} == {
        "Fan #1": "Out and put back",
        "Fan #2": "Mended (failed)",
        "Capacitor #1": "Replaced (failed)",
        "Capacitor #2, #4": "Kept",
        "Capacitor #3": "Used part, 1.0 y",
        "Board": "Kept",
    }
    assert (rows["Capacitor #1"]["Part number"], rows["Capacitor #1"]["Lot or serial"]) == ("CAP", "L7")


def test_a_draft_says_what_is_planned_with_one_price_and_one_chance_for_each_choice(busy_repair):
    report, decision = decision_report(busy_repair), busy_repair.decision
    assert "To replace: 2 × Capacitor (#1, #3). To mend: Fan #2." in text_of(report)
    plans = {
        "Planned": decision.chosen,
        "Advised": decision.recommended,
        "Only what failed": decision.corrective,
    }
    choices = {title: price for title, price, _ in tables_of(report)[0].rows}
    assert choices == {title: fmt.money(plan.cost.now, "EUR", 2) for title, plan in plans.items()}


def test_pieces_go_by_their_marks_with_their_chance_of_failing_soon():
    unit_type = drive(CAP={"positions": ["C1", "C4", "C7", "C9"]})
    rows = component_rows(decision_report(snapshot_of(unit_type, failed=["CAP#2"])))
    scale = 3300 / math.gamma(1 + 1 / 4)
    risk = 1 - math.exp((3000 / scale) ** 4 - (3180 / scale) ** 4)
    assert (rows["Capacitor C1, C7, C9"]["Risk"], rows["Capacitor C4"]["Risk"]) == (f"{100 * risk:.0f} %", "")


@pytest.mark.parametrize(
    ("check", "words", "has_decimals"),
    [
        (None, "too little history", False),
        (RecordCheck(state="does_not_match", cause="only_returned"), "Import the list of all units", False),
        (RecordCheck(state="checked", repairs=200, came_back=9, said=8.0), "Of 200 recent repairs, 9", True),
    ],
)
def test_the_report_is_no_more_exact_than_the_types_record_allows(check, words, has_decimals):
    unit_type = drive().model_copy(update={"fleet": check and FleetBehaviour(check=check)})
    text = text_of(decision_report(snapshot_of(unit_type)))
    assert (words in text, bool(re.search(r"\d\.\d+ (%|y)", text))) == (True, has_decimals)


def test_an_assembly_is_never_ordered_with_its_parts(store):
    recorded = record(store, snapshot_of(generator(), failed=["IGBT#2"], replace=["INV#2"]))
    report, order = (reprint(store, recorded, paper) for paper in ("report", "work_order"))
    assert "Failed: IGBT Q2. Replaced: Inverter #2." in text_of(report)
    done = {name: row["Done"] for name, row in component_rows(report).items()}
    assert (done["IGBT Q2"], done["Capacitor #3, #4"]) == (
        "In the new assembly (failed)",
        "In the new assembly",
    )
    (diagram,) = (block for block in report.blocks if isinstance(block, Diagram))
    said = {box.id: box.status for box in diagram.boxes}
    assert (said["INV"], said["CAP"], said["IGBT"]) == ("Replaced", "In new assembly", "Failed")
    assert [row[1:4] for row in tables_of(order)[0].rows] == [["INV", "Inverter #2", "1"]]


@pytest.mark.parametrize("paper", [decision_report, work_order])
def test_an_assumed_working_time_is_noted_once(busy_repair, paper):
    assert text_of(paper(busy_repair)).count("Labour time is a guess") == 1


def test_the_work_orders_times_add_up_to_its_total(busy_repair):
    order = work_order(busy_repair)
    parts, steps, _ = tables_of(order)
    minutes = sum(int(row[3].split()[0]) for row in steps.rows)
    assert minutes == round(60 * busy_repair.decision.chosen.labour_hours)
    assert plain(f"{fmt.hours(minutes / 60)} in all") in text_of(order)
    assert [(row[2], row[3], row[5]) for row in parts.rows] == [
        ("Capacitor #1", "1", "L7"),
        ("Capacitor #3", "1", ""),
    ]


@pytest.mark.parametrize(
    ("outcome", "stamp", "failed_part"),
    [
        ("scrapped", "Scrapped", "Failed, not replaced"),
        ("returned", "Returned unrepaired", "Failed, not replaced"),
        ("waiting", "Waiting for parts", "Replace (failed)"),
    ],
)
def test_an_unrepaired_unit_has_no_work_done_and_no_spend(store, psu, outcome, stamp, failed_part):
    recorded = record(store, snapshot_of(psu, details=RepairDetails(outcome=outcome)))
    for paper in ("report", "work_order", "customer_copy"):
        document = reprint(store, recorded, paper)
        assert (document.stamps, re.search("Replaced|Kept|final test", text_of(document))) == ([stamp], None)
    assert failed_part in component_rows(reprint(store, recorded))["Cooling fan"].values()
    (listed,) = list_decisions(store)
    assert (listed.spend, listed.under_floor) == (0, False)
    (summary,) = period_summaries(store, [listed], DecisionFilter(), DAY)
    assert f"Repairs 0 {stamp} 1" in text_of(summary)


@pytest.mark.usefixtures("rough_preparation")
def test_a_whole_life_saving_is_the_difference_of_the_totals_that_are_shown():
    report = decision_report(snapshot_of(drive({"objective": "whole_life", "service_years": 15})))
    rows = {row[0]: row[1:] for row in tables_of(report)[-1].rows}
    done, corrective = (int("".join(filter(str.isdigit, text))) for text in rows["Total"])
    assert rows["Expected saving"] == (f"about {fmt.number(corrective - done)}", "–")
    assert ("Unused life" in text_of(report), "savings are rough" in text_of(report)) == (False, True)


def test_a_decision_of_oppmaint_1_reprints_with_the_figures_that_it_printed(tmp_path):
    with closing(sqlite3.connect(tmp_path / DATABASE_NAME)) as connection:
        connection.executescript(
            (Path(__file__).parents[3] / "released/format_1/database.sql").read_text("utf-8")
        )
    with Store(tmp_path) as store:
        (listed,) = list_decisions(store)
        report = reprint(store, listed)
    printed_then = (
        "Chance of lasting 6 months 92.6 % ",
        "Unused life thrown away 23.40 11.63 0.00 Expected cost of a return 522.50 327.54 529.54",
        "Total 891.90 653.17 813.54",
        "Fan 600 d Replaced Out and put back Advised: Replace. Pays for itself",
        "Weight of unused life 0.5",
        "Reviewed by Supervisor",
    )
    assert ([words for words in printed_then if words not in text_of(report)], report.stamps) == ([], [])
