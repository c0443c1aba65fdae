"""Costs and savings in words. A whole-life cost is an estimate, so it is rounded and called "about"."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Cost, Decision, PricedPlan
from oppmaint_core.advice.decision.wording.answer import named
from oppmaint_core.advice.decision.wording.chances import chance_text
from oppmaint_core.advice.decision.wording.rounding import Rounding
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.unit_type import Objective, UnitType

_COST_LABELS = {
    "parts": N_("Parts"),
    "labour": N_("Labour"),
    "waste": N_("Unused life thrown away"),
    "failure": N_("Expected cost of a return"),
    "total": N_("Total"),
}
_CASH = ("parts", "labour")
# The floor often costs a little. That is not worth a warning on every unit.
_MUCH_DEARER = 1.05


def cost_labels(objective: Objective) -> dict[str, str]:
    """Label the keys of a cost that an objective uses. The total comes last."""
    labels = {key: tr(label) for key, label in _COST_LABELS.items()}
    if objective == "whole_life":
        del labels["waste"]
        labels["failure"] = tr("Cost of all later returns")
    return labels


def cost_text(decision: Decision, cost: Cost, key: str) -> str:
    """Show one figure of a cost, without its currency. All of a decision's estimates are rounded alike."""
    if not decision.whole_life or key in _CASH:
        return fmt.number(getattr(cost, key), 2)
    rounding = Rounding.of(decision)
    return _about(fmt.number(rounding.total(cost) if key == "total" else rounding.later(cost)))


def how_rough(decision: Decision) -> str:
    """Warn that a whole-life cost is rough. It is empty under the other objective."""
    if not decision.whole_life:
        return ""
    rough = tr("Later costs and savings are rough. They depend much on how long units stay in use.")
    return " ".join(filter(None, (likely_saving(decision), rough)))


def saving_interval(unit_type: UnitType, plan: PricedPlan, corrective: PricedPlan) -> list[float] | None:
    """Give the 90 % range of a plan's net saving. Only the part that comes from later returns is in doubt."""
    later = corrective.cost.failure - plan.cost.failure
    certain = corrective.cost.total - plan.cost.total - later
    limits = unit_type.fleet.saving_range(later) if unit_type.fleet else None
    return [certain + each for each in limits] if limits else None


def likely_saving(decision: Decision) -> str:
    """Word the range of the chosen plan's saving. It is empty if there is none."""
    limits = saving_interval(decision.unit_type, decision.chosen, decision.corrective)
    if not limits or limits[1] - limits[0] < 1:
        return ""
    low, high = fmt.rough_money(limits[0]), fmt.rough_money(limits[1], decision.unit_type.currency)
    return tr("The saving in all is probably {low} to {high}.", low=low, high=high)


def _about(amount: str) -> str:
    return tr("about {amount}", amount=amount)


def saving_text(objective: Objective, saving: float, currency: str = "") -> str:
    """Show a saving, or a sum of them. A whole-life one comes from `Rounding`. A loss has a minus sign."""
    if objective == "whole_life":
        return _about(fmt.money(saving, currency)) if saving else fmt.money(0, currency)
    return fmt.money(saving, currency, 2 if 0 < abs(saving) < 10 else 0)


def amount(decision: Decision, change: float) -> str:
    """Show the size of a difference between two totals, for use in a sentence."""
    currency = decision.unit_type.currency
    if not decision.whole_life:
        return fmt.money(abs(change), currency, 2)
    if abs(change) < 1:
        return tr("under {amount}", amount=fmt.money(1, currency))
    return _about(fmt.rough_money(abs(change), currency))


def benefit(decision: Decision, plan: PricedPlan) -> str:
    """Say what the plan saves against repairing only what failed. If the advice costs more, say why."""
    if plan.replace == decision.corrective.replace:
        return _no_extra_work(decision, plan)
    currency, gain = decision.unit_type.currency, decision.benefit_of(plan)
    if decision.whole_life:
        claim = now_and_later(plan, decision.corrective, Rounding.of(decision), currency)
    else:
        size = fmt.money(abs(gain), currency, 2 if abs(gain) < 10 else 0)
        sentence = (
            N_("Expected saving: {amount} ({share}) against repairing only what failed.")
            if gain >= 0
            else N_("Costs {amount} ({share}) more than repairing only what failed.")
        )
        claim = tr(sentence, amount=size, share=fmt.percent(abs(decision.ratio_of(plan))))
    if gain >= 0 or plan.replace != decision.recommended.replace:
        return claim
    return f"{claim} {_why_dearer(decision, plan)}"


def _why_dearer(decision: Decision, plan: PricedPlan) -> str:
    if decision.swaps_for_want_of_parts(plan):
        return tr("The swap saves waiting for a part that is out of stock.")
    chosen_freely = set(plan.replace) - decision.state.must_replace - set(decision.corrective.replace)
    if chosen_freely and plan.meets_floor and not decision.corrective.meets_floor:
        return tr("That is the price of meeting the target.")
    return tr('That is because of the parts marked "must replace".')


def _no_extra_work(decision: Decision, plan: PricedPlan) -> str:
    if plan.replace != decision.recommended.replace:
        finding = tr("Nothing else is replaced.")
    elif decision.state.out_of_stock - decision.state.failed:
        finding = tr("Replacing anything else that is in stock would not pay.")
    else:
        finding = tr("Replacing anything else would not pay.")
    return " ".join((tr("A matched set is replaced as one."), finding)) if plan.replace else finding


def now_and_later(plan: PricedPlan, corrective: PricedPlan, rounding: Rounding, currency: str) -> str:
    """Say what a whole-life plan costs now and saves later."""
    now = plan.cost.now - corrective.cost.now
    later = corrective.cost.failure - plan.cost.failure
    places = 2 if abs(now) < 10 else 0
    shown = rounding.later(corrective.cost) - rounding.later(plan.cost)
    # Rounding must never turn a gain into a loss, or a loss into a gain.
    shown_gain = shown - round(now, places)
    if now < 0:
        sentence = N_("Spend {now} less now, and save {all} in all.")
        if later < now:
            sentence = N_("Spend {now} less now, but {all} more in all.")
    elif later <= -1 and shown < 0:
        sentence = N_("Spend {now} more now, and about {later} more on later returns.")
    elif later < 1 or shown <= 0:
        sentence = N_("Spend {now} more now, with next to nothing saved on later returns.")
    elif later >= now and shown_gain > 0:
        sentence = N_("Spend {now} more now, to save about {later} on later returns.")
    elif later >= now:
        sentence = N_("Spend {now} more now, to save a little more than that on later returns.")
    elif shown_gain < 0:
        sentence = N_("Spend {now} more now, to save only about {later} on later returns.")
    else:
        sentence = N_("Spend {now} more now, to save a little less than that on later returns.")
    in_all = _about(fmt.number(abs(rounding.saving(plan, corrective))))
    return tr(sentence, now=fmt.money(abs(now), currency, places), later=fmt.number(abs(shown)), all=in_all)


def difference(decision: Decision, plan: PricedPlan, most_names: int = 4) -> str:
    """Say in sentences how a plan differs from the advice. It is empty if it does not."""
    advised = set(decision.recommended.replace)
    changes = (
        (N_("Add {parts}."), set(plan.replace) - advised),
        (N_("Keep {parts}."), advised - decision.renewed_by(plan)),
    )
    return " ".join(
        tr(change, parts=named(decision, pieces, most_names)) for change, pieces in changes if pieces
    )


def against_advice(decision: Decision) -> str:
    """Say how the chosen plan differs from the advice, and what that costs."""
    chosen, advice, currency = decision.chosen, decision.recommended, decision.unit_type.currency
    change = chosen.cost.total - advice.cost.total
    size = amount(decision, change)
    if decision.whole_life:
        rounding = Rounding.of(decision)
        shown = abs(rounding.saving(chosen, advice))
        size = _about(fmt.money(shown, currency))
        if not shown:
            size = tr("under {amount}", amount=fmt.money(rounding.step, currency))
    if change >= 0:
        price = tr("Changed from the advice, for {amount} more in all.", amount=size)
    elif chosen.meets_floor:
        price = tr("Changed from the advice, for {amount} less in all.", amount=size)
    else:
        price = tr("Changed from the advice, for {amount} less in all but below the target.", amount=size)
    return f"{price} {difference(decision, chosen, 3)}"


def plan_without_target(decision: Decision) -> PricedPlan | None:
    """Give the cheapest plan if the advice, which is still the chosen plan, costs much more for the floor."""
    cheapest = next((each.plan for each in decision.alternatives if each.kind == "cheapest"), None)
    if cheapest is None or decision.overridden:
        return None
    return cheapest if decision.recommended.cost.total > _MUCH_DEARER * cheapest.cost.total else None


def price_of_target(decision: Decision) -> str:
    """Say what the floor costs, where that is much. It is empty otherwise."""
    if not (cheapest := plan_without_target(decision)):
        return ""
    return tr(
        "Meeting the {target} target costs {amount} more in the long run than the most economical repair "
        "({price} now, chance {chance}).",
        target=fmt.exact_percent(decision.unit_type.policy.min_reliability),
        amount=amount(decision, decision.recommended.cost.total - cheapest.cost.total),
        price=fmt.money(cheapest.cost.now, decision.unit_type.currency),
        chance=chance_text(decision.unit_type, cheapest.reliability, whole=True),
    )


def new_unit_advice(decision: Decision) -> str:
    """Say so if scrapping the unit for a new one is the cheaper course. It is empty otherwise."""
    if not (decision.new_unit and decision.new_unit_is_cheaper):
        return ""
    return tr(
        "A new unit at {price} is the cheaper course: it saves {saving} against the best repair.",
        price=fmt.money(decision.new_unit.price, decision.unit_type.currency),
        saving=amount(decision, decision.best_repair.cost.total - decision.new_unit.total),
    )
