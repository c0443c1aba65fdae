"""The model's fixed features: what a unit's ages and its complaint say about each outcome."""

from collections.abc import Sequence

import numpy as np

from oppmaint_core.analysis.suspects.choice import CluePrior
from oppmaint_core.analysis.suspects.terms import words_of
from oppmaint_core.arrays import Floats
from oppmaint_core.model.fleet import UnitRisk
from oppmaint_core.model.lifetimes.lifetime_set import LifetimeSet
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.model.unit_type import UnitType

# The clues are the log hazard itself (in case the lifetimes are too sure), a piece having been fitted
# lately, and the complaint naming the component.
PRIORS = [CluePrior(0.0, 0.2), CluePrior(0.0, 1.0), CluePrior(1.0, 0.7)]

_HAZARD_DAYS = 7.0
_LATELY_DAYS = 45.0
# This share of failures is put down to causes that no lifetime foresees, so that no part is ruled out.
_UNFORESEEN = 0.03
_LEAST_HAZARD = 1e-12
_SHORTEST_NAME = 3


class ClueReader:
    """Ages have a row for each piece and a column for each return. An unknown age is NaN."""

    def __init__(self, unit_type: UnitType) -> None:
        self._pieces = pieces_of(unit_type)
        self._lifetimes = LifetimeSet([piece.component.predictive for piece in self._pieces])
        self._first_pieces = np.flatnonzero([piece.number == 1 for piece in self._pieces])
        self._names = [_name_words(f"{each.id} {each.name}") for each in unit_type.components]

    def multipliers(self, risk: UnitRisk) -> Floats:
        return np.array([risk.of_kept(piece.id, piece.component.id) for piece in self._pieces])

    def hazards(self, ages: Floats, multipliers: Floats) -> Floats:
        """Give each component's daily hazard, with a row for each return."""
        known, cumulative = np.nan_to_num(ages), self._lifetimes.cumulative_hazard
        with np.errstate(invalid="ignore"):
            daily = (cumulative(known + _HAZARD_DAYS) - cumulative(known)) / _HAZARD_DAYS
        # A piece of unknown age has its average hazard up to its median life.
        median = self._lifetimes.age_at_hazard(np.full((len(self._pieces), 1), np.log(2)))
        daily = np.where(np.isnan(ages), np.log(2) / median, daily)
        daily = np.clip(np.nan_to_num(daily, nan=1.0), _LEAST_HAZARD, 1.0) * multipliers
        hazards = np.add.reduceat(daily, self._first_pieces).T
        return np.asarray(hazards + _UNFORESEEN * hazards.mean(axis=1, keepdims=True))

    def offsets_and_clues(
        self, hazards: Floats, no_fault_rate: float, ages: Floats, complaints: Sequence[str]
    ) -> tuple[Floats, Floats]:
        """Give both as `TrainingSet` holds them, with "no fault" as the last outcome."""
        offsets = np.log(np.column_stack([hazards, np.full(len(hazards), max(no_fault_rate, _LEAST_HAZARD))]))
        offsets -= offsets.max(axis=1, keepdims=True)
        clues = np.zeros((*offsets.shape, len(PRIORS)))
        clues[:, :, 0] = offsets
        # In a new unit every piece is young, and that singles out none of them.
        lately = np.nan_to_num(np.exp(-ages / _LATELY_DAYS))
        clues[:, :-1, 1] = np.maximum.reduceat(lately - lately.min(axis=0), self._first_pieces).T
        clues[:, :-1, 2] = [self.named_in(complaint) for complaint in complaints]
        return offsets, clues

    def named_in(self, complaint: str) -> list[float]:
        """Give 1 for each component whose name shares the most words with the complaint, and else 0."""
        words = _name_words(complaint)
        shared = [len(words & name) for name in self._names]
        most = max(*shared, 1)
        return [float(count == most) for count in shared]


def _name_words(text: str) -> set[str]:
    return {word.removesuffix("s") for word in words_of(text) if len(word) >= _SHORTEST_NAME}
