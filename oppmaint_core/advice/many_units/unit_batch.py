"""Scores the plans of many units of one type at once. The first axis of every array is the unit."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from oppmaint_core.advice.lasting.k_out_of_n import at_least, importances
from oppmaint_core.advice.lasting.reliability_table import ReliabilityTable
from oppmaint_core.advice.lasting.structure import UnitStructure
from oppmaint_core.arrays import Flags, Floats, Indices

SMALLEST = 1e-300
# Ratios of chances are kept within e to this power, so that sums of them cannot overflow.
_LARGEST_RELIEF = 100.0


class ReversalEffects(NamedTuple):
    """Says what reversing the choice of each single piece would do, by unit and piece."""

    cost: Floats
    # The change in the logarithm of the chance of lasting the floor's period.
    gain: Floats


@dataclass(frozen=True)
class UnitBatch:
    """Holds what `CostTables` holds for one unit. The last time of every table is the floor's period."""

    hazards: ReliabilityTable
    forced: Flags
    # What ordering each part adds to the total, apart from the gates and the unit's reliability.
    own_costs: Floats
    # The weight of the unit's reliability at each time.
    weights: Floats
    # By unit, piece and time: the factor by which ordering a part multiplies the reliability of the series.
    ratios: Floats

    @classmethod
    def of(cls, hazards: ReliabilityTable, failed: Flags, own_costs: Floats, weights: Floats) -> Self:
        relief = hazards.relief
        ratios = np.exp(relief.clip(-_LARGEST_RELIEF, _LARGEST_RELIEF))
        return cls(hazards, hazards.structure.with_mates(failed), own_costs, weights, ratios)

    @property
    def structure(self) -> UnitStructure:
        return self.hazards.structure

    @property
    def movable(self) -> Flags:
        """Mark the parts that are open to choice. A matched set goes by its first piece."""
        structure = self.structure
        return ~structure.renewed(self.forced) & structure.leads & ~structure.is_assembly

    def only(self, units: Indices) -> Self:
        return replace(
            self,
            hazards=self.hazards.only(units),
            forced=self.forced[units],
            own_costs=self.own_costs[units],
            weights=self.weights[units],
            ratios=self.ratios[units],
        )

    def totals(self, plans: Flags, reliability: Floats) -> Floats:
        """Give the total by unit and plan, but for an amount that is the same for all of a unit's plans."""
        ordered = self.structure.ordered(plans)
        own = ordered.astype(float) @ self.own_costs[..., None] - reliability @ self.weights[..., None]
        opened = self.structure.gates_opened(ordered.reshape(-1, plans.shape[-1]))
        return np.asarray(own[..., 0] + (opened @ self.structure.gate_costs).reshape(plans.shape[:2]))

    def floor_chances(self, plan: Flags) -> Floats:
        """Give each unit's chance of lasting the floor's period under its one plan."""
        return self.hazards.reliability(plan[:, None])[:, 0, -1]

    def most_reliable_plans(self) -> Flags:
        """Replace each part whose renewal raises reliability by more than disassembly faults lower it."""
        structure, hazards = self.structure, self.hazards
        better = hazards.relief[..., -1].copy()
        for rows, _ in structure.groups:
            kept, new = hazards.member_chances(rows)
            better[:, rows] = new[..., -1] - kept[..., -1]
        plan = self.forced | structure.with_mates(self.movable & (structure.summed_by_set(better) > 1e-12))
        if hazards.piece_fault is None:
            return plan
        # The innermost gates are shut first. Where the paths form a tree, that is exact.
        behind = structure.gates_to.T[np.argsort(structure.gates_to.sum(axis=0), kind="stable")] > 0
        chances = self.floor_chances(plan)
        for branch in (*behind, *np.eye(structure.size, dtype=bool)[~structure.in_series]):
            shut = self.forced | plan & ~structure.with_mates(branch)
            gains = (tried := self.floor_chances(shut)) > chances
            plan, chances = np.where(gains[:, None], shut, plan), np.maximum(tried, chances)
        return plan

    def stakes(self, plan: Flags, reliability: Floats, group: int) -> Floats:
        """Give each group member's Birnbaum importance for the whole unit, by unit, member and time."""
        rows, needed = self.structure.groups[group]
        members = self.hazards.chances(plan[:, None], rows)[:, :, 0]
        rest = reliability / np.maximum(at_least(needed, members), SMALLEST)
        return np.asarray((importances(needed, members) * rest).swapaxes(0, 1))

    def effects(self, plan: Flags, reliability: Floats) -> ReversalEffects:
        """Give the effect of reversing each single choice in each unit's plan, without the cost of gates."""
        hazards = self.hazards
        worth, sign = (reliability * self.weights)[..., None], np.where(plan, -1.0, 1.0)
        after = np.where(plan, ((1 / self.ratios) @ worth)[..., 0], (self.ratios @ worth)[..., 0])
        cost, gain = sign * self.own_costs + worth.sum(axis=1) - after, sign * hazards.relief[..., -1]
        for number, (rows, _) in enumerate(self.structure.groups):
            kept, new = hazards.member_chances(rows)
            change = sign[:, rows, None] * (new - kept)
            change *= self.stakes(plan, reliability, number)
            cost[:, rows] -= (change @ self.weights[..., None])[..., 0]
            share = change[..., -1] / np.maximum(reliability[:, -1:], SMALLEST)
            gain[:, rows] += np.log(np.maximum(1 + share, SMALLEST))
        return ReversalEffects(cost, gain)

    def fault_effects(self, reliability: Floats) -> ReversalEffects:
        """Give, for each unit, the effect of taking one more piece out, which risks a repair fault."""
        if (fault := self.hazards.piece_fault) is None:
            return ReversalEffects(np.zeros(len(reliability)), np.zeros(len(reliability)))
        return ReversalEffects(
            (reliability * self.weights) @ -np.expm1(-fault), np.full(len(reliability), -fault[-1])
        )

    def gates_of_each(self, plan: Flags, values: Floats) -> Floats:
        """By unit and piece, sum the `values` of the gates that only that piece needs, or would need."""
        structure = self.structure
        users = structure.ordered(plan).astype(np.float32) @ structure.gates_to
        to_pieces = (structure.gates_to * values).T
        return np.asarray(np.where(plan, (users == 1) @ to_pieces, (users == 0) @ to_pieces))
