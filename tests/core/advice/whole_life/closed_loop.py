"""Following the advice in the independent simulator, and comparing the result with what it said."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.whole_life.advice import Arrivals, ManyUnits
from oppmaint_core.model.state import UnitState
from tests.core.advice.independent_simulator import Simulator
from tests.core.advice.solver.generated import lifetime, make_type, random_unit, with_policy


def whole_life(unit_type, **changes):
    return with_policy(unit_type, objective="whole_life", **changes)


def advice(unit_type, counting_down=False):
    """The bench's rule. Counting down, the supervisor keeps `service_years` true as the years pass."""
    many = ManyUnits(unit_type)
    return lambda ages, failed, left: (
        many.best_plans(Arrivals(ages.T, failed.T, left if counting_down else None)).T
    )


def corrective(ages, failed, days_left):
    return failed


def run(unit_type, rule, start, years=40, seed=0, plans=None):
    return Simulator(unit_type).run(rule, start, years, seed, plans)


def excess(costs, rival_costs):
    """How much dearer one run is than another, as a share, and the standard error of that."""
    differences = (costs - rival_costs) / rival_costs.mean()
    return differences.mean(), differences.std() / math.sqrt(len(differences))


def best_age_rule(unit_type, units):
    """The best rule that renews each wearing part past a share of its life. It is chosen on other lives."""
    lifetimes = Simulator(unit_type).lifetimes
    young, typical = lifetimes.age_at_hazard(np.tile((0.1, 1.0), (lifetimes.size, 1))).T
    shapes = math.log(10) / np.log(typical / young)

    def rule_for(share, wearing):
        limits = np.where(shapes > wearing, share * typical, np.inf)
        return lambda ages, failed, days_left: failed | (ages > limits)

    rules = [rule_for(*pair) for pair in product((9, 0.8, 0.6, 0.45, 0.3, 0.2, 0.1), (1.2, 2))]
    return min(rules, key=lambda rule: run(unit_type, rule, units, seed=1).costs.mean())


class Savings(NamedTuple):
    stated: float
    simulated: float
    error: float
    # The cost of later returns under the advice.
    stated_later: float
    simulated_later: float


def savings(unit_type, ages, failed):
    """Repair these units as advised, and again correctively. Run both on, and compare with what was said."""
    many, rule, years = ManyUnits(unit_type), advice(unit_type, True), unit_type.policy.service_years
    simulator, arrivals = Simulator(unit_type), Arrivals(ages.T, failed.T)
    plans = simulator.ordered(failed), many.best_plans(arrivals).T
    now = [simulator.cash(plan) for plan in plans]
    stated = [many.totals(arrivals, plan.T).total for plan in plans]
    later = [simulator.run(rule, ages * ~simulator.renewed(plan), years, 2, plan).costs for plan in plans]
    paid = now[0] + later[0] - now[1] - later[1]
    error = paid.std() / math.sqrt(len(paid))
    return Savings(
        (stated[0] - stated[1]).mean(), paid.mean(), error, (stated[1] - now[1]).mean(), later[1].mean()
    )


def some_returns(count, *runs):
    """Draw as many returns from each of these runs."""
    random = np.random.default_rng(3)
    picks = [(each, random.integers(len(each.ages), size=count // len(runs))) for each in runs]
    return np.vstack([each.ages[rows] for each, rows in picks]), np.vstack(
        [each.failed[rows] for each, rows in picks]
    )


def three_parts(seed):
    """A synthetic type of three wearing components in series, with no floor."""
    random = np.random.default_rng([seed, 3])
    components = [
        {
            "cost": round(math.exp(random.uniform(3, 6.2))),
            "disassembly_hours": round(math.exp(random.uniform(-2, 1)), 2),
            "remove_first": [f"P{other}" for other in range(row) if random.random() < 0.4],
            "lifetime": lifetime(
                str(random.choice(["weibull", "weibull", "lognormal", "gamma", "loglogistic"])),
                random.uniform(1.3, 4.5),
                random.uniform(900, 5000),
            ),
        }
        for row in range(3)
    ]
    cost, interest = round(random.uniform(300, 2500)), float(random.choice([0.12, 0.15, 0.2]))
    return whole_life(make_type(components, logistic_cost=cost, interest_rate=interest))


def random_type(seed, size):
    """A synthetic type. In half of them some components have quantities, matched sets or access costs."""
    unit_type, random = random_unit(seed, size)[0], np.random.default_rng([seed, size, 1])
    if seed % 2:
        return unit_type
    changes = ({"quantity": 2}, {"quantity": 3, "replace_together": True}, {"access_cost": 15.0})
    components = tuple(
        part.model_copy(update=changes[kind]) if (kind := random.integers(12)) < 3 else part
        for part in unit_type.components
    )
    return unit_type.model_copy(update={"components": components})


def states(unit_type, ages, failed):
    ids = np.array(unit_type.piece_ids)
    return [
        UnitState(ages=dict(zip(ids.tolist(), row.tolist(), strict=True)), failed=ids[flags].tolist())
        for row, flags in zip(ages, failed, strict=True)
    ]
