"""A local search on one plan. Its moves change one piece or a whole branch, and are also tried in sets.

The floor is handled by Lagrangian relaxation: `_shadow_price` turns reliability into money, which ranks the
moves.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.scoreboard import Scoreboard, best_first
from oppmaint_core.arrays import Flags, Floats

_MOVES_COMBINED = 24
_COMBINATIONS_TRIED = 16
_WIDEST_FRONT = 256
_NO_GAIN = 1e-15


class _Moves(NamedTuple):
    """Holds changes to one plan. A row of `flips` marks the pieces whose choice a move reverses."""

    flips: Flags
    cost: Floats
    labour: Floats
    # How much each move adds to the margin, which is ln(reliability / floor).
    gain: Floats
    # The plan's own margin, and the shadow price of one more unit of it.
    margin: float
    price: float

    @property
    def regret(self) -> Floats:
        """Give each move's reduced cost: its cost less the worth of its gain. It is negative if it pays."""
        return self.cost - self.price * self.gain


class Polisher:
    def __init__(self, board: Scoreboard) -> None:
        self._board, tables = board, board.tables
        structure, self._candidates = tables.structure, tables.candidates
        self._own_labour = (structure.step_labour * ~structure.gates)[tables.candidates]
        self._singles = np.eye(len(tables.forced), dtype=bool)[tables.candidates]
        optional = structure.gates & ~structure.taken_out(tables.forced)
        self._gates_to = structure.paths[:, optional].astype(np.float32)
        # For each gate that a plan may leave shut, the candidates that lie behind it.
        self._branches = structure.paths.T[optional] & tables.candidates
        self._visited: set[bytes] = set()

    def polish(self, plan: Flags, held: Flags | None = None) -> Flags:
        """Improve `plan` without changing `held`, until no move helps or it meets a plan seen before."""
        while (key := plan.tobytes() + (b"" if held is None else held.tobytes())) not in self._visited:
            self._visited.add(key)
            flips = self._flips(plan)
            moves = self._moves(plan, flips if held is None else flips[~(flips & held).any(axis=1)])
            options = plan ^ np.concatenate((self._combinations(plan, moves), moves.flips))
            scores = self._board.scores(np.vstack((plan, options)))
            if step := best_first(scores.total, scores.margin)[0]:
                plan = options[step - 1]
        return plan

    def escapes(self, plan: Flags) -> Flags:
        """List the moves from `plan`, those nearest to paying first."""
        moves = self._moves(plan, self._flips(plan))
        return moves.flips[np.argsort(moves.regret / np.maximum(np.abs(moves.gain), _NO_GAIN))]

    def _moves(self, plan: Flags, flips: Flags) -> _Moves:
        total, labour, margin = self._board.scores(np.vstack((plan, plan ^ flips)))
        cost, gain = total[1:] - total[0], margin[1:] - margin[0]
        return _Moves(
            flips, cost, labour[1:] - labour[0], gain, margin[0], _shadow_price(cost, gain, margin[0])
        )

    def _opened(self, plans: Flags) -> Flags:
        return plans.astype(np.float32) @ self._gates_to > 0

    def _flips(self, plan: Flags) -> Flags:
        """List the moves: reverse one choice, shut a branch, or open a path and renew all that then pays."""
        singles = self._moves(plan, self._singles)
        pays = np.zeros_like(plan)
        pays[self._candidates] = singles.regret - singles.labour + self._own_labour < 0
        shut = self._gates_to * ~self._opened(plan)
        pays &= ~plan & shut.any(axis=1)
        # [i, j]: j needs no shut gate that i does not need too.
        along = np.zeros((pays.sum(), len(plan)), dtype=bool)
        along[:, pays] = (1 - shut[pays]) @ shut[pays].T == 0
        flips = np.concatenate((self._branches & plan, self._branches & pays, along))
        distinct = {row.tobytes(): row for row in flips[flips.sum(axis=1) > 1]}
        return np.vstack((self._singles, *distinct.values()))

    def _combinations(self, plan: Flags, moves: _Moves) -> Flags:
        """Give sets of moves worth scoring: the clear gains together, and the best trades among the rest."""
        order = np.argsort(moves.regret)
        gains = np.logical_or.accumulate(moves.flips[order[: np.count_nonzero(moves.regret < 0)]])
        core = order[:_MOVES_COMBINED]
        flips = moves.flips[core]
        chosen = _knapsack(moves.cost[core], moves.gain[core], self._clashes(plan, flips), moves)
        return np.concatenate((gains, chosen @ flips))

    def _clashes(self, plan: Flags, flips: Flags) -> Flags:
        """Mark the pairs of moves that reverse the same part, or where one shuts a gate the other needs."""
        blocked = self._opened(flips & ~plan) @ (self._opened(plan) & ~self._opened(plan ^ flips)).T
        return np.asarray(flips @ flips.T | blocked | blocked.T)


def _knapsack(cost: Floats, gain: Floats, clashes: Flags, moves: _Moves) -> Flags:
    """Find the cheapest sets of these moves that meet the floor, taking their effects as additive.

    This knapsack problem is solved by dynamic programming on the Pareto front (Nemhauser-Ullmann), which is
    cut short if it grows too wide.
    """
    bits = 1 << np.arange(len(cost))
    sets, costs, margins = np.zeros(1, dtype=bits.dtype), np.zeros(1), np.array([moves.margin])
    for move, rivals in enumerate(clashes @ bits):
        fits = sets & rivals == 0
        sets = np.concatenate((sets, sets[fits] | bits[move]))
        costs = np.concatenate((costs, costs[fits] + cost[move]))
        margins = np.concatenate((margins, margins[fits] + gain[move]))
        if len(sets) > _WIDEST_FRONT:
            # Keep only sets that none beats on both cost and margin.
            by_cost = np.argsort(costs)
            front = by_cost[margins[by_cost] >= np.maximum.accumulate(margins[by_cost])]
            front = front[np.argsort(costs[front] - moves.price * margins[front])[: _WIDEST_FRONT // 2]]
            sets, costs, margins = sets[front], costs[front], margins[front]
    return np.asarray(sets[best_first(costs, margins)[:_COMBINATIONS_TRIED], None] & bits > 0)


def _shadow_price(cost: Floats, gain: Floats, margin: float) -> float:
    """Find the least price for reliability at which the moves that then pay would reach the floor."""
    shortfall = -(margin + gain[cost < 0].sum())
    trades = (np.sign(cost) == np.sign(gain)) & (np.abs(gain) > _NO_GAIN)
    if shortfall <= 0 or not trades.any():
        return 0.0
    prices = cost[trades] / gain[trades]
    order = np.argsort(prices)
    reached = np.searchsorted(np.abs(gain[trades])[order].cumsum(), shortfall)
    return float(prices[order[min(reached, len(order) - 1)]])
