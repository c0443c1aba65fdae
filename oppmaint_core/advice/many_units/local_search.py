"""A local search for many units at once, for simulations. It gives the solver's plan or one nearly as cheap.

Replacements help each other: they share disassembly steps, and each is worth more in a unit that is otherwise
sound. So there are often two local minima, a light repair and an overhaul, and the search starts near each.

The floor is handled by Lagrangian relaxation. Its price is the Lagrange multiplier: what one more unit of
ln(reliability) is worth. A reversal changes one piece's choice, and its regret is its reduced cost: what it
costs, less the price times the reliability that it gains.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.many_units.unit_batch import SMALLEST, ReversalEffects, UnitBatch
from oppmaint_core.arrays import Flags, Floats

_MOST_STEPS = 30
# Where the floor binds, every combination of this many reversals with regrets nearest to 0 is tried.
_CLOSE_CALLS = 8
# A plan below the floor ranks after any that meets it.
_BELOW_FLOOR = 1e250
_ROUNDING = 1e-9
# A swap is searched further unless, with the other choices unchanged, it loses this share of its price.
_PROMISING = 0.3


class Advised(NamedTuple):
    """Holds each unit's plan, and the shadow price of its floor."""

    plans: Flags
    floor_prices: Floats


def best_plans(batch: UnitBatch, floor: float) -> Advised:
    """Find each unit's cheapest plan that meets the floor or, if none can, its cheapest of all.

    The parts are chosen first. Each assembly is then tried in turn, from the innermost, and the parts are
    chosen again around it in those units where a swap looks promising.
    """
    structure, (plans, prices) = batch.structure, _best_parts(batch, floor)
    for row in structure.assemblies[structure.leads[structure.assemblies]].tolist():
        swap = structure.leaders == row
        reliability = batch.hazards.reliability(both := np.stack((plans, plans | swap), axis=1))
        totals, chances = batch.totals(both, reliability), reliability[..., -1]
        worth = totals - prices[:, None] * np.log(np.maximum(chances, SMALLEST))
        promising = (worth[:, 1] < worth[:, 0] + _PROMISING * structure.prices[row]) | (chances[:, 0] < floor)
        if not len(units := np.flatnonzero(promising & ~structure.renewed(plans)[:, row])):
            continue
        some = batch.only(units)
        swaps = structure.ordered(plans[units] & structure.is_assembly | swap)
        tried = _best_parts(replace(some, forced=some.forced | swaps), floor)
        reliability = some.hazards.reliability(tried.plans[:, None])
        meets, met = reliability[:, 0, -1] >= floor, chances[units, 0] >= floor
        cheaper = some.totals(tried.plans[:, None], reliability)[:, 0] < totals[units, 0] - _ROUNDING
        better = np.where(meets == met, cheaper, meets)
        plans[units[better]], prices[units[better]] = tried.plans[better], tried.floor_prices[better]
    return Advised(plans, prices)


def _best_parts(batch: UnitBatch, floor: float) -> Advised:
    """Descend from the lightest plan and from the most reliable, with no further swap."""
    most_reliable = batch.most_reliable_plans()
    log_floors = np.log(np.maximum(floor * (batch.floor_chances(most_reliable) >= floor), SMALLEST))
    light, light_ranks = _descend(batch, batch.forced, log_floors)
    heavy, heavy_ranks = _descend(batch, most_reliable, log_floors)
    better = heavy_ranks < light_ranks - _ROUNDING
    return Advised(
        np.where(better[:, None], heavy.plans, light.plans),
        np.where(better, heavy.floor_prices, light.floor_prices),
    )


def _descend(batch: UnitBatch, start: Flags, log_floors: Floats) -> tuple[Advised, Floats]:
    """Improve each unit's plan until no move helps. Give the plans and their ranks."""
    structure, plans, active = batch.structure, start.copy(), np.arange(len(start))
    first = _judged(batch, plans[:, None], log_floors)
    ranks, margins, reliability = (figures[:, 0] for figures in first)
    prices = np.zeros(len(plans))
    for _ in range(_MOST_STEPS):
        plan, rows = plans[active], np.arange(len(active))
        flips, prices[active] = _moves(batch, plan, reliability, margins)
        options = plan[:, None] ^ structure.with_mates(flips)
        judged = _judged(batch, options, log_floors[active])
        best = judged.ranks.argmin(axis=1)
        moved = np.flatnonzero(judged.ranks[rows, best] < ranks[active] - _ROUNDING)
        if not len(moved):
            break
        active, taken = active[moved], (moved, best[moved])
        plans[active] = options[taken]
        ranks[active], margins, reliability = (figures[taken] for figures in judged)
        if len(moved) < len(rows):
            batch = batch.only(moved)
    return Advised(plans, prices), ranks


class _RankedPlans(NamedTuple):
    ranks: Floats
    # ln(reliability / floor), which is negative below the floor.
    margins: Floats
    reliability: Floats


def _judged(batch: UnitBatch, plans: Flags, log_floors: Floats) -> _RankedPlans:
    reliability = batch.hazards.reliability(plans)
    margins = np.log(np.maximum(reliability[..., -1], SMALLEST)) - log_floors[:, None]
    ranks = np.where(margins >= 0, batch.totals(plans, reliability), _BELOW_FLOOR * (1 - margins))
    return _RankedPlans(ranks, margins, reliability)


def _moves(batch: UnitBatch, plan: Flags, reliability: Floats, margins: Floats) -> tuple[Flags, Floats]:
    """Propose a few sets of reversals for each unit, and give the price that its floor sets."""
    structure, movable, fault = batch.structure, batch.movable, batch.fault_effects(reliability)
    cost, gain = (structure.summed_by_set(effect) for effect in batch.effects(plan, reliability))
    sign = np.where(plan, -1, 1)
    cost += sign * batch.gates_of_each(plan, structure.gate_costs)
    if batch.hazards.piece_fault is not None:
        more_gates = sign * batch.gates_of_each(plan, np.ones(len(structure.gate_costs)))
        cost, gain = cost + more_gates * fault.cost[:, None], gain + more_gates * fault.gain[:, None]
    singles = ReversalEffects(cost * movable, gain * movable)
    together, prices = _knapsack(singles, margins)
    regret = singles.cost - prices[:, None] * singles.gain

    # The effects of reversals are not really additive, least of all in a redundancy group. So smaller steps
    # are offered too: the best single one, and the clearest few.
    enough = np.where(movable & (margins[:, None] + singles.gain >= 0), singles.cost, np.inf)
    alone = np.where(np.isfinite(enough).any(axis=1, keepdims=True), enough, regret)
    one = movable & (np.arange(structure.size) == alone.argmin(axis=1)[:, None])
    clearest = together & (regret < regret.min(axis=1, keepdims=True) / 2)
    moves = [together, one, clearest]
    gate_costs = structure.gate_costs + (fault.cost - prices * fault.gain)[:, None]
    for shut in _branches_to_shut(batch, plan, regret, gate_costs):
        rest = ReversalEffects(singles.cost * ~shut, singles.gain * ~shut)
        left = margins + (singles.gain * shut).sum(axis=1)
        # Where the floor then fails, other pieces make up for the branch.
        short = np.flatnonzero(left < 0)
        shut[short] |= _knapsack(ReversalEffects(rest.cost[short], rest.gain[short]), left[short])[0]
        moves.append(shut)
    return np.stack([move for move in moves if move is one or move.any()], axis=1), prices


def _branches_to_shut(batch: UnitBatch, plan: Flags, regret: Floats, gate_costs: Floats) -> list[Flags]:
    """Propose keeping all the pieces behind a shared gate, which no single reversal would shut."""
    structure, optional = batch.structure, plan & batch.movable
    behind, users = structure.gates_to, structure.ordered(plan).astype(np.float32) @ structure.gates_to
    shared = (users > 1) & ~structure.gates_opened(structure.ordered(batch.forced))
    if not shared.any():
        return []
    gate_costs, regret = shared * gate_costs, regret * optional
    # Shutting a branch surely saves the gates within it. It may save gates that it shares with other branches
    # too, so for those each piece behind them is credited an equal share.
    surely = regret @ behind - gate_costs @ behind[structure.gates]
    perhaps = (regret - optional * ((gate_costs / np.maximum(users, 1)) @ behind.T)) @ behind
    gates = np.arange(shared.shape[1])
    choices = [shared & (surely < 0)] + [
        shared & (gates == np.where(shared, change, np.inf).argmin(axis=1)[:, None])
        for change in (surely, perhaps)
    ]
    return [optional & (choice.astype(np.float32) @ behind.T > 0) for choice in choices]


def _knapsack(singles: ReversalEffects, margins: Floats) -> tuple[Flags, Floats]:
    """Choose the cheapest reversals that meet the floor, if their effects add up. Give the floor's price too.

    This is a knapsack problem. It is solved greedily by cost per gain, and then exactly on the closest calls.
    """
    flips, prices = singles.cost < 0, np.zeros(len(margins))
    shortfalls = -(margins + (singles.gain * flips).sum(axis=1))
    if not len(bound := np.flatnonzero(shortfalls > 0)):
        return flips, prices
    cost, gain, rows = singles.cost[bound], singles.gain[bound], np.arange(len(bound))[:, None]

    # The floor's price is the least at which the reversals that then pay make up the shortfall.
    trades = ((cost < 0) == (gain < 0)) & (np.abs(gain) > 1e-15)
    rates = np.where(trades, cost / np.where(trades, gain, 1), np.inf)
    order = rates.argsort(axis=1)
    too_few = (np.abs(gain * trades)[rows, order].cumsum(axis=1) < shortfalls[bound, None]).sum(axis=1)
    last = np.maximum(np.minimum(too_few, trades.sum(axis=1) - 1), 0)
    price = np.nan_to_num(rates[rows, order[rows, last[:, None]]], posinf=0) * (1 + _ROUNDING) + _ROUNDING
    regret = cost - price * gain
    chosen = regret < 0

    size = min(_CLOSE_CALLS, cost.shape[1])
    close = np.where(trades, np.abs(regret), np.inf).argsort(axis=1)[:, :size]
    subsets = (np.arange(2**size) >> np.arange(size)[:, None]) & 1
    undo = np.where(chosen[rows, close], -1.0, 1.0) * trades[rows, close]
    spare = margins[bound] + (gain * chosen).sum(axis=1)
    extra = (undo * cost[rows, close]) @ subsets
    extra[(undo * gain[rows, close]) @ subsets < -spare[:, None]] = np.inf
    chosen[rows, close] ^= (subsets.T[extra.argmin(axis=1)] > 0) & (undo != 0)
    flips[bound], prices[bound] = chosen, price[:, 0]
    return flips, prices
