from datetime import date

import pytest
from scipy.stats import binom

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.document import SAMPLE_STAMP, Figures, PrintedTable, Text
from oppmaint_core.history.decisions.decision_list import DecisionFilter
from oppmaint_core.history.decisions.recording import withdraw
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.stay import Stay
from oppmaint_core.workflows.reports.early_returns import likely_range
from oppmaint_core.workflows.reports.period_summary import period_summaries
from tests.drives import drive
from tests.paperwork import list_decisions, plain, record, reprint, snapshot_of, tables_of
from tests.power_supply import SAMPLE_PSU

TODAY = date(2026, 1, 1)


def summaries(store, **wanted):
    chosen = DecisionFilter(**wanted)
    return period_summaries(store, chosen.apply(list_decisions(store)), chosen, TODAY)


def figures(document):
    return {k: plain(v) for block in document.blocks if isinstance(block, Figures) for k, v in block.items}


def money_rows(document):
    return {row[0]: row[1:] for row in next(b for b in document.blocks if isinstance(b, PrintedTable)).rows}


def words(document):
    return " ".join(block.text for block in document.blocks if isinstance(block, Text))


def test_figures_are_those_of_the_work_done(store, psu):
    followed, skipped = snapshot_of(psu, "A"), snapshot_of(psu, "B", replace=())
    record(store, followed)
    record(store, skipped)
    stay = Stay(date(2025, 10, 1), date(2025, 12, 1))
    record(store, snapshot_of(psu, "b"), date(2025, 12, 2), stays=[Stay(date(2025, 4, 1), date(2025, 6, 1))])
    record(store, snapshot_of(psu, "C"), date(2025, 9, 1))
    record(store, snapshot_of(psu, "C"), date(2025, 12, 2), stays=[stay])

    (summary,) = summaries(store, last_day=date(2025, 9, 30))
    best, least = followed.decision.chosen, skipped.decision.chosen
    shown = figures(summary)
    assert summary.reference == "2025-03-04 to 2025-09-30"
    assert (shown["Repairs"], shown["Below target"]) == ("3", "1 of 3")
    assert shown["Advice followed"] == "2 of 3"
    assert sum(int(row[2]) for row in tables_of(summary)[-1].rows) == 2 * len(best.replace)
    # C failed early too, but is too recent: its like that have not failed could not be counted yet.
    assert shown["Came back early"] == "1 of 2"
    assert shown["Predicted"] == f"{2 - best.reliability - least.reliability:.1f}"
    assert "1 repair is taken to have lasted, without proof." in words(summary)
    cash, needed = (plan.cost.parts + plan.cost.labour for plan in (best, least))
    amounts = (2 * cash + needed, 2 * (cash - needed), 2 * followed.decision.net_benefit)
    assert money_rows(summary)["PSU-11"][1:4] == [fmt.money(amount, "EUR") for amount in amounts]


def test_every_count_is_out_of_the_same_repairs(store, psu):
    further = RepairDetails(final_test=True)
    record(store, snapshot_of(psu, "A"))
    record(store, snapshot_of(psu, "A", replace=(), details=further), date(2025, 3, 9))
    record(store, snapshot_of(psu, "B", failed=(), details=RepairDetails(outcome="no_fault")))
    record(store, snapshot_of(psu, "C"))
    record(store, snapshot_of(psu, "C", details=RepairDetails(final_test=True, outcome="scrapped")))
    (summary,) = summaries(store)
    shown = figures(summary)
    assert (shown["Repairs"], shown["Scrapped"], money_rows(summary)["PSU-11"][0]) == ("2", "1", "2")
    assert [shown[key] for key in ("Advice followed", "No fault found", "Failed final test")] == [
        "1 of 2"
    ] * 3
    assert (shown["Not reviewed"], shown["Came back early"]) == ("2 of 2", "0 of 2")
    assert tables_of(summary)[1].rows[-1] == ("Total", "2")
    later = figures(summaries(store, first_day=date(2025, 3, 5))[0])
    assert later == {"Repairs": "0", "Further work on earlier repairs": "1"}


def test_currencies_and_sample_data_are_kept_apart(store, psu):
    for name, currency in (("A", "EUR"), ("B", "EUR"), ("C", "USD"), ("D", ""), ("E", "")):
        record(store, snapshot_of(psu.model_copy(update={"part_number": name, "currency": currency})))
    record(store, snapshot_of(SAMPLE_PSU))
    real, sample = summaries(store)
    assert list(money_rows(real)) == ["D", "E", "A", "B", "Total in EUR", "C"]
    assert money_rows(real)["Total in EUR"][0] == "2"
    assert (real.stamps, figures(real)["Repairs"]) == ([], "5")
    assert (sample.stamps, figures(sample)["Repairs"]) == ([SAMPLE_STAMP], "1")
    assert "summed up separately" in words(real)


@pytest.mark.usefixtures("rough_preparation")
def test_savings_of_the_two_objectives_are_never_added(store):
    whole_life = snapshot_of(drive({"objective": "whole_life", "service_years": 15}), "D1")
    record(store, whole_life)
    record(store, snapshot_of(drive(), "D2"))
    (summary,) = summaries(store)
    _, own, total = tables_of(summary)[0].rows
    assert own[-1] == "Whole life"
    assert (total[1], total[-2], "cannot be added" in words(summary)) == ("2", "–", True)


@pytest.mark.usefixtures("rough_preparation")
def test_the_reports_savings_add_up_to_the_summarys(store):
    unit_type, reported = drive({"objective": "whole_life", "service_years": 15}), 0
    for age in (2500, 3000, 3500):
        report = reprint(store, record(store, snapshot_of(unit_type, f"D{age}", age=age)))
        saving = next(row[1] for row in tables_of(report)[-1].rows if row[0] == "Expected saving")
        reported += int("".join(filter(str.isdigit, saving)))
        (summary,) = summaries(store)
        assert tables_of(summary)[0].rows[0][-2] == f"about {fmt.money(reported, 'EUR')}"


def test_struck_decisions_never_count(store, psu, author):
    first = record(store, snapshot_of(psu))
    fixed = record(store, snapshot_of(psu, replace=()), corrects=first, correction="No parts were fitted")
    (summary,) = summaries(store)
    assert (figures(summary)["Repairs"], figures(summary)["Advice followed"]) == ("1", "0 of 1")
    assert "Left out: 1 corrected or withdrawn decision." in words(summary)
    withdraw(store, fixed.record, author, "Wrong unit")
    with pytest.raises(InputError, match="nothing to sum up"):
        summaries(store)


def test_filters_and_doubled_records_are_named_on_the_page(store, psu):
    first = record(store, snapshot_of(psu, replace=()))
    record(store, snapshot_of(psu, replace=()))
    (summary,) = summaries(store, technician="Technician A", flags=("overridden",))
    assert "match: Technician A, Not as advised." in words(summary)
    assert f"worked on again before it ran: {first.number}." in words(summary)
    assert figures(summary)["Came back early"] == "0 of 1"


@pytest.mark.parametrize(("count", "chance"), [(1, 0.01), (40, 0.1), (3000, 0.07), (25, 1.0), (25, 0.0)])
def test_the_likely_range_of_equal_chances_is_the_binomial_one(count, chance):
    assert likely_range([chance] * count) == binom.interval(0.95, count, chance)
