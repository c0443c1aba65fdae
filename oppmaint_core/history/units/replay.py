"""Each piece's lives are found by replaying the unit's repairs along its running clock.

That clock counts days in service, so time in the workshop or on the shelf adds to no age. Where a log says
that one of several identical pieces was replaced but not which, the oldest is taken. Each life then also
carries the bounds within which its true age lies.
"""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import groupby

from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.stay import LATEST
from oppmaint_core.history.units.lives import Ending, Life
from oppmaint_core.history.units.time_in_service import TimeInService
from oppmaint_core.model.pieces import PieceNames
from oppmaint_core.model.unit_type import UnitType


def replay(
    unit_type: UnitType, in_service: TimeInService, repairs: Sequence[Repair]
) -> dict[str, list[Life]]:
    """Give the lives of each piece, oldest first. The repairs must be in the order in which they happened."""
    unit = _Unit(_Pieces.of(unit_type), in_service, first_installation(in_service, repairs))
    # Repairs with no running time between them are reports of one visit to the workshop.
    for clock, visit in groupby(repairs, key=lambda repair: in_service.days_until(repair.moment)):
        unit.run_until(clock)
        unit.visit(list(visit), clock)
    unit.run_until(now := in_service.days_until(LATEST))
    for lives in unit.lives.values():
        lives[-1].ended_at = now
    return unit.lives


class _Pieces:
    """This holds what the replay looks up in a type. It is made once for all the units of that type."""

    _latest: "_Pieces | None" = None

    def __init__(self, unit_type: UnitType) -> None:
        self._unit_type = unit_type
        self.nesting = unit_type.nesting()
        # Inner assemblies come first, so that an outer one can tell whether a failure inside it is known.
        inner_first = sorted(self.nesting.holders.values(), key=lambda name: -len(self.nesting.around(name)))
        self.contents = {name: sorted(self.nesting.contents([name])) for name in inner_first}
        self.find = PieceNames(unit_type).find
        owners = {name: component for component in unit_type.components for name in component.piece_ids}
        self.tracked_since = {name: owner.tracked_since or date.min for name, owner in owners.items()}
        identical = {component.id: component.piece_ids for component in unit_type.components}
        self.identical = {name: identical[owner.id] for name, owner in owners.items()}
        self.has_identical = any(len(pieces) > 1 for pieces in identical.values())
        self.in_matched_set = {name for name, owner in owners.items() if owner.replace_together}

    @classmethod
    def of(cls, unit_type: UnitType) -> "_Pieces":
        latest = cls._latest
        if latest is None or latest._unit_type is not unit_type:
            latest = cls._latest = cls(unit_type)
        return latest


class _Unit:
    """This holds the pieces of one unit, as the replay has left them so far."""

    def __init__(self, pieces: _Pieces, in_service: TimeInService, new_on: date | None) -> None:
        self._pieces = pieces
        watched_from = in_service.watched_from
        self._watched_at = in_service.days_until((watched_from, 0)) if watched_from else 0.0
        self._guessed_until = [
            in_service.days_until(stay.span[1]) for stay, _ in in_service.stays if stay.estimated
        ]
        # The pieces of which a bench has said, at the visit in hand, whether they had failed.
        self._settled: set[str] = set()
        before_log = bool(new_on and in_service.log_from and new_on < in_service.log_from)
        self.lives = {
            name: [Life("original", new_on, 0.0, self._watched_at, before_log=before_log)]
            if new_on and tracked_since <= new_on
            else [Life("unknown", None, 0.0, self._watched_at)]
            for name, tracked_since in pieces.tracked_since.items()
        }

    def run_until(self, clock: float) -> None:
        """Mark the age of every fitted part as an estimate, if a stay of guessed length ends by `clock`."""
        while self._guessed_until and self._guessed_until[0] <= clock:
            del self._guessed_until[0]
            for lives in self.lives.values():
                lives[-1].time_estimated = lives[-1].origin != "unknown"

    def visit(self, repairs: Sequence[Repair], clock: float) -> None:
        """Apply every report of one visit. Pieces that are named go first, so that none is counted twice."""
        self._settled.clear()
        for repair in repairs:
            if repair.ages:
                self._state_ages(repair, clock)
            found_by_age = self._found_by_age(repair, clock)
            self._renew_named(repair, clock)
            for piece in found_by_age:
                self.lives[piece][-1].position_assumed = True
            self._age_used_parts(repair, clock)
            self._keep_failed(repair, clock)
        # A list of failures adds the cause to a list of replacements, and so goes first.
        for repair in sorted(repairs, key=lambda r: -len(r.failed)) if self._pieces.has_identical else ():
            self._renew_unnamed(repair, clock)
        for repair in repairs:
            self._complete_sets(repair, clock)
            self._note_parts(repair, clock)
        for assembly in self._pieces.contents:
            if self._renewed_now(assembly, clock):
                self._renew_contents(assembly, clock)
        self._share_doubts_of_assemblies(clock)

    def _state_ages(self, repair: Repair, clock: float) -> None:
        # An age for all of a component's pieces gives way to one for a single piece.
        for name in sorted(repair.ages, key=lambda name: -len(self._pieces.find(name))):
            for piece in self._pieces.find(name):
                life = self.lives[piece][-1]
                if life.origin == "unknown":
                    life.watched_at = max(clock, self._watched_at)
                life.origin = "estimated" if name in repair.estimated else "entered"
                life.since, life.new_at = repair.day, clock - repair.ages[name]
                life.maybe_older = life.maybe_younger = 0.0
                life.position_assumed = life.time_estimated = life.before_log = False

    def _renewed_now(self, piece: str, clock: float) -> bool:
        lives = self.lives[piece]
        return len(lives) > 1 and lives[-2].ended_at == clock

    def _renew(self, piece: str, ending: Ending, day: date, clock: float) -> None:
        lives = self.lives[piece]
        new = Life("replaced", day, clock, max(clock, self._watched_at))
        if self._renewed_now(piece, clock):
            # It has not run since it was last renewed, so no further life has ended.
            new.since = lives[-1].since if lives[-1].origin == "replaced" else day
            lives[-1] = new
        else:
            lives[-1].ended_at, lives[-1].ending, lives[-1].until = clock, ending, day
            lives.append(new)

    def _found_by_age(self, repair: Repair, clock: float) -> list[str]:
        """List the working pieces that a bench replaced while their positions were only assumed.

        The technician picked them by date code, so the new parts may sit in other positions than the record
        names. A failed piece is different: it was seen, and clicked where it sits.
        """
        if not repair.preventive or repair.source is not Source.BENCH or repair.outcome:
            return []
        replaced = {piece for name in repair.replaced for piece in self._pieces.find(name)}
        going = [
            piece
            for name in repair.preventive
            for piece in self._pieces.find(name)
            if self.lives[piece][-1].position_assumed and piece not in self._pieces.in_matched_set
        ]
        found = []
        for pieces in dict.fromkeys(self._pieces.identical[piece] for piece in going):
            assumed = [piece for piece in pieces if self.lives[piece][-1].position_assumed]
            working = [piece for piece in assumed if piece in going or piece not in replaced]
            ages = {_age_at(self.lives[piece][-1], clock) for piece in working}
            if len(ages) > 1 and not replaced.issuperset(working):
                found += [piece for piece in working if piece in going]
        return found

    def _renew_named(self, repair: Repair, clock: float) -> None:
        for ending, names in _replacements(repair):
            for piece in (found[0] for found in map(self._pieces.find, names) if len(found) == 1):
                if self._renewed_now(piece, clock):
                    self._correct_ending(piece, ending, repair)
                elif self.lives[piece][-1].position_assumed:
                    self._widen_bounds_of_others(piece, clock)
                self._renew(piece, ending, repair.day, clock)
                if repair.source is Source.BENCH:
                    self._settled.add(piece)

    def _correct_ending(self, piece: str, ending: Ending, repair: Repair) -> None:
        """Let a second report of a replacement say whether the old part had failed.

        The first report from a bench decides. Among logs, a list of that day's failures adds the cause.
        """
        old = self.lives[piece][-2]
        adds_the_cause = ending == "failed" and old.until == repair.day
        if piece not in self._settled and (repair.source is Source.BENCH or adds_the_cause):
            old.ending = ending

    def _widen_bounds_of_others(self, piece: str, clock: float) -> None:
        """Widen the age bounds of identical pieces, since the replaced one may have had another's age."""
        leaving = self.lives[piece][-1]
        age = _age_at(leaving, clock)
        for other in (self.lives[name][-1] for name in self._pieces.identical[piece]):
            if other.position_assumed and (other_age := _age_at(other, clock)) != age:
                older, younger = (leaving, other) if age > other_age else (other, leaving)
                gap = abs(age - other_age)
                younger.maybe_older = max(younger.maybe_older, gap + older.maybe_older)
                older.maybe_younger = max(older.maybe_younger, gap)

    def _keep_failed(self, repair: Repair, clock: float) -> None:
        """Record the failure of a part that was mended or left in place. It goes on at the age it had."""
        for name in (*repair.mended, *(repair.failed if repair.outcome else ())):
            fitted = [piece for piece in self._pieces.find(name) if not self._renewed_now(piece, clock)]
            if fitted:
                lives = self.lives[max(fitted, key=lambda piece: _age_at(self.lives[piece][-1], clock))]
                life = lives[-1]
                lives.append(replace(life, watched_at=max(clock, self._watched_at)))
                life.ended_at, life.ending, life.until = clock, "failed", repair.day

    def _renew_unnamed(self, repair: Repair, clock: float) -> None:
        """Renew the oldest pieces where the report gives a number of pieces but not which they were."""
        listed: dict[tuple[str, ...], int] = {}
        for ending, names in _replacements(repair):
            several = [pieces for pieces in map(self._pieces.find, names) if len(pieces) > 1]
            for pieces, amount in Counter(several).items() if several else ():
                listed[pieces] = listed.get(pieces, 0) + amount
                named = set(map(self._pieces.find, repair.replaced))
                wanted = listed[pieces] + sum((piece,) in named for piece in pieces)
                fitted = [piece for piece in pieces if not self._renewed_now(piece, clock)]
                if (missing := wanted - (len(pieces) - len(fitted))) > 0:
                    self._renew_oldest(fitted, missing, ending, repair.day, clock)

    def _renew_oldest(
        self, pieces: Sequence[str], amount: int, ending: Ending, day: date, clock: float
    ) -> None:
        """Renew the `amount` oldest of these pieces, and note how far the ages may be off if others went."""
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
            life.maybe_younger = max(life.maybe_younger, age - at_least if age > at_least else 0.0)
            self._renew(piece, ending, day, clock)
            self.lives[piece][-1].position_assumed = bool(left) and piece not in self._pieces.in_matched_set

    def _complete_sets(self, repair: Repair, clock: float) -> None:
        """Replace the other pieces of a matched set too. They were working."""
        for name in repair.replaced if self._pieces.in_matched_set else ():
            for named in self._pieces.in_matched_set.intersection(self._pieces.find(name)[:1]):
                for piece in self._pieces.identical[named]:
                    if not self._renewed_now(piece, clock):
                        self._renew(piece, "preventive", repair.day, clock)

    def _renew_contents(self, assembly: str, clock: float) -> None:
        """Renew all that is inside a swapped assembly.

        If a part inside it failed, that is the failure, and the assembly itself counts as replaced while
        working.
        """
        old, new = self.lives[assembly][-2:]
        for piece in self._pieces.contents[assembly]:
            lives = self.lives[piece]
            if not self._renewed_now(piece, clock):
                self._renew(piece, "preventive", old.until or date.min, clock)
                lives[-1].origin, lives[-1].new_at = new.origin, new.new_at
            if lives[-2].ending == "failed":
                old.ending = "preventive"
            lives[-2].left_with = lives[-2].left_with or assembly

    def _share_doubts_of_assemblies(self, clock: float) -> None:
        """Where it is not known which of several assemblies was swapped, the same holds for their parts."""
        for assembly, contents in self._pieces.contents.items():
            holder = self.lives[assembly][-1]
            swapped = any(self._renewed_now(each, clock) for each in self._pieces.identical[assembly])
            for life in (self.lives[piece][-1] for piece in contents if swapped and holder.position_assumed):
                life.position_assumed = True
                life.maybe_older = max(life.maybe_older, holder.maybe_older)

    def _note_parts(self, repair: Repair, clock: float) -> None:
        """Give each new part the lot and the part number that the report has for it."""
        for name, lot in repair.lots.items():
            for life in self._fitted_now(name, clock):
                life.lot = lot
        for name, number in repair.part_numbers.items():
            for life in self._fitted_now(name, clock):
                life.part_number = number

    def _fitted_now(self, name: str, clock: float) -> list[Life]:
        return [self.lives[piece][-1] for piece in self._pieces.find(name) if self._renewed_now(piece, clock)]

    def _age_used_parts(self, repair: Repair, clock: float) -> None:
        for name, days in repair.used_ages.items():
            for life in self._fitted_now(name, clock):
                life.origin, life.new_at = "used", clock - days


def _replacements(repair: Repair) -> Iterable[tuple[Ending, tuple[str, ...]]]:
    return () if repair.outcome else (("failed", repair.failed), ("preventive", repair.preventive))


def _age_at(life: Life, clock: float) -> float:
    """Give a life's age at this clock. An unknown age predates the records, and counts as the oldest."""
    return math.inf if life.origin == "unknown" else clock - life.new_at


def first_installation(in_service: TimeInService, repairs: Sequence[Repair]) -> date | None:
    """Find the day on which the unit was new, if its records go back that far."""
    if not in_service.stays or not (first := in_service.stays[0].stay).from_new:
        return None
    seen_before = any(r.ages or r.source is Source.BENCH for r in repairs if r.day <= first.start)
    return None if seen_before else first.start
