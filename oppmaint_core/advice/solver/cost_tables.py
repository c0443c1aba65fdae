"""The four costs and the floor of one unit, tabulated so that plans are scored by matrix products."""

from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.later_cost import LaterCost, Outlook, failure_rule, waste_of_each
from oppmaint_core.advice.solver.quadrature import refined
from oppmaint_core.advice.solver.reliability import ReliabilityTable
from oppmaint_core.advice.solver.symmetry import Ladder, find_ladders
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import Policy, UnitType

# Panel edges as shares of the horizon, graded toward 0, where shapes below 1 and very old parts are steep.
_GRADED_EDGES = np.concatenate(([0], 4.0 ** np.arange(-7, -1), [1 / 8, 1 / 4, 1 / 2, 3 / 4, 1]))
_QUADRATURE_TOLERANCE = 1e-7
# Hazards, and reliabilities as a share of themselves, that differ by less than this differ by rounding.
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
    """Scores plans. A plan is a row of flags over all pieces: true where one is renewed or has failed.

    A type with the whole-life objective needs its `outlook`; `whole_life.advice.cost_tables` supplies it.
    """

    def __init__(self, unit_type: UnitType, state: UnitState, outlook: Outlook | None = None) -> None:
        assert (outlook is not None) == (unit_type.policy.objective == "whole_life")
        state.check(unit_type)
        self.unit_type, self.state, self.outlook = unit_type, state.by_piece(unit_type), outlook
        self.assembly = assembly = Assembly(unit_type)
        self.floor = least_passing(unit_type.policy)
        self._read_state()

        self.waste = np.zeros(assembly.size)
        if outlook:
            self.later = outlook.later_cost(assembly, self.ages, self.renewed_ages)
        else:
            self.later = self._next_failure()
            self.waste = np.where(self.failed, 0.0, waste_of_each(assembly, self.ages))
        self.hazards = self.reliability_table(self.later.times)
        if outlook:
            self._lift_above_zero()

        alone, none = ~assembly.gates, np.zeros(assembly.size)
        parts, labour = self.prices + assembly.access_costs * alone, assembly.step_labour * alone
        self._own_terms = np.column_stack((parts, self.waste, self.later.renewal, labour))
        self._gate_terms = np.column_stack((assembly.access_costs, none, none, assembly.step_labour))[
            assembly.gates
        ]
        # What renewing each piece adds to the total, apart from the gates and the unit's reliability.
        self.own_costs: Floats = self._own_terms.sum(axis=1)
        # No best plan renews a piece that costs something to renew and is at no time more reliable for it.
        helps = (self.hazards.new < self.hazards.kept - _ROUNDING).any(axis=1) | (self.own_costs < 0)
        self.candidates = self.genes_of(assembly.with_mates(self.free & helps))

    def _read_state(self) -> None:
        assembly, state = self.assembly, self.state
        self.failed, mended = self.flags(state.failed), self.flags(state.mended)
        # The corrective plan deals with what has failed, and so with the rest of its matched set.
        self.corrective = assembly.with_mates(self.failed & ~mended) | mended
        self.forced = self.corrective | assembly.with_mates(self.flags(state.must_replace))
        self.free = ~(self.forced | assembly.with_mates(self.flags(state.out_of_stock) | mended))
        prices = [state.used_prices.get(piece.id, piece.component.cost) for piece in assembly.pieces]
        self.prices = np.where(mended, 0.0, prices)
        self._mended = mended
        # To the arithmetic, mending is a renewal with a free part of the same age.
        going_in = {**state.used_ages, **{name: state.ages[name] for name in state.mended}}
        self.renewed_ages = np.array([going_in.get(name, 0.0) for name in assembly.ids], dtype=float)
        discarded = state.failed - state.mended
        self.ages = np.array([0.0 if name in discarded else state.ages[name] for name in assembly.ids])

    def _lift_above_zero(self) -> None:
        """Raise all plans alike if a learnt cost, where it is nearly nothing, would put one below zero."""
        later = self.later
        least = later.constant + np.minimum(later.renewal, 0).sum() - self.hazards.best_case() @ later.weights
        self.later = later._replace(constant=later.constant - min(least, 0))

    def _next_failure(self) -> LaterCost:
        """Give the paper's failure cost, on nodes that follow this unit's steepest curves."""
        policy = self.unit_type.policy
        times, weights = failure_rule(
            policy, refined(_GRADED_EDGES, self._steepest_curves, _QUADRATURE_TOLERANCE)
        )
        cost = policy.logistic_cost
        return LaterCost(times, cost * weights, cost, np.zeros(self.assembly.size))

    def _steepest_curves(self, shares: Floats) -> Floats:
        """Give each piece's reliability, kept and new, and the unit's. They bend wherever a plan's can."""
        table = self.reliability_table(shares * self.unit_type.policy.horizon_days)
        whole = table.reliability(np.array([self.failed, np.ones_like(self.failed)]))
        return np.concatenate((np.exp(-table.kept), np.exp(-table.new), whole))

    def flags(self, ids: Iterable[str]) -> Flags:
        return self.assembly.flags(ids)

    def genes_of(self, plan: Flags) -> Flags:
        """Clear all but the first piece of each free matched set. The searches choose by that one alone."""
        return plan & (~self.free | self.assembly.leads)

    def whole(self, genes: Flags) -> Flags:
        """Undo `genes_of` in each plan. The mates of a mended piece stay as they are."""
        if not self.assembly.has_matched_sets:
            return genes
        return self.assembly.with_mates(genes & ~self._mended) | genes

    @cached_property
    def ladders(self) -> list[Ladder]:
        """Give the choices that are left once the likeness of identical pieces is used."""
        return find_ladders(
            self.assembly, self.candidates, self.hazards.kept, self.renewed_ages, self.own_costs
        )

    def reliability_table(self, times: Floats) -> ReliabilityTable:
        return ReliabilityTable(self.assembly, self.ages, self.renewed_ages, times)

    def score(self, plans: Flags) -> Scores:
        reliability = self.hazards.reliability(plans)
        terms = plans @ self._own_terms + self.assembly.gates_opened(plans) @ self._gate_terms
        parts, waste, renewal, labour = terms.T
        failure = np.maximum(self.later.constant + renewal - reliability @ self.later.weights, 0)
        return Scores(parts, waste, failure, labour, parts + waste + failure + labour, reliability[:, -1])

    def most_reliable_plan(self) -> Flags:
        """Renew exactly the free pieces that make the unit likelier to last the floor's period."""
        return self._most_reliable.copy()

    @cached_property
    def _most_reliable(self) -> Flags:
        better = self.free & (self.hazards.new[:, -1] < self.hazards.kept[:, -1] - _ROUNDING)
        plan = self.forced | self.assembly.with_mates(better)
        # Renewing a matched set may help some of its pieces and harm others.
        for leader in sorted(set(self.assembly.leaders[plan & self.free & ~better].tolist())):
            both = np.array([plan & (self.assembly.leaders != leader), plan])
            plan = both[self.hazards.reliability(both)[:, -1].argmax()]
        return plan

    def floor_in_reach(self) -> bool:
        return bool(self.hazards.reliability(self._most_reliable[None])[0, -1] >= self.floor)


def least_passing(policy: Policy) -> float:
    """Give the least reliability that counts as meeting the floor."""
    return policy.min_reliability * (1 - _ROUNDING)


def tie_broken(policy: Policy, totals: Floats, replacements: Floats) -> Floats:
    """Give totals for ranking plans, in which each replacement adds a little more than rounding can."""
    return totals + _TIE * replacements * (totals + (policy.logistic_cost + 1))
