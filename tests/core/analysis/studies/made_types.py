"""Small unit types for tests of the studies."""

import math

from oppmaint_core.model.type_file import unit_type_from

POLICY = {
    "logistic_cost": 1000,
    "labour_rate": 50,
    "interest_rate": 0.1,
    "horizon_days": 730,
    "min_reliability": 0.0,
    "min_reliability_days": 180,
}


def exponential(mean):
    return {"family": "exponential", "mean": mean}


def weibull(shape, scale):
    return {"family": "weibull", "shape": shape, "scale": scale}


def clockwork(days):
    """A lifetime that ends on the day, give or take a thousandth."""
    return {"family": "lognormal", "mu": math.log(days), "sigma": 0.001}


def part(part_id, lifetime, cost=100, hours=1, remove_first=(), **more):
    return {
        "id": part_id,
        "cost": cost,
        "disassembly_hours": hours,
        "lifetime": lifetime,
        "remove_first": remove_first,
        **more,
    }


def made_type(parts, redundancy=(), **policy):
    return unit_type_from(
        {"part_number": "T", "policy": POLICY | policy, "component": parts, "redundancy": redundancy}
    )


def wearing_type(**policy):
    """Three cheap parts that wear out, so that replacing working ones clearly pays."""
    return made_type([part(name, weibull(3, 1500), 20, 0.1) for name in "ABC"], **policy)


def random_type(random, size):
    """Any family, links, groups, either waste basis, and floors from none to out of reach."""

    def lifetime():
        shape, scale = float(random.choice([0.5, 0.9, 1, 1.5, 2.5, 4, 15])), random.uniform(600, 9000)
        family = str(random.choice(["exponential", "weibull", "lognormal", "gamma", "loglogistic"]))
        special = {
            "exponential": {"mean": scale},
            "lognormal": {"mu": random.uniform(7, 9), "sigma": 1 / shape},
        }
        return {"family": family, **special.get(family, {"shape": shape, "scale": scale})}

    names = [f"P{number}" for number in range(size)]
    parts = [
        part(
            name,
            lifetime(),
            float(random.choice([0, 5, 40, 300])),
            float(random.choice([0, 0.2, 1])),
            [earlier for earlier in names[:number] if random.random() < 0.2],
        )
        for number, name in enumerate(names)
    ]
    mixed = random.permutation(names).tolist()
    groups = [
        {"components": members, "needed": int(random.integers(1, len(members) + 1))}
        for members in (mixed[:3], mixed[3:5])
        if members and random.random() < 0.5
    ]
    return made_type(
        parts,
        groups,
        interest_rate=float(random.choice([0, 0.15, 0.6])),
        horizon_days=float(random.choice([90, 730, 5000])),
        min_reliability=float(random.choice([0, 0.7, 0.9, 0.9999])),
        waste_weight=float(random.choice([0, 1, 3])),
        waste_basis=str(random.choice(["component", "published"])),
    )
