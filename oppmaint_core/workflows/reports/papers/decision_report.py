"""The report that a supervisor signs: what was done and what it costs, and then how it was decided."""

from dataclasses import replace

from oppmaint_core.advice.decision import wording
from oppmaint_core.formats.document import Block, Document, Figures, Heading, Signatures, Text
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import tr
from oppmaint_core.model.policy_words import POLICY_LABELS, policy_rows
from oppmaint_core.workflows.reports.papers import findings
from oppmaint_core.workflows.reports.papers.component_table import components_section
from oppmaint_core.workflows.reports.papers.final_test import signed_result
from oppmaint_core.workflows.reports.papers.findings import Stage
from oppmaint_core.workflows.reports.papers.predictions import Predictions

_POLICY_COLUMNS = 5


def decision_report(snapshot: Snapshot, stage: Stage = "draft") -> Document:
    """Compose the report."""
    done = stage != "draft" and snapshot.details.outcome != "waiting"
    predictions = Predictions(snapshot, stage)
    blocks: list[Block] = [
        findings.headline(snapshot),
        *_work(snapshot, done=done),
        *map(Text, findings.remarks(snapshot.details, snapshot.reason)),
        predictions.choices(),
        *_warnings(snapshot),
        *components_section(snapshot, done=done),
        predictions.in_full(),
        *_policy(snapshot),
        *signed_result(snapshot),
        Signatures([(tr("Technician"), snapshot.technician), (tr("Supervisor"), "")]),
    ]
    report = findings.paper(tr("Repair decision"), snapshot, blocks)
    return replace(report, stamps=[tr("Draft"), *report.stamps]) if stage == "draft" else report


def _work(snapshot: Snapshot, *, done: bool) -> list[Block]:
    details = snapshot.details
    sentences = [] if details.work_done else [findings.unrepaired_sentence(details)]
    if findings.is_given_up(details):
        sentences.append(tr("Nothing was replaced."))
    else:
        sentences.append(findings.work_sentence(snapshot, done=done))
    return [Text(" ".join(sentences), "strong")]


def _warnings(snapshot: Snapshot) -> list[Block]:
    """Give a line for each thing that was assumed or that speaks against the figures."""
    decision = snapshot.decision
    lines = [wording.out_of_reach(decision), wording.price_of_target(decision)]
    lines += [wording.new_unit_advice(decision), *wording.cautions(decision)]
    text = "\n".join(filter(None, (*lines, *snapshot.notes)))
    return [Text(text, "warning")] if text else []


def _policy(snapshot: Snapshot) -> list[Block]:
    decision, unit_type = snapshot.decision, snapshot.decision.unit_type
    changed = {tr(POLICY_LABELS[key]) for key in snapshot.changed_policy}
    figures = [
        (label, f"{value} *" if label in changed else value)
        for label, value in policy_rows(unit_type.policy, unit_type.currency)
    ]
    figures += [
        (tr("Solver"), wording.solver_status(decision)),
        (tr("Type revision"), snapshot.revision),
        (tr("Decided with"), f"OppMaint {snapshot.program_version}"),
    ]
    note = tr("* changed on the bench for this decision") if changed else ""
    return [Heading(tr("Policy"), note), Figures(figures, _POLICY_COLUMNS + (len(figures) > 10))]
