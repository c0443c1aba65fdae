"""A chance of lasting in words, with no more precision or certainty than the type's back-test supports."""

import math
from typing import Literal, NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision, Plan, PricedPlan
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model import fleet_words
from oppmaint_core.model.fleet import RecordCheck
from oppmaint_core.model.unit_type import Policy, UnitType

# A chance gets a decimal only if its range is narrower than this.
_NARROW = 0.02
# A plan earns a tick only if the low end of its range is no further below the floor than this.
_NEAR_ENOUGH = 0.03
# The 25th percentile of a normal error is 0.4 of the way to the 5th. So if a chance exceeds the floor by this
# share of the way to its range's low end, the truth is above the floor 3 times in 4.
_PROBABLE_LEAD = 0.4
# A narrower range is not worth a place in the answer.
_LEAST_RANGE = 0.005
_MISMATCHES = {
    "too_high": N_("Do not rely on this chance: more came back than predicted"),
    "too_low": N_("Do not rely on this chance: fewer came back than predicted"),
    None: N_("Do not rely on this chance: it does not match this type's record"),
}


class ChanceStatus(NamedTuple):
    """Says how a plan stands against the floor. Only the tone "good" may have a tick, or be green."""

    text: str
    tone: Literal["good", "unsure", "warning"]


def check_of(unit_type: UnitType) -> RecordCheck:
    """Give the type's back-test result. A type that was never checked counts as having too little history."""
    return unit_type.fleet.check if unit_type.fleet else RecordCheck()


def chance_label(policy: Policy) -> str:
    return tr("Chance of lasting {period}", period=fmt.period(policy.min_reliability_days))


def chance_text(unit_type: UnitType, chance: float, days: float | None = None, *, whole: bool = False) -> str:
    """Show a chance of lasting `days`, or the floor's period. Rounding never crosses the floor.

    Chances that are compared with each other are shown in `whole` per cent, so that all look alike.
    """
    policy, fleet = unit_type.policy, unit_type.fleet
    days = policy.min_reliability_days if days is None else days
    floor = policy.min_reliability if days == policy.min_reliability_days else 0.0
    if fleet and fleet.check.state == "checked" and not whole:
        low, high = fleet.chance_range(chance, 1, days)
        if high - low < _NARROW and 0.001 < chance < 0.999:
            return fmt.percent(_on_its_side(chance, floor, 1000), 1)
    return _whole_percent(_on_its_side(chance, floor, 100))


def failing_soon_text(chance: float) -> str:
    """Show one piece's chance of failing within the floor's period."""
    return _whole_percent(round(chance, 2))


def _on_its_side(chance: float, floor: float, steps: int) -> float:
    """Round to a multiple of 1/`steps`, up or down as is needed to stay on the same side of the floor."""
    shown = round(chance * steps) / steps
    if (meets := chance >= floor * (1 - 1e-9)) == (shown >= floor * (1 - 1e-9)):
        return shown
    return (math.ceil if meets else math.floor)(chance * steps) / steps


def _whole_percent(share: float) -> str:
    """Write a whole percentage, but never 0 or 100, since no prediction is certain."""
    if share > 0.995:
        return tr("over {percent}", percent=fmt.percent(0.99))
    return tr("under {percent}", percent=fmt.percent(0.01)) if share < 0.005 else fmt.percent(share)


def chance_status(decision: Decision, plan: PricedPlan) -> ChanceStatus:
    """Say in a line whether a plan reaches the required chance, and how far that can be believed."""
    floor, check = decision.unit_type.policy.min_reliability, check_of(decision.unit_type)
    required = fmt.exact_percent(floor)
    if not plan.meets_floor:
        return ChanceStatus(_shortfall(decision, required), "warning")
    if check.state == "does_not_match":
        return ChanceStatus(tr(_MISMATCHES[check.miss]), "warning")
    if not floor or (check.state != "checked" and check.miss):
        return ChanceStatus(fleet_words.state_label(check), "unsure")
    if check.state == "too_little_history":
        text = tr(
            "Should meet the {percent} target, but there is too little history to check",
            percent=required,
        )
        return ChanceStatus(text, "unsure")
    low = _low_end(decision, plan)
    if low >= floor - _NEAR_ENOUGH:
        return ChanceStatus(tr("Should meet the {percent} target", percent=required), "good")
    if plan.reliability - floor >= _PROBABLE_LEAD * (plan.reliability - low):
        return ChanceStatus(tr("Probably meets the {percent} target", percent=required), "unsure")
    return ChanceStatus(tr("Near the {percent} target, and may fall short", percent=required), "unsure")


def _shortfall(decision: Decision, required: str) -> str:
    if decision.recommended.meets_floor:
        return tr("Below the {percent} target", percent=required)
    if decision.remedy and not decision.remedy.wait_for:
        return tr("No repair meets the {percent} target as the parts are marked", percent=required)
    if decision.state.out_of_stock - decision.state.failed:
        return tr("No repair meets the {percent} target with the parts in stock", percent=required)
    return tr("No repair meets the {percent} target", percent=required)


def _low_end(decision: Decision, plan: PricedPlan) -> float:
    if isinstance(plan, Plan) and plan.confidence and plan.confidence.low is not None:
        return plan.confidence.low
    fleet, days = decision.unit_type.fleet, decision.unit_type.policy.min_reliability_days
    if not fleet:
        return plan.reliability
    return fleet.chance_range(plan.reliability, len(decision.fitted_by(plan)), days)[0]


def likely_range(plan: Plan) -> str:
    """Give the 90 % range of a plan's chance, such as "88 to 95 %". It is empty if there is next to none."""
    sure = plan.confidence
    if not sure or sure.low is None or sure.high is None or sure.high - sure.low < _LEAST_RANGE:
        return ""
    return sure.range_text()


def reliability_change(decision: Decision, plan: Plan) -> str:
    """Give the chance of repairing only what failed, that of this plan, and its range."""
    before, after = (chance_text(decision.unit_type, p.reliability) for p in (decision.corrective, plan))
    chance = after if plan.replace == decision.corrective.replace else f"{before} → {after}"
    label = chance_label(decision.unit_type.policy)
    if likely := likely_range(plan):
        return tr("{label}: {chance} (likely {range})", label=label, chance=chance, range=likely)
    return tr("{label}: {chance}", label=label, chance=chance)
