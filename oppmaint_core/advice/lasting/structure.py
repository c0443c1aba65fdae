"""A unit type as arrays with an entry for each piece, so that many plans are handled by matrix products.

A plan is a row of flags that marks the parts to order. Ordering an assembly renews all that is inside it, so
any flag within a flagged assembly is idle: `ordered` clears those, and `renewed` sets them all.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.pieces import matched_sets, piece_links, pieces_of
from oppmaint_core.model.structure import removal_order
from oppmaint_core.model.unit_type import UnitType


class RedundantRows(NamedTuple):
    """A redundancy group works while `needed` of the pieces in `rows` do."""

    rows: Indices
    needed: int


class UnitStructure:
    """Rows follow `unit_type.piece_ids`. Methods take plans with the pieces on the last axis.

    An assembly among the `mended` pieces goes back in with its old contents, so here it holds nothing.
    """

    def __init__(self, unit_type: UnitType, mended: Collection[str] = ()) -> None:
        self.unit_type, self.ids, self.pieces = unit_type, unit_type.piece_ids, pieces_of(unit_type)
        components = [piece.component for piece in self.pieces]
        self.size = len(components)
        quantities = [component.quantity for component in unit_type.components]
        # For each piece, its component's place in the type.
        self.component_of = np.repeat(np.arange(len(quantities)), quantities)
        self._rows = {name: [row] for row, name in enumerate(self.ids)}
        for component in unit_type.components:
            self._rows[component.id] = [self._rows[name][0] for name in component.piece_ids]

        self.prices = np.array([component.cost for component in components])
        self.access_costs = np.array([component.access_cost for component in components])
        self.hours = np.array([component.disassembly_hours for component in components])
        # The cost of taking each piece out and putting it back.
        self.step_labour = 2 * unit_type.policy.labour_rate * self.hours
        self.never_fails = np.array([component.never_fails for component in components])

        self.groups = [RedundantRows(self.rows_of(g.components), g.needed) for g in unit_type.redundancy]
        self.in_series = np.ones(self.size, dtype=bool)
        for group in self.groups:
            self.in_series[group.rows] = False
        self._find_matched_sets()
        self._find_assemblies(mended)
        self._find_gates()

    def _find_matched_sets(self) -> None:
        # The first piece of a matched set leads it. Any other piece leads itself.
        self.leaders = np.arange(self.size)
        for members in matched_sets(self.unit_type):
            self.leaders[self.rows_of(members)] = self._rows[members[0]][0]
        self.leads: Flags = self.leaders == np.arange(self.size)
        self.has_matched_sets = not self.leads.all()
        self._set_starts, self._set_of = np.unique(self.leaders, return_inverse=True)

    def _find_assemblies(self, mended: Collection[str]) -> None:
        nesting = self.unit_type.nesting()
        names = nesting.assemblies.difference(mended)
        # Inner assemblies come before those that hold them.
        ordered = sorted(names, key=lambda name: (-len(nesting.around(name)), self._rows[name]))
        self.assemblies = self.rows_of(ordered)
        self.is_assembly = self.flags(names)
        # [a, i] is true where piece i lies inside the a-th of `assemblies`, at any depth.
        self.holds = np.zeros((len(ordered), self.size), dtype=bool)
        numbers = {name: number for number, name in enumerate(ordered)}
        for piece in nesting.holders:
            around = [numbers[name] for name in nesting.around(piece) if name in numbers]
            self.holds[around, self._rows[piece][0]] = True
        self._holds = self.holds.astype(np.float32)
        # What each piece is worth without its contents, so that no part's worth is counted twice.
        self.bare_prices = self.prices.copy()
        for row, inside in zip(self.assemblies.tolist(), self.holds, strict=True):
            self.bare_prices[row] = max(self.prices[row] - inside @ self.bare_prices, 0)

    def _find_gates(self) -> None:
        """A gate is a piece that stands in the way of others. Any other comes out only to be replaced."""
        self._removal_order = self.rows_of(removal_order(self.unit_type))
        # [i, j] is true where piece j comes out to reach piece i. Each piece is on its own path.
        self.paths = np.eye(self.size, dtype=bool)
        links, known = piece_links(self.unit_type), dict[tuple[str, ...], Flags]()
        for row in self._removal_order.tolist():
            if earlier := links[self.ids[row]]:
                if earlier not in known:
                    known[earlier] = np.asarray(self.paths[self.rows_of(earlier)].any(axis=0))
                self.paths[row] |= known[earlier]
        self.gates = self.paths.sum(axis=0) > 1
        self.gates_to = self.paths[:, self.gates].astype(np.float32)
        step_costs = self.step_labour + self.access_costs
        self.gate_costs: Floats = step_costs[self.gates]
        # What it costs to take out a piece that is no gate.
        self.own_step_costs: Floats = step_costs * ~self.gates

    def rows_of(self, names: Iterable[str]) -> Indices:
        """Give the rows of these pieces. A component's id stands for all of its pieces."""
        return np.array([row for name in names for row in self._rows[name]], dtype=np.intp)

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

    def contents(self, plans: Flags) -> Flags:
        """Mark all that is inside the assemblies which each plan swaps."""
        # One flat product is several times quicker than a stack of small ones, and with a single assembly
        # `dot` is quicker than `@`.
        swaps = plans.reshape(-1, self.size)[:, self.assemblies].astype(np.float32)
        return np.asarray(np.dot(swaps, self._holds) > 0).reshape(plans.shape)

    def ordered(self, plans: Flags) -> Flags:
        """Mark the parts that are paid for and fitted. None of them is inside another."""
        return plans & ~self.contents(plans) if len(self.assemblies) else plans

    def renewed(self, plans: Flags) -> Flags:
        """Mark every piece that the plan renews, on its own or with its assembly."""
        return plans | self.contents(plans) if len(self.assemblies) else plans

    def with_contents_added(self, values: Floats) -> Floats:
        """Add to each assembly's value those of all the pieces inside it."""
        if not len(self.assemblies):
            return values
        summed = values.copy()
        summed[..., self.assemblies] += values @ self.holds.T
        return summed

    def gates_opened(self, ordered: Flags) -> Flags:
        """Tell which of the gates come out to fit the `ordered` parts."""
        return ordered.astype(np.float32) @ self.gates_to > 0

    def taken_out(self, plans: Flags) -> Flags:
        """Tell which pieces come out under each plan. The parts of a swapped assembly stay in it."""
        out = self.ordered(plans).copy()
        out[..., self.gates] = self.gates_opened(out)
        return out

    def parts_and_labour(self, plans: Flags) -> tuple[Floats, Floats]:
        """Price each plan. What is used up in reaching a piece counts among the parts."""
        out = self.taken_out(plans)
        return self.ordered(plans) @ self.prices + out @ self.access_costs, out @ self.step_labour

    def cash(self, plans: Flags) -> Floats:
        return np.asarray(np.add(*self.parts_and_labour(plans)))

    def disassembly_order(self, plan: Flags) -> Indices:
        """List the rows that come out under one plan, in an order in which the unit can be taken apart."""
        return np.asarray(self._removal_order[self.taken_out(plan)[self._removal_order]])

    def days_to_failure(self, days_left: Floats) -> Floats:
        """Give how long units last whose pieces, on the last axis, have these days of life left."""
        lasting = days_left[..., self.in_series].min(axis=-1, initial=np.inf)
        for rows, needed in self.groups:
            lasting = np.minimum(lasting, np.sort(days_left[..., rows], axis=-1)[..., -needed])
        return np.asarray(lasting)
