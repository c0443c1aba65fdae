"""Why the advice treats a piece as it does, and what another choice would do."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision, Opposite, PricedPlan
from oppmaint_core.advice.decision.wording.answer import named
from oppmaint_core.advice.decision.wording.figures import chance_label
from oppmaint_core.advice.decision.wording.money import amount, difference
from oppmaint_core.model.pieces import with_mates

_ROUNDING = 1e-12


def reason(decision: Decision, opposite: Opposite) -> str:
    """Say in a few words why the advice does or does not replace this working piece."""
    name, best, state = opposite.component, decision.recommended, decision.state
    pieces = with_mates(decision.unit_type, [name])
    if pieces & state.failed:
        return "Matched set"
    if pieces & state.must_replace:
        return "Must replace"
    if pieces & state.out_of_stock:
        return "Out of stock"
    if name in best.replace:
        return "Pays for itself" if opposite.extra_cost > 0 else "Needed for the floor"
    fitted = "Used" if name in state.used_ages else "New"
    if opposite.reliability < best.reliability - _ROUNDING:
        return f"{fitted} is less reliable"
    if opposite.reliability <= best.reliability + _ROUNDING:
        return f"{fitted} is no better"
    return "Not worth its cost"


def call(decision: Decision, opposite: Opposite) -> str:
    """Say whether replacing this piece is "Clear" or a "Close call". It is empty if the advice keeps it."""
    confidence = decision.recommended.confidence
    return confidence.call_of(opposite.component) if confidence else ""


def if_reversed(decision: Decision, opposite: Opposite) -> str:
    """Say in a sentence what the other choice for one piece, or for its matched set, would do."""
    pieces = with_mates(decision.unit_type, [opposite.component])
    if failed := pieces & decision.state.failed:
        return f"The set is matched, so this piece is treated like the failed one: {named(decision, failed)}."
    verb = "Keeping" if opposite.component in decision.recommended.replace else "Replacing"
    policy, size = decision.unit_type.policy, amount(decision, opposite.extra_cost)
    cost = f"cost {size} more" if opposite.extra_cost >= 0 else f"save {size}"
    before, after = (
        fmt.chance(p.reliability, policy.min_reliability) for p in (decision.recommended, opposite)
    )
    return (
        f"{verb} {named(decision, pieces)} would {cost}{' in all,' if decision.whole_life else ''} and take "
        f"the {chance_label(policy).lower()} from {before} to {after}"
        f"{'' if opposite.meets_floor else ', below the floor'}."
    )


def option(decision: Decision, plan: PricedPlan) -> str:
    """Give another plan's chance of lasting, its cost against the advice, and what it changes."""
    chance = fmt.chance(plan.reliability, decision.unit_type.policy.min_reliability)
    if not (changes := difference(decision, plan, 3)):
        return f"{chance}: this is the advice."
    extra = plan.cost.total - decision.recommended.cost.total
    cost = f"{amount(decision, extra)} {'more' if extra >= 0 else 'less'}"
    below = "" if plan.meets_floor else ", below the floor"
    return f"{chance}{below}, for {cost}: {changes}."
