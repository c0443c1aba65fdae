"""This finds jobs by their numbers, whatever their case and punctuation."""

import re
from collections import defaultdict
from collections.abc import Iterable

from oppmaint_core.history.exports.versions import job_keys
from oppmaint_core.history.records.listing import LISTED_REPAIR
from oppmaint_core.history.records.repair import REPAIR, Repair, Source
from oppmaint_core.history.storage.store import Store, UnitKey
from oppmaint_core.history.units.facts import facts_of

_KINDS = (REPAIR.name, LISTED_REPAIR.name)
_MOST_UNITS = 50


def _units_numbered(store: Store, keys: set[str], holding: str = "") -> list[UnitKey]:
    stored = store.values_of(_KINDS, "job", holding)
    return list(dict.fromkeys(unit for number, unit in stored if not keys.isdisjoint(job_keys(number))))


def units_of_job(store: Store, number: str) -> list[UnitKey]:
    """Find the units that have a repair with this job number, from the bench or from a job log."""
    if not (keys := job_keys(number.strip())):
        return []
    # Every spelling of the number ends in the same digits, and the database looks for those quickly.
    digits = re.findall("[1-9][0-9]*", number)
    return _units_numbered(store, keys, digits[-1] if digits else "")[:_MOST_UNITS]


def jobs_numbered(store: Store, numbers: Iterable[str]) -> list[tuple[UnitKey, Repair]]:
    """Find the jobs of job logs that have any of these numbers, as they count now. Ask for all at once."""
    keys = {key for number in numbers for key in job_keys(number)}
    by_type = defaultdict(list)
    for unit in _units_numbered(store, keys) if keys else ():
        by_type[unit.part_number].append(unit.serial)
    return [
        (UnitKey(part_number, record.serial), job)
        for part_number, serials in by_type.items()
        for records in store.of_units(part_number, serials)
        for job, record in facts_of(records).repairs
        if job.source is Source.JOB_LOG and not keys.isdisjoint(job_keys(job.job))
    ]
