"""Synthetic units drawn from a seed, for tests and benchmarks."""

import math

import numpy as np

from oppmaint_core.advice.solver.cost_tables import CostTables
from oppmaint_core.advice.solver.search import most_reliable_plan
from oppmaint_core.model.lifetimes.families import FAMILIES
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.type_file import unit_type_from
from oppmaint_core.schema import MAX_DAYS

POLICY = {
    "logistic_cost": 1500,
    "labour_rate": 55,
    "interest_rate": 0.15,
    "horizon_days": 730,
    "min_reliability": 0,
    "min_reliability_days": 180,
}


def lifetime(family, shape, mean):
    """A lifetime of this mean (or scale, where the mean is infinite). A greater shape is steeper."""
    shape, mean = float(shape), float(mean)
    parameters = {
        "exponential": {"mean": mean},
        "weibull": {"shape": shape, "mean": mean},
        "lognormal": {"mu": math.log(mean) - 0.5 / shape**2, "sigma": 1 / shape},
        "gamma": {"shape": shape, "scale": mean / shape},
        "loglogistic": {"shape": shape, "scale": mean * float(np.sinc(1 / shape) if shape > 1 else 1)},
    }
    return {"family": family, **parameters[family]}


def make_type(components, redundancy=(), **policy):
    """A type whose components are P0, P1 ..., each with the keys given."""
    return unit_type_from(
        {
            "part_number": "GEN",
            "policy": POLICY | policy,
            "component": [
                {"id": f"P{row}", "cost": 20, "disassembly_hours": 0.2, **keys}
                for row, keys in enumerate(components)
            ],
            "redundancy": list(redundancy),
        }
    )


def make_state(ages, **marks):
    return UnitState(ages={f"P{row}": float(age) for row, age in enumerate(ages)}, **marks)


def with_policy(unit_type, **changes):
    return unit_type.with_policy(unit_type.policy.model_copy(update=changes))


def random_unit(seed, size, *, redundancy=True):
    """A type and a state, with nested paths, falling hazards and, more often than not, a demanding floor."""
    random = np.random.default_rng([seed, size])
    components = [_component(random, row, size) for row in range(size)]
    unit_type = make_type(
        components,
        _groups(random, size) if redundancy and random.random() < 0.5 else (),
        logistic_cost=size * _log_uniform(random, 25, 400),
        labour_rate=_log_uniform(random, 20, 120),
        interest_rate=float(random.choice([0, 0.05, 0.15, 0.3])),
        horizon_days=float(random.choice([365, 730, 730, 1825])),
        waste_weight=float(random.choice([0, 0.5, 1, 1])),
    )
    ages = random.uniform(1500, 4500) * np.where(random.random(size) < 0.75, 1, random.random(size))
    ids = random.permutation(unit_type.ids).tolist()
    state = make_state(
        ages,
        failed=ids[: random.choice([0, 1, 1, 1, 2])],
        must_replace=ids[2:3] if random.random() < 0.1 else (),
        out_of_stock=ids[3:4] if random.random() < 0.1 else (),
    )
    tables = CostTables(unit_type, state)
    least, most = tables.score(np.array([tables.forced, most_reliable_plan(tables)])).reliability
    floor = least + (most - least) * random.choice([0, random.random(), random.uniform(0.7, 1.05)])
    return with_policy(unit_type, min_reliability=min(round(float(floor), 4), 1.0)), state


def _log_uniform(random, low, high):
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _component(random, row, size):
    falling = random.random() < 0.15
    shape = random.uniform(0.5, 1) if falling else random.uniform(1.2, 5)
    # Larger units need longer-lived parts to be worth repairing at all.
    mean = _log_uniform(random, 2500, 10_000) * (size / 10) ** (1 / max(shape, 1.5)) * (5 if falling else 1)
    earlier = random.permutation(row)[: random.choice([0, 1, 1, 2])]
    return {
        "cost": round(_log_uniform(random, 4, 200), 2),
        "disassembly_hours": round(random.uniform(0.05, 0.7), 2),
        "remove_first": [f"P{other}" for other in earlier],
        "lifetime": lifetime(FAMILIES[random.choice([0, 1, 1, 1, 2, 3, 4])], shape, mean),
    }


def _groups(random, size):
    spare, groups = [f"P{row}" for row in random.permutation(size)], []
    for members in random.integers(2, 6, size=random.integers(1, size // 5 + 2)):
        if members <= len(spare):
            groups.append({"components": spare[:members], "needed": int(random.integers(1, members))})
            del spare[:members]
    return groups


def extreme_unit(seed):
    """Shapes from 0.3 to 20, ages to 10 mean lives and horizons to 20 years, with a plan to price."""
    random = np.random.default_rng(seed)
    size = int(random.integers(1, 6))
    means = [_log_uniform(random, 300, 30_000) for _ in range(size)]
    shapes = [random.choice([0.3, 20, _log_uniform(random, 0.3, 20)], p=[0.2, 0.3, 0.5]) for _ in means]
    unit_type = make_type(
        [
            {"lifetime": lifetime(FAMILIES[random.integers(5)], *pair)}
            for pair in zip(shapes, means, strict=True)
        ],
        _groups(random, size) if random.random() < 0.4 else (),
        horizon_days=float(random.choice([180, 730, 3650, 7300])),
        interest_rate=float(random.choice([0.03, 0.15, 0.5])),
    )
    ages = np.minimum(means * random.choice([0.2, 1, 1, 10], size) * random.uniform(0.5, 1, size), MAX_DAYS)
    return unit_type, make_state(ages), [name for name in unit_type.ids if random.random() < 0.4]
