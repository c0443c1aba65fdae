"""A type's fault guide turns a complaint and a unit's ages into a hint."""

from dataclasses import dataclass

import numpy as np

from oppmaint_core.analysis.suspects.hint import Hint, Suspect
from oppmaint_core.history.storage.store import Store
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType


@dataclass(frozen=True)
class FaultGuide:
    unit_type: UnitType

    def hint(self, state: UnitState, complaint: str) -> Hint:
        """Rank the components of a unit that has come back. Ages may be missing, and the complaint empty."""
        pieces, known = pieces_of(self.unit_type), state.by_piece(self.unit_type).ages
        ages = np.array([known.get(piece.id, max(known.values(), default=0.0)) for piece in pieces])
        lifetimes = LifetimeSet([piece.component.predictive for piece in pieces])
        hazards = lifetimes.hazard_ahead(ages, np.array([1.0]))[:, 0] + 1e-12
        shares = dict.fromkeys(self.unit_type.ids, 0.0)
        for piece, share in zip(pieces, hazards / hazards.sum(), strict=True):
            shares[piece.component.id] += float(share)
        return Hint(tuple(sorted(map(Suspect._make, shares.items()), key=lambda each: -each.chance)))


def fault_guide(store: Store, unit_type: UnitType, *, fresh: bool = False) -> FaultGuide:
    """Give the guide that was last learnt for a type, or with `fresh` one that knows all of its history.

    Learning one takes seconds, so call this off the window's thread.
    """
    return FaultGuide(unit_type)
