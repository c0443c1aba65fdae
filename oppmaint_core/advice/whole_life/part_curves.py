"""Opportunity-based age replacement (Dekker and Dijkstra 1992), solved for each component by value iteration.

A piece can be renewed cheaply whenever another part brings the unit back. Solving that one-dimensional
problem gives the shape of the piece's curve, and `preparation` then fits its scale. The logistic cost of a
return is left out of these curves, because the pieces share it: summing it piece by piece would overstate
every saving.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.many_units.adviser import BatchAdviser
from oppmaint_core.advice.many_units.age_grid import Places
from oppmaint_core.advice.whole_life.outlook import WholeLifeOutlook
from oppmaint_core.advice.whole_life.surroundings import Surroundings
from oppmaint_core.arrays import Floats

_SWEEPS = 8


class CurveShapes(NamedTuple):
    """Holds the two basis functions of which a component's curve is a weighted sum, by component and age."""

    # The discounted cost that the piece's age causes at the next return and after it.
    wear: Floats
    # The discounted chance that the piece is dead at the next return.
    failure: Floats


class PartCurves:
    """Works through the stages in rising order of service left, since each rests on those before it."""

    def __init__(self, adviser: BatchAdviser, outlook: WholeLifeOutlook) -> None:
        self._outlook = outlook
        grid = outlook.grid
        nodes = outlook.times[:-1]
        self._survival = np.exp(-adviser.hazards)
        # A span is the time between two of the outlook's times. A return in it is taken to come halfway.
        self.middles: Floats = (nodes + np.append(0, nodes[:-1])) / 2
        self._discounts = np.exp(-outlook.daily_rate * self.middles)
        components = np.arange(len(grid.scales))[:, None]
        self._aged: list[Places] = [grid.places(grid.ages + days, components) for days in self.middles]
        # By stage, component and age: the burden of a working piece, which is how much more it costs at a
        # return than a new one. It is the cost of keeping the piece or of renewing it, whichever is less.
        self._burdens = np.zeros_like(outlook.curves)

    def shapes(self, stage: int, weights: Floats, around: Surroundings) -> CurveShapes:
        """Solve one stage by value iteration, given the stage's weights on the unit's reliability."""
        outlook, days = self._outlook, self._outlook.stages[stage]
        spans = outlook.times_within(stage)
        alive, dead = self._return_chances(spans, around)
        failure = dead.sum(axis=0)
        when = outlook.between(days - self.middles[:spans])
        # After an early return, the service left lies between this stage and the one below. This is the
        # interpolation weight of this stage, whose burdens the iteration has yet to find.
        own_share = np.where(when.below == stage - 1, when.share, 0)

        # The terms that the iteration does not change: failing before the next return, and earlier stages'
        # burdens.
        self._burdens[stage] = 0
        known = failure * around.renewal_costs.mean(axis=1, keepdims=True)
        for span, burdens in enumerate(when.read(self._burdens)):
            known += alive[span] * self._aged[span].read(burdens)

        # By time: how much less reliable the unit is for keeping a piece of this age.
        lost = (self._survival[:, :1] - self._survival) * (around.with_it - around.without_it)[:, None]
        sooner_return = lost @ weights + failure * around.failure_extra[:, None]
        floor_cost = lost[..., -1:] * around.floor_prices[:, None]
        burdens = self._burdens[stage - 1]
        for _ in range(_SWEEPS):
            wear = known.copy()
            for span in np.flatnonzero(own_share).tolist():
                wear += own_share[span] * alive[span] * self._aged[span].read(burdens)
            keeping = wear + sooner_return
            keeping -= keeping[:, :1]
            burdens = np.minimum(keeping[..., None] + floor_cost, around.renewal_costs[:, None]).mean(axis=2)
        self._burdens[stage] = burdens
        return CurveShapes(wear, failure)

    def _return_chances(self, spans: int, around: Surroundings) -> tuple[Floats, Floats]:
        """Give the discounted chances of a return in each span, with the piece alive and with it dead."""

        def from_now(table: Floats) -> Floats:
            by_time = np.moveaxis(table[..., :spans], -1, 0)
            return np.concatenate((np.ones_like(by_time[:1]), by_time))

        own = from_now(self._survival)
        with_it, without_it = (from_now(each)[..., None] for each in (around.with_it, around.without_it))
        returning = -np.diff(own * with_it + (1 - own) * without_it, axis=0)
        alive = -np.diff(with_it, axis=0) * (own[1:] + own[:-1]) / 2
        discounts = self._discounts[:spans, None, None]
        return discounts * alive, discounts * np.maximum(returning - alive, 0)
