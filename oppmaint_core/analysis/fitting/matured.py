"""Early returns after the repairs recorded on the bench, against those after corrective repairs before."""

import math
from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from oppmaint_core.analysis.fitting.running import known_until
from oppmaint_core.formatting import DAYS_PER_YEAR
from oppmaint_core.history.decisions.returns import Outcome, repair_outcome
from oppmaint_core.history.units.timeline import Timeline

# Repairs from longer ago were of a younger fleet, and would make a poor comparison.
COMPARED_YEARS = 3
_Z_90 = 1.645


class Interval(NamedTuple):
    low: float
    high: float


class Returns(NamedTuple):
    """Of the repairs that are old enough to judge, those that came back within the floor's period."""

    repairs: int
    early: int

    @property
    def share(self) -> float:
        return self.early / self.repairs

    def interval(self) -> Interval:
        """Give Wilson's 90 % interval of the share."""
        padded = self.repairs + _Z_90**2
        centre = (self.early + _Z_90**2 / 2) / padded
        half = _Z_90 * math.sqrt(self.early * (1 - self.share) + _Z_90**2 / 4) / padded
        return Interval(max(centre - half, 0), min(centre + half, 1))


class Comparison(NamedTuple):
    recorded: Returns
    corrective: Returns
    # Recorded repairs that are too recent to judge.
    waiting: int
    # Recorded repairs that count as having lasted only because no return is on file.
    unseen: int

    def difference(self) -> Interval | None:
        """Give Newcombe's 90 % interval of the recorded share less the corrective one, if both exist."""
        new, old = self.recorded, self.corrective
        if not new.repairs or not old.repairs:
            return None
        (new_low, new_high), (old_low, old_high), change = (
            new.interval(),
            old.interval(),
            new.share - old.share,
        )
        below, above = (
            math.hypot(new.share - new_low, old_high - old.share),
            math.hypot(new_high - new.share, old.share - old_low),
        )
        return Interval(change - below, change + above)


def compare_repairs(timelines: Sequence[Timeline], floor_days: float, today: date) -> Comparison:
    """Corrective repairs are imported ones that replaced only failed parts, before the bench was used."""
    first_recorded = min(
        (r.day for timeline in timelines for r, _ in timeline.repairs if r.step), default=today
    )
    earliest, logged_until = (
        first_recorded - timedelta(COMPARED_YEARS * DAYS_PER_YEAR),
        known_until(timelines) or today,
    )
    recorded, corrective = Counter[Outcome](), Counter[Outcome]()
    for timeline in timelines:
        for position, (repair, _) in enumerate(timeline.repairs):
            if repair.step:
                recorded[repair_outcome(timeline, position, floor_days, today)] += 1
            elif repair.failed and not repair.preventive and earliest <= repair.day < first_recorded:
                corrective[repair_outcome(timeline, position, floor_days, logged_until)] += 1
    # A log has each unit's time in service, so a unit of which it says nothing more did not go out again.
    return Comparison(
        Returns(recorded["early"] + recorded["lasted"] + recorded["unseen"], recorded["early"]),
        Returns(corrective["early"] + corrective["lasted"], corrective["early"]),
        waiting=recorded["recent"] + recorded["recent_early"],
        unseen=recorded["unseen"],
    )
