"""The work order: a checklist for the bench, with the warnings that the screen gives."""

from collections.abc import Sequence

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.formats.document import Barcode, Block, Document, Heading, PrintedTable, Signatures, Text
from oppmaint_core.formats.work_order_code import work_order_code
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import tr, tr_count, tr_in
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.workflows.reports.papers import findings
from oppmaint_core.workflows.reports.papers.final_test import blank_form


def work_order(snapshot: Snapshot) -> Document:
    """Compose the work order."""
    decision, details = snapshot.decision, snapshot.details
    blocks: list[Block] = [*_barcode(snapshot), findings.headline(snapshot)]
    if not details.work_done:
        blocks.append(Text(findings.unrepaired_sentence(details), "strong"))
    # Why the unit may go out below the target belongs to its release, and so to the report.
    blocks += map(Text, findings.remarks(details.model_copy(update={"floor_reason": ""}), snapshot.reason))
    if not findings.is_given_up(details):
        warnings = [*snapshot.to_check, *_shortfall(decision), *wording.cautions(decision), *snapshot.notes]
        if warnings:
            blocks.append(Text("\n".join(warnings), "warning"))
        steps = wording.work_steps(decision, decision.chosen, details.already_fitted)
        blocks += [*_parts_to_pick(snapshot, steps), *_already_fitted(snapshot), *_steps(steps)]
        blocks += blank_form(decision.unit_type.readings)
    blocks.append(Signatures([(tr("Technician"), snapshot.technician), (tr("Checked by"), "")]))
    return findings.paper(tr("Work order"), snapshot, blocks)


def _shortfall(decision: Decision) -> list[str]:
    """Warn whoever works from the paper if the plan misses a target that could be met."""
    if decision.chosen.meets_floor or not (decision.recommended.meets_floor or decision.remedy):
        return []
    status = wording.chance_status(decision, decision.chosen).text
    return [f"{status}. {wording.out_of_reach(decision)}".strip()]


def _barcode(snapshot: Snapshot) -> list[Block]:
    decision = snapshot.decision
    digits = work_order_code(decision.unit_type.part_number, decision.state.serial, snapshot.details.job)
    return [Barcode(digits, tr("Scan to open this job on the bench."))] if digits else []


def _parts_to_pick(snapshot: Snapshot, steps: Sequence[wording.WorkStep]) -> list[Block]:
    pieces = {piece.id: piece for piece in pieces_of(snapshot.decision.unit_type)}

    def name(step: wording.WorkStep) -> str:
        return findings.pieces_label([pieces[each] for each in step.pieces], counted=False)

    def lots(step: wording.WorkStep) -> str:
        to_fit = (piece for piece in step.pieces if piece not in step.already_fitted)
        return ", ".join(dict.fromkeys(filter(None, map(snapshot.details.lots.get, to_fit))))

    rows = [
        ("", step.component.id, name(step), fmt.number(step.to_pick), step.instruction, lots(step))
        for step in steps
        if step.to_pick
    ]
    # Translators: "Picked" heads a box that is ticked when the part has been fetched from stock.
    headers = (
        tr("Picked"),
        tr("Part number"),
        tr("Component"),
        tr("Quantity"),
        tr("Work"),
        tr("Lot or serial"),
    )
    count = tr_count("{count} part", "{count} parts", sum(step.to_pick for step in steps))
    table = PrintedTable(headers, rows, numeric=[3], ticks=[0], blanks=[5])
    return [Heading(tr("Parts to pick"), count), table] if rows else []


def _already_fitted(snapshot: Snapshot) -> list[Block]:
    """Name the parts, with their lots, that went in before the repair was reopened."""
    details = snapshot.details
    names = [
        f"{piece.label} ({lot})" if (lot := details.lots.get(piece.id)) else piece.label
        for piece in pieces_of(snapshot.decision.unit_type)
        if piece.id in details.already_fitted
    ]
    return (
        [Text(tr("Already fitted, so not to be picked: {parts}.", parts=", ".join(names)))] if names else []
    )


def _steps(steps: Sequence[wording.WorkStep]) -> list[Block]:
    if not steps:
        return [Text(tr("There is nothing to take apart."))]
    rows = [
        (fmt.number(number), step.label, step.instruction, fmt.hours(step.minutes / 60), "", "")
        for number, step in enumerate(steps, 1)
    ]
    ticks = tr_in("a part was taken out", "Out"), tr_in("a part was refitted", "Back in")
    headers = (tr("Step"), tr("Component"), tr("Work"), tr("Time, out and back"), *ticks)
    replaced = [row for row, step in enumerate(steps) if step.action != "access"]
    total = tr("{time} in all", time=fmt.hours(sum(step.minutes for step in steps) / 60))
    return [
        Heading(tr("Take apart in this order, put back in reverse"), total),
        PrintedTable(headers, rows, numeric=[3], strong=replaced, ticks=[4, 5]),
    ]
