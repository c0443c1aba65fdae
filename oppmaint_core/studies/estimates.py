"""Means and shares over independent units, with 95 % confidence intervals."""

import math
from typing import NamedTuple

from scipy import special

from oppmaint_core.arrays import Floats

CONFIDENCE = 0.95


class Estimate(NamedTuple):
    value: float
    low: float
    high: float


def mean_of(values: Floats) -> Estimate:
    return _around(values.mean(), values)


def share_of(hits: Floats, tries: Floats) -> Estimate:
    """All hits over all tries, by Wilson's interval, which still has a width when there are no hits."""
    if not (count := tries.sum()):
        return Estimate(0.0, 0.0, 1.0)
    share = hits.sum() / count
    # One unit's repairs are not independent, so they count as the number that would vary as much.
    if variance := _influence(hits, tries).var(ddof=1) / len(hits):
        count = share * (1 - share) / variance
    spread = _critical_value(len(hits)) ** 2 / count
    centre, half = share + spread / 2, math.sqrt(spread * share * (1 - share) + spread**2 / 4)
    low, high = (centre - half) / (1 + spread), (centre + half) / (1 + spread)
    return Estimate(float(share), float(max(0, min(low, share))), float(min(1, max(high, share))))


def share_change(before: tuple[Floats, Floats], after: tuple[Floats, Floats]) -> Estimate:
    """The rise from one share to another, each given as (hits, tries) of the same units."""
    return _around(share_of(*after).value - share_of(*before).value, _influence(*after) - _influence(*before))


def _influence(hits: Floats, tries: Floats) -> Floats:
    """Each unit's part in the error of a ratio, by the delta method."""
    if not (mean_tries := float(tries.mean())):
        return hits
    return (hits - float(hits.mean()) / mean_tries * tries) / mean_tries


def _around(value: float, errors: Floats) -> Estimate:
    half = _critical_value(len(errors)) * errors.std(ddof=1) / math.sqrt(len(errors))
    return Estimate(float(value), float(value - half), float(value + half))


def _critical_value(units: int) -> float:
    return float(special.stdtrit(units - 1, (1 + CONFIDENCE) / 2))
