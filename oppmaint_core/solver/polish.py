"""Local improvement of one plan, by moves that take whole disassembly paths and by combinations of them.

A move is a row of flags: the components whose choice it reverses.
"""

from collections.abc import Callable

import numpy as np

from oppmaint_core.model.arrays import Flags, Floats
from oppmaint_core.solver.scoreboard import Marks, Scoreboard

_MOVES_COMBINED = 24
_COMBINATIONS_TRIED = 16
_WIDEST_FRONT = 256


class Polisher:
    def __init__(self, board: Scoreboard, report: Callable[[], None]) -> None:
        tables = board.tables
        self._board, self._report, self._tables = board, report, tables
        self.singles = np.eye(len(tables.forced), dtype=bool)[tables.candidates]
        optional = tables.gates & ~tables.paths[tables.forced].any(axis=0)
        # For each gate that a plan may leave shut, the candidates that cannot be reached without it.
        branches = tables.paths.T[optional] & tables.candidates
        self.branches = np.unique(branches[branches.sum(axis=1) > 1], axis=0)
        self._gates_to = tables.paths[:, optional].astype(np.float32)
        self._visited: set[bytes] = set()

    def is_new(self, plan: Flags) -> bool:
        return plan.tobytes() not in self._visited

    def polish(self, plan: Flags) -> Flags:
        """A plan that none of the moves improves. One below the floor is brought up to it if moves can."""
        while self.is_new(plan):
            self._visited.add(plan.tobytes())
            self._report()
            here = self._board.marks(plan[None])
            moves = np.concatenate((self.singles, self._path_moves(plan, here)))
            after = self._board.marks(plan ^ moves)
            combined = self._combinations(
                plan, moves, after.total - here.total, after.margin - here.margin, here.margin[0]
            )
            options = plan ^ np.concatenate((np.zeros_like(moves[:1]), moves, combined))
            marks = self._board.marks(options)
            plan = options[np.lexsort((marks.total, -np.minimum(marks.margin, 0)))[0]]
        return plan

    def _path_moves(self, plan: Flags, here: Marks) -> Flags:
        """Shut a branch, or open a path and renew all that pays once it is open."""
        tables, after = self._tables, self._board.marks(plan ^ self.singles)
        cost, gain = after.total - here.total, after.margin - here.margin
        price = _price_of_margin(cost, gain, here.margin[0])
        once_open = (
            cost - (after.labour - here.labour) + (tables.step_labour * ~tables.gates)[tables.candidates]
        )
        pays = np.zeros_like(plan)
        pays[tables.candidates] = once_open < price * gain
        pays &= ~plan
        shut = self._gates_to * (plan.astype(np.float32) @ self._gates_to == 0)
        pays &= shut.any(axis=1)
        # [i, j]: j needs no shut gate that i does not need too.
        along = np.zeros((pays.sum(), len(plan)), dtype=bool)
        along[:, pays] = (1 - shut[pays]) @ shut[pays].T == 0
        moves = np.concatenate((self.branches & plan, self.branches & pays, along))
        return moves[moves.sum(axis=1) > 1]

    def _combinations(self, plan: Flags, moves: Flags, cost: Floats, gain: Floats, margin: float) -> Flags:
        """Promising sets of moves, from a knapsack that takes their effects to add up."""
        price = _price_of_margin(cost, gain, margin)
        regret = cost - price * gain
        # The clear gains are taken together, best first; the moves nearest to breaking even are combined.
        order = np.argsort(regret)
        running = np.logical_or.accumulate(moves[order[: np.count_nonzero(regret < 0)]])
        core = order[:_MOVES_COMBINED]
        moves, cost, gain = moves[core], cost[core], gain[core]
        clashes = self._clashes(plan, moves) @ (1 << np.arange(len(core)))
        sets, costs, margins = np.zeros(1, dtype=np.int64), np.zeros(1), np.array([margin])
        for move in range(len(core)):
            fits = sets & clashes[move] == 0
            sets = np.concatenate((sets, sets[fits] | 1 << move))
            costs = np.concatenate((costs, costs[fits] + cost[move]))
            margins = np.concatenate((margins, margins[fits] + gain[move]))
            if len(sets) > _WIDEST_FRONT:
                by_cost = np.argsort(costs)
                front = by_cost[margins[by_cost] >= np.maximum.accumulate(margins[by_cost])]
                front = front[np.argsort(costs[front] - price * margins[front])[: _WIDEST_FRONT // 2]]
                sets, costs, margins = sets[front], costs[front], margins[front]
        best = sets[np.lexsort((costs, -np.minimum(margins, 0)))[:_COMBINATIONS_TRIED]]
        chosen = (best[:, None] >> np.arange(len(core)) & 1).astype(np.float32)
        return np.concatenate((running, chosen @ moves.astype(np.float32) > 0))

    def _clashes(self, plan: Flags, moves: Flags) -> Flags:
        """[m, n]: the two moves reverse the same part, or one shuts a gate that the other needs."""
        flips = moves.astype(np.float32)
        needs = (moves & ~plan).astype(np.float32) @ self._gates_to
        shuts = ((plan ^ moves).astype(np.float32) @ self._gates_to == 0) & (plan @ self._gates_to > 0)
        blocked = needs @ shuts.T
        return flips @ flips.T + blocked + blocked.T > 0


def _price_of_margin(cost: Floats, gain: Floats, margin: float) -> float:
    """The least price for reliability at which the moves that then pay would reach the floor."""
    shortfall = -(margin + gain[cost < 0].sum())
    trades = (np.sign(cost) == np.sign(gain)) & (np.abs(gain) > 1e-15)
    if shortfall <= 0 or not trades.any():
        return 0.0
    prices = cost[trades] / gain[trades]
    order = np.argsort(prices)
    reached = np.searchsorted(np.abs(gain[trades])[order].cumsum(), shortfall)
    return float(prices[order[min(reached, len(order) - 1)]])
