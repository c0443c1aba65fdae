"""Changing a plan one piece at a time."""

from oppmaint_core.advice.decision.result import Decision
from oppmaint_core.errors import InputError
from oppmaint_core.model.pieces import pieces_of


def reversed_choice(decision: Decision, piece_id: str) -> frozenset[str]:
    """Give the working pieces to replace once the choice for this one, or for its matched set, is reversed.

    Raise InputError if a mark on the bench settles that choice.
    """
    piece = next(piece for piece in pieces_of(decision.unit_type) if piece.id == piece_id)
    together = frozenset(piece.component.piece_ids if piece.component.replace_together else [piece_id])
    state = decision.state
    marks = {"failed": state.failed, "must replace": state.must_replace, "out of stock": state.out_of_stock}
    for mark, marked in marks.items():
        if together & marked:
            name = piece.component.label if len(together) > 1 else piece.label
            raise InputError(f'{name} is marked "{mark}" on the diagram. Clear that mark to change it.')
    chosen = frozenset(decision.chosen.replace)
    return chosen - together if piece_id in chosen else chosen | together
