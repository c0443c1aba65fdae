"""This is the rule by which release 2 decided what its imports had left standing. It must never change.

That release gave each unit an entry for each import, naming the facts that the import added, kept and
dropped. The facts that are left then take part in today's rule, as those of ordinary exports.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from oppmaint_core.history.exports.versions import same_job_number, same_time_in_workshop
from oppmaint_core.history.records.imports import RELEASE_2_ENTRY, Release2Entry
from oppmaint_core.history.records.repair import RecordedRepair
from oppmaint_core.history.storage.records import Record

_SHORT_ID = slice(12)


class RivalJobs(NamedTuple):
    counted: RecordedRepair
    rival: RecordedRepair


class Release2Imports:
    """This tells what release 2's imports brought to one unit, and what they took away."""

    def __init__(self, records: Sequence[Record], undone: set[str]) -> None:
        self._all = sorted(RELEASE_2_ENTRY.bodies(records), key=lambda entry: (entry.number, entry.import_id))
        self.entries = [entry for entry in self._all if entry.import_id not in undone]
        self._added = {fact for entry in self._all for fact in entry.adds.split()}
        self._having: dict[str, list[Release2Entry]] = defaultdict(list)
        self._dropped_by: dict[str, int] = {}
        for entry in self.entries:
            for fact in f"{entry.adds} {entry.keeps} {entry.restores}".split():
                self._having[fact].append(entry)
            self._dropped_by |= dict.fromkeys(entry.drops.split(), entry.number)
        self.until = max((entry.until for entry in self.entries if entry.until), default=None)
        self.watched_from = max((e.watched_from for e in self.entries if e.watched_from), default=None)

    def brought(self, record: Record) -> bool:
        """Tell whether release 2 stored the record. Release 1 left no entries."""
        return record.id[_SHORT_ID] in self._added

    def having(self, record: Record) -> Sequence[Release2Entry]:
        """Give the entries, oldest first, of the imports that have this fact and were not undone."""
        return self._having.get(record.id[_SHORT_ID], ())

    def was_undone(self, record: Record) -> bool:
        return self.brought(record) and not self.having(record)

    def was_dropped(self, record: Record) -> bool:
        """Tell whether an import dropped the fact, and no later one restored it.

        Merely listing it again is not enough, since a bench may import an old export late.
        """
        fact = record.id[_SHORT_ID]
        if (dropped_by := self._dropped_by.get(fact)) is None:
            return False
        latest = max((entry.number for entry in self.having(record)), default=0)
        return not any(fact in e.restores.split() and dropped_by < e.number <= latest for e in self._all)

    def origin(self, record: Record) -> tuple[str, int | None]:
        """Give the import that a fact came from and, if that is known, the row of its file."""
        fact = record.id[_SHORT_ID]
        entries = self.having(record)
        for entry in entries:
            if (
                row := dict(zip(entry.adds.split(), entry.rows.split(), strict=False)).get(fact, "")
            ).isdecimal():
                return entry.import_id, int(row)
        return (entries[-1].import_id if entries else ""), None

    def rival_jobs(self, jobs: Sequence[RecordedRepair]) -> list[RivalJobs]:
        """Find the jobs that benches imported in different versions. A shipped and later version counts."""
        having = {job.record.id: {(e.number, e.import_id) for e in self.having(job.record)} for job in jobs}
        if len(jobs) < 2 or set.intersection(*having.values()):
            return []

        def rank(job: RecordedRepair) -> tuple[object, ...]:
            return bool(job.repair.shipped), max(having[job.record.id], default=(0, "")), job.record.id

        def are_one(first: RecordedRepair, second: RecordedRepair) -> bool:
            # One export may well use a job number again when a unit comes back.
            return not having[first.record.id] & having[second.record.id] and (
                same_job_number(first.repair, second.repair)
                or same_time_in_workshop(first.repair, second.repair)
            )

        counted: list[RecordedRepair] = []
        rivals = []
        for job in sorted(jobs, key=rank, reverse=True):
            if kept := next((other for other in counted if are_one(other, job)), None):
                rivals.append(RivalJobs(kept, job))
            else:
                counted.append(job)
        return rivals
