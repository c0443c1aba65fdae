import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from oppmaint_core.analysis.fitting.life_data import searches, wording
from oppmaint_core.analysis.fitting.life_data.ranking import LEAST_FAILURES, rank_families
from oppmaint_core.errors import Cancelled, InputError
from oppmaint_core.formats.tables.life_data import read_life_file
from oppmaint_core.model.lifetimes.families import FAMILIES
from oppmaint_core.model.lifetimes.life_data import LifeData

PUBLIC_SETS = (
    "shock_absorber",
    "bearing_cage",
    "generator_fan",
    "channing_house",
    "transformer_hong",
    "power_transformer",
)
SCIPY = {
    "exponential": lambda mean: stats.expon(scale=mean),
    "weibull": lambda shape, scale: stats.weibull_min(shape, scale=scale),
    "lognormal": lambda mu, sigma: stats.lognorm(sigma, scale=np.exp(mu)),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "loglogistic": lambda shape, scale: stats.fisk(shape, scale=scale),
}


def scipy_loglik(family, params, data):
    law = SCIPY[family](**params)
    seen = law.logpdf(data.time[data.failed]).sum() + law.logsf(data.time[~data.failed]).sum()
    return seen - law.logsf(data.entry[data.entry > 0]).sum()


def assert_true_optimum(fit, data):
    assert scipy_loglik(fit.family, fit.params, data) == pytest.approx(fit.loglik, abs=1e-6)
    for name, value in fit.params.items():
        for factor in (0.999, 1.001):
            assert scipy_loglik(fit.family, {**fit.params, name: value * factor}, data) < fit.loglik + 1e-7


def simulated(seed=1, count=200, shape=2.5, late_share=0.3):
    random = np.random.default_rng(seed)
    life = 1000 * random.weibull(shape, count)
    entry = random.uniform(0, 700, count) * (random.random(count) < late_share)
    limit, seen = entry + random.uniform(1, 2000, count), life > entry
    return LifeData.of(np.minimum(life, limit)[seen], (life <= limit)[seen], entry[seen])


@pytest.mark.parametrize("name", PUBLIC_SETS)
def test_public_sets_reach_the_reference_fits(shared, name):
    expected = json.loads((shared / "life" / "expected.json").read_text("utf-8"))[name]
    ranking = rank_families(read_life_file(shared / "life" / f"{name}.csv").data)
    assert ranking.fits[0].family == expected["best"]
    for family, reference in expected["fits"].items():
        fit = ranking.fit_of(family)
        assert (fit.loglik, fit.aic) == pytest.approx((reference["loglik"], reference["aic"]), abs=1e-4)
        assert fit.params == pytest.approx(reference["params"], rel=1e-4)


@settings(max_examples=12)
@given(st.integers(0, 10**6), st.integers(20, 80), st.floats(0.5, 8), st.sampled_from([0, 0.4]))
def test_every_reported_fit_is_an_optimum_of_scipys_likelihood(seed, count, shape, late_share):
    data = simulated(seed, count, shape, late_share)
    ranking = rank_families(data)
    assert {fit.family for fit in ranking.fits} | set(ranking.unfitted) == set(FAMILIES)
    assert ranking.fit_of("weibull")
    for fit in ranking.fits:
        assert_true_optimum(fit, data)


@pytest.mark.parametrize(
    ("family", "params"),
    [
        ("weibull", {"shape": 3, "scale": 900}),
        ("lognormal", {"mu": 6, "sigma": 0.8}),
        ("gamma", {"shape": 4, "scale": 200}),
        ("loglogistic", {"shape": 3, "scale": 700}),
    ],
)
def test_a_large_sample_gives_back_its_family_and_parameters(family, params):
    life = SCIPY[family](**params).rvs(8000, random_state=2)
    ranking = rank_families(LifeData.of(np.minimum(life, 2500), life < 2500))
    assert ranking.fits[0].family == family
    assert ranking.fits[0].params == pytest.approx(params, rel=0.05)
    assert "clearly best" in wording.lead(ranking)


@pytest.mark.parametrize(("shape", "wear"), [(0.6, "falling"), (1, "unclear"), (2.5, "rising")])
def test_wear_is_claimed_only_on_evidence(shape, wear):
    assert rank_families(simulated(shape=shape)).wear == wear


def test_a_lead_under_two_is_said():
    ranking = rank_families(simulated(count=25))
    assert ranking.fits[1].aic - ranking.fits[0].aic < 2
    assert "about as well" in wording.lead(ranking)


def test_too_few_failures_are_fitted_but_not_to_be_used():
    few, enough = (
        rank_families(LifeData.of(np.arange(1, n + 1), [True] * n))
        for n in (LEAST_FAILURES - 1, LEAST_FAILURES)
    )
    assert len(few.fits) == 5
    assert "Too few failures" in few.objection
    assert not enough.objection


def test_fitting_can_be_cancelled():
    def cancel(share, status):
        raise Cancelled

    with pytest.raises(Cancelled):
        rank_families(simulated(), cancel)


def test_no_failures_give_no_fit():
    ranking = rank_families(LifeData.of([10, 20, 30], [False] * 3))
    assert not ranking.fits
    assert "No failure" in ranking.objection


@pytest.mark.parametrize(
    ("time", "failed"),
    [([50] * 12, [1] * 12), ([10, 20, 30, 40], [0, 0, 0, 1]), ([10, 50, *[50] * 12], [0, 0, *[1] * 12])],
    ids=["all failures tied", "one failure at the greatest age", "tied failures that nothing outlasts"],
)
def test_an_unbounded_likelihood_gives_no_shape(time, failed):
    ranking = rank_families(LifeData.of(time, failed))
    assert [(fit.family, fit.params) for fit in ranking.fits] == [
        ("exponential", {"mean": sum(time) / sum(failed)})
    ]
    assert all("No finite optimum" in ranking.unfitted[family] for family in FAMILIES[1:])
    assert ranking.objection


def test_tied_failures_with_later_survivors_do_have_an_optimum():
    data = LifeData.of([50] * 4 + [80, 90], [1] * 4 + [0, 0])
    fits = rank_families(data).fits
    assert len(fits) == 5
    for fit in fits:
        assert_true_optimum(fit, data)


@pytest.mark.parametrize("factor", [1e9, 1e-9, 1e25])
def test_the_unit_of_time_makes_no_difference(factor):
    data = simulated()
    plain, scaled = (
        rank_families(data),
        rank_families(LifeData.of(data.time * factor, data.failed, data.entry * factor)),
    )
    for before, after in zip(plain.fits, scaled.fits, strict=True):
        expected = {
            name: value * factor if name in ("scale", "mean") else value + np.log(factor) * (name == "mu")
            for name, value in before.params.items()
        }
        assert after.params == pytest.approx(expected, rel=1e-6, abs=0)
        assert after.loglik == pytest.approx(before.loglik - data.failures * np.log(factor))


def entering_late(entry, shape, scale, seed=3):
    """Weibull lives, given survival to `entry`."""
    extra = np.random.default_rng(seed).exponential(size=len(entry))
    return LifeData.of(scale * ((entry / scale) ** shape + extra) ** (1 / shape), [True] * len(entry), entry)


def test_heavy_left_truncation_is_allowed_for():
    data = entering_late(np.linspace(800, 1300, 2000), shape=4, scale=1000)
    ranking = rank_families(data)
    assert ranking.fit_of("weibull").params == pytest.approx({"shape": 4, "scale": 1000}, rel=0.08)
    for fit in ranking.fits:
        assert_true_optimum(fit, data)


def test_survival_at_entry_may_underflow():
    data = entering_late(np.linspace(1, 5000, 2000), shape=5, scale=1000)
    assert np.exp(-((data.entry.max() / 1000) ** 5)) == 0
    best = rank_families(data).fits[0]
    assert best.family == "weibull"
    assert best.params == pytest.approx({"shape": 5, "scale": 1000}, rel=0.03)
    assert_true_optimum(best, data)


def test_a_likelihood_that_only_rises_toward_an_edge_is_no_fit():
    # A hazard that falls faster than 1 / t is beyond every family.
    late_failures = [100 * 1.01**n for n in range(1, 13)]
    ranking = rank_families(LifeData.of([*late_failures, *[1e5] * 20], [1] * 12 + [0] * 20, 100))
    assert [fit.family for fit in ranking.fits] == ["exponential"]
    assert "No finite optimum" in ranking.objection


def test_one_failing_family_does_not_stop_the_ranking(monkeypatch):
    monkeypatch.setattr(searches, "_normal_terms", lambda z, failed: (z * np.nan,) * 3)
    ranking = rank_families(simulated())
    assert list(ranking.unfitted) == ["lognormal"]
    assert (len(ranking.fits), ranking.fits[0].family) == (4, "weibull")


def test_a_weibull_scale_above_1e20_is_found():
    data = LifeData.of([*np.geomspace(0.001, 3000, 12), *[4000] * 50_000], [1] * 12 + [0] * 50_000)
    fit = rank_families(data).fit_of("weibull")
    assert fit.params["scale"] > 1e20
    assert_true_optimum(fit, data)
    assert fit.lifetime().scale == pytest.approx(fit.params["scale"], rel=1e-5)


def test_a_fit_outside_a_types_limits_is_not_offered():
    data = simulated()
    ranking = rank_families(LifeData.of(data.time * 1e-12, data.failed, data.entry * 1e-12))
    assert "outside the limits" in ranking.objection


def test_zero_durations_and_events_at_entry_are_left_out_and_counted():
    plain = LifeData.of([5, 8, 13, 21], [1, 1, 0, 1])
    padded = LifeData.of([5, 8, 13, 21, 0, 0, 7], [1, 1, 0, 1, 0, 1, 1], [0, 0, 0, 0, 0, 0, 7])
    assert (padded.unwatched_failures, padded.unwatched_survivors) == (2, 1)
    assert rank_families(padded).fits == rank_families(plain).fits
    assert "Left out, never seen running: 3." in wording.counts(rank_families(padded))


@pytest.mark.parametrize(("time", "entry"), [(-1, 0), (5, 6), (np.inf, 0), (np.nan, 0), (5, -1)])
def test_negative_and_endless_durations_are_refused(time, entry):
    with pytest.raises(InputError, match="Life 2"):
        LifeData.of([3, time], [True, True], [0, entry])
