"""The decision report's table: each part's age, the advice for it, and what was done."""

from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Opposite
from oppmaint_core.formats.document import PrintedTable
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.model.pieces import Piece, pieces_of
from oppmaint_core.model.structure import Action
from oppmaint_core.workflows.reports.findings import is_repaired

_AGE_COLUMN = 2


class _Line(NamedTuple):
    """What the table says of a piece. Pieces of one component that agree in all of it share a row."""

    part_number: str
    age: str
    age_source: str
    advice: str
    why: str
    done: str
    lot: str


def component_table(snapshot: Snapshot, done_title: str) -> PrintedTable:
    """List every piece of the unit. Those that failed or are replaced stand in bold."""
    decision, repaired = snapshot.decision, is_repaired(snapshot)
    advised, done = decision.actions(decision.recommended), decision.actions(decision.chosen)
    reasons = {opposite.component: _why(decision, opposite) for opposite in decision.opposites}
    alike: dict[_Line, list[Piece]] = {}
    for piece in pieces_of(decision.unit_type):
        name, age = piece.id, decision.state.ages.get(piece.id)
        changed = " (changed)" if (advised[name] == "replace") != (done[name] == "replace") else ""
        untouched = "Failed, not replaced" if done[name] == "failed" else "–"
        line = _Line(
            piece.component.id,
            "unknown" if age is None else f"{fmt.number(age)}\u00a0d",
            snapshot.age_sources.get(name, ""),
            _work(decision, name, advised[name]),
            reasons.get(name, ""),
            _work(decision, name, done[name]) + changed if repaired else untouched,
            snapshot.details.lots.get(name, ""),
        )
        alike.setdefault(line, []).append(piece)
    headers = ["Part number", "Component", "Age", "Age from", "Recommended", "Why", done_title]
    headers += ["Lot or serial"] if any(line.lot for line in alike) else []
    rows = [(line.part_number, _label(pieces), *line[1:])[: len(headers)] for line, pieces in alike.items()]
    notable = ("failed", "replace") if repaired else ("failed",)
    strong = {row for row, pieces in enumerate(alike.values()) if done[pieces[0].id] in notable}
    return PrintedTable(headers, rows, numeric=[_AGE_COLUMN], strong=strong)


def _why(decision: Decision, opposite: Opposite) -> str:
    reason, call = wording.reason(decision, opposite), wording.call(decision, opposite)
    return f"{reason}; {call.lower()}" if call else reason


def _work(decision: Decision, piece: str, action: Action) -> str:
    if action in ("keep", "access"):
        return wording.ACTION_LABELS[action]
    if piece in decision.state.mended:
        return "Mend (failed)"
    used_age = decision.state.used_ages.get(piece)
    verb = "Replace" if used_age is None else f"Fit used, {fmt.age(used_age)}"
    return f"{verb} (failed)" if action == "failed" else verb


def _label(pieces: list[Piece]) -> str:
    component = pieces[0].component
    if component.quantity == 1:
        return component.label
    if len(pieces) == component.quantity:
        return f"{component.label} × {component.quantity}"
    return f"{component.label} {', '.join(f'#{piece.number}' for piece in pieces)}"
