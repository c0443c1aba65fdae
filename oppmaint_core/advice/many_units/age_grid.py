"""Linear interpolation in tables by component and age, which is far quicker than evaluating lifetimes."""

from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.unit_type import UnitType

POINTS = 256
# A part with this much hazard ahead is certain to fail, and ratios of such chances still cannot overflow.
CERTAIN_HAZARD = 30.0
_LONGEST_SCALE = 30.0 * DAYS_PER_YEAR


class Places(NamedTuple):
    """Holds interpolation weights: each age lies `share` of the way from the entry `below` to the next."""

    below: Indices
    share: Floats

    def read(self, table: Floats) -> Floats:
        """Interpolate in a table by component and grid age. Any further axes come last in the result."""
        rows = table.reshape(-1, *table.shape[2:])
        low, high = rows.take(self.below, axis=0), rows.take(self.below + 1, axis=0)
        high -= low
        high *= self.share.reshape(self.share.shape + (1,) * (table.ndim - 2))
        high += low
        return high


class AgeGrid:
    """Gives each component ages from new to far beyond its life, closest together while it is young."""

    def __init__(self, scales: Floats) -> None:
        self.scales = scales
        squares = (np.arange(POINTS) / POINTS) ** 2
        self.ages: Floats = scales[:, None] * squares / (1 - squares)

    @classmethod
    def of(cls, unit_type: UnitType) -> "AgeGrid":
        medians = _lifetimes(unit_type).age_at_hazard(np.full(len(unit_type.components), np.log(2)))
        return cls(np.clip(medians, 1.0, _LONGEST_SCALE))

    def places(self, ages: Floats, components: Indices) -> Places:
        """Find these ages in the rows of these components. The two arguments broadcast."""
        steps = np.minimum(POINTS * np.sqrt(ages / (ages + self.scales[components])), POINTS - 1)
        below = np.minimum(steps.astype(np.intp), POINTS - 2)
        return Places(below + POINTS * components, steps - below)

    def hazards(self, unit_type: UnitType, multipliers: Floats, times: Floats) -> Floats:
        """Tabulate the hazard ahead by component, grid age and time, with a multiplier for each component."""
        ahead = _lifetimes(unit_type).hazard_ahead(self.ages.ravel(), times).reshape(*self.ages.shape, -1)
        return np.minimum(ahead * multipliers[:, None, None], CERTAIN_HAZARD)


def _lifetimes(unit_type: UnitType) -> LifetimeSet:
    return LifetimeSet([component.predictive for component in unit_type.components])
