"""The four costs and the floor of one unit, tabulated so that plans are scored by matrix products."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.arrays import Flags, Floats
from oppmaint_core.model.lifetime_set import LifetimeSet
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.structure import path_matrix
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.solver.quadrature import graded_rule
from oppmaint_core.solver.reliability import ReliabilityTable

# The published waste basis can overflow on very old units; this keeps sums finite and still prohibitive.
_WASTE_CAP = 1e200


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
        self.unit_type, policy = unit_type, unit_type.policy
        self.lifetimes = LifetimeSet([component.lifetime for component in unit_type.components])
        self.failed = self.flags(state.failed)
        self.forced = self.failed | self.flags(state.must_replace)
        self.free = ~(self.forced | self.flags(state.out_of_stock))
        self.ages = np.array([0.0 if name in state.failed else state.ages[name] for name in unit_type.ids])
        self.prices = np.array([component.cost for component in unit_type.components])
        self.waste = self._waste_of_each()
        self.paths = path_matrix(unit_type)
        self.step_labour = (
            2 * policy.labour_rate * np.array([c.disassembly_hours for c in unit_type.components])
        )

        # By parts, the failure term is logistic_cost · (1 - e^-ρT·R(T) - ρ∫e^-ρt·R(t) dt): no density needed.
        rate = math.log1p(policy.interest_rate) / DAYS_PER_YEAR
        nodes, weights = graded_rule(policy.horizon_days)
        times = np.append(nodes, (policy.horizon_days, policy.min_reliability_days))
        self._survival_weights = np.append(rate * weights, (1, 0)) * np.exp(-rate * times)
        self._table = self.reliability_table(times)

    def flags(self, ids: Iterable[str]) -> Flags:
        wanted = set(ids)
        return np.array([name in wanted for name in self.unit_type.ids])

    def reliability_table(self, times: Floats) -> ReliabilityTable:
        return ReliabilityTable(self.unit_type, self.lifetimes, self.ages, times)

    def _waste_of_each(self) -> Floats:
        policy = self.unit_type.policy
        share = self.lifetimes.residual_share(self.ages)
        if policy.waste_basis == "published":
            hazard = np.minimum(self.lifetimes.cumulative_hazard(self.ages), 1e4)
            with np.errstate(over="ignore"):
                share = share * np.exp(np.minimum(hazard.sum() - hazard, 700))
        return np.where(self.failed, 0.0, policy.waste_weight * self.prices * np.minimum(share, _WASTE_CAP))

    def score(self, plans: Flags) -> Scores:
        reliability = self._table.reliability(plans)
        parts, waste = plans @ self.prices, plans @ self.waste
        failure = self.unit_type.policy.logistic_cost * np.maximum(
            1 - reliability @ self._survival_weights, 0
        )
        labour = (plans @ self.paths) @ self.step_labour
        return Scores(parts, waste, failure, labour, parts + waste + failure + labour, reliability[:, -1])

    def most_reliable_plan(self) -> Flags:
        """Renews exactly the free parts that are likelier to last the floor's period when new."""
        return self.forced | (self.free & (self._table.new[:, -1] < self._table.kept[:, -1] - 1e-12))
