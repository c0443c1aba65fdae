"""The units with which a simulation starts, and how long their pieces last.

Arrays have a row for each piece and a column for each unit.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet
from oppmaint_core.model.unit_type import UnitType


class Start(NamedTuple):
    """The state of some units on the simulation's first day."""

    ages: Floats
    # In a unit that is not on a bench, a failed piece is a spare whose failure nobody has noticed.
    failed: Flags
    # Those on a bench are repaired at once. That repair is not a return, and has no logistic cost.
    on_bench: Flags
    # The days until each goes into service.
    delay: Floats


def lifetimes_by_piece(unit_type: UnitType) -> LifetimeSet:
    return LifetimeSet([c.predictive for c in unit_type.components for _ in range(c.quantity)])


def ages_at_failure(lifetimes: LifetimeSet, ages: Floats, luck: Floats) -> Floats:
    """Give the age at which each piece fails, which is when it has met `luck` more of cumulative hazard."""
    if not ages.any():
        return lifetimes.age_at_hazard(luck)
    survived = lifetimes.cumulative_hazard(ages)
    ends = lifetimes.age_at_hazard(survived + luck)
    # Far beyond a piece's life the inverse overflows. Such a piece fails at once.
    spent = (survived + luck > HAZARD_CAP) & ~np.isfinite(ends)
    return np.where(spent, ages, np.maximum(ends, ages))


class Population:
    """New units whose pieces last as the type says. Subclasses start from other states."""

    # The days that a unit spends out of service at each return.
    turnaround = 0.0

    def __init__(self, unit_type: UnitType) -> None:
        self._lifetimes = lifetimes_by_piece(unit_type)

    def start(self, units: Indices) -> Start:
        ages, nobody = np.zeros((self._lifetimes.size, len(units))), np.zeros(len(units), dtype=bool)
        return Start(ages, np.zeros(ages.shape, dtype=bool), nobody, np.zeros(len(units)))

    def lives(self, units: Indices, ages: Floats, luck: Floats) -> Floats:
        """Give the age at which each piece of these units will fail."""
        return ages_at_failure(self._lifetimes, ages, luck)


class UnitsOnBench(Population):
    """Units that await repair with these ages and failures. A longer run goes through them repeatedly."""

    def __init__(self, unit_type: UnitType, ages: Floats, failed: Flags) -> None:
        super().__init__(unit_type)
        self._ages, self._failed = ages, failed

    def start(self, units: Indices) -> Start:
        columns, everybody = units % self._ages.shape[1], np.ones(len(units), dtype=bool)
        return Start(self._ages[:, columns], self._failed[:, columns], everybody, np.zeros(len(units)))
