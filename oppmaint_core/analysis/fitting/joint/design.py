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

        ages = np.concatenate((cells.last_age, cells.first_age))
        cell, signs = np.tile(np.arange(len(cells.life)), 2), np.repeat([1.0, -1.0], len(cells.life))
        cell, signs, ages = cell[ages > 0], signs[ages > 0], ages[ages > 0]
        life, period = cells.life[cell], cells.period[cell]
        kinds = self._classes()[life] * (periods + 1) + period
        keys = kinds * _MOST_AGE + (ages * _AGE_STEPS).astype(np.intp)
        _, firsts, point = np.unique(keys, return_index=True, return_inverse=True)
        # These two turn the linear parameters into log cumulative hazards.
        self.points = self._matrix(life[firsts], period[firsts], ages[firsts])
        self.suspects = self._matrix(suspects.life, suspects.period, suspects.age)
        # These two turn the points' hazards into those of each cell, and of each stretch of each unit.
        counts = signs * history.lives.count[life]
        self.to_cells = sparse.csr_array((counts, (cell, point)), (len(cells.life), len(firsts)))
        self.to_stretches = sparse.csr_array(
            (counts, (cells.stretch[cell], point)), (cells.stretches, len(firsts))
        )

    def _classes(self) -> Indices:
        """Give the lives of one component that are in the same groups the same number."""
        # Two different sets of groups all but never have the same sum of random numbers.
        marks = self.members @ np.random.default_rng(0).random(self._groups + self._periods)
        return np.unique(marks, return_inverse=True)[1] * len(self._log_references) + self._lives.component

    def _matrix(self, life: Indices, period: Indices, age: Floats) -> sparse.csr_array:
        component, rows = self._lives.component[life], np.arange(len(life))
        shape = len(life), len(self._log_references)
        by_age = sparse.csr_array((np.log(age) - self._log_references[component], (rows, component)), shape)
        multipliers = self.members[life]
        if self._periods:
            shape_of_all = len(life), self._groups + self._periods
            multipliers = multipliers + _ones(rows, self._groups + period, shape_of_all)
        return sparse.csr_array(sparse.hstack((by_age, _ones(rows, component, shape), multipliers)))


def _ones(rows: Indices, columns: Indices, shape: tuple[int, int]) -> sparse.csr_array:
    return sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape)
