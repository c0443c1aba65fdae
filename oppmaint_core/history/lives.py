"""Each piece's lives in a unit, found by replaying its repairs along its running clock."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby
from typing import Literal

from oppmaint_core.history.time_in_service import TimeInService
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.unit_type import UnitType
from oppmaint_core.records.repair import Repair
from oppmaint_core.records.stay import LATEST

# How a part's age is known: fitted with the new unit or at a repair, stated, guessed, or not at all.
Origin = Literal["original", "replaced", "used", "entered", "estimated", "unknown"]
Ending = Literal["failed", "preventive", "running"]

_SOURCES = {
    "original": "Original,",
    "replaced": "Replaced",
    "used": "Used part fitted",
    "entered": "Entered",
    "estimated": "Estimated",
}


@dataclass(slots=True)
class Life:
    """One physical part's time in the unit. The `_at` figures are on the unit's running clock."""

    origin: Origin
    # The day on which it was fitted or its age was stated.
    since: date | None
    # When it was new; negative if that is before the records begin.
    new_at: float
    # From when a failure would have been recorded.
    watched_at: float
    ended_at: float = 0.0
    ending: Ending = "running"
    until: date | None = None
    # The days by which it may be older, or younger, than `age`, because a log did not say which of several
    # identical pieces was replaced. Infinite if it may be a piece of unknown age.
    maybe_older: float = 0.0
    maybe_younger: float = 0.0
    # True when the component's ages may be right although no record says which position has this one.
    position_assumed: bool = False

    @property
    def age(self) -> float | None:
        """Give its age at its end or, for a part still in the unit, now."""
        return None if self.origin == "unknown" else self.ended_at - self.new_at

    @property
    def entry_age(self) -> float:
        """Give its age when observation began, which is the left truncation."""
        return max(0.0, self.watched_at - self.new_at)

    @property
    def is_estimate(self) -> bool:
        return self.origin == "estimated" or bool(self.maybe_older or self.maybe_younger)

    def source(self) -> str:
        """Say in words where its age comes from."""
        if self.origin == "unknown":
            return ""
        source = f"{_SOURCES[self.origin]} {self.since}"
        return f"Estimated: {source[0].lower()}{source[1:]}" if self.maybe_older else source


def replay(
    unit_type: UnitType, in_service: TimeInService, repairs: Sequence[Repair]
) -> dict[str, list[Life]]:
    """Give the lives of each piece, oldest first. The repairs must be in the order in which they happened."""
    unit = _Unit(unit_type, in_service, _first_installation(in_service, repairs))
    # Repairs with no running time between them are reports of one visit to the workshop.
    for clock, visit in groupby(repairs, key=lambda repair: in_service.days_until(repair.moment)):
        unit.visit(list(visit), clock)
    now = in_service.days_until(LATEST)
    for lives in unit.lives.values():
        lives[-1].ended_at = now
    return unit.lives


class _Unit:
    """The pieces of one unit, as the replay has left them so far."""

    def __init__(self, unit_type: UnitType, in_service: TimeInService, new_on: date | None) -> None:
        self._names = PieceNames(unit_type)
        self._sets = {
            name: c.piece_ids for c in unit_type.components if c.replace_together for name in c.piece_ids
        }
        watched_from = in_service.watched_from
        self._watched_at = in_service.days_until((watched_from, 0)) if watched_from else 0.0
        self.lives: dict[str, list[Life]] = {}
        for component in unit_type.components:
            known = new_on is not None and (component.tracked_since or date.min) <= new_on
            for name in component.piece_ids:
                first = Life(
                    "original" if known else "unknown", new_on if known else None, 0.0, self._watched_at
                )
                self.lives[name] = [first]

    def visit(self, repairs: Sequence[Repair], clock: float) -> None:
        """Apply every report of one visit. Pieces that are named go first, so that none is counted twice."""
        for repair in repairs:
            self._state_ages(repair, clock)
            for ending, names in _replacements(repair):
                for pieces in map(self._names.find, names):
                    if len(pieces) == 1:
                        self._renew(pieces[0], ending, repair.day, clock)
            self._mend(repair, clock)
        for repair in repairs:
            self._renew_unnamed(repair, clock)
        for repair in repairs:
            self._complete_sets(repair, clock)
            self._age_used_parts(repair, clock)

    def _state_ages(self, repair: Repair, clock: float) -> None:
        # An age for all of a component's pieces gives way to one for a single piece.
        for name in sorted(repair.ages, key=lambda name: -len(self._names.find(name))):
            for piece in self._names.find(name):
                life = self.lives[piece][-1]
                if life.origin == "unknown":
                    life.watched_at = max(clock, self._watched_at)
                life.origin = "estimated" if name in repair.estimated else "entered"
                life.since, life.new_at = repair.day, clock - repair.ages[name]
                life.maybe_older, life.position_assumed = 0.0, False

    def _renewed_now(self, piece: str, clock: float) -> bool:
        lives = self.lives[piece]
        return len(lives) > 1 and lives[-2].ended_at == clock

    def _renew(self, piece: str, ending: Ending, day: date, clock: float) -> None:
        lives = self.lives[piece]
        life = lives[-1]
        if self._renewed_now(piece, clock):
            # It has not run since it was last renewed: this is the same repair, reported again.
            if ending == "failed" and lives[-2].until == day:
                lives[-2].ending = ending
            life.origin, life.new_at, life.maybe_older = "replaced", clock, 0.0
            return
        life.ended_at, life.ending, life.until = clock, ending, day
        lives.append(Life("replaced", day, clock, max(clock, self._watched_at)))

    def _mend(self, repair: Repair, clock: float) -> None:
        """A mended part has failed, and goes on at the age that it had."""
        for name in repair.mended:
            for piece in self._names.find(name)[:1]:
                if not self._renewed_now(piece, clock):
                    life = self.lives[piece][-1]
                    self.lives[piece].append(replace(life, watched_at=max(clock, self._watched_at)))
                    life.ended_at, life.ending, life.until = clock, "failed", repair.day

    def _renew_unnamed(self, repair: Repair, clock: float) -> None:
        """Renew the oldest pieces where the report gives a number of pieces but not which they were."""
        listed: Counter[tuple[str, ...]] = Counter()
        for ending, names in _replacements(repair):
            for pieces, amount in Counter(map(self._names.find, names)).items():
                if len(pieces) > 1:
                    listed[pieces] += amount
                    named = {p for _, each in _replacements(repair) for p in map(self._names.find, each)}
                    wanted = listed[pieces] + sum((piece,) in named for piece in pieces)
                    fitted = [piece for piece in pieces if not self._renewed_now(piece, clock)]
                    if (missing := wanted - (len(pieces) - len(fitted))) > 0:
                        self._renew_oldest(fitted, missing, ending, repair.day, clock)

    def _renew_oldest(
        self, pieces: Sequence[str], amount: int, ending: Ending, day: date, clock: float
    ) -> None:
        # Taking the oldest leaves the youngest possible ages. Taking the youngest would leave the oldest
        # possible, and an age is certain where the two agree.
        ranked = sorted(pieces, key=lambda piece: -_age_at(self.lives[piece][-1], clock))
        lives = [self.lives[piece][-1] for piece in ranked]
        least = [_age_at(life, clock) for life in lives]
        most = sorted((age + life.maybe_older for age, life in zip(least, lives, strict=True)), reverse=True)
        left = max(0, len(ranked) - amount)
        for life, age, at_most in zip(lives[amount:], least[amount:], most, strict=False):
            life.maybe_older = at_most - age if at_most > age else 0.0
            life.position_assumed = True
        for piece, life, age, at_least in zip(ranked, lives, least, least[left:], strict=False):
            life.maybe_younger = age - at_least if age > at_least else 0.0
            self._renew(piece, ending, day, clock)
            self.lives[piece][-1].position_assumed = bool(left) and piece not in self._sets

    def _complete_sets(self, repair: Repair, clock: float) -> None:
        """Replacing one piece of a matched set replaces the others, which were working."""
        for name in (*repair.failed, *repair.preventive) if self._sets else ():
            for piece in self._sets.get(next(iter(self._names.find(name)), ""), ()):
                if not self._renewed_now(piece, clock):
                    self._renew(piece, "preventive", repair.day, clock)

    def _age_used_parts(self, repair: Repair, clock: float) -> None:
        for name, days in repair.used_ages.items():
            for piece in self._names.find(name):
                if self._renewed_now(piece, clock):
                    life = self.lives[piece][-1]
                    life.origin, life.new_at = "used", clock - days


def _replacements(repair: Repair) -> Iterable[tuple[Ending, tuple[str, ...]]]:
    return ("failed", repair.failed), ("preventive", repair.preventive)


def _age_at(life: Life, clock: float) -> float:
    """A piece of unknown age was there before the records begin, and so counts as the oldest."""
    return math.inf if life.origin == "unknown" else clock - life.new_at


def _first_installation(in_service: TimeInService, repairs: Sequence[Repair]) -> date | None:
    """Find the day on which the unit was new, if its records go back that far."""
    if not in_service.stays or not (first := in_service.stays[0].stay).from_new:
        return None
    seen_before = any((repair.ages or repair.step) and repair.day <= first.start for repair in repairs)
    return None if seen_before else first.start
