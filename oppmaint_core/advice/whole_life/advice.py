"""The entry points for either objective: price the unit on the bench, or advise many simulated units."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.risks import Multipliers, Risks
from oppmaint_core.advice.lasting.service_left import days_until_service_ends, possible_service, retirement_of
from oppmaint_core.advice.many_units.adviser import BatchAdviser, OpenedUnits, Priced
from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.whole_life.cache import prepare
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.progress import Progress, no_progress

__all__ = ["Arrivals", "ManyUnits", "Priced", "cost_tables", "prepare"]

_SERVICE_QUANTILES = 8


def cost_tables(unit_type: UnitType, state: UnitState, progress: Progress = no_progress) -> CostTables:
    """Build the solver's cost tables for one unit. A whole-life type is prepared first, if need be."""
    if unit_type.policy.objective == "whole_life":
        state.check(unit_type)  # so that bad input is reported before the slow preparation
    return CostTables(unit_type, state, prepare(unit_type, progress))


class Arrivals(NamedTuple):
    """Holds units that await a decision. Tables have a row for each piece and a column for each unit.

    A field that is None gets the value that the bench assumes for a unit with no records.
    """

    ages: Floats
    failed: Flags
    # The most service that each unit has left. Only whole-life advice heeds it.
    days_left: Floats | None = None
    # How many days from today each unit arrives, and how long it has been in service by then.
    days_ahead: Floats | None = None
    running_days: Floats | None = None
    multipliers: Multipliers | None = None


class ManyUnits:
    """Advises many units at once, for simulations. Plans have a row for each piece too."""

    def __init__(self, unit_type: UnitType, progress: Progress = no_progress) -> None:
        self.risks = Risks(unit_type)
        self._policy = unit_type.policy
        self._adviser = BatchAdviser(self.risks, prepare(unit_type, progress))
        self._retirement = retirement_of(unit_type)

    def best_plans(self, arrivals: Arrivals, report: Callable[[int], None] = lambda done: None) -> Flags:
        """Give each unit the bench's plan, or one nearly as cheap."""
        return self._adviser.advise(self._opened(arrivals), report).plans.T

    def totals(self, arrivals: Arrivals, plans: Flags) -> Priced:
        """Price one plan for each unit, as the bench would."""
        return self._adviser.price(self._opened(arrivals), np.ascontiguousarray(plans.T))

    def best_chances(self, arrivals: Arrivals) -> Floats:
        """Give the greatest chance of lasting the floor's period that a repair of each unit can reach."""
        return self._adviser.best_chances(self._opened(arrivals))

    def _opened(self, arrivals: Arrivals) -> OpenedUnits:
        ages, failed = np.ascontiguousarray(arrivals.ages.T), np.ascontiguousarray(arrivals.failed.T)
        running = ages.max(axis=1) if arrivals.running_days is None else arrivals.running_days
        most = np.full(len(ages), days_until_service_ends(self._policy))
        if arrivals.days_ahead is not None:
            most -= arrivals.days_ahead
        if arrivals.days_left is not None and self._policy.objective == "whole_life":
            most = np.minimum(most, arrivals.days_left)
        service = np.minimum(possible_service(self._retirement, running, _SERVICE_QUANTILES), most[:, None])

        multipliers = None
        if arrivals.multipliers:
            multipliers = Multipliers(*(each.T for each in arrivals.multipliers))
        elif self.risks.unit_type.fleet:
            multipliers = Multipliers(*(np.broadcast_to(each, ages.shape) for each in self.risks.typical))
        return OpenedUnits(ages, failed, service, multipliers)
