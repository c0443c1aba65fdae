"""These notes tell what an import lacks, and what follows from that."""

from collections.abc import Iterator, Sequence
from datetime import date, timedelta

from oppmaint_core.formatting import count, listing, number
from oppmaint_core.history.importing.earlier_imports import EarlierImports, Unmatched, Verdict
from oppmaint_core.history.importing.reading.mapping import HistoryFile, Meaning, Unsettled
from oppmaint_core.history.importing.tally import Tally
from oppmaint_core.history.importing.wording import name_of

_NO_PREVENTIVE = 'There is no column "preventive", so only failed components count as replaced.'
_NO_SALES_LIST = (
    "There is no sales list, so the original parts of {} have no age, and units that never came back are "
    "not on file. A part has an age once it has been replaced, and the bench asks for the others. Lifetimes "
    "rest on replaced parts alone, and may look too short. A list of serials with their first dates of "
    "shipping completes this, whenever you import it."
)
_NOT_IN_SALES_LIST = "The sales list lacks {} of the job log. Their original parts have no age."
_SOLD_AFTER_A_JOB = "The first shipment comes after a job for {}. Their original parts have no age."
_IN_WORKSHOP = "Still in the workshop, and so not ageing: {}."
_BACK_WITHOUT_SHIPPING = (
    "A job has no date of shipping although the unit came back later ({}). The ages that include that time "
    "are marked as estimates."
)
_STARTS_LATE = (
    "The first shipment is of {} and the first job of {}, so no unit counts as repaired before that. If the "
    "job log merely begins later, give the day from which failures were recorded."
)
_MOST_NAMED = 3
# Shorter spells without a job are usual.
_QUIET_START = timedelta(days=365)
_QUIET_BETWEEN = timedelta(days=60)


def about_the_files(files: Sequence[HistoryFile], as_of: date | None, last_day: date) -> Iterator[str]:
    if as_of and as_of > max(date.today() + timedelta(1), last_day):
        raise Unsettled(f"{as_of} is in the future, so no unit is known to have run until then.", "as_of")
    if all(map(_lists_only_failures, files)):
        yield _NO_PREVENTIVE
    if as_of and as_of < last_day:
        yield f"The log goes on until {last_day}, but units in service are counted only until {as_of}."


def _lists_only_failures(file: HistoryFile) -> bool:
    return file.layout.form == "stays" and file.column("preventive") is None and file.column("event") is None


def about_jobs_and_sales(
    tally: Tally, forms: set[str], earlier: EarlierImports, meaning: Meaning, first_new_job: date | None
) -> Iterator[str]:
    has_sales_list = "sales" in forms or earlier.has_kind("sales")
    about_units = {
        _NOT_IN_SALES_LIST if has_sales_list else _NO_SALES_LIST: tally.unsold,
        _SOLD_AFTER_A_JOB: tally.sold_after_a_job,
        _IN_WORKSHOP: tally.in_workshop,
        _BACK_WITHOUT_SHIPPING: tally.back_without_shipping,
    }
    yield from (text.format(count(units, "unit")) for text, units in about_units.items() if units)
    has_jobs = tally.first_job != date.max
    if "sales" in forms and not has_jobs and not earlier.has_kind("jobs"):
        yield "No job log is on file yet, so these units count as never repaired. Import the job log too."
    first_of_its_kind = any(kind in forms and not earlier.has_kind(kind) for kind in ("jobs", "sales"))
    starts_late = has_jobs and tally.first_job - tally.first_sale > _QUIET_START
    if first_of_its_kind and starts_late and not meaning.failures_from:
        yield _STARTS_LATE.format(tally.first_sale, tally.first_job)
    covered = [each.as_of for each in earlier.by_id.values() if "jobs" in each.forms and each.as_of]
    if covered and first_new_job and first_new_job - max(covered) > _QUIET_BETWEEN:
        yield f"No export has a job between {max(covered)} and {first_new_job}. Check that none is missing."


def about_what_is_missing(verdict: Verdict, reconcile: bool, incomplete: bool) -> Iterator[str]:
    """`incomplete` says that some rows have no usable serial, so that nothing can be dropped."""
    if verdict.missing and (incomplete or not reconcile):
        cure = "Correct the rows that have no serial" if reconcile else "Reconcile with the earlier import"
        yield (
            f"On file from an earlier import, but not in this export: {_named(verdict.missing)}. That still "
            f"counts, and counts twice if the export has it under another date or serial. {cure} to drop it."
        )
    if len(verdict.earlier) > _MOST_NAMED:  # this is an export of recent weeks, and no slip
        yield f"Older than this export, and kept on file: {count(len(verdict.earlier), 'record')}."
    elif verdict.earlier:
        yield (
            f"On file and not in this export, but kept as earlier than the period that it covers: "
            f"{_named(verdict.earlier)}. If that was a slip, withdraw it on the Units screen."
        )


def _named(unmatched: Sequence[Unmatched]) -> str:
    named = [f"{name_of(absent.stored.fact)} ({plan.serial})" for plan, absent in unmatched[:_MOST_NAMED]]
    more = len(unmatched) - len(named)
    return listing([*named, *([f"{number(more)} more"] if more else [])])
