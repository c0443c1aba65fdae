"""How a simulated unit fails, and what a repair of it costs.

This shares no code with the solver, so that the simulation is an independent check of it.
Arrays have a row for each piece and a column for each unit.
"""

import numpy as np

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.pieces import as_pieces
from oppmaint_core.model.structure import removal_order
from oppmaint_core.model.unit_type import UnitType


class Assembly:
    def __init__(self, unit_type: UnitType) -> None:
        by_piece = as_pieces(unit_type)
        pieces, row_of = by_piece.components, {name: row for row, name in enumerate(by_piece.ids)}
        self.size = len(pieces)
        # For each piece, the position of its component in the type.
        self.owners = np.repeat(range(len(unit_type.components)), [c.quantity for c in unit_type.components])
        self._prices = np.array([piece.cost for piece in pieces])
        self._access_costs = np.array([piece.access_cost for piece in pieces])
        # Each piece that comes out also goes back in.
        self._labour = 2 * unit_type.policy.labour_rate * np.array([p.disassembly_hours for p in pieces])
        self._sets = [[row_of[n] for n in c.piece_ids] for c in unit_type.components if c.replace_together]
        # The rows of each redundancy group, and how many of them it needs.
        self.groups = [(np.array([row_of[n] for n in g.components]), g.needed) for g in by_piece.redundancy]
        # [i, j] is 1 when piece i comes out to reach piece j.
        self._in_the_way = np.eye(self.size)
        for name in removal_order(by_piece):
            for earlier in pieces[row_of[name]].remove_first:
                self._in_the_way[self._in_the_way[:, row_of[earlier]] > 0, row_of[name]] = 1

    def days_to_failure(self, days_left: Floats) -> Floats:
        """Say how long each unit runs. A group lasts as long as the weakest of its `needed` strongest."""
        lasting = days_left.copy() if self.groups else days_left
        for rows, needed in self.groups:
            lasting[rows] = np.sort(days_left[rows], axis=0)[-needed]
        return np.asarray(lasting.min(axis=0))

    def chance_of_working(self, chances: Floats) -> Floats:
        """Give each unit's chance of working from the chances of its pieces."""
        factors = chances.copy()
        for rows, needed in self.groups:
            # Row k is the chance that exactly k of the members so far work.
            exactly = np.zeros((len(rows) + 1, chances.shape[1]))
            exactly[0] = 1
            for chance in chances[rows]:
                exactly = exactly * (1 - chance) + np.roll(exactly, 1, axis=0) * chance
            factors[rows] = 1
            factors[rows[0]] = exactly[needed:].sum(axis=0)
        return np.asarray(factors.prod(axis=0))

    def with_whole_sets(self, renewed: Flags) -> Flags:
        """Add the rest of each matched set of which a piece is renewed."""
        whole = renewed.copy()
        for rows in self._sets:
            whole[rows] = renewed[rows].any(axis=0)
        return whole

    def parts_and_labour(self, renewed: Flags) -> tuple[Floats, Floats]:
        """Price each unit's repair. What is used up in reaching a piece counts among the parts."""
        taken_out = self._in_the_way @ renewed > 0
        return self._prices @ renewed + self._access_costs @ taken_out, self._labour @ taken_out
