"""The returns on file whose outcome is known, as the unit arrived at each."""

from collections.abc import Iterable
from heapq import nlargest
from typing import NamedTuple

from oppmaint_core.history.units.returns import Cause, Return
from oppmaint_core.history.units.timeline import Timeline

# Older jobs add little, and would only make learning slower.
MOST_RETURNS = 5000
_KNOWN_CAUSES = (Cause.PARTS_FAILED, Cause.ASSEMBLY, Cause.NO_FAULT)


class DiagnosedReturn(NamedTuple):
    back: Return
    timeline: Timeline

    def ages(self) -> list[float | None]:
        """Give each piece's age as the unit arrived."""
        clock = self.back.clock
        fitted = (
            next(life for life in each if life.ended_at >= clock) for each in self.timeline.lives.values()
        )
        return [None if life.origin == "unknown" else max(clock - life.new_at, 0.0) for life in fitted]


def latest_returns(timelines: Iterable[Timeline]) -> list[DiagnosedReturn]:
    """List the latest returns, oldest first."""
    returns = (DiagnosedReturn(back, timeline) for timeline in timelines for back in timeline.returns())
    known = (each for each in returns if each.back.cause in _KNOWN_CAUSES)
    return nlargest(MOST_RETURNS, known, key=lambda each: each.back.day)[::-1]
