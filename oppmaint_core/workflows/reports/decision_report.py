"""The report that a supervisor signs. Every figure comes from the snapshot; nothing is worked out again."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Plan
from oppmaint_core.formats.document import (
    Block,
    Diagram,
    Document,
    Figures,
    Heading,
    LineChart,
    Mark,
    PrintedTable,
    Series,
    SideBySide,
    Signatures,
    Text,
)
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.model.unit_type import Component
from oppmaint_core.workflows.reports import release_1
from oppmaint_core.workflows.reports.component_table import component_table
from oppmaint_core.workflows.reports.findings import floor_result, headline, is_repaired, remarks, warnings
from oppmaint_core.workflows.reports.identity import decision_document, review_text, technician

# Of a larger unit, the diagram shows only the components that come out.
_MOST_DRAWN = 80


def decision_report(snapshot: Snapshot, listed: ListedDecision | None = None) -> Document:
    """Compose the report. Without `listed` it is a draft."""
    if listed and release_1.made_it(snapshot):
        return release_1.decision_report(snapshot, listed)
    decision, done = snapshot.decision, "Done" if listed else "Planned"
    review = listed.review if listed else None
    # Where nothing was replaced, the figures are those of a repair that did not take place.
    plans = _plans(decision, done if is_repaired(snapshot) else "If repaired")
    approver = review.reviewer if review and not review.sent_back else ""
    blocks: list[Block] = [
        Text(headline(snapshot), "lead"),
        *(_result(snapshot, listed, done) if is_repaired(snapshot) else _advice_not_taken(snapshot)),
        *remarks(snapshot),
        *warnings(snapshot),
        SideBySide(_costs(decision, plans), _curves(decision, plans), 0.54),
        *_components(snapshot, done),
        *_policy(snapshot),
        *([Text(review_text(listed), "strong" if review.sent_back else "body")] if review else []),
        Signatures([("Technician", technician(snapshot, listed)), ("Supervisor", approver)]),
    ]
    return decision_document("Repair decision", snapshot, listed, blocks)


def _result(snapshot: Snapshot, listed: ListedDecision | None, done: str) -> list[Block]:
    decision = snapshot.decision
    blocks: list[Block] = [Text(floor_result(snapshot, listed), "strong")]
    benefit = wording.benefit(decision, decision.chosen)
    if not decision.overridden:
        return [*blocks, Text(f"{benefit} {done} as recommended. {snapshot.reason}".strip())]
    advice = wording.verdict(decision, decision.recommended)
    return [
        *blocks,
        Text(benefit),
        Text(f"Recommended: {advice} {wording.against_advice(decision)}"),
        Text(f"Reason: {snapshot.reason or 'not given yet.'}"),
    ]


def _advice_not_taken(snapshot: Snapshot) -> list[Block]:
    decision = snapshot.decision
    blocks: list[Block] = [
        Text(f"The advice for a repair: {wording.verdict(decision, decision.recommended)}")
    ]
    return [*blocks, Text(f"Reason: {snapshot.reason}")] if snapshot.reason else blocks


def _components(snapshot: Snapshot, done: str) -> list[Block]:
    decision, unit_type = snapshot.decision, snapshot.decision.unit_type
    table: list[Block] = [component_table(snapshot, done)]
    if snapshot.last_stay:
        table.append(Text(f"Last time in service: {snapshot.last_stay}", "note"))
    if not is_repaired(snapshot):
        return [Heading("Components"), *table]
    actions, tags = decision.component_actions(decision.chosen), wording.redundancy_tags(unit_type)
    ages = {component.id: _greatest_age(decision, component) for component in unit_type.components}
    arrows = "an arrow starts at what comes out first"
    if any(component.quantity > 1 for component in unit_type.components):
        arrows += "; a box of several pieces shows the oldest"
    if len(actions) <= _MOST_DRAWN:
        return [Heading("Components", arrows), Diagram(unit_type, actions, ages, tags), *table]
    out = {name: action for name, action in actions.items() if action != "keep"}
    title: Block = Heading(f"What comes out: {len(out)} of {len(actions)} components", arrows)
    return [Heading("Components"), *table, *([title, Diagram(unit_type, out, ages, tags)] if out else [])]


def _greatest_age(decision: Decision, component: Component) -> str:
    ages = [decision.state.ages[name] for name in component.piece_ids if name in decision.state.ages]
    return fmt.age(max(ages)) if ages else ""


def _plans(decision: Decision, chosen_title: str) -> dict[str, Plan]:
    plans = {chosen_title: decision.chosen, wording.CORRECTIVE_LABEL: decision.corrective}
    return plans | {"Advice": decision.recommended} if decision.overridden else plans


def _costs(decision: Decision, plans: dict[str, Plan]) -> list[Block]:
    """Set the plans side by side: their costs, and then how long they last."""
    objective, currency = decision.unit_type.policy.objective, decision.unit_type.currency
    labels = wording.cost_labels(objective)
    rows = [
        (label, *(wording.cost_text(decision, plan.cost, key) for plan in plans.values()))
        for key, label in labels.items()
    ]
    if decision.whole_life:
        corrective, rounding = decision.corrective, wording.Rounding.of(decision)
        savings = (
            wording.whole_life_saving(plan, corrective, rounding) if decision.benefit_of(plan) else "–"
            for plan in plans.values()
        )
        rows.append(("Saving in all", *savings))
    for figures in zip(
        *(wording.reliability_figures(decision, plan) for plan in plans.values()), strict=True
    ):
        rows.append((figures[0][0], *(value for _, value, _, _ in figures)))
    confidence = decision.chosen.confidence
    return [
        Heading("Cost and reliability", f"amounts in {currency}" if currency else ""),
        PrintedTable(("", *plans), rows, numeric=range(1, len(plans) + 1), strong=[len(labels) - 1]),
        *([Text(confidence.sentence(), "note")] if confidence and confidence.sentence() else []),
    ]


def _curves(decision: Decision, plans: dict[str, Plan]) -> list[Block]:
    policy = decision.unit_type.policy
    series = [
        Series(name, decision.curve_days, [100 * share for share in plan.curve])
        for name, plan in plans.items()
    ]
    periods = [Mark(policy.min_reliability_days, fmt.period(policy.min_reliability_days))]
    periods += [] if decision.whole_life else [Mark(policy.horizon_days, "horizon")]
    floor = Mark(100 * policy.min_reliability, f"floor {fmt.exact_percent(policy.min_reliability)}")
    return [
        LineChart("Days in service after the repair", "Chance of lasting (%)", series, periods, [floor], 112)
    ]


def _policy(snapshot: Snapshot) -> list[Block]:
    decision = snapshot.decision
    changed = [wording.POLICY_LABELS[key] for key in snapshot.changed_policy]
    figures = [
        (label, f"{value} *" if label in changed else value)
        for label, value in wording.policy_figures(decision.unit_type.policy, decision.unit_type.currency)
    ]
    figures += [("Solver", wording.solver_status(decision))]
    figures += [("Decided with", f"OppMaint {snapshot.program_version}")]
    note = "* changed on the bench for this decision" if changed else ""
    return [Heading("Policy", note), Figures(figures, 5)]
