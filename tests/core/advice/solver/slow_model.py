"""The model written out plainly, one number at a time, sharing no mathematics with the product."""

import math
from itertools import combinations, pairwise

import numpy as np
from scipy import integrate, special


def hazard_ahead(life, age, days):
    """-ln(R(age + days) / R(age))."""
    if life.family == "exponential":
        return days / life.mean
    if life.family == "weibull":
        scale = life.scale or life.mean / math.gamma(1 + 1 / life.shape)
        share_ahead = -np.expm1(-life.shape * np.log1p(days / age)) if age else 1
        return (np.float64(age + days) / scale) ** life.shape * share_ahead
    return _log_survival(life, age) - _log_survival(life, age + days)


def _log_survival(life, days):
    if life.family == "lognormal":
        return special.log_ndtr((life.mu - np.log(days)) / life.sigma)
    if life.family == "gamma":
        return np.log(special.gammaincc(life.shape, days / life.scale))
    return -np.log1p((np.float64(days) / life.scale) ** life.shape)


def integral(function, end, parts):
    """QUADPACK from 0 to `end`, told where each (lifetime, age) of `parts` drops."""
    grid = np.geomspace(end * 1e-24, end, 4000)
    with np.errstate(all="ignore"):
        drops = [np.searchsorted(hazard_ahead(life, age, grid), (1e-4, 0.5, 20)) for life, age in parts]
        edges = np.unique([0, end, *grid[::250], *grid[np.minimum(np.ravel(drops), len(grid) - 1)]])
        return sum(
            integrate.quad(function, low, high, epsabs=1e-11, epsrel=1e-10, full_output=True)[0]
            for low, high in pairwise(edges)
        )


def residual_life(life, age):
    return integral(lambda days: np.exp(-hazard_ahead(life, age, days)), 1e15, [(life, age)])


class SlowPlan:
    def __init__(self, unit_type, state, replace):
        self.unit_type, self.state, self.replace = unit_type, state, set(replace)
        self.renewed = self.replace | state.failed
        self.parts = {
            c.id: (c.lifetime, 0.0 if c.id in self.renewed else state.ages[c.id])
            for c in unit_type.components
        }
        grouped = {name for group in unit_type.redundancy for name in group.components}
        self.groups = [(group.components, group.needed) for group in unit_type.redundancy]
        self.groups += [((name,), 1) for name in self.parts if name not in grouped]
        self.rate = math.log(1 + unit_type.policy.interest_rate) / 365

    def reliability(self, days):
        with np.errstate(all="ignore"):
            alive = {name: math.exp(-hazard_ahead(*part, days)) for name, part in self.parts.items()}
        return math.prod(
            sum(
                math.prod(alive[name] if name in working else 1 - alive[name] for name in names)
                for count in range(needed, len(names) + 1)
                for working in combinations(names, count)
            )
            for names, needed in self.groups
        )

    def mean_residual_life(self):
        return integral(self.reliability, 1e15, self.parts.values())

    def failure_cost(self):
        policy = self.unit_type.policy

        def discounted(days):
            return math.exp(-self.rate * days) * (1 - self.reliability(days))

        area = integral(discounted, policy.horizon_days, self.parts.values())
        return policy.logistic_cost * (discounted(policy.horizon_days) + self.rate * area)

    def simulated_failure_cost(self, draws, seed):
        """The mean discounted cost of the first return among `draws` units, and its standard error."""
        random, policy = np.random.default_rng(seed), self.unit_type.policy
        grid = np.geomspace(1e-12, 1.01 * policy.horizon_days, 60_000)
        with np.errstate(all="ignore"):
            lives = {
                name: np.interp(random.exponential(size=draws), hazard_ahead(*part, grid).clip(0, 1e9), grid)
                for name, part in self.parts.items()
            }
        ends = [np.sort([lives[name] for name in names], axis=0)[-needed] for names, needed in self.groups]
        life = np.min(ends, axis=0)
        costs = policy.logistic_cost * np.exp(-self.rate * life) * (life <= policy.horizon_days)
        # The second term covers outcomes too rare to have been drawn.
        return costs.mean(), costs.std() / math.sqrt(draws) + policy.logistic_cost / draws

    def parts_cost(self):
        return sum(c.cost for c in self.unit_type.components if c.id in self.renewed)

    def waste_cost(self):
        return self.unit_type.policy.waste_weight * sum(
            c.cost * self._share_left(c.lifetime, self.state.ages[c.id])
            for c in self.unit_type.components
            if c.id in self.replace
        )

    @staticmethod
    def _share_left(life, age):
        if life.family == "loglogistic" and life.shape <= 1:
            return math.exp(-_log_survival(life, age))
        return residual_life(life, age) / residual_life(life, 0.0)

    def labour_cost(self):
        components, out, waiting = self.unit_type.by_id(), set(), list(self.renewed)
        while waiting:
            out.add(name := waiting.pop())
            waiting += components[name].remove_first
        return 2 * self.unit_type.policy.labour_rate * sum(components[name].disassembly_hours for name in out)
