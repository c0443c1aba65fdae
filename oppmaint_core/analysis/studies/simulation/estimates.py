"""Means and shares over independent units, with 95 % confidence intervals."""

import math
from typing import NamedTuple

from scipy import special

from oppmaint_core.arrays import Floats

CONFIDENCE = 0.95
# A difference in cost below this share is not worth a reader's attention, even if it is real.
_NEGLIGIBLE = 0.003


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    def sign(self, cost: float) -> int:
        """Give 1 or -1 for a difference in `cost` that is real and large enough to matter, and else 0."""
        if self.low <= 0 <= self.high or abs(self.value) < _NEGLIGIBLE * cost:
            return 0
        return 1 if self.value > 0 else -1


def mean_of(values: Floats) -> Estimate:
    return _around(values.mean(), values)


def share_of(hits: Floats, tries: Floats) -> Estimate:
    """Divide all hits by all tries. The interval is Wilson's, which has a width even with no hits."""
    if not (count := tries.sum()):
        return Estimate(0.0, 0.0, 1.0)
    share = hits.sum() / count
    # One unit's repairs are correlated, so the interval uses the effective sample size.
    if variance := _influence(hits, tries).var(ddof=1) / len(hits):
        count = share * (1 - share) / variance
    spread = _critical_value(len(hits)) ** 2 / count
    centre, half = share + spread / 2, math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = (centre - half) / (1 + spread), (centre + half) / (1 + spread)
    return Estimate(float(share), float(max(0, min(low, share))), float(min(1, max(high, share))))


def share_change(before: tuple[Floats, Floats], after: tuple[Floats, Floats]) -> Estimate:
    """Estimate the rise from one share to another, each given as (hits, tries) of the same units."""
    return _around(share_of(*after).value - share_of(*before).value, _influence(*after) - _influence(*before))


def _influence(hits: Floats, tries: Floats) -> Floats:
    """Give each unit's influence on the ratio of hits to tries, by the delta method."""
    if not (mean_tries := float(tries.mean())):
        return hits
    return (hits - float(hits.mean()) / mean_tries * tries) / mean_tries


def _around(value: float, errors: Floats) -> Estimate:
    half = _critical_value(len(errors)) * errors.std(ddof=1) / math.sqrt(len(errors))
    return Estimate(float(value), float(value - half), float(value + half))


def _critical_value(units: int) -> float:
    return float(special.stdtrit(units - 1, (1 + CONFIDENCE) / 2))
