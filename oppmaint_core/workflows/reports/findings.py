"""The lines at the top of a decision's papers: what failed, what is done, and what to be wary of."""

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.formats.document import Block, Text
from oppmaint_core.history.decisions.listed_decision import ListedDecision
from oppmaint_core.history.records.details import OUTCOME_LABELS
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.model.pieces import describe_pieces


def is_repaired(snapshot: Snapshot) -> bool:
    return snapshot.details.work_done


def headline(snapshot: Snapshot) -> str:
    """Say what failed, and then what is replaced or why nothing is."""
    decision, details = snapshot.decision, snapshot.details
    failed = fmt.listing(describe_pieces(decision.unit_type, decision.state.failed))
    found = f"Failed{' at final test' if details.final_test else ''}: {failed}. " if failed else ""
    if is_repaired(snapshot):
        return found + wording.verdict(decision, decision.chosen)
    return f"{found or 'No fault marked. '}{OUTCOME_LABELS[details.outcome]}: nothing was replaced."


def floor_result(snapshot: Snapshot, listed: ListedDecision | None) -> str:
    """Say whether the work meets the floor. A pass does not stand once the ages behind it have changed."""
    decision, plan = snapshot.decision, snapshot.decision.chosen
    result = "PASS" if plan.meets_floor else "FAIL"
    if listed and listed.ages_changed:
        result = f"{'NOT CONFIRMED' if plan.meets_floor else 'FAIL'}. At the old ages"
    return f"{result}: {wording.floor_status(decision, plan)}. {wording.reliability_change(decision, plan)}."


def warnings(snapshot: Snapshot) -> list[Block]:
    """Give a line for each thing that was assumed or that speaks against the figures."""
    decision = snapshot.decision
    lines = [
        wording.out_of_reach(decision),
        wording.new_unit_advice(decision),
        *wording.cautions(decision),
        *snapshot.notes,
    ]
    text = "\n".join(filter(None, lines))
    return [Text(text, "warning")] if text else []


def remarks(snapshot: Snapshot) -> list[Block]:
    """Give what the technician wrote about the release and the repair."""
    details = snapshot.details
    blocks: list[Block] = []
    if details.floor_reason:
        blocks.append(Text(f"Released under the floor: {details.floor_reason}", "strong"))
    if details.notes:
        blocks.append(Text(f"Notes: {details.notes}"))
    return blocks
