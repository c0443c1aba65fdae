from dataclasses import replace

import numpy as np
import pytest

from oppmaint_core.advice.decision.decide import choose, decide
from oppmaint_core.analysis.studies import subjects
from oppmaint_core.analysis.studies.sensitivity.findings import sensitivity_findings
from oppmaint_core.analysis.studies.sensitivity.study import study_sensitivity
from oppmaint_core.errors import InputError
from oppmaint_core.model.state import UnitState
from oppmaint_core.samples import POWER_SUPPLY
from tests.core.analysis.studies.made_types import exponential, made_type, part, random_type, wearing_type


@pytest.fixture(scope="module")
def fleet(psu):
    units = subjects.units_in_table(psu, POWER_SUPPLY.path("units.csv"))
    return replace(units, states=units.states[:5])


@pytest.fixture(scope="module")
def single(fleet):
    return study_sensitivity(subjects.bench_unit(decide(fleet.unit_type, fleet.states[0])))


def choice_at(unit_type, state, key, value):
    return choose(unit_type.with_policy(unit_type.policy.model_copy(update={key: value})), state)


def test_each_change_is_where_the_bench_changes_its_plan(single):
    (state,), unit_type = single.subjects.states, single.subjects.unit_type
    assert [sweep.key for sweep in single.sweeps if sweep.changes] == [
        "logistic_cost",
        "interest_rate",
        "horizon_days",
        "waste_weight",
    ]
    for sweep in single.sweeps:
        for change in sweep.changes:
            plans = [
                choice_at(unit_type, state, sweep.key, change.value * f).recommended for f in (0.998, 1.002)
            ]
            assert plans[0].replace == change.below != change.above == plans[1].replace


def test_a_change_is_worded_away_from_the_present_value(single):
    findings = sensitivity_findings(single)
    assert "Planning horizon below 693\u00a0days (now 730\u00a0days). Keep Cooling fan" in findings.answer
    rows = findings.sections[0].table().rows
    assert [(place.split()[0], how) for figure, _, place, how in rows if figure.startswith("Logistic")][
        :2
    ] == [
        ("below", "Keep Cooling fan."),
        ("above", "Add Output connector."),
    ]


def test_a_fleets_points_are_means_of_its_decisions(fleet):
    study = study_sensitivity(fleet)
    sweep = study.sweeps[-1]
    point = sweep.points[-1]
    choices = [choice_at(fleet.unit_type, state, sweep.key, point.value) for state in fleet.states]
    assert point.saving == pytest.approx(np.mean([choice.net_benefit for choice in choices]), rel=1e-3)
    assert point.replacements == np.mean([len(choice.recommended.replace) for choice in choices])
    assert point.replacements < sweep.points[0].replacements
    assert [p.changed for p in sweep.points if p.value == sweep.present] == [0]
    assert "matters most" in sensitivity_findings(study).answer


def test_a_figure_that_makes_little_difference_gets_no_tab(fleet):
    findings = sensitivity_findings(study_sensitivity(fleet))
    assert "Interest rate" not in [section.title for section in findings.sections]
    assert "These make little difference: Interest rate" in findings.details[0]


@pytest.mark.usefixtures("rough_preparation")
def test_whole_life_is_swept_by_the_figures_that_it_uses():
    unit_type = wearing_type(objective="whole_life", service_years=3)
    state = UnitState(ages={"B": 900, "C": 100}, failed=frozenset("A"))
    study = study_sensitivity(subjects.Subjects(unit_type, (state,), ""))
    assert [sweep.key for sweep in study.sweeps] == ["logistic_cost", "interest_rate", "service_years"]
    savings = [point.saving for point in study.sweeps[0].points]
    assert savings[0] < savings[1] == decide(unit_type, state).net_benefit < savings[2]


def test_a_free_return_is_still_swept():
    unit_type = made_type([part("A", exponential(900))], logistic_cost=0)
    study = study_sensitivity(subjects.bench_unit(decide(unit_type, UnitState(ages={"A": 10}))))
    assert study.sweeps[0].points[-1].value == 400
    assert sensitivity_findings(study).answer == "The plan stays the same at every value tried."


def test_unproven_plans_are_called_so():
    unit_type = random_type(np.random.default_rng(3), 22)
    units = subjects.Subjects(unit_type, (UnitState(ages=dict.fromkeys(unit_type.ids, 1500)),), "")
    assert "best found" in sensitivity_findings(study_sensitivity(units)).cautions[0]


def test_too_many_units_are_refused(fleet):
    with pytest.raises(InputError, match="Keep the number of units to"):
        study_sensitivity(replace(fleet, states=fleet.states * 200_000))
