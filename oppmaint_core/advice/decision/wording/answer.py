"""What to replace, whether that meets the floor, and what a reader should be warned of."""

from collections.abc import Iterable

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Choice, Decision, PricedPlan, Remedy
from oppmaint_core.model.pieces import describe_pieces


def named(decision: Decision, pieces: Iterable[str], most_names: int = 4) -> str:
    return fmt.listing(describe_pieces(decision.unit_type, pieces), most_names)


def plan_label(decision: Decision) -> str:
    return "Your plan" if decision.overridden else "This plan"


def verdict(decision: Decision, plan: PricedPlan, most_names: int = 8) -> str:
    """Give the answer in one sentence."""
    state, names = decision.state, named(decision, plan.replace, most_names)
    if not state.failed:
        return (
            f"Nothing has failed, but replace {names}." if names else "Nothing has failed: replace nothing."
        )
    if names:
        return f"Also replace {names}."
    if state.mended:
        mend = f"Mend {named(decision, state.mended)}, and replace"
        return f"{mend} nothing." if state.mended == state.failed else f"{mend} only what else failed."
    return "Replace only what failed."


def floor_status(decision: Decision, plan: PricedPlan) -> str:
    floor = fmt.exact_percent(decision.unit_type.policy.min_reliability)
    if plan.meets_floor:
        return f"Meets the {floor} floor"
    if decision.recommended.meets_floor:
        return f"Below the {floor} floor"
    if decision.remedy and not decision.remedy.wait_for:
        return f"No plan reaches the {floor} floor as the parts are marked"
    stock = " with the parts in stock" if decision.state.out_of_stock - decision.state.failed else ""
    return f"No plan reaches the {floor} floor{stock}"


def out_of_reach(decision: Decision) -> str:
    """Say what would reach the floor, or how near a plan can come. It is empty if the advice meets it."""
    if decision.recommended.meets_floor:
        return ""
    if decision.remedy:
        return _remedy(decision, decision.remedy)
    for other in decision.alternatives:
        if other.kind == "most_reliable":
            best = fmt.chance(other.plan.reliability, decision.unit_type.policy.min_reliability)
            return f"The advice is the cheapest plan. The most reliable one reaches {best}."
    return "The advice is both the cheapest plan and the most reliable."


def _remedy(decision: Decision, remedy: Remedy) -> str:
    unit_type = decision.unit_type
    prices = {name: component.cost for component in unit_type.components for name in component.piece_ids}
    price = sum(prices[name] for name in remedy.wait_for)
    steps = (
        (remedy.wait_for, "wait for", f" ({fmt.money(price, unit_type.currency, 2 if price < 10 else 0)})"),
        (remedy.keep, "keep", ' despite the mark "must replace"'),
        (remedy.fit_new, "fit a new part for", ""),
    )
    actions = [f"{verb} {named(decision, pieces)}{note}" for pieces, verb, note in steps if pieces]
    chance = fmt.chance(remedy.plan.reliability, unit_type.policy.min_reliability)
    return f"To reach the floor, {fmt.listing(actions)}. The best plan then gives {chance}."


def solver_status(decision: Choice) -> str:
    """Say how good the search's plan is. A plan below the floor is only the cheapest, which is no praise."""
    if not decision.recommended.meets_floor:
        return "cheapest plan only" if decision.proven_optimal else "cheapest plan found"
    return "proven optimal" if decision.proven_optimal else "best found"


def must_wait(decision: Decision) -> str:
    """Say which parts the repair cannot go ahead without. It is empty if all of them are in stock."""
    if not decision.awaited:
        return ""
    cause = "Failed" if decision.awaited <= decision.state.failed else "Needed"
    return f"{cause} but out of stock, so the unit must wait: {named(decision, decision.awaited)}."


def cautions(decision: Decision) -> list[str]:
    """List, a short line each, what a reader should know before trusting the figures."""
    unit_type, state = decision.unit_type, decision.state
    assumed = [component.id for component in unit_type.components if component.is_guess]
    out = set(decision.chosen.disassembly_order)
    untimed = [c.id for c in unit_type.components if c.hours_source == "assumed" and out & set(c.piece_ids)]
    fitted_used = (state.failed | set(decision.chosen.replace)).intersection(state.used_ages)
    subjects = (
        ("Estimated age", named(decision, state.estimated - (state.failed - state.mended))),
        ("Assumed lifetime", fmt.listing(unit_type.labels(assumed), 4)),
        ("Assumed working time", fmt.listing(unit_type.labels(untimed), 3)),
        ("Mended, and no younger for it", named(decision, state.mended)),
        ("Used part fitted", named(decision, fitted_used)),
    )
    lines = [must_wait(decision), *(f"{what}: {names}." for what, names in subjects if names)]
    return [line for line in lines if line]
