"""A plan as steps of work."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from oppmaint_core import formatting as fmt
from oppmaint_core.advice.decision.result import Decision, Plan
from oppmaint_core.advice.decision.wording.answer import named
from oppmaint_core.i18n import N_, tr, tr_in
from oppmaint_core.model.pieces import Piece, pieces_of
from oppmaint_core.model.structure import Action
from oppmaint_core.model.unit_type import Component

_MOST_MARKS = 8
ACTION_LABELS: dict[Action, str] = {
    "failed": N_("Failed"),
    "replace": N_("Replace"),
    "with_assembly": N_("Comes with its assembly"),
    "access": N_("Take out, put back"),
    "keep": N_("Keep"),
}


@dataclass(frozen=True)
class WorkStep:
    """Covers those pieces of one component that are all treated alike."""

    component: Component
    action: Action
    instruction: str
    pieces: tuple[str, ...]
    # The component's name, with the marks of the pieces.
    label: str
    # How many parts to fetch from stock: none for pieces that are refitted, mended or already in.
    to_pick: int
    # The time out and back in, in whole minutes. The steps' minutes add up to the plan's labour.
    minutes: int
    # The price of the parts that go in, and what taking the pieces out uses up.
    cost: float
    # Those of the pieces whose new part went in before the repair was reopened.
    already_fitted: tuple[str, ...] = ()


def work_steps(decision: Decision, plan: Plan, already_fitted: Collection[str] = ()) -> list[WorkStep]:
    """List the steps in the order of taking apart. The unit goes back together in reverse."""
    pieces, actions = {piece.id: piece for piece in pieces_of(decision.unit_type)}, decision.actions(plan)
    nesting = decision.unit_type.nesting()
    in_a_swap = nesting.contents(decision.fitted_by(plan))
    failed_inside = defaultdict[str, list[str]](list)
    for failed in decision.state.failed:
        for assembly in nesting.around(failed):
            failed_inside[assembly].append(failed)
    alike: defaultdict[tuple[str, Action, str], list[Piece]] = defaultdict(list)
    for name in plan.disassembly_order:
        # A part of a swapped assembly is listed only if it stands in the way of something else.
        piece, action = pieces[name], "access" if name in in_a_swap else actions[name]
        instruction = _instruction(decision, name, action, failed_inside[name])
        alike[piece.component.id, action, instruction].append(piece)
    steps: list[WorkStep] = []
    ordered, prices = decision.fitted_by(plan), decision.state.used_prices
    hours, minutes = 0.0, 0
    for (_, action, instruction), members in alike.items():
        component, names = members[0].component, tuple(piece.id for piece in members)
        renewed = tuple(name for name in names if name in ordered)
        fitted = tuple(name for name in renewed if name in already_fitted)
        to_pick, label = len(renewed) - len(fitted), _label(members)
        hours += 2 * component.disassembly_hours * len(names)
        # Rounding the running total, not each step, is what makes the steps add up.
        until = round(60 * (plan.labour_hours if len(steps) == len(alike) - 1 else hours))
        cost = sum(prices.get(name, component.cost) for name in renewed) + len(names) * component.access_cost
        steps.append(
            WorkStep(component, action, instruction, names, label, to_pick, until - minutes, cost, fitted)
        )
        minutes = until
    return steps


def _instruction(decision: Decision, piece: str, action: Action, failed_inside: Collection[str]) -> str:
    if action == "access":
        return tr("Take out, put back")
    if piece in decision.state.mended:
        return tr("Mend, put back")
    if action == "failed":
        why = tr_in("why a part is replaced", "failed")
    elif piece in decision.corrective.replace:
        why = tr_in("why a part is replaced", "matched")
    elif failed_inside:
        why = tr("{parts} failed inside", parts=named(decision, failed_inside, 2))
    else:
        why = tr_in("why a part is replaced", "preventive")
    if (age := decision.state.used_ages.get(piece)) is not None:
        return tr("Fit used, {age} ({why})", age=fmt.age(age), why=why)
    return tr("Replace ({why})", why=why)


def _label(pieces: list[Piece]) -> str:
    """Name the pieces by their marks, since those are what the technician looks for on the board."""
    component = pieces[0].component
    if len(pieces) == component.quantity > 1 and not (component.positions and len(pieces) <= _MOST_MARKS):
        return f"{len(pieces)} × {component.label}"
    return f"{component.label} {', '.join(piece.mark for piece in pieces)}".rstrip()
