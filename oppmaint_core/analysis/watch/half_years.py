"""Checks that a group's excess of failures is not confounded with calendar time.

If all units have failed more since some year, or the log is fuller since then, the units built later look
worse than the earlier ones did at the same age. An age-period model, fitted to the other units by iterative
proportional fitting, takes that out.
"""

import numpy as np

from oppmaint_core.analysis.watch.exposure import Exposure, PartSpells, Scope
from oppmaint_core.analysis.watch.log_rank import Excess
from oppmaint_core.arrays import Flags

_HALF_YEAR_DAYS = 182
_MOST_HALF_YEARS = 30
_ROUNDS = 12
# Each half-year's level is shrunk toward 1 as if this many more failures had been seen and expected in it.
_PRIOR_FAILURES = 4.0


def excess_within_half_years(exposure: Exposure, scope: Scope, group: Flags) -> Excess:
    """Estimate a group's excess with a level of its own for each half-year."""
    rests, slices = [scope.spells.where(~group), scope.spells.where(group)], []
    for back in range(1, _MOST_HALF_YEARS):
        clocks = exposure.clocks_on(exposure.last_day - back * _HALF_YEAR_DAYS)
        rests, later = map(list, zip(*(rest.cut_at(clocks) for rest in rests), strict=True))
        slices += later
    slices += rests
    spells = PartSpells.joined(slices)
    half_year, in_group = np.divmod(np.repeat(np.arange(len(slices)), [len(each.unit) for each in slices]), 2)
    risk, levels = spells.risk_sets(scope.returns_in(spells) * (1 - in_group)), np.ones(_MOST_HALF_YEARS)
    observed = np.bincount(half_year, risk.failures, len(levels))
    for _ in range(_ROUNDS):
        risk.reweigh(spells.multiplier * levels[half_year] * (1 - in_group))
        expected = np.bincount(half_year, risk.expected(), len(levels)) / levels
        levels = (observed + _PRIOR_FAILURES) / (expected + _PRIOR_FAILURES)
    risk = spells.risk_sets(scope.returns_in(spells))
    risk.reweigh(spells.multiplier * levels[half_year])
    return risk.excess_of(in_group > 0)
