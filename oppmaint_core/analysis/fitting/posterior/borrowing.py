"""A thin type borrows from the same part in another type, as far as their lives agree.

What the other type has learnt becomes one side of a robust mixture prior, and the component's own statement
is the other. Lives that disagree with the lender move the weight away from it by themselves.
"""

import math
from collections.abc import Iterable

import numpy as np

from oppmaint_core.model.lifetimes.families import Weibull
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.lifetimes.prior import Prior, Trust
from oppmaint_core.model.uncertainty import plausible_of
from oppmaint_core.model.unit_type import Component, UnitType

# A component with this many failures of its own needs no help.
_ENOUGH_FAILURES = 40
# Even the same part, in another type of unit, lasts differently by about this much: in the log of its hazard,
# and in that of its steepness.
_HAZARD_SPREAD, _STEEPNESS_SPREAD = 0.2, 0.08


def borrow(
    component: Component, lives: int, failures: int, others: Iterable[UnitType]
) -> tuple[str, Prior | None]:
    """Find the type that has seen the most of this part. Give its part number, and the prior that it lends.

    It must have seen more lives than the borrower. So no two types borrow from each other, which would count
    the same lives again each time that they were learnt.
    """
    if component.never_fails or failures >= _ENOUGH_FAILURES:
        return "", None
    names = {name.casefold() for name in (component.id, *component.former_ids)}
    lenders = [
        (learnt.lives, other.part_number, same)
        for other in others
        for same in other.components
        if any(name.casefold() in names for name in (same.id, *same.former_ids))
        and (learnt := same.learning)
        and learnt.lives > lives
        and learnt.oldest_days > 1
    ]
    if not lenders:
        return "", None
    _, part_number, same = max(lenders, key=lambda lender: lender[:2])
    return part_number, _loan_from(same)


def _loan_from(lender: Component) -> Prior:
    """Describe the lender's posterior by its hazard and its steepness, at the age at which it is surest."""
    assert lender.learning
    draws = LifetimeSet(plausible_of(lender))
    log_ages = math.log(lender.learning.oldest_days) - np.linspace(2, 0, 11)
    logs = np.log(np.clip(draws.cumulative_hazard(np.tile(np.exp(log_ages), (draws.size, 1))), 1e-30, 1e30))
    place = int(np.clip(logs.std(axis=0).argmin(), 1, len(log_ages) - 2))
    slopes = (logs[:, place + 1] - logs[:, place - 1]) / (log_ages[place + 1] - log_ages[place - 1])
    log_slopes, pivot = np.log(np.clip(slopes, 0.1, 50)), float(log_ages[place])
    steepness = math.exp(log_slopes.mean())
    spreads = (
        math.hypot(logs[:, place].std(), _HAZARD_SPREAD),
        math.hypot(log_slopes.std(), _STEEPNESS_SPREAD),
    )
    log_median = pivot + (math.log(math.log(2)) - float(logs[:, place].mean())) / steepness
    return Prior(
        Weibull, log_median, math.log(steepness), Trust(spreads[0] / steepness, spreads[1], 0, 0, 0), pivot
    )
