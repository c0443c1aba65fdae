"""Every way in which a unit of one type can come back with a fault, as cumulative hazards.

Cumulative hazards of independent risks add up, and stay finite where a chance would underflow. Arrays have
the pieces on their last axis or, where times are given too, the pieces and then the times.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.k_out_of_n import at_least
from oppmaint_core.advice.lasting.structure import UnitStructure
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.fleet import FleetBehaviour, UnitRisk
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet
from oppmaint_core.model.unit_type import UnitType

_SMALLEST = 1e-300


class Multipliers(NamedTuple):
    """Scales the hazard of the part that is in each place, and of one that would replace it."""

    kept: Floats
    renewed: Floats

    def excess(self, discarded: Flags) -> Floats:
        """Give how much worse each piece that could stay is than its replacement, as in a bad batch."""
        return (self.kept - self.renewed) * ~discarded


def risk_of_a_new_unit(fleet: FleetBehaviour) -> UnitRisk:
    """Give the multipliers of an average unit at the fleet's present level, built of today's parts."""
    parts: dict[str, float] = {}
    for each in fleet.differences:
        if each.component and (each.current or (each.by in ("fitted", "supplied") and each.last is None)):
            parts[each.component] = parts.get(each.component, fleet.level) * each.multiplier
    return UnitRisk.model_construct(overall=fleet.level, kept=parts, renewed=parts)


class Risks:
    """Joins a type's structure, its lifetimes and what is learnt of its fleet."""

    def __init__(self, unit_type: UnitType, mended: Collection[str] = ()) -> None:
        self.unit_type, self.structure = unit_type, UnitStructure(unit_type, mended)
        self.fleet = unit_type.fleet or FleetBehaviour()
        self.lifetimes = LifetimeSet([piece.component.predictive for piece in self.structure.pieces])
        # Those of a unit that has come back, and of which no more is known.
        self.typical = self.multipliers(self.fleet.typical)

    @property
    def pieces_cause_faults(self) -> bool:
        """Tell whether taking a piece out has a price in reliability."""
        return self.fleet.piece_fault.chance > 0

    @property
    def repairs_cause_faults(self) -> bool:
        return self.pieces_cause_faults or self.fleet.repair_fault.chance > 0

    def multipliers(self, risk: UnitRisk) -> Multipliers:
        names = [(piece.id, piece.component.id) for piece in self.structure.pieces]
        return Multipliers(
            np.array([risk.of_kept(*name) for name in names]),
            np.array([risk.of_renewed(*name) for name in names]),
        )

    def relative_hazard(self, multipliers: Multipliers) -> Floats:
        """Give how much more than a typical unit each unit will wear its new parts, on average."""
        return np.asarray(np.mean(multipliers.renewed / self.typical.renewed, axis=-1))

    def piece_hazards(self, ages: Floats, multipliers: Floats, times: Floats) -> Floats:
        """Give each piece's hazard from its age until each time after it, for one unit or a row of each."""
        ahead = self.lifetimes.hazard_ahead(ages.T.ravel(), times).reshape(*ages.T.shape, len(times))
        return np.minimum(ahead.swapaxes(0, -2) * multipliers[..., None], HAZARD_CAP)

    def repair_hazard(self, pieces_out: Floats | Indices | int, days: Floats) -> Floats:
        """Give the hazard of a fault that the repair itself caused. The two arguments broadcast."""
        fleet = self.fleet
        return np.asarray(fleet.repair_fault.hazard_by(days) + pieces_out * fleet.piece_fault.hazard_by(days))

    def wear_hazard(self, piece_hazards: Floats) -> Floats:
        """Give the whole unit's hazard at each time from those of its pieces, leaving repair faults aside."""
        hazard = self.structure.in_series.astype(float) @ piece_hazards
        for rows, needed in self.structure.groups:
            working = np.moveaxis(np.exp(-piece_hazards[..., rows, :]), -2, 0)
            hazard -= np.log(np.maximum(at_least(needed, working), _SMALLEST))
        return np.asarray(hazard)

    def chances(self, piece_hazards: Floats, pieces_out: Indices | int, times: Floats) -> Floats:
        """Give the chance of lasting until each time, for units from which so many pieces came out."""
        repairs = self.repair_hazard(np.asarray(pieces_out)[..., None], times)
        return np.exp(-self.wear_hazard(piece_hazards) - repairs)

    def unit_hazards(self, ages: Floats, multipliers: Floats, pieces_out: Indices, days: Floats) -> Floats:
        """Give -ln of each unit's chance of lasting its own number of `days`.

        `ages` has a row for each unit, as it left its repair. `pieces_out` is negative for a unit that has
        never been repaired.
        """
        at_start = np.minimum(self.lifetimes.cumulative_hazard(ages.T), 1e300)
        ahead = (self.lifetimes.cumulative_hazard(ages.T + days) - at_start).T
        wear = self.wear_hazard(np.clip(ahead * multipliers, 0, 1e6)[..., None])[:, 0]
        return np.asarray(wear + np.where(pieces_out < 0, 0, self.repair_hazard(pieces_out, days)))

    def ages_at_failure(self, ages: Floats, luck: Floats, lifetimes: LifetimeSet | None = None) -> Floats:
        """Draw when each piece fails, by inverse transform: once it has met `luck` more of hazard.

        `luck` is a standard exponential number divided by the piece's multiplier. Other `lifetimes` may stand
        in for the type's, as one of the possible truths.
        """
        lifetimes, start = lifetimes or self.lifetimes, ages.T
        if not start.any():
            return lifetimes.age_at_hazard(luck.T).T
        reached = lifetimes.cumulative_hazard(start) + luck.T
        ends = lifetimes.age_at_hazard(reached)
        # Far beyond a piece's life the inverse overflows. Such a piece fails at once.
        return np.where((reached > HAZARD_CAP) & ~np.isfinite(ends), start, np.maximum(ends, start)).T

    def days_to_repair_fault(self, pieces_out: Indices, days_since: Floats, luck: Floats) -> Floats:
        """Draw when a fault shows, if ever, from repairs so many days ago. `luck` has two columns."""
        of_piece, of_repair = self.fleet.piece_fault, self.fleet.repair_fault
        with np.errstate(divide="ignore", invalid="ignore"):
            days = np.minimum(
                of_piece.days_at_hazard(of_piece.hazard_by(days_since) + luck[:, 0] / pieces_out),
                of_repair.days_at_hazard(of_repair.hazard_by(days_since) + luck[:, 1]),
            )
            return np.where(np.isfinite(days), np.maximum(days - days_since, 0), np.inf)
