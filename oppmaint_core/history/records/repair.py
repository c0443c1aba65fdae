"""A repair says which components were renewed on one day."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from oppmaint_core.history.records.kind import DataclassBody, Days, RecordKind, require
from oppmaint_core.history.records.stay import Moment
from oppmaint_core.history.storage.records import Record
from oppmaint_core.i18n import N_

# How a visit ended if not with a repair: waiting for parts, scrapped, or returned unrepaired.
UnrepairedOutcome = Literal["", "waiting", "scrapped", "returned"]
# What was said of a visit at which no failed part is named. "other fault" lies in a part that the type lacks.
Finding = Literal["", "no fault", "planned", "other fault"]


class Source(StrEnum):
    """This says where the record of a visit to the workshop comes from."""

    BENCH = "bench"
    # A table of stays or of events.
    SERVICE_LOG = "service log"
    JOB_LOG = "job log"
    # A swap list has the unit removed, and nothing says what was wrong with it.
    SWAP_LIST = "swap list"


# Python 3.11 is slow to look up a member of an enum, and this one is asked for several times a job.
JOB_LOG = Source.JOB_LOG


class _Empty(dict[str, Any]):
    """A dataclass takes only a hashable default. A factory would be called whenever a repair is written."""

    def __hash__(self) -> int:  # type: ignore[override]
        return 0


# The default of every mapping in a Repair. It is shared, and must never be changed.
_EMPTY: Mapping[str, Any] = _Empty()


class Booked(NamedTuple):
    """A goods movement put pieces of a component into the unit or, if they are negative, took them back."""

    day: date | None
    # The component. It is empty for a sign of a fault that names no component, which rules out "no fault".
    name: str
    pieces: int = 0
    # The pieces of this component in the unit, and the most of them that this movement can count as failed.
    most: int = 0
    most_failed: int = 0
    # Set if it comes from the order's own list of parts instead: "causes" if that list says which had failed.
    listed: Literal["", "parts", "causes"] = ""


# Never changed once made. It is not frozen only because that makes a million of them seconds slower to build.
@dataclass(slots=True)
class Repair(DataclassBody):
    """A repair lists the components renewed on one day, and any ages stated for the unit as it arrived.

    A name is a piece's id. In `failed` and `preventive` it may be the bare id of a component with several
    pieces, once for each piece, where nobody noted which it was. In `ages`, a bare id means all its pieces.
    """

    day: date
    failed: tuple[str, ...] = ()
    preventive: tuple[str, ...] = ()
    ages: Mapping[str, Days] = _EMPTY
    # Those of `ages` that are guesses.
    estimated: tuple[str, ...] = ()
    # The number of the unit's visit to a bench. It is 0 for what a log says.
    step: int = 0
    # Pieces that failed and were mended, not replaced. They are not in `failed`.
    mended: tuple[str, ...] = ()
    # The age of each replacement that was not new.
    used_ages: Mapping[str, Days] = _EMPTY
    # The lot or serial of each part fitted, where it was noted.
    lots: Mapping[str, str] = _EMPTY
    # The workshop's job or RMA number.
    job: str = ""
    # The fault as it was reported, and the technician as a job log names them.
    fault: str = ""
    technician: str = ""
    notes: str = ""
    # With an outcome, the pieces in `failed` did fail, but were not replaced.
    outcome: UnrepairedOutcome = ""
    # Further work on a unit that failed its final test, with no time in service since the repair before.
    final_test: bool = False
    # A job of a job log: the unit was received on `day`, and is in the workshop until it is `shipped`.
    from_job_log: bool = False
    shipped: date | None = None
    # The log only lists the parts used. That those in `failed` had failed is an assumption.
    causes_assumed: bool = False
    finding: Finding = ""
    # By component or piece, the part number that was fitted, where the log has another than its id.
    part_numbers: Mapping[str, str] = _EMPTY
    # The job's goods movements in this export, kept if other exports may have more. See `exports.bookings`.
    booked: tuple[Booked, ...] | None = None

    @property
    def source(self) -> Source:
        if self.step:
            return Source.BENCH
        return JOB_LOG if self.from_job_log else Source.SERVICE_LOG

    @property
    def moment(self) -> Moment:
        return self.day, self.step

    @property
    def replaced(self) -> tuple[str, ...]:
        """Name the parts that were fitted, whether the old ones had failed or not."""
        return () if self.outcome else (*self.failed, *self.preventive)

    @property
    def is_visit(self) -> bool:
        """Tell a visit to the workshop from a record that only states ages."""
        return bool(
            self.step or self.failed or self.preventive or self.mended or self.from_job_log or self.finding
        )

    def content(self) -> dict[str, Any]:
        """Give the stored body, in which the order of the parts makes no difference."""
        content = DataclassBody.content(self)
        for key in ("failed", "preventive", "estimated", "mended"):
            if key in content:
                content[key].sort()
        return content

    def check(self, record: Record) -> None:
        require(self.day <= (self.shipped or self.day), N_("it was shipped before it was received"))


REPAIR = RecordKind("repair", Repair)


class RecordedRepair(NamedTuple):
    repair: Repair
    record: Record
