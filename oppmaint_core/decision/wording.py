"""A decision in the technician's words. The bench, the reports and the command line all use these."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.decision.result import SIX_MONTHS, Action, Choice, Decision, Opposite, Plan, PricedPlan
from oppmaint_core.model.unit_type import Component, Policy, UnitType

ACTION_LABELS: dict[Action, str] = {
    "failed": "Failed",
    "replace": "Replace",
    "access": "Out for access",
    "keep": "Keep",
}
COST_LABELS = {
    "parts": "Parts",
    "labour": "Labour",
    "waste": "Unused life thrown away",
    "failure": "Expected cost of a return",
    "total": "Total",
}
POLICY_LABELS = {
    "horizon_days": "Planning horizon",
    "interest_rate": "Interest rate",
    "logistic_cost": "Logistic cost of a return",
    "labour_rate": "Labour rate",
    "waste_weight": "Weight of unused life",
    "min_reliability": "Reliability floor",
    "min_reliability_days": "Floor period",
    "waste_basis": "Basis of unused life",
}
ALTERNATIVE_LABELS = {
    "corrective": "Least work",
    "cheapest": "Cheapest, floor aside",
    "most_reliable": "Most reliable",
    "runner_up": "Close runner-up",
}
CORRECTIVE_LABEL = "Only what failed"


def plan_label(decision: Decision) -> str:
    return "Your plan" if decision.overridden else "This plan"


def verdict(decision: Decision, plan: PricedPlan, most_names: int = 8) -> str:
    """The answer in one sentence."""
    names = fmt.listing(decision.unit_type.labels(plan.replace), most_names)
    if decision.state.failed:
        return f"Also replace {names}." if names else "Replace only what failed."
    return f"Nothing has failed, but replace {names}." if names else "Nothing has failed: replace nothing."


def benefit(decision: Decision, plan: Plan) -> str:
    """What the plan saves or adds, and why if it adds."""
    if not plan.replace:
        if plan.replace != decision.recommended.replace:
            return "No working part is replaced."
        in_stock = " that are in stock" if decision.state.out_of_stock - decision.state.failed else ""
        return f"Replacing working parts{in_stock} would not pay."
    gain = decision.benefit_of(plan)
    amount = f"{fmt.money(abs(gain), decision.unit_type.currency, 2 if abs(gain) < 10 else 0)}"
    share = fmt.percent(abs(decision.ratio_of(plan)))
    if gain >= 0:
        return f"Expected saving: {amount} ({share}) against repairing only what failed."
    extra = f"Costs {amount} ({share}) more than repairing only what failed"
    if plan.replace != decision.recommended.replace:
        return f"{extra}."
    if (
        set(plan.replace) - decision.state.must_replace
        and plan.meets_floor
        and not decision.corrective.meets_floor
    ):
        return f"{extra}, but the floor requires it."
    return f'{extra}, because of the parts marked "must replace".'


def difference(decision: Decision, plan: PricedPlan, most_names: int = 4) -> str:
    """How a plan differs from the advice; empty if it does not."""
    advised, labels = set(decision.recommended.replace), decision.unit_type.labels
    changes = (("add", labels(set(plan.replace) - advised)), ("keep", labels(advised - set(plan.replace))))
    return "; ".join(f"{verb} {fmt.listing(names, most_names)}" for verb, names in changes if names)


def against_advice(decision: Decision) -> str:
    extra = fmt.signed_money(
        decision.chosen.cost.total - decision.recommended.cost.total, decision.unit_type.currency, 2
    )
    return f"Changed from the advice ({extra}): {difference(decision, decision.chosen, 3)}."


def chance_label(policy: Policy) -> str:
    return f"Chance of lasting {fmt.period(policy.min_reliability_days)}"


def reliability_change(decision: Decision, plan: Plan) -> str:
    policy = decision.unit_type.policy
    before, after = (fmt.chance(p.reliability, policy.min_reliability) for p in (decision.corrective, plan))
    return f"{chance_label(policy)}: {f'{before} → {after}' if plan.replace else after}"


def reliability_figures(decision: Decision, plan: Plan) -> list[tuple[str, str, str, str]]:
    """Rows of label, this plan, only what failed, and the gain."""
    policy, base = decision.unit_type.policy, decision.corrective
    chances = {
        SIX_MONTHS: (plan.six_month_reliability, base.six_month_reliability),
        policy.horizon_days: (plan.horizon_reliability, base.horizon_reliability),
        policy.min_reliability_days: (plan.reliability, base.reliability),
    }
    rows = []
    for days, (after, before) in sorted(chances.items()):
        floor = policy.min_reliability if days == policy.min_reliability_days else None
        gain = f"{fmt.signed_money(100 * (after - before), places=1)} points"
        rows.append(
            (
                f"Chance of lasting {fmt.period(days)}",
                fmt.chance(after, floor),
                fmt.chance(before, floor),
                gain,
            )
        )
    life_gain = decision.life_gain_of(plan)
    lives = fmt.age(plan.mean_residual_life), fmt.age(base.mean_residual_life)
    return [
        *rows,
        ("Mean time to next failure", *lives, f"{'+' if life_gain > 0 else ''}{fmt.age(life_gain)}"),
    ]


def floor_status(decision: Decision, plan: Plan) -> str:
    floor = fmt.exact_percent(decision.unit_type.policy.min_reliability)
    if plan.meets_floor:
        return f"Meets the {floor} floor"
    if decision.recommended.meets_floor:
        return f"Below the {floor} floor"
    stock = " with the parts in stock" if decision.state.out_of_stock - decision.state.failed else ""
    return f"No plan reaches the {floor} floor{stock}"


def out_of_reach(decision: Decision) -> str:
    """For when no plan meets the floor."""
    if any(other.kind == "most_reliable" for other in decision.alternatives):
        return "The advice is the cheapest plan. Options has the most reliable one."
    return "The advice is both the cheapest plan and the most reliable."


def solver_status(decision: Choice) -> str:
    return "proven optimal" if decision.proven_optimal else "best found"


def cautions(decision: Decision) -> list[str]:
    """What a reader should know before trusting the figures."""
    unit_type, state = decision.unit_type, decision.state
    assumed = [component.id for component in unit_type.components if component.lifetime_source == "assumed"]
    subjects = (
        ("Failed but out of stock, so the unit must wait", state.failed & state.out_of_stock),
        ("Estimated age", state.estimated - state.failed),
        ("Assumed lifetime", assumed),
    )
    return [f"{what}: {fmt.listing(unit_type.labels(ids), 4)}." for what, ids in subjects if ids]


def reason(decision: Decision, opposite: Opposite) -> str:
    """Why the recommended plan does or does not replace this working component."""
    name, best = opposite.component, decision.recommended
    if name in decision.state.must_replace:
        return "Must replace"
    if name in decision.state.out_of_stock:
        return "Out of stock"
    if name in best.replace:
        return "Pays for itself" if opposite.extra_cost > 0 else "Needed for the floor"
    if opposite.reliability < best.reliability - 1e-12:
        return "New is less reliable"
    if opposite.reliability <= best.reliability + 1e-12:
        return "New is no better"
    return "Not worth its cost"


def if_reversed(decision: Decision, opposite: Opposite) -> str:
    """What the other choice for one component would do, in a sentence."""
    unit_type, best = decision.unit_type, decision.recommended
    verb = "Keeping" if opposite.component in best.replace else "Replacing"
    amount = fmt.money(abs(opposite.extra_cost), unit_type.currency, 2)
    cost = f"cost {amount} more" if opposite.extra_cost >= 0 else f"save {amount}"
    before, after = (
        fmt.chance(plan.reliability, unit_type.policy.min_reliability) for plan in (best, opposite)
    )
    return (
        f"{verb} {unit_type.by_id()[opposite.component].label} would {cost} and take the "
        f"{chance_label(unit_type.policy).lower()} from {before} to {after}"
        f"{'' if opposite.meets_floor else ', below the floor'}."
    )


def policy_figures(policy: Policy, currency: str) -> list[tuple[str, str]]:
    """Each figure of the policy, labelled."""
    values = {
        "horizon_days": fmt.period(policy.horizon_days),
        "interest_rate": f"{fmt.exact_percent(policy.interest_rate)} a year",
        "logistic_cost": fmt.money(policy.logistic_cost, currency, 2),
        "labour_rate": f"{fmt.money(policy.labour_rate, currency, 2)} an hour",
        "waste_weight": fmt.plain_number(policy.waste_weight),
        "min_reliability": fmt.exact_percent(policy.min_reliability),
        "min_reliability_days": fmt.count(round(policy.min_reliability_days), "day"),
        "waste_basis": policy.waste_basis,
    }
    return [(POLICY_LABELS[key], value) for key, value in values.items()]


def redundancy_tags(unit_type: UnitType) -> dict[str, str]:
    """For the diagram: "group 1: 2 of 3" on each member of a redundancy group."""
    return {
        name: f"group {number}: {group.needed} of {len(group.components)}"
        for number, group in enumerate(unit_type.redundancy, 1)
        for name in group.components
    }


class WorkStep(NamedTuple):
    component: Component
    action: Action
    instruction: str


def work_steps(decision: Decision, plan: Plan) -> list[WorkStep]:
    """The take-apart order. The unit goes back together in reverse."""
    instructions = {
        "failed": "Replace (failed)",
        "replace": "Replace (preventive)",
        "access": "Take out, refit",
    }
    components, actions = decision.unit_type.by_id(), decision.actions(plan)
    return [
        WorkStep(components[name], actions[name], instructions[actions[name]])
        for name in plan.disassembly_order
    ]
