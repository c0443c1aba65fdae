"""The best possible policy for three components in series, by value iteration.

It shares no mathematics with the product. A repair leaves at least one part new, so the value is needed only
where one age is 0: on three faces of the cube of ages. There is no floor, and service never ends.
"""

import math
from itertools import product

import numpy as np

from tests.core.advice.solver.slow_model import hazard_ahead

OTHERS = ((1, 2), (0, 2), (0, 1))


class ExactPolicy:
    def __init__(self, unit_type, step=75.0, points=120):
        self.unit_type, self.step, self.points = unit_type, step, points
        self.faces = np.zeros((3, points, points))
        chances = [self._first_failures(face) for face in range(3)]
        change = math.inf
        while change > 1e-4 * self.faces.max(initial=1):
            returns = [np.pad(self._return_cost(failed), (0, points), mode="edge") for failed in range(3)]
            faces = np.array([self._expected(face, chances[face], returns) for face in range(3)])
            change, self.faces = np.abs(faces - self.faces).max(), faces

    def repair_cost(self, renewed):
        parts, components = self.unit_type.components, self.unit_type.by_id()
        out, waiting = set(), [part.id for part, flag in zip(parts, renewed, strict=True) if flag]
        prices = sum(components[name].cost for name in waiting)
        while waiting:
            out.add(name := waiting.pop())
            waiting += components[name].remove_first
        hours = sum(components[name].disassembly_hours for name in out)
        return prices + 2 * self.unit_type.policy.labour_rate * hours

    def _first_failures(self, face):
        """For each step ahead, the discounted chance that each part is the first to fail nearest to it."""
        ages, lives = (
            np.arange(self.points) * self.step,
            [part.lifetime for part in self.unit_type.components],
        )
        axes = {face: np.zeros((1, 1)), OTHERS[face][0]: ages[:, None], OTHERS[face][1]: ages[None, :]}

        def hazards(days):
            with np.errstate(all="ignore"):
                ahead = [
                    hazard_ahead(lives[p], 0, axes[p] + days) - hazard_ahead(lives[p], 0, axes[p])
                    for p in range(3)
                ]
            return np.array(np.broadcast_arrays(*ahead))

        chances, before = [], hazards(0.0)
        for steps in range(self.points):
            after = hazards((steps + 0.5) * self.step)
            failing = np.exp(-before.sum(axis=0)) - np.exp(-after.sum(axis=0))
            discount = (1 + self.unit_type.policy.interest_rate) ** (-max(steps, 0.25) * self.step / 365)
            chances.append(discount * failing * (after - before) / (after - before).sum(axis=0))
            before = after
            if discount * np.exp(-after.sum(axis=0)).max() < 1e-5:
                break
        return chances

    def _return_cost(self, failed):
        """The least cost of a return and all after it, by the ages of the two parts that work."""
        costs = []
        for first, second in product((False, True), repeat=2):
            renewed = [first, second]
            renewed.insert(failed, True)
            value = self.faces[failed][: 1 if first else None, : 1 if second else None]
            costs.append(self.repair_cost(renewed) + value)
        return self.unit_type.policy.logistic_cost + np.min(np.broadcast_arrays(*costs), axis=0)

    def _expected(self, face, chances, returns):
        total = np.zeros((self.points, self.points))
        first, second = OTHERS[face]
        for steps, chance in enumerate(chances):
            later = slice(steps, steps + self.points)
            total += chance[face] * returns[face][later, later]
            total += chance[first] * (returns[first] if face < second else returns[first].T)[steps, later]
            total += (
                chance[second] * (returns[second] if face < first else returns[second].T)[steps, later, None]
            )
        return total

    def later(self, ages):
        """The value of units, a row each, in which at least one age is 0."""
        face = ages.argmin(axis=1)
        steps = np.minimum(
            np.take_along_axis(ages, np.array(OTHERS)[face], 1) / self.step, self.points - 1.001
        )
        (i, j), (u, v) = steps.astype(int).T, (steps % 1).T
        corners = product(((0, 1 - u), (1, u)), ((0, 1 - v), (1, v)))
        return sum(a * b * self.faces[face, i + di, j + dj] for (di, a), (dj, b) in corners)

    def rule(self, ages, failed, days_left):
        plans = np.array(list(product((False, True), repeat=3))[1:])
        totals = np.array([self.repair_cost(plan) + self.later(ages * ~plan) for plan in plans])
        totals[(failed & ~plans[:, None]).any(axis=2)] = np.inf
        return plans[totals.argmin(axis=0)]
