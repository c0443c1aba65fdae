"""This makes a repair of each job, from the best evidence of its parts.

The log's own columns come first, then the goods movements, and then the job's text. A job that began before
the movements do keeps the parts that an earlier export gave it.
"""

from collections import Counter
from collections.abc import Sequence
from datetime import date
from functools import cache, partial
from typing import NamedTuple

from oppmaint_core.history.exports.versions import JOB_SEPARATOR
from oppmaint_core.history.importing.reading.findings import ForeignName
from oppmaint_core.history.importing.reading.jobs.adding_up import UNCLEAR, JobParts, PartLine, add_up
from oppmaint_core.history.importing.reading.jobs.movements import Booking, Ledger
from oppmaint_core.history.importing.reading.jobs.parts_used import Lines, PartsReader
from oppmaint_core.history.importing.reading.jobs.statuses import Status
from oppmaint_core.history.importing.reading.jobs.texts import JobTexts
from oppmaint_core.history.importing.reading.readers.row_reader import RowReader
from oppmaint_core.history.importing.reading.targets import ImportTarget
from oppmaint_core.history.records.repair import Finding, Repair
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
NOT_COVERED = N_("Finished jobs with no part that reach outside the period of the goods movements: {count}.")


class JobCells(NamedTuple):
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
        self._add_up = cache(partial(add_up, reader.unit_type))
        texts = JobTexts(reader.unit_type, reader.meaning.components, is_complaint=self._lists_parts)
        self._read_text = cache(texts.read)

    def repair(self, serial: str, job: JobCells) -> Repair:
        """This raises InputError if one of the job's movements is faulty."""
        outcome = job.status.outcome
        booked = [self._ledger.of_job(number, job.day) for number in job.numbers] if self._ledger else []
        bookings = [booking for each in booked for booking in each or ()]
        if not job.shipped and job.status.is_done:
            job = job._replace(shipped=max([job.day, *(each.day for each in bookings if each.day)]))
            self._reader.count(_NO_END)
        lines, earlier = job.lines, None
        if not self._lists_parts or not lines:
            earlier = (
                self._target.jobs_of(serial_key(serial)).get(job.day) if self._is_partly_known(job) else None
            )
            lines = self._with_earlier(earlier, bookings) if earlier else self._parts.booked(bookings)
            if None in booked or (not lines and self._may_lack_movements(job, earlier)):
                lines += (UNCLEAR,)
        parts = self._add_up(lines, job.is_planned)
        finding: Finding = ""
        if job.shipped and not outcome and not parts.failed and not parts.mended:
            parts, finding = self._without_a_failed_part(job, lines, parts)
            finding = earlier.finding if earlier and earlier.shipped and not parts else finding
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
        )

    def _is_partly_known(self, job: JobCells) -> bool:
        """Tell whether the job may have used parts that these files do not have."""
        return not self._lists_parts and job.day <= self._ledger.first_day

    def _may_lack_movements(self, job: JobCells, earlier: Repair | None) -> bool:
        """Tell whether a finished job was open at a time whose movements are neither here nor on file."""
        if self._lists_parts or not job.shipped or (earlier and earlier.shipped):
            return False
        since = (earlier and self._target.known_until) or job.day
        is_covered = self._ledger.covers(since, job.shipped)
        self._reader.count(NOT_COVERED, bool(self._ledger) and not is_covered)
        return not is_covered

    def _with_earlier(self, earlier: Repair, bookings: Sequence[Booking]) -> Lines:
        """Add to the parts on file the movements that were booked since. Older ones may be on file too."""
        until = self._target.known_until or date.max
        new = [each for each in bookings if each.day and each.day > until]
        old = self._parts.booked([each for each in bookings if each not in new])
        lines = list(old)
        causes = {"" if earlier.causes_assumed else "failed": earlier.failed, "replaced": earlier.preventive}
        for cause, names in causes.items():
            for name, pieces in Counter(names).items():
                missing = pieces - max(0, sum(line.pieces for line in lines if line.name == name))
                number, lot = earlier.part_numbers.get(name, ""), earlier.lots.get(name, "")
                lines += [PartLine(name, missing, cause, False, number, lot)] if missing > 0 else []
        return (*lines, *self._parts.booked(new))

    def _without_a_failed_part(
        self, job: JobCells, lines: Lines, parts: JobParts
    ) -> tuple[JobParts, Finding]:
        """Find out from its text what a finished job was. With no part or finding, its cause is unknown."""
        text = "\n".join(filter(None, (job.fault, job.work)))
        reading = self._read_text(text)
        if reading.says_no_fault or job.status.says_no_fault:
            return parts, "no fault"
        if job.is_planned or parts.preventive:
            return parts, "planned"
        named, explained = list[PartLine](), self._reader.meaning.components
        for word, proposed, pieces in reading.mentions:
            meant = explained.get(word)
            # A part that was issued and taken back did not stay in the unit, whatever the text says.
            if meant and all(line.name != meant for line in lines):
                named.append(PartLine(meant, pieces))
            proposal = {self._target.part_number: proposed} if proposed and meant is None else {}
            self._reader.meet(ForeignName("word", word, 1, text, job.day, job.day, proposed=proposal))
        if named:
            return self._add_up(tuple(named), False), ""
        if reading.tells_of_a_fault or UNCLEAR in lines:
            self._reader.count(_UNKNOWN_CAUSE)
            return parts, ""
        return parts, "no fault"

    def _count_job(self, parts: JobParts, finding: Finding) -> None:
        if parts.causes_assumed:
            with_the_parts = (not self._lists_parts and self._ledger.table) or self._reader.table
            self._reader.findings.count(with_the_parts, _CAUSES_ASSUMED)
            self._reader.findings.count(with_the_parts, _SEVERAL_PARTS, len(parts.failed) > 1)
        if parts.too_many:
            self._reader.count(_TOO_MANY)
        if finding == "planned":
            self._reader.count(_PLANNED)
