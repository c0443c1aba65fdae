"""A decision as a technician reads it: one sentence, and each plan with one price and one chance."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, PricedPlan
from oppmaint_core.i18n import tr, tr_count
from oppmaint_core.model.fleet_words import for_supervisor, state_label
from oppmaint_core.workflows.bench.work_order import advice_change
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
    # True if there is a change of advice to accept or decline.
    has_changed: bool = False
    # The components that the repair cannot do without, but that are out of stock.
    awaited: tuple[str, ...] = ()


def answer_of(sheet: Worksheet, decision: Decision) -> Answer:
    """Word the chosen plan and its alternatives."""
    plan, unit_type = decision.chosen, decision.unit_type
    status = wording.chance_status(decision, plan)
    # A plan that falls short is not said to be checked or unchecked, so the type's state is added.
    basis = status.text if plan.meets_floor else f"{status.text} · {state_label(wording.check_of(unit_type))}"
    answer = Answer(
        *_verdict(sheet, decision),
        options=_options(sheet, decision),
        period=tr("chance of lasting {period}", period=fmt.period(unit_type.policy.min_reliability_days)),
        basis=f"✓ {basis}" if status.tone == "good" else basis,
        tone=status.tone,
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
    lines = (
        wording.against_advice(decision) if decision.overridden else wording.benefit(decision, plan),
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


def _options(sheet: Worksheet, decision: Decision) -> tuple[Option, ...]:
    """List the advice, the least work and the plan in hand, as far as they differ."""
    visit, unit_type, advice = sheet.visit, decision.unit_type, decision.recommended
    least = tr("Replace nothing") if visit.finding == "no_fault" else tr(wording.CORRECTIVE_LABEL)
    titled: dict[tuple[str, ...], tuple[str, PricedPlan]] = {}
    for title, plan in (
        (tr(wording.ADVISED_LABEL), advice),
        (tr("Only as marked") if decision.state.must_replace else least, decision.least_work),
        (tr("Your plan") if visit.reserved is None else tr("Work order"), decision.chosen),
    ):
        titled.setdefault(plan.replace, (title, plan))
    floor, options = unit_type.policy.min_reliability, []
    # Chances side by side are all in whole per cent, which is how those of an unchecked type are written.
    unchecked = unit_type.model_copy(update={"fleet": None})
    for title, plan in titled.values():
        pays = plan is advice and len(titled) == 2 and decision.net_benefit > 0
        note = tr("Cheapest in the long run") if pays else ""
        if not plan.meets_floor and advice.meets_floor:
            note = tr("Below the required {floor}", floor=fmt.exact_percent(floor))
        price = fmt.money(plan.cost.now, unit_type.currency)
        options.append(
            Option(
                title,
                plan,
                price,
                wording.chance_text(unchecked, plan.reliability),
                note,
                plan.replace == decision.chosen.replace,
            )
        )
    return tuple(options)
