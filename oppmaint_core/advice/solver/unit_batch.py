"""Scoring the plans of many units of one type at once. The first axis of every array is the unit."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.reliability import at_least, importances
from oppmaint_core.arrays import Flags, Floats, Indices

SMALLEST = 1e-300


class Effects(NamedTuple):
    """Says what reversing the choice of each single piece would do, by unit and piece."""

    cost: Floats
    # The change in the logarithm of the chance of lasting the floor's period.
    gain: Floats


@dataclass(frozen=True)
class UnitBatch:
    """Holds what `CostTables` holds for one unit. The last time of every table is the floor's period."""

    assembly: Assembly
    forced: Flags
    # What renewing each piece adds to the total, apart from the gates and the unit's reliability.
    own_costs: Floats
    # The weight of the unit's reliability at each time.
    weights: Floats
    # By unit, piece and time: the hazard that renewing a piece in series takes away, and e to that power.
    relief: Floats
    ratios: Floats
    # By unit and time: the hazard of all the pieces in series, if none is renewed.
    series_hazard: Floats
    # For each redundancy group, its members' reliability if kept, by unit, member and time.
    members_kept: tuple[Floats, ...]
    # The reliability of each piece when new, by piece and time.
    new: Floats

    @classmethod
    def of(
        cls, assembly: Assembly, failed: Flags, own_costs: Floats, weights: Floats, kept: Floats, new: Floats
    ) -> "UnitBatch":
        """Make a batch from hazards: `kept` by unit, piece and time, and `new` by piece and time."""
        relief = kept - new
        relief[:, ~assembly.in_series] = 0
        return cls(
            assembly,
            assembly.with_mates(failed),
            own_costs,
            np.broadcast_to(weights, (len(failed), kept.shape[2])),
            relief,
            np.exp(relief),
            assembly.in_series.astype(float) @ kept,
            tuple(np.exp(-kept[:, rows]) for rows, _ in assembly.groups),
            np.exp(-new),
        )

    def only(self, units: Indices) -> "UnitBatch":
        return replace(
            self,
            forced=self.forced[units],
            own_costs=self.own_costs[units],
            weights=self.weights[units],
            relief=self.relief[units],
            ratios=self.ratios[units],
            series_hazard=self.series_hazard[units],
            members_kept=tuple(kept[units] for kept in self.members_kept),
        )

    def _members(self, group: int, plans: Flags) -> Floats:
        """Give the reliability of a group's members, by member, unit, plan and time."""
        rows = self.assembly.groups[group].rows
        renewed = np.moveaxis(plans[..., rows], -1, 0)[..., None]
        kept = self.members_kept[group].swapaxes(0, 1)[:, :, None]
        return np.where(renewed, self.new[rows, None, None], kept)

    def reliability(self, plans: Flags) -> Floats:
        """Give R_sys by unit, plan and time, for plans by unit, plan and piece."""
        result: Floats = np.exp(
            np.minimum(plans.astype(float) @ self.relief - self.series_hazard[:, None], 0)
        )
        for number, group in enumerate(self.assembly.groups):
            result *= at_least(group.needed, self._members(number, plans))
        return result

    def totals(self, plans: Flags, reliability: Floats) -> Floats:
        """Give the total by unit and plan, but for an amount that is the same for all of a unit's plans."""
        own = plans.astype(float) @ self.own_costs[..., None] - reliability @ self.weights[..., None]
        opened = self.assembly.gates_opened(plans.reshape(-1, plans.shape[-1]))
        return np.asarray(own[..., 0] + (opened @ self.assembly.gate_costs).reshape(plans.shape[:2]))

    def most_reliable_plans(self) -> Flags:
        better = self.relief[..., -1].copy()
        for (rows, _), kept in zip(self.assembly.groups, self.members_kept, strict=True):
            better[:, rows] = self.new[rows, -1] - kept[..., -1]
        return self.forced | self.assembly.with_mates(self.assembly.summed_by_set(better) > 1e-12)

    def stakes(self, plan: Flags, reliability: Floats, group: int) -> Floats:
        """Give R_sys if a group's member works less R_sys if it does not, by unit, member and time."""
        needed, members = self.assembly.groups[group].needed, self._members(group, plan[:, None])[:, :, 0]
        rest = reliability / np.maximum(at_least(needed, members), SMALLEST)
        return np.asarray((importances(needed, members) * rest).swapaxes(0, 1))

    def effects(self, plan: Flags, reliability: Floats) -> Effects:
        """Work out every single reversal of one plan for each unit. The gates are left out."""
        worth, sign = (reliability * self.weights)[..., None], np.where(plan, -1.0, 1.0)
        after = np.where(plan, ((1 / self.ratios) @ worth)[..., 0], (self.ratios @ worth)[..., 0])
        cost, gain = sign * self.own_costs + worth.sum(axis=1) - after, sign * self.relief[..., -1]
        for number, (rows, _) in enumerate(self.assembly.groups):
            change = sign[:, rows, None] * (self.new[rows] - self.members_kept[number])
            change *= self.stakes(plan, reliability, number)
            cost[:, rows] -= (change @ self.weights[..., None])[..., 0]
            share = change[..., -1] / np.maximum(reliability[:, -1:], SMALLEST)
            gain[:, rows] = np.log(np.maximum(1 + share, SMALLEST))
        return Effects(cost, gain)
