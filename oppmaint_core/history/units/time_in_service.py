"""These rules choose among stays that overlap, so that no time in service counts twice.

The choice is greedy, in the order of `_Rank`. That order depends on the records alone, so every bench chooses
alike. A stay that loses is a conflict, unless one of the `AGREEMENTS` explains the overlap.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from oppmaint_core.history.records.stay import Moment, RecordedStay, Stay

# Two accounts of one stay may differ by this many days, since either end may or may not have been counted.
DAYS_OF_ROUNDING = 1


class StayConflict(NamedTuple):
    """Two records claim the same time. Only `counted` is in the ages until a supervisor settles it."""

    counted: RecordedStay
    rival: RecordedStay


@dataclass(frozen=True)
class TimeInService:
    """This holds the stays that count. They do not overlap, and the oldest is first."""

    stays: list[RecordedStay]
    conflicts: list[StayConflict]
    # No failure before this day would be on file.
    watched_from: date | None
    # The first day of a job log that begins late. No replacement before it would be on file either.
    log_from: date | None = None

    def days_until(self, moment: Moment) -> float:
        """Give the unit's running time on file up to this moment. Shelf time is never in it."""
        total = 0.0
        day = moment[0]
        for stay, _ in self.stays:
            if stay.days is None:
                end = stay.end if stay.end < day else day
                total += (end - stay.start).days if stay.start < end else 0
            elif stay.span[1] <= moment:
                total += stay.days
        return total


class _Rank(NamedTuple):
    """Of two stays that claim the same time, the lower rank counts. The first field that differs decides."""

    has_no_removal: bool
    is_provisional: bool
    has_no_dates: bool
    # Minus the number of records that it replaced in settling a conflict. If one supervisor said "it was one
    # stay" and another "both happened", the first replaced more, and wins.
    fewer_settled: int
    # Minus its length. The longer stay wins, since overstating ages is the safer error.
    shorter: float
    # The rest only makes every bench choose alike.
    span: tuple[Moment, Moment]
    record_id: str

    @classmethod
    def of(cls, entry: RecordedStay) -> "_Rank":
        stay = entry.stay
        settled = len(_settled_records(entry))
        undated = stay.days is not None
        return cls(
            stay.open, stay.is_provisional, undated, -settled, -stay.length, stay.span, entry.record.id
        )


def is_earlier_report(counted: Stay, rival: Stay) -> bool:
    """The rival was written while the unit was still in service, and the counted stay goes on from there."""
    return rival.open and (counted.start == rival.start or counted.days is not None or not rival.from_new)


def was_provisional(counted: Stay, rival: Stay) -> bool:
    """The rival was a guess, or was closed on an assumed day, and a log now has the dates."""
    return rival.is_provisional and not _both_from_benches(counted, rival)


def has_the_same_length(counted: Stay, rival: Stay) -> bool:
    """The rival gives only the days run, and they are those of the counted stay."""
    same = rival.days is not None and abs(counted.length - rival.days) <= DAYS_OF_ROUNDING
    return same and not _both_from_benches(counted, rival)


def has_the_same_dates(counted: Stay, rival: Stay) -> bool:
    """The rival repeats the counted stay."""
    same = not rival.open and rival.days is None and counted.span == rival.span
    return same and not _both_from_benches(counted, rival)


# A rival that meets none of these is a conflict for a supervisor to settle.
AGREEMENTS = (is_earlier_report, was_provisional, has_the_same_length, has_the_same_dates)


def _both_from_benches(first: Stay, second: Stay) -> bool:
    """Tell whether both are benches' stays. Even equal ones are a conflict, since each came with a repair."""
    return first.is_from_bench and second.is_from_bench


def _settled_records(entry: RecordedStay) -> set[str]:
    """Give the ids of the records that an undated stay replaced when a conflict was settled."""
    return set() if entry.stay.days is None else set(entry.record.supersedes)


def _claim_the_same_time(first: RecordedStay, second: RecordedStay) -> bool:
    # Two settlements of one conflict compete even if "both happened" has moved one stay clear of the other.
    return first.stay.overlaps(second.stay) or bool(_settled_records(first) & _settled_records(second))


def reconcile(recorded: Sequence[RecordedStay]) -> TimeInService:
    """Choose the stays that count. Neither their order nor the time of their entry makes a difference."""
    if not recorded:
        return TimeInService([], [], None)
    watched_from = max((stay.watched_from for stay, _ in recorded if stay.watched_from), default=None)
    ordered = sorted(recorded, key=lambda entry: entry.stay.span)
    apart = all(first.stay.span[1] <= then.stay.span[0] for first, then in pairwise(ordered))
    if apart and not any(entry.record.supersedes for entry in recorded):
        return TimeInService(ordered, [], watched_from)

    counted: list[RecordedStay] = []
    conflicts = []
    for entry in sorted(recorded, key=_Rank.of):
        index = next((i for i, kept in enumerate(counted) if _claim_the_same_time(kept, entry)), None)
        if index is None:
            counted.append(entry)
            continue
        kept = counted[index]
        # An open stay may reach into later ones, if the unit's return was entered after the export.
        reached = (
            [other for other in counted if other.stay.overlaps(entry.stay)] if entry.stay.open else [kept]
        )
        if not any(agrees(other.stay, entry.stay) for other in reached for agrees in AGREEMENTS):
            conflicts.append(StayConflict(kept, entry))
        counted[index] = kept._replace(stay=merged(kept.stay, entry.stay))
    return TimeInService(sorted(counted, key=lambda entry: entry.stay.span), conflicts, watched_from)


def merged(counted: Stay, rival: Stay) -> Stay:
    """Give what is known of `counted` once `rival` is taken to be the same stay."""
    if counted.open and rival.open:
        first = min(counted, rival, key=lambda stay: stay.start)
        return replace(first, end=max(counted.end, rival.end))
    if counted.days is not None and rival.days is not None:
        # It was over by the earlier of the two visits, so both repairs come after it.
        end, step = min(counted.span[1], rival.span[1])
        return replace(counted, end=end, step=step)
    return counted
