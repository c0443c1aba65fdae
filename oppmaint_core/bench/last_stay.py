"""A returning unit's latest time in service, which is usually not on file yet."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.history.logbook import describe_stay
from oppmaint_core.history.timeline import Timeline
from oppmaint_core.records.stay import Moment, Stay
from oppmaint_core.schema import Frozen

# A removal this recent, with no repair after it, is the one that brought the unit to the bench.
_IN_TRANSIT = timedelta(days=60)


class LastStay(Frozen):
    """The technician's answer: two dates, or the days run."""

    # The question that it answers. If the history moves on, it is asked again.
    since: Moment
    installed: date | None = None
    removed: date | None = None
    days: float | None = None

    def describe(self) -> str:
        if self.installed and self.removed:
            return describe_stay(Stay(self.installed, self.removed))
        if self.days:
            return f"{fmt.count(round(self.days), 'day')} run since {self.since[0]}"
        return f"not in service since {self.since[0]}"


@dataclass(frozen=True)
class Question:
    """Where a unit's records end."""

    since: Moment
    today: date
    # The stay that the records leave open, if any.
    open_stay: Stay | None
    # The stay that evidently brought the unit here, if it is on file already.
    on_file: Stay | None

    def prompt(self) -> str:
        if stay := self.open_stay:
            known = f"It was installed on {stay.start} and still ran on {stay.end}."
            return f"{known} Give the day it was removed, or all the time it has run since {self.since[0]}."
        known = f"Its records end on {self.since[0]}."
        return f"{known} The time it has run since is added to every age. Leave out time on the shelf."

    def doubt(self, answer: LastStay) -> str:
        """A running time at odds with the calendar or the records. It may stand, since they may be late."""
        if answer.days is None:
            if self.open_stay and answer.removed and answer.removed < self.open_stay.end:
                return (
                    f"Removed on {answer.removed}, but the records have it running on {self.open_stay.end}."
                )
            return ""
        since, run = self.since[0], fmt.count(round(answer.days), "day")
        if answer.days > (elapsed := (self.today - since).days) + 1:
            return f"{run} run is more than the {fmt.count(elapsed, 'day')} that have passed since {since}."
        if self.open_stay and answer.days < (on_file := (self.open_stay.end - since).days) - 1:
            return f"{run} run since {since} is less than the {fmt.count(on_file, 'day')} already on file."
        return ""

    def stays(self, answer: LastStay) -> list[Stay]:
        """What the answer adds to the history. Raises InputError if it cannot be true."""
        since, step = self.since
        # Closing an open stay must keep what it says of the unit's beginning.
        first = replace(self.open_stay, open=False) if self.open_stay else Stay(since, since, from_new=False)
        if answer.days is None:
            assert answer.installed and answer.removed
            self._check_dates(answer.installed, answer.removed)
            return [replace(first, start=answer.installed, end=answer.removed)]
        if not answer.days and not self.open_stay:
            return []
        run = replace(first, start=since, start_step=step, end=self.today, step=step + 1, days=answer.days)
        return [replace(first, end=since), run] if first.start < since else [run]

    def _check_dates(self, installed: date, removed: date) -> None:
        since = self.since[0]
        if removed < installed:
            raise InputError(f"Removed ({removed}) is before installed ({installed}). Check both dates.")
        if removed > self.today:
            raise InputError(f"Removed ({removed}) is in the future. Check it, and this PC's date.")
        if self.open_stay and installed != self.open_stay.start:
            raise InputError(
                f"The records have the unit installed on {self.open_stay.start}, not {installed}."
            )
        if self.open_stay and since > self.open_stay.end:
            return  # the last record is a visit after the stay, whose removal is still missing
        if (earliest := removed if self.open_stay else installed) < since:
            raise InputError(
                f"{earliest} is before the unit's last record, on {since}. That time is counted already."
            )


def last_stay_question(timeline: Timeline, today: date) -> Question | None:
    """None for a unit with no records: its ages are entered instead."""
    if (since := timeline.last_moment()) is None:
        return None
    last = timeline.in_service.stays[-1].stay if timeline.in_service.stays else None
    open_stay, on_file = timeline.open_stay(), None
    if last and not open_stay and today - last.end <= _IN_TRANSIT:
        on_file = None if any(repair.day >= last.end for repair, _ in timeline.repairs) else last
    return Question(since, max(today, since[0]), open_stay, on_file)
