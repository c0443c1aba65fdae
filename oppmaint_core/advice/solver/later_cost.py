"""The part of an objective that lies after the repair, in the one form that every search handles."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.quadrature import lobatto_rule
from oppmaint_core.arrays import Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP
from oppmaint_core.model.unit_type import Policy

# The published waste basis can overflow on very old units; this keeps sums finite and still prohibitive.
_WASTE_CAP = 1e200


class LaterCost(NamedTuple):
    """A plan's later cost is `constant`, plus `renewal` for each piece renewed, less Σ weights·R_sys(times).

    No weight is negative, so a more reliable unit never costs more. The last time is the floor's period.
    """

    times: Floats
    weights: Floats
    constant: float
    renewal: Floats


class Outlook(Protocol):
    """Knows what a type's later returns will cost. The whole-life objective supplies one."""

    def later_cost(self, assembly: Assembly, ages: Floats, renewed_ages: Floats) -> LaterCost: ...


def daily_rate(policy: Policy) -> float:
    """Give ρ, with which cash t days ahead is worth exp(-ρt) of itself today."""
    return math.log1p(policy.interest_rate) / DAYS_PER_YEAR


def failure_rule(policy: Policy, edges: Floats) -> tuple[Floats, Floats]:
    """Give times t and weights w such that the paper's failure cost is logistic_cost · (1 - Σ w·R_sys(t)).

    That is Eq. 5 by parts, 1 - e^-ρT·R(T) - ρ∫e^-ρt·R(t) dt, which needs no density. `edges` are the
    quadrature's panels, as shares of the horizon. The floor's period comes last, with no weight.
    """
    rate = daily_rate(policy)
    nodes, weights = lobatto_rule(edges * policy.horizon_days)
    weights *= rate
    weights[-1] += 1
    return np.append(nodes, policy.min_reliability_days), np.append(weights * np.exp(-rate * nodes), 0)


def waste_of_each(assembly: Assembly, ages: Floats) -> Floats:
    """Give Eq. 3 for each piece. `ages` has a row for each, 0 if failed, and may have a column a unit."""
    policy, lifetimes = assembly.unit_type.policy, assembly.lifetimes
    share = np.minimum(lifetimes.residual_share(ages), _WASTE_CAP)
    if policy.waste_basis == "published":
        hazard = np.minimum(lifetimes.cumulative_hazard(ages), HAZARD_CAP)
        with np.errstate(over="ignore"):
            share = np.minimum(
                share * np.exp(np.minimum(hazard.sum(axis=0) - hazard, HAZARD_CAP)), _WASTE_CAP
            )
    return (policy.waste_weight * assembly.prices * share.T).T
