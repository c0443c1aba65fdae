"""A mean-field approximation: for each piece, the rest of the unit is replaced by its average over repairs.

That turns one problem in many ages into one small problem for each component, which `part_curves` solves.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.advice.many_units.local_search import Advised
from oppmaint_core.advice.many_units.unit_batch import SMALLEST, UnitBatch
from oppmaint_core.arrays import Floats

_SAMPLED_RETURNS = 16
# A step that shares no factor with that number visits every rank once, in a scrambled order.
_SCRAMBLING_STEP = 7


class Surroundings(NamedTuple):
    """Describes the rest of an average unit, seen from one piece. Arrays have a row for each component."""

    # By time: the unit's reliability if this piece keeps working, and if it is dead.
    with_it: Floats
    without_it: Floats
    # For each of a few sampled returns: what renewing the piece then costs, and the floor's shadow price.
    renewal_costs: Floats
    floor_prices: Floats
    # The prior for how much more it costs to repair the piece once it has failed than to renew it in passing.
    failure_extra: Floats


def surroundings(risks: Risks, batch: UnitBatch, advised: Advised) -> Surroundings:
    """Average, for each component, the rest of these units as the advised repairs leave them."""
    structure, plans = risks.structure, advised.plans
    reliability = batch.hazards.reliability(plans[:, None])[:, 0]
    renewed = structure.renewed(plans)[..., None]
    working = np.exp(-np.where(renewed, batch.hazards.new, batch.hazards.kept))
    with_it = np.minimum(reliability[:, None] / np.maximum(working, SMALLEST), 1)
    without_it = np.zeros_like(with_it)
    for number, (rows, _) in enumerate(structure.groups):
        stakes = batch.stakes(plans, reliability, number)
        without_it[:, rows] = reliability[:, None] - stakes * working[:, rows]
        with_it[:, rows] = without_it[:, rows] + stakes

    # Taking a piece out costs its labour, and the expected cost of the fault that it may cause.
    fault = batch.fault_effects(reliability)
    fault_cost = float((fault.cost - advised.floor_prices * fault.gain).mean())
    own_costs = structure.prices + structure.own_step_costs + fault_cost * ~structure.gates
    gate_costs = structure.gate_costs + fault_cost
    set_sizes = np.bincount(structure.leaders)[structure.leaders]
    gate_charges = batch.gates_of_each(plans, gate_costs) / set_sizes
    floor_prices = advised.floor_prices / np.maximum(reliability[:, -1], SMALLEST)

    # Evenly spaced quantiles cover the costs better than as many random returns would. The floor's prices
    # take the quantiles in another order, so that the two are uncorrelated (a Latin hypercube).
    ranks = ((np.arange(_SAMPLED_RETURNS) + 0.5) * len(plans) / _SAMPLED_RETURNS).astype(int)
    scrambled = ranks[np.arange(_SAMPLED_RETURNS) * _SCRAMBLING_STEP % _SAMPLED_RETURNS]
    # A failed piece bears the cost of every disassembly step on its path, and of the rest of its matched set.
    # Only half of that counts as extra: its failure brings forward a return that would have come anyway, and
    # that would have needed some of the same steps.
    whole_path = structure.gates_to @ gate_costs + (set_sizes - 1) * own_costs
    failure_extra = np.maximum(whole_path - gate_charges.mean(axis=0), 0) / 2

    firsts = np.unique(structure.component_of, return_index=True)[1]
    return Surroundings(
        with_it=with_it.mean(axis=0)[firsts],
        without_it=without_it.mean(axis=0)[firsts],
        renewal_costs=(own_costs + np.sort(gate_charges, axis=0)[ranks]).T[firsts],
        floor_prices=np.tile(np.sort(floor_prices)[scrambled], (len(firsts), 1)),
        failure_extra=(failure_extra + _cost_of_victims(risks, own_costs))[firsts],
    )


def _cost_of_victims(risks: Risks, own_costs: Floats) -> Floats:
    """Give, for each piece, the expected cost of the parts that die with it."""
    costs = np.zeros(len(own_costs))
    known = risks.unit_type.ids
    rows_of = risks.structure.rows_of
    for pair in risks.fleet.pairs:
        if pair.cause in known and pair.victim in known:
            costs[rows_of([pair.cause])] += pair.chance * own_costs[rows_of([pair.victim])].mean()
    return costs
