"""Finding the best plan."""

from typing import Literal, NamedTuple

import numpy as np

from oppmaint_core.errors import InputError
from oppmaint_core.model.arrays import Flags
from oppmaint_core.progress import Progress, no_progress
from oppmaint_core.solver.cost_tables import CostTables

Solver = Literal["auto", "ga", "exact"]


class Solution(NamedTuple):
    plan: Flags
    proven_optimal: bool
    generations: int
    plans_scored: int


def solve(
    tables: CostTables, solver: Solver = "auto", seed: int = 0, progress: Progress = no_progress
) -> Solution:
    """The cheapest plan that meets the floor or, if none can, the cheapest of all."""
    free = int(tables.free.sum())
    if free > 14:
        raise InputError(f"{free} free components are too many to enumerate.")
    plans = np.tile(tables.forced, (2**free, 1))
    plans[:, tables.free] = (np.arange(2**free)[:, None] >> np.arange(free)) & 1
    scores = tables.score(plans)
    progress(1, "All plans checked")
    short = scores.reliability < tables.unit_type.policy.min_reliability
    return Solution(plans[np.lexsort((plans.sum(axis=1), scores.total, short))[0]], True, 0, len(plans))
