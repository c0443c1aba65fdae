"""A final test that was made after its repair had been recorded, often by someone else."""

from datetime import date

from oppmaint_core.history.records.details import FinalTest
from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class LaterTest(ValidatedBody):
    # The id of the decision's record.
    decision: str
    day: date
    # How many tests of this repair came before it. This orders them, since clocks cannot be trusted to.
    attempt: int
    test: FinalTest
    # The device identifier, if the tester scanned it.
    device_id: str = ""


LATER_TEST = RecordKind("final_test", LaterTest)
