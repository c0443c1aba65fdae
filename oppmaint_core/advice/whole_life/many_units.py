"""Advising thousands of units of one type at once, under either objective."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.age_grid import CERTAIN_HAZARD, AgeGrid
from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.batch_search import Advised, best_plans
from oppmaint_core.advice.solver.cost_tables import least_passing
from oppmaint_core.advice.solver.later_cost import failure_rule, waste_of_each
from oppmaint_core.advice.solver.reliability import at_least
from oppmaint_core.advice.solver.unit_batch import UnitBatch
from oppmaint_core.advice.whole_life.outlook import WholeLifeOutlook
from oppmaint_core.arrays import Flags, Floats

# So many numbers in a batch's tables stay in the processor's cache.
_CELLS = 250_000
# The paper's failure cost is integrated on two panels here, given as shares of the horizon.
_EDGES = np.array([0, 0.25, 1])


class Priced(NamedTuple):
    """Holds, for each unit, the total that the bench would state and the chance of lasting the floor."""

    total: Floats
    reliability: Floats


class Returns(NamedTuple):
    """Holds units on the bench, with a row for each unit and a column for each piece."""

    ages: Floats
    failed: Flags
    # Each unit's service left. Only the whole-life objective uses it.
    days_left: Floats

    def only(self, units: slice | Flags) -> "Returns":
        return Returns(self.ages[units], self.failed[units], self.days_left[units])


class BatchAdviser:
    """Prices and chooses plans for `Returns`. Without an outlook it follows the paper's objective."""

    def __init__(self, assembly: Assembly, outlook: WholeLifeOutlook | None) -> None:
        self.assembly, self.outlook, self._policy = assembly, outlook, assembly.unit_type.policy
        paper_times, self._paper_weights = failure_rule(self._policy, _EDGES)
        self.times = outlook.times if outlook else paper_times
        self.grid = outlook.grid if outlook else AgeGrid.of(assembly)
        # The hazard ahead, by component, grid age and time.
        self.hazards = self.grid.hazards(assembly, self.times)
        self._batch_size = max(16, _CELLS // (assembly.size * len(self.times)))

    def slices(self, count: int) -> list[slice]:
        return [slice(first, first + self._batch_size) for first in range(0, count, self._batch_size)]

    def batch(self, returns: Returns) -> tuple[UnitBatch, Floats]:
        """Tabulate these units. The second result is what `UnitBatch.totals` leaves out of each total."""
        assembly, outlook = self.assembly, self.outlook
        ages = np.where(returns.failed, 0.0, returns.ages)
        places = self.grid.places(ages, assembly.component_of)
        kept = places.read(self.hazards)
        # The floor is a hard limit, so its hazard is not read from the grid.
        exact = assembly.lifetimes.hazard_ahead(ages.T.ravel(), self.times[-1:])
        kept[..., -1] = np.minimum(exact, CERTAIN_HAZARD).reshape(ages.T.shape).T
        if outlook:
            when = outlook.between(returns.days_left)
            curves, weights = outlook.curves_at(places, when), when.read(outlook.weights)
            renewal = when.read(outlook.curves[:, assembly.component_of, 0]) - curves
            constants = when.read(outlook.constants) + curves.sum(axis=1) + weights.sum(axis=1)
        else:
            renewal = np.where(returns.failed, 0.0, waste_of_each(assembly, ages.T).T)
            weights = self._policy.logistic_cost * self._paper_weights
            constants = np.full(len(ages), self._policy.logistic_cost)
        own_costs = assembly.prices + assembly.own_step_costs + renewal
        new = self.hazards[assembly.component_of, 0]
        return UnitBatch.of(assembly, returns.failed, own_costs, weights, kept, new), constants

    def advise(self, returns: Returns, report: Callable[[int], None]) -> Advised:
        """Choose each unit's plan. `report` is told how many are done, and may cancel."""
        floor = least_passing(self._policy)
        advised = Advised(np.empty_like(returns.failed), np.empty(len(returns.failed)))
        for units in self.slices(len(returns.failed)):
            report(units.start)
            batch, _ = self.batch(returns.only(units))
            advised.plans[units], advised.floor_prices[units] = best_plans(batch, floor)
        return advised

    def reliability(self, ages: Floats) -> Floats:
        """Give R_sys, by unit and time, of units with these ages."""
        assembly, result = self.assembly, np.empty((len(ages), len(self.times)))
        for units in self.slices(len(ages)):
            hazards = self.grid.places(ages[units], assembly.component_of).read(self.hazards)
            result[units] = np.exp(-(assembly.in_series.astype(float) @ hazards))
            for rows, needed in assembly.groups:
                result[units] *= at_least(needed, np.exp(-hazards[:, rows]).swapaxes(0, 1))
        return result

    def price(self, returns: Returns, plans: Flags) -> Priced:
        priced = Priced(np.empty(len(plans)), np.empty(len(plans)))
        for units in self.slices(len(plans)):
            batch, constants = self.batch(returns.only(units))
            reliability = batch.reliability(plans[units, None])
            priced.total[units] = constants + batch.totals(plans[units, None], reliability)[:, 0]
            priced.reliability[units] = reliability[:, 0, -1]
        return priced
