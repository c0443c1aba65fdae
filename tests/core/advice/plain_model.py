"""Synthetic units with assemblies and a learnt fleet, and their plans worked out plainly from the manual."""

import math
from itertools import combinations, permutations, product

import numpy as np

from oppmaint_core.model.fleet import FleetBehaviour, UnitRisk
from oppmaint_core.model.pieces import matched_sets
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import unit_type_from
from tests.core.advice.independent_simulator import as_pieces
from tests.core.advice.solver.generated import POLICY, lifetime
from tests.core.advice.solver.slow_model import hazard_ahead


def tangled_type(seed, parts=5, **policy):
    """A type with nested assemblies, quantities, shared paths and, often, faults that repairs cause."""
    random = np.random.default_rng([seed, parts])
    assemblies, components = [], []
    for number in range(random.choice([0, 1, 2, 2, 3]) * max(1, parts // 8) + parts):
        is_part = number >= len(assemblies) and (components[len(assemblies) :] or random.random() < 0.4)
        is_part = bool(is_part) or len(assemblies) >= max(3, parts // 3)
        holder = (
            assemblies[random.integers(len(assemblies))] if assemblies and random.random() < 0.7 else None
        )
        keys = {"id": f"P{number}", "disassembly_hours": round(random.uniform(0.05, 0.6), 2)}
        keys["quantity"] = (holder["quantity"] if holder else 1) * int(
            random.choice([1, 1, 1, 2, 3 if is_part else 1])
        )
        keys["replace_together"] = bool(random.random() < 0.15)
        earlier = {each["id"] for each in components if random.random() < 1 / (2 + number)}
        keys["remove_first"] = sorted(
            earlier | ({holder["id"]} if holder and random.random() < 0.8 else set())
        )
        keys |= {"inside": holder["id"]} if holder else {}
        keys["cost"] = round(random.uniform(10, 120) if is_part else random.uniform(40, 400))
        mean = random.uniform(3000, 9000) * max(1, parts / 5) ** 0.5
        keys["lifetime"] = lifetime("weibull", random.choice([0.8, 1.5, 3, 4]), mean)
        components.append(keys)
        assemblies += [] if is_part else [keys]
    holders = {each.get("inside") for each in components}
    for each in components:
        if each["id"] in holders and random.random() < 0.8:
            del each["lifetime"]
    spares = [each for each in components if each["id"] not in holders][-2:]
    document = {"part_number": "TANGLE", "policy": POLICY | policy, "component": components}
    if random.random() < 0.3:
        size = sum(each["quantity"] for each in spares)
        document["redundancy"] = [{"components": [each["id"] for each in spares], "needed": max(1, size - 1)}]
    if random.random() < 0.7:
        document["fleet"] = {
            "piece_fault": {"chance": float(random.choice([0.005, 0.02])), "delay_days": 25},
            "repair_fault": {"chance": 0.03, "delay_days": 60, "delay_shape": 0.8},
            "typical": {"overall": 1.3},
        }
    return unit_type_from(document)


def tangled_state(unit_type, seed):
    """A unit of that type with every kind of mark, its own multipliers, and pieces of unknown order."""
    random, pieces = np.random.default_rng([seed, 7]), unit_type.piece_ids
    single = [name for name in pieces if not any(name in each for each in matched_sets(unit_type))]

    def some(names, share):
        return {name for name in names if random.random() < share}

    failed = {pieces[random.integers(len(pieces))]} | some(pieces, 0.05)
    mended = some(sorted(failed.intersection(single)), 0.15)
    must = some(single, 0.05) - mended
    several = [c for c in unit_type.components if c.quantity in (2, 3, 4) and not c.never_fails]
    grouped = {name for group in unit_type.redundancy for name in group.components}
    return UnitState(
        ages={name: float(random.choice([3500, 3500, random.uniform(10, 5000)])) for name in pieces},
        failed=failed,
        mended=mended,
        must_replace=must,
        out_of_stock=some(single, 0.12) - must,
        used_ages=dict.fromkeys(some(pieces, 0.1) - mended, 900.0),
        used_prices=dict.fromkeys(some(pieces, 0.1), 15.0),
        exchangeable=[c.piece_ids for c in several if c.id not in grouped and random.random() < 0.6],
        risk=UnitRisk(overall=0.8, kept={pieces[-1]: 3.0}) if random.random() < 0.5 else None,
    )


class PlainPlan:
    """`replace` names the working pieces that are asked for."""

    def __init__(self, unit_type, state, replace):
        self.unit_type, self.state, self.flat = unit_type, state, as_pieces(unit_type)
        self.pieces, self.fleet = self.flat.by_id(), unit_type.fleet or FleetBehaviour()
        asked = (set(replace) | state.failed) - state.mended
        asked = asked.union(*(each for each in matched_sets(unit_type) if asked.intersection(each)))
        # For each piece that is renewed, the part that is ordered for it.
        self.source = {}
        for name in self.pieces:
            around = name
            while around:
                if around in asked:
                    self.source[name] = around
                around = self.pieces[around].inside
        self.ordered = set(self.source.values())
        self.out, waiting = set(), [*self.ordered, *(state.mended - set(self.source))]
        while waiting:
            self.out.add(name := waiting.pop())
            waiting += self.pieces[name].remove_first

    def cash(self):
        rate, pieces = 2 * self.unit_type.policy.labour_rate, self.pieces
        prices = sum(self.state.used_prices.get(name, pieces[name].cost) for name in self.ordered)
        return prices + sum(pieces[n].access_cost + rate * pieces[n].disassembly_hours for n in self.out)

    def _hazard(self, name, age_of, days):
        """`age_of` names the piece whose age and multiplier this one has, if it is kept."""
        risk, life = self.state.risk or self.fleet.typical, self.pieces[name].lifetime
        if name in self.source:
            return risk.overall * hazard_ahead(life, self.state.used_ages.get(self.source[name], 0.0), days)
        return self._as_it_is(age_of, days)

    def _as_it_is(self, name, days):
        risk = self.state.risk or self.fleet.typical
        return risk.of_kept(name, "") * hazard_ahead(self.pieces[name].lifetime, self.state.ages[name], days)

    def reliability(self, days):
        state, total, weights = self.state, 0.0, 0.0
        for orders in product(*map(permutations, state.exchangeable)):
            places = zip(sum(state.exchangeable, ()), sum(orders, ()), strict=True)
            age_of = dict(places)
            weight = math.prod(self._as_it_is(age_of[name], 1.0) for name in state.failed if name in age_of)
            # A mended piece is taken to have the age that it was given.
            age_of = {name: other for name, other in age_of.items() if name not in state.mended}
            alive = {n: math.exp(-self._hazard(n, age_of.get(n, n), days)) for n in self.pieces}
            total, weights = total + weight * self._working(alive), weights + weight
        for fault, count in ((self.fleet.repair_fault, 1), (self.fleet.piece_fault, len(self.out))):
            shown = 1 - math.exp(-((days / fault.delay_days) ** fault.delay_shape))
            total *= (1 - fault.chance) ** (count * shown)
        return total / weights

    def _working(self, alive):
        chance = 1.0
        for group in self.flat.redundancy:
            members = {name: alive.pop(name) for name in group.components}
            chance *= sum(
                math.prod(each if name in working else 1 - each for name, each in members.items())
                for count in range(group.needed, len(members) + 1)
                for working in combinations(members, count)
            )
        return chance * math.prod(alive.values())
