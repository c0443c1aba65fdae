"""A review is a supervisor's word on a recorded decision. The record's person is the reviewer."""

from oppmaint_core.history.records.kind import RecordKind, ValidatedBody


class ReviewBody(ValidatedBody):
    # The id of the decision's record.
    decision: str
    note: str
    # False approves the repair. True sends it back to the bench, and the note says why.
    sent_back: bool = False


REVIEW = RecordKind("review", ReviewBody)
