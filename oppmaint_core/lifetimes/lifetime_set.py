"""Many lifetimes evaluated at once, a family at a time."""

from collections import defaultdict
from collections.abc import Callable, Sequence

import numpy as np

from oppmaint_core.arrays import Floats
from oppmaint_core.lifetimes.families import Lifetime
from oppmaint_core.lifetimes.family import Curves

# e^-700 is zero for every purpose, and sums of capped hazards keep their digits.
HAZARD_CAP = 700.0
# Past this, H(a + t) - H(a) is rounding noise; the part fails at once.
_SPENT_HAZARD = 1e14


class LifetimeSet:
    """Row i of every argument and result belongs to lifetime i."""

    def __init__(self, lifetimes: Sequence[Lifetime]) -> None:
        self.size = len(lifetimes)
        members = defaultdict(list)
        for row, lifetime in enumerate(lifetimes):
            members[lifetime.curves].append(row)
        parameters = np.array([lifetime.shape_and_log_scale() for lifetime in lifetimes])
        self._families = [
            (np.array(rows), family(parameters[rows, :1], parameters[rows, 1:]))
            for family, rows in members.items()
        ]

    def _by_family(self, values: Floats, method: Callable[[Curves, Floats], Floats]) -> Floats:
        table = values.reshape(self.size, -1)
        result = np.empty(table.shape)
        with np.errstate(all="ignore"):
            for rows, distribution in self._families:
                result[rows] = method(distribution, table[rows])
        return result.reshape(values.shape)

    def cumulative_hazard(self, days: Floats) -> Floats:
        return self._by_family(days, lambda family, rows: family.cumulative_hazard(rows))

    def age_at_hazard(self, hazard: Floats) -> Floats:
        return self._by_family(hazard, lambda family, rows: family.age_at_hazard(rows))

    def residual_share(self, ages: Floats) -> Floats:
        """MRL(a) / M: the share of a new part's life that is still in a part of this age."""
        return self._by_family(ages, lambda family, rows: family.residual_share(rows))

    def mean(self) -> Floats:
        return self._by_family(np.zeros(self.size), lambda family, _: family.mean())

    def hazard_ahead(self, ages: Floats, times: Floats) -> Floats:
        """-ln(R(a + t) / R(a)), capped, with a row for each age a and a column for each time t."""
        hazard = self.cumulative_hazard(ages[:, None] + np.append(0.0, times))
        spent = hazard[:, :1] > _SPENT_HAZARD
        ahead = hazard[:, 1:] - np.where(spent, 0, hazard[:, :1])
        return np.where(times > 0, np.clip(ahead, 0, HAZARD_CAP), 0.0)
