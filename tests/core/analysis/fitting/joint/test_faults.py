"""The size of the faults that repairs cause, and their present level, against direct calculation."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from oppmaint_core.analysis.fitting.joint.faults import FaultPrior, _proposals, fault_level, fault_posterior
from oppmaint_core.analysis.fitting.joint.level import LEVELS, filtered
from oppmaint_core.analysis.fitting.joint.problem import JointSolution
from oppmaint_core.history.records.repair import Repair
from oppmaint_core.model.fleet import FleetBehaviour, RepairFault
from tests.core.analysis.fitting.joint.by_hand import TYPE, history_with, solution_of
from tests.workshop import on


def with_failures_on(units, **effects):
    history = history_with(*([Repair(on(day), ("C0",)) for day in days] for days in units))
    return solution_of(history, delay_days=20.0, delay_shape=1.0, **effects)


def test_the_level_of_faults_follows_the_likelihood_of_each_quarters_repairs():
    """A unit is repaired every 10 days. Since day 800, each has come back 15 days later."""
    units = [[day, day + 15] if day > 800 else [day] for day in range(105, 960, 10)]
    logs, delay = np.zeros((10, len(LEVELS))), stats.expon(scale=20)
    for days in units:
        for day, until in zip(days, [*days[1:], 1000], strict=True):
            quarter = logs[9 - (1000 - day) // 90]
            quarter -= 0.2 * LEVELS * delay.cdf(until - day)
            if until < 1000:
                quarter += np.log(1 / 1000 + 0.2 * LEVELS * (delay.cdf(15) - delay.cdf(14)))
    level = fault_level(with_failures_on(units, piece_fault=0.2))
    assert level == pytest.approx(filtered(logs[:, None], months=3).level, rel=0.005)
    assert level > 2
    assert fault_level(with_failures_on(units)) == 1


@pytest.mark.parametrize(("fewest", "most"), [(0, 5), (5, 12)])
def test_the_proposed_sizes_weigh_what_the_prior_gives_their_total(fewest, most):
    """Each kind that is there causes 2 faults on average, so their total has a gamma distribution."""
    expected = np.array([100.0, 40, 20])
    sizes, weights = _proposals(2 / expected, expected, fewest, most)
    kinds = np.convolve(np.convolve([0.4, 0.6], [0.75, 0.25]), [0.65, 0.35])[1:]
    between = np.diff(stats.gamma([1, 2, 3], scale=2).cdf([[fewest], [most]]), axis=0)[0]
    assert fewest <= (sizes @ expected).min() < (sizes @ expected).max() <= most
    by_kinds = np.bincount((sizes > 0).sum(axis=1), weights)[1:]
    assert by_kinds == pytest.approx(kinds * between / kinds.sum(), rel=0.08)  # it has only 200 points


def test_the_posterior_of_the_faults_is_that_of_weighing_draws_from_the_prior():
    solution = with_failures_on([[500, 510]] * 3 + [[500]] * 17, piece_fault=0.06, nearby_fault=0.04)
    points = stats.qmc.Sobol(6, seed=0).random(512)
    draws = -np.log(points[:, :3]) * [0.025, 0.05, 0.05] * (points[:, 3:] < [0.6, 0.25, 0.35])
    draws = np.vstack(([0, 0, 0], draws[draws.any(axis=1)]))

    def loglik(piece, nearby, remote):
        at = solution.parameters
        effects = at.effects._replace(piece_fault=piece, nearby_fault=nearby, remote_fault=remote)
        return JointSolution(solution.problem, replace(at, effects=effects)).posterior.loglik

    prior = np.append(0.65, np.full(len(draws) - 1, 0.35 / (len(draws) - 1)))
    chances = special.softmax(np.log(prior) + [loglik(*draw) for draw in draws])
    found = fault_posterior(solution, FaultPrior(), gain=50)
    assert found.chance == pytest.approx(1 - chances[0], abs=0.02)
    assert found.means == pytest.approx(chances @ draws, rel=0.1, abs=0.002)
    high = np.quantile(draws[:, 0], 0.95, weights=chances, method="inverted_cdf")
    assert found.per_piece.high == pytest.approx(1.15 * high, rel=0.1)
    assert fault_posterior(solution, FaultPrior(), gain=0).chance < found.chance


def test_faults_are_expected_as_in_the_type_with_the_most_returns_if_it_has_more():
    def other(returns, chance):
        fleet = FleetBehaviour(returns=returns, piece_fault=RepairFault(chance=chance))
        return TYPE.model_copy(update={"fleet": fleet})

    others = other(200, 0.02), other(500, 0.1), other(None, 0.3), TYPE
    assert FaultPrior.like(100, others).sizes[0] == pytest.approx(-np.log(0.9))
    assert FaultPrior.like(500, others) == FaultPrior()
