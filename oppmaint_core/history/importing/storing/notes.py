"""These notes warn of what an import lacks, such as a sales list, and say what that does to the ages."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import NamedTuple

from oppmaint_core import formatting as fmt
from oppmaint_core.history.exports.fleet_facts import FirstRun
from oppmaint_core.history.exports.index import ExportIndex
from oppmaint_core.history.exports.periods import coverage_of
from oppmaint_core.history.importing.storing.placing import LONG_QUIET
from oppmaint_core.history.importing.storing.wording import name_of
from oppmaint_core.history.records.listing import Fact, FleetFacts, Listing
from oppmaint_core.i18n import tr, tr_count

MOST_NAMED = 3
# Shorter spells without a job are usual.
_QUIET_BETWEEN = timedelta(days=60)
# At a steady rate, a spell in which so many jobs are expected has none about once in a thousand times.
_MOST_EXPECTED = 7
_YEAR = timedelta(days=365)


@dataclass(slots=True)
class Observations:
    """This collects what the notes need, from the units that an import changes."""

    # These are numbers of units.
    unsold: int = 0
    sold_after_a_job: int = 0
    back_without_shipping: int = 0
    in_workshop: int = 0
    # Facts that go on counting although the files lack them, each with its serial: those in the files'
    # period, and those before it.
    missing: list[tuple[str, Fact]] = field(default_factory=list)
    earlier: list[tuple[str, Fact]] = field(default_factory=list)
    outdated: int = 0

    def add_unit(self, open_jobs: Sequence[bool], run: FirstRun, has_stays: bool) -> None:
        """Count one unit. `open_jobs` is from the files, and `run` from all that will be on file."""
        sold, received = run
        self.back_without_shipping += any(open_jobs[:-1])
        self.unsold += bool(open_jobs) and not sold and not has_stays
        self.sold_after_a_job += bool(sold and received and received < sold)


def has_dated(index: ExportIndex, subject: str) -> bool:
    return any(each.dated or each.first < date.max for each in index.each(index.of_subject[subject]))


class TypeSeen(NamedTuple):
    """This is one type's part of the notes that are added up over all the types of an import."""

    part_number: str
    seen: Observations
    has_sales_list: bool
    # Its fleet facts if the user has yet to be told how its job log starts, and otherwise empty ones.
    start: FleetFacts


def about_fleets(types: Sequence[TypeSeen]) -> Iterator[tuple[str, list[str]]]:
    """Yield each note with the part numbers of the types that it adds up."""

    def total(units: Callable[[TypeSeen], int]) -> list[tuple[int, list[str]]]:
        concerned = [each for each in types if units(each)]
        return [(sum(map(units, concerned)), [each.part_number for each in concerned])] * bool(concerned)

    for units, numbers in total(lambda each: each.seen.unsold * each.has_sales_list):
        text = tr_count(
            "The sales list lacks {count} unit of the job log. Its original parts have no age.",
            "The sales list lacks {count} units of the job log. Their original parts have no age.",
            units,
        )
        yield text, numbers
    for _, numbers in total(lambda each: each.seen.unsold * (not each.has_sales_list)):
        text = tr(
            "There is no sales list, so original parts have no age, and units that never came back are not "
            "on file. Lifetimes may look too short. Import a list of serials with their first dates of "
            "shipping whenever you can."
        )
        yield text, numbers
    for units, numbers in total(lambda each: each.seen.sold_after_a_job):
        text = tr_count(
            "The first shipment comes after a job for {count} unit. Its original parts have no age.",
            "The first shipment comes after a job for {count} units. Their original parts have no age.",
            units,
        )
        yield text, numbers
    for units, numbers in total(lambda each: each.seen.in_workshop):
        text = tr_count(
            "Still in the workshop, and so not ageing: {count} unit.",
            "Still in the workshop, and so not ageing: {count} units.",
            units,
        )
        yield text, numbers
    for units, numbers in total(lambda each: each.seen.back_without_shipping):
        text = tr_count(
            "{count} unit came back after a job with no date of shipping. Its ages are estimates.",
            "{count} units came back after a job with no date of shipping. Their ages are estimates.",
            units,
        )
        yield text, numbers
    yield from _about_the_start({each.part_number: each.start for each in types})


def about_dates(listing: Listing, before: ExportIndex, after: ExportIndex) -> Iterator[str]:
    if late := [each.day for each in before.each(before.named(listing.after)) if each.day > listing.day]:
        yield tr(
            "An earlier import was dated {late}, but has nothing after {day}. It now counts as of {day}.",
            late=fmt.day(max(late)),
            day=fmt.day(listing.day),
        )
    newer = after.same_log(after.bits[listing.id]) & after.since(listing.day + timedelta(1))
    if newer and all(each.last <= listing.day for each in after.each(newer)):
        yield tr(
            "An earlier import is dated {late}, and so goes before this one. If that day is wrong, undo it.",
            late=fmt.day(after.day_of(newer)),
        )
    until = coverage_of(after).until
    if listing.subject in ("sales", "swaps"):
        if not has_dated(after, "jobs"):
            yield tr(
                "No job log is on file yet, so these units count as never repaired. Import the job log too."
            )
        elif until and until < listing.day:
            yield tr(
                "The job log ends on {day}, so units count as running only until then. Import a newer job "
                "log.",
                day=fmt.day(until),
            )
    known = coverage_of(before).until if listing.subject == "jobs" and has_dated(before, "jobs") else None
    if known and known + _QUIET_BETWEEN < listing.first < date.max:
        yield tr(
            "No export has a job between {first} and {last}. Check that none is missing.",
            first=fmt.day(known),
            last=fmt.day(listing.first),
        )


def about_a_quiet_end(listing: Listing, days_of: Callable[[Listing], Sequence[date]]) -> Iterator[str]:
    """Warn if a job log's jobs stop so long before its as-of day that the day is probably wrong."""
    quiet = listing.day - listing.last
    if listing.subject != "jobs" or listing.first == date.max or quiet < LONG_QUIET:
        return
    jobs_of_last_year = sum(listing.last - day < _YEAR for day in days_of(listing))
    time_of_those = min(max(listing.last - listing.first, quiet), _YEAR)
    if jobs_of_last_year * quiet / time_of_those >= _MOST_EXPECTED:
        yield tr(
            "The job log has nothing after {last}, but units count as running without failure until {day}. "
            "If it was exported earlier, import it again with that day, and reconcile.",
            last=fmt.day(listing.last),
            day=fmt.day(listing.day),
        )


def _about_the_start(types: Mapping[str, FleetFacts]) -> Iterator[tuple[str, list[str]]]:
    if late := {number: facts.late_start for number, facts in types.items() if facts.late_start}:
        text = tr(
            "The job log begins on {day}, long after the first units. Their earlier repairs are unknown, so "
            "the ages of their original parts are estimates.",
            day=fmt.day(min(late.values())),
        )
        yield text, list(late)
    if quiet := {n: facts.quiet_start for n, facts in types.items() if facts.quiet_start and n not in late}:
        sold, received = map(min, zip(*quiet.values(), strict=True))
        text = tr(
            "The first shipment is of {sold} and the first job of {job}, so no unit counts as repaired "
            "before that. If the job log merely begins later, give the day from which failures were "
            "recorded.",
            sold=fmt.day(sold),
            job=fmt.day(received),
        )
        yield text, list(quiet)


def about_what_is_missing(seen: Observations, why_kept: str) -> Iterator[str]:
    """Name the facts on file that the files lack. `why_kept` says what would make the import drop them."""
    if seen.missing:
        yield tr(
            "On file from an earlier import, but not in this export: {facts}. That still counts, and counts "
            "twice if the export has it under another date or serial. {cure}",
            facts=_named(seen.missing),
            cure=why_kept,
        )
    if 0 < len(seen.earlier) <= MOST_NAMED:  # more than a few are simply earlier history
        yield tr(
            "On file and not in this export, but kept as earlier than the period that it covers: {facts}. If "
            "that was a slip, give the day from which the export covers the log.",
            facts=_named(seen.earlier),
        )
    if seen.outdated:
        yield tr_count(
            "A newer export of the whole log lacks {count} record of this one, so that does not count.",
            "A newer export of the whole log lacks {count} records of this one, so those do not count.",
            seen.outdated,
        )


def _named(facts: Sequence[tuple[str, Fact]]) -> str:
    return fmt.listing([f"{name_of(fact)} ({serial})" for serial, fact in facts], MOST_NAMED + 1)
