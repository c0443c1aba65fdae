import json
from collections import Counter
from datetime import date

import pytest

from oppmaint_core.decision.decide import decide
from oppmaint_core.errors import InputError
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import load_unit_type
from oppmaint_core.records.repair import Repair
from oppmaint_core.records.stay import Stay
from oppmaint_core.reports import document as doc
from oppmaint_core.samples import PAPER
from oppmaint_core.studies import subjects
from oppmaint_core.studies.fleet import study_fleet
from oppmaint_core.studies.fleet_findings import fleet_findings
from tests.core.studies.made_types import made_type, part


@pytest.mark.parametrize("case", ["power-supply", "floor-binds", "floor-out-of-reach", "redundant"])
def test_benefit_and_parts_match_the_reference_decisions(shared, case):
    folder = shared / "cases" / case
    expected = [json.loads(line) for line in (folder / "expected.jsonl").read_text().splitlines()]
    fleet = study_fleet(subjects.units_in_table(load_unit_type(folder / "type.toml"), folder / "units.csv"))
    benefits = [e["corrective"]["cost"]["total"] - e["recommended"]["cost"]["total"] for e in expected]
    assert [unit.net_benefit for unit in fleet.units] == pytest.approx(benefits, abs=0.05)
    preventive = Counter(name for each in expected for name in each["recommended"]["replace"])
    assert {line.component.id: line.preventive for line in fleet.purchases() if line.preventive} == preventive
    findings = fleet_findings(fleet)
    assert [sum(chart.counts) for chart in findings.sections[0].charts] == [len(expected)] * 4
    out_of_reach = not all(each["recommended"]["meets_floor"] for each in expected)
    assert any("No plan reaches the floor" in text for text in findings.cautions) == out_of_reach


def test_the_export_has_the_benchs_gains_and_the_report_is_stamped():
    units = subjects.units_in_table(PAPER.unit_type(), subjects.sample_table(PAPER.part_number))
    findings = fleet_findings(study_fleet(units))
    for state, row in zip(units.states, findings.sheets()["Each unit"][1], strict=True):
        decision = decide(units.unit_type, state)
        after, before = decision.recommended, decision.corrective
        assert row[3:7] == pytest.approx(
            (
                decision.net_benefit,
                100 * (after.six_month_reliability - before.six_month_reliability),
                100 * (after.horizon_reliability - before.horizon_reliability),
                decision.residual_life_gain,
            )
        )
    assert findings.document().stamps == [doc.SAMPLE_STAMP]


def test_an_unlimited_life_gains_nothing():
    unit_type = made_type([part("A", {"family": "loglogistic", "shape": 0.8, "scale": 900})])
    findings = fleet_findings(study_fleet(subjects.Subjects(unit_type, (UnitState(ages={"A": 5}),), "", {})))
    assert findings.answer == "On 1 unit, the advice is to replace no working part."
    assert findings.figures[-1][1] == "unlimited → unlimited"
    assert findings.sheets()["Each unit"][1][0][6] == 0


@pytest.fixture
def history(store, author):
    def add(serial, *facts):
        kinds = {Stay: "stay", Repair: "repair"}
        store.add([author.record(kinds[type(fact)], "PSU-11", serial, fact.content()) for fact in facts])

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


def test_stored_units_as_they_arrived_for_their_last_repair(history, psu):
    units = subjects.units_at_last_repair(history, psu)
    (state,) = units.states
    assert state.failed == {"RLY"}
    assert [state.ages[name] for name in ("FAN", "BULK", "CTRL")] == [20, 385, 385]
    assert sorted(fleet_findings(study_fleet(units)).cautions) == [
        "Left out, an age is unknown: 1 unit (USED).",
        "Left out, never repaired: 1 unit (NEVER).",
    ]


def test_stored_units_with_their_latest_ages(history, psu):
    units = subjects.units_as_on_file(history, psu)
    found = {state.serial: (state.failed, state.ages["FAN"], state.ages["BULK"]) for state in units.states}
    assert found == {"TWICE": (set(), 27, 7), "NEVER": (set(), 30, 30)}
    assert units.left_out == {"an age is unknown": ("USED",)}


def test_an_empty_store_says_what_to_do(store, psu):
    with pytest.raises(InputError, match="Import its history"):
        subjects.units_as_on_file(store, psu)
