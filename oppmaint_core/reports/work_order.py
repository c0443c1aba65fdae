"""The work order as a checklist for the bench."""

from oppmaint_core import formatting as fmt
from oppmaint_core.decision import wording
from oppmaint_core.history.decision_list import ListedDecision
from oppmaint_core.records.snapshot import Snapshot
from oppmaint_core.reports.decision_report import floor_result
from oppmaint_core.reports.document import Block, Document, Heading, PrintedTable, Signatures, Text
from oppmaint_core.reports.identity import decision_document, technician


def work_order(snapshot: Snapshot, listed: ListedDecision | None = None) -> Document:
    """Without `listed` it is a draft."""
    decision, plan = snapshot.decision, snapshot.decision.chosen
    blocks: list[Block] = [Text(wording.verdict(decision, plan), "lead"), Text(floor_result(decision))]
    if decision.overridden:
        blocks.append(Text(f"{wording.against_advice(decision)} {snapshot.reason}".strip()))
    blocks += [Text(caution, "warning") for caution in (*wording.cautions(decision), *snapshot.notes)]
    if steps := wording.work_steps(decision, plan):
        parts = [
            ("", step.component.id, step.component.label, step.instruction, "")
            for step in steps
            if step.action != "access"
        ]
        order = [
            (str(number), part.label, instruction, fmt.hours(part.disassembly_hours), "", "")
            for number, (part, _, instruction) in enumerate(steps, 1)
        ]
        blocks += [
            Heading("Parts to pick", fmt.count(len(parts), "part")),
            PrintedTable(
                ("Picked", "Id", "Component", "Work", "Serial or lot of the new part"),
                parts,
                ticks=[0],
                blanks=[4],
            ),
            Heading("Take apart in this order, refit in reverse", f"{fmt.hours(plan.labour_hours)} in all"),
            PrintedTable(
                ("Step", "Component", "Work", "Time each way", "Out", "Back in"),
                order,
                numeric=[3],
                strong={row for row, step in enumerate(steps) if step.action != "access"},
                ticks=[4, 5],
            ),
        ]
    else:
        blocks.append(Text("There is nothing to take apart."))
    blocks.append(Signatures([("Technician", technician(snapshot, listed)), ("Checked by", "")]))
    return decision_document("Work order", snapshot, listed, blocks)
