"""One unit on the bench as arrays, from which its chance of lasting follows under any plan."""

from collections import deque
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting import unknown_order
from oppmaint_core.advice.lasting.reliability_table import ReliabilityTable, UnorderedSet
from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.arrays import Flags, Floats, Indices
from oppmaint_core.model.state import UnitState
from oppmaint_core.model.unit_type import UnitType

_ONE_DAY = np.ones(1)
_latest = deque[Risks](maxlen=2)


def _risks_of(unit_type: UnitType, mended: frozenset[str]) -> Risks:
    """Reuse the latest type's arrays, since units are mostly decided a type at a time."""
    if mended and mended & unit_type.nesting().assemblies:
        return Risks(unit_type, mended)
    risks = next((risks for risks in tuple(_latest) if risks.unit_type is unit_type), None)
    if risks is None:
        _latest.append(risks := Risks(unit_type))
    return risks


class MaybeOlder(NamedTuple):
    """Holds, for each piece, the greater age that it may have and the chance that it does."""

    ages: Floats
    chances: Floats


class OpenedUnit:
    """Holds a unit's ages and multipliers as it is, and as they would be once each piece is replaced."""

    def __init__(self, unit_type: UnitType, state: UnitState) -> None:
        state.check(unit_type)
        self.state = state = state.by_piece(unit_type)
        self.risks = _risks_of(unit_type, state.mended)
        self.structure = structure = self.risks.structure
        self.failed, self.mended = structure.flags(state.failed), structure.flags(state.mended)
        # The corrective plan deals with what has failed, and so with the rest of its matched set.
        self.corrective = structure.with_mates(self.failed & ~self.mended) | self.mended
        # Pieces that go whatever the plan, and so need no age.
        self.discarded = structure.renewed(self.failed & ~self.mended)

        self._ages_on_arrival = np.array([state.ages.get(name, 0.0) for name in structure.ids], dtype=float)
        self.ages = np.where(self.discarded, 0.0, self._ages_on_arrival)
        # To the arithmetic, mending is a renewal with a free part of the same age.
        used_ages = np.array([state.used_ages.get(name, 0.0) for name in structure.ids], dtype=float)
        self.renewed_ages = np.where(self.mended, self._ages_on_arrival, used_ages)
        self.multipliers = self.risks.multipliers(state.risk) if state.risk else self.risks.typical
        self.renewed_multipliers = np.where(self.mended, self.multipliers.kept, self.multipliers.renewed)
        self.maybe_older = self._find_maybe_older()
        self.unordered = self._find_unordered()

    @property
    def running_days(self) -> float:
        """Give the unit's own age. With no record of it, that of its oldest piece stands in."""
        risk = self.state.risk
        return risk.running_days if risk and risk.running_days else float(self._ages_on_arrival.max())

    def plan(self, replace: Iterable[str]) -> Flags:
        """Give the flags of the plan that deals with what has failed and replaces these pieces too."""
        return self.corrective | self.structure.with_mates(self.structure.flags(replace))

    def change_by_ordering(self, value_at: Callable[[Floats], Floats]) -> Floats:
        """Give how ordering each part changes the sum of `value_at` the pieces' ages."""
        structure, now = self.structure, value_at(self.ages)
        change = value_at(self.renewed_ages) - now
        for row, inside in zip(structure.assemblies.tolist(), structure.holds, strict=True):
            change[row] += inside @ (value_at(np.full(structure.size, self.renewed_ages[row])) - now)
        return change

    def table(self, times: Floats) -> ReliabilityTable:
        """Tabulate the hazards until each of these times after the repair."""
        risks, structure = self.risks, self.structure
        kept, new = self._kept_and_renewed(times)
        sets = [self._share_out(rows, kept) for rows in self.unordered]
        kept[self.discarded] = new[self.discarded]

        after_swap = {}
        if len(structure.assemblies) and (self.renewed_ages.any() or self.mended.any()):
            # The parts of a used assembly are as old as it is. Those of a new one are new.
            swaps = {row: self.renewed_ages[row] for row in structure.assemblies.tolist()}
            by_age = {
                age: risks.piece_hazards(np.full(structure.size, age), self.multipliers.renewed, times)
                for age in set(swaps.values())
            }
            after_swap = {row: by_age[age] for row, age in swaps.items()}
        unordered = [each for each in sets if each]
        return ReliabilityTable(risks, times, kept, new, after_swap=after_swap, unordered=unordered)

    def _kept_and_renewed(self, times: Floats) -> tuple[Floats, Floats]:
        """Give each piece's hazard by time, as it arrived and as it would be if it were replaced."""
        ages = np.array([self._ages_on_arrival, self.renewed_ages])
        multipliers = np.array([self.multipliers.kept, self.renewed_multipliers])
        kept, new = np.ascontiguousarray(self.risks.piece_hazards(ages, multipliers, times))
        if (rows := np.flatnonzero(self.maybe_older.chances)).size:
            older = self.risks.piece_hazards(self.maybe_older.ages, self.multipliers.kept, times)
            shares = self.maybe_older.chances[rows, None]
            kept[rows] = unknown_order.mixed_hazard(kept[rows], older[rows], shares)
        return kept, new

    def _share_out(self, rows: Indices, kept: Floats) -> UnorderedSet | None:
        """Give each working piece of a set of unknown order the set's average hazard, in `kept`."""
        working = rows[~self.failed[rows]]
        # Within a redundancy group the pieces are taken to be independent.
        is_exact = len(rows) <= unknown_order.LARGEST_SET and self.structure.in_series[rows].all()
        rates = self._kept_and_renewed(_ONE_DAY)[0][rows, 0]
        most = len(working) if is_exact else 1
        joint = unknown_order.hazards_of_keeping(kept[rows], rates, len(rows) - len(working), most)
        kept[working] = joint[1]
        return UnorderedSet(working, joint - np.arange(most + 1)[:, None] * joint[1]) if most > 1 else None

    def _find_maybe_older(self) -> MaybeOlder:
        structure, ages = self.structure, self._ages_on_arrival
        found = MaybeOlder(ages.copy(), np.zeros(structure.size))
        for row, piece in enumerate(structure.pieces if self.state.maybe_older else ()):
            if (older_by := self.state.maybe_older.get(piece.id)) and piece.id in self.state.ages:
                others = [n for n in piece.component.piece_ids if n != piece.id and n in self.state.ages]
                found.ages[row] += older_by
                found.chances[row] = unknown_order.chance_of_being_older(
                    piece.component.predictive, ages[row], older_by, ages[structure.rows_of(others)]
                )
        return found

    def _find_unordered(self) -> list[Indices]:
        """List the sets in which the order matters: some pieces work, and not all are alike."""
        sets = []
        kinds = np.column_stack((self._ages_on_arrival, self.maybe_older.ages, self.multipliers.kept))
        for names in self.state.exchangeable:
            rows = self.structure.rows_of(name for name in names if name in self.state.ages)
            if (kinds[rows] != kinds[rows[:1]]).any() and not (self.discarded | self.failed)[rows].all():
                sets.append(rows)
        return sets
