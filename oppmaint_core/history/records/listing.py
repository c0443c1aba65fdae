"""These records keep what each export said. `history.exports` defines the terms, and reads the records.

Weekly exports mostly repeat each other, so they are delta-encoded. Each fact is stored once, under a hash of
its content. A `Listing` describes one export's facts of one subject, such as its jobs, and names an earlier
listing as its base. Only a unit for which the two differ gets a `ListingEntry`, with the tags of the facts
that were added and dropped.
"""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cache, cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool

from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.circulation import USUAL_EXCHANGE, Circulation, Swap
from oppmaint_core.history.records.kind import DataclassBody, RecordKind, ValidatedBody, require
from oppmaint_core.history.records.repair import JOB_LOG, REPAIR, Repair
from oppmaint_core.history.records.sale import SALE, Sale
from oppmaint_core.history.records.stay import STAY, Removal, Stay
from oppmaint_core.history.storage.records import Record, short_hash
from oppmaint_core.i18n import N_

# A job is a Repair from a job log. A stay that is still open on the export's day ends on date.max.
Fact = Stay | Removal | Repair | Sale | Swap | Cancellation
# "stays" covers everything in the stays and events forms: times in service, and the repairs between them.
ListingSubject = Literal["jobs", "sales", "swaps", "stays"]
SUBJECTS: tuple[ListingSubject, ...] = ("jobs", "sales", "swaps", "stays")

LISTED_REPAIR = RecordKind("listed repair", Repair)
# A listed fact counts only through the exports that list it.
LISTED_KINDS: dict[type, RecordKind[Any]] = {
    Repair: LISTED_REPAIR,
    Stay: RecordKind("listed stay", Stay),
    Removal: RecordKind("listed removal", Removal),
    Sale: RecordKind("listed sale", Sale),
    Swap: RecordKind("listed swap", Swap),
    Cancellation: RecordKind("cancellation", Cancellation),
}
# The bench records these kinds, and releases 1 and 2 used them for imported facts too.
PLAIN_KINDS: dict[type, RecordKind[Any]] = {Repair: REPAIR, Stay: STAY, Sale: SALE}
FACT_KINDS = {kind.name: kind for kind in (*LISTED_KINDS.values(), *PLAIN_KINDS.values())}


def fact_of(record: Record) -> Fact:
    """Read the fact in a record of any of the kinds that hold one."""
    fact: Fact = FACT_KINDS[record.kind].body(record)
    return fact


def subject_of(fact: Fact) -> ListingSubject:
    if isinstance(fact, Repair):
        return "jobs" if fact.source is JOB_LOG else "stays"
    return _SUBJECT_OF[type(fact)]


_SUBJECT_OF: dict[type, ListingSubject] = {
    Stay: "stays",
    Removal: "stays",
    Sale: "sales",
    Swap: "swaps",
    Cancellation: "jobs",
}


def first_day(fact: Fact) -> date:
    return fact.start if isinstance(fact, Stay) else fact.day


def last_day(fact: Fact) -> date:
    """Give the day on which a fact was over. It is date.max for a job or a stay that is still open."""
    if isinstance(fact, Stay):
        return date.max if fact.open else fact.end
    if isinstance(fact, Repair) and fact.source is JOB_LOG and not fact.outcome:
        return fact.shipped or date.max
    return fact.day


_Tag = Annotated[str, Field(pattern=r"^\d{4}-\d\d-\d\d/(left out|\w{10}([socuigrj]\d{0,7})?)$")]


class Listing(ValidatedBody):
    """This describes one export's facts of one subject. It is stored within its `Import` record."""

    subject: ListingSubject
    # A hash of its facts, its day and its period.
    digest: str
    # The day on which it was exported or, if that is unknown and `dated` is false, the last date in it.
    day: date
    dated: StrictBool = True
    # The last date among its own facts and the repairs, of any unit type, in the same files.
    last: date = date.min
    # Its period holds the facts that begin on or after `first`, and end on or after `first_end`.
    first: date = date.max
    first_end: date = date.min
    # For jobs: an open job is in its period only from this day, the earliest on which one of its own jobs was
    # last dated. A list of the jobs that were opened or closed this week says nothing of older open ones.
    open_from: date = date.min
    # It was imported to reconcile: a fact of its log and its period that it lacks is dropped.
    complete: StrictBool = False
    # For the subject "stays": the forms of its files, and the sort of fact that those cannot hold.
    forms: tuple[str, ...] = ()
    lacks: Literal["", "stays", "repairs"] = ""
    # The log records no failures before this day.
    failures_from: date | None = None
    # For jobs: the first day that its goods movements cover, and the day of the last of them.
    movements: tuple[date, date] | None = None
    # The ids of listings that it overrides although their day is no earlier, since it was imported to correct
    # or to add to them.
    after: tuple[str, ...] = ()
    # The `key` of the listing from which its entries give the differences.
    base: str = ""

    @property
    def period_is_stated(self) -> bool:
        """Tell whether the user gave the first day of its period. Otherwise its rows did."""
        return self.first_end == date.min

    @cached_property
    def id(self) -> str:
        """Give a hash of what the listing says. The same export has the same id on every PC."""
        return short_hash(self.digest, *["complete"] * self.complete, *self.after)

    @cached_property
    def key(self) -> str:
        """Give a hash of its id and its base. Two PCs may store one listing against different bases."""
        return short_hash(self.id, self.base)


@dataclass(slots=True)
class ListingEntry(DataclassBody):
    """This gives one unit's differences between a listing and its base. Facts are named by their tags."""

    # The listing's `key`.
    listing: str
    adds: tuple[_Tag, ...] = ()
    drops: tuple[_Tag, ...] = ()
    # The number in its file of the row that each of `adds` came from.
    rows: tuple[int, ...] = ()

    def check(self, record: Record) -> None:
        require(len(self.rows) == len(self.adds), N_("its rows do not match its facts"))


class TagMark(StrEnum):
    """This letter in a tag gives the sort of fact, so that statistics of a type need not read the records."""

    SOLD = "s"
    INSTALLED = "i"
    REMOVED = "o"
    JOB = "j"
    UNREPAIRED = "u"
    CANCELLED = "c"
    RUNNING = "g"
    RAN = "r"


# A tag has a fact's first day, the start of its record's id, and its mark. A finished job or stay, or a sale
# with a day of retirement, adds its length in days: "2024-01-05/3fa85f6457j12" is a job of 12 days.
# The first three slices cut up a tag. The last cuts a record's id to the part that a tag has.
DAY_OF_TAG = slice(10)
ID_OF_TAG = slice(11, 21)
MARK_OF_TAG = slice(21, None)
ID_IN_TAG = slice(10)
# A unit has this tag in a listing if one of its rows was faulty and skipped. The listing then does not count
# as complete for that unit, and so drops none of its facts.
ROW_LEFT_OUT = f"{date.max}/left out"


# A million facts fall on a few thousand days.
_iso_day, _day_of_iso = cache(date.isoformat), cache(date.fromisoformat)


def tag_of(fact: Fact, record_id: str) -> str:
    return f"{_iso_day(first_day(fact))}/{record_id[ID_IN_TAG]}{_mark_of(fact)}"


def day_of_tag(tag: str) -> date:
    return _day_of_iso(tag[DAY_OF_TAG])


def _mark_of(fact: Fact) -> str:
    if isinstance(fact, Repair):
        if fact.source is not JOB_LOG:
            return ""
        if fact.outcome:
            return TagMark.UNREPAIRED
        return TagMark.JOB + str((fact.shipped - fact.day).days) if fact.shipped else TagMark.JOB
    if isinstance(fact, Swap):
        return TagMark.INSTALLED if fact.installed else TagMark.REMOVED
    if isinstance(fact, Stay):
        return TagMark.RUNNING if fact.open else TagMark.RAN + str((fact.end - fact.start).days)
    if isinstance(fact, Sale) and fact.retired:
        return TagMark.SOLD + str((fact.retired - fact.day).days)
    return _MARK_OF[type(fact)]


_MARK_OF: dict[type, TagMark] = {
    Sale: TagMark.SOLD,
    Removal: TagMark.REMOVED,
    Cancellation: TagMark.CANCELLED,
}


class SameLog(ValidatedBody):
    """These listings are exports of one log, since they have one unit on one day in common."""

    listings: tuple[str, ...]


class Extract(ValidatedBody):
    """This says that a listing lacks a long stretch of its log, and is complete only after that stretch."""

    listing: str
    complete_from: date


class FleetFacts(ValidatedBody):
    """This holds the statistics that `exports.fleet_facts` finds for a type. It supersedes earlier ones."""

    # The median days in transit and on the shelf, by the swap lists.
    exchange: Circulation = USUAL_EXCHANGE
    # The first shipment and the first day of the job log, if more than a year lies between them.
    quiet_start: tuple[date, date] | None = None
    # So many of the type's units should have come back in that time that the log must be missing their jobs.
    lacks_jobs: StrictBool = False
    # The job log records no failures before this day, as `lacks_jobs` of this type or of another one shows.
    late_start: date | None = None


class ExportChoice(ValidatedBody):
    """A supervisor has said which of two equally new exports is right about one fact."""

    # The ids of the two records. Where one export merely lacks the fact, its side is empty.
    kept: str
    other: str


LISTING_ENTRY = RecordKind("listing entry", ListingEntry)
SAME_LOG = RecordKind("same log", SameLog, of_one_unit=False)
EXTRACT = RecordKind("extract", Extract, of_one_unit=False)
FLEET_FACTS = RecordKind("fleet facts", FleetFacts, of_one_unit=False)
# The records that `exports.survey` makes by comparing a type's exports over all its units.
SURVEY_KINDS: dict[type, RecordKind[Any]] = {SameLog: SAME_LOG, Extract: EXTRACT, FleetFacts: FLEET_FACTS}
CHOICE = RecordKind("choice", ExportChoice)
