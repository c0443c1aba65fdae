"""What one piece's age will cost from the next return on, worked out for each component alone.

The rest of the unit enters only through averages over simulated repairs: how soon it brings the unit back,
what labour is then left to pay for this piece, and what the floor makes reliability worth. The idea is
Dekker and Dijkstra's (1992) opportunity-based age replacement. The cost of the return itself is left out of
the curves, because the pieces share it: summing it piece by piece would overstate every saving.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.age_grid import Places
from oppmaint_core.advice.whole_life.many_units import BatchAdviser
from oppmaint_core.advice.whole_life.outlook import WholeLifeOutlook
from oppmaint_core.arrays import Floats

_SWEEPS = 8


class Surroundings(NamedTuple):
    """Describes the rest of the unit as one piece meets it. Each array has a row for each component."""

    # By time: the unit's reliability if this piece keeps working, and if it is dead.
    with_it: Floats
    without_it: Floats
    # For each of a few sampled returns: what renewing the piece then costs, and the floor's price.
    renewal_costs: Floats
    floor_prices: Floats
    # How much more than that it is thought to cost when the piece has failed.
    failure_extra: Floats


class Shapes(NamedTuple):
    """Holds the two shapes of which a component's curve is made, by component and grid age."""

    # The discounted cost that the piece's age causes at the next return and after it.
    wear: Floats
    # The discounted chance that the piece is dead at the next return.
    failure: Floats


class PartCurves:
    """Works through the stages in rising order of service left, since each rests on those before it."""

    def __init__(self, adviser: BatchAdviser, outlook: WholeLifeOutlook) -> None:
        self._outlook, grid, nodes = outlook, outlook.grid, outlook.times[:-1]
        self._survival = np.exp(-adviser.hazards)
        # A return between two times is taken to come halfway.
        self.middles: Floats = (nodes + np.append(0, nodes[:-1])) / 2
        self._discounts = np.exp(-outlook.daily_rate * self.middles)
        components = np.arange(len(grid.scales))[:, None]
        self._aged: list[Places] = [grid.places(grid.ages + days, components) for days in self.middles]
        # By stage, component and age: what a working piece costs at a return, over a new one.
        self._burdens = np.zeros_like(outlook.curves)

    def shapes(self, stage: int, weights: Floats, around: Surroundings) -> Shapes:
        """Solve one stage, given the weights that it puts on the unit's reliability."""
        outlook, days = self._outlook, self._outlook.stages[stage]
        spans = outlook.spans(stage)
        alive, dead = self._fates(spans, around)
        failure = dead.sum(axis=0)
        when = outlook.between(days - self.middles[:spans])
        own_share = np.where(when.below == stage - 1, when.share, 0)

        self._burdens[stage] = 0
        known = failure * around.renewal_costs.mean(axis=1, keepdims=True)
        for span, burdens in enumerate(when.read(self._burdens)):
            known += alive[span] * self._aged[span].read(burdens)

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
        return Shapes(wear, failure)

    def _fates(self, spans: int, around: Surroundings) -> tuple[Floats, Floats]:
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
