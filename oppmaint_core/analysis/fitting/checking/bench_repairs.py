"""Early returns after the repairs recorded on the bench, against those after corrective repairs before."""

import math
from collections import Counter
from typing import NamedTuple

from oppmaint_core.analysis.fitting.history.evidence import Evidence
from oppmaint_core.formatting import DAYS_PER_YEAR

# Repairs from longer ago were of a younger fleet, and would make a poor comparison.
COMPARED_YEARS = 3
_Z_90 = 1.645


class Interval(NamedTuple):
    low: float
    high: float


class EarlyReturns(NamedTuple):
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


class BeforeAndAfter(NamedTuple):
    recorded: EarlyReturns
    corrective: EarlyReturns
    # Recorded repairs that are too recent to judge.
    waiting: int
    # Recorded repairs that count as having lasted only because no return is on file.
    unseen: int

    def difference(self) -> Interval | None:
        """Give Newcombe's 90 % interval of the recorded share less the corrective one, if both exist."""
        new, old = self.recorded, self.corrective
        if not new.repairs or not old.repairs:
            return None
        (new_low, new_high), (old_low, old_high) = new.interval(), old.interval()
        change = new.share - old.share
        below = math.hypot(new.share - new_low, old_high - old.share)
        above = math.hypot(new_high - new.share, old.share - old_low)
        return Interval(change - below, change + above)


def compare_repairs(evidence: Evidence) -> BeforeAndAfter:
    """Corrective repairs are imported ones that replaced only failed parts, before the bench was used."""
    history, visits = evidence.history, evidence.history.visits
    first_recorded = min((day for day, _ in evidence.bench_repairs), default=evidence.today).toordinal()
    is_compared = (first_recorded - COMPARED_YEARS * DAYS_PER_YEAR <= visits.day) & (
        visits.day < first_recorded
    )
    days = history.unit_type.policy.min_reliability_days
    repairs = (is_compared & visits.corrective & history.old_enough(days)).nonzero()[0]
    recorded = Counter(outcome for _, outcome in evidence.bench_repairs)
    return BeforeAndAfter(
        EarlyReturns(recorded["early"] + recorded["lasted"] + recorded["unseen"], recorded["early"]),
        EarlyReturns(len(repairs), round(history.came_back(repairs, days, visits.faulty).sum())),
        waiting=recorded["recent"] + recorded["recent_early"],
        unseen=recorded["unseen"],
    )
