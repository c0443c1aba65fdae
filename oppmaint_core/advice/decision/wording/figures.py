"""Chances and policy figures, labelled."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import SIX_MONTHS, Decision, Plan
from oppmaint_core.model.policy_words import POLICY_LABELS, keys_used_by, policy_texts
from oppmaint_core.model.unit_type import Policy, UnitType

# Reports stored under the paper's objective must reprint as they were, so these keep their order.
_PAPER_KEYS = [
    "horizon_days",
    "interest_rate",
    "logistic_cost",
    "labour_rate",
    "waste_weight",
    "min_reliability",
    "min_reliability_days",
    "waste_basis",
]
# A narrower range of the chance is not worth a place in the answer.
_LEAST_RANGE = 0.005


def chance_label(policy: Policy) -> str:
    return f"Chance of lasting {fmt.period(policy.min_reliability_days)}"


def reliability_change(decision: Decision, plan: Plan) -> str:
    policy = decision.unit_type.policy
    before, after = (fmt.chance(p.reliability, policy.min_reliability) for p in (decision.corrective, plan))
    chance = after if plan.replace == decision.corrective.replace else f"{before} → {after}"
    sure = plan.confidence
    wide = sure and sure.low is not None and sure.high is not None and sure.high - sure.low >= _LEAST_RANGE
    likely = sure.range_text() if sure and wide else ""
    return f"{chance_label(policy)}: {chance}{f' (likely {likely})' if likely else ''}"


def reliability_figures(decision: Decision, plan: Plan) -> list[tuple[str, str, str, str]]:
    """Give rows of a label, this plan's figure, that of repairing only what failed, and the gain."""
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


def policy_figures(policy: Policy, currency: str) -> list[tuple[str, str]]:
    """Label each figure of the policy that has an effect under its objective."""
    texts = policy_texts(policy, currency)
    keys = _PAPER_KEYS if policy.objective == "next_failure" else keys_used_by(policy.objective)
    return [(POLICY_LABELS[key], texts[key]) for key in keys if getattr(policy, key) is not None]


def redundancy_tags(unit_type: UnitType) -> dict[str, str]:
    """Tag each member of a redundancy group for the diagram, as in "group 1: 2 of 3"."""
    components = unit_type.by_id()
    return {
        name: f"group {number}: {group.needed} of {sum(components[n].quantity for n in group.components)}"
        for number, group in enumerate(unit_type.redundancy, 1)
        for name in group.components
    }
