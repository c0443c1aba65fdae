"""The decision. It is stored whole as a snapshot, so a field added here needs a default."""

from typing import Any, Literal

from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.schema import Frozen

SIX_MONTHS = 180.0

Action = Literal["failed", "replace", "access", "keep"]


class Cost(Frozen):
    parts: float
    waste: float
    failure: float
    labour: float
    total: float


class PricedPlan(Frozen):
    """`replace` lists the working components that are renewed; `reliability` is at the floor's period."""

    replace: tuple[str, ...]
    cost: Cost
    reliability: float
    meets_floor: bool


class Plan(PricedPlan):
    six_month_reliability: float
    horizon_reliability: float
    mean_residual_life: float
    # Reliability at each of the decision's curve_days.
    curve: tuple[float, ...]
    disassembly_order: tuple[str, ...]
    # Taking apart and putting together again.
    labour_hours: float


class Opposite(Frozen):
    """The recommended plan with one working component's choice reversed."""

    component: str
    extra_cost: float
    reliability: float
    meets_floor: bool


class Alternative(Frozen):
    kind: Literal["corrective", "cheapest", "most_reliable", "runner_up"]
    plan: PricedPlan


class Choice(Frozen):
    """The answer alone, for deciding many units."""

    serial: str
    proven_optimal: bool
    recommended: PricedPlan
    corrective: PricedPlan

    @property
    def net_benefit(self) -> float:
        """Negative when the floor or a "must replace" forces a dearer plan."""
        return self.benefit_of(self.recommended)

    @property
    def benefit_ratio(self) -> float:
        return self.ratio_of(self.recommended)

    def benefit_of(self, plan: PricedPlan) -> float:
        return self.corrective.cost.total - plan.cost.total

    def ratio_of(self, plan: PricedPlan) -> float:
        return self.benefit_of(plan) / self.corrective.cost.total if self.corrective.cost.total else 0.0

    def summary(self) -> dict[str, Any]:
        """What the command line prints as JSON."""
        keys = set(PricedPlan.model_fields)
        return {
            "serial": self.serial,
            "proven_optimal": self.proven_optimal,
            "recommended": self.recommended.model_dump(mode="json", include=keys),
            "corrective": self.corrective.model_dump(mode="json", include=keys),
            "net_benefit": self.net_benefit,
            "benefit_ratio": self.benefit_ratio,
        }


class Decision(Choice):
    """The answer with its inputs and everything that explains it."""

    unit_type: UnitType
    state: UnitState
    recommended: Plan
    corrective: Plan
    # What the technician goes with: the recommended plan unless they changed it.
    chosen: Plan
    curve_days: tuple[float, ...]
    opposites: tuple[Opposite, ...]
    alternatives: tuple[Alternative, ...]
    seed: int
    generations: int
    plans_scored: int

    @property
    def overridden(self) -> bool:
        return self.chosen.replace != self.recommended.replace

    @property
    def residual_life_gain(self) -> float:
        """Days of mean residual life that the recommended plan adds."""
        return self.life_gain_of(self.recommended)

    def life_gain_of(self, plan: Plan) -> float:
        before, after = self.corrective.mean_residual_life, plan.mean_residual_life
        return 0.0 if before == after else after - before

    def actions(self, plan: Plan) -> dict[str, Action]:
        """What happens to each component under `plan`."""
        actions: dict[str, Action] = dict.fromkeys(self.unit_type.ids, "keep")
        actions.update(dict.fromkeys(plan.disassembly_order, "access"))
        actions.update(dict.fromkeys(plan.replace, "replace"))
        actions.update(dict.fromkeys(self.state.failed, "failed"))
        return actions
