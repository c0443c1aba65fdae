"""Costs and savings in words. A whole-life cost is an estimate, so it is rounded and called "about"."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Cost, Decision, PricedPlan
from oppmaint_core.advice.decision.wording.answer import named
from oppmaint_core.advice.decision.wording.rounding import Rounding
from oppmaint_core.model.unit_type import Objective

COST_LABELS = {
    "parts": "Parts",
    "labour": "Labour",
    "waste": "Unused life thrown away",
    "failure": "Expected cost of a return",
    "total": "Total",
}
_WHOLE_LIFE_LABELS = {"parts": "Parts", "labour": "Labour", "failure": "Later returns", "total": "Total"}
_CASH = ("parts", "labour")


def cost_labels(objective: Objective) -> dict[str, str]:
    """Label the keys of a cost that an objective uses. The total comes last."""
    return _WHOLE_LIFE_LABELS if objective == "whole_life" else COST_LABELS


def cost_text(decision: Decision, cost: Cost, key: str) -> str:
    """Show one figure of a cost, without its currency. All of a decision's estimates are rounded alike."""
    if not decision.whole_life or key in _CASH:
        return fmt.number(getattr(cost, key), 2)
    return f"about {fmt.number(_estimate(decision, cost, key))}"


def _estimate(decision: Decision, cost: Cost, key: str) -> int:
    rounding = Rounding.of(decision)
    return rounding.total(cost) if key == "total" else rounding.later(cost)


def change_from_corrective(decision: Decision, key: str) -> str:
    """Show, with its sign, how one figure of the chosen plan differs from that of repairing what failed."""
    chosen, corrective = decision.chosen.cost, decision.corrective.cost
    if decision.whole_life and key not in _CASH:
        return fmt.signed_money(_estimate(decision, chosen, key) - _estimate(decision, corrective, key))
    return fmt.signed_money(getattr(chosen, key) - getattr(corrective, key), places=2)


def whole_life_saving(
    plan: PricedPlan, corrective: PricedPlan, rounding: Rounding, currency: str = ""
) -> str:
    """Show one plan's saving as the difference between the two totals that are shown."""
    saving = rounding.saving(plan, corrective)
    return f"{'about ' if saving else ''}{fmt.money(saving, currency)}"


def saving_text(objective: Objective, saving: float, currency: str = "") -> str:
    """Show a net saving, or a sum of them, that stands without its totals. A loss has a minus sign."""
    if objective == "whole_life":
        return fmt.rough_money(saving, currency)
    return fmt.money(saving, currency, 2 if 0 < abs(saving) < 10 else 0)


def cost_change(decision: Decision, change: float, currency: str = "") -> str:
    """Show, with its sign, how much the totals of two plans differ."""
    if decision.whole_life:
        return fmt.rough_money(change, currency, signed=True)
    return fmt.signed_money(change, currency, 2)


def amount(decision: Decision, change: float) -> str:
    """Show the size of a difference between two totals, for use in a sentence."""
    currency = decision.unit_type.currency
    if not decision.whole_life:
        return fmt.money(abs(change), currency, 2)
    return (
        f"under {fmt.money(1, currency)}"
        if abs(change) < 1
        else f"about {fmt.rough_money(abs(change), currency)}"
    )


def benefit(decision: Decision, plan: PricedPlan) -> str:
    """Say what the plan saves or adds against repairing only what failed, and why if it adds."""
    if plan.replace == decision.corrective.replace:
        return _no_extra_work(decision, plan)
    gain = decision.benefit_of(plan)
    claim = (
        now_and_later(plan, decision.corrective, Rounding.of(decision), decision.unit_type.currency)
        if decision.whole_life
        else _net(decision, plan)
    )
    if gain >= 0 or plan.replace != decision.recommended.replace:
        return f"{claim}."
    chosen_freely = set(plan.replace) - decision.state.must_replace - set(decision.corrective.replace)
    if chosen_freely and plan.meets_floor and not decision.corrective.meets_floor:
        return f"{claim}, but the floor requires it."
    return f'{claim}, because of the parts marked "must replace".'


def _no_extra_work(decision: Decision, plan: PricedPlan) -> str:
    matched = "A matched set is replaced whole. " if plan.replace else ""
    other = "other " if plan.replace else ""
    if plan.replace != decision.recommended.replace:
        return f"{matched}No {other}working part is replaced."
    in_stock = " that are in stock" if decision.state.out_of_stock - decision.state.failed else ""
    return f"{matched}Replacing {other}working parts{in_stock} would not pay."


def _net(decision: Decision, plan: PricedPlan) -> str:
    gain = decision.benefit_of(plan)
    size = fmt.money(abs(gain), decision.unit_type.currency, 2 if abs(gain) < 10 else 0)
    share = fmt.percent(abs(decision.ratio_of(plan)))
    if gain >= 0:
        return f"Expected saving: {size} ({share}) against repairing only what failed"
    return f"Costs {size} ({share}) more than repairing only what failed"


def now_and_later(plan: PricedPlan, corrective: PricedPlan, rounding: Rounding, currency: str) -> str:
    """Say, with no full stop, what a whole-life plan costs now and saves later."""
    now = plan.cost.now - corrective.cost.now
    later = corrective.cost.failure - plan.cost.failure
    places = 2 if now < 10 else 0
    spend = f"Spend {fmt.money(now, currency, places)} more now"
    shown = rounding.later(corrective.cost) - rounding.later(plan.cost)
    if later <= -1 and shown < 0:
        return f"{spend}, and about {fmt.number(-shown)} more on later returns"
    if later < 1 or shown <= 0:
        return f"{spend}, with next to nothing saved on later returns"
    # Rounding must never turn a gain into a loss, or a loss into a gain.
    gain = shown - round(now, places)
    if later >= now:
        saved = f"about {fmt.number(shown)}" if gain > 0 else "a little more than that"
        return f"{spend}, to save {saved} on later returns"
    saved = f"only about {fmt.number(shown)}" if gain < 0 else "a little less than that"
    return f"{spend}, to save {saved} on later returns"


def difference(decision: Decision, plan: PricedPlan, most_names: int = 4) -> str:
    """Say how a plan differs from the advice. It is empty if it does not."""
    advised = set(decision.recommended.replace)
    changes = (("add", set(plan.replace) - advised), ("keep", advised - set(plan.replace)))
    return "; ".join(f"{verb} {named(decision, pieces, most_names)}" for verb, pieces in changes if pieces)


def against_advice(decision: Decision) -> str:
    """Say how the chosen plan differs from the advice, and what that costs."""
    chosen, advice = decision.chosen, decision.recommended
    change = chosen.cost.total - advice.cost.total
    extra = cost_change(decision, change, currency=decision.unit_type.currency)
    if decision.whole_life:
        rounding, currency = Rounding.of(decision), decision.unit_type.currency
        shown = abs(rounding.saving(chosen, advice))
        size = (
            f"about {fmt.money(shown, currency)}" if shown else f"under {fmt.money(rounding.step, currency)}"
        )
        extra = f"{size} {'more' if change >= 0 else 'less'} in all"
        if change < 0 and not chosen.meets_floor:
            extra += ", but below the floor"
    return f"Changed from the advice ({extra}): {difference(decision, chosen, 3)}."


def new_unit_advice(decision: Decision) -> str:
    """Say so if scrapping the unit for a new one is the cheaper course. It is empty otherwise."""
    if not (decision.new_unit and decision.new_unit_is_cheaper):
        return ""
    price = fmt.money(decision.new_unit.price, decision.unit_type.currency)
    saving = amount(decision, decision.best_repair.cost.total - decision.new_unit.total)
    repair = "a repair that meets the floor" if decision.remedy else "the best repair"
    return f"A new unit at {price} is the cheaper course: it saves {saving} against {repair}."
