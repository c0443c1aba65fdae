"""This finds jobs by their numbers, whatever their case and punctuation."""

import re

from oppmaint_core.history.exports.versions import job_keys
from oppmaint_core.history.records.listing import LISTED_REPAIR
from oppmaint_core.history.records.repair import REPAIR
from oppmaint_core.history.storage.store import Store, UnitKey

_KINDS = (REPAIR.name, LISTED_REPAIR.name)
_MOST_UNITS = 50


def units_of_job(store: Store, number: str) -> list[UnitKey]:
    """Find the units that have a repair with this job number, from the bench or from a job log."""
    if not (keys := job_keys(number.strip())):
        return []
    # Every spelling of the number ends in the same digits, and the database looks for those quickly.
    digits = re.findall("[1-9][0-9]*", number)
    stored = store.values_of(_KINDS, "job", digits[-1] if digits else "")
    units = dict.fromkeys(unit for other, unit in stored if not keys.isdisjoint(job_keys(other)))
    return list(units)[:_MOST_UNITS]
