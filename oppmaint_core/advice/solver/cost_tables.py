"""The four costs and the floor of one unit, tabulated so that plans are scored by matrix products."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.opened_unit import OpenedUnit
from oppmaint_core.advice.lasting.quadrature import refined
from oppmaint_core.advice.lasting.service_left import days_until_service_ends, possible_service, retirement_of
from oppmaint_core.advice.solver.ladders import Ladder, find_ladders
from oppmaint_core.advice.solver.later_cost import (
    CostOutlook,
    LaterCost,
    failure_rule,
    unused_life,
    within_service,
)
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import Policy, UnitType

# The quadrature's panel edges, as shares of the horizon. They crowd toward 0, where the reliability of a very
# old part, or of one with a shape below 1, falls steeply.
_GRADED_EDGES = np.concatenate(([0], 4.0 ** np.arange(-7, -1), [1 / 8, 1 / 4, 1 / 2, 3 / 4, 1]))
_QUADRATURE_TOLERANCE = 1e-7
_SERVICE_QUANTILES = 64
# Smaller differences are rounding error. This is absolute for hazards, and relative for reliabilities.
_ROUNDING = 1e-12
_TIE = 1e-11


class Scores(NamedTuple):
    """Holds the costs and the reliability of some plans, with one entry for each plan."""

    parts: Floats
    waste: Floats
    failure: Floats
    labour: Floats
    total: Floats
    reliability: Floats


class CostTables:
    """Scores plans. A plan is a row of flags over all pieces: true where one is replaced or has failed.

    A type with the whole-life objective needs its `outlook`; `whole_life.advice.cost_tables` supplies it.
    """

    def __init__(self, unit_type: UnitType, state: UnitState, outlook: CostOutlook | None = None) -> None:
        assert (outlook is not None) == (unit_type.policy.objective == "whole_life")
        self.unit_type, self.outlook = unit_type, outlook
        self.unit = unit = OpenedUnit(unit_type, state)
        self.state, self.structure = unit.state, unit.structure
        self.failed, self.corrective = unit.failed, unit.corrective
        self.floor = least_passing(unit_type.policy)
        # Filled in by `search.most_reliable_plan`, which several searches start from.
        self.most_reliable: Flags | None = None
        self._read_marks()

        service = possible_service(
            retirement_of(unit_type), np.array([unit.running_days]), _SERVICE_QUANTILES
        )
        service = np.minimum(service, days_until_service_ends(unit_type.policy, state.day))
        self.later = outlook.later_cost(unit, service) if outlook else self._next_failure(service)
        self.hazards = unit.table(self.later.times)
        if outlook:
            self._lift_above_zero()
        self._tabulate_costs()
        self.candidates = self.genes_of(self.structure.with_mates(self.free & self._may_help()))

    def _read_marks(self) -> None:
        """Find the pieces that every plan replaces, and those that are free to choose."""
        structure, state, mended = self.structure, self.state, self.unit.mended
        self.required = self.unit.plan(state.must_replace)
        barred = structure.with_mates(structure.flags(state.out_of_stock) | mended)
        self.forced = self.required.copy()
        # Rather than wait for a part that is out of stock, swap the smallest assembly around it that is not.
        for row, inside in zip(structure.assemblies.tolist(), structure.holds, strict=True):
            awaited = structure.ordered(self.forced) & barred & ~mended
            if (inside & awaited).any() and not barred[row]:
                self.forced |= structure.leaders == structure.leaders[row]
        self.free = ~(structure.renewed(self.forced) | barred)

    def _tabulate_costs(self) -> None:
        structure, unit = self.structure, self.unit
        listed = [self.state.used_prices.get(piece.id, piece.component.cost) for piece in structure.pieces]
        alone, none = ~structure.gates, np.zeros(structure.size)
        parts = np.where(unit.mended, 0.0, listed) + structure.access_costs * alone
        waste = none if self.outlook else unused_life(unit.risks, unit.ages, unit.discarded | unit.failed)
        self._own_terms = np.column_stack((parts, waste, self.later.renewal, structure.step_labour * alone))
        gate_terms = np.column_stack((structure.access_costs, none, none, structure.step_labour))
        self._gate_terms = gate_terms[structure.gates]
        # What ordering each part adds to the total, apart from the gates and the unit's reliability.
        self.own_costs: Floats = self._own_terms.sum(axis=1)

    def _may_help(self) -> Flags:
        """Mark the pieces whose renewal lowers their hazard at some time, or saves money by itself."""
        helps: Flags = (self.hazards.new < self.hazards.kept - _ROUNDING).any(axis=1) | (self.own_costs < 0)
        for rows, _ in self.hazards.unordered:
            helps[rows] = True
        return helps | self.structure.is_assembly

    def _lift_above_zero(self) -> None:
        """Add a constant to all plans if the fitted later cost could otherwise be negative for one."""
        later, structure = self.later, self.structure
        # An assembly's entry repeats those of its contents, which no plan has twice.
        renewal = np.minimum(later.renewal, 0)
        for row, inside in zip(structure.assemblies.tolist(), structure.holds, strict=True):
            renewal[row] = min(renewal[row] - inside @ renewal, 0)
        least = later.constant + renewal.sum() - self.hazards.best_case() @ later.weights
        self.later = later._replace(constant=later.constant - min(least, 0))

    def _next_failure(self, service: Floats) -> LaterCost:
        """Give the paper's failure cost, with quadrature nodes adapted to this unit's steepest curves."""
        policy = self.unit_type.policy
        times, weights = failure_rule(
            policy, refined(_GRADED_EDGES, self._steepest_curves, _QUADRATURE_TOLERANCE)
        )
        cost = policy.logistic_cost
        weights = within_service(times, weights, service)[0]
        return LaterCost(times, cost * weights, cost, np.zeros(self.structure.size))

    def _steepest_curves(self, shares: Floats) -> Floats:
        """Give each piece's reliability, kept and new, and the unit's. Nodes for these suit any plan."""
        table = self.unit.table(shares * self.unit_type.policy.horizon_days)
        whole = table.reliability(np.array([self.failed, np.ones_like(self.failed)]))
        return np.concatenate((np.exp(-table.kept), np.exp(-table.new), whole))

    def genes_of(self, plan: Flags) -> Flags:
        """Clear all but the first piece of each free matched set. The searches choose by that one alone."""
        return plan & (~self.free | self.structure.leads)

    def whole(self, genes: Flags) -> Flags:
        """Undo `genes_of` in each plan, and clear the flags of parts inside a swapped assembly."""
        structure = self.structure
        if structure.has_matched_sets:
            # The mates of a mended piece stay as they are.
            genes = structure.with_mates(genes & ~self.unit.mended) | genes
        return structure.ordered(genes) | self.forced if len(structure.assemblies) else genes

    @cached_property
    def ladders(self) -> list[Ladder]:
        """Give the choices that are left once identical pieces are ranked. See `ladders`."""
        return find_ladders(self.hazards, self.candidates & ~self.structure.is_assembly, self.own_costs)

    def score(self, plans: Flags) -> Scores:
        reliability, ordered = self.hazards.reliability(plans), self.structure.ordered(plans)
        terms = ordered @ self._own_terms + self.structure.gates_opened(ordered) @ self._gate_terms
        parts, waste, renewal, labour = terms.T
        failure = np.maximum(self.later.constant + renewal - reliability @ self.later.weights, 0)
        return Scores(parts, waste, failure, labour, parts + waste + failure + labour, reliability[:, -1])

    @property
    def choices_interact(self) -> bool:
        """Tell whether replacing one piece can decide if replacing another makes the unit more reliable."""
        shared_risk = self.hazards.piece_fault is not None
        return bool(shared_risk or len(self.structure.assemblies) or self.hazards.unordered)

    def each_better_part(self) -> Flags:
        """Replace each free piece that is likelier to last the floor's period for it.

        That is the most reliable plan, unless `choices_interact`.
        """
        structure, hazards = self.structure, self.hazards
        better = self.free & ~structure.is_assembly & (hazards.new[:, -1] < hazards.kept[:, -1] - _ROUNDING)
        plan = self.forced | structure.with_mates(better)
        # Renewing a matched set may help some of its pieces and harm others.
        for leader in sorted(set(structure.leaders[plan & self.free & ~better].tolist())):
            both = np.array([plan & (structure.leaders != leader), plan])
            plan = both[hazards.reliability(both)[:, -1].argmax()]
        return plan


def least_passing(policy: Policy) -> float:
    """Give the least reliability that counts as meeting the floor."""
    return policy.min_reliability * (1 - _ROUNDING)


def tie_broken(policy: Policy, totals: Floats, replacements: Floats) -> Floats:
    """Add a tiny penalty for each replacement, so that of two equal totals the shorter plan wins."""
    return totals + _TIE * replacements * (totals + (policy.logistic_cost + 1))
