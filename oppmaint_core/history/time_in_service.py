"""Which of a unit's recorded stays count, so that no time in service counts twice."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from oppmaint_core.records.stay import Moment, RecordedStay, Stay


class StayConflict(NamedTuple):
    """Two records that claim the same time. Only `counted` is in the ages until a supervisor settles it."""

    counted: RecordedStay
    rival: RecordedStay


@dataclass(frozen=True)
class TimeInService:
    """Stays that do not overlap, oldest first."""

    stays: list[RecordedStay]
    conflicts: list[StayConflict]
    watched_from: date | None

    def days_until(self, moment: Moment) -> float:
        """The unit's running time on file up to this moment. Shelf time is never in it."""
        total = 0.0
        for stay, _ in self.stays:
            if stay.days is None:
                total += max(0, (min(stay.end, moment[0]) - stay.start).days)
            elif stay.span[1] <= moment:
                total += stay.days
        return total


def _settles(entry: RecordedStay) -> set[str]:
    """The records that an undated stay replaced when a conflict was settled."""
    return set() if entry.stay.days is None else set(entry.record.supersedes)


def _same_time(first: RecordedStay, second: RecordedStay) -> bool:
    # "Both happened" moves a stay clear of the one that another bench kept as the only one.
    return first.stay.overlaps(second.stay) or bool(_settles(first) & _settles(second))


def _trust(entry: RecordedStay) -> tuple[object, ...]:
    # Closed before open, dated before undated, "it was one stay" before "both happened",
    # then the longer, which errs toward older parts.
    stay = entry.stay
    return stay.open, stay.days is not None, -len(_settles(entry)), -stay.length, stay.span, entry.record.id


def _agree(counted: Stay, rival: Stay) -> bool:
    """Whether `rival` is only an earlier or vaguer report of `counted`."""
    if rival.open:
        return counted.start == rival.start or counted.days is not None or not rival.from_new
    if counted.step and rival.step:
        return False  # two benches each recorded this visit
    if rival.days is not None:
        return abs(counted.length - rival.days) <= 1
    return counted.span == rival.span


def reconcile(recorded: Sequence[RecordedStay]) -> TimeInService:
    """The result depends on neither the order of `recorded` nor on when they were entered."""
    watched_from = max((stay.watched_from for stay, _ in recorded if stay.watched_from), default=None)
    ordered = sorted(recorded, key=lambda entry: entry.stay.span)
    apart = all(first.stay.span[1] <= then.stay.span[0] for first, then in pairwise(ordered))
    if apart and not any(entry.record.supersedes for entry in recorded):
        return TimeInService(ordered, [], watched_from)

    counted: list[RecordedStay] = []
    conflicts = []
    for entry in sorted(recorded, key=_trust):
        index = next((i for i, kept in enumerate(counted) if _same_time(kept, entry)), None)
        if index is None:
            counted.append(entry)
            continue
        kept = counted[index]
        if not _agree(kept.stay, entry.stay):
            conflicts.append(StayConflict(kept, entry))
        counted[index] = kept._replace(stay=merged(kept.stay, entry.stay))
    return TimeInService(sorted(counted, key=lambda entry: entry.stay.span), conflicts, watched_from)


def merged(counted: Stay, rival: Stay) -> Stay:
    """`counted`, taken as the same stay as `rival`."""
    if counted.open and rival.open:
        first = min(counted, rival, key=lambda stay: stay.start)
        return replace(first, end=max(counted.end, rival.end))
    if counted.days is not None and rival.days is not None:
        # It was over by the earlier of the two visits, so both repairs come after it.
        end, step = min(counted.span[1], rival.span[1])
        return replace(counted, end=end, step=step)
    return counted
