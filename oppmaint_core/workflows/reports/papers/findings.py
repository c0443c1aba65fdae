"""What the papers of a decision share: which unit it is, what failed, and what was done about it."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Literal

from oppmaint_core import formatting as fmt
from oppmaint_core.formats.document import SAMPLE_STAMP, Block, Document, Figures, Text
from oppmaint_core.history.records.details import OUTCOME_LABELS, RepairDetails
from oppmaint_core.history.records.own_notes import shown_note
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import N_, tr
from oppmaint_core.model.pieces import Piece, describe_pieces
from oppmaint_core.samples import is_sample

# A draft speaks of what is planned. "older" is a decision that was recorded without its papers.
Stage = Literal["draft", "signed", "older"]
MOST_NAMED = 12


def paper(
    title: str, snapshot: Snapshot, blocks: Iterable[Block], more: Iterable[tuple[str, str]] = ()
) -> Document:
    """Put `blocks` under a row of the unit's particulars, which ends with those in `more`."""
    unit_type, serial, details = snapshot.decision.unit_type, snapshot.decision.state.serial, snapshot.details
    particulars = [
        (tr("Date"), fmt.day(snapshot.day or date.today())),
        (tr("Job"), details.job),
        (tr("Serial"), serial),
        (tr("Part number"), unit_type.part_number),
        (tr("Device identifier"), details.device_id),
        *more,
    ]
    stamps = [] if details.work_done else [tr(OUTCOME_LABELS[details.outcome])]
    return Document(
        title,
        [particulars_row([(label, value) for label, value in particulars if value]), *blocks],
        " · ".join(filter(None, (unit_type.name or unit_type.part_number, serial))),
        [*stamps, SAMPLE_STAMP] if is_sample(unit_type.part_number) else stamps,
    )


def particulars_row(items: Sequence[tuple[str, str]]) -> Figures:
    return Figures(items, columns=len(items))


def is_given_up(details: RepairDetails) -> bool:
    """Tell whether the unit will not be repaired, so that no plan applies to it."""
    return details.outcome in ("scrapped", "returned")


def remarks(details: RepairDetails, reason: str) -> list[str]:
    """Give a line for each thing that the customer and the technician wrote."""
    written = (
        (N_("Complaint: {text}"), details.complaint),
        (N_("Why the work differs from the advice: {text}"), shown_note(reason)),
        (N_("Why it may go out below the target: {text}"), shown_note(details.floor_reason)),
        (N_("Notes: {text}"), details.notes),
    )
    return [tr(line, text=text) for line, text in written if text]


def finding(failed: Sequence[str], details: RepairDetails) -> str:
    """Say in a sentence what was found, given the names of the parts that failed."""
    parts = fmt.listing(failed, MOST_NAMED)
    if failed and details.final_test:
        return tr("Failed at final test: {parts}.", parts=parts)
    if failed:
        return tr("Failed: {parts}.", parts=parts)
    if details.unlisted_fault:
        return tr("The fault was in none of the listed parts.")
    return tr("No fault found.") if details.outcome == "no_fault" else tr("No part is marked as failed.")


def headline(snapshot: Snapshot) -> Text:
    return Text(finding(named(snapshot, snapshot.decision.state.failed), snapshot.details), "lead")


def named(snapshot: Snapshot, pieces: Iterable[str]) -> list[str]:
    return describe_pieces(snapshot.decision.unit_type, pieces)


def work_sentence(snapshot: Snapshot, *, done: bool) -> str:
    """Say which parts were replaced and mended or, until that is `done`, which are to be."""
    replaced, mended = (
        fmt.listing(named(snapshot, pieces), MOST_NAMED)
        for pieces in (snapshot.decision.fitted, snapshot.decision.state.mended)
    )
    if done:
        sentences = [tr("Replaced: {parts}.", parts=replaced) if replaced else tr("Nothing was replaced.")]
        sentences += [tr("Mended: {parts}.", parts=mended)] if mended else []
    else:
        sentences = [tr("To replace: {parts}.", parts=replaced) if replaced else tr("Nothing to replace.")]
        sentences += [tr("To mend: {parts}.", parts=mended)] if mended else []
    return " ".join(sentences)


def unrepaired_sentence(details: RepairDetails) -> str:
    """Say what became of a unit on which no work was done."""
    if details.outcome == "waiting":
        return tr("The unit is waiting for parts.")
    if details.outcome == "scrapped":
        return tr("The unit was scrapped.")
    return tr("The unit was returned unrepaired.")


def pieces_label(pieces: Sequence[Piece], *, counted: bool = True) -> str:
    """Name pieces of one component by their marks, as in "Capacitor C1, C3", or else as "4 × Capacitor"."""
    component = pieces[0].component
    if len(pieces) == component.quantity > 1 and not component.positions:
        return f"{len(pieces)} × {component.label}" if counted else component.label
    return f"{component.label} {', '.join(piece.mark for piece in pieces)}".rstrip()
