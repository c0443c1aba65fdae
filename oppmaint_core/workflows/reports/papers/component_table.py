"""The report's table and diagram of the components: each one's age, its risk, and what was done with it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision import wording
from oppmaint_core.advice.decision.result import Decision, Opposite, Plan
from oppmaint_core.formats.document import Block, Diagram, DiagramBox, Heading, PrintedTable, Text
from oppmaint_core.history.decisions.changed_ages import days_in_short
from oppmaint_core.history.records.snapshot import Snapshot
from oppmaint_core.i18n import N_, tr, tr_in
from oppmaint_core.model.pieces import Piece, pieces_of
from oppmaint_core.model.structure import Action, removal_order
from oppmaint_core.model.unit_type import Component
from oppmaint_core.workflows.reports.papers import findings

# Of a larger unit, the diagram shows only the components that come out.
_MOST_DRAWN = 80
_DONE: dict[Action, str] = {
    "failed": N_("Failed"),
    "replace": N_("Replaced"),
    # Translators: the part was taken out to reach another, and put back.
    "access": N_("Out and put back"),
    "keep": N_("Kept"),
}


class _PieceRow(NamedTuple):
    """What the table says of a piece. Pieces of one component that agree in all of it share a row."""

    part_number: str
    age: str
    age_source: str
    risk: str
    work: str
    why: str
    lot: str


def components_section(snapshot: Snapshot, *, done: bool) -> list[Block]:
    """Give the diagram and the table. Until the work is `done`, they speak of what is planned."""
    decision = snapshot.decision
    table: list[Block] = [_table(snapshot, done=done)]
    notes, period = [], fmt.period(decision.unit_type.policy.min_reliability_days)
    if decision.failing_soon:
        notes.append(tr("Risk is the chance that the piece, if kept, fails within {period}.", period=period))
    if snapshot.last_stay:
        notes.append(tr("Last time in service: {time}", time=snapshot.last_stay))
    table += [Text(" ".join(notes), "note")] if notes else []
    if findings.is_given_up(snapshot.details):
        return [Heading(tr("Components")), *table]
    actions, arrows = (
        decision.component_actions(decision.chosen),
        tr("an arrow starts at what comes out first"),
    )
    if len(actions) <= _MOST_DRAWN:
        return [Heading(tr("Components"), arrows), _diagram(decision, actions, done=done), *table]
    blocks = [Heading(tr("Components")), *table]
    if out := {name: action for name, action in actions.items() if action != "keep"}:
        blocks += [Heading(tr("What comes out"), arrows), _diagram(decision, out, done=done)]
    return blocks


def _table(snapshot: Snapshot, *, done: bool) -> PrintedTable:
    """List every piece of the unit, and leave out the columns that are empty."""
    decision = snapshot.decision
    alike: dict[_PieceRow, list[Piece]] = {}
    for piece, row in _rows(snapshot, done=done):
        alike.setdefault(row, []).append(piece)
    headers = [
        *(tr("Part number"), tr("Component"), tr("Age"), tr("Age from")),
        tr("Risk"),
        *(tr("Done") if done else tr("Planned"), tr("Why"), tr("Lot or serial")),
    ]
    cells = [(row.part_number, findings.pieces_label(pieces), *row[1:]) for row, pieces in alike.items()]
    shown = [column for column in range(len(headers)) if any(row[column] for row in cells)]
    notable = decision.state.failed
    if not findings.is_given_up(snapshot.details):
        notable |= decision.fitted
    return PrintedTable(
        [headers[column] for column in shown],
        [[row[column] for column in shown] for row in cells],
        numeric=[place for place, column in enumerate(shown) if column in (2, 4)],
        strong=[row for row, pieces in enumerate(alike.values()) if pieces[0].id in notable],
    )


def _rows(snapshot: Snapshot, *, done: bool) -> Iterator[tuple[Piece, _PieceRow]]:
    decision, failed = snapshot.decision, snapshot.decision.state.failed
    in_advised_swap = decision.unit_type.nesting().contents(decision.fitted_by(decision.recommended))
    reasons = {
        each.component: _why(decision, each)
        for each in decision.opposites
        if each.component not in in_advised_swap
    }
    work = _work_words(decision, decision.chosen, done=done)
    chosen, advised = (
        _work_words(decision, plan, done=False) for plan in (decision.chosen, decision.recommended)
    )
    if findings.is_given_up(snapshot.details):
        work, advised, reasons = dict.fromkeys(failed, tr("Failed, not replaced")), chosen, {}
    for piece in pieces_of(decision.unit_type):
        name = piece.id
        age, risk = decision.state.ages.get(name), decision.failing_soon.get(name)
        why = reasons.get(name, "")
        if advised[name] != chosen[name]:
            why = " ".join((tr("Advised: {work}.", work=advised[name]), why)).strip()
        yield (
            piece,
            _PieceRow(
                piece.component.id,
                tr_in("age", "unknown") if age is None else days_in_short(age),
                snapshot.age_sources.get(name, ""),
                ""
                if risk is None or name in failed or piece.component.never_fails
                else wording.failing_soon_text(risk),
                work.get(name, ""),
                why,
                snapshot.details.lots.get(name, ""),
            ),
        )


def _why(decision: Decision, opposite: Opposite) -> str:
    reason, sure = wording.reason(decision, opposite), decision.recommended.confidence
    close = sure is not None and opposite.component in sure.close_calls
    return tr("{reason} (close call)", reason=reason) if close else reason


def _work_words(decision: Decision, plan: Plan, *, done: bool) -> dict[str, str]:
    """Say for each piece what happens to it under a plan."""
    state, words = decision.state, {}
    in_new_assembly = decision.unit_type.nesting().contents(decision.fitted_by(plan))
    for name, action in decision.actions(plan).items():
        if name in in_new_assembly:
            work = tr("In the new assembly")
        elif name in state.mended:
            work = tr("Mended") if done else tr("Mend")
        elif action in ("failed", "replace") and name in state.used_ages:
            work = tr("Used part, {age}", age=fmt.age(state.used_ages[name]))
        else:
            work = tr((_DONE if done else wording.ACTION_LABELS)["replace" if action == "failed" else action])
        words[name] = tr("{work} (failed)", work=work) if name in state.failed else work
    return words


def _diagram(decision: Decision, actions: Mapping[str, Action], *, done: bool) -> Diagram:
    unit_type = decision.unit_type
    components, links, tags = unit_type.by_id(), unit_type.links(), wording.redundancy_tags(unit_type)
    of_pieces, labels = decision.actions(decision.chosen), _DONE if done else wording.ACTION_LABELS

    def box(component: Component) -> DiagramBox:
        action, several = actions[component.id], component.quantity > 1
        return DiagramBox(
            component.id,
            f"{component.quantity} × {component.label}" if several else component.label,
            action,
            tr("In new assembly") if action == "with_assembly" else tr(labels[action]),
            detail=_which(component, action, of_pieces),
            tag=tags.get(component.id, ""),
            after=[name for name in links[component.id] if name in actions],
            inside=component.inside if component.inside in actions else None,
        )

    return Diagram([box(components[name]) for name in removal_order(unit_type) if name in actions])


def _which(component: Component, action: Action, actions: Mapping[str, Action]) -> str:
    """Name the pieces that a box's action applies to, if it does not apply to all of them."""
    marks = [component.mark(n) for n, name in enumerate(component.piece_ids, 1) if actions[name] == action]
    if len(marks) == component.quantity:
        return ""
    return ", ".join(marks) if len(marks) <= 2 else f"{len(marks)}/{component.quantity}"
