"""The units with which a simulation starts, and how long their pieces last.

Arrays have a row for each piece and a column for each unit.
"""

from typing import NamedTuple

import numpy as np
from scipy import special

from oppmaint_core.advice.lasting.risks import Multipliers, Risks, risk_of_a_new_unit
from oppmaint_core.advice.lasting.service_left import retirement_of
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.unit_type import UnitType


class LastRepair(NamedTuple):
    """Holds each unit's latest repair, from which a fault may yet show."""

    plans: Flags
    # The days in service since then. They are infinite for a unit that has never been repaired.
    days_since: Floats


class Start(NamedTuple):
    """The state of some units on the simulation's first day."""

    ages: Floats
    # In a unit that is not on a bench, a failed piece is a redundant one whose failure nobody has noticed.
    failed: Flags
    # Those on a bench are repaired at once. That repair is not a return, and has no logistic cost.
    on_bench: Flags
    # The days until each goes into service. They are infinite for one that has already retired.
    delay: Floats
    # How long each has been in service. By default that is the age of its oldest piece.
    running_days: Floats | None = None
    last_repair: LastRepair | None = None


class Population:
    """New units, whose pieces last as the type and its fleet say. Subclasses start from other states."""

    # The days that a unit spends out of service at each return.
    turnaround = 0.0

    def __init__(self, unit_type: UnitType) -> None:
        self.risks, self.retirement = Risks(unit_type), retirement_of(unit_type)

    def start(self, units: Indices) -> Start:
        ages, nobody = np.zeros((self.risks.structure.size, len(units))), np.zeros(len(units), dtype=bool)
        return Start(ages, np.zeros(ages.shape, dtype=bool), nobody, np.zeros(len(units)))

    def true_multipliers(self, units: Indices, uniforms: Floats) -> Multipliers:
        """Draw these units' true multipliers, with a gamma frailty. `uniforms` has one number for each."""
        fleet, own = self.risks.fleet, np.ones(len(units))
        if variance := fleet.unit_variance:
            own = np.maximum(special.gammaincinv(1 / variance, uniforms) * variance, 1e-9)
        return Multipliers(
            *(each[:, None] * own for each in self.risks.multipliers(risk_of_a_new_unit(fleet)))
        )

    def known_multipliers(self, units: Indices) -> Multipliers | None:
        """Give the multipliers by which the bench would advise. None means those of a typical unit."""
        if not self.risks.unit_type.fleet:
            return None
        # A typical unit may hold parts of an older make, but these new units have today's throughout.
        todays = np.repeat(self.risks.typical.renewed[:, None], len(units), axis=1)
        return Multipliers(todays, todays)

    def lives(self, units: Indices, ages: Floats, extra_hazard: Floats) -> Floats:
        """Give the age at which each piece's cumulative hazard has grown by `extra_hazard`, and it fails."""
        return self.risks.ages_at_failure(ages.T, extra_hazard.T).T
