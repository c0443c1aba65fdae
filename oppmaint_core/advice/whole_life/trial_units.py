"""The simulated units on which an outlook is learnt. Arrays have a row a unit and a column a piece."""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.batch_search import Advised, gate_charges
from oppmaint_core.advice.solver.unit_batch import SMALLEST, UnitBatch
from oppmaint_core.advice.whole_life.part_curves import Surroundings
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.schema import MAX_DAYS

# A fixed seed makes every bench prepare the same outlook.
_SEED = 1992
_OLDEST_UNIT = 30.0 * DAYS_PER_YEAR
_FLIPPED_SHARE = 1 / 8
_SAMPLED_RETURNS = 16


class Stay(NamedTuple):
    """Says how long repaired units last, and how they come back."""

    days: Floats
    ages: Floats
    failed: Flags


class TrialUnits:
    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._random = assembly, np.random.default_rng(_SEED)

    def _days_left(self, ages: Floats) -> Floats:
        lifetimes, by_piece = self._assembly.lifetimes, np.ascontiguousarray(ages.T)
        hazards = lifetimes.cumulative_hazard(by_piece) - np.log1p(-self._random.random(by_piece.shape))
        return np.clip(lifetimes.age_at_hazard(hazards) - by_piece, 0, 10.0 * MAX_DAYS).T

    def shuffled(self, count: int) -> Indices:
        return self._random.random(count).argsort()

    def neglected(self, count: int) -> Floats:
        """Draw the ages of units, young and old, in which only what failed was ever replaced."""
        new = np.zeros((count, self._assembly.size))
        unit_ages = _OLDEST_UNIT * self._random.random((count, 1)) ** 2
        first, second = self._days_left(new), self._days_left(new)
        since = unit_ages - first
        later = np.where(second > since, since, second * self._random.random(new.shape))
        return np.where(first > unit_ages, unit_ages, later)

    def run(self, ages: Floats) -> Stay:
        """Run units with these ages until they fail."""
        left = self._days_left(ages)
        days = self._assembly.days_to_failure(left)
        failed = left <= days[:, None]
        return Stay(days, np.where(failed, 0, np.minimum(ages + days[:, None], MAX_DAYS)), failed)

    def other_plans(self, advised: Flags, corrective: Flags) -> Flags:
        """Draw plans of the kinds that the advice is compared with: corrective, in between, and near it."""
        kinds = np.arange(len(advised))[:, None] % 4
        partly = self._random.random(advised.shape) < self._random.random((len(advised), 1))
        flipped = advised ^ (self._random.random(advised.shape) < max(_FLIPPED_SHARE, 1 / advised.shape[1]))
        extra = np.where(kinds == 2, advised & partly, flipped & (kinds == 3))
        return corrective | self._assembly.with_mates(extra)


def surroundings(batch: UnitBatch, advised: Advised) -> Surroundings:
    """Average, for each component, how the rest of these units stands once they are repaired as advised."""
    assembly, plans = batch.assembly, advised.plans
    reliability = batch.reliability(plans[:, None])[:, 0]
    own = np.where(plans[..., None], batch.new, batch.new / batch.ratios)
    with_it = np.minimum(reliability[:, None] / np.maximum(own, SMALLEST), 1)
    without_it = np.zeros_like(with_it)
    for number, (rows, _) in enumerate(assembly.groups):
        stakes = batch.stakes(plans, reliability, number)
        working = np.where(plans[:, rows, None], batch.new[rows], batch.members_kept[number])
        without_it[:, rows] = reliability[:, None] - stakes * working
        with_it[:, rows] = without_it[:, rows] + stakes

    set_sizes = np.bincount(assembly.leaders)[assembly.leaders]
    own_costs = assembly.prices + assembly.own_step_costs
    charges = gate_charges(assembly, plans) / set_sizes
    floor_prices = advised.floor_prices / np.maximum(reliability[:, -1], SMALLEST)
    # Evenly spaced ranks stand for the whole spread better than as many random returns would.
    ranks = ((np.arange(_SAMPLED_RETURNS) + 0.5) * len(plans) / _SAMPLED_RETURNS).astype(int)
    mixed = ranks[np.arange(_SAMPLED_RETURNS) * 7 % _SAMPLED_RETURNS]
    alone = assembly.gates_to @ assembly.gate_costs + (set_sizes - 1) * own_costs

    firsts = np.unique(assembly.component_of, return_index=True)[1]
    return Surroundings(
        with_it=with_it.mean(axis=0)[firsts],
        without_it=without_it.mean(axis=0)[firsts],
        renewal_costs=(own_costs + np.sort(charges, axis=0)[ranks]).T[firsts],
        floor_prices=np.tile(np.sort(floor_prices)[mixed], (len(firsts), 1)),
        # Half, since a return opens some gates whichever piece has failed.
        failure_extra=np.maximum(alone - charges.mean(axis=0), 0)[firsts] / 2,
    )
