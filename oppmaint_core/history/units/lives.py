"""A life is one physical part's time in a unit."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from oppmaint_core import formatting as fmt
from oppmaint_core.i18n import N_, tr

# How a part's age is known: fitted with the new unit or at a repair, stated, guessed, or not at all.
Origin = Literal["original", "replaced", "used", "entered", "estimated", "unknown"]
Ending = Literal["failed", "preventive", "running"]

# How each origin is worded, for a certain age and for an estimated one.
_SOURCES = {
    "original": (N_("Original, {day}"), N_("Estimated: original, {day}")),
    "replaced": (N_("Replaced {day}"), N_("Estimated: replaced {day}")),
    "used": (N_("Used part fitted {day}"), N_("Estimated: used part fitted {day}")),
    "entered": (N_("Entered {day}"), N_("Estimated: entered {day}")),
    "estimated": (N_("Estimated {day}"), N_("Estimated {day}")),
}


@dataclass(slots=True)
class Life:
    """This is one part's time in a unit. The `_at` fields count the unit's days in service."""

    origin: Origin
    # The day on which it was fitted or its age was stated.
    since: date | None
    # When it was new; negative if that is before the records begin.
    new_at: float
    # From when a failure would have been recorded.
    watched_at: float
    ended_at: float = 0.0
    ending: Ending = "running"
    until: date | None = None
    # The days by which it may be older, or younger, than `age`, because a log did not say which of several
    # identical pieces was replaced. Infinite if it may be a piece of unknown age.
    maybe_older: float = 0.0
    maybe_younger: float = 0.0
    # True when the component's ages may be right although no record says which position has this one.
    position_assumed: bool = False
    # True when its age includes a time in service that was only guessed.
    time_estimated: bool = False
    # True for an original part of a unit that is older than the job log. It may have been replaced before the
    # log begins, so its age is the most that it can be.
    before_log: bool = False
    # True for a part of a unit that has been on the shelf for so long that it may be in service.
    may_be_running: bool = False
    # What the records say of the part that was fitted. Both are empty for an original part.
    part_number: str = ""
    lot: str = ""
    # The assembly with which it left the unit, if it did.
    left_with: str = ""

    @property
    def age(self) -> float | None:
        """Give its age at its end or, for a part still in the unit, now."""
        return None if self.origin == "unknown" else self.ended_at - self.new_at

    @property
    def is_estimate(self) -> bool:
        guessed = self.origin == "estimated" or self.time_estimated or self.before_log
        return guessed or self.may_be_running or bool(self.maybe_older or self.maybe_younger)

    def source(self) -> str:
        """Say in words where its age comes from."""
        if self.origin == "unknown" or not self.since:
            return ""
        return tr(_SOURCES[self.origin][self.is_estimate], day=fmt.day(self.since))
