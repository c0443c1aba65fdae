"""A cancellation is a job log's statement that a job never took place."""

from dataclasses import dataclass
from datetime import date

from oppmaint_core.history.records.kind import DataclassBody


@dataclass(frozen=True, slots=True)
class Cancellation(DataclassBody):
    # The day on which the job had the unit received.
    day: date
    job: str = ""
