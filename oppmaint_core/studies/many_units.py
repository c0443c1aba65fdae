"""The solver's enumeration, for many units of a small type at once. It gives the solver's plans.

R_sys is a product over the two halves of a unit, so the failure costs of all its plans are one product of
two short tables.
"""

from collections.abc import Callable

import numpy as np

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.schema import MAX_DAYS
from oppmaint_core.solver.cost_tables import CostTables, failure_rule, tie_broken, waste_of_each
from oppmaint_core.solver.quadrature import refined
from oppmaint_core.solver.reliability import Group, at_least

# Past these sizes the solver, which skips parts that are no better new, is as quick one unit at a time.
_MOST_COMPONENTS = 15
_LARGEST_GROUP = 6
# Numbers in the tables of one batch: few enough to stay in the processor's cache.
_CELLS = 100_000
_QUADRATURE_TOLERANCE = 1e-6


def solvable_together(unit_type: UnitType) -> bool:
    small_groups = all(len(group.components) <= _LARGEST_GROUP for group in unit_type.redundancy)
    return small_groups and len(unit_type.components) <= _MOST_COMPONENTS


def _every_choice(size: int) -> Flags:
    """Row i is i in binary, highest digit first."""
    return np.asarray((np.arange(2**size)[:, None] >> np.arange(size)[::-1]) & 1, dtype=bool)


class ManyUnitSolver:
    """Arguments and results have a row for each component and a column for each unit."""

    def __init__(self, unit_type: UnitType) -> None:
        self._unit_type = unit_type
        # A new unit's tables hold all that does not depend on the ages.
        tables = CostTables(unit_type, UnitState(ages=dict.fromkeys(unit_type.ids, 0.0)))
        self._lifetimes, self._floor = tables.lifetimes, tables.floor
        edges = refined(np.array([0, 0.5, 1]), self._curves_to_expect, _QUADRATURE_TOLERANCE)
        self._times, self._weights = failure_rule(unit_type.policy, edges)
        self._new = np.exp(-tables.reliability_table(self._times).new)

        in_series = [Group(np.array([row]), 1) for row in np.flatnonzero(tables.hazards.in_series)]
        self._halves: tuple[list[Group], list[Group]] = ([], [])
        for group in (*tables.hazards.groups, *in_series):
            min(self._halves, key=lambda half: sum(len(each.rows) for each in half)).append(group)
        self._left, self._right = (self._plans_of(half) for half in self._halves)
        self._plans = (self._left[:, None] | self._right).reshape(-1, self._lifetimes.size)
        scores = tables.score(self._plans)
        self._certain_costs = scores.parts + scores.labour + unit_type.policy.logistic_cost
        self._counts = self._plans.sum(axis=1).astype(float)
        cells_each = len(self._plans) + (len(self._left) + len(self._right)) * len(self._times)
        self._batch = max(1, _CELLS // cells_each)

    def _curves_to_expect(self, shares: Floats) -> Floats:
        """One rule must serve all ages: new parts, old ones, and ones that wear out within the horizon."""
        horizon, size = self._unit_type.policy.horizon_days, self._lifetimes.size
        marks = self._lifetimes.age_at_hazard(np.tile((0, 0.01, 0.1, 10, 1.0), (size, 1)))
        ages = np.hstack((marks, marks[:, -1:] - np.linspace(0, horizon, 24))).clip(0, MAX_DAYS)
        return np.exp(-self._lifetimes.hazard_ahead(ages.ravel(), shares * horizon))

    def _plans_of(self, half: list[Group]) -> Flags:
        rows = [row for group in half for row in group.rows]
        plans = np.zeros((2 ** len(rows), self._lifetimes.size), dtype=bool)
        plans[:, rows] = _every_choice(len(rows))
        return plans

    def best_plans(self, ages: Floats, failed: Flags, report: Callable[[int], None]) -> Flags:
        """All the parts that each unit has renewed. Failed parts have age 0."""
        waste = np.where(failed, 0.0, waste_of_each(self._unit_type, self._lifetimes, ages))
        chosen = np.empty(ages.shape[1], dtype=np.intp)
        for first in range(0, len(chosen), self._batch):
            report(first)
            batch = slice(first, first + self._batch)
            chosen[batch] = self._ranks(ages[:, batch], failed[:, batch], waste[:, batch]).argmin(axis=1)
        return self._plans[chosen].T

    def _ranks(self, ages: Floats, failed: Flags, waste: Floats) -> Floats:
        """For each unit and plan, the total; infinite where the plan may not be chosen."""
        policy, units = self._unit_type.policy, ages.shape[1]
        kept = np.exp(-self._lifetimes.hazard_ahead(ages.ravel(), self._times)).reshape(*ages.shape, -1)
        left, right = (self._reliability(half, kept) for half in self._halves)
        totals = (left * (-policy.logistic_cost * self._weights)) @ right.swapaxes(1, 2)
        totals += (self._left @ waste).T[:, :, None]
        totals += (self._right @ waste).T[:, None, :]
        ranks = tie_broken(policy, totals.reshape(units, -1) + self._certain_costs, self._counts)

        # A half-plan must renew every failed part of its half. Its last row renews the whole half.
        left_ok, right_ok = (~((half[-1] & ~half) @ failed).T for half in (self._left, self._right))
        allowed = (left_ok[:, :, None] & right_ok[:, None, :]).reshape(units, -1)
        meets_floor = (left[:, :, -1, None] * right[:, None, :, -1] >= self._floor).reshape(
            units, -1
        ) & allowed
        return np.where(np.where(meets_floor.any(axis=1, keepdims=True), meets_floor, allowed), ranks, np.inf)

    def _reliability(self, half: list[Group], kept: Floats) -> Floats:
        """By unit, half-plan and time."""
        _, units, times = kept.shape
        table = np.ones((units, 1, times))
        for rows, needed in half:
            renewed = _every_choice(len(rows)).T[:, None, :, None]
            working = np.where(renewed, self._new[rows, None, None], kept[rows, :, None])
            factor = at_least(needed, working) if len(rows) > 1 else working[0]
            table = (table[:, :, None] * factor[:, None]).reshape(units, -1, times)
        return table
