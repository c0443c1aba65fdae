"""What a log leaves open must not bend the lifetimes."""

from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from scipy import stats

from oppmaint_core.analysis.fitting.history.tables import AgeBasis, Lives
from oppmaint_core.analysis.fitting.joint.imputing import WeibullWear, imputed
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.analysis.fitting.life_data.ranking import rank_families
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.records.stay import STAY
from oppmaint_core.history.storage.records import Author
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lifetimes.wear import age_when_failed
from tests import fleets
from tests.centres import simulate, timelines_of, type_of

pytestmark = pytest.mark.usefixtures("no_backtest")

GUESS = Weibull(shape=2.5, mean=3000)


@pytest.mark.parametrize("shape", [1.0, 4.0])
def test_unnamed_pieces_do_not_bend_the_shape(shape):
    truth = type_of(Weibull(shape=shape, mean=1800), quantities=[4])
    stated = type_of(GUESS, source="assumed", quantities=[4])
    timelines = timelines_of(stated, simulate(truth, 200, 10, np.random.default_rng(3)))
    (each,) = learn_from_timelines(stated, timelines).components
    assert rank_families(each.data).fit_of("weibull").params["shape"] == pytest.approx(shape, rel=0.1)
    if shape == 1:  # taking the oldest piece, as the records do, would show wear that is not there
        assert rank_families(each.recorded.data).fit_of("weibull").params["shape"] > 1.25


def test_pieces_of_unknown_age_do_not_pass_their_failures_to_the_new_ones():
    """With no sales list, a unit's records begin at its first return."""
    truth = type_of(Weibull(shape=3.5, mean=2000), quantities=[2])
    stated = type_of(GUESS, source="assumed", quantities=[2])
    units = simulate(truth, 500, 13, np.random.default_rng(4))
    timelines = [
        build_timeline(stated, from_first_return(unit.records)) for unit in units if len(unit.records) > 1
    ]
    learnt = learn_from_timelines(stated, timelines).learnt_type.components[0]
    tenth = age_when_failed(truth.components[0].lifetime, 0.1)
    assert age_when_failed(learnt.predictive, 0.1) == pytest.approx(tenth, rel=0.1)


def from_first_return(records):
    _, repair, stay, *later = records
    not_new = replace(STAY.body(stay), from_new=False)
    return [repair, STAY.record(Author("Bench 1", ""), stay.part_number, stay.serial, not_new), *later]


def test_a_log_that_begins_years_after_the_first_units_does_not_take_their_parts_for_originals():
    stated, begins = fleets.unknown_type(), fleets.TODAY - timedelta(900)
    timelines = []
    for stay, *repairs in fleets.Fleet(units=900, years=14, life_factor=0.7).records():
        late = STAY.record(
            Author("Bench 1", ""), "PUMP-1", stay.serial, replace(STAY.body(stay), watched_from=begins)
        )
        timeline = build_timeline(
            stated, [late, *(each for each in repairs if REPAIR.body(each).day > begins)]
        )
        for lives in timeline.lives.values():
            lives[0].before_log = timeline.new_on < begins
        timelines.append(timeline)
    learnt = learn_from_timelines(stated, timelines).learnt_type
    for component, scale in zip(learnt.components[:2], fleets.SCALES, strict=False):
        assert age_when_failed(component.predictive, 1 - np.exp(-1)) == pytest.approx(0.7 * scale, rel=0.08)
    assert learnt.components[0].lifetime.steepness() == pytest.approx(3, rel=0.2)


WEAR = WeibullWear(np.array([2.0]), np.log([1000.0]))
LIFE = stats.weibull_min(2, scale=1000)


def lives_of(units, pieces, **columns):
    """Give units that are all alike. A column has one value, or one for each piece."""
    usual = dict.fromkeys(("fitted_at", "new_at", "watched_at", "day"), 0.0)
    usual |= {"component": 0, "count": 1.0, "part_number": 0, "lot": 0, "age": AgeBasis.KNOWN}
    usual |= {"exchangeable": False, "original": True, "failed": False, "running": False}
    tiled = {name: np.resize(values, units * pieces) for name, values in (usual | columns).items()}
    return Lives(unit=np.arange(units).repeat(pieces), **tiled)


def test_a_lifes_likelihood_is_conditional_on_its_entry_and_a_spare_may_have_failed_by_a_fault():
    ends = {"ended_at": [700.0, 700, 130, 130], "failed": [True, False, True, True]}
    lives = lives_of(
        1, 4, new_at=100.0, watched_at=[300.0, 300, 100, 100], original=[True] * 3 + [False], **ends
    )
    found = replace(WEAR, fault=0.1).loglik(lives, lives.new_at, lives.ended_at, lives.failed)
    entry, fault_to_come = LIFE.logsf(200), 0.1 * np.exp(-1)
    spare = LIFE.logsf(30) + fault_to_come + np.log(LIFE.pdf(30) / LIFE.sf(30) + fault_to_come / 30)
    expected = LIFE.logpdf(600) - entry, LIFE.logsf(600) - entry, LIFE.logpdf(30), spare
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize(("fitted", "share"), [(500.0, 1 / (1 + np.exp(-0.5) / 2)), (1000.0, 1)])
def test_a_failure_goes_to_each_piece_that_was_there_by_its_likelihood(fitted, share):
    """The older piece had twice the hazard on day 1,000, and the other one lasted to day 1,500."""
    starts = dict.fromkeys(("fitted_at", "new_at", "watched_at"), (0.0, fitted))
    ends = {"ended_at": [1000.0, 1500], "failed": [True, False], "running": [False, True]}
    lives = lives_of(3000, 2, exchangeable=True, **starts, **ends)
    failed = imputed(lives, WEAR, np.random.default_rng(0)).failed.reshape(-1, 2)
    assert (failed.sum(axis=1) == 1).all()
    assert failed[:, 0].mean() == pytest.approx(share, abs=0.03)


@pytest.mark.parametrize(("failed", "age"), [(False, LIFE.moment(2) / LIFE.mean() / 2), (True, LIFE.mean())])
def test_a_part_first_seen_in_an_old_unit_has_the_age_that_renewal_theory_gives(failed, age):
    lives = lives_of(
        3000, 1, age=AgeBasis.BOUNDED, new_at=4300.0, watched_at=5000.0, ended_at=5001.0, failed=failed
    )
    assert 5000 - imputed(lives, WEAR, np.random.default_rng(0)).new_at.mean() == pytest.approx(age, rel=0.05)
