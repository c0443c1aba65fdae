import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from oppmaint_core.model.lifetimes.families import Exponential, Gamma, Loglogistic, Lognormal, Weibull
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet
from oppmaint_core.schema import MAX_DAYS
from tests.core.advice.solver.slow_model import residual_life

TWINS = [
    (Exponential(mean=900), stats.expon(scale=900)),
    (Weibull(shape=0.3, scale=900), stats.weibull_min(0.3, scale=900)),
    (Weibull(shape=20, mean=900), stats.weibull_min(20, scale=900 / math.gamma(1.05))),
    (Lognormal(mu=7, sigma=1.5), stats.lognorm(1.5, scale=math.exp(7))),
    (Lognormal(mu=7, sigma=0.1), stats.lognorm(0.1, scale=math.exp(7))),
    (Gamma(shape=0.3, scale=900), stats.gamma(0.3, scale=900)),
    (Gamma(shape=20, scale=50), stats.gamma(20, scale=50)),
    (Loglogistic(shape=2.5, scale=900), stats.fisk(2.5, scale=900)),
    (Loglogistic(shape=20, scale=900), stats.fisk(20, scale=900)),
]


def spread(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda power: min(max(math.exp(power), low), high))


def any_lifetime():
    """Across all that a type file may hold."""
    shape, scale = spread(0.02, 10_000), spread(1e-6, 1e100) | spread(1, 1e5)
    return st.one_of(
        st.builds(Exponential, mean=scale),
        st.builds(Lognormal, mu=st.floats(-20, 200) | st.floats(0, 12), sigma=spread(0.001, 30)),
        *(st.builds(family, shape=shape, scale=scale) for family in (Weibull, Gamma, Loglogistic)),
    )


def share(life, age):
    return LifetimeSet([life]).residual_share(np.array([float(age)]))[0]


def test_hazards_their_inverses_and_means_agree_with_scipy():
    lifetimes, twins = LifetimeSet([life for life, _ in TWINS]), [twin for _, twin in TWINS]
    hazards = np.tile([1e-4, 0.1, 1, 12], (len(TWINS), 1))
    days = np.array([twin.isf(np.exp(-hazards[0])) for twin in twins])
    assert lifetimes.cumulative_hazard(days) == pytest.approx(hazards)
    assert lifetimes.age_at_hazard(hazards) == pytest.approx(days)
    assert lifetimes.mean() == pytest.approx([twin.mean() for twin in twins])


@pytest.mark.parametrize(("life", "twin"), TWINS)
@pytest.mark.parametrize("lives", [0, 0.01, 0.9, 1.6, 10])
def test_residual_life_agrees_with_integration(life, twin, lives):
    age = lives * twin.mean()
    assert share(life, age) * twin.mean() == pytest.approx(residual_life(life, age), rel=1e-6, abs=1e-9)


@pytest.mark.parametrize("family", [Weibull, Gamma, Loglogistic])
def test_a_very_steep_part_uses_up_its_life_day_by_day(family):
    life = family(shape=10_000, scale=1000 if family is not Gamma else 0.1)
    assert share(life, 250) == pytest.approx(0.75, abs=1e-4)


def test_parts_whose_survival_underflows_keep_their_limiting_behaviour():
    assert share(Exponential(mean=2), 70_000) == pytest.approx(1)
    assert share(Weibull(shape=2, scale=10), 70_000) == pytest.approx(1 / (7000 * math.sqrt(math.pi)))
    assert share(Loglogistic(shape=200, scale=10), 70_000) == pytest.approx(7000 / 199, rel=1e-4)
    # With x = age/scale, a gamma of shape 2 has R = (1 + x)·e^-x.
    old = Gamma(shape=2, scale=10)
    assert share(old, 70_000) == pytest.approx(7002 / 7001 / 2)
    ahead = LifetimeSet([old]).hazard_ahead(np.array([70_000.0]), np.array([10.0]))
    assert ahead[0, 0] == pytest.approx(1 - math.log(7002 / 7001))


@pytest.mark.parametrize("shape", [0.5, 1])
def test_with_an_infinite_mean_the_share_is_the_inverse_of_survival(shape):
    life = Loglogistic(shape=shape, scale=100)
    assert LifetimeSet([life]).mean()[0] == math.inf
    assert share(life, 400) == pytest.approx(1 + 4**shape)


@given(st.lists(st.tuples(any_lifetime(), st.just(0.0) | spread(1e-3, MAX_DAYS)), min_size=20, max_size=20))
def test_every_allowed_lifetime_and_age_gives_sane_numbers(parts):
    lifetimes, ages = LifetimeSet([life for life, _ in parts]), np.array([age for _, age in parts])
    ahead = lifetimes.hazard_ahead(ages, np.array([0, 1, 180, MAX_DAYS]))
    assert ((ahead >= 0) & (ahead <= HAZARD_CAP)).all()
    assert (np.diff(ahead) >= 0).all()
    assert (lifetimes.residual_share(ages) >= 0).all()
    assert lifetimes.residual_share(0 * ages) == pytest.approx(1)
