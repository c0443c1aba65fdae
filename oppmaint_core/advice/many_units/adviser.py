"""Tabulates, advises and prices many units at once, under either objective.

Hazards are read from a grid of ages, and the plan is found by local search. That is about a thousand times
quicker than the bench's solver, and nearly always gives its plan.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol, Self

import numpy as np

from oppmaint_core.advice.lasting.reliability_table import ReliabilityTable
from oppmaint_core.advice.lasting.risks import Multipliers, Risks
from oppmaint_core.advice.lasting.structure import UnitStructure
from oppmaint_core.advice.many_units.age_grid import CERTAIN_HAZARD, AgeGrid, Places
from oppmaint_core.advice.many_units.local_search import Advised, best_plans
from oppmaint_core.advice.many_units.unit_batch import UnitBatch
from oppmaint_core.advice.solver.cost_tables import least_passing
from oppmaint_core.advice.solver.later_cost import failure_rule, unused_life, within_service
from oppmaint_core.arrays import Flags, Floats

# Tables of this many numbers fit in the processor's cache, which sets the size of a batch.
_CELLS = 250_000
# The paper's failure cost is integrated on two panels here, given as shares of the horizon.
_EDGES = np.array([0, 0.25, 1])


class Priced(NamedTuple):
    """Holds each unit's total cost, as the bench would state it, and its chance over the floor's period."""

    total: Floats
    reliability: Floats


class OpenedUnits(NamedTuple):
    """Holds units on the bench, with a row for each unit and a column for each piece."""

    ages: Floats
    failed: Flags
    # For each unit, a row of equally likely values of the days until it leaves service.
    service: Floats
    # None where every hazard is that of a new part in a typical unit.
    multipliers: Multipliers | None = None

    def only(self, units: slice | Flags) -> Self:
        multipliers = self.multipliers and Multipliers(*(each[units] for each in self.multipliers))
        return type(self)(self.ages[units], self.failed[units], self.service[units], multipliers)


class LaterTerms(NamedTuple):
    """Holds a `LaterCost` for each of many units."""

    constants: Floats
    weights: Floats
    renewal: Floats


class GridOutlook(Protocol):
    """Knows what many units' later returns will cost. The whole-life objective supplies one."""

    @property
    def grid(self) -> AgeGrid: ...

    @property
    def times(self) -> Floats: ...

    def later_terms(
        self,
        structure: UnitStructure,
        places: Places,
        service: Floats,
        relative: Floats,
        excess: Floats | None,
    ) -> LaterTerms: ...


class BatchAdviser:
    """Prices and chooses plans for `OpenedUnits`. Without an outlook it follows the paper's objective."""

    def __init__(self, risks: Risks, outlook: GridOutlook | None) -> None:
        self.risks, self.structure, self._outlook = risks, risks.structure, outlook
        self._policy = risks.unit_type.policy
        paper_times, self._paper_weights = failure_rule(self._policy, _EDGES)
        self.times = outlook.times if outlook else paper_times
        self.grid = outlook.grid if outlook else AgeGrid.of(risks.unit_type)
        by_component = risks.typical.renewed[np.unique(self.structure.component_of, return_index=True)[1]]
        # The hazard ahead of a typical unit's parts, by component, grid age and time.
        self.hazards = self.grid.hazards(risks.unit_type, by_component, self.times)
        self._tabulated = by_component[self.structure.component_of]
        self._batch_size = max(16, _CELLS // (self.structure.size * len(self.times)))

    def slices(self, count: int) -> list[slice]:
        return [slice(first, first + self._batch_size) for first in range(0, count, self._batch_size)]

    def batch(self, returns: OpenedUnits) -> tuple[UnitBatch, Floats]:
        """Tabulate these units. The second result is what `UnitBatch.totals` leaves out of each total."""
        structure = self.structure
        discarded = structure.renewed(returns.failed)
        ages = np.where(discarded, 0.0, returns.ages)
        places = self.grid.places(ages, structure.component_of)
        if self._outlook:
            own, excess = returns.multipliers or self.risks.typical, None
            if returns.multipliers and (worse_by := own.excess(discarded)).any():
                excess = places.read(self.hazards) * (worse_by / self._tabulated)[..., None]
            constants, weights, renewal = self._outlook.later_terms(
                structure, places, returns.service, self.risks.relative_hazard(own), excess
            )
        else:
            cost, renewal = self._policy.logistic_cost, unused_life(self.risks, ages, discarded)
            constants = np.full(len(ages), cost)
            weights = cost * within_service(self.times, self._paper_weights, returns.service)
        own_costs = structure.prices + structure.own_step_costs + renewal
        hazards = self._table(ages, places, returns.multipliers)
        return UnitBatch.of(hazards, returns.failed, own_costs, weights), constants

    def _table(self, ages: Floats, places: Places, multipliers: Multipliers | None) -> ReliabilityTable:
        kept, new = places.read(self.hazards), self.hazards[self.structure.component_of, 0]
        if multipliers:
            kept = np.minimum(kept * (multipliers.kept / self._tabulated)[..., None], CERTAIN_HAZARD)
            new = np.minimum(new * (multipliers.renewed / self._tabulated)[..., None], CERTAIN_HAZARD)
        # The floor is a hard limit, so its hazard is not read from the grid.
        exact = self.risks.piece_hazards(
            ages, multipliers.kept if multipliers else self._tabulated, self.times[-1:]
        )
        kept[..., -1:] = np.minimum(exact, CERTAIN_HAZARD)
        return ReliabilityTable(self.risks, self.times, kept, new)

    def advise(self, returns: OpenedUnits, report: Callable[[int], None]) -> Advised:
        """Choose each unit's plan. `report` is told how many are done, and may cancel."""
        floor = least_passing(self._policy)
        advised = Advised(np.empty_like(returns.failed), np.empty(len(returns.failed)))
        for units in self.slices(len(returns.failed)):
            report(units.start)
            batch, _ = self.batch(returns.only(units))
            advised.plans[units], advised.floor_prices[units] = best_plans(batch, floor)
        return advised

    def reliability(self, ages: Floats, plans: Flags) -> Floats:
        """Give the chance of lasting, by unit and time, of typical units repaired to these ages."""
        result = np.empty((len(ages), len(self.times)))
        pieces_out = self.structure.taken_out(plans).sum(axis=1)
        for units in self.slices(len(ages)):
            hazards = self.grid.places(ages[units], self.structure.component_of).read(self.hazards)
            result[units] = self.risks.chances(hazards, pieces_out[units], self.times)
        return result

    def price(self, returns: OpenedUnits, plans: Flags) -> Priced:
        priced = Priced(np.empty(len(plans)), np.empty(len(plans)))
        for units in self.slices(len(plans)):
            batch, constants = self.batch(returns.only(units))
            reliability = batch.hazards.reliability(plans[units, None])
            priced.total[units] = constants + batch.totals(plans[units, None], reliability)[:, 0]
            priced.reliability[units] = reliability[:, 0, -1]
        return priced

    def best_chances(self, returns: OpenedUnits) -> Floats:
        """Give the greatest chance of lasting the floor's period that a repair of each unit can reach."""
        best = np.empty(len(returns.failed))
        for units in self.slices(len(best)):
            batch, _ = self.batch(returns.only(units))
            plans = batch.most_reliable_plans()
            best[units] = batch.floor_chances(plans)
            for row in self.structure.assemblies.tolist():
                swapped = plans | (self.structure.leaders == self.structure.leaders[row])
                gains = (chances := batch.floor_chances(swapped)) > best[units]
                plans = np.where(gains[:, None], swapped, plans)
                best[units] = np.maximum(chances, best[units])
        return best
