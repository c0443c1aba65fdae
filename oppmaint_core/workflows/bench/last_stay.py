"""A returning unit's latest time in service, which is often not on file yet."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import age_text
from oppmaint_core.history.records.stay import Moment, Stay
from oppmaint_core.history.units.timeline import Timeline, Whereabouts
from oppmaint_core.schema import Frozen

# Records this recent are taken to tell how the unit came to the bench, so nothing is asked.
RECENT = timedelta(days=60)


class LastStay(Frozen):
    """The answer to the question: either two dates, or the days run."""

    # The question that it answers. If the history moves on, it is asked again.
    since: Moment
    installed: date | None = None
    removed: date | None = None
    days: float | None = None
    # The days as they were typed, such as "6 mo", so that Change can offer the same text.
    typed: str = ""
    # The days are a guess.
    estimated: bool = False
    # Nobody could even guess, so the days are all those that have passed.
    unknown: bool = False
    # Nobody gave a figure: the unit is taken to have come straight from where the records last saw it.
    assumed: bool = False

    def text(self) -> str:
        """Give the days run as text that can be edited."""
        if self.typed or self.unknown or not self.days:
            return self.typed
        return f"{'~' if self.estimated else ''}{age_text(self.days)}"

    def describe(self) -> str:
        if self.installed and self.removed:
            length = fmt.count((self.removed - self.installed).days, "day")
            if self.assumed:
                return f"{length}, from {self.installed} until it came in on {self.removed}"
            return f"{self.installed} to {self.removed} ({length})"
        since, run = self.since[0], fmt.count(round(self.days or 0), "day")
        if self.unknown:
            return f"not known, so taken as all {run} since {since}"
        if self.estimated:
            return f"about {run} since {since} (estimated)"
        return f"{run} run since {since}" if self.days else f"none since {since}"


@dataclass(frozen=True)
class Question:
    """The question asks how long the unit has run since its records end."""

    since: Moment
    today: date
    whereabouts: Whereabouts
    # The stay that the records leave open, if any.
    open_stay: Stay | None
    # The stay that evidently brought the unit here, if it is on file already.
    on_file: Stay | None
    # The records run past this PC's date, so the calendar cannot be trusted.
    clock_behind: bool = False

    @property
    def _is_recent(self) -> bool:
        return self.today - (self.open_stay.end if self.open_stay else self.since[0]) <= RECENT

    def straight_from_records(self) -> LastStay:
        """Give the answer for a unit that came straight from where the records last saw it."""
        if self.open_stay:
            return LastStay(
                since=self.since, installed=self.open_stay.start, removed=self.today, assumed=True
            )
        return LastStay(since=self.since, days=0, assumed=True)

    def presumed(self) -> LastStay | None:
        """Give the answer that needs no asking, if the records are recent enough to give one."""
        if self.on_file or self.clock_behind:
            return None
        placed = self.whereabouts in ("in service", "workshop") and self._is_recent
        here_today = not self.open_stay and self.since[0] == self.today
        if here_today or (placed and bool(self.open_stay) == (self.whereabouts == "in service")):
            return self.straight_from_records()
        return None

    def not_known(self) -> LastStay:
        """Give the longest time that it can have run, so that no part is taken for younger than it is."""
        return LastStay(
            since=self.since, days=(self.today - self.since[0]).days, estimated=True, unknown=True
        )

    def straight_label(self) -> str:
        """Word the button that gives `straight_from_records`."""
        if self.open_stay:
            return "It ran until now"
        if self.whereabouts == "workshop":
            return "It has been here since"
        at_final_test = self.whereabouts == "repaired" and self._is_recent
        return "It failed at final test" if at_final_test else "It has not run"

    def prompt(self) -> str:
        since = self.since[0]
        if stay := self.open_stay:
            known = f"It went into service on {stay.start} and still ran on {stay.end}."
            return f"{known} Give the day it was removed, or all the time it has run since {since}."
        known = "It came in" if self.whereabouts == "workshop" else "Its records end"
        return f"{known} on {since}. The time it has run since is added to every age. Leave out shelf time."

    def doubt(self, answer: LastStay) -> str:
        """Say how an answer contradicts the calendar or the records. It may stand, as they may be late."""
        if answer.days is None:
            if (
                self.open_stay
                and answer.removed
                and answer.removed < self.open_stay.end
                and not answer.assumed
            ):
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
        """List what the answer adds to the history. Raise InputError if it cannot be true."""
        since, step = self.since
        # Closing an open stay must keep what it says of the unit's beginning.
        first = replace(self.open_stay, open=False) if self.open_stay else Stay(since, since, from_new=False)
        first = replace(first, step=step + 1)
        if answer.days is None:
            assert answer.installed and answer.removed
            self._check_dates(answer.installed, answer.removed)
            return [replace(first, start=answer.installed, end=answer.removed, end_assumed=answer.assumed)]
        if not answer.days and not self.open_stay:
            return []
        run = replace(
            first, start=since, start_step=step, end=self.today, days=answer.days, estimated=answer.estimated
        )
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
    """Give the question to ask. There is none for a unit with no records, whose ages are entered instead."""
    if (since := timeline.last_moment()) is None:
        return None
    last = timeline.in_service.stays[-1].stay if timeline.in_service.stays else None
    brought_it = last and not last.open and timeline.whereabouts == "workshop" and today - last.end <= RECENT
    on_file = last if brought_it else None
    return Question(
        since, max(today, since[0]), timeline.whereabouts, timeline.open_stay(), on_file, today < since[0]
    )
