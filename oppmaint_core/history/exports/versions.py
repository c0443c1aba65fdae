"""These rules tell when two imported facts are versions of one thing, and whether they agree.

This is record linkage by fixed rules. A job number alone is no key, since workshops use numbers again.
"""

from collections import Counter
from datetime import date, timedelta
from operator import attrgetter

from oppmaint_core.history.records.cancellation import Cancellation
from oppmaint_core.history.records.circulation import Swap
from oppmaint_core.history.records.listing import Fact, first_day, last_day
from oppmaint_core.history.records.repair import Repair, Source
from oppmaint_core.history.records.sale import Sale
from oppmaint_core.history.records.stay import Stay

# Between the numbers of several jobs that a unit had at one visit.
JOB_SEPARATOR = ", "
# How long one repair may take where no record says when the unit left the workshop.
LONGEST_TURNAROUND = timedelta(days=90)


def job_keys(numbers: str) -> set[str]:
    """Give the job numbers of one visit in the form in which they are compared."""
    keys = ("".join(filter(str.isalnum, each)) for each in numbers.casefold().split(JOB_SEPARATOR))
    return {key.lstrip("0") for key in keys} - {""}


def same_job_number(first: Repair | Cancellation, second: Repair | Cancellation) -> bool:
    """Tell whether both have a job number and it is the same, whatever its case and punctuation."""
    return bool(first.job and second.job and job_keys(first.job) & job_keys(second.job))


def job_numbers_differ(first: Repair | Cancellation, second: Repair | Cancellation) -> bool:
    return bool(job_keys(first.job) and job_keys(second.job)) and not same_job_number(first, second)


def same_time_in_workshop(first: Repair, second: Repair) -> bool:
    """Tell whether two jobs overlap. One that was never shipped is known only for its first day."""
    earlier, later = (first, second) if first.day <= second.day else (second, first)
    return later.day == earlier.day or later.day < (earlier.shipped or earlier.day)


def parts_of(repair: Repair) -> Counter[str]:
    return Counter(repair.failed + repair.preventive + repair.mended)


def carries_on(later: Repair, earlier: Repair) -> bool:
    """Tell whether `earlier` is an open job, and `later` is that job with at least the same parts."""
    still_open = earlier.source is Source.JOB_LOG and not earlier.shipped and not earlier.outcome
    return still_open and later.day == earlier.day and parts_of(later) >= parts_of(earlier)


def same_work(first: Repair, second: Repair) -> bool:
    """Tell whether two versions of a repair give the same ages and failures. Their texts may differ."""

    def work(repair: Repair) -> tuple[object, ...]:
        parts = sorted(repair.failed), sorted(repair.preventive), sorted(repair.mended)
        return repair.day, repair.shipped, repair.outcome, parts, repair.ages, repair.used_ages

    return work(first) == work(second)


def includes(fuller: Repair, other: Repair) -> bool:
    """Tell whether one report of a repair has every failure, part and age that another has."""
    parts = Counter(fuller.failed) >= Counter(other.failed) and parts_of(fuller) >= parts_of(other)
    return parts and fuller.outcome == other.outcome and fuller.ages.items() >= other.ages.items()


def is_version(new: Fact, old: Fact) -> bool:
    """Tell whether two facts of one subject tell of the same thing, whichever logs they come from."""
    if isinstance(new, Repair) and isinstance(old, Repair):
        if new.source is not Source.JOB_LOG:
            # A list of failures and one of replacements may each have a part of one day's repair.
            return same_work(new, old)
        return same_time_in_workshop(new, old) and not job_numbers_differ(new, old)
    if isinstance(new, Cancellation) and isinstance(old, Repair):
        return new.day == old.day and not job_numbers_differ(new, old)
    if isinstance(new, Stay) and isinstance(old, Stay):
        if new.days is not None or old.days is not None:
            return new.span == old.span
        return new.start == old.start and (new.end == old.end or new.overlaps(old))
    if isinstance(new, Swap) and isinstance(old, Swap):
        return (new.day, new.installed) == (old.day, old.installed)
    return type(new) is type(old) and first_day(new) == first_day(old)


def brings_up_to_date(new: Fact, old: Fact) -> bool:
    """Tell whether a version agrees with the old one: it continues it, or differs only in its texts."""
    if isinstance(new, Repair) and isinstance(old, Repair):
        if new.source is not Source.JOB_LOG:
            return includes(new, old)
        cause_was_unknown = not (parts_of(old) or old.finding or old.outcome)
        same_days = (new.day, new.shipped) == (old.day, old.shipped)
        return carries_on(new, old) or same_work(new, old) or (cause_was_unknown and same_days)
    if isinstance(new, Stay) and isinstance(old, Stay):
        same = (new.span, new.open, round(new.length, 6)) == (old.span, old.open, round(old.length, 6))
        return same or (old.open and new.start == old.start and (not new.open or new.end >= old.end))
    if isinstance(new, Cancellation) and isinstance(old, Repair):
        return last_day(old) == date.max
    return is_version(new, old)


def says_the_same(new: Fact, old: Fact) -> bool:
    """Tell whether a version adds nothing to the old one, except that an open stay may have grown."""
    if isinstance(new, Stay) and isinstance(old, Stay):
        return (
            new.start == old.start if new.open and old.open else not old.open and brings_up_to_date(new, old)
        )
    if isinstance(new, Repair) and isinstance(old, Repair):
        if new.source is not Source.JOB_LOG:
            # One log dates a repair by the removal, and another by the work.
            return includes(new, old) and includes(old, new)
        texts = attrgetter("job", "fault", "technician", "finding", "lots", "part_numbers")
        return same_work(new, old) and texts(new) == texts(old)
    return new == old


def stays_withdrawn(new: Fact, withdrawn: Fact) -> bool:
    """Tell whether a withdrawal holds for a later version too. It does not hold for a corrected one."""
    if not is_version(new, withdrawn):
        return False
    if isinstance(new, Repair) and isinstance(withdrawn, Repair) and new.source is Source.JOB_LOG:
        return last_day(withdrawn) == date.max or parts_of(new) >= parts_of(withdrawn)
    return brings_up_to_date(new, withdrawn)


def known_since(fact: Fact) -> date:
    """Give the last date in a fact. An export that has it is no older than that."""
    if isinstance(fact, Stay):
        return fact.start if fact.end == date.max else fact.end
    return (fact.shipped or fact.day) if isinstance(fact, Repair) else fact.day


def fullness(fact: Fact) -> tuple[object, ...]:
    """Rank versions in equally new exports: a finished one wins, and then the one that says most."""
    is_over = last_day(fact) != date.max
    if isinstance(fact, Repair):
        return is_over, 1, parts_of(fact).total() + len(fact.failed), len(str(fact.content()))
    if isinstance(fact, Stay):
        return is_over, 1, fact.length, 0
    return is_over, 0, len(fact.traits) if isinstance(fact, Sale) else 0, 0
