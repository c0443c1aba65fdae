"""How worn each piece on the bench is."""

from collections.abc import Iterable
from typing import NamedTuple

from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.model.unit_type import UnitType


class PieceAtAge(NamedTuple):
    """Wear is looked up by age as well as piece, so that it is never shown beside another age."""

    piece: str
    days: float | None


def wear_of(unit_type: UnitType, pieces: Iterable[PieceAtAge]) -> dict[PieceAtAge, float]:
    """Give the share of a new part's expected life that each piece has lost: 1 − MRL(age) / mean life.

    A part that fails at random, or only when young, loses none. There is no figure for a piece of
    unknown age, or for a lifetime that nobody has even guessed.
    """
    # NumPy and SciPy load here, in a worker, rather than before the window opens.
    import numpy as np

    from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet

    components = {piece.id: piece.component for piece in pieces_of(unit_type)}
    known = [p for p in pieces if p.days is not None and components[p.piece].lifetime_source != "unknown"]
    if not known:
        return {}
    lifetimes = LifetimeSet([components[each.piece].lifetime for each in known])
    left = lifetimes.residual_share(np.array([each.days for each in known], dtype=float))
    return dict(zip(known, np.clip(1 - left, 0, 1).round(2).tolist(), strict=True))
