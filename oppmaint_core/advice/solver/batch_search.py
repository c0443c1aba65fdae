"""A local search for many units at once, for simulations. It gives the solver's plan or one nearly as cheap.

Renewals help each other: they share the gates, and each is worth more in a unit that is otherwise sound.
So there are often two valleys, a light repair and an overhaul, and the search descends into both.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.solver.assembly import Assembly
from oppmaint_core.advice.solver.unit_batch import SMALLEST, Effects, UnitBatch
from oppmaint_core.arrays import Flags, Floats

_MOST_STEPS = 30
# Where the floor binds, every combination of this many of the closest calls is weighed.
_CLOSE_CALLS = 8
# A plan below the floor ranks after any that meets it.
_BELOW_FLOOR = 1e250
_ROUNDING = 1e-9


class Advised(NamedTuple):
    """Holds each unit's plan, and what its floor makes one more unit of ln(reliability) worth."""

    plans: Flags
    floor_prices: Floats


def best_plans(batch: UnitBatch, floor: float) -> Advised:
    """Find each unit's cheapest plan that meets the floor or, if none can, its cheapest of all."""
    most_reliable = batch.most_reliable_plans()
    in_reach = batch.reliability(most_reliable[:, None])[:, 0, -1] >= floor
    log_floors = np.log(np.maximum(floor * in_reach, SMALLEST))
    light, light_ranks = _descend(batch, batch.forced, log_floors)
    heavy, heavy_ranks = _descend(batch, most_reliable, log_floors)
    better = heavy_ranks < light_ranks - _ROUNDING
    return Advised(
        np.where(better[:, None], heavy.plans, light.plans),
        np.where(better, heavy.floor_prices, light.floor_prices),
    )


def _descend(batch: UnitBatch, start: Flags, log_floors: Floats) -> tuple[Advised, Floats]:
    """Improve each unit's plan until no move helps. Give the plans and their ranks."""
    assembly, plans, active = batch.assembly, start.copy(), np.arange(len(start))
    first = _judged(batch, plans[:, None], log_floors)
    ranks, margins, reliability = (figures[:, 0] for figures in first)
    prices = np.zeros(len(plans))
    for _ in range(_MOST_STEPS):
        plan, rows = plans[active], np.arange(len(active))
        flips, prices[active] = _moves(batch, plan, reliability, margins)
        options = plan[:, None] ^ assembly.with_mates(flips)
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


class _Judged(NamedTuple):
    ranks: Floats
    # ln(reliability / floor), which is negative below the floor.
    margins: Floats
    reliability: Floats


def _judged(batch: UnitBatch, plans: Flags, log_floors: Floats) -> _Judged:
    reliability = batch.reliability(plans)
    margins = np.log(np.maximum(reliability[..., -1], SMALLEST)) - log_floors[:, None]
    ranks = np.where(margins >= 0, batch.totals(plans, reliability), _BELOW_FLOOR * (1 - margins))
    return _Judged(ranks, margins, reliability)


def gate_charges(assembly: Assembly, plan: Flags) -> Floats:
    """Give, by unit and piece, the cost of the gates that come out or would come out for that piece alone."""
    users, costs_to = plan.astype(np.float32) @ assembly.gates_to, (assembly.gates_to * assembly.gate_costs).T
    return np.asarray(np.where(plan, (users == 1) @ costs_to, (users == 0) @ costs_to))


def _moves(batch: UnitBatch, plan: Flags, reliability: Floats, margins: Floats) -> tuple[Flags, Floats]:
    """Propose a few sets of reversals for each unit, and give the price that its floor sets."""
    assembly = batch.assembly
    movable = ~batch.forced & assembly.leads
    cost, gain = (assembly.summed_by_set(effect) for effect in batch.effects(plan, reliability))
    cost += np.where(plan, -1, 1) * gate_charges(assembly, plan)
    singles = Effects(cost * movable, gain * movable)
    together, prices = _knapsack(singles, margins)
    regret = singles.cost - prices[:, None] * singles.gain

    # Effects do not add up, least of all in a redundancy group, so smaller steps are offered too.
    enough = np.where(movable & (margins[:, None] + singles.gain >= 0), singles.cost, np.inf)
    alone = np.where(np.isfinite(enough).any(axis=1, keepdims=True), enough, regret)
    one = movable & (np.arange(assembly.size) == alone.argmin(axis=1)[:, None])
    clearest = together & (regret < regret.min(axis=1, keepdims=True) / 2)
    moves = [together, one, clearest]
    for shut in _branches_to_shut(batch, plan, plan & movable, regret):
        rest = Effects(singles.cost * ~shut, singles.gain * ~shut)
        left = margins + (singles.gain * shut).sum(axis=1)
        # Where the floor then fails, other pieces make up for the branch.
        short = np.flatnonzero(left < 0)
        shut[short] |= _knapsack(Effects(rest.cost[short], rest.gain[short]), left[short])[0]
        moves.append(shut)
    return np.stack([move for move in moves if move is one or move.any()], axis=1), prices


def _branches_to_shut(batch: UnitBatch, plan: Flags, optional: Flags, regret: Floats) -> list[Flags]:
    """Propose keeping all the pieces behind a shared gate, which no single reversal would shut."""
    assembly = batch.assembly
    behind, users = assembly.gates_to, plan.astype(np.float32) @ assembly.gates_to
    shared = (users > 1) & ~assembly.gates_opened(batch.forced)
    if not shared.any():
        return []
    gate_costs, regret = shared * assembly.gate_costs, regret * optional
    # The gates within a branch surely shut with it. Those beside it may, so each user is credited a share.
    surely = regret @ behind - gate_costs @ behind[assembly.gates]
    perhaps = (regret - optional * ((gate_costs / np.maximum(users, 1)) @ behind.T)) @ behind
    gates = np.arange(shared.shape[1])
    choices = [shared & (surely < 0)] + [
        shared & (gates == np.where(shared, change, np.inf).argmin(axis=1)[:, None])
        for change in (surely, perhaps)
    ]
    return [optional & (choice.astype(np.float32) @ behind.T > 0) for choice in choices]


def _knapsack(singles: Effects, margins: Floats) -> tuple[Flags, Floats]:
    """Choose the cheapest reversals that keep to the floor, if their effects were to add up."""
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
