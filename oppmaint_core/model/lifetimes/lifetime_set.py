"""Many lifetimes evaluated at once, a family at a time."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import TypeVar

import numpy as np

from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.lifetimes.families import Lifetime
from oppmaint_core.model.lifetimes.family import Curves
from oppmaint_core.model.lifetimes.learnt import Learnt, Predictive, ordinary
from oppmaint_core.model.lifetimes.predictive import PredictiveCurves

# e^-700 is zero for every purpose, and sums of capped hazards keep their digits.
HAZARD_CAP = 700.0
# Past this, H(a + t) - H(a) is rounding noise; the part fails at once.
_SPENT_HAZARD = 1e14

_Kind = TypeVar("_Kind")


def _by_family(lifetimes: Mapping[int, Lifetime]) -> list[tuple[Indices, Curves]]:
    """Group lifetimes, which are given by their rows, so that one call evaluates each family."""
    members = defaultdict(list)
    for row, lifetime in lifetimes.items():
        members[lifetime.curves].append(row)
    groups = []
    for curves, rows in members.items():
        numbers = np.array([lifetimes[row].shape_and_log_scale() for row in rows])
        groups.append((np.array(rows), curves(numbers[:, :1], numbers[:, 1:])))
    return groups


class LifetimeSet:
    """Row i of every argument and result belongs to lifetime i.

    A learnt lifetime's hazards are those of its predictive curve. Its mean and residual life are those of its
    single-family approximation: the predictive mean would rest on a far tail that no history can show.
    """

    def __init__(self, lifetimes: Sequence[Predictive]) -> None:
        self.size, self._lifetimes = len(lifetimes), tuple(lifetimes)
        stated = {row: each for row, each in enumerate(lifetimes) if not isinstance(each, Learnt)}
        learnt = {row: each for row, each in enumerate(lifetimes) if isinstance(each, Learnt)}
        self._hazards: list[tuple[Indices, Curves | PredictiveCurves]] = [*_by_family(stated)]
        if learnt:
            self._hazards.append((np.array(list(learnt)), PredictiveCurves(list(learnt.values()))))

    @cached_property
    def _ordinary(self) -> list[tuple[Indices, Curves]]:
        return _by_family(dict(enumerate(map(ordinary, self._lifetimes))))

    def _evaluate(
        self,
        groups: Sequence[tuple[Indices, _Kind]],
        values: Floats,
        method: Callable[[_Kind, Floats], Floats],
    ) -> Floats:
        table = values.reshape(self.size, -1)
        result = np.empty(table.shape)
        with np.errstate(all="ignore"):
            for rows, curves in groups:
                result[rows] = method(curves, table[rows])
        return result.reshape(values.shape)

    def cumulative_hazard(self, days: Floats) -> Floats:
        return self._evaluate(self._hazards, days, lambda curves, rows: curves.cumulative_hazard(rows))

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return self._evaluate(self._hazards, hazard, lambda curves, rows: curves.age_at_hazard(rows))

    def residual_share(self, ages: Floats) -> Floats:
        """Give MRL(a) / M: the share of a new part's life that is still in a part of this age."""
        return self._evaluate(self._ordinary, ages, lambda curves, rows: curves.residual_share(rows))

    def mean(self) -> Floats:
        return self._evaluate(self._ordinary, np.zeros(self.size), lambda curves, _: curves.mean())

    def hazard_ahead(self, ages: Floats, times: Floats) -> Floats:
        """Give -ln(R(a + t) / R(a)), capped, with a row for each age a and a column for each time t."""
        hazard = self.cumulative_hazard(ages[:, None] + np.append(0.0, times))
        spent = hazard[:, :1] > _SPENT_HAZARD
        ahead = hazard[:, 1:] - np.where(spent, 0, hazard[:, :1])
        return np.where(times > 0, np.clip(ahead, 0, HAZARD_CAP), 0.0)
