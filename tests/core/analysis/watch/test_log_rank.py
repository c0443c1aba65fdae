import numpy as np
import pytest
from scipy import optimize, stats

from oppmaint_core.analysis.watch.log_rank import RiskSets
from oppmaint_core.analysis.watch.significance import chance_of_count, chance_of_deviance, extra_variance


def test_the_ratio_and_deviance_are_those_of_the_partial_likelihood_written_out():
    rng = np.random.default_rng(0)
    group, strata, weights = rng.random(80) < 0.3, rng.integers(2, size=80), rng.uniform(0.5, 2, 80)
    entry = rng.integers(0, 20, 80).astype(float)
    exit = entry + np.ceil(rng.exponential(np.where(group, 10, 30)))
    failed = rng.random(80) < 0.7

    def log_likelihood(log_ratio):
        risks = weights * np.exp(log_ratio * group)
        at_risk = [(strata == strata[n]) & (entry < exit[n]) & (exit >= exit[n]) for n in range(80)]
        return sum(np.log(risks[n] / risks[at_risk[n]].sum()) for n in np.flatnonzero(failed))

    best = optimize.minimize_scalar(lambda x: -log_likelihood(x)).x
    risk = RiskSets(strata, entry, exit, failed * 1.0, weights)
    excess = risk.excess_of(group)
    assert excess == pytest.approx((np.exp(best), 2 * (log_likelihood(best) - log_likelihood(0))), rel=1e-3)
    assert risk.expected().sum() == pytest.approx(failed.sum())
    assert risk.expected(group, excess.ratio)[group].sum() == pytest.approx(
        failed[group].sum() / excess.ratio, 1e-3
    )
    assert risk.excess_of(~group) == (1, 0)


def test_a_count_has_the_negative_binomial_tail():
    assert chance_of_count(np.array(9), np.array(2.0), 0) == pytest.approx(stats.poisson.sf(8, 2), rel=1e-3)
    assert chance_of_count(np.array(9), np.array(2.0), 0.5) == pytest.approx(stats.nbinom.sf(8, 2, 0.5))


@pytest.mark.parametrize("variance", [0, 0.05, 0.4])
def test_a_scaled_deviance_gives_about_the_same_chance(variance):
    deviance = 2 * (45 * np.log(45 / 20) - 25)
    exact = chance_of_count(np.array(45), np.array(20.0), variance)
    assert 0.5 < chance_of_deviance(deviance, 45, 20, variance) / exact < 2


def test_the_variance_of_hidden_multipliers_is_recovered():
    rng = np.random.default_rng(0)
    expected = rng.uniform(0.2, 3, 20_000)
    counts = rng.poisson(expected * rng.gamma(1 / 0.4, 0.4, 20_000))
    assert extra_variance(counts, expected) == pytest.approx(0.4, abs=0.04)
