"""The repair rules that the simulation compares."""

from collections.abc import Callable
from itertools import compress

import numpy as np

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.solver.cost_tables import CostTables
from oppmaint_core.solver.search import quickest, solve
from oppmaint_core.studies.many_units import ManyUnitSolver, solvable_together
from oppmaint_core.studies.simulation import Rule


def corrective_rule(ages: Floats, failed: Flags, report: Callable[[int], None]) -> Flags:
    return failed


def age_limits(unit_type: UnitType, share: float, wearing_shape: float) -> Floats:
    """`share` of the typical life of each part that wears more steeply than `wearing_shape`; else infinite.

    For a Weibull these are the scale and the shape. Other families are read off the same plot: the age
    at which the cumulative hazard is 1, and its slope on the way there.
    """
    lifetimes = LifetimeSet([component.lifetime for component in unit_type.components])
    young, typical = lifetimes.age_at_hazard(np.tile((0.1, 1.0), (lifetimes.size, 1))).T
    wearing = np.log(10) > (wearing_shape + 1e-9) * np.log(typical / young)
    return np.where(wearing, share * typical, np.inf)


def threshold_rule(limits: Floats) -> Rule:
    """Also renews each part that has reached its age limit."""
    return lambda ages, failed, report: failed | (ages >= limits[:, None])


def opportunistic_rule(unit_type: UnitType) -> Rule:
    """The plan that the bench recommends."""
    if solvable_together(unit_type):
        return ManyUnitSolver(unit_type).best_plans

    def solved(state: UnitState, report: Callable[[int], None], done: int) -> Flags:
        tables = CostTables(unit_type, state)
        return solve(tables, quickest(tables), progress=lambda *_: report(done)).plan

    def one_at_a_time(ages: Floats, failed: Flags, report: Callable[[int], None]) -> Flags:
        ids, renewed = unit_type.ids, np.empty_like(failed)
        for unit in range(failed.shape[1]):
            state = UnitState(
                ages=dict(zip(ids, ages[:, unit].tolist(), strict=True)),
                failed=frozenset(compress(ids, failed[:, unit])),
            )
            renewed[:, unit] = solved(state, report, unit)
        return renewed

    return one_at_a_time
