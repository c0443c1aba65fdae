"""The report that a supervisor signs. Every figure comes from the snapshot; nothing is worked out again."""

from oppmaint_core import formatting as fmt
from oppmaint_core.decision import wording
from oppmaint_core.decision.result import Decision, Plan
from oppmaint_core.history.decision_list import ListedDecision
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.reports.document import (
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
from oppmaint_core.reports.identity import decision_document, review_text, technician

# Of a larger unit, the diagram shows only the components that come out.
_MOST_DRAWN = 80


def decision_report(snapshot: Snapshot, listed: ListedDecision | None = None) -> Document:
    """Without `listed` it is a draft."""
    decision, done = snapshot.decision, "Done" if listed else "Planned"
    review = listed.review if listed else None
    blocks: list[Block] = [
        *_verdict(snapshot, done),
        SideBySide(_costs(decision, done), _curves(decision, done), 0.54),
        *_components(snapshot, done),
        *_policy(snapshot),
        *([Text(review_text(listed))] if review else []),
        Signatures(
            [("Technician", technician(snapshot, listed)), ("Supervisor", review.reviewer if review else "")]
        ),
    ]
    return decision_document("Repair decision", snapshot, listed, blocks)


def floor_result(decision: Decision) -> str:
    plan = decision.chosen
    return (
        f"{'PASS' if plan.meets_floor else 'FAIL'}: {wording.floor_status(decision, plan)}. "
        f"{wording.reliability_change(decision, plan)}."
    )


def _verdict(snapshot: Snapshot, done: str) -> list[Block]:
    decision = snapshot.decision
    blocks: list[Block] = [
        Text(wording.verdict(decision, decision.chosen), "lead"),
        Text(floor_result(decision), "strong"),
        Text(wording.benefit(decision, decision.chosen)),
    ]
    if decision.overridden:
        advice = wording.verdict(decision, decision.recommended)
        blocks.append(Text(f"Recommended: {advice} {wording.against_advice(decision)}"))
        blocks.append(Text(f"Reason: {snapshot.reason or 'not given yet.'}"))
    else:
        blocks.append(Text(f"{done} as recommended. {snapshot.reason}".strip()))
    if cautions := [*wording.cautions(decision), *snapshot.notes]:
        blocks.append(Text(" ".join(cautions), "warning"))
    return blocks


def _components(snapshot: Snapshot, done: str) -> list[Block]:
    decision, unit_type = snapshot.decision, snapshot.decision.unit_type
    table: list[Block] = [_component_table(snapshot, done)]
    if snapshot.last_stay:
        table.append(Text(f"Last stay: {snapshot.last_stay}", "note"))
    ages = {name: fmt.age(days) for name, days in decision.state.ages.items()}
    actions, tags = decision.actions(decision.chosen), wording.redundancy_tags(unit_type)
    arrows = "an arrow starts at what comes out first"
    if len(actions) <= _MOST_DRAWN:
        return [Heading("Components", arrows), Diagram(unit_type, actions, ages, tags), *table]
    out = {name: action for name, action in actions.items() if action != "keep"}
    title: Block = Heading(f"What comes out: {len(out)} of {len(actions)} components", arrows)
    return [Heading("Components"), *table, *([title, Diagram(unit_type, out, ages, tags)] if out else [])]


def _component_table(snapshot: Snapshot, done: str) -> PrintedTable:
    decision, labels = snapshot.decision, wording.ACTION_LABELS | {"failed": "Replace (failed)"}
    advised, actions = decision.actions(decision.recommended), decision.actions(decision.chosen)
    reasons = {opposite.component: wording.reason(decision, opposite) for opposite in decision.opposites}
    rows = []
    for component in decision.unit_type.components:
        name, age = component.id, decision.state.ages.get(component.id)
        departs = (advised[name] == "replace") != (actions[name] == "replace")
        rows.append(
            (
                component.label,
                "unknown" if age is None else f"{fmt.number(age)}\u00a0d",
                snapshot.age_sources.get(name, ""),
                labels[advised[name]],
                reasons.get(name, ""),
                labels[actions[name]] + (" (changed)" if departs else ""),
            )
        )
    renewed = {row for row, action in enumerate(actions.values()) if action in ("failed", "replace")}
    headers = ("Component", "Age", "Age from", "Recommended", "Why", done)
    return PrintedTable(headers, rows, numeric=[1], strong=renewed)


def _plans(decision: Decision, done: str) -> list[tuple[str, Plan]]:
    advice = [("Advice", decision.recommended)] if decision.overridden else []
    return [(done, decision.chosen), (wording.CORRECTIVE_LABEL, decision.corrective), *advice]


def _costs(decision: Decision, done: str) -> list[Block]:
    """The plans side by side: their costs, then how long they last."""
    plans = _plans(decision, done)
    rows = [
        (label, *(fmt.number(getattr(plan.cost, key), 2) for _, plan in plans))
        for key, label in wording.COST_LABELS.items()
    ]
    for figures in zip(*(wording.reliability_figures(decision, plan) for _, plan in plans), strict=True):
        rows.append((figures[0][0], *(value for _, value, _, _ in figures)))
    headers, currency = ("", *(name for name, _ in plans)), decision.unit_type.currency
    return [
        Heading("Cost and reliability", f"amounts in {currency}" if currency else ""),
        PrintedTable(headers, rows, numeric=range(1, len(headers)), strong=[len(wording.COST_LABELS) - 1]),
    ]


def _curves(decision: Decision, done: str) -> list[Block]:
    policy = decision.unit_type.policy
    series = [
        Series(name, decision.curve_days, [100 * share for share in plan.curve])
        for name, plan in _plans(decision, done)
    ]
    periods = [
        Mark(policy.min_reliability_days, fmt.period(policy.min_reliability_days)),
        Mark(policy.horizon_days, "horizon"),
    ]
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
