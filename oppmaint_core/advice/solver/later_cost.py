"""The part of an objective that lies after the repair, in the one form that every search handles."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from oppmaint_core.advice.lasting.opened_unit import OpenedUnit
from oppmaint_core.advice.lasting.quadrature import lobatto_rule
from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP
from oppmaint_core.model.unit_type import Policy

# The published waste basis can overflow on very old units; this keeps sums finite and still prohibitive.
_WASTE_CAP = 1e200


class LaterCost(NamedTuple):
    """A plan's later cost is `constant`, plus `renewal` for each part ordered, less Σ weights·R(times).

    R is the unit's chance of lasting. No weight is negative, so a more reliable unit never costs more.
    The last time is the floor's period.
    """

    times: Floats
    weights: Floats
    constant: float
    renewal: Floats


class CostOutlook(Protocol):
    """Knows what a type's later returns will cost. The whole-life objective supplies one."""

    def later_cost(self, unit: OpenedUnit, service: Floats) -> LaterCost:
        """`service` is one row of equally likely values of the days until the unit leaves service."""
        ...


def daily_rate(policy: Policy) -> float:
    """Give ρ, with which cash t days ahead is worth exp(-ρt) of itself today."""
    return math.log1p(policy.interest_rate) / DAYS_PER_YEAR


def failure_rule(policy: Policy, edges: Floats) -> tuple[Floats, Floats]:
    """Give times t and weights w such that the paper's failure cost is logistic_cost · (1 - Σ w·R(t)).

    That is Eq. 5 integrated by parts, 1 - e^-ρT·R(T) - ρ∫e^-ρt·R(t) dt, which needs no density. `edges` are
    the quadrature's panels, as shares of the horizon. The floor's period comes last, with no weight.
    """
    rate = daily_rate(policy)
    nodes, weights = lobatto_rule(edges * policy.horizon_days)
    weights *= rate
    weights[-1] += 1
    return np.append(nodes, policy.min_reliability_days), np.append(weights * np.exp(-rate * nodes), 0)


def within_service(times: Floats, weights: Floats, service: Floats) -> Floats:
    """Adapt the result of `failure_rule`, so that no return counts once a unit has left service.

    `service` has a row of equally likely lengths of service for each unit. The result has a row of weights
    for each unit. Ending early is like a shorter horizon: the weight of all later times moves to that day,
    between the two nodes around it.
    """
    nodes, places = times[:-1], np.arange(len(times))
    if (service >= nodes[-1]).all():
        return np.tile(weights, (len(service), 1))
    days = np.clip(service, 0, nodes[-1])[..., None]
    after = np.searchsorted(nodes, days).clip(1, len(nodes) - 1)
    share = (days - nodes[after - 1]) / (nodes[after] - nodes[after - 1])
    later_weight = weights[::-1].cumsum()[::-1][after]
    moved = later_weight * ((places == after - 1) * (1 - share) + (places == after) * share)
    return np.asarray((weights * (places < after) + moved).mean(axis=1))


def unused_life(risks: Risks, ages: Floats, discarded: Flags) -> Floats:
    """Give the paper's waste (Eq. 3) of ordering each part. The pieces are on the last axis.

    Swapping an assembly throws away the life that is left in each working part of it.
    """
    structure, lifetimes, policy = risks.structure, risks.lifetimes, risks.unit_type.policy
    share = np.minimum(lifetimes.residual_share(ages.T), _WASTE_CAP)
    if policy.waste_basis == "published":
        hazard = np.minimum(lifetimes.cumulative_hazard(ages.T), HAZARD_CAP)
        with np.errstate(over="ignore"):
            share = np.minimum(
                share * np.exp(np.minimum(hazard.sum(axis=0) - hazard, HAZARD_CAP)), _WASTE_CAP
            )
    waste = policy.waste_weight * structure.bare_prices * share.T
    return structure.with_contents_added(np.where(discarded | structure.never_fails, 0.0, waste))
