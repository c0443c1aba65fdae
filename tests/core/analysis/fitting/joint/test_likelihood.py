"""The likelihood against direct integration, and its gradient against differences."""

from dataclasses import replace
from datetime import date, timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import integrate, stats

from oppmaint_core.analysis.fitting.history.reading import history_of
from oppmaint_core.analysis.fitting.joint import summary
from oppmaint_core.analysis.fitting.joint.cells import Suspects
from oppmaint_core.analysis.fitting.joint.faults import HazardRange
from oppmaint_core.analysis.fitting.joint.groups import RiskGroup
from oppmaint_core.analysis.fitting.joint.pairs import find_pairs
from oppmaint_core.analysis.fitting.joint.parameters import LifetimePriors, Parameters
from oppmaint_core.analysis.fitting.joint.problem import (
    JointProblem,
    JointSolution,
    Structure,
)
from oppmaint_core.analysis.fitting.joint.unit_likelihood import UnitEffects, UnitLikelihood
from oppmaint_core.analysis.fitting.learning import learn_from_timelines
from oppmaint_core.history.records.repair import REPAIR, Repair
from oppmaint_core.history.records.stay import STAY, Stay
from oppmaint_core.history.units.timeline import build_timeline
from oppmaint_core.model.fleet import Difference
from oppmaint_core.model.lifetimes.families import Exponential
from oppmaint_core.model.lifetimes.prior import Prior
from tests.centres import type_of
from tests.fleets import SCALES, SHAPES, TODAY, Fleet, ago, unknown_type

TYPE = unknown_type()
PRIORS = LifetimePriors([Prior.about(each.lifetime, each.lifetime_source) for each in TYPE.components])
EFFECTS = UnitEffects(0.4, 0.8, 0.03, 0.02, 0.01, 1.8, 25.0, 0.8, 2e-4)
TRUE = Parameters(np.log(SHAPES), np.zeros(4), np.log(SCALES), np.zeros(0), EFFECTS)


def test_one_record_has_the_likelihood_that_direct_integration_gives(author):
    """The seal fails on days 1,000 and 1,020, and then nothing is heard until day 3,000."""
    start = date(2015, 1, 1)
    facts = [(STAY, Stay(start, start + timedelta(3000), open=True))]
    facts += [(REPAIR, Repair(start + timedelta(days), ("SEAL",))) for days in (1000, 1020)]
    timeline = build_timeline(TYPE, [kind.record(author, "PUMP-1", "1", fact) for kind, fact in facts])
    at = replace(TRUE, effects=EFFECTS._replace(remote_fault=0.0))
    # The pump came out and went back.
    assert history_of(TYPE, [timeline]).visits.refitted.tolist() == [[1, 0, 0, 0]] * 2
    found = JointSolution(JointProblem(history_of(TYPE, [timeline]), Structure(), PRIORS, at), at).posterior

    def wear(day):
        ages = np.array([day, day - 1020, day, day])
        return ((ages / SCALES) ** SHAPES).sum() + (1000 / 2900) ** 2.2 + (20 / 2900) ** 2.2

    seal, delay = stats.weibull_min(2.2, scale=2900), stats.weibull_min(0.8, scale=25)
    retirement = stats.weibull_min(1.8, scale=3000 / 0.8 ** (1 / 1.8))
    # The pump came out too, so half of a fault nearby is the seal's.
    fault = (0.03 + 0.02 / 2) * (delay.cdf(20) - delay.cdf(19))
    first, second = (seal.pdf(age) / seal.sf(age) for age in (1000, 20))

    def until(day):
        """The gamma's moments give the integral over z of z·first · (z·second + fault) · exp(-z·wear)."""
        mean = 2.5 / (2.5 + wear(day))
        return mean**3.5 * first * (second * mean * 3.5 / 2.5 + fault) * np.exp(-2e-4 * day)

    stayed = until(3000) * retirement.sf(3000)
    whole = stayed + integrate.quad(lambda day: until(day) * retirement.pdf(day), 1020, 3000)[0]
    no_other_fault = -(2 * 0.03 + 0.02) * (delay.cdf(20) + 1)
    assert found.loglik == pytest.approx(np.log(whole) + no_other_fault, abs=0.01)
    assert found.still_in_service == pytest.approx([stayed / whole], rel=0.02)


def test_a_return_of_unknown_cause_is_shared_among_the_pieces_then_fitted(author):
    unit_type = type_of(Exponential(mean=900), Exponential(mean=900), quantities=[3, 1])
    facts = [(STAY, Stay(ago(900), ago(0), open=True))]
    repairs = Repair(ago(600), ("C1",)), Repair(ago(590), finding="other fault"), Repair(ago(9), ("C1",))
    facts += [(REPAIR, repair) for repair in repairs]
    timeline = build_timeline(unit_type, [kind.record(author, "SIM-1", "1", fact) for kind, fact in facts])
    history = history_of(unit_type, [timeline])
    suspects = Suspects.of(history, (), ())
    assert suspects.by_event(suspects.count).tolist() == [1, 4, 1]
    # A fault anywhere in the unit is surely in one of them.
    remote = UnitLikelihood(history, suspects, history.units.end[:, None]).strikes[2]
    assert suspects.by_event(remote)[1] == pytest.approx(1)


def test_a_history_of_a_single_life_can_be_learnt(author):
    unit_type = type_of(Exponential(mean=900))
    stay = STAY.record(author, "SIM-1", "1", Stay(ago(900), ago(0), open=True))
    assert learn_from_timelines(unit_type, [build_timeline(unit_type, [stay])]).learnt_type.fleet.returns == 0


def test_the_gradient_is_that_of_the_log_posterior():
    fleet = Fleet(
        units=150,
        spread=0.5,
        piece_fault=0.1,
        retired_between=(2, 10),
        no_fault_a_year=0.1,
        sites={"A": 2, "B": 1},
    )
    history = history_of(TYPE, fleet.timelines(TYPE))
    history = replace(history, units=replace(history.units, watched_from=history.units.end // 4))
    group = RiskGroup(Difference(by="trait", trait="Site", value="A", multiplier=1), 0.5)
    start = replace(TRUE, log_multipliers=np.zeros(3))
    problem = JointProblem(history, Structure((group,), (TODAY.toordinal() - 700.0,)), PRIORS, start)
    shared, moving = np.array([0.3, -0.2]), np.ones(9, dtype=bool)

    def log_posterior(x):
        shapes, hazards, multipliers, effects, errors = np.split(x, [4, 8, 11, 20])
        at = Parameters(shapes, hazards, start.log_references, multipliers, UnitEffects(*np.exp(effects)))
        return problem.log_posterior(JointSolution(problem, at), errors, moving)

    x = np.concatenate((start.log_shapes, [0.1, 0, -0.3, 0.2], [0.2, -0.1, 0.3], np.log(EFFECTS), shared))
    steps = 1e-5 * np.eye(len(x))
    differences = [(log_posterior(x + step)[0] - log_posterior(x - step)[0]) / 2e-5 for step in steps]
    assert np.concatenate(log_posterior(x)[1:]) == pytest.approx(differences, rel=1e-3, abs=2e-3)


def solution_for(author, units, structure=None, at=TRUE, new=True):
    """Each unit has run for 3,000 days. It lists its repairs, as their days ago and their failed parts."""
    timelines = []
    for repairs in units:
        facts = [(STAY, Stay(ago(3000), ago(0), open=True, from_new=new))]
        facts += [(REPAIR, Repair(ago(days), tuple(failed))) for days, *failed in repairs]
        timelines.append(build_timeline(TYPE, [kind.record(author, "PUMP-1", "1", f) for kind, f in facts]))
    return JointSolution(JointProblem(history_of(TYPE, timelines), structure or Structure(), PRIORS, at), at)


def test_what_is_stored_has_the_fits_effects_in_the_users_units(author, monkeypatch):
    monkeypatch.setattr(summary, "fault_level", lambda _: 2.0)
    solution = solution_for(author, [[(500, "SEAL")]])
    ranges = SimpleNamespace(per_piece=HazardRange(0.01, 0.05), per_repair=HazardRange(0.04, 0.05))
    fleet = summary.behaviour(SimpleNamespace(solution=solution, faults=ranges), solution)
    found = [each for f in (fleet.piece_fault, fleet.repair_fault) for each in (f.low, f.chance, f.high)]
    assert found == pytest.approx(-np.expm1(-2 * np.array([0.01, 0.03, 0.05, 0.03, 0.03, 0.05])), abs=1e-5)
    assert fleet.retirement.hazard_by(np.array(3000.0)) == pytest.approx(0.8, rel=1e-3)
    assert fleet.no_fault_returns_a_year == pytest.approx(0.073, rel=1e-3)


def test_the_weighed_lives_expect_the_failures_that_the_fit_does_also_once_it_is_centred(author):
    batch = RiskGroup(Difference(by="built", component="PUMP"), 0.5)
    at = replace(TRUE, log_multipliers=np.log([3, 2, 0.7]))
    units = [[(1500, "PUMP"), (400, "PUMP")], [(900, "PUMP")], []]
    solution = solution_for(author, units, Structure((batch,), (TODAY.toordinal() - 700.0,)), at)
    centred, cells = summary.centred(solution), solution.problem.cells
    assert centred.cell_hazards == pytest.approx(solution.cell_hazards)
    plain = centred.cell_hazards / centred.multipliers[1][cells.period]
    assert plain.sum() == pytest.approx(centred.cell_hazards.sum())
    expected = solution.cell_hazards * solution.posterior.exposed.ravel()[cells.stretch]
    pump = summary.weighted_lives(solution)[0]
    hazards = (pump.time / SCALES[0]) ** 3 - (pump.entry / SCALES[0]) ** 3
    is_pump = solution.problem.history.lives.component[cells.life] == 0
    assert (pump.count @ hazards, pump.count @ pump.failed) == pytest.approx((expected[is_pump].sum(), 3))


def test_a_life_of_unknown_age_counts_for_less(author):
    solution = solution_for(author, [[(500, "PUMP")]] * 5, at=replace(TRUE, effects=UnitEffects()), new=False)
    pump, weight = summary.weighted_lives(solution)[0], 0.5 / (1 + 5 / 10)
    assert pump.count @ pump.failed == pytest.approx(5 * weight)
    assert pump.count @ (pump.time - pump.entry) == pytest.approx(5 * (2500 * weight + 500))


@pytest.mark.parametrize(("days_ago", "cause", "victim"), [(10, "PUMP", "BOARD"), (2900, "BOARD", "PUMP")])
def test_of_two_parts_that_fail_together_the_cause_is_the_one_whose_age_fits(author, days_ago, cause, victim):
    units = [[(days_ago, "PUMP", "BOARD")]] * 3 + [[(days_ago, "SEAL", "LAMP")]] * 2
    (pair,) = find_pairs(solution_for(author, units))
    assert (pair.cause, pair.victim, pair.chance) == (cause, victim, 0.6)
