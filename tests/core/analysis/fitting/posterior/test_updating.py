"""The Bayesian update, against direct integration, against maximum likelihood, and against known truths."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from oppmaint_core.advice.decision.confidence_check import assess
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.life_data.ranking import rank_families
from oppmaint_core.analysis.fitting.posterior.life_table import LifeTable
from oppmaint_core.analysis.fitting.posterior.updating import Observed, update_lifetimes
from oppmaint_core.model.lifetimes.families import Exponential, Gamma, Loglogistic, Lognormal, Weibull
from oppmaint_core.model.lifetimes.learnt import NO_GUESS
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.prior import TRUST, Prior
from oppmaint_core.model.lifetimes.wear import age_when_failed, parameters_of
from oppmaint_core.model.type_file import as_document, unit_type_from
from oppmaint_core.model.uncertainty import plausible_of
from tests.centres import chance, random_types, simulate, state_of, timelines_of, type_of

pytestmark = pytest.mark.usefixtures("no_backtest")

GUESS = Weibull(shape=2.5, mean=3000)


def observed(component, times, failed, entry=0.0):
    data = LifeData.of(times, np.broadcast_to(failed, len(times)), entry)
    prior, table = (
        Prior.about(component.lifetime, component.lifetime_source),
        LifeTable.of(data) if len(times) else None,
    )
    return Observed(component, prior, table, len(times), data.failures, float(max(times, default=0)))


def updated(times, failed, stated=GUESS, source="assumed", entry=0.0):
    (component,) = type_of(stated, source=source).components
    return update_lifetimes([observed(component, times, failed, entry)])[0]


def hazard(component, *ages):
    return LifetimeSet([component.predictive]).cumulative_hazard(np.array([ages], dtype=float))[0]


def sample(truth, count, seed, until=math.inf):
    lives = LifetimeSet([truth]).age_at_hazard(np.random.default_rng(seed).exponential(size=(1, count)))[0]
    return np.minimum(lives, until), lives <= until


@pytest.mark.parametrize(
    ("times", "failed", "entry"),
    [([900], [1], 0), ([2500] * 30, [0] * 30, 0), ([700, 1900, 1200, 2600, 2600], [1, 1, 0, 0, 0], 500)],
    ids=["one failure", "survivors only", "late entry"],
)
def test_the_chance_of_a_part_on_file_is_that_of_direct_integration(times, failed, entry):
    """Its having lasted so far is in the posterior, and must not favour the longer lifetimes again."""
    prior, trust = Weibull(shape=2, scale=2000), TRUST["given"]
    medians = math.log(2000 * math.log(2) ** 0.5) + np.linspace(-8, 8, 1201)[:, None, None]
    shapes = 2 * np.exp(np.linspace(-3, 3, 241))[:, None]
    with np.errstate(all="ignore"):
        twin = stats.weibull_min(shapes, scale=np.exp(medians) / math.log(2) ** (1 / shapes))
        loglik = (
            np.where(failed, twin.logpdf(times), twin.logsf(times)) - twin.logsf(entry)
            if len(times) < 9
            else len(times) * twin.logsf(times[:1])
        )
        weights = np.nan_to_num(np.exp(loglik.sum(axis=-1, keepdims=True)))
        weights *= stats.t(4, medians.mean(), trust.median_spread).pdf(medians)
        weights *= stats.t(4, math.log(2), trust.steepness_spread).pdf(np.log(shapes))
        starts = np.array([0, 700, max(times), max(times)])
        ends = starts + np.array([180, 180, 180, 1500])
        lasting = np.nan_to_num(np.exp(twin.logsf(ends) - twin.logsf(starts)))
        expected = -np.log((weights * lasting).sum(axis=(0, 1)) / weights.sum())
    learnt = updated(times, failed, prior, "given", entry)
    assert hazard(learnt, *ends) - hazard(learnt, *starts) == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(
    "truth",
    [
        Weibull(shape=3, scale=900),
        Lognormal(mu=7, sigma=0.8),
        Loglogistic(shape=2, scale=700),
        Gamma(shape=4, scale=300),
    ],
    ids=lambda truth: truth.family,
)
def test_with_plenty_of_data_the_family_of_lowest_aic_takes_over(truth):
    times, failed = sample(truth, 6000, seed=1, until=6000)
    learnt, best = updated(times, failed), rank_families(LifeData.of(times, failed)).fits[0]
    assert learnt.lifetime.family == best.family == truth.family
    assert parameters_of(learnt.lifetime) == pytest.approx(best.params, rel=0.02)
    ages = np.quantile(times, (0.05, 0.5, 0.9))
    assert hazard(learnt, *ages) == pytest.approx(
        LifetimeSet([best.lifetime()]).cumulative_hazard(ages), rel=0.03
    )


def test_no_single_life_makes_the_lifetime_jump():
    times, _ = sample(Lognormal(mu=7, sigma=0.5), 9, seed=2)
    medians = [age_when_failed(updated(times[:n], True).predictive, 0.5) for n in range(2, 10)]
    # One more life among n moves an average of logarithms by about its distance from it, over n.
    allowed = [(abs(math.log(times[n] / median)) + 0.4) / n for n, median in enumerate(medians[:-1], 2)]
    assert (np.abs(np.diff(np.log(medians))) < allowed).all()


def test_a_guess_gives_way_quickly_and_a_given_lifetime_less_so():
    times = [500, 800, 1300]
    guessed, stated, blank = (
        age_when_failed(updated(times, True, *prior).predictive, 0.5)
        for prior in ((GUESS, "assumed"), (GUESS, "given"), (NO_GUESS, "unknown"))
    )
    assert 700 < guessed < 1250
    assert 700 < blank < 1400
    assert 1.1 * guessed < stated < age_when_failed(GUESS, 0.5)


def test_survivors_alone_overrule_a_guess_that_is_far_too_short():
    learnt = updated([3000] * 300, False, Weibull(shape=2.5, mean=1500))
    assert hazard(learnt, 3000)[0] < 1 / 300
    assert not learnt.is_guess
    assert updated([30], False).is_guess


def test_many_parts_that_never_fail_do_not_add_up_to_a_unit_that_does():
    components = type_of(*[NO_GUESS] * 40, source="unknown").components
    results = update_lifetimes([observed(component, [2000] * 40, False) for component in components])
    assert 40 * sum(hazard(each, 2000)[0] for each in results) < 6


def test_a_component_with_no_life_seen_is_left_as_stated():
    assert updated([], []) == type_of(GUESS, source="assumed").components[0]


STATED = st.sampled_from(
    [
        *(GUESS, Exponential(mean=1e-6), Weibull(shape=10_000, scale=5), Weibull(shape=0.02, scale=1e100)),
        *(
            Lognormal(mu=7, sigma=30),
            Lognormal(mu=-20, sigma=0.001),
            Gamma(shape=9000, scale=1),
            Gamma(shape=0.02, scale=10),
        ),
        Loglogistic(shape=0.5, scale=1e9),
    ]
)


@settings(max_examples=15)
@given(
    STATED,
    st.sampled_from(["given", "assumed", "unknown", "fitted"]),
    st.lists(
        st.tuples(st.sampled_from([0.01, 1, 2, 365, 366, 5000, 73_000]), st.booleans()),
        min_size=1,
        max_size=6,
    ),
)
def test_any_prior_and_any_lives_give_a_lifetime_that_can_be_stored_and_used(stated, source, lives):
    learnt = updated(*zip(*lives, strict=True), stated, source)
    unit_type = type_of(GUESS).model_copy(update={"components": (learnt,)})
    assert unit_type_from(as_document(unit_type, "json")) == unit_type
    hazards = hazard(learnt, 0, 1e-3, 1, 400, 73_000, 1e9)
    assert hazards[0] == 0
    assert (hazards[1:] >= hazards[:-1]).all()
    assert len(plausible_of(learnt)) == 53


def test_over_synthetic_centres_the_chance_is_near_the_truth_and_within_its_range():
    """tests.benchmarks.learning measures this over many more."""
    errors, held, widths = [], [], []
    for seed in range(3):
        rng = np.random.default_rng([7, seed])
        truth, stated = random_types(rng, "unknown" if seed % 4 == 0 else "assumed")
        units = simulate(truth, 40, 8, rng)
        timelines = timelines_of(stated, units)
        learnt = learn_from_timelines(stated, timelines).learnt_type
        for unit, state in zip(units[:10], map(state_of, timelines), strict=False):
            true_chance, confidence = chance(truth, unit.true_ages), assess(learnt, state, ())
            errors.append(abs(chance(learnt, state.ages.values()) - true_chance))
            held.append(confidence.low <= true_chance <= confidence.high)
            widths.append(confidence.high - confidence.low)
    assert np.mean(errors) < 0.04
    assert np.mean(held) > 0.75
    assert np.mean(widths) < 0.3  # or else a range could hold by saying nothing
