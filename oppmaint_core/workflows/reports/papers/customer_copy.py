"""The customer's copy: the complaint, the work of the whole visit, and the final test.

It holds no costs and no predictions, and none of the notes and reasons that the workshop writes for itself.
"""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import Block, Document, Heading, PrintedTable, Signatures, Text
from oppmaint_core.history.decisions.recorded import RecordedDecision
from oppmaint_core.history.records.details import RepairDetails
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.history.types.part_names import PartNames
from oppmaint_core.i18n import tr, tr_in
from oppmaint_core.model.pieces import Piece, PieceNames, pieces_of
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.workflows.reports.papers import findings
from oppmaint_core.workflows.reports.papers.final_test import signed_result


class _Work(NamedTuple):
    """What one decision of the visit found and did."""

    failed: Collection[str]
    preventive: Collection[str]
    details: RepairDetails


def customer_copy(snapshot: Snapshot, earlier: Sequence[RecordedDecision] = ()) -> Document:
    """Compose the copy of a recorded decision. `earlier` are the decisions before it in the same visit."""
    decision, details = snapshot.decision, snapshot.details
    visit = [_Work(each.summary.failed, each.summary.done.replace, each.summary.details) for each in earlier]
    visit.append(_Work(decision.state.failed, decision.chosen.replace, details))
    names = PartNames(decision.unit_type)
    found = [findings.finding(names.phrases(work.failed), work.details) for work in visit]
    blocks: list[Block] = []
    if reported := next(filter(None, (work.details.complaint for work in visit)), ""):
        blocks += [Heading(tr("Complaint")), Text(reported)]
    blocks += [Heading(tr("What was found")), Text("\n".join(dict.fromkeys(found))), Heading(tr("Work done"))]
    rows = [row for work in visit if work.details.work_done for row in _rows(decision.unit_type, work)]
    if rows:
        headers = [tr("Part number"), tr("Component"), tr("Quantity"), tr("Work"), tr("Part fitted")]
        headers += [tr("Lot or serial")] if any(row[-1] for row in rows) else []
        blocks.append(PrintedTable(headers, [row[: len(headers)] for row in rows], numeric=[2]))
    else:
        blocks.append(Text(tr("Nothing was replaced.")))
    if not details.work_done:
        blocks.append(Text(findings.unrepaired_sentence(details), "strong"))
    # Translators: the person who allows the repaired unit to leave the workshop.
    signers = [(tr("Technician"), snapshot.technician), (tr("Released by"), "")]
    return findings.paper(
        tr("Service report"), snapshot, [*blocks, *signed_result(snapshot), Signatures(signers)]
    )


def _rows(unit_type: UnitType, work: _Work) -> Iterator[tuple[str, ...]]:
    """Give a row for each part fitted or mended. Pieces that were treated alike share one."""
    details, nesting, find = work.details, unit_type.nesting(), PieceNames(unit_type).find
    pieces = {piece.id: piece for piece in pieces_of(unit_type)}
    broken = nesting.outermost(work.failed).union(*map(nesting.around, work.failed))
    fitted = nesting.outermost({*work.failed, *work.preventive}.difference(details.mended))
    alike: dict[tuple[str, str, str, str], list[Piece]] = {}
    for name in sorted({*fitted, *details.mended}):
        if name in details.mended:
            what, part = tr("Mended"), ""
        else:
            what = tr("Replaced after a fault") if name in broken else tr("Replaced as a precaution")
            what = tr("Replaced after a failed test") if details.final_test and name in broken else what
            part = (
                tr_in("a spare part", "Used") if name in details.used_ages else tr_in("a spare part", "New")
            )
        lot = details.lots.get(name, "")
        # An earlier decision may name a piece that the type has since lost.
        if len(known := find(name)) != 1:
            yield name.partition("#")[0], name, fmt.number(1), what, part, lot
        else:
            alike.setdefault((pieces[known[0]].component.id, what, part, lot), []).append(pieces[known[0]])
    for (part_number, what, part, lot), members in sorted(
        alike.items(), key=lambda each: _place(unit_type, each[1], broken)
    ):
        members.sort(key=lambda piece: piece.number)
        yield (
            part_number,
            findings.pieces_label(members, counted=False),
            fmt.number(len(members)),
            what,
            part,
            lot,
        )


def _place(unit_type: UnitType, pieces: Sequence[Piece], broken: Collection[str]) -> tuple[bool, int]:
    """Put what failed first, and otherwise keep the type's order."""
    return pieces[0].id not in broken, unit_type.piece_ids.index(pieces[0].id)
