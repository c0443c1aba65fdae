"""The four costs and the floor of one unit, tabulated so that plans are scored by matrix products."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.lifetimes.lifetime_set import HAZARD_CAP, LifetimeSet
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.structure import removal_order
from oppmaint_core.model.unit_type import Policy, UnitType
from oppmaint_core.solver.quadrature import lobatto_rule, refined
from oppmaint_core.solver.reliability import ReliabilityTable

# The published waste basis can overflow on very old units; this keeps sums finite and still prohibitive.
_WASTE_CAP = 1e200
# Panel edges as shares of the horizon, graded toward 0, where shapes below 1 and very old parts are steep.
_GRADED_EDGES = np.concatenate(([0], 4.0 ** np.arange(-7, -1), [1 / 8, 1 / 4, 1 / 2, 3 / 4, 1]))
_QUADRATURE_TOLERANCE = 1e-7
# Hazards, and reliabilities as a share of themselves, that differ by less than this differ by rounding.
_ROUNDING = 1e-12
_TIE = 1e-11


class Scores(NamedTuple):
    """One entry for each plan."""

    parts: Floats
    waste: Floats
    failure: Floats
    labour: Floats
    total: Floats
    reliability: Floats


class CostTables:
    """A plan is a row of flags over all components: true where the part is renewed, failed ones included."""

    def __init__(self, unit_type: UnitType, state: UnitState) -> None:
        state.check(unit_type)
        self.unit_type, self._ids, policy = unit_type, unit_type.ids, unit_type.policy
        self.lifetimes = LifetimeSet([component.lifetime for component in unit_type.components])
        self.failed = self.flags(state.failed)
        self.forced = self.failed | self.flags(state.must_replace)
        self.free = ~(self.forced | self.flags(state.out_of_stock))
        self.ages = np.array([0.0 if name in state.failed else state.ages[name] for name in self._ids])
        # The least reliability that counts as meeting the floor.
        self.floor = policy.min_reliability * (1 - _ROUNDING)

        self.prices = np.array([component.cost for component in unit_type.components])
        self.waste = np.where(self.failed, 0.0, waste_of_each(unit_type, self.lifetimes, self.ages))
        self.paths = path_matrix(unit_type)
        self.step_labour = step_labour(unit_type)
        # Gates stand in the way of other components. Any other step is taken for its own part alone.
        self.gates = self.paths.sum(axis=0) > 1
        self._gates_to = self.paths[:, self.gates].astype(np.float32)
        self._own_costs = np.column_stack((self.prices, self.waste, self.step_labour * ~self.gates))

        edges = refined(_GRADED_EDGES, self._steepest_curves, _QUADRATURE_TOLERANCE)
        times, self.survival_weights = failure_rule(policy, edges)
        self.hazards = self.reliability_table(times)
        # No best plan renews a part that is at no time more reliable when new.
        self.candidates = self.free & (self.hazards.new < self.hazards.kept - _ROUNDING).any(axis=1)

    def flags(self, ids: Iterable[str]) -> Flags:
        wanted = set(ids)
        return np.array([name in wanted for name in self._ids])

    def reliability_table(self, times: Floats) -> ReliabilityTable:
        return ReliabilityTable(self.unit_type, self.lifetimes, self.ages, times)

    def _steepest_curves(self, shares: Floats) -> Floats:
        """Each part's reliability, kept and new, and the whole unit's: these bend wherever a plan's can."""
        table = self.reliability_table(shares * self.unit_type.policy.horizon_days)
        whole = table.reliability(np.array([self.failed, np.ones_like(self.failed)]))
        return np.concatenate((np.exp(-table.kept), np.exp(-table.new), whole))

    def gates_opened(self, plans: Flags) -> Flags:
        """Which of the gates each plan takes out."""
        return plans.astype(np.float32) @ self._gates_to > 0

    def score(self, plans: Flags) -> Scores:
        reliability = self.hazards.reliability(plans)
        parts, waste, own_labour = (plans @ self._own_costs).T
        returning = np.maximum(1 - reliability @ self.survival_weights, 0)
        failure = self.unit_type.policy.logistic_cost * returning
        labour = own_labour + self.gates_opened(plans) @ self.step_labour[self.gates]
        return Scores(parts, waste, failure, labour, parts + waste + failure + labour, reliability[:, -1])

    def most_reliable_plan(self) -> Flags:
        """Renews exactly the free parts that are likelier to last the floor's period when new."""
        return self.forced | (self.free & (self.hazards.new[:, -1] < self.hazards.kept[:, -1] - _ROUNDING))


def failure_rule(policy: Policy, edges: Floats = _GRADED_EDGES) -> tuple[Floats, Floats]:
    """Times t and weights w such that the failure cost is logistic_cost · (1 - Σ w·R_sys(t)).

    That is Eq. 5 by parts, 1 - e^-ρT·R(T) - ρ∫e^-ρt·R(t) dt, which needs no density.
    The floor's period comes last, with no weight.
    """
    rate = math.log1p(policy.interest_rate) / DAYS_PER_YEAR
    nodes, weights = lobatto_rule(edges * policy.horizon_days)
    weights *= rate
    weights[-1] += 1
    return np.append(nodes, policy.min_reliability_days), np.append(weights * np.exp(-rate * nodes), 0)


def waste_of_each(unit_type: UnitType, lifetimes: LifetimeSet, ages: Floats) -> Floats:
    """Eq. 3 for each component. `ages` has a row for each, 0 if failed, and may have a column a unit."""
    policy, share = unit_type.policy, np.minimum(lifetimes.residual_share(ages), _WASTE_CAP)
    if policy.waste_basis == "published":
        hazard = np.minimum(lifetimes.cumulative_hazard(ages), HAZARD_CAP)
        with np.errstate(over="ignore"):
            share = np.minimum(
                share * np.exp(np.minimum(hazard.sum(axis=0) - hazard, HAZARD_CAP)), _WASTE_CAP
            )
    prices = np.array([component.cost for component in unit_type.components])
    return (policy.waste_weight * prices * share.T).T


def path_matrix(unit_type: UnitType) -> Flags:
    """[i, j] is true when j comes out to reach i, transitively; i is on its own path."""
    row_of = {name: row for row, name in enumerate(unit_type.ids)}
    paths = np.eye(len(row_of), dtype=bool)
    for name in removal_order(unit_type):
        for earlier in unit_type.components[row_of[name]].remove_first:
            paths[row_of[name]] |= paths[row_of[earlier]]
    return paths


def step_labour(unit_type: UnitType) -> Floats:
    """The cost of taking each component out and putting it back."""
    hours = np.array([component.disassembly_hours for component in unit_type.components])
    return 2 * unit_type.policy.labour_rate * hours


def tie_broken(policy: Policy, totals: Floats, replacements: Floats) -> Floats:
    """Totals for ranking plans: each replacement adds a little more than rounding can."""
    return totals + _TIE * replacements * (totals + (policy.logistic_cost + 1))
