"""Finds the parts that die with another, from visits at which both had failed."""

import numpy as np

from oppmaint_core.analysis.fitting.history.tables import sums
from oppmaint_core.analysis.fitting.joint.problem import JointSolution
from oppmaint_core.model.fleet import Pair

# Two parts do fail on the same day by chance, but not this often.
_FEWEST_TOGETHER, _LEAST_CHANCE = 3, 0.05
_MOST_PAIRS = 200


def find_pairs(solution: JointSolution) -> tuple[Pair, ...]:
    """Of two parts that fail together, the cause is the one whose age better explains when they did."""
    problem = solution.problem
    history, suspects, count = problem.history, problem.suspects, problem.history.component_count
    pieces = history.visits.failed[suspects.visits]
    failed = (pieces > 0).astype(float)
    together, failures = failed.T @ failed, failed.sum(axis=0)
    np.fill_diagonal(together, (pieces > 1).sum(axis=0))

    component = history.lives.component
    expected = sums(component[problem.cells.life], solution.cell_hazards, count)
    rates = sums(suspects.event * count + component[suspects.life], solution.rates, failed.size)
    fits = np.log(rates.reshape(failed.shape) / (expected + 1e-300) + 1e-300)
    pairs = []
    for first, second in zip(*np.nonzero(np.triu(together >= _FEWEST_TOGETHER)), strict=True):
        both = failed[:, first] * failed[:, second]
        cause, victim = (first, second) if both @ (fits[:, first] - fits[:, second]) >= 0 else (second, first)
        chance = round(float(together[first, second] / (failures[cause] + 2)), 3)
        if chance >= _LEAST_CHANCE and not (
            cause == victim and history.unit_type.components[cause].replace_together
        ):
            pairs.append(
                Pair(cause=history.unit_type.ids[cause], victim=history.unit_type.ids[victim], chance=chance)
            )
    return tuple(sorted(pairs, key=lambda pair: -pair.chance)[:_MOST_PAIRS])
