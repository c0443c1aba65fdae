"""A cancellation is a job log's statement that a job never took place."""

from dataclasses import dataclass
from datetime import date

from oppmaint_core.history.records.kind import DataclassBody


@dataclass(frozen=True, slots=True)
class Cancellation(DataclassBody):
    # The day received, as the cancelled job gave it.
    day: date
    job: str = ""
