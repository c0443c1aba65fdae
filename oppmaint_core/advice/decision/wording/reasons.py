"""Why the advice treats a piece as it does, and what another choice would do."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision, Opposite, PricedPlan
from oppmaint_core.advice.decision.wording.answer import named
from oppmaint_core.advice.decision.wording.chances import chance_text
from oppmaint_core.advice.decision.wording.money import amount, difference
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import with_mates

_ROUNDING = 1e-12


def reason(decision: Decision, opposite: Opposite) -> str:
    """Say in a few words why the advice does or does not replace this working piece."""
    name, best, state = opposite.component, decision.recommended, decision.state
    pieces = with_mates(decision.unit_type, [name])
    if _swapped_with(decision, name):
        return tr("Comes with its assembly")
    if pieces & state.failed:
        return tr("Matched set")
    if pieces & state.must_replace:
        return tr("Must replace")
    if pieces & state.out_of_stock:
        return tr("Out of stock")
    if name not in best.replace:
        return _why_it_stays(decision, opposite)
    if decision.swaps_for_want_of_parts(best) & pieces:
        return tr("Its failed part is out of stock")
    if opposite.extra_cost <= 0:
        return tr("Needed to meet the target")
    holds_failure = decision.unit_type.nesting().contents(pieces) & state.failed
    return tr("Better to swap it whole") if holds_failure else tr("Pays for itself")


def _why_it_stays(decision: Decision, opposite: Opposite) -> str:
    name, unit_type = opposite.component, decision.unit_type
    if unit_type.nesting().contents([name]) & decision.renewed_by(decision.recommended):
        return tr("Change only parts inside")
    change = opposite.reliability - decision.recommended.reliability
    is_used = name in decision.state.used_ages
    if change > _ROUNDING:
        return tr("Not worth its cost")
    if change >= -_ROUNDING:
        return tr("Used is no better") if is_used else tr("New is no better")
    if unit_type.fleet and unit_type.fleet.piece_fault.chance and not is_used:
        return tr("Safer left alone")
    return tr("Used is less reliable") if is_used else tr("New is less reliable")


def _swapped_with(decision: Decision, piece: str) -> frozenset[str]:
    """Find the assembly with which the advice renews this piece, if there is one."""
    return decision.fitted_by(decision.recommended).intersection(decision.unit_type.nesting().around(piece))


def if_reversed(decision: Decision, opposite: Opposite) -> str:
    """Say what the other choice for one piece, or for its matched set, would do."""
    if assembly := _swapped_with(decision, opposite.component):
        return tr("It is renewed with {assembly}.", assembly=named(decision, assembly))
    pieces = with_mates(decision.unit_type, [opposite.component])
    if failed := pieces & decision.state.failed:
        return tr(
            "The set is matched, so this piece is treated like the failed one: {parts}.",
            parts=named(decision, failed),
        )
    figures = {"parts": named(decision, pieces), "amount": amount(decision, opposite.extra_cost)}
    if opposite.component in decision.recommended.replace:
        dearer = tr("Keeping {parts} would cost {amount} more in all.", **figures)
        cheaper = tr("Keeping {parts} would save {amount} in all.", **figures)
    else:
        dearer = tr("Replacing {parts} would cost {amount} more in all.", **figures)
        cheaper = tr("Replacing {parts} would save {amount} in all.", **figures)
    before, after = (
        chance_text(decision.unit_type, p.reliability, whole=True) for p in (decision.recommended, opposite)
    )
    period = fmt.period(decision.unit_type.policy.min_reliability_days)
    sentences = [
        dearer if opposite.extra_cost >= 0 else cheaper,
        tr(
            "The chance of lasting {period} would go from {before} to {after}.",
            period=period,
            before=before,
            after=after,
        ),
    ]
    if (sure := decision.recommended.confidence) and opposite.component in sure.close_calls:
        sentences.insert(0, tr("A close call."))
    return " ".join(sentences + _too_low(opposite.meets_floor))


def option(decision: Decision, plan: PricedPlan) -> str:
    """Give another plan's chance of lasting, its cost against the advice, and what it changes."""
    chance = chance_text(decision.unit_type, plan.reliability, whole=True)
    if not (changes := difference(decision, plan, 3)):
        return tr("{chance}: this is the advice.", chance=chance)
    extra = plan.cost.total - decision.recommended.cost.total
    if extra >= 0:
        price = tr("{chance}, for {amount} more.", chance=chance, amount=amount(decision, extra))
    else:
        price = tr("{chance}, for {amount} less.", chance=chance, amount=amount(decision, extra))
    return " ".join([price, changes, *_too_low(plan.meets_floor)])


def _too_low(meets_floor: bool) -> list[str]:
    return [] if meets_floor else [tr("That is below the target.")]
