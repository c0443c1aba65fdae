"""What the rest of the program uses of the objectives: preparing a type, and pricing one unit or many."""

from collections.abc import Callable

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.whole_life.cache import prepare
from oppmaint_core.advice.whole_life.many_units import BatchAdviser, Priced, Returns
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

__all__ = ["ManyUnits", "Priced", "cost_tables", "prepare"]


def cost_tables(unit_type: UnitType, state: UnitState, progress: Progress = no_progress) -> CostTables:
    """Tabulate one unit under its type's objective, preparing the type first if it needs that."""
    if unit_type.policy.objective == "whole_life":
        state.check(unit_type)  # so that a slip is reported before the wait, not after it
    return CostTables(unit_type, state, prepare(unit_type, progress))


class ManyUnits:
    """Advises many units at once, for simulations. Arrays have a row a piece and a column a unit.

    `days_left` is each unit's service left, up to the policy's `service_years`, which is the default.
    """

    def __init__(self, unit_type: UnitType, progress: Progress = no_progress) -> None:
        self.assembly = Assembly(unit_type)
        self._adviser = BatchAdviser(self.assembly, prepare(unit_type, progress))
        self._service = unit_type.policy.service_years * DAYS_PER_YEAR

    def _returns(self, ages: Floats, failed: Flags, days_left: Floats | None) -> Returns:
        left = np.full(ages.shape[1], self._service) if days_left is None else days_left
        return Returns(np.ascontiguousarray(ages.T), np.ascontiguousarray(failed.T), left)

    def best_plans(
        self,
        ages: Floats,
        failed: Flags,
        report: Callable[[int], None] = lambda done: None,
        *,
        days_left: Floats | None = None,
    ) -> Flags:
        """Mark all the pieces that each unit has renewed: the bench's plan, or one nearly as cheap."""
        return self._adviser.advise(self._returns(ages, failed, days_left), report).plans.T

    def totals(
        self, ages: Floats, failed: Flags, renewed: Flags, *, days_left: Floats | None = None
    ) -> Priced:
        """Price one plan for each unit, as the bench would."""
        return self._adviser.price(self._returns(ages, failed, days_left), np.ascontiguousarray(renewed.T))
