import math

import numpy as np
import pytest

from oppmaint_core.advice.lasting.mean_life import mean_residual_lives
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.errors import InputError
from oppmaint_core.model.unit_type import MAX_GROUP
from tests.core.advice.solver.generated import extreme_unit, lifetime, make_state, make_type, random_unit
from tests.core.advice.solver.slow_model import SlowPlan


def scored(unit_type, state, replace=()):
    tables = CostTables(unit_type, state)
    return tables.score(tables.unit.plan(replace)[None])


def mean_life(unit_type, state, replace=()):
    tables = CostTables(unit_type, state)
    return mean_residual_lives(tables.unit, tables.unit.plan(replace)[None])[0]


@pytest.mark.parametrize("seed", range(6))
def test_every_cost_agrees_with_the_slow_model(seed):
    unit_type, state = random_unit(seed, 7)
    replace = [name for name in unit_type.ids[seed % 2 :: 2] if name not in state.failed]
    slow, scores = SlowPlan(unit_type, state, replace), scored(unit_type, state, replace)
    costs = [slow.parts_cost(), slow.waste_cost(), slow.failure_cost(), slow.labour_cost()]
    assert np.ravel(scores) == pytest.approx([*costs, sum(costs), slow.reliability(180)], rel=1e-6)


@pytest.mark.parametrize("seed", range(14))
def test_failure_cost_of_extreme_units_agrees_with_adaptive_integration_and_simulation(seed):
    unit = extreme_unit(seed)
    slow, (failure,) = SlowPlan(*unit), scored(*unit).failure
    assert failure == pytest.approx(slow.failure_cost(), abs=1e-7 * unit[0].policy.logistic_cost)
    simulated, error = slow.simulated_failure_cost(40_000, seed)
    assert failure == pytest.approx(simulated, abs=4 * error)


@pytest.mark.parametrize("days_left", [0.01, 3, 411.7, 729.5])
def test_a_part_that_fails_on_a_known_day_is_discounted_from_that_day(days_left):
    unit_type = make_type([{"lifetime": lifetime("weibull", 10_000, 1000)}])
    state = make_state([1000 - days_left])
    (failure,) = scored(unit_type, state).failure
    assert failure == pytest.approx(SlowPlan(unit_type, state, ()).failure_cost(), rel=1e-7)
    assert failure == pytest.approx(1500 * 1.15 ** (-days_left / 365), rel=2e-3)


def test_a_step_shared_by_nested_paths_is_paid_once():
    life = {"lifetime": lifetime("weibull", 2, 5000)}
    chain = [life | {"disassembly_hours": 1}, life | {"disassembly_hours": 2, "remove_first": ["P0"]}]
    unit_type = make_type([*chain, life | {"disassembly_hours": 4, "remove_first": ["P1"]}], labour_rate=10)
    plans = (["P0"], ["P1"], ["P2"], ["P0", "P1", "P2"])
    assert [scored(unit_type, make_state([9] * 3), plan).labour[0] for plan in plans] == [20, 60, 140, 140]


def test_published_waste_divides_by_the_survival_of_the_other_working_parts():
    unit_type = make_type([{"lifetime": lifetime("exponential", 1, 1000)}] * 3, waste_basis="published")
    state = make_state([500, 2000, 7000], failed={"P2"})
    assert scored(unit_type, state, ["P0"]).waste[0] == pytest.approx(20 * math.exp(2))


def test_a_large_redundancy_group_follows_the_binomial_law():
    group = {"components": [f"P{row}" for row in range(30)], "needed": 27}
    unit_type = make_type([{"lifetime": lifetime("exponential", 1, 2000)}] * 30, [group])
    alive = math.exp(-180 / 2000)
    expected = sum(math.comb(30, n) * alive**n * (1 - alive) ** (30 - n) for n in range(27, 31))
    state = make_state([100] * 30)
    assert scored(unit_type, state).reliability[0] == pytest.approx(expected)
    assert mean_life(unit_type, state) == pytest.approx(sum(2000 / n for n in range(27, 31)))


def test_a_redundancy_group_past_the_limit_is_refused():
    size = MAX_GROUP + 1
    group = {"components": [f"P{row}" for row in range(size)], "needed": 2}
    with pytest.raises(InputError, match=str(MAX_GROUP)):
        make_type([{"lifetime": lifetime("gamma", 2, 900)}] * size, [group])


@pytest.mark.parametrize("seed", range(14))
def test_mean_residual_life_agrees_with_adaptive_integration(seed):
    unit_type, state, replace = extreme_unit(seed)
    slow = SlowPlan(unit_type, state, replace)
    # The slow integral stops at 1e15 days, so it can vouch only for what has died out by then.
    if slow.reliability(1e15) * 1e15 < 1e-5:
        expected = pytest.approx(slow.mean_residual_life(), rel=1e-6, abs=1e-8)
        assert mean_life(unit_type, state, replace) == expected
    else:
        assert mean_life(unit_type, state, replace) > slow.mean_residual_life()


@pytest.mark.parametrize(
    ("family", "shape"),
    [("weibull", 0.1), ("weibull", 5000), ("lognormal", 0.2), ("lognormal", 900), ("loglogistic", 1.001)],
)
def test_a_new_part_alone_lasts_its_mean_life(family, shape):
    unit_type = make_type([{"lifetime": lifetime(family, shape, 4000)}])
    assert mean_life(unit_type, make_state([0])) == pytest.approx(4000, rel=1e-6)


def test_mean_life_is_infinite_only_where_the_whole_units_tail_is_heavy():
    heavy, light = {"lifetime": lifetime("loglogistic", 0.8, 900)}, {"lifetime": lifetime("weibull", 2, 900)}
    either, state = [{"components": ["P0", "P1"], "needed": 1}], make_state([0, 0])
    assert mean_life(make_type([heavy]), make_state([50])) == math.inf
    assert mean_life(make_type([heavy, light], either), state) == math.inf
    assert mean_life(make_type([heavy, light]), state) < 900
    # ∫ (1 + (t/s)^k)^-2 dt = s·B(1/k, 2 - 1/k) / k
    in_series = 900 * math.gamma(1.25) * math.gamma(0.75) / 0.8
    assert mean_life(make_type([heavy, heavy]), state) == pytest.approx(in_series)
