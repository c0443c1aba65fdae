"""This reprints the decisions that OppMaint 1 made, in the words and figures that were signed then.

Do not improve these pages: the signed printout is the record, and a reprint must agree with it. Only what
has happened to a decision since, such as a review or a change of its ages, is added.
"""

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
from oppmaint_core.workflows.reports.findings import floor_result
from oppmaint_core.workflows.reports.identity import decision_document, review_text

_MOST_DRAWN = 80
_COST_LABELS = {
    "parts": "Parts",
    "labour": "Labour",
    "waste": "Unused life thrown away",
    "failure": "Expected cost of a return",
    "total": "Total",
}
_INSTRUCTIONS = {"failed": "Replace (failed)", "replace": "Replace (preventive)", "access": "Take out, refit"}
_ACTIONS = {"failed": "Replace (failed)", "replace": "Replace", "access": "Out for access", "keep": "Keep"}


def made_it(snapshot: Snapshot) -> bool:
    return snapshot.program_version.startswith("1.")


def decision_report(snapshot: Snapshot, listed: ListedDecision) -> Document:
    decision, review = snapshot.decision, listed.review
    blocks: list[Block] = [
        Text(wording.verdict(decision, decision.chosen), "lead"),
        Text(floor_result(snapshot, listed), "strong"),
        Text(wording.benefit(decision, decision.chosen)),
    ]
    if decision.overridden:
        advice = wording.verdict(decision, decision.recommended)
        blocks.append(Text(f"Recommended: {advice} {wording.against_advice(decision)}"))
        blocks.append(Text(f"Reason: {snapshot.reason}"))
    else:
        blocks.append(Text(f"Done as recommended. {snapshot.reason}".strip()))
    if cautions := _cautions(snapshot):
        blocks.append(Text(" ".join(cautions), "warning"))
    approver = review.reviewer if review and not review.sent_back else ""
    blocks += [
        SideBySide(_costs(decision), [_curves(decision)], 0.54),
        *_components(snapshot),
        *_policy(snapshot),
        *([Text(review_text(listed), "strong" if review.sent_back else "body")] if review else []),
        Signatures([("Technician", listed.record.person), ("Supervisor", approver)]),
    ]
    return decision_document("Repair decision", snapshot, listed, blocks)


def work_order(snapshot: Snapshot, listed: ListedDecision) -> Document:
    decision, plan = snapshot.decision, snapshot.decision.chosen
    blocks: list[Block] = [
        Text(wording.verdict(decision, plan), "lead"),
        Text(floor_result(snapshot, listed)),
    ]
    if decision.overridden:
        blocks.append(Text(f"{wording.against_advice(decision)} {snapshot.reason}".strip()))
    blocks += [Text(caution, "warning") for caution in _cautions(snapshot)]
    blocks += _steps(decision) if plan.disassembly_order else [Text("There is nothing to take apart.")]
    blocks.append(Signatures([("Technician", listed.record.person), ("Checked by", "")]))
    return decision_document("Work order", snapshot, listed, blocks)


def _cautions(snapshot: Snapshot) -> list[str]:
    unit_type, state = snapshot.decision.unit_type, snapshot.decision.state
    subjects = (
        ("Estimated age", state.estimated - state.failed),
        ("Assumed lifetime", {each.id for each in unit_type.components if each.lifetime_source == "assumed"}),
    )
    lines = [f"{what}: {fmt.listing(unit_type.labels(ids), 4)}." for what, ids in subjects if ids]
    return [*lines, *snapshot.notes]


def _plans(decision: Decision) -> dict[str, Plan]:
    plans = {"Done": decision.chosen, "Only what failed": decision.corrective}
    return plans | {"Advice": decision.recommended} if decision.overridden else plans


def _costs(decision: Decision) -> list[Block]:
    plans, currency = _plans(decision), decision.unit_type.currency
    rows = [
        (label, *(fmt.number(getattr(plan.cost, key), 2) for plan in plans.values()))
        for key, label in _COST_LABELS.items()
    ]
    chances = (wording.reliability_figures(decision, plan) for plan in plans.values())
    for figures in zip(*chances, strict=True):
        rows.append((figures[0][0], *(value for _, value, _, _ in figures)))
    return [
        Heading("Cost and reliability", f"amounts in {currency}" if currency else ""),
        PrintedTable(("", *plans), rows, numeric=range(1, len(plans) + 1), strong=[len(_COST_LABELS) - 1]),
    ]


def _curves(decision: Decision) -> LineChart:
    policy = decision.unit_type.policy
    series = [
        Series(name, decision.curve_days, [100 * share for share in plan.curve])
        for name, plan in _plans(decision).items()
    ]
    periods = [
        Mark(policy.min_reliability_days, fmt.period(policy.min_reliability_days)),
        Mark(policy.horizon_days, "horizon"),
    ]
    floor = Mark(100 * policy.min_reliability, f"floor {fmt.exact_percent(policy.min_reliability)}")
    axes = "Days in service after the repair", "Chance of lasting (%)"
    return LineChart(*axes, series, periods, [floor], 112)


def _components(snapshot: Snapshot) -> list[Block]:
    decision, unit_type = snapshot.decision, snapshot.decision.unit_type
    table: list[Block] = [_component_table(snapshot)]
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


def _component_table(snapshot: Snapshot) -> PrintedTable:
    decision = snapshot.decision
    advised, done = decision.actions(decision.recommended), decision.actions(decision.chosen)
    reasons = {opposite.component: wording.reason(decision, opposite) for opposite in decision.opposites}
    rows = []
    for component in decision.unit_type.components:
        name, age = component.id, decision.state.ages.get(component.id)
        changed = " (changed)" if (advised[name] == "replace") != (done[name] == "replace") else ""
        rows.append(
            (
                component.label,
                "unknown" if age is None else f"{fmt.number(age)}\u00a0d",
                snapshot.age_sources.get(name, ""),
                _ACTIONS[advised[name]],
                reasons.get(name, ""),
                _ACTIONS[done[name]] + changed,
            )
        )
    renewed = {row for row, action in enumerate(done.values()) if action in ("failed", "replace")}
    headers = ("Component", "Age", "Age from", "Recommended", "Why", "Done")
    return PrintedTable(headers, rows, numeric=[1], strong=renewed)


def _policy(snapshot: Snapshot) -> list[Block]:
    decision = snapshot.decision
    changed = [wording.POLICY_LABELS[key] for key in snapshot.changed_policy]
    figures = [
        (label, f"{value} *" if label in changed else value)
        for label, value in wording.policy_figures(decision.unit_type.policy, decision.unit_type.currency)
    ]
    figures += [("Solver", "proven optimal" if decision.proven_optimal else "best found")]
    figures += [("Decided with", f"OppMaint {snapshot.program_version}")]
    note = "* changed on the bench for this decision" if changed else ""
    return [Heading("Policy", note), Figures(figures, 5)]


def _steps(decision: Decision) -> list[Block]:
    plan, components = decision.chosen, decision.unit_type.by_id()
    actions = decision.actions(plan)
    steps = [(components[name], _INSTRUCTIONS[actions[name]]) for name in plan.disassembly_order]
    renewed = [row for row, name in enumerate(plan.disassembly_order) if actions[name] != "access"]
    parts = [("", part.id, part.label, work, "") for part, work in (steps[row] for row in renewed)]
    order = [
        (str(number), part.label, work, fmt.hours(part.disassembly_hours), "", "")
        for number, (part, work) in enumerate(steps, 1)
    ]
    part_headers = ("Picked", "Id", "Component", "Work", "Serial or lot of the new part")
    step_headers = ("Step", "Component", "Work", "Time each way", "Out", "Back in")
    return [
        Heading("Parts to pick", fmt.count(len(parts), "part")),
        PrintedTable(part_headers, parts, ticks=[0], blanks=[4]),
        Heading("Take apart in this order, refit in reverse", f"{fmt.hours(plan.labour_hours)} in all"),
        PrintedTable(step_headers, order, numeric=[3], strong=set(renewed), ticks=[4, 5]),
    ]
