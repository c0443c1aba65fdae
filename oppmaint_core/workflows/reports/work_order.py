"""The work order, as a checklist for the bench."""

from collections.abc import Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.formats.document import Barcode, Block, Document, Heading, PrintedTable, Signatures, Text
from oppmaint_core.formats.work_order_code import work_order_code
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import tr
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.workflows.reports import release_1
from oppmaint_core.workflows.reports.findings import floor_result, headline, is_repaired, remarks, warnings
from oppmaint_core.workflows.reports.identity import decision_document, technician


def work_order(snapshot: Snapshot, listed: ListedDecision | None = None) -> Document:
    """Compose the work order. Without `listed` it is a draft."""
    if listed and release_1.made_it(snapshot):
        return release_1.work_order(snapshot, listed)
    decision = snapshot.decision
    blocks: list[Block] = [*_barcode(snapshot), Text(headline(snapshot), "lead")]
    if is_repaired(snapshot):
        blocks.append(Text(floor_result(snapshot, listed)))
    elif snapshot.details.outcome == "waiting":
        blocks.append(Text(f"The plan so far: {wording.verdict(decision, decision.chosen)}"))
    if decision.overridden and is_repaired(snapshot):
        blocks.append(Text(f"{wording.against_advice(decision)} {snapshot.reason}".strip()))
    blocks += [*remarks(snapshot), *warnings(snapshot)]
    given_up = snapshot.details.outcome in ("scrapped", "returned")
    if (
        steps := []
        if given_up
        else wording.work_steps(decision, decision.chosen, snapshot.details.already_fitted)
    ):
        blocks += [*_parts_to_pick(snapshot, steps), *_already_fitted(snapshot), *_steps(steps)]
    else:
        blocks.append(Text("There is nothing to take apart."))
    blocks.append(Signatures([("Technician", technician(snapshot, listed)), ("Checked by", "")]))
    return decision_document("Work order", snapshot, listed, blocks)


def _barcode(snapshot: Snapshot) -> list[Block]:
    decision = snapshot.decision
    digits = work_order_code(decision.unit_type.part_number, decision.state.serial, snapshot.details.job)
    return [Barcode(digits, tr("Scan to open this job on the bench."))] if digits else []


def _parts_to_pick(snapshot: Snapshot, steps: Sequence[wording.WorkStep]) -> list[Block]:
    def lots(step: wording.WorkStep) -> str:
        noted = (
            snapshot.details.lots.get(piece) for piece in step.pieces if piece not in step.already_fitted
        )
        return ", ".join(dict.fromkeys(filter(None, noted)))

    rows = [
        ("", step.component.id, step.label, fmt.number(step.to_pick), step.instruction, lots(step))
        for step in steps
        if step.to_pick
    ]
    headers = ("Picked", "Part number", "Component", "Quantity", "Work", "Lot or serial of the part fitted")
    heading = Heading("Parts to pick", fmt.count(sum(step.to_pick for step in steps), "part"))
    return [heading, PrintedTable(headers, rows, numeric=[3], ticks=[0], blanks=[5])] if rows else []


def _already_fitted(snapshot: Snapshot) -> list[Block]:
    """Name the parts, with their lots, that went in before the repair was reopened."""
    details = snapshot.details
    names = [
        f"{piece.label} ({lot})" if (lot := details.lots.get(piece.id)) else piece.label
        for piece in pieces_of(snapshot.decision.unit_type)
        if piece.id in details.already_fitted
    ]
    return [Text(f"Already fitted, so not to be picked: {', '.join(names)}.")] if names else []


def _steps(steps: Sequence[wording.WorkStep]) -> list[Block]:
    rows = [
        (str(number), step.label, step.instruction, fmt.hours(step.minutes / 60), "", "")
        for number, step in enumerate(steps, 1)
    ]
    total = fmt.hours(sum(step.minutes for step in steps) / 60)
    return [
        Heading("Take apart in this order, refit in reverse", f"{total} in all"),
        PrintedTable(
            ("Step", "Component", "Work", "Time, out and back", "Out", "Back in"),
            rows,
            numeric=[3],
            strong={row for row, step in enumerate(steps) if step.action != "access"},
            ticks=[4, 5],
        ),
    ]
