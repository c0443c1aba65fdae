import math

import numpy as np
import pytest
from scipy import stats

from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.analysis.studies.simulation import engine as simulation
from oppmaint_core.analysis.studies.simulation.advice import advice_rule
from oppmaint_core.analysis.studies.simulation.age_rules import age_limits, corrective_rule, threshold_rule
from oppmaint_core.analysis.studies.simulation.engine import Run, simulate
from oppmaint_core.analysis.studies.simulation.estimates import mean_of, share_change, share_of
from oppmaint_core.analysis.studies.simulation.populations import Population, Start
from oppmaint_core.analysis.studies.simulation.random_numbers import uniform_at
from oppmaint_core.errors import InputError
from tests.core.analysis.studies.made_types import clockwork, exponential, made_type, part, weibull

DAYS = 15 * 365


class UnitsOnBench(Population):
    """Every unit awaits repair with these ages and failures."""

    def __init__(self, unit_type, ages, failed):
        super().__init__(unit_type)
        self.state = ages, failed

    def start(self, units):
        ages, failed = (np.tile(each, len(units)) for each in self.state)
        return Start(ages, failed, np.ones(len(units), dtype=bool), np.zeros(len(units)))


def assert_near(estimate, expected):
    """Within about four standard errors, which must themselves be small."""
    width = estimate.high - estimate.low
    assert abs(estimate.value - expected) < width < 0.03 * expected


@pytest.mark.parametrize("interest", [0, 0.15])
def test_exponential_parts_return_as_a_poisson_process(interest):
    parts = [part("A", exponential(1000), 30, 1), part("B", exponential(2500), 400, 2, ["A"])]
    outcomes = simulate(made_type(parts, interest_rate=interest), corrective_rule, Run(15, 40_000))
    rate, rho = 1 / 1000 + 1 / 2500, math.log1p(interest) / 365
    discounted_days = -math.expm1(-rho * DAYS) / rho if rho else DAYS
    assert_near(mean_of(outcomes.returns), rate * DAYS)
    assert outcomes.returns.var() == pytest.approx(rate * DAYS, rel=0.03)
    assert_near(mean_of(outcomes.logistics), 1000 * rate * discounted_days)
    assert_near(mean_of(outcomes.parts), (30 / 1000 + 400 / 2500) * discounted_days)
    assert_near(mean_of(outcomes.labour), 2 * 50 * (1 / 1000 + 3 / 2500) * discounted_days)
    assert_near(share_of(outcomes.early_returns, outcomes.returns), -math.expm1(-180 * rate))


def test_repairs_near_the_end_are_followed_for_the_whole_period():
    outcomes = simulate(made_type([part("A", exponential(200))]), corrective_rule, Run(0.25, 100_000))
    assert_near(share_of(outcomes.early_returns, outcomes.returns), -math.expm1(-180 / 200))


def test_the_advice_never_renews_an_exponential_part():
    unit_type = made_type(
        [part(name, exponential(1500), cost=0, hours=0) for name in "ABC"], min_reliability=0.9
    )
    ours = simulate(unit_type, advice_rule(unit_type), Run(15, 200))
    assert np.array_equal(ours, simulate(unit_type, corrective_rule, Run(15, 200)))


def test_two_out_of_three_comes_back_at_the_second_failure():
    parts = [part(name, exponential(600), cost=10) for name in "ABC"]
    unit_type = made_type(parts, [{"components": ["A", "B", "C"], "needed": 2}], interest_rate=0)
    outcomes = simulate(unit_type, corrective_rule, Run(15, 20_000))
    # Renewals whose length is the sum of two exponentials, with means 200 and 300 days.
    first, second = 1 / 200, 1 / 300
    assert_near(mean_of(outcomes.returns), DAYS / 500 - first * second / (first + second) ** 2)
    assert outcomes.parts == pytest.approx(20 * outcomes.returns)


def test_a_dead_spare_is_replaced_when_the_unit_returns_for_another_part():
    parts = [part("A", clockwork(100), 1), part("SPARE", clockwork(9000), 20), part("B", clockwork(300), 400)]
    unit_type = made_type(parts, [{"components": ["A", "SPARE"], "needed": 1}], interest_rate=0)
    outcomes = simulate(unit_type, corrective_rule, Run(1, 5))
    assert outcomes.returns.tolist() == [1] * 5
    assert outcomes.parts.tolist() == [401] * 5


def test_a_preventive_part_restarts_and_shares_the_labour():
    parts = [part("A", clockwork(300), 10, 1), part("B", clockwork(500), 70, 2, ["A"])]
    outcomes = simulate(made_type(parts), threshold_rule(np.array([np.inf, 250])), Run(2, 3))
    worth = 1.1 ** (-300 / 365) + 1.1 ** (-600 / 365)
    assert outcomes.cost == pytest.approx(worth * (1000 + 80 + 2 * 50 * 3), rel=1e-3)
    assert outcomes.preventive_parts.tolist() == [2] * 3


def test_each_piece_of_a_quantity_fails_and_is_paid_for_on_its_own():
    unit_type = made_type([part("A", exponential(2000), 30, 1, quantity=4)], interest_rate=0)
    outcomes = simulate(unit_type, corrective_rule, Run(15, 5000))
    assert_near(mean_of(outcomes.returns), 4 * DAYS / 2000)
    assert outcomes.cost == pytest.approx((1000 + 30 + 100) * outcomes.returns)


def test_a_matched_set_is_replaced_whole_under_any_rule():
    pieces = part("A", weibull(2, 1000), 30, 1, quantity=4, replace_together=True)
    whole = made_type([part("SET", weibull(2, 500), 120, 4)], interest_rate=0)
    outcomes = simulate(made_type([pieces], interest_rate=0), corrective_rule, Run(15, 5000))
    # The first of four to fail has half the scale.
    assert_near(mean_of(outcomes.cost), simulate(whole, corrective_rule, Run(15, 20_000)).cost.mean())
    assert outcomes.preventive_parts == pytest.approx(3 * outcomes.returns)


@pytest.mark.parametrize(("in_the_way", "covers"), [("COVER", 2), ("COVER#2", 1)])
def test_access_is_paid_once_for_each_piece_that_comes_out(in_the_way, covers):
    parts = [
        part("COVER", clockwork(9000), 500, 1, quantity=2, access_cost=7),
        part("FRAME", clockwork(9000), 500, 0, [in_the_way], access_cost=100),
        part("A", clockwork(300), 10, 2, ["FRAME", in_the_way], access_cost=3),
    ]
    outcomes = simulate(made_type(parts, interest_rate=0), corrective_rule, Run(1, 2))
    assert outcomes.parts.tolist() == [10 + 3 + 100 + 7 * covers] * 2
    assert outcomes.labour.tolist() == [2 * 50 * (2 + covers)] * 2


def test_a_redundancy_group_counts_pieces():
    parts = [part("A", exponential(600), quantity=3), part("B", exponential(600))]
    risks = Risks(made_type(parts, [{"components": ["A"], "needed": 2}]))
    assert risks.structure.days_to_failure(np.array([5.0, 30, 10, 99])) == 10
    chance = risks.chances(-np.log([[0.9], [0.9], [0.9], [0.5]]), 0, np.ones(1))
    assert chance == pytest.approx(0.5 * (0.9**3 + 3 * 0.81 * 0.1))


def test_a_unit_on_the_bench_is_repaired_at_once_and_keeps_its_other_ages():
    unit_type = made_type([part("A", clockwork(9000), 10, 0), part("B", weibull(3, 1000), 0, 0)])
    population = UnitsOnBench(unit_type, np.array([[0.0], [800]]), np.array([[True], [False]]))
    outcomes = simulate(unit_type, corrective_rule, Run(0.5, 40_000), population=population)
    assert set(outcomes.parts) == {10}
    assert_near(mean_of(outcomes.returns > 0), -math.expm1(0.8**3 - 0.9825**3))


@pytest.mark.parametrize("lifetime", [weibull(8, 100), {"family": "gamma", "shape": 9, "scale": 10}])
def test_a_part_far_beyond_its_life_fails_at_once(lifetime):
    unit_type = made_type([part("A", lifetime)])
    population = UnitsOnBench(unit_type, np.array([[20_000.0]]), np.array([[False]]))
    assert simulate(unit_type, corrective_rule, Run(0.2, 20), population=population).returns.min() >= 1


def test_a_units_luck_depends_on_neither_the_batch_nor_the_other_units(psu, monkeypatch):
    whole = simulate(psu, corrective_rule, Run(15, 50))
    monkeypatch.setattr(simulation, "_CELLS", 77)
    assert simulate(psu, corrective_rule, Run(15, 20)).cost == pytest.approx(whole.cost[:20])
    for other in (Run(15, 50, seed=1), Run(15, 50, stream=1)):
        assert not np.isin(simulate(psu, corrective_rule, other).cost, whole.cost).any()


def test_policies_share_their_random_numbers(psu):
    rules = corrective_rule, threshold_rule(age_limits(psu, 0.3, 1.2))
    first, second = (simulate(psu, rule, Run(15, 500)) for rule in rules)
    assert np.corrcoef(first.cost, second.cost)[0, 1] > 0.6


def test_keyed_numbers_are_uniform_and_unrelated():
    numbers = uniform_at(0, 0, np.arange(20_000), np.arange(3)[:, None, None], np.arange(3)[:, None])
    assert stats.kstest(numbers.ravel(), "uniform").pvalue > 0.001
    rows = np.vstack([numbers.reshape(9, -1), np.roll(numbers[0, 0], 1)])
    assert np.abs(np.corrcoef(rows) - np.eye(10)).max() < 0.03


def test_intervals_cover_the_truth_95_times_in_100():
    outcomes = simulate(made_type([part("A", exponential(900))]), corrective_rule, Run(15, 80_000))
    hits, tries = outcomes.early_returns.reshape(800, 100), outcomes.returns.reshape(800, 100)
    samples = list(zip(hits, tries, strict=True))
    checks = (
        ([mean_of(each) for each in tries], DAYS / 900),
        ([share_of(*sample) for sample in samples], -math.expm1(-180 / 900)),
        (list(map(share_change, samples[::2], samples[1::2])), 0),
    )
    for estimates, truth in checks:
        assert 0.92 < np.mean([low <= truth <= high for _, low, high in estimates]) < 0.98


def test_no_early_return_is_not_certainty():
    assert share_of(np.zeros(100), np.ones(100)) == pytest.approx((0, 0, 0.038), abs=1e-3)


def test_lifetimes_in_the_wrong_unit_are_refused(monkeypatch):
    monkeypatch.setattr(simulation, "MAX_RETURNS", 100)
    with pytest.raises(InputError, match="lifetimes are in days"):
        simulate(made_type([part("A", exponential(1))]), corrective_rule, Run(15, 2))
