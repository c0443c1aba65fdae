"""Tables by component and age, which are far quicker to read than the lifetimes are to evaluate."""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

POINTS = 256
# A part with this much hazard ahead is certain to fail, and ratios of such chances still cannot overflow.
CERTAIN_HAZARD = 30.0
_LONGEST_SCALE = 30.0 * DAYS_PER_YEAR


class Places(NamedTuple):
    """Says where some ages lie in a table: after the entry `below`, by this share of a step."""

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
    def of(cls, assembly: Assembly) -> "AgeGrid":
        medians = _lifetimes(assembly).age_at_hazard(np.full(len(assembly.unit_type.components), np.log(2)))
        return cls(np.clip(medians, 1.0, _LONGEST_SCALE))

    def places(self, ages: Floats, components: Indices) -> Places:
        """Find these ages in the rows of these components. The two arguments broadcast."""
        steps = np.minimum(POINTS * np.sqrt(ages / (ages + self.scales[components])), POINTS - 1)
        below = np.minimum(steps.astype(np.intp), POINTS - 2)
        return Places(below + POINTS * components, steps - below)

    def hazards(self, assembly: Assembly, times: Floats) -> Floats:
        """Tabulate the hazard ahead by component, grid age and time."""
        ahead = _lifetimes(assembly).hazard_ahead(self.ages.ravel(), times)
        return np.minimum(ahead, CERTAIN_HAZARD).reshape(*self.ages.shape, len(times))


def _lifetimes(assembly: Assembly) -> LifetimeSet:
    return LifetimeSet([component.predictive for component in assembly.unit_type.components])
