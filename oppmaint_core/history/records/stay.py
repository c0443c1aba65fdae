"""A stay is one unbroken time in service at a customer."""

from dataclasses import dataclass
from datetime import date
from operator import not_
from typing import Annotated, NamedTuple

from pydantic import AfterValidator, Field, PlainSerializer

from oppmaint_core.history.records.kind import DataclassBody, Days, RecordKind, require
from oppmaint_core.history.storage.records import Record
from oppmaint_core.i18n import N_

# A day, and the order of bench visits within it. Imported facts have step 0.
Moment = tuple[date, int]
LATEST: Moment = (date.max, 0)
_END_OF_DAY = 10**9
_StoredAsNotNew = Annotated[bool, Field(alias="not_new"), AfterValidator(not_), PlainSerializer(not_)]


@dataclass(frozen=True, slots=True)
class Stay(DataclassBody):
    """A stay is one unbroken time in service at a customer.

    Usually `start` and `end` are the installation and the removal. With `days`, only the running time is
    known, and they are merely the limits between which it lay.
    """

    start: date
    end: date
    # Still in service: `end` is the last day on which it is known to have run.
    open: bool = False
    days: Days | None = None
    # False when the unit may have run before this stay without that being on file.
    from_new: _StoredAsNotNew = True
    # Set when the log records no failures before this day: earlier running is no evidence of survival.
    watched_from: date | None = None
    # The numbers of the bench visits before and after it. They are 0 for what a log says.
    start_step: int = 0
    step: int = 0
    # The length is a guess, and so is every age that includes it.
    estimated: bool = False
    # Nobody gave the day of removal, so the stay was closed on the day that the unit reached the bench.
    end_assumed: bool = False

    @property
    def is_from_bench(self) -> bool:
        return bool(self.step)

    @property
    def is_provisional(self) -> bool:
        """Tell whether the stay only stands in until a log gives the real dates."""
        return self.estimated or self.end_assumed

    @property
    def length(self) -> float:
        return (self.end - self.start).days if self.days is None else self.days

    @property
    def span(self) -> tuple[Moment, Moment]:
        """Give its first and last moment. A dated stay lies between the bench visits of its two days."""
        if self.open and self.start == self.end:
            # Installed on the last day known: still long enough for the stay that closes it to overlap it.
            return (self.start, _END_OF_DAY), (self.end, _END_OF_DAY + 1)
        if self.days is None:
            return (self.start, _END_OF_DAY), (self.end, -1)
        return (self.start, self.start_step), (self.end, self.step)

    def overlaps(self, other: "Stay") -> bool:
        (start, end), (other_start, other_end) = self.span, other.span
        return start < other_end and other_start < end

    def check(self, record: Record) -> None:
        require(self.start <= self.end or self.days is not None, N_("it ends before it starts"))


STAY = RecordKind("stay", Stay)


@dataclass(frozen=True, slots=True)
class Removal(DataclassBody):
    """This is a removal whose installation is in an earlier export. It ends the stay left open there."""

    day: date


class RecordedStay(NamedTuple):
    stay: Stay
    record: Record
