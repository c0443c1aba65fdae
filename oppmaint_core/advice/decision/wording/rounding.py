"""The estimates of a whole-life decision are rounded together, so that they add up as they are shown."""

import math
from typing import NamedTuple

from oppmaint_core.advice.decision.result import Cost, Decision, PricedPlan

_DIGITS_OF_A_TOTAL, _DIGITS_OF_A_SAVING = 3, 2


class Rounding(NamedTuple):
    """Each total is rounded to the same step, and every other estimate follows from the rounded totals."""

    step: int

    @classmethod
    def for_plans(cls, corrective: PricedPlan, *others: PricedPlan) -> "Rounding":
        """Choose the largest step that still shows the total, and what each of the other plans saves."""
        savings = (abs(corrective.cost.total - plan.cost.total) for plan in others)
        steps = [_step_for(saving, _DIGITS_OF_A_SAVING) for saving in savings if saving]
        return cls(min([_step_for(corrective.cost.total, _DIGITS_OF_A_TOTAL), *steps]))

    @classmethod
    def of(cls, decision: Decision) -> "Rounding":
        return cls.for_plans(decision.corrective, decision.recommended, decision.chosen)

    def total(self, cost: Cost) -> int:
        return self._to_step(cost.total)

    def later(self, cost: Cost) -> int:
        """Give the cost of later returns, as what the rounded total leaves after the cash spent now."""
        return self.total(cost) - self._to_step(cost.now)

    def saving(self, plan: PricedPlan, against: PricedPlan) -> int:
        return self.total(against.cost) - self.total(plan.cost)

    def _to_step(self, amount: float) -> int:
        return self.step * round(amount / self.step)


def _step_for(amount: float, digits: int) -> int:
    """Give the power of ten that leaves this many leading digits of the amount. It is at least 1."""
    return int(10 ** max(0, math.floor(math.log10(max(amount, 1))) + 1 - digits))
