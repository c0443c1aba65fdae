"""The hazards of all lives as sparse matrix products (a design matrix).

Every component has a Weibull hazard here. The log of its cumulative hazard is then linear in the "linear
parameters": the shapes, the log hazards at the reference ages, and the log multipliers.
"""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from oppmaint_core.analysis.fitting.history.tables import History
from oppmaint_core.analysis.fitting.joint.cells import Cells, Suspects
from oppmaint_core.analysis.fitting.joint.groups import RiskGroup
from oppmaint_core.arrays import Floats, Indices

# Ages are told apart to a thousandth of a day. So counted, every age is less than the second figure.
_AGE_STEPS, _MOST_AGE = 1000, 2**27


class Design:
    """A point is a distinct hazard to be worked out. A cell's hazard is the difference of two points."""

    def __init__(
        self,
        history: History,
        cells: Cells,
        suspects: Suspects,
        groups: Sequence[RiskGroup],
        periods: int,
        log_references: Floats,
    ) -> None:
        """`periods` is the number of periods that have a level of their own, which may be 0."""
        self._lives, self._log_references = history.lives, log_references
        self._groups, self._periods = len(groups), periods
        rows = [np.flatnonzero(group.members(history)) for group in groups]
        columns = np.repeat(np.arange(len(groups)), [len(each) for each in rows])
        # This has a row for each life, and a column for each multiplier.
        self.members = _ones(
            np.concatenate([columns[:0], *rows]), columns, (len(history.lives), len(groups) + periods)
        )

        # Lives of one kind have the same hazard at the same age. `_terms` has a row for each kind and period.
        self._period_count = max(periods, 1)
        self._kinds, samples = _distinct(self._classes())
        self._terms = self._terms_of(samples)

        aged = np.flatnonzero(cells.first_age > 0)
        cell, ages = (
            np.append(np.arange(len(cells.life)), aged),
            np.append(cells.last_age, cells.first_age[aged]),
        )
        terms = self._rows(cells.life, cells.period)[cell]
        point, samples = _distinct(terms * _MOST_AGE + (ages * _AGE_STEPS).astype(np.intp))
        # These two turn the linear parameters into log cumulative hazards.
        self.points = self._matrix(terms[samples], ages[samples])
        self.suspects = self._matrix(self._rows(suspects.life, suspects.period), suspects.age)
        # These two turn the points' hazards into those of each cell, and of each stretch of each unit.
        counts = history.lives.count[cells.life]
        counts = np.append(counts, -counts[aged])
        self.to_cells = sparse.coo_array((counts, (cell, point)), (len(cells.life), len(samples)))
        self.to_stretches = sparse.coo_array(
            (counts, (cells.stretch[cell], point)), (cells.stretches, len(samples))
        )
        self.from_stretches = self.to_stretches.T

    def _classes(self) -> Indices:
        """Give the lives of one component that are in the same groups the same number."""
        # Two different sets of groups all but never have the same sum of random numbers.
        marks = self.members @ np.random.default_rng(0).random(self._groups + self._periods)
        return np.unique(marks, return_inverse=True)[1] * len(self._log_references) + self._lives.component

    def _rows(self, life: Indices, period: Indices) -> Indices:
        return self._kinds[life] * self._period_count + period

    def _terms_of(self, lives: Indices) -> sparse.csr_array:
        """Mark the parameters that concern each of these lives in each period. Its shape comes first."""
        life, rows = np.repeat(lives, self._period_count), np.arange(len(lives) * self._period_count)
        own = _ones(rows, self._lives.component[life], (len(life), len(self._log_references)))
        multipliers = self.members[life]
        if self._periods:
            shape = len(life), self._groups + self._periods
            multipliers = multipliers + _ones(rows, self._groups + rows % self._periods, shape)
        return sparse.csr_array(sparse.hstack((own, own, multipliers))).sorted_indices()

    def _matrix(self, rows: Indices, ages: Floats) -> sparse.csr_array:
        matrix = self._terms[rows]
        shapes = matrix.indptr[:-1]
        matrix.data[shapes] = np.log(ages) - self._log_references[matrix.indices[shapes]]
        return matrix


def _distinct(keys: Indices) -> tuple[Indices, Indices]:
    """Number the distinct keys. Give each key's number, and for each number a place where it occurs."""
    values, numbers = np.unique(keys, return_inverse=True)
    places = np.empty(len(values), dtype=np.intp)
    places[numbers] = np.arange(len(keys))
    return numbers, places


def _ones(rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
