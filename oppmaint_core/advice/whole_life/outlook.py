"""The expected cost of all of a unit's later returns, as a function of its ages and the service left.

    V = constant + Σ curve(a piece's age) + Σ weight(t) · (1 - R_sys(t))

The last term prices the next return, and what follows from it, by how soon it comes. The curves price what
each piece's age will still cost then. The searches handle this form as they do the paper's.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.age_grid import POINTS, AgeGrid, Places
from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.later_cost import LaterCost
from oppmaint_core.arrays import Floats, Indices


class Between(NamedTuple):
    """Says where some lengths of service lie: after the stage `below`, by this share of the way on."""

    below: Indices
    share: Floats

    def read(self, by_stage: Floats) -> Floats:
        share = self.share.reshape(self.share.shape + (1,) * (by_stage.ndim - 1))
        return (1 - share) * by_stage[self.below] + share * by_stage[self.below + 1]


@dataclass(frozen=True, eq=False)
class WholeLifeOutlook:
    """Holds V at several stages, from no service left to the policy's `service_years`, which is the last."""

    grid: AgeGrid
    # The last time is the floor's period, which has no weight.
    times: Floats
    daily_rate: float
    # The days of service left at each stage. The arrays below have a first axis for the stage too.
    stages: Floats
    constants: Floats
    weights: Floats
    curves: Floats

    def annuity(self, days: Floats) -> Floats:
        """Give the present worth of 1 a day for so many days. V grows nearly in step with it."""
        return -np.expm1(-self.daily_rate * days) / self.daily_rate if self.daily_rate else days

    def spans(self, stage: int) -> int:
        """Count the times that lie within a stage's service."""
        return int(np.searchsorted(self.times[:-1], self.stages[stage], side="right"))

    def between(self, days_left: Floats) -> Between:
        days = np.clip(days_left, 0, self.stages[-1])
        below = np.clip(np.searchsorted(self.stages, days) - 1, 0, len(self.stages) - 2)
        start = self.stages[below]
        return Between(below, self.annuity(days - start) / self.annuity(self.stages[below + 1] - start))

    def curves_at(self, places: Places, when: Between) -> Floats:
        """Read the curves by unit and piece, each unit at its own length of service left."""
        stride, table = self.curves[0].size, self.curves.reshape(-1, POINTS)
        earlier = places._replace(below=places.below + stride * when.below[:, None])
        later = earlier._replace(below=earlier.below + stride)
        share = when.share[:, None]
        return (1 - share) * earlier.read(table) + share * later.read(table)

    def later_cost(self, assembly: Assembly, ages: Floats, renewed_ages: Floats) -> LaterCost:
        """Give V for one unit, with the policy's whole service still ahead of it."""
        kept, renewed = (
            self.grid.places(each, assembly.component_of).read(self.curves[-1])
            for each in (ages, renewed_ages)
        )
        constant = self.constants[-1] + kept.sum() + self.weights[-1].sum()
        return LaterCost(self.times, self.weights[-1], float(constant), renewed - kept)
