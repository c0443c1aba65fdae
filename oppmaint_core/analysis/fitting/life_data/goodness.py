"""Whether a fitted lifetime describes the lives at all. AIC only says which of several is least bad."""

import numpy as np
from scipy import special

from oppmaint_core.arrays import Floats
from oppmaint_core.model.lifetimes.families import Lifetime
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

_FAILURES_A_BAND = 6
_FEWEST_BANDS, _MOST_BANDS = 4, 10
# A type has many components, so a false alarm must be rare for each.
_SIGNIFICANCE = 0.002
# With thousands of failures any fit is significantly off. It must also misplace this share of them.
_MISPLACED = 0.05


def misfits(lifetime: Lifetime, data: LifeData) -> bool:
    """Compare the failures seen with those expected, in bands of age. Too few to tell give False."""
    ages, place = np.unique(data.time[data.failed], return_inverse=True)
    reached = np.bincount(place, data.count[data.failed]).cumsum()
    bands = bands_for(data.failures)
    if bands < _FEWEST_BANDS or data.between_inspections.any():
        return False
    # Edges lie midway between failures, so that ages which were rounded do not count against the fit.
    last = np.unique(np.searchsorted(reached, reached[-1] * np.arange(1, bands) / bands))
    last = last[last < len(ages) - 1]
    edges = np.concatenate(((ages[last] + ages[last + 1]) / 2, [data.time.max()]))
    lifetimes = LifetimeSet([lifetime])
    at_exit, at_entry, at_edges = map(lifetimes.cumulative_hazard, (data.time, data.entry, edges))
    so_far = [(np.minimum(at_exit, top) - np.minimum(at_entry, top)) @ data.count for top in at_edges]
    return counts_misfit(
        np.diff(np.append(reached[last], reached[-1]), prepend=0), np.diff(so_far, prepend=0)
    )


def bands_for(failures: float) -> int:
    """Give the number of bands of age over which so many failures can be compared."""
    return max(min(int(failures // _FAILURES_A_BAND), _MOST_BANDS), 1)


def counts_misfit(seen: Floats, expected: Floats) -> bool:
    """Tell, by a G-test, whether the failures in some bands of age are far from those expected."""
    if len(seen) < _FEWEST_BANDS:
        return False
    expected = np.maximum(expected, 1e-300)
    deviance = 2 * (seen * np.log(seen / expected) - seen + expected).sum()
    significant = special.chdtrc(len(seen) - 1, deviance) < _SIGNIFICANCE
    return bool(significant and abs(seen - expected).sum() / 2 > _MISPLACED * seen.sum())
