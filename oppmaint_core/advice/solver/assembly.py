"""A unit type as arrays with a row for each piece: all that does not depend on one unit's ages."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.model.structure import removal_order
from oppmaint_core.model.unit_type import UnitType


class Group(NamedTuple):
    """A redundancy group works while `needed` of the pieces in `rows` do."""

    rows: Indices
    needed: int


class Assembly:
    """Rows follow `unit_type.piece_ids`. Methods take plans as flags, with the pieces on the last axis."""

    def __init__(self, unit_type: UnitType) -> None:
        self.unit_type, self.ids, self.pieces = unit_type, unit_type.piece_ids, pieces_of(unit_type)
        components = [piece.component for piece in self.pieces]
        self.size = len(components)
        quantities = [component.quantity for component in unit_type.components]
        # For each piece, its component's place in the type.
        self.component_of = np.repeat(np.arange(len(quantities)), quantities)
        self.lifetimes = LifetimeSet([component.predictive for component in components])
        self.prices = np.array([component.cost for component in components])
        self.access_costs = np.array([component.access_cost for component in components])
        self.hours = np.array([component.disassembly_hours for component in components])
        # The cost of taking each piece out and putting it back.
        self.step_labour = 2 * unit_type.policy.labour_rate * self.hours

        # The first piece of a matched set leads it. Any other piece leads itself.
        behind = [piece.number - 1 if piece.component.replace_together else 0 for piece in self.pieces]
        self.leaders = np.arange(self.size) - behind
        self.leads: Flags = self.leaders == np.arange(self.size)
        self.has_matched_sets = any(behind)
        self._set_starts, self._set_of = np.unique(self.leaders, return_inverse=True)

        self._rows = {name: [row] for row, name in enumerate(self.ids)}
        for component in unit_type.components:
            self._rows[component.id] = [self._rows[name][0] for name in component.piece_ids]
        self.groups = [Group(self._rows_of(g.components), g.needed) for g in unit_type.redundancy]
        self.in_series = np.ones(self.size, dtype=bool)
        for group in self.groups:
            self.in_series[group.rows] = False

        self._removal_order = removal_order(unit_type)
        self.paths = self._paths()
        # A gate stands in the way of other pieces. Any other piece comes out only to be replaced.
        self.gates = self.paths.sum(axis=0) > 1
        self.gates_to = self.paths[:, self.gates].astype(np.float32)
        step_costs = self.step_labour + self.access_costs
        self.gate_costs: Floats = step_costs[self.gates]
        # What it costs to take out a piece that is no gate.
        self.own_step_costs: Floats = step_costs * ~self.gates

    def _rows_of(self, names: Iterable[str]) -> Indices:
        return np.array([row for name in names for row in self._rows[name]], dtype=np.intp)

    def _paths(self) -> Flags:
        """Mark [i, j] where piece j comes out to reach piece i. Each piece is on its own path."""
        paths, components = np.eye(self.size, dtype=bool), self.unit_type.by_id()
        for name in self._removal_order:
            if earlier := components[name].remove_first:
                paths[self._rows[name]] |= paths[self._rows_of(earlier)].any(axis=0)
        return paths

    def flags(self, ids: Iterable[str]) -> Flags:
        wanted = set(ids)
        return np.array([name in wanted for name in self.ids])

    def with_mates(self, plans: Flags) -> Flags:
        """Extend each plan to the whole of every matched set of which it marks a piece."""
        if not self.has_matched_sets:
            return plans
        return np.asarray(np.logical_or.reduceat(plans, self._set_starts, axis=-1)[..., self._set_of])

    def summed_by_set(self, values: Floats) -> Floats:
        """Give each piece of a matched set the sum of the whole set's values."""
        if not self.has_matched_sets:
            return values
        return np.asarray(np.add.reduceat(values, self._set_starts, axis=-1)[..., self._set_of])

    def gates_opened(self, plans: Flags) -> Flags:
        """Tell which of the gates each plan takes out."""
        return plans.astype(np.float32) @ self.gates_to > 0

    def taken_out(self, plans: Flags) -> Flags:
        """Tell which pieces come out under each plan, to be replaced or for access."""
        out = plans.copy()
        out[..., self.gates] = self.gates_opened(plans)
        return out

    def cash(self, plans: Flags) -> Floats:
        """Give the parts, access costs and labour of each plan."""
        own = plans @ (self.prices + self.own_step_costs)
        return np.asarray(own + self.gates_opened(plans) @ self.gate_costs)

    def disassembly_order(self, plan: Flags) -> Indices:
        """List the rows that come out under one plan, in an order in which the unit can be taken apart."""
        order = self._rows_of(self._removal_order)
        return np.asarray(order[self.taken_out(plan)[order]])

    def days_to_failure(self, days_left: Floats) -> Floats:
        """Give how long units last whose pieces, on the last axis, have these days of life left."""
        lasting = days_left[..., self.in_series].min(axis=-1, initial=np.inf)
        for rows, needed in self.groups:
            lasting = np.minimum(lasting, np.sort(days_left[..., rows], axis=-1)[..., -needed])
        return np.asarray(lasting)
