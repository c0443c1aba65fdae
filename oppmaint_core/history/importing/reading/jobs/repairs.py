"""This makes a repair of each job, from the best evidence of its parts.

That is the log's own columns together with the goods movements or, failing those, the job's text. A repair
depends on the files alone, so the order of imports makes no difference: what is on file affects only the
notes. A partial job keeps its bookings, which `exports.bookings` adds to those of other exports.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial

from oppmaint_core.history.exports.versions import JOB_SEPARATOR, parts_of
from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.history.importing.reading.jobs.adding_up import (
    UNCLEAR,
    JobParts,
    PartLine,
    add_up,
    as_booked,
    as_listed,
    joined,
)
from oppmaint_core.history.importing.reading.jobs.movements import Ledger
from oppmaint_core.history.importing.reading.jobs.parts_used import Lines, PartsReader
from oppmaint_core.history.importing.reading.jobs.statuses import Status, outcome_of
from oppmaint_core.history.importing.reading.jobs.texts import JobTexts
from oppmaint_core.history.importing.reading.readers.row_reader import RowReader
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.records.repair import Booked, Finding, Repair
from oppmaint_core.history.storage.records import serial_key
from oppmaint_core.i18n import N_

_CAUSES_ASSUMED = N_(
    "It does not say which parts had failed, so each part used counts as failed unless the bench recorded "
    "that repair."
)
_SEVERAL_PARTS = N_(
    "Jobs that used several parts: {count}. If some of those still worked, lifetimes will look too short. "
    'A column "Failed" with yes or no settles it.'
)
_TOO_MANY = N_("Jobs that used more pieces than the unit has, of which each counts once: {count}.")
_NO_END = N_("Finished jobs with no date of finishing, which were ended on their last known day: {count}.")
_PLANNED = N_("Planned jobs, whose parts count as still working: {count}.")
_UNKNOWN_CAUSE = N_("Jobs that count as returns of unknown cause, since their parts are unclear: {count}.")
_PARTLY_COVERED = N_("Finished jobs that began before the goods movements, and may lack parts: {count}.")
NOT_COVERED = N_("Finished jobs with no part that reach outside the period of the goods movements: {count}.")


@dataclass(slots=True)
class JobCells:
    """This is what the rows of one visit say, apart from the goods movements."""

    day: date
    shipped: date | None
    numbers: Sequence[str]
    lines: Lines
    fault: str
    work: str
    technician: str
    is_planned: bool
    status: Status


class RepairMaker:
    def __init__(self, reader: RowReader, parts: PartsReader, ledger: Ledger, target: ImportTarget) -> None:
        self._reader, self._parts, self._ledger, self._target = reader, parts, ledger, target
        self._lists_parts = reader.file.lists_parts()
        self._has_assumed = False
        self._add_up = cache(partial(add_up, reader.unit_type))
        texts = JobTexts(reader.unit_type, reader.meaning.components, is_complaint=self._lists_parts)
        self._read_text = cache(texts.read)

    def repair(self, serial: str, job: JobCells) -> Repair:
        """Make a job's repair. This raises InputError if one of its movements is faulty."""
        booked = [self._ledger.of_job(n, job.day) for n in job.numbers] if self._ledger else []
        bookings = [booking for each in booked for booking in each or ()] if booked else []
        if not job.shipped and job.status.is_done:
            job = replace(job, shipped=max([job.day, *(each.day for each in bookings if each.day)]))
            self._reader.count(_NO_END)
        lines = job.lines
        is_partial = self._is_partial(job)
        listed = []
        parts = self._add_up(lines, job.is_planned)
        if self._ledger:
            lines = self._parts.booked(bookings, dated=is_partial or not job.shipped)
            lines += (UNCLEAR,) * (None in booked or UNCLEAR in job.lines)
            issued = self._add_up(lines, job.is_planned)
            listed = as_listed(parts)
            parts = joined(parts, issued) if parts else issued
        # Beside a part, "Scrapped" may say what became of the old one.
        outcome = outcome_of(job.status, "" if parts else job.work, has_end=bool(job.shipped))
        finding: Finding = ""
        if job.shipped and not outcome:
            is_news = not is_partial or self._note_what_is_on_file(serial, job, parts)
            if not parts.failed and not parts.mended:
                parts, finding, lines = self._without_a_failed_part(job, lines, parts, is_news=is_news)
        # An open job keeps its bookings for the export that will close it, unless they are plain issues,
        # which its parts already show.
        parts_suffice = job.shipped or not (listed or parts.too_many or any(x.pieces <= 0 for x in lines))
        keeps_bookings = is_partial or (bool(self._ledger) and not parts_suffice)
        self._count_job(parts, finding)
        return Repair(
            job.day,
            parts.failed,
            () if outcome else parts.preventive,
            mended=parts.mended,
            job=JOB_SEPARATOR.join(job.numbers),
            fault=job.fault,
            technician=job.technician,
            outcome=outcome,
            from_job_log=True,
            shipped=job.shipped,
            causes_assumed=parts.causes_assumed,
            finding=finding,
            part_numbers=parts.numbers,
            lots=parts.lots,
            booked=(*self._as_booked(lines, job), *listed) if keeps_bookings else None,
        )

    def _is_partial(self, job: JobCells) -> bool:
        """Tell whether the job may have used parts that these files do not have."""
        return job.day <= self._ledger.first_day and (bool(self._ledger) or not self._lists_parts)

    def _as_booked(self, lines: Lines, job: JobCells) -> tuple[Booked, ...]:
        booked = (as_booked(self._reader.unit_type, line, job.is_planned) for line in lines)
        return tuple(sorted(booked, key=lambda each: (each.day or date.min, *each[1:])))

    def _note_what_is_on_file(self, serial: str, job: JobCells, parts: JobParts) -> bool:
        """Look up a finished, partial job on file, and count it for a note if its movements have a gap.

        Give False if its parts or its finding are on file, so that the user need not hear of it again.
        """
        assert job.shipped
        earlier = self._target.jobs_of(serial_key(serial)).get(job.day)
        on_file = tuple(parts_of(earlier).elements()) if earlier else ()
        self._reader.log.earlier_parts[JOB_SEPARATOR.join(job.numbers), job.day] = on_file
        if earlier and earlier.shipped and (on_file or earlier.finding):
            return False
        since = (earlier and self._target.known_until) or job.day
        if self._ledger and not self._ledger.reaches_back_to(since):
            self._reader.count(_PARTLY_COVERED if parts or on_file else NOT_COVERED)
        return not on_file

    def _without_a_failed_part(
        self, job: JobCells, lines: Lines, parts: JobParts, *, is_news: bool
    ) -> tuple[JobParts, Finding, Lines]:
        """Classify a finished job with no failed part: no fault, planned, named in its text, or unknown.

        The lines gain `UNCLEAR` if the job must not become "no fault" when other exports' bookings are added.
        Notes and foreign names are reported only if the job `is_news`.
        """
        assert job.shipped
        text = "\n".join(filter(None, (job.fault, job.work)))
        reading = self._read_text(text)
        if reading.says_no_fault or job.status.says_no_fault:
            return parts, "no fault", lines
        if job.is_planned or parts.preventive:
            return parts, "planned", lines
        named = list[PartLine]()
        explained = self._reader.meaning.components
        for word, proposed, pieces in reading.mentions:
            meant = explained.get(word)
            # A part that was issued and taken back did not stay in the unit, whatever the text says.
            if meant and all(line.name != meant for line in lines):
                named.append(PartLine(meant, pieces))
            proposal = {self._target.part_number: proposed} if proposed and meant is None else {}
            if is_news:
                self._reader.meet(ForeignName("word", word, 1, text, job.day, job.day, proposed=proposal))
        if named:
            return self._add_up(tuple(named), False), "", (*lines, UNCLEAR)
        ends_later = not self._lists_parts and not self._ledger.reaches_on_to(job.shipped)
        self._reader.count(NOT_COVERED, is_news and ends_later and self._ledger.reaches_back_to(job.day))
        if reading.tells_of_a_fault or UNCLEAR in lines or ends_later:
            self._reader.count(_UNKNOWN_CAUSE, is_news)
            return parts, "", (*lines, UNCLEAR)
        return parts, "" if self._is_partial(job) else "no fault", lines

    def _count_job(self, parts: JobParts, finding: Finding) -> None:
        if parts.causes_assumed and (len(parts.failed) > 1 or not self._has_assumed):
            self._has_assumed = True
            with_the_parts = (not self._lists_parts and self._ledger.table) or self._reader.table
            self._reader.findings.count(with_the_parts, _CAUSES_ASSUMED)
            self._reader.findings.count(with_the_parts, _SEVERAL_PARTS, len(parts.failed) > 1)
        if parts.too_many:
            self._reader.count(_TOO_MANY)
        if finding == "planned":
            self._reader.count(_PLANNED)
