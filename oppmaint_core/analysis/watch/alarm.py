"""An alarm holds codes and figures only. `wording` puts it into words when it is shown."""

from datetime import date
from functools import cached_property
from typing import NamedTuple

from oppmaint_core.history.records.acknowledgement import AlarmSubject
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.schema import Frozen

# A return is quick if the unit ran for no longer than this after a repair.
QUICK_DAYS = 60
# An alarm's chart is small.
MOST_BARS = 7


class Bar(NamedTuple):
    """This is one category of an alarm's chart. It has a name, or else stands for a time from `day` on."""

    name: str
    day: date | None
    observed: float
    expected: float


class Alarm(Frozen):
    subject: AlarmSubject
    # The name of the subject's component.
    part: str = ""
    # The returns that raised it, and how many there should have been.
    observed: int
    expected: float
    # How many of a rogue unit's returns had no fault.
    no_fault: int = 0
    # The same two counts for the spares fitted since a build period began, if they fail too often as well.
    spares: tuple[int, float] | None = None
    # True unless the units built after the bad period have proved better.
    may_go_on: bool = False
    # The whole group concerned, and those of it that came back.
    serials: tuple[str, ...]
    came_back: tuple[str, ...]
    bars: tuple[Bar, ...]

    @cached_property
    def serial_keys(self) -> frozenset[str]:
        return frozenset(map(serial_key, self.serials))


class Watched(Frozen):
    """This holds the result of one search of a type for alarms."""

    # A digest of all that the alarms depend on.
    inputs: str
    # The last day that the history covers, if there is any.
    until: date | None
    alarms: tuple[Alarm, ...]
