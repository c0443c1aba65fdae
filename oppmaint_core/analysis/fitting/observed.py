"""One component's lives, pooled over its pieces and over all units."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from oppmaint_core.analysis.fitting.sharing import Wear, maybe_another, shares_of
from oppmaint_core.history.units.lives import Life
from oppmaint_core.model.lifetimes.life_data import LifeData
from oppmaint_core.model.unit_type import Component

# An estimated age blurs how the risk changes with age, so such a life counts for less than a known one.
_ESTIMATE_WEIGHT = 0.5


class _Row(NamedTuple):
    age: float
    failed: bool
    entry: float
    weight: float


def _age_is_guessed(life: Life) -> bool:
    return life.origin == "estimated" or life.time_estimated


def _row(life: Life, clock: float, failed: bool, share: float = 1.0) -> _Row:
    """Describe a life as if it had ended at this time on its unit's clock."""
    age = max(clock - life.new_at, 0.0)
    # A life that ended before failures were being logged was watched for no time.
    return _Row(
        age, failed, min(life.entry_age, age), share * (_ESTIMATE_WEIGHT if _age_is_guessed(life) else 1)
    )


def _recorded(lives: Iterable[Life]) -> list[_Row]:
    return [_row(life, life.ended_at, life.ending == "failed") for life in lives if life.origin != "unknown"]


def _life_data(rows: Sequence[_Row]) -> LifeData:
    return LifeData.of(*np.array(rows, dtype=float).reshape(-1, 4).T)


@dataclass
class ObservedLives:
    component: Component
    # Lives whose start is unknown, and which therefore tell nothing.
    unknown: int = 0
    unknown_failures: int = 0
    _rows: list[_Row] = field(default_factory=list)
    # The pieces of each unit in which a log does not say which of them failed.
    _in_doubt: list[Sequence[Sequence[Life]]] = field(default_factory=list)

    def add_unit(self, pieces: Sequence[Sequence[Life]]) -> None:
        """Add the lives of each of one unit's pieces."""
        if self.component.replace_together and len(pieces) > 1:
            pieces = _one_failure_a_set(pieces)
        lives = [life for of_piece in pieces for life in of_piece]
        if endings := [life.ending for life in lives if life.origin == "unknown"]:
            self.unknown += len(endings)
            self.unknown_failures += endings.count("failed")
        if len(pieces) > 1 and any(map(maybe_another, lives)):
            self._in_doubt.append(pieces)
        else:
            self._rows += _recorded(lives)

    @property
    def has_doubts(self) -> bool:
        return bool(self._in_doubt)

    @cached_property
    def _as_recorded(self) -> list[_Row]:
        return self._rows + _recorded(life for unit in self._in_doubt for piece in unit for life in piece)

    @property
    def data(self) -> LifeData:
        """Give the lives as the records have them, without those whose age is estimated."""
        return _life_data([row for row in self._as_recorded if row.weight == 1])

    @property
    def estimated(self) -> int:
        return sum(row.weight < 1 for row in self._as_recorded)

    @property
    def unknown_start(self) -> int:
        """Count the lives that `data` leaves out."""
        return self.unknown + self.estimated

    @property
    def failures(self) -> int:
        return sum(row.failed and row.age > row.entry for row in self._as_recorded)

    @property
    def lives(self) -> int:
        return sum(row.age > row.entry for row in self._as_recorded)

    @property
    def oldest_days(self) -> float:
        return max((row.age for row in self._as_recorded if row.age > row.entry), default=0.0)

    def weighted(self, wear: Wear, most_units: int | None = None) -> LifeData:
        """Give every life of a known or estimated age, with each failure in doubt shared out.

        With `most_units`, no more units in doubt are replayed than that, and they stand for the others.
        """
        units = (
            self._in_doubt[:: math.ceil(len(self._in_doubt) / most_units) or 1]
            if most_units
            else self._in_doubt
        )
        stand_for = len(self._in_doubt) / max(len(units), 1)
        shares = (
            share for unit in units for share in shares_of(unit, wear) if share.life.origin != "unknown"
        )
        return _life_data(
            self._rows + [_row(s.life, s.clock, s.failed, s.chance * stand_for) for s in shares]
        )


def _one_failure_a_set(pieces: Sequence[Sequence[Life]]) -> list[Sequence[Life]]:
    """A whole matched set that is listed as failed was changed for the failure of one piece."""
    whole = set.intersection(
        *({life.ended_at for life in lives if life.ending == "failed"} for lives in pieces)
    )
    others = (
        [
            replace(x, ending="preventive") if x.ended_at in whole and x.ending == "failed" else x
            for x in lives
        ]
        for lives in pieces[1:]
    )
    return [pieces[0], *others]
