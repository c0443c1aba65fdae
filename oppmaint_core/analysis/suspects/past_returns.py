"""The returns on file whose outcome is known, as the unit arrived at each."""

from collections.abc import Iterable, Iterator
from datetime import date
from heapq import nlargest
from typing import NamedTuple

from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.pieces import pieces_of
from oppmaint_core.model.unit_type import UnitType

# Older jobs add little, and would only make learning slower.
MOST_RETURNS = 5000


class PastReturn(NamedTuple):
    day: date
    complaint: str
    # The ids of the components that had failed. It is empty if no fault was found.
    failed: frozenset[str]
    timeline: Timeline
    clock: float

    def ages(self) -> list[float | None]:
        """Give each piece's age as the unit arrived."""
        fitted = (
            next(life for life in lives if life.ended_at >= self.clock)
            for lives in self.timeline.lives.values()
        )
        return [None if life.origin == "unknown" else max(self.clock - life.new_at, 0.0) for life in fitted]


def latest_returns(unit_type: UnitType, timelines: Iterable[Timeline]) -> list[PastReturn]:
    """List the latest returns, oldest first."""
    owners = {piece.id: piece.component.id for piece in pieces_of(unit_type)}
    returns = (each for timeline in timelines for each in _returns_of(timeline, owners))
    return nlargest(MOST_RETURNS, returns, key=lambda each: each.day)[::-1]


def _returns_of(timeline: Timeline, owners: dict[str, str]) -> Iterator[PastReturn]:
    for clock, day in timeline.visits().items():
        repairs = [r for r, _ in timeline.repairs if timeline.in_service.days_until(r.moment) == clock]
        failed = frozenset(
            owners[piece]
            for piece, lives in timeline.lives.items()
            if any(life.ending == "failed" and life.ended_at == clock for life in lives)
        )
        if failed or all(not (r.failed or r.preventive or r.outcome) and r.shipped for r in repairs):
            yield PastReturn(day, next((r.fault for r in repairs if r.fault), ""), failed, timeline, clock)
