"""A decision as a technician reads it: one sentence, and each plan with one price and one chance."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Plan, PricedPlan
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.fleet_words import for_supervisor, record_sentence, state_label
from oppmaint_core.workflows.bench.finishing import evident_floor_reason
from oppmaint_core.workflows.bench.visit import Visit
from oppmaint_core.workflows.bench.work_order import advice_change, follows_earlier_advice
from oppmaint_core.workflows.bench.worksheet import Worksheet

_MOST_NAMES = 7


class Option(NamedTuple):
    """A plan that the technician may choose."""

    title: str
    plan: PricedPlan
    # Parts and labour, which is what this repair costs.
    price: str
    chance: str
    note: str
    # True if the note says that this plan misses a chance which the advice reaches.
    falls_short: bool
    is_chosen: bool


class Answer(NamedTuple):
    headline: str
    details: str = ""
    options: tuple[Option, ...] = ()
    # What the chances are of.
    period: str = ""
    # Whether the chosen plan reaches the required chance, as far as the type's record supports that.
    basis: str = ""
    tone: str = ""
    # The type's state against its record, unless the basis names it, and the figures behind that state.
    state: str = ""
    evidence: str = ""
    # True if there is a change of advice to accept or decline.
    has_changed: bool = False
    # The components that the repair cannot do without, but that are out of stock.
    awaited: tuple[str, ...] = ()


def answer_of(sheet: Worksheet, decision: Decision) -> Answer:
    """Word the chosen plan and its alternatives."""
    plan, unit_type = decision.chosen, decision.unit_type
    status, check = wording.chance_status(decision, plan), wording.check_of(unit_type)
    names_state = plan.meets_floor and (check.state != "checked" or not unit_type.policy.min_reliability)
    # A floor that no repair reaches is for the supervisor to mend, so it raises no alarm on every unit.
    is_out_of_reach = evident_floor_reason(sheet, decision)
    answer = Answer(
        *_verdict(sheet, decision),
        options=_options(sheet, decision),
        period=wording.chance_label(unit_type.policy),
        basis=f"✓ {status.text}" if status.tone == "good" else status.text,
        tone="unsure" if is_out_of_reach and check.state != "does_not_match" else status.tone,
        state="" if names_state else state_label(check),
        evidence=record_sentence(check),
    )
    if decision.awaited:
        awaited = tuple(sorted({sheet.known_unit.pieces[piece].component.id for piece in decision.awaited}))
        names = wording.named(decision, decision.awaited, _MOST_NAMES)
        details = tr("Out of stock: {parts}.", parts=names)
        return answer._replace(headline=tr("This repair must wait"), details=details, awaited=awaited)
    if change := advice_change(sheet.visit, decision):
        add, keep = (wording.named(decision, pieces, _MOST_NAMES) for pieces in change)
        lines = (
            add and tr("Also replace: {parts}.", parts=add),
            keep and tr("Keep after all: {parts}.", parts=keep),
        )
        details = " ".join(filter(None, lines))
        in_question = tuple(
            each for each in answer.options if each.is_chosen or each.plan is decision.recommended
        )
        return answer._replace(
            headline=tr("The advice has changed"), details=details, options=in_question, has_changed=True
        )
    return answer


def analysis_of(decision: Decision) -> str:
    """Give the supervisor the saving, the chance's range, how good the search is, and the type's state."""
    plan, unit_type = decision.chosen, decision.unit_type
    if decision.overridden:
        saving = wording.against_advice(decision)
    else:
        saving = f"{wording.benefit(decision, plan)} {wording.likely_saving(decision)}".strip()
    lines = (
        saving,
        f"{wording.reliability_change(decision, plan)} · {wording.solver_status(decision)}",
        "" if decision.remedy else wording.out_of_reach(decision),
        for_supervisor(wording.check_of(unit_type), unit_type.policy.min_reliability),
    )
    return "\n".join(filter(None, lines))


def _verdict(sheet: Worksheet, decision: Decision) -> tuple[str, str]:
    extra = decision.chosen.replace
    names = wording.named(decision, extra, _MOST_NAMES)
    if sheet.visit.finding == "no_fault":
        worn = tr_count(
            "No fault found. Replace {count} part", "No fault found. Replace {count} parts", len(extra)
        )
        return worn if extra else tr("No fault found"), names
    if decision.unit_type.nesting().contents(extra) & decision.state.failed:
        return tr("Swap the whole assembly"), wording.verdict(decision, decision.chosen, _MOST_NAMES)
    if extra:
        return tr_count("Also replace {count} part", "Also replace {count} parts", len(extra)), names
    return tr("Repair only what failed"), ""


def plans_compared(visit: Visit, decision: Decision) -> dict[str, Plan]:
    """Give the two plans that the charts set side by side, by their titles."""
    is_advice = decision.chosen.replace in (decision.recommended.replace, decision.corrective.replace)
    title = tr(wording.ADVISED_LABEL) if is_advice else _own_title(visit, decision)
    return {
        title: decision.recommended if is_advice else decision.chosen,
        _least_title(visit): decision.corrective,
    }


def _own_title(visit: Visit, decision: Decision) -> str:
    return tr("Work order") if follows_earlier_advice(visit, decision) else tr("Your plan")


def _least_title(visit: Visit) -> str:
    return tr("Replace nothing") if visit.finding == "no_fault" else tr(wording.CORRECTIVE_LABEL)


def _options(sheet: Worksheet, decision: Decision) -> tuple[Option, ...]:
    """List the advice, the least work and the plan in hand, as far as they differ."""
    visit, unit_type, advice = sheet.visit, decision.unit_type, decision.recommended
    titled: dict[tuple[str, ...], tuple[str, PricedPlan]] = {}
    for title, plan in (
        (tr(wording.ADVISED_LABEL), advice),
        (
            tr("Only what you marked") if decision.state.must_replace else _least_title(visit),
            decision.least_work,
        ),
        (_own_title(visit, decision), decision.chosen),
    ):
        titled.setdefault(plan.replace, (title, plan))
    floor, options = unit_type.policy.min_reliability, []
    for title, plan in titled.values():
        is_short = not plan.meets_floor and advice.meets_floor
        pays = plan is advice and len(titled) > 1 and _is_cheapest(advice, decision)
        note = tr("Cheapest in the long run") if pays else ""
        if is_short:
            note = tr("Below the {percent} target", percent=fmt.exact_percent(floor))
        price = fmt.money(plan.cost.now, unit_type.currency)
        chance, is_chosen = (
            wording.chance_text(unit_type, plan.reliability, whole=True),
            plan.replace == decision.chosen.replace,
        )
        options.append(Option(title, plan, price, chance, note, is_short, is_chosen))
    return tuple(options)


def _is_cheapest(advice: PricedPlan, decision: Decision) -> bool:
    """Tell whether nothing else on screen costs less. Advice may cost more, to reach the required chance."""
    if wording.plan_without_target(decision):
        return False
    others = (decision.least_work, decision.chosen, decision.best_repair)
    return all(advice.cost.total <= plan.cost.total for plan in others) and not decision.new_unit_is_cheaper
