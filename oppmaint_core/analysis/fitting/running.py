"""The stretches of time for which units ran untouched, and the failures that lifetimes predict in them."""

import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from oppmaint_core.advice.lasting.risks import Risks
from oppmaint_core.arrays import Flags, Floats
from oppmaint_core.history.units.timeline import Timeline
from oppmaint_core.model.lifetimes.lifetime_set import HAZARD_CAP
from oppmaint_core.model.unit_type import UnitType


class _Run(NamedTuple):
    # Days are numbered as by date.toordinal.
    start: float
    end: float
    watched_from: float
    failed: bool
    # Of each piece at the start.
    ages: list[float]


def _runs_of(timeline: Timeline) -> Iterator[_Run]:
    """Yield the runs that have real dates and in which every age is known."""
    service = timeline.in_service
    watched_from = (service.watched_from or date.min).toordinal()
    ended = [life for lives in timeline.lives.values() for life in lives if life.ending != "running"]
    repairs, failures = (
        {life.ended_at for life in ended},
        {life.ended_at for life in ended if life.ending == "failed"},
    )
    for stay, _ in service.stays:
        if stay.days is not None or stay.estimated:
            continue
        first = service.days_until(stay.span[0])
        last, day_of_zero = first + stay.length, stay.start.toordinal() - first
        for start, end in pairwise(
            sorted({first, last, *(clock for clock in repairs if first < clock < last)})
        ):
            fitted = [
                next((life for life in lives if life.ended_at > start), lives[-1])
                for lives in timeline.lives.values()
            ]
            if all(life.origin != "unknown" and life.watched_at < end for life in fitted):
                ages = [max(start - life.new_at, 0.0) for life in fitted]
                yield _Run(day_of_zero + start, day_of_zero + end, watched_from, end in failures, ages)


def known_until(timelines: Sequence[Timeline]) -> date | None:
    """Find the day up to which the history covers the units that did not come back."""
    stays = [timeline.in_service.stays[-1].stay for timeline in timelines if timeline.in_service.stays]
    if running := [stay.end for stay in stays if stay.open]:
        return statistics.median_low(running)
    return max((stay.end for stay in stays), default=None)


@dataclass(frozen=True)
class Runs:
    """Every array has a column for each run. A run ends at a repair, a removal, or the end of the records."""

    # Of each piece, when the run began.
    ages: Floats
    start: Floats
    # The part of the run that is looked at, in days from its start.
    since: Floats
    until: Floats
    # True if that part ends in a failure.
    failed: Flags

    @classmethod
    def of(cls, unit_type: UnitType, timelines: Sequence[Timeline]) -> "Runs":
        runs = [run for timeline in timelines for run in _runs_of(timeline) if run.watched_from < run.end]
        ages = np.array([run.ages for run in runs]).reshape(len(runs), len(unit_type.piece_ids)).T
        start, end, watched_from, failed = np.array([run[:4] for run in runs], dtype=float).reshape(-1, 4).T
        return cls(ages, start, np.maximum(watched_from - start, 0), end - start, failed > 0)

    def between(self, first: date, last: date) -> "Runs":
        """Keep what lies after the end of the first day, and up to the end of the last."""
        since = np.maximum(self.since, first.toordinal() - self.start)
        until = np.minimum(self.until, last.toordinal() - self.start)
        kept, failed = since < until, self.failed & (until == self.until)
        return Runs(self.ages[:, kept], self.start[kept], since[kept], until[kept], failed[kept])

    def hazard_until(self, unit_type: UnitType, until: Floats) -> Floats:
        """Give -ln of each unit's chance of running on from `since` to this day of its run."""
        risks, unrepaired = Risks(unit_type), np.full(len(until), -1)

        def of_unit(days: Floats) -> Floats:
            return risks.unit_hazards(self.ages.T, np.ones(1), unrepaired, days)

        return np.clip(of_unit(until) - of_unit(self.since), 0, HAZARD_CAP)
