import numpy as np
import pytest

from oppmaint_core.analysis.studies.floor.findings import floor_findings
from oppmaint_core.analysis.studies.floor.study import study_floor
from oppmaint_core.analysis.studies.simulation.advice import advice_rule, with_figures
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from tests.core.analysis.studies.made_types import exponential, made_type, part, wearing_type

RUN = Run(10, 200)


def cheap_returns(floor):
    """Replacing working parts does not pay here, so only the floor makes it happen."""
    return wearing_type(logistic_cost=5, min_reliability=floor)


def test_each_higher_floor_costs_more_and_brings_fewer_early_returns():
    study = study_floor(cheap_returns(0.9), RUN)
    costs = [each.outcomes.cost.mean() for each in study.results]
    early = [each.outcomes.early_returns.sum() / each.outcomes.returns.sum() for each in study.results]
    assert len(costs) >= 6
    assert costs[0] < costs[-3] < costs[-1]
    assert all(share <= 1 - each.floor + 0.01 for share, each in zip(early, study.results, strict=True))
    # Three new parts last 180 days with a chance of 99.48 %.
    assert study.results[-1].floor == 0.99


def test_a_points_price_is_the_difference_between_two_simulations():
    unit_type = cheap_returns(0.9)
    at_90, at_91 = (
        simulate(unit_type, advice_rule(with_figures(unit_type, min_reliability=floor)), RUN).cost.mean()
        for floor in (0.9, 0.91)
    )
    findings = floor_findings(study_floor(unit_type, RUN))
    titles, rows = findings.sheets()["Floors"]
    (row,) = (row for row in rows if row[0].startswith("91"))
    assert row[titles.index("Each point")] == pytest.approx(at_91 - at_90)
    assert "the 90\u00a0% floor costs about" in findings.answer


def test_a_floor_out_of_reach_is_not_called_free():
    findings = floor_findings(study_floor(cheap_returns(0.9999), RUN))
    assert "is out of reach" in findings.answer
    assert findings.details[0].startswith("A floor of 99\u00a0% would cost")
    assert findings.details[1] == "That is the highest floor within reach."


def test_no_chart_is_drawn_where_no_floor_can_change_anything():
    study = study_floor(made_type([part("A", exponential(2000))], min_reliability=0.5), RUN)
    findings = floor_findings(study)
    assert np.array_equal(study.results[0].outcomes, study.present.outcomes)
    assert ("costs next to nothing" in findings.answer, findings.sections[0].charts) == (True, [])
