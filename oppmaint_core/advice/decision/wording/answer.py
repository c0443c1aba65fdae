"""What to replace, what would reach the required chance, and what a reader should be warned of."""

from collections.abc import Iterable

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Choice, Decision, PricedPlan, Remedy
from oppmaint_core.advice.decision.wording.chances import chance_text
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.pieces import describe_pieces, pieces_of
from oppmaint_core.model.unit_type import UnitType


def named(decision: Decision, pieces: Iterable[str], most_names: int = 4) -> str:
    return fmt.listing(describe_pieces(decision.unit_type, pieces), most_names)


def verdict(decision: Decision, plan: PricedPlan, most_names: int = 8) -> str:
    """Give the answer in a sentence or two."""
    state, nesting = decision.state, decision.unit_type.nesting()
    if not state.failed:
        if names := named(decision, plan.replace, most_names):
            return tr("Nothing has failed, but replace {parts}.", parts=names)
        return tr("Nothing has failed: replace nothing.")
    # An assembly that holds a failed part is replaced instead of that part, not as well.
    instead = {name for name in plan.replace if nesting.contents([name]) & state.failed}
    sentences = [
        tr(sentence, parts=named(decision, pieces, most_names))
        for sentence, pieces in (
            (N_("Swap {parts} whole, instead of repairing it."), instead),
            (N_("Also replace {parts}."), set(plan.replace) - instead),
        )
        if pieces
    ]
    if sentences:
        return " ".join(sentences)
    if not state.mended:
        return tr("Replace only what failed.")
    if state.mended == state.failed:
        return tr("Mend {parts}, and replace nothing.", parts=named(decision, state.mended))
    return tr("Mend {parts}, and replace only what else failed.", parts=named(decision, state.mended))


def out_of_reach(decision: Decision) -> str:
    """Say what would reach the floor, or how near a plan can come. It is empty if the advice meets it."""
    if decision.recommended.meets_floor:
        return ""
    if decision.remedy:
        return _remedy(decision, decision.remedy)
    for other in decision.alternatives:
        if other.kind == "most_reliable":
            best = chance_text(decision.unit_type, other.plan.reliability, whole=True)
            if round(other.plan.reliability, 2) >= (floor := decision.unit_type.policy.min_reliability):
                best = tr("just under {percent}", percent=fmt.exact_percent(floor))
            return tr(
                "The advice is cheapest in the long run. The most reliable repair gives {chance}.",
                chance=best,
            )
    return tr("The advice is both the most reliable and the cheapest in the long run.")


def _remedy(decision: Decision, remedy: Remedy) -> str:
    unit_type = decision.unit_type
    price = sum(piece.component.cost for piece in pieces_of(unit_type) if piece.id in remedy.wait_for)
    cost = fmt.money(price, unit_type.currency, 2 if price < 10 else 0)
    steps = [
        tr(step, parts=named(decision, pieces), price=cost)
        for step, pieces in (
            (N_("Best to wait for {parts} ({price})."), remedy.wait_for),
            (N_('Keep {parts} despite the mark "must replace".'), remedy.keep),
            (N_("Fit a new part for {parts}."), remedy.fit_new),
        )
        if pieces
    ]
    chance = chance_text(unit_type, remedy.plan.reliability, whole=True)
    return " ".join([*steps, tr("The chance is then {chance}, which is enough.", chance=chance)])


def solver_status(decision: Choice) -> str:
    """Say whether the plan is proven best. One below the floor is called "cheapest", never "optimal"."""
    if not decision.recommended.meets_floor:
        return tr("proven cheapest") if decision.proven_optimal else tr("cheapest plan found")
    return tr("proven optimal") if decision.proven_optimal else tr("best found")


def must_wait(decision: Decision) -> str:
    """Say which parts the repair cannot go ahead without. It is empty if all of them are in stock."""
    if not decision.awaited:
        return ""
    parts = named(decision, decision.awaited)
    if decision.awaited <= decision.state.failed:
        return tr("Failed but out of stock, so the unit must wait: {parts}.", parts=parts)
    return tr("Needed but out of stock, so the unit must wait: {parts}.", parts=parts)


def cautions(decision: Decision) -> list[str]:
    """List, a short line each, what a reader should know before trusting the figures."""
    unit_type, state = decision.unit_type, decision.state
    assumed = [component.id for component in unit_type.components if component.is_guess]
    out = set(decision.chosen.disassembly_order)
    untimed = [c.id for c in unit_type.components if c.hours_source == "assumed" and out & set(c.piece_ids)]
    gone = unit_type.nesting().with_contents(state.failed - state.mended)
    estimated, aged = state.estimated - gone, state.ages.keys() - gone
    all_estimated = len(estimated) > 1 and estimated >= aged
    subjects = (
        (
            N_("All ages are estimates.")
            if all_estimated
            else N_("The age of these is only an estimate: {parts}."),
            named(decision, estimated),
        ),
        (N_("How long these last is a guess: {parts}."), fmt.listing(unit_type.labels(assumed), 4)),
        (N_("Labour time is a guess: {parts}."), fmt.listing(unit_type.labels(untimed), 3)),
        (N_("Mended, so still as old as before: {parts}."), named(decision, state.mended - decision.renewed)),
        (N_("Used part fitted: {parts}."), named(decision, decision.fitted.intersection(state.used_ages))),
    )
    lines = [must_wait(decision), *(tr(line, parts=names) for line, names in subjects if names)]
    end = unit_type.policy.service_ends
    if end and state.day and end <= state.day:
        lines.append(tr("Service ended on {day}, so no later return is counted.", day=fmt.day(end)))
    return [line for line in lines if line]


def redundancy_tags(unit_type: UnitType) -> dict[str, str]:
    """Tag each member of a redundancy group for the diagram, as in "group 1: 2 of 3"."""
    quantities = {component.id: component.quantity for component in unit_type.components}
    return {
        name: tr(
            "group {number}: needs {needed} of {size}",
            number=number,
            needed=group.needed,
            size=sum(quantities[member] for member in group.components),
        )
        for number, group in enumerate(unit_type.redundancy, 1)
        for name in group.components
    }
