"""Remembers the score of every plan that a search has tried, so that none is scored twice."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.cost_tables import CostTables, tie_broken
from oppmaint_core.arrays import Flags, Floats, Indices

_SMALLEST = 1e-300
# Between batches of this many plans, a search can be cancelled.
_BATCH = 128


class SearchScores(NamedTuple):
    """Holds what the search knows of some plans, with one entry for each plan."""

    total: Floats
    labour: Floats
    # ln(reliability / floor): negative below the floor, and additive over the parts of a series unit.
    margin: Floats

    @property
    def fitness(self) -> Floats:
        """Give the total, or infinity below the floor, so that lower is better."""
        return np.where(self.margin >= 0, self.total, np.inf)


def best_first(totals: Floats, margins: Floats) -> Indices:
    """Order the plans that meet the floor by cost, and then the others by how near they come."""
    return np.lexsort((totals, -np.minimum(margins, 0)))


class Scoreboard:
    """Scores plans, none of them twice, and keeps the best that meets the floor."""

    def __init__(self, tables: CostTables, floor: float, report: Callable[[], None]) -> None:
        self.tables, self._floor, self._report = tables, floor, report
        self.best, self.best_total = tables.forced, np.inf
        self._rows: dict[bytes, int] = {}
        self._scores = np.empty((len(SearchScores._fields), 1024))

    def __len__(self) -> int:
        return len(self._rows)

    def scores(self, plans: Flags) -> SearchScores:
        packed, known, rows = np.packbits(plans, axis=1), len(self), self._rows
        keys = packed.view(f"V{packed.shape[1]}").ravel().tolist()
        found = np.array([rows.setdefault(key, len(rows)) for key in keys], dtype=np.intp)
        if len(rows) > known:
            position = np.empty(len(rows) - known, dtype=np.intp)
            fresh = np.flatnonzero(found >= known)
            position[found[fresh] - known] = fresh
            for start in range(0, len(position), _BATCH):
                self._score(plans[position[start : start + _BATCH]], known + start)
                self._report()
        return SearchScores(*self._scores[:, found])

    def _score(self, plans: Flags, first_row: int) -> None:
        whole = self.tables.whole(plans)
        costs = self.tables.score(whole)
        scores = SearchScores(
            tie_broken(self.tables.unit_type.policy, costs.total, (whole & ~self.tables.forced).sum(axis=1)),
            costs.labour,
            np.log(np.maximum(costs.reliability, _SMALLEST) / max(self._floor, _SMALLEST)),
        )
        if len(self) > self._scores.shape[1]:
            self._scores = np.pad(self._scores, ((0, 0), (0, len(self))))
        self._scores[:, first_row : first_row + len(plans)] = scores
        fitness = scores.fitness
        if fitness.min() < self.best_total:
            self.best, self.best_total = plans[fitness.argmin()], fitness.min()
