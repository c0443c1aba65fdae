"""A type's lifetimes as one table, for looking up the hazards of many parts of mixed components at once."""

import math

import numpy as np

from oppmaint_core.analysis.fitting.joint.imputing import WeibullWear
from oppmaint_core.arrays import Floats, Indices
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.unit_type import UnitType

# Between these ages ln(hazard) is taken as straight in ln(age), which is exact for a Weibull.
_LOG_AGES = np.linspace(math.log(0.25), math.log(100_000), 400)
_STEP = _LOG_AGES[1] - _LOG_AGES[0]


class Hazards:
    def __init__(self, unit_type: UnitType) -> None:
        self._lifetimes = LifetimeSet([component.predictive for component in unit_type.components])
        hazards = self._lifetimes.cumulative_hazard(np.tile(np.exp(_LOG_AGES), (self._lifetimes.size, 1)))
        logs = np.log(np.clip(hazards, 1e-200, 1e12))
        self._slopes = np.maximum(np.diff(logs) / _STEP, 1e-3)
        self._intercepts = logs[:, :-1] - self._slopes * _LOG_AGES[:-1]

    def _look_up(self, component: Indices, ages: Floats) -> tuple[Floats, Floats]:
        logs = np.log(np.maximum(ages, 1e-300))
        place = np.clip((logs - _LOG_AGES[0]) / _STEP, 0, len(_LOG_AGES) - 2).astype(np.intp)
        place = place + component * self._slopes.shape[1]
        slopes = self._slopes.take(place)
        return np.exp(self._intercepts.take(place) + slopes * logs), slopes

    def cumulative(self, component: Indices, ages: Floats) -> Floats:
        return self._look_up(component, ages)[0]

    def rate(self, component: Indices, ages: Floats) -> Floats:
        hazards, slopes = self._look_up(component, ages)
        return hazards * slopes / ages

    def as_wear(self) -> WeibullWear:
        """Give the Weibulls that agree with the lifetimes where 1 in 20 has failed, and where half have."""
        marks = np.array([0.05, 0.7])
        ages = self._lifetimes.age_at_hazard(np.tile(marks, (self._lifetimes.size, 1)))
        early, middle = np.log(np.clip(ages, 1e-9, 1e200)).T
        shapes = np.clip(math.log(marks[1] / marks[0]) / np.maximum(middle - early, 1e-9), 0.1, 50)
        return WeibullWear(shapes, early - math.log(marks[0]) / shapes)
