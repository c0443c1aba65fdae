"""A returning unit's latest time in service, which is often not on file yet."""

import math
from dataclasses import dataclass, replace
from datetime import date, timedelta

from oppmaint_core import formatting as fmt
from oppmaint_core.errors import InputError
from oppmaint_core.formats.forms.typed_values import age_text
from oppmaint_core.history.records.stay import Moment, Stay
from oppmaint_core.history.units.timeline import Timeline, Whereabouts
from oppmaint_core.i18n import tr
from oppmaint_core.schema import Frozen

# Records this recent are taken to tell how the unit came to the bench, so nothing is asked.
RECENT = timedelta(days=60)
# A log that has a job open may be this old before the unit could have been shipped, run and come back.
_ROUND_TRIP_DAYS = 21
# A unit that is scanned this soon after its repair is still here, as for a final test after a weekend.
_JUST_REPAIRED_DAYS = 3


class LastStay(Frozen):
    """The answer to the question: either two dates, or the days run."""

    # The question that it answers. If the history moves on, it is asked again.
    since: Moment
    installed: date | None = None
    removed: date | None = None
    days: float | None = None
    # Release 2 kept the days as they were typed too.
    typed: str = ""
    # The days are a guess.
    estimated: bool = False
    # Nobody could even guess, so the days are all those that have passed.
    unknown: bool = False
    # Nobody gave a figure: the unit is taken to have come straight from where the records last saw it.
    assumed: bool = False

    def text(self) -> str:
        """Give the days run as text that can be edited."""
        return "" if self.unknown or not self.days else f"{'~' * self.estimated}{age_text(self.days)}"

    def describe(self) -> str:
        if self.installed and self.removed and self.estimated:
            return tr("about {days}", days=fmt.whole_days((self.removed - self.installed).days))
        if self.installed and self.removed:
            run = fmt.whole_days((self.removed - self.installed).days)
            return tr(
                "{days}, {start} to {end}", days=run, start=fmt.day(self.installed), end=fmt.day(self.removed)
            )
        since, run = fmt.day(self.since[0]), fmt.whole_days(self.days or 0)
        if self.unknown:
            return tr("not known, so taken as all {days} since {day}", days=run, day=since)
        if self.estimated:
            return tr("about {days} since {day}", days=run, day=since)
        return tr("{days} since {day}", days=run, day=since)


@dataclass(frozen=True)
class StayQuestion:
    """The question asks how long the unit has run since its records end."""

    since: Moment
    today: date
    whereabouts: Whereabouts
    # The stay that the records leave open, if any.
    open_stay: Stay | None
    # The stay that evidently brought the unit here, if it is on file already.
    on_file: Stay | None
    # True if the records are recent enough to show that the unit came straight from where they saw it.
    needs_no_asking: bool = False
    # Under advance exchange, the last day on which the unit is known to have been in the depot.
    in_depot_until: date | None = None

    def straight_from_records(self) -> LastStay:
        """Give the answer for a unit that came straight from where the records last saw it."""
        if self.open_stay:
            return LastStay(
                since=self.since, installed=self.open_stay.start, removed=self.today, assumed=True
            )
        return LastStay(since=self.since, days=0, assumed=True)

    def presumed(self) -> LastStay | None:
        """Give the answer that needs no asking, if the records are recent enough to give one."""
        if self.on_file:
            return None
        if self.needs_no_asking:
            return self.straight_from_records()
        return self.ran_unnoted(self.in_depot_until) if self.in_depot_until else None

    def ran_unnoted(self, in_depot_until: date) -> LastStay:
        """Give the answer for an exchange unit that has run since it was last known to be in the depot."""
        # The timeline takes the usual days on the shelf and in transit off this, and marks it as an estimate.
        return LastStay(since=self.since, installed=in_depot_until, removed=self.today, assumed=True)

    def not_known(self) -> LastStay:
        """Give the longest time that it can have run, so that no part is taken for younger than it is."""
        return LastStay(
            since=self.since, days=(self.today - self.since[0]).days, estimated=True, unknown=True
        )

    def straight_label(self) -> str:
        """Word the button that gives `straight_from_records`."""
        return tr("It ran until now") if self.open_stay else tr("It has not left")

    def prompt(self) -> str:
        since = fmt.day(self.since[0])
        if stay := self.open_stay:
            return tr("It has run since {since}, and still ran on {day}.", since=since, day=fmt.day(stay.end))
        if self.whereabouts == "workshop":
            return tr("It came in on {day}. Has it been back at a customer since?", day=since)
        return tr("Its last record is of {day}. Leave out time on a shelf.", day=since)

    def doubt(self, answer: LastStay) -> str:
        """Say how an answer contradicts the calendar or the records. It may stand, as they may be late."""
        since, stay = self.since[0], self.open_stay
        if answer.days is None:
            is_short = stay and answer.removed and answer.removed < stay.end and not answer.assumed
        elif answer.days > (elapsed := (self.today - since).days) + 1:
            return tr(
                "Only {days} have passed since {day}.", days=fmt.whole_days(elapsed), day=fmt.day(since)
            )
        else:
            is_short = stay and answer.days < (stay.end - since).days - 1
        return (
            tr("The records have it running until {day}.", day=fmt.day(stay.end)) if stay and is_short else ""
        )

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
            raise InputError(tr("It cannot be removed before it was installed. Check both dates."))
        if removed > self.today:
            raise InputError(
                tr("{day} is in the future. Check it, and this PC's date.", day=fmt.day(removed))
            )
        if self.open_stay and installed != self.open_stay.start:
            raise InputError(tr("The records have it installed on {day}.", day=fmt.day(self.open_stay.start)))
        if self.open_stay and since > self.open_stay.end:
            return  # the last record is a visit after the stay, whose removal is still missing
        if (earliest := removed if self.open_stay else installed) < since:
            raise InputError(
                tr(
                    "{day} is before the unit's last record, on {last}.",
                    day=fmt.day(earliest),
                    last=fmt.day(since),
                )
            )


def last_stay_question(timeline: Timeline, today: date) -> StayQuestion | None:
    """Give the question to ask. There is none for a unit with no records, whose ages are entered instead."""
    if (since := timeline.last_moment()) is None:
        return None
    place, open_stay, stays = timeline.whereabouts, timeline.open_stay(), timeline.in_service.stays
    # The last day on which the records vouch for where the unit is.
    seen = open_stay.end if open_stay else None if place == "repaired" else timeline.log_until
    seen = max(seen or since[0], since[0])
    is_fresh = (today - seen).days <= _days_trusted(timeline)
    brought_it = is_fresh and stays and not open_stay and place in ("workshop", "on its way")
    question = StayQuestion(
        since, max(today, since[0]), place, open_stay, stays[-1].stay if brought_it else None
    )
    # Nothing is presumed from a clock that is behind the records, or from a wait that is too long to believe.
    if today < since[0] or timeline.overdue_since:
        return question
    is_exchanged = timeline.circulation.exchange and place in ("repaired", "on the shelf")
    needs_no_asking = is_fresh and bool(open_stay) == (place == "in service")
    return replace(question, needs_no_asking=needs_no_asking, in_depot_until=seen if is_exchanged else None)


def _days_trusted(timeline: Timeline) -> float:
    """Give the days for which a unit is taken to stay where the records last saw it."""
    circulation = timeline.circulation
    idle_days = circulation.shelf_days + circulation.transit_days if circulation.exchange else 0
    match timeline.whereabouts:
        case "on its way" | "scrapped":
            return math.inf
        case "workshop" if timeline.open_job:
            return _ROUND_TRIP_DAYS + idle_days
        case "in service" | "workshop":
            return RECENT.days
        case "on the shelf" | "repaired" if circulation.exchange:
            return _ROUND_TRIP_DAYS + circulation.transit_days
    return _JUST_REPAIRED_DAYS
