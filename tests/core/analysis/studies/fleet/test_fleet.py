import json
from datetime import date

import pytest

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.decide import decide
from oppmaint_core.analysis.studies import subjects
from oppmaint_core.analysis.studies.fleet.findings import fleet_findings
from oppmaint_core.analysis.studies.fleet.study import study_fleet
from oppmaint_core.errors import InputError
from oppmaint_core.formats import document as doc
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.samples import PAPER
from tests.core.analysis.studies.made_types import made_type, part, weibull
from tests.drives import drive


@pytest.mark.parametrize("case", ["floor-binds", "floor-out-of-reach"])
def test_benefits_and_plans_match_the_reference_decisions(shared, case):
    folder = shared / "cases" / case
    expected = [json.loads(line) for line in (folder / "expected.jsonl").read_text().splitlines()]
    fleet = study_fleet(subjects.units_in_table(load_unit_type(folder / "type.toml"), folder / "units.csv"))
    benefits = [e["corrective"]["cost"]["total"] - e["recommended"]["cost"]["total"] for e in expected]
    assert [unit.net_benefit for unit in fleet.units] == pytest.approx(benefits, abs=0.05)
    assert [set(unit.replace) for unit in fleet.units] == [set(e["recommended"]["replace"]) for e in expected]
    findings = fleet_findings(fleet)
    assert [sum(chart.counts) for chart in findings.sections[0].charts] == [len(expected)] * 3
    out_of_reach = not all(each["recommended"]["meets_floor"] for each in expected)
    assert any("No plan reaches the floor" in text for text in findings.cautions) == out_of_reach


def test_the_export_has_the_benchs_gains_and_the_report_is_stamped():
    units = subjects.units_in_table(PAPER.unit_type(), PAPER.path("units.csv"))
    findings = fleet_findings(study_fleet(units))
    for state, row in zip(units.states, findings.sheets()["Each unit"][1], strict=True):
        decision = decide(units.unit_type, state)
        after, before = decision.recommended, decision.corrective
        assert row[3:6] == pytest.approx(
            (
                decision.net_benefit,
                100 * (after.six_month_reliability - before.six_month_reliability),
                decision.residual_life_gain,
            )
        )
    assert findings.document().stamps == [doc.SAMPLE_STAMP]


def test_an_unlimited_life_gains_nothing():
    unit_type = made_type([part("A", {"family": "loglogistic", "shape": 0.8, "scale": 900})])
    findings = fleet_findings(study_fleet(subjects.Subjects(unit_type, (UnitState(ages={"A": 5}),), "")))
    assert findings.answer == "On 1 unit, the advice is to replace only what failed."
    assert findings.figures[-1][1] == "unlimited → unlimited"
    assert findings.sheets()["Each unit"][1][0][5] == 0


@pytest.mark.parametrize("objective", ["next_failure", "whole_life"])
@pytest.mark.usefixtures("rough_preparation")
def test_pieces_and_matched_sets_get_the_benchs_value(objective):
    unit_type = drive({"objective": objective, "service_years": 10}, CAP={"replace_together": True})
    ages = {"FAN#1": 1900, "FAN#2": 30, "CAP": 2500, "BOARD": 2500}
    states = tuple(UnitState(ages=ages, failed=frozenset([name])) for name in ("BOARD", "CAP#3"))
    fleet = study_fleet(subjects.Subjects(unit_type, states, ""))
    assert [u.net_benefit for u in fleet.units] == pytest.approx(
        [decide(unit_type, s).net_benefit for s in states]
    )
    assert [row[1:3] for row in fleet_findings(fleet).sheets()["Each unit"][1]] == [
        ("BOARD", "FAN#1 CAP#1 CAP#2 CAP#3 CAP#4"),
        ("CAP#3", "FAN#1"),
    ]


@pytest.mark.parametrize(("price", "verb"), [(20, "saves"), (3000, "costs")])
def test_the_answer_is_the_sum_of_the_benchs_savings(price, verb):
    unit_type = made_type([part(name, weibull(3, 1500), price, 0.1) for name in "ABC"], min_reliability=0.9)
    states = [UnitState(ages={"B": age, "C": 1400}, failed=frozenset("A")) for age in (300, 1300)]
    findings = fleet_findings(study_fleet(subjects.Subjects(unit_type, tuple(states), "")))
    total = sum(decide(unit_type, state).net_benefit for state in states)
    assert f"the advice {verb} about {fmt.rough_money(abs(total), unit_type.currency)}" in findings.answer
    assert any("price of the 90" in text for text in findings.details) == (verb == "costs")


@pytest.fixture
def history(store, author):
    def add(serial, *facts):
        kinds = {Stay: STAY, Repair: REPAIR}
        store.add([kinds[type(fact)].record(author, "PSU-11", serial, fact) for fact in facts])

    add(
        "TWICE",
        Stay(date(2021, 1, 1), date(2022, 1, 1)),
        Repair(date(2022, 1, 1), ("FAN",)),
        Stay(date(2022, 6, 1), date(2022, 6, 21)),
        Repair(date(2022, 6, 21), ("RLY",), ("BULK",)),
        Stay(date(2023, 1, 1), date(2023, 1, 8), open=True),
    )
    add("NEVER", Stay(date(2021, 1, 1), date(2021, 1, 31), open=True))
    add("USED", Stay(date(2021, 1, 1), date(2022, 1, 1), from_new=False), Repair(date(2022, 1, 1), ("FAN",)))
    return store


def test_stored_units_are_the_recent_returns_as_they_arrived(history, psu):
    units = subjects.stored_units(history, psu)
    first, second = units.states
    assert (first.failed, second.failed) == ({"FAN"}, {"RLY"})
    assert [second.ages[name] for name in ("FAN", "BULK", "CTRL")] == [20, 385, 385]
    assert fleet_findings(study_fleet(units)).cautions == [
        "Left out, since an age or the failed part is unknown: 1 return (USED)."
    ]


def test_an_empty_store_says_what_to_do(store, psu):
    with pytest.raises(InputError, match="Import its history"):
        subjects.stored_units(store, psu)
