"""The unit's reliability under many plans at once."""

import numpy as np

from oppmaint_core.model.arrays import Flags, Floats
from oppmaint_core.model.lifetime_set import LifetimeSet
from oppmaint_core.model.unit_type import UnitType


class ReliabilityTable:
    """Each component's hazard, kept and new, tabulated at fixed times after the repair."""

    def __init__(self, unit_type: UnitType, lifetimes: LifetimeSet, ages: Floats, times: Floats) -> None:
        self.kept = lifetimes.hazard_ahead(ages, times)
        self.new = lifetimes.hazard_ahead(np.zeros_like(ages), times)
        row_of = {name: row for row, name in enumerate(unit_type.ids)}
        self._groups = [
            ([row_of[n] for n in group.components], group.needed) for group in unit_type.redundancy
        ]
        in_series = np.ones(len(ages))
        for rows, _ in self._groups:
            in_series[rows] = 0
        self._series_kept = in_series @ self.kept
        self._series_change = in_series[:, None] * (self.new - self.kept)

    def reliability(self, renewed: Flags) -> Floats:
        """R_sys, with a row for each row of `renewed` and a column for each time."""
        result: Floats = np.exp(-np.maximum(self._series_kept + renewed @ self._series_change, 0))
        for rows, needed in self._groups:
            working = np.where(
                renewed[:, rows].T[..., None], np.exp(-self.new[rows, None]), np.exp(-self.kept[rows, None])
            )
            result *= at_least(needed, working)
        return result


def at_least(needed: int, working: Floats) -> Floats:
    """The chance that `needed` or more components work, given each one's chance along the first axis."""
    enough = np.zeros((needed + 1, *working.shape[1:]))
    enough[0] = 1
    for chance in working:
        enough[1:] += chance * (enough[:-1] - enough[1:])
    return np.asarray(enough[needed])
