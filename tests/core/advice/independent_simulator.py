"""Runs units under a repair rule, sharing only the lifetimes' inverse with the product, so that it checks it.

Every rule meets the same lives. Arrays have a row for each unit and a column for each piece.
"""

from typing import NamedTuple

import numpy as np

from oppmaint_core.model.fleet import FleetBehaviour
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.pieces import matched_sets, piece_links, pieces_of

# A piece's lives repeat after so many renewals.
LIVES = 48


def as_pieces(unit_type):
    """Give the type with each piece as a component of its own, for code that treats all pieces alike.

    Links and redundancy groups then name pieces. Which pieces form a matched set is lost: ask `pieces_of`.
    """
    if all(component.quantity == 1 for component in unit_type.components):
        return unit_type
    by_id, links, holders = unit_type.by_id(), piece_links(unit_type), unit_type.nesting().holders
    components = []
    for piece in pieces_of(unit_type):
        single = {"quantity": 1, "replace_together": False}
        single |= {"remove_first": links[piece.id], "inside": holders.get(piece.id)}
        if piece.component.quantity > 1:
            single |= {"id": piece.id, "name": piece.label, "positions": ()}
            single |= {"former_ids": (), "position": None}
        components.append(piece.component.model_copy(update=single))
    groups = (
        group.model_copy(
            update={"components": tuple(p for n in group.components for p in by_id[n].piece_ids)}
        )
        for group in unit_type.redundancy
    )
    return unit_type.model_copy(update={"components": tuple(components), "redundancy": tuple(groups)})


class Run(NamedTuple):
    costs: np.ndarray
    returns: np.ndarray
    # Every return, as it came in.
    ages: np.ndarray
    failed: np.ndarray


class Simulator:
    def __init__(self, unit_type):
        flat, self.policy = as_pieces(unit_type), unit_type.policy
        self.fleet, self.size = unit_type.fleet or FleetBehaviour(), len(flat.ids)
        pieces, row = flat.by_id(), {name: number for number, name in enumerate(flat.ids)}
        self.lifetimes = LifetimeSet([piece.predictive for piece in flat.components])
        self.prices = np.array([piece.cost for piece in flat.components])
        rate = 2 * self.policy.labour_rate
        self.step_costs = np.array([p.access_cost + rate * p.disassembly_hours for p in flat.components])
        self.is_part = np.array([not piece.never_fails for piece in flat.components])
        self.rows = {c.id: [row[name] for name in c.piece_ids] for c in unit_type.components}
        self.sets = [[row[name] for name in names] for names in matched_sets(unit_type)]
        self.groups = [([row[name] for name in g.components], g.needed) for g in flat.redundancy]
        typical = self.fleet.typical
        self.times = np.array(
            [typical.of_renewed(p, c.id) for c in unit_type.components for p in c.piece_ids]
        )
        # [i, j] is true where j comes out to reach i, and where j is inside i.
        self.path, self.holds = np.eye(self.size, dtype=bool), np.zeros((self.size, self.size), dtype=bool)
        for name, piece in pieces.items():
            waiting, holder = list(piece.remove_first), piece.inside
            while waiting:
                self.path[row[name], row[earlier := waiting.pop()]] = True
                waiting += pieces[earlier].remove_first
            while holder:
                self.holds[row[holder], row[name]], holder = True, pieces[holder].inside

    def ordered(self, plans):
        plans = plans.copy()
        for rows in self.sets:
            plans[:, rows] = plans[:, rows].any(axis=1, keepdims=True)
        return plans & ~(plans @ self.holds)

    def renewed(self, plans):
        return self.ordered(plans) | self.ordered(plans) @ self.holds

    def cash(self, plans):
        return self.ordered(plans) @ self.prices + (self.ordered(plans) @ self.path) @ self.step_costs

    def stay(self, days_left, plans, random):
        """Give the days until each unit is back, and what has failed. `plans` is None for new units."""
        lasting = days_left.copy()
        for rows, needed in self.groups:
            lasting[:, rows] = np.sort(days_left[:, rows], axis=1)[:, [-needed]]
        flaws = np.full(days_left.shape, np.inf) if plans is None else self._flaws(plans, random)
        days = np.minimum(lasting.min(axis=1), flaws.min(axis=1))
        failed = np.minimum(days_left, flaws) <= days[:, None]
        for pair in self.fleet.pairs:
            hit = failed[:, self.rows[pair.cause]].any(axis=1) & (random.random(len(days)) < pair.chance)
            failed[hit, random.choice(self.rows[pair.victim], hit.sum())] = True
        return days, failed

    def _flaws(self, plans, random):
        """Toss a coin for the repair and for each piece that came out, and put the first flaw on a part."""
        out, first = self.ordered(plans) @ self.path, np.full(len(plans), np.inf)
        for fault, exposed in (
            (self.fleet.piece_fault, out),
            (self.fleet.repair_fault, np.ones((len(out), 1))),
        ):
            counts = random.poisson(exposed.sum(axis=1) * -np.log1p(-fault.chance))
            with np.errstate(divide="ignore"):
                delays = (random.exponential(size=len(out)) / counts) ** (1 / fault.delay_shape)
            first = np.minimum(first, fault.delay_days * delays)
        preference = random.random(out.shape) + (out | self.renewed(plans)) + 2 * self.is_part
        return np.where(preference == preference.max(axis=1, keepdims=True), first[:, None], np.inf)

    def run(self, rule, start, years=40, seed=0, plans=None):
        """Run `start` new units, or units that `plans` left with the ages `start`. `years` may be by unit."""
        ages = np.zeros((start, self.size)) if isinstance(start, int) else start
        draws = np.random.default_rng(seed).standard_exponential((*ages.shape, LIVES), dtype=np.float32)
        draws, random = draws / self.times[:, None], np.random.default_rng([seed, 1])
        units, renewals, lifetimes = np.arange(len(ages)), np.zeros(ages.shape, dtype=int), self.lifetimes
        lives = lifetimes.age_at_hazard(lifetimes.cumulative_hazard(ages.T) + draws[..., 0].T).T
        costs, returns, clock = np.zeros((3, len(ages)))
        ends, seen = np.broadcast_to(365 * years, len(ages)), []
        while True:
            stay, failed = self.stay(np.maximum(lives - ages, 0), plans, random)
            back = clock + stay < ends[units]
            if not back.any():
                return Run(costs, returns, *map(np.vstack, zip(*seen, strict=True)))
            units, clock, renewals, lives = units[back], (clock + stay)[back], renewals[back], lives[back]
            failed = failed[back]
            ages = np.where(failed, 0, (ages + stay[:, None])[back])
            seen.append((ages, failed))
            plans = failed | rule(ages, failed, ends[units] - clock)
            worth = (1 + self.policy.interest_rate) ** (-clock / 365)
            costs[units] += worth * (self.policy.logistic_cost + self.cash(plans))
            returns[units] += 1
            renewed = self.renewed(plans)
            ages, renewals = ages * ~renewed, renewals + renewed
            hazards = draws[units[:, None], np.arange(self.size), renewals % LIVES]
            lives = np.where(renewed, lifetimes.age_at_hazard(hazards.T).T, lives)
