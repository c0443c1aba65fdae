"""Sharing a failure among identical pieces, where a log does not say which of them it was.

The records take the oldest piece for the one that failed. Learning from that would make a part that fails at
random seem to wear out. Here each piece that was fitted takes its chance of having been the one.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby
from typing import NamedTuple

from oppmaint_core.history.units.lives import Life

_NOTHING = 1e-4
_LARGEST_LOG = 200.0
_HALF_A_DAY = 0.5


class Share(NamedTuple):
    """The chance that a life ended at this time on its unit's clock, in this way."""

    life: Life
    clock: float
    failed: bool
    chance: float


class Wear(NamedTuple):
    """A Weibull lifetime, by which the pieces are compared. It works on single numbers, for speed."""

    shape: float
    log_scale: float

    def hazard(self, age: float) -> float:
        log_hazard = self.shape * (math.log(max(age, _HALF_A_DAY)) - self.log_scale)
        return math.exp(max(min(log_hazard, _LARGEST_LOG), -_LARGEST_LOG))

    def rate(self, age: float) -> float:
        return self.shape * self.hazard(age) / max(age, _HALF_A_DAY)


def maybe_another(life: Life) -> bool:
    """Tell whether the piece that really failed may have had another age than this one."""
    return life.ending == "failed" and bool(life.maybe_younger or life.maybe_older)


@dataclass(slots=True)
class _Part:
    life: Life
    fitted_at: float
    new_at: float
    # The chance that it is still in the unit.
    present: float = 1.0


class _Ahead(NamedTuple):
    """What happened next to these pieces: when, and whether it was another failure."""

    clock: float
    failed: bool


def shares_of(pieces: Sequence[Sequence[Life]], wear: Wear) -> Iterator[Share]:
    """Replay the lives of one unit's pieces. The chances of each life's ends add up to 1."""
    # A piece of unknown age is taken to have been of a usual age for failing when the first of them failed.
    usual_age = math.exp(min(wear.log_scale, _LARGEST_LOG))
    unknown_new_at = min(lives[0].ended_at for lives in pieces) - usual_age
    parts = [
        _Part(
            life,
            lives[place - 1].ended_at if place else -math.inf,
            unknown_new_at if life.origin == "unknown" else life.new_at,
        )
        for lives in pieces
        for place, life in enumerate(lives)
    ]
    now = max(part.life.ended_at for part in parts)
    ended = [part for part in parts if part.life.ending != "running"]
    ended.sort(key=lambda part: (part.life.ended_at, maybe_another(part.life)))
    visits = [list(visit) for _, visit in groupby(ended, key=lambda part: part.life.ended_at)]
    later = [_Ahead(v[0].life.ended_at, any(part.life.ending == "failed" for part in v)) for v in visits[1:]]
    for visit, ahead in zip(visits, [*later, _Ahead(now, False)], strict=True):
        clock = visit[0].life.ended_at
        for part in visit:
            failed, own = part.life.ending == "failed", 0.0 if maybe_another(part.life) else part.present
            part.present -= own
            if own > _NOTHING:
                yield Share(part.life, clock, failed, own)
            fitted = [each for each in parts if each.fitted_at < clock and each.present > _NOTHING]
            if fitted and 1 - own > _NOTHING:
                for other, chance in _take(fitted, _odds(fitted, wear, clock, ahead), 1 - own):
                    yield Share(other.life, clock, failed, chance)
    yield from (Share(part.life, now, False, part.present) for part in parts if part.present > _NOTHING)


def _odds(fitted: Sequence[_Part], wear: Wear, clock: float, ahead: _Ahead) -> list[float]:
    """Weigh each part by its own risk, and by how well the others account for what happened next."""
    spared = [wear.hazard(ahead.clock - part.new_at) - wear.hazard(clock - part.new_at) for part in fitted]
    most = max(spared)
    odds = [
        wear.rate(clock - p.new_at) * math.exp(max(h - most, -_LARGEST_LOG))
        for p, h in zip(fitted, spared, strict=True)
    ]
    if not ahead.failed:
        return odds
    rates = [wear.rate(ahead.clock - part.new_at) for part in fitted]
    of_all, of_new = (
        sum(r * p.present for r, p in zip(rates, fitted, strict=True)),
        wear.rate(ahead.clock - clock),
    )
    return [each * (max(of_all - rate, 0) + of_new) for each, rate in zip(odds, rates, strict=True)]


def _take(fitted: Sequence[_Part], odds: Sequence[float], amount: float) -> Iterator[tuple[_Part, float]]:
    """Remove `amount` of a piece from these parts by their odds, but from none more than is there."""
    rising = sorted(zip(odds, fitted, strict=True), key=lambda pair: pair[0])
    totals = list(accumulate(each * part.present for each, part in rising))
    for (own_odds, part), total in zip(reversed(rising), reversed(totals), strict=True):
        chance = part.present * min(1.0, amount * own_odds / total) if total else 0.0
        part.present, amount = part.present - chance, amount - chance
        if chance > _NOTHING:
            yield part, chance
