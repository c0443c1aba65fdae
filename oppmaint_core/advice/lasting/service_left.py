"""How much longer a unit stays in service, as equally likely lengths (quantiles) to average over.

Retirement decides which returns still cost money. It is no part of the chance of lasting.
"""

import math
from datetime import date

import numpy as np

from oppmaint_core.arrays import Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.fleet import Retirement
from oppmaint_core.model.unit_type import Policy, UnitType

# With this Weibull shape, 4 units in 5 retire between half and one and a half times the typical age.
_USUAL_SHAPE = 3.0


def retirement_of(unit_type: UnitType) -> Retirement | None:
    """Give how units retire. A service life that the supervisor has stated wins over a learnt one."""
    learnt = unit_type.fleet.retirement if unit_type.fleet else None
    if (years := unit_type.policy.service_life_years) is None:
        return learnt
    scale = years * DAYS_PER_YEAR / math.log(2) ** (1 / _USUAL_SHAPE)
    return Retirement(shape=_USUAL_SHAPE, scale_days=scale)


def days_until_service_ends(policy: Policy, day: date | None = None) -> float:
    """Count the days from `day`, or from today, to the policy's end date. Without one they are infinite."""
    if policy.service_ends is None:
        return math.inf
    return float(max(0, (policy.service_ends - (day or date.today())).days))


def days_until_retired(retirement: Retirement, running_days: Floats, luck: Floats) -> Floats:
    """Give the days in service that are left to units of these ages. `luck` is standard exponential."""
    return np.maximum(retirement.days_at_hazard(retirement.hazard_by(running_days) + luck) - running_days, 0)


def possible_service(retirement: Retirement | None, running_days: Floats, count: int) -> Floats:
    """Give a row of `count` equally likely days of service for each unit, or one infinity if none retires."""
    if retirement is None:
        return np.full((len(running_days), 1), np.inf)
    return days_until_retired(retirement, running_days[:, None], -np.log((np.arange(count) + 0.5) / count))
