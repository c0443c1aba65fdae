from itertools import compress

import numpy as np
import pytest

from oppmaint_core.advice.decision.decide import choose
from oppmaint_core.advice.whole_life.advice import Arrivals
from oppmaint_core.analysis.studies.simulation.advice import advice_rule
from oppmaint_core.analysis.studies.simulation.age_rules import age_limits, threshold_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.model.state import UnitState
from tests.core.advice.independent_simulator import Simulator
from tests.core.analysis.studies.made_types import exponential, made_type, part, wearing_type, weibull
from tests.drives import drive

pytestmark = pytest.mark.usefixtures("rough_preparation")


@pytest.mark.parametrize("objective", ["next_failure", "whole_life"])
def test_simulated_repairs_are_the_benchs_plans_at_the_benchs_prices(objective):
    unit_type = drive({"objective": objective}, FAN={"access_cost": 4}, CAP={"replace_together": True})
    seen, pieces, same = [], unit_type.piece_ids, []
    simulate(unit_type, advice_rule(unit_type, retiring=False), Run(20, 6), watch=seen.append)
    assert len(seen) > 3
    for repairs in seen:
        cash = Simulator(unit_type).cash(repairs.fitted.T)
        for ages, failed, renewed, paid in zip(
            repairs.arrivals.ages.T, repairs.arrivals.failed.T, repairs.fitted.T, cash, strict=True
        ):
            state = UnitState(
                ages=dict(zip(pieces, ages, strict=True)), failed=frozenset(compress(pieces, failed))
            )
            plan = choose(unit_type, state).recommended
            same.append(plan.replace == tuple(compress(pieces, renewed & ~failed)))
            assert not same[-1] or plan.cost.now == pytest.approx(paid)
    # The simulations' search is quicker than the bench's, and may decide a close call the other way.
    assert np.mean(same) > 0.95


def test_whole_life_advice_stops_investing_as_the_units_near_retirement():
    unit_type, seen = wearing_type(objective="whole_life"), []
    simulate(unit_type, advice_rule(unit_type), Run(10, 2000), watch=seen.append)
    days, parts = np.hstack([r.days for r in seen]), np.hstack([r.fitted.sum(axis=0) for r in seen])
    assert parts[days > 3640].mean() < 1.5 < 2.5 < parts[(days > 1000) & (days < 2000)].mean()


def test_an_age_rule_covers_only_wearing_parts():
    weibulls = [part(f"W{n}", weibull(shape, 1000)) for n, shape in enumerate((1.2, 1.3))]
    gamma = part("G", {"family": "gamma", "shape": 5, "scale": 200})
    limits = age_limits(made_type([part("E", exponential(900)), *weibulls, gamma]), 0.3, 1.2)
    # 63.2 % of a gamma with shape 5 lies below 5.44 scales.
    assert limits == pytest.approx([np.inf, np.inf, 300, 0.3 * 200 * 5.44], rel=1e-2)
    ages, failed = np.array([[9e3], [0], [301], [300]]), np.array([[False], [True], [False], [False]])
    assert threshold_rule(limits)(Arrivals(ages, failed, np.ones(1)), print).ravel().tolist() == [
        False,
        True,
        True,
        False,
    ]
