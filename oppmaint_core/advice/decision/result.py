"""The decision. It is stored whole as a snapshot, so a field added here needs a default."""

from collections.abc import Mapping
from typing import Any, Literal, get_args

from pydantic import Field

from oppmaint_core.advice.decision.confidence import Confidence
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.structure import Action
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.schema import Frozen

SIX_MONTHS = 180.0


class Cost(Frozen):
    """Under the whole-life objective, `waste` is 0 and `failure` is the cost of all later returns."""

    parts: float
    waste: float
    failure: float
    labour: float
    total: float

    @property
    def now(self) -> float:
        """Give the cash that the repair itself takes."""
        return self.parts + self.labour


class PricedPlan(Frozen):
    """`replace` lists the working pieces to order, so none that comes inside an assembly.

    `reliability` is the chance of not coming back with a fault within the floor's period.
    """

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
    # The time to take the unit apart and put it together again.
    labour_hours: float
    # How sure it is. The corrective plan has none, nor has a plan stored by release 1.
    confidence: Confidence | None = None


class Opposite(Frozen):
    """Prices the recommended plan with the choice of one working piece, or its matched set, reversed."""

    # The id of the piece.
    component: str
    extra_cost: float
    reliability: float
    meets_floor: bool


class Alternative(Frozen):
    kind: Literal["corrective", "cheapest", "most_reliable", "runner_up"]
    plan: PricedPlan


class Remedy(Frozen):
    """Says which marks would have to go for the floor to be met, and gives the plan that then meets it."""

    # Pieces that are out of stock.
    wait_for: tuple[str, ...]
    # Pieces marked "must replace" that are more reliable as they are.
    keep: tuple[str, ...]
    # Pieces that are to be mended, or replaced by used parts.
    fit_new: tuple[str, ...]
    plan: PricedPlan


class NewUnit(Frozen):
    """Prices scrapping the unit: a new one now, and that one's later returns."""

    price: float
    later: float
    total: float
    reliability: float
    meets_floor: bool


class Choice(Frozen):
    """Holds the plans without curves or explanations, which is quicker when deciding many units."""

    serial: str
    proven_optimal: bool
    recommended: PricedPlan
    corrective: PricedPlan
    remedy: Remedy | None = None
    new_unit: NewUnit | None = None

    @property
    def best_repair(self) -> PricedPlan:
        """Give the advice or, where that misses the floor for want of a part, the plan that waits for it."""
        return self.remedy.plan if self.remedy else self.recommended

    @property
    def new_unit_is_cheaper(self) -> bool:
        """Tell whether scrapping beats the best repair, without giving up a floor that the repair meets."""
        new, repair = self.new_unit, self.best_repair
        return new is not None and new.total < repair.cost.total and new.meets_floor >= repair.meets_floor

    @property
    def net_benefit(self) -> float:
        """Give the saving, which is negative when the floor or a "must replace" forces a dearer plan."""
        return self.benefit_of(self.recommended)

    @property
    def benefit_ratio(self) -> float:
        return self.ratio_of(self.recommended)

    def benefit_of(self, plan: PricedPlan) -> float:
        return self.corrective.cost.total - plan.cost.total

    def ratio_of(self, plan: PricedPlan) -> float:
        return self.benefit_of(plan) / self.corrective.cost.total if self.corrective.cost.total else 0.0

    def summary(self) -> dict[str, Any]:
        """Give what the command line prints as JSON."""
        keys = set(PricedPlan.model_fields)
        summary: dict[str, Any] = {
            "serial": self.serial,
            "proven_optimal": self.proven_optimal,
            "recommended": self.recommended.model_dump(mode="json", include=keys),
            "corrective": self.corrective.model_dump(mode="json", include=keys),
            "net_benefit": self.net_benefit,
            "benefit_ratio": self.benefit_ratio,
        }
        if self.remedy:
            summary["remedy"] = self.remedy.model_dump(mode="json")
        if self.new_unit:
            summary["new_unit"] = self.new_unit.model_dump(mode="json") | {
                "cheaper": self.new_unit_is_cheaper
            }
        return summary


class Decision(Choice):
    """Holds the answer with its inputs and everything that explains it. All its ids are those of pieces."""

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
    # Each working piece's chance of failing within the floor's period, if kept. Old decisions have none.
    failing_soon: Mapping[str, float] = Field(default_factory=dict)

    @property
    def whole_life(self) -> bool:
        return self.unit_type.policy.objective == "whole_life"

    @property
    def awaited(self) -> frozenset[str]:
        """Give the pieces that the repair cannot do without, but that are out of stock."""
        return self.fitted & self.state.out_of_stock & self.state.failed.union(self.corrective.replace)

    @property
    def least_work(self) -> PricedPlan:
        """Give the plan that replaces only what has failed or is marked "must replace"."""
        plans = (self.recommended, *(other.plan for other in self.alternatives))
        return min(plans, key=lambda plan: len(self.renewed_by(plan)))

    @property
    def overridden(self) -> bool:
        return self.chosen.replace != self.recommended.replace

    @property
    def fitted(self) -> frozenset[str]:
        """Name the parts that are fetched and fitted under the chosen plan. None is inside another."""
        return self.fitted_by(self.chosen)

    def fitted_by(self, plan: PricedPlan) -> frozenset[str]:
        return self.unit_type.nesting().outermost(self.state.failed.union(plan.replace) - self.state.mended)

    @property
    def renewed(self) -> frozenset[str]:
        """Name the pieces that get another part under the chosen plan, on their own or with an assembly."""
        return self.renewed_by(self.chosen)

    def renewed_by(self, plan: PricedPlan) -> frozenset[str]:
        return self.unit_type.nesting().with_contents(self.fitted_by(plan))

    def swaps_for_want_of_parts(self, plan: PricedPlan) -> frozenset[str]:
        """Name the assemblies that a plan swaps where the repair would otherwise wait for a part."""
        nesting = self.unit_type.nesting()
        lacking = self.fitted_by(self.corrective) & self.state.out_of_stock
        return frozenset(name for piece in lacking for name in nesting.around(piece)).intersection(
            plan.replace
        )

    @property
    def residual_life_gain(self) -> float:
        """Give the days of mean residual life that the recommended plan adds."""
        return self.life_gain_of(self.recommended)

    def life_gain_of(self, plan: Plan) -> float:
        before, after = self.corrective.mean_residual_life, plan.mean_residual_life
        return 0.0 if before == after else after - before

    def actions(self, plan: Plan) -> dict[str, Action]:
        """Say what happens to each piece under `plan`. A mended piece counts as failed."""
        actions: dict[str, Action] = dict.fromkeys(self.unit_type.piece_ids, "keep")
        actions.update(dict.fromkeys(plan.disassembly_order, "access"))
        in_a_swap = self.unit_type.nesting().contents(self.fitted_by(plan))
        actions.update(dict.fromkeys(in_a_swap, "with_assembly"))
        actions.update(dict.fromkeys(plan.replace, "replace"))
        actions.update(dict.fromkeys(self.state.failed, "failed"))
        return actions

    def component_actions(self, plan: Plan) -> dict[str, Action]:
        """Say what happens to each component: the most that happens to any of its pieces."""
        actions, order = self.actions(plan), get_args(Action)
        return {
            component.id: min((actions[name] for name in component.piece_ids), key=order.index)
            for component in self.unit_type.components
        }
