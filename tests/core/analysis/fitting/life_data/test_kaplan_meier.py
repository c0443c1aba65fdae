import numpy as np
import pytest
from scipy import stats

from oppmaint_core.analysis.fitting.life_data.kaplan_meier import kaplan_meier, on_weibull_paper
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lifetimes.life_data import LifeData


def test_estimate_and_band_agree_with_scipy():
    random = np.random.default_rng(4)
    time, failed = random.integers(1, 40, 120), random.random(120) < 0.6
    failed[time == time.max()] = False
    estimate = kaplan_meier(LifeData.of(time, failed))
    reference = stats.ecdf(stats.CensoredData.right_censored(time, ~failed)).sf
    band = reference.confidence_interval(method="log-log")
    assert estimate.survival == pytest.approx(reference.evaluate(estimate.ages))
    assert estimate.lower == pytest.approx(band.low.evaluate(estimate.ages))
    assert estimate.upper == pytest.approx(band.high.evaluate(estimate.ages))


def test_a_part_is_at_risk_only_after_it_enters():
    # At 4, two are at risk; at 6, the one that enters at 6 is not yet; at 9 it is alone.
    estimate = kaplan_meier(LifeData.of([4, 6, 8, 9], [1, 1, 0, 1], [2, 2, 5, 6]))
    assert list(estimate.survival) == [0.5, 0.25, 0]
    assert (estimate.lower <= estimate.survival).all()
    assert (estimate.upper >= estimate.survival).all()
    ages = np.array([2.0, 9.0])
    assert estimate.curve_of(Weibull(shape=1, scale=7), ages) == pytest.approx([1, np.exp(-1)])


def test_without_failures_the_staircase_is_level():
    estimate = kaplan_meier(LifeData.of([4, 6], [0, 0]))
    assert [list(values) for values in estimate.steps(estimate.survival)] == [[0, 6], [1, 1]]


def test_a_long_estimate_is_thinned_but_keeps_its_ends():
    estimate = kaplan_meier(LifeData.of(np.arange(1, 5001), [True] * 5000))
    assert (len(estimate.ages), estimate.ages[0], estimate.ages[-1]) == (400, 1, 5000)
    assert estimate.survival == pytest.approx(1 - estimate.ages / 5000)


def test_a_weibull_is_straight_on_its_paper_with_its_shape_as_slope():
    ages = np.array([0.0, 10, 30, 200])
    x, y = on_weibull_paper(ages, stats.weibull_min(2.5, scale=100).cdf(ages))
    assert np.diff(y) / np.diff(x) == pytest.approx([2.5 * np.log(10)] * 2)


def test_counts_weigh_as_repeated_rows_and_slivers_of_a_failure_draw_no_step():
    counted = kaplan_meier(LifeData.of([4, 6, 9], [1, 1, 0], count=[2, 1, 3]))
    assert counted.lower == pytest.approx(
        kaplan_meier(LifeData.of([4, 4, 6, 9, 9, 9], [1, 1, 1, 0, 0, 0])).lower
    )
    assert list(kaplan_meier(LifeData.of([1, 6, 9], [1, 1, 0], count=[0.01, 1, 3])).ages) == [6]


def test_failures_kept_apart_from_the_time_at_risk_give_the_same_estimate():
    until, failed = np.array([4.0, 6, 8, 9]), np.array([True, True, False, False])
    apart = LifeData.apart(np.zeros(4), until, np.ones(4), until[failed], np.ones(2))
    assert list(kaplan_meier(apart, failures_apart=True).survival) == [0.75, 0.5]


def test_points_are_plotted_halfway_down_each_step_and_the_last_upper_limit_holds():
    estimate = kaplan_meier(LifeData.of([1, 2, 3, 4], [1, 1, 1, 1]))
    assert estimate.plotting_share == pytest.approx([1 / 8, 3 / 8, 5 / 8, 7 / 8])
    assert estimate.upper[3] == estimate.upper[2] < estimate.upper[0]


def test_probability_paper_begins_before_the_first_failure_and_leaves_out_a_share_of_one():
    for failed, first in ((1, 9), (0, 30)):
        ages = kaplan_meier(LifeData.of([12, 42], [failed, 0], [2, 2])).paper_ages()
        assert ages[[0, -1]] == pytest.approx([first, 42])
    assert list(on_weibull_paper(np.array([10.0, 100]), np.array([0.5, 1]))[0]) == [1]
